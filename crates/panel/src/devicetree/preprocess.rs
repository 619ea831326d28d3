//! The part of the C preprocessor that device trees need: `#include`, `#define` and `#if`.

use std::path::Path;

use super::cells::{self, Macros};
use super::includes::Includes;
use super::origins::Origins;
use crate::c_syntax::strip_comments;
use crate::{Error, ImportOptions};

/// Limits the work of expanding a macro many times.
const MAX_MACRO_BYTES: usize = 256;
const MAX_CONDITIONS: usize = 1024;
const MAX_INCLUDE_DEPTH: usize = 32;
/// A message names at most this many includes that were not found.
const MAX_MISSING: usize = 16;
const DIRECTIVES: [&str; 12] = [
    "include", "define", "undef", "if", "ifdef", "ifndef", "else", "elif", "endif", "pragma",
    "error", "warning",
];

#[derive(Default)]
pub(super) struct Preprocessed {
    pub code: String,
    pub macros: Macros,
    /// The line of the first condition that uses an undefined name and hides part of a panel's
    /// description.
    pub uncertain_line: Option<usize>,
    pub origins: Origins,
    /// The includes that were looked for and not found.
    pub missing: Vec<String>,
    includes: Option<Includes>,
    /// The number of lines in `code`.
    lines: usize,
    open: Vec<Branch>,
    conditions: usize,
}

/// An `#if` that has not ended.
#[derive(Clone, Copy)]
struct Branch {
    /// True if the lines of the current branch are kept.
    is_active: bool,
    /// True if no later `#elif` or `#else` can be taken.
    is_decided: bool,
    /// The line of the first condition of this `#if` whose result is uncertain.
    uncertain_line: Option<usize>,
}

/// A file that is being read.
struct File<'a> {
    folder: &'a Path,
    /// The file's name, and the line of the main file that includes it, directly or not. `None` for
    /// the main file.
    included: Option<(String, usize)>,
    depth: usize,
}

pub(super) fn preprocess(source: &str, options: &ImportOptions) -> Result<Preprocessed, Error> {
    let mut out = Preprocessed { includes: Includes::new(options), ..Preprocessed::default() };
    let folder = options.folder.as_deref().unwrap_or(Path::new(""));
    out.read(source, &File { folder, included: None, depth: 0 })?;
    Ok(out)
}

impl Preprocessed {
    fn read(&mut self, source: &str, file: &File) -> Result<(), Error> {
        let mut directive = String::new();
        self.origins.start(self.lines + 1, 1, file.included.clone());
        for (number, line) in (1..).zip(strip_comments(source).lines().map(str::trim)) {
            self.lines += 1;
            self.check_hidden_line(line);
            // `cpp` leaves markers such as `# 12 "board.dts"`.
            let is_known = |word| DIRECTIVES.contains(&word) || word.parse::<u32>().is_ok();
            let is_directive =
                || line.strip_prefix('#').is_some_and(|rest| is_known(split_word(rest).0));
            let include = if directive.is_empty() { included_name(line) } else { None };
            if include.is_none() && (!directive.is_empty() || is_directive()) {
                directive += line.trim_end_matches('\\');
                directive.push(' ');
                if !line.ends_with('\\') {
                    self.apply_directive(&std::mem::take(&mut directive)[1..], self.lines);
                }
            } else if include.is_none() && self.is_active() {
                self.code += line;
            }
            self.code.push('\n');
            if self.conditions > MAX_CONDITIONS {
                let message =
                    format!("more #if lines than the limit of {MAX_CONDITIONS}; run cpp first");
                return Err(self.origins.error(self.lines, message));
            }
            if let Some(name) = include
                && self.is_active()
            {
                self.include(name, file, number)?;
            }
        }
        Ok(())
    }

