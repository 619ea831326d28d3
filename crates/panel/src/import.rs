//! Detects the kind of a panel file from its content.

use crate::built_in::PANELS;
use crate::{Error, ImportOptions, Imported, Panel, devicetree, edid, file, modelines, text};

impl Panel {
    /// The maximum size of a panel file, in bytes.
    pub const MAX_FILE_BYTES: usize = 4 << 20;

    /// Reads lvdssim's TOML format, an EDID in binary or any usual text form, a device-tree source,
    /// a modeline, or a mode from `fbset`, U-Boot, Allwinner's FEX or the kernel. `fallback_name`
    /// is the panel's name if the file does not give one.
    ///
    /// # Errors
    ///
    /// If the bytes are none of these, or are damaged or contradict themselves.
    pub fn import(bytes: &[u8], fallback_name: &str) -> Result<Imported, Error> {
        Panel::import_with(bytes, fallback_name, &ImportOptions::default())
    }

    /// Like [`Panel::import`], but `options` say how to find a device tree's includes, which
    /// display to choose, and how messages name options.
    ///
    /// # Errors
    ///
    /// As for [`Panel::import`].
    pub fn import_with(
        bytes: &[u8],
        fallback_name: &str,
        options: &ImportOptions,
    ) -> Result<Imported, Error> {
        let unusable = |message: &str| Err(Error::Unusable(message.to_owned()));
        if bytes.len() > Self::MAX_FILE_BYTES {
            return unusable("the file is larger than the limit of 4 MiB for a panel file");
        } else if bytes.starts_with(&edid::HEADER) {
            return edid::import(bytes, &PANELS);
        } else if bytes.starts_with(&[0xd0, 0x0d, 0xfe, 0xed]) {
            return unusable(
                "this is a compiled device tree; turn it into source with `dtc -I dtb -O dts`",
            );
        }
        let (source, _) = text::decode_lossy(bytes);
        if source.trim().is_empty() {
            return unusable(
                "the file is empty (in sysfs, the EDID is empty if no panel is connected)",
            );
        }
        // A device tree may have these keys too, but its lines end in a semicolon or continue on
        // the next line.
        let is_toml_line = |line: &str| {
            let (key, value) = line.split_once('=').unwrap_or_default();
            line.trim().eq_ignore_ascii_case("[[modes]]")
                || ["format", "name", "channels"].iter().any(|k| key.trim().eq_ignore_ascii_case(k))
                    && !value.contains([';', '<'])
                    && value.trim_end().ends_with(|last| last != ',')
        };
        if source.lines().any(is_toml_line) {
            return file::read(&text::decode(bytes)?).map(Imported::from);
        }
        if let Some(result) = crate::pasted::import(&source, fallback_name, options.syntax) {
            return result;
        }
        if source.to_ascii_lowercase().contains("hactive") {
            return devicetree::import(&source, fallback_name, options);
        }
        if let [first, others @ ..] = &edid::find(&source)[..] {
            let mut imported = edid::import(first, &PANELS)?;
            if others.iter().any(|other| other != first) {
                let name = imported.panel.name();
                imported.warnings.push(format!(
                    "the file has {} EDIDs, and that of {name} is used; to use another, delete the \
                     rest",
                    others.len() + 1
                ));
            }
            return Ok(imported);
        }
        let includes_tree = |line: &str| line.contains("include") && line.contains(".dts");
        if source.contains("compatible") && source.contains('{')
            || source.contains("/dts-v1/")
            || source.lines().any(includes_tree)
        {
            return devicetree::import(&source, fallback_name, options);
        }
        modelines::import(&source, fallback_name).unwrap_or_else(|| {
            unusable(
                "this is not a panel file, an EDID (whose bytes start 00 ff ff ff ff ff ff 00), \
                 a device tree, a modeline, or a mode of fbset, U-Boot, a FEX file or the kernel",
            )
        })
    }
}
