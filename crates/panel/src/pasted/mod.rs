//! Modes as people paste them from a board, a boot loader or a driver.
//!
//! The reader of each form lists the modes that it finds, each with any data about the link.
//! [`assemble`] builds a panel from them.

mod assemble;
mod c_source;
mod fbset;
mod fex;
mod kernel_log;
mod kernel_struct;
mod parsed;
mod u_boot;

use lvdssim_link::OptionSyntax;

use self::parsed::ParsedMode;
use crate::c_syntax::strip_comments;
use crate::{Error, Imported, edid};

/// Returns the modes in a text, with the most likely one first. The list is empty if the text is
/// not in the reader's form.
type Reader = fn(&str, OptionSyntax) -> Vec<Result<ParsedMode, Error>>;

/// The name of each form in [`Panel::source`](crate::Panel::source), and its reader. C is first,
/// since its comments often quote the other forms.
const FORMS: [(&str, Reader); 5] = [
    ("a kernel struct", |text, _| kernel_struct::read(text)),
    ("an Allwinner FEX file", fex::read),
    ("a U-Boot mode string", |text, _| u_boot::read(text)),
    ("a kernel log", |text, _| kernel_log::read(text)),
    ("an fbset mode", |text, _| fbset::read(text)),
];

/// Returns `None` if the text is in none of the forms, is a device tree, or contains an EDID.
pub(crate) fn import(
    source: &str,
    name: &str,
    syntax: OptionSyntax,
) -> Option<Result<Imported, Error>> {
    if is_device_tree(source) {
        return None;
    }
    // Web pages and word processors change spaces and quotes.
    let plain = source
        .replace(['\u{a0}', '\u{2009}', '\u{202f}', '\u{3000}'], " ")
        .replace(['\u{201c}', '\u{201d}'], "\"")
        .replace(['\u{200b}', '\u{feff}'], "");
    let (form, parsed) = FORMS
        .iter()
        .map(|(form, read)| (form, read(&plain, syntax)))
        .find(|(_, parsed)| !parsed.is_empty())?;
    edid::find(source).is_empty().then(|| assemble::panel(parsed, form, name, syntax))
}

/// True if the text has a property such as `hactive = <800>;` or `compatible = "…"`.
fn is_device_tree(source: &str) -> bool {
    let is_property = |line: &str| {
        line.split('=').zip(line.split('=').skip(1)).any(|(before, after)| {
            let key = before.trim_end().rsplit([' ', '\t', '{', ';']).next();
            let value = after.trim_start();
            value.starts_with('<') && value.contains(">;")
                || value.starts_with('"') && key == Some("compatible")
        })
    };
    source.contains("/dts-v1/") || strip_comments(source).lines().any(is_property)
}