    /// Inserts the file `name`, which is included at line `number` of `from`.
    fn include(&mut self, name: &str, from: &File, number: usize) -> Result<(), Error> {
        let Some(includes) = &mut self.includes else { return Ok(()) };
        let found = if from.depth < MAX_INCLUDE_DEPTH {
            includes.read(name, from.folder)
        } else {
            Err(format!(
                "includes are nested deeper than the limit of {MAX_INCLUDE_DEPTH}; does a file \
                 include itself?"
            ))
        };
        let name: String = name.chars().filter(|c| !c.is_control()).take(200).collect();
        let Some((path, source)) = found.map_err(|limit| self.origins.error(self.lines, limit))?
        else {
            if self.missing.len() < MAX_MISSING && !self.missing.contains(&name) {
                self.missing.push(name);
            }
            return Ok(());
        };
        let included = Some((name, from.included.as_ref().map_or(number, |(_, line)| *line)));
        self.read(
            &source,
            &File { folder: path.parent().unwrap_or(from.folder), included, depth: from.depth + 1 },
        )?;
        self.origins.start(self.lines + 1, number + 1, from.included.clone());
        Ok(())
    }

    /// Sets `uncertain_line` if an uncertain condition hides `line` and `line` may describe the
    /// panel.
    fn check_hidden_line(&mut self, line: &str) {
        let parts =
            ["hactive", "porch", "-len", "clock-freq", "data-m", "dual-", "native-", "#define"];
        if let Some(branch) = self.open.last().filter(|branch| !branch.is_active)
            && parts.iter().any(|part| line.contains(part))
        {
            self.uncertain_line = self.uncertain_line.or(branch.uncertain_line);
        }
    }

    fn is_active(&self) -> bool {
        self.open.last().is_none_or(|branch| branch.is_active)
    }

    fn apply_directive(&mut self, directive: &str, line: usize) {
        let (word, rest) = split_word(directive);
        let (name, body) = split_word(rest);
        let condition = match word {
            "if" | "elif" => rest.to_owned(),
            "ifdef" => format!("defined {name}"),
            "ifndef" => format!("!defined {name}"),
            "else" => "1".to_owned(),
            "endif" => return self.open.truncate(self.open.len().saturating_sub(1)),
            "undef" if self.is_active() => return drop(self.macros.remove(name)),
            "define" if self.is_active() && !body.starts_with('(') => {
                // A body this long is not a number, so record only that the macro is defined.
                let body = if body.len() > MAX_MACRO_BYTES { name } else { body.trim() };
                return drop(self.macros.insert(name.to_owned(), body.to_owned()));
            }
            _ => return,
        };
        let before = if word.starts_with("if") {
            let hidden = self.open.last().filter(|outer| !outer.is_active);
            hidden.map_or(
                Branch { is_active: true, is_decided: false, uncertain_line: None },
                |outer| Branch { is_decided: true, ..*outer },
            )
        } else if let Some(branch) = self.open.pop() {
            branch
        } else {
            return;
        };
        self.open.push(if before.is_decided {
            Branch { is_active: false, ..before }
        } else {
            self.conditions += 1;
            let (is_true, certain) = cells::condition(&condition, &self.macros);
            Branch {
                is_active: is_true,
                is_decided: is_true,
                uncertain_line: before.uncertain_line.or((!certain).then_some(line)),
            }
        });
    }
}

/// The file that `#include "name"`, `#include <name>` or `/include/ "name"` names.
fn included_name(line: &str) -> Option<&str> {
    let rest = line
        .strip_prefix("/include/")
        .or_else(|| line.strip_prefix('#')?.trim_start().strip_prefix("include"))?;
    rest.trim_start().strip_prefix(['"', '<'])?.split(['"', '>']).next()
}

/// Splits `text` into its first name and the rest. A dash is part of a name, since `#else-cells`
/// would be a property and not a directive.
fn split_word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    let in_name = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '-';
    text.split_at(text.find(|c| !in_name(c)).unwrap_or(text.len()))
}
