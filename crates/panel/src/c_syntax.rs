//! The strings and comments of C, for device trees, kernel structs and EDIDs in C arrays.

/// Tracks whether the text so far ends inside a string. A line break always ends a string.
#[derive(Default)]
pub(crate) struct StringTracker {
    inside: bool,
    escaped: bool,
}

impl StringTracker {
    /// Takes the next character. Returns true if it is in a string, or is the closing quote.
    pub fn advance(&mut self, c: char) -> bool {
        let StringTracker { inside: was_inside, escaped } = *self;
        self.escaped = was_inside && !escaped && c == '\\';
        self.inside = c != '\n' && was_inside != (c == '"' && !escaped);
        was_inside
    }
}

/// Replaces each comment with a space. Its line breaks are kept, so line numbers do not change.
pub(crate) fn strip_comments(source: &str) -> String {
    let mut code = String::new();
    let mut rest = source;
    let mut strings = StringTracker::default();
    while let Some(c) = rest.chars().next() {
        let in_string = strings.advance(c);
        let length = if !in_string && rest.starts_with("/*") {
            rest[2..].find("*/").map_or(rest.len(), |end| end + 4)
        } else if !in_string && rest.starts_with("//") {
            rest.find('\n').unwrap_or(rest.len())
        } else {
            code.push(c);
            rest = &rest[c.len_utf8()..];
            continue;
        };
        code.push(' ');
        code.extend(rest[..length].matches('\n'));
        rest = &rest[length..];
    }
    code
}
