//! How a message names an option that the user can set.

use std::fmt::Display;

/// How messages write the name of an option, such as `sample_rate`.
///
/// A message often ends with the option that would solve the problem. The option has the same name
/// in every front end, but the syntax differs, so each front end supplies an `OptionSyntax`. The
/// default syntax puts the name in backticks.
///
/// ```
/// use lvdssim_link::OptionSyntax;
///
/// assert_eq!(OptionSyntax::default().with_value("tap", "words"), "`tap = words`");
///
/// let keys = OptionSyntax::new(|name, value| format!("{name}: {}", value.unwrap_or("...")));
/// assert_eq!(keys.option("lanes"), "lanes: ...");
/// ```
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct OptionSyntax(fn(&str, Option<&str>) -> String);

impl OptionSyntax {
    /// `write` takes the name of an option, in snake case, and its value if the message gives one.
    pub const fn new(write: fn(&str, Option<&str>) -> String) -> OptionSyntax {
        OptionSyntax(write)
    }

    /// The option called `name`.
    pub fn option(self, name: &str) -> String {
        (self.0)(name, None)
    }

    /// The option called `name`, set to `value`. The syntax adds any quotes that `value` needs.
    pub fn with_value(self, name: &str, value: impl Display) -> String {
        (self.0)(name, Some(&value.to_string()))
    }
}

impl Default for OptionSyntax {
    fn default() -> OptionSyntax {
        OptionSyntax(|name, value| match value {
            Some(value) => format!("`{name} = {value}`"),
            None => format!("`{name}`"),
        })
    }
}

/// Two syntaxes are equal if they are the same function.
impl PartialEq for OptionSyntax {
    fn eq(&self, other: &OptionSyntax) -> bool {
        std::ptr::fn_addr_eq(self.0, other.0)
    }
}
