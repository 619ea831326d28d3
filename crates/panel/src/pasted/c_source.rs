//! The part of C that designated initializers need: `{ .clock = 30 * KHZ, .size = { … } }`.

use std::collections::{HashMap, HashSet};

use super::parsed::{at, is_word_character, last_word};
use crate::c_syntax::strip_comments;
use crate::{Error, devicetree};

/// The maximum length of a value or a macro, in bytes.
const MAX_VALUE_BYTES: usize = 1024;
/// These two limit the memory and the time for one file. The largest drivers are far below both.
const MAX_GROUPS: usize = 1 << 17;
const MAX_FIELDS: usize = 1024;
/// The fields that the arguments of the macro `DRM_MODE` fill, from `drm_modes.h`.
const DRM_MODE: [&str; 14] = [
    "name",
    "type",
    "clock",
    "hdisplay",
    "hsync_start",
    "hsync_end",
    "htotal",
    "hskew",
    "vdisplay",
    "vsync_start",
    "vsync_end",
    "vtotal",
    "vscan",
    "flags",
];
/// The name of a marker field. It is the only field of a `DRM_MODE` that has the wrong number of
/// arguments.
pub(super) const MISCOUNTED: &str = "DRM_MODE()";

/// `.name = value`. The name may be a path, such as `hactive.typ`.
#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    pub line: usize,
    pub name: &'a str,
    pub value: &'a str,
}

/// The fields between a pair of braces, in a `DRM_MODE(…)`, or outside all braces.
#[derive(Default)]
pub(super) struct Group<'a> {
    /// The name of the variable that the group initializes, wholly or in part.
    pub variable: &'a str,
    pub line: usize,
    pub parent: Option<usize>,
    pub fields: Vec<Field<'a>>,
}

impl<'a> Group<'a> {
    fn add(&mut self, field: Field<'a>) {
        if self.fields.len() < MAX_FIELDS {
            self.fields.push(field);
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.fields.iter().any(|field| field.name == name)
    }

    /// The field called `name`. It is an error if the field has two different values, as in the
    /// branches of an `#if`, or if its value is too long.
    pub fn field(&self, name: &str) -> Result<Option<Field<'a>>, Error> {
        let mut all = self.fields.iter().filter(|field| field.name == name);
        let Some(&first) = all.next() else { return Ok(None) };
        if let Some(again) = all.find(|again| again.value != first.value) {
            let message = format!(".{name} has another value at line {}; delete one", first.line);
            return Err(at(again.line, message));
        } else if first.value.len() > MAX_VALUE_BYTES {
            return Err(at(first.line, format!(".{name} is too long; replace it with its value")));
        }
        Ok(Some(first))
    }
}

/// Returns the code without comments and directives, and the macros that it defines. If `source` is
/// a patch, the result is the code after the patch is applied.
pub(super) fn preprocess(source: &str) -> (String, Macros) {
    let is_added_field =
        |line: &str| line.strip_prefix('+').is_some_and(|rest| rest.trim_start().starts_with('.'));
    let is_patch = source.lines().any(is_added_field);
    let mut code = String::new();
    let mut macros = Macros::default();
    for line in strip_comments(source).lines() {
        let line = match line.split_at_checked(1) {
            Some(("+", added)) if is_patch => added,
            Some(("-" | "@", _)) if is_patch => "",
            _ => line,
        };
        match line.trim_start().strip_prefix('#') {
            Some(directive) => macros.read(directive),
            None => code += line,
        }
        code.push('\n');
    }
    (code, macros)
}

#[derive(Default)]
pub(super) struct Macros {
    bodies: HashMap<String, String>,
    /// Names that have several different definitions. Conditions are not evaluated, so none of the
    /// definitions is used.
    conflicting: HashSet<String>,
}

impl Macros {
    fn read(&mut self, directive: &str) {
        let definition = directive.trim_start().strip_prefix("define").unwrap_or_default().trim();
        if let Some((name, body)) = definition.split_once([' ', '\t']) {
            self.define(name, body.trim());
        }
    }

    fn define(&mut self, name: &str, body: &str) {
        if self.bodies.get(name).is_some_and(|known| known != body) {
            self.bodies.remove(name);
            self.conflicting.insert(name.to_owned());
        } else if body.len() <= MAX_VALUE_BYTES && !self.conflicting.contains(name) {
            self.bodies.insert(name.to_owned(), body.to_owned());
        }
    }

    /// Defines a name that would normally come from a header.
    pub fn provide(&mut self, name: String, value: u32) {
        self.bodies.insert(name, value.to_string());
    }

    pub fn integer(&self, Field { line, name, value }: Field) -> Result<u32, Error> {
        if let Some(word) = words(value).find(|&word| self.conflicting.contains(word)) {
            let message = format!(".{name} uses `{word}`, which has several #defines; keep one");
            return Err(at(line, message));
        }
        devicetree::integer(value, &self.bodies)
            .map_err(|fault| at(line, format!(".{name} {fault}")))
    }
}

/// The names and numbers in an expression.
pub(super) fn words(value: &str) -> impl Iterator<Item = &str> {
    value.split(|c| !is_word_character(c)).filter(|word| !word.is_empty())
}

/// A group that is not closed yet.
struct OpenGroup<'a> {
    group: usize,
    /// The field that is being read: its line, its name, and the offset of its value.
    field: Option<(usize, &'a str, usize)>,
}

/// Every group, in the order of their opening braces. The first group holds the fields outside all
/// braces.
pub(super) fn groups(code: &str) -> Vec<Group<'_>> {
    let mut groups = vec![Group { line: 1, ..Group::default() }];
    let mut outer: Vec<OpenGroup> = Vec::new();
    let mut open = OpenGroup { group: 0, field: None };
    let mut line = 1;
    let mut statement = 0;
    for (at, c) in code.char_indices() {
        if groups.len() >= MAX_GROUPS {
            break;
        }
        let starts_field = if c == '.' { designator(code, at) } else { None };
        // `30,000` is not split, so that it is rejected and not read as 30.
        let ends_field = match c {
            ',' => !is_within_number(code, at),
            ';' | '}' => true,
            _ => starts_field.is_some(),
        };
        if ends_field
            && let Some((line, name, start)) = open.field.take_if(|(.., start)| *start <= at)
        {
            groups[open.group].add(Field { line, name, value: code[start..at].trim() });
        }
        let is_macro = c == '(' && last_word(code[..at].trim_end()) == "DRM_MODE";
        if c == '{' || is_macro {
            let fields = if is_macro { drm_mode(&code[at + 1..], line) } else { Vec::new() };
            let variable = match groups[open.group].variable {
                "" => declared(&code[statement..at]),
                variable => variable,
            };
            groups.push(Group { variable, line, parent: Some(open.group), fields });
            statement = at + 1;
        }
        match c {
            '\n' => line += 1,
            ';' => statement = at + 1,
            '{' => outer.push(std::mem::replace(
                &mut open,
                OpenGroup { group: groups.len() - 1, field: None },
            )),
            '}' => open = outer.pop().unwrap_or(open),
            _ => open.field = starts_field.map(|(name, start)| (line, name, start)).or(open.field),
        }
    }
    if let Some((line, name, start)) = open.field {
        groups[open.group].add(Field { line, name, value: code[start..].trim() });
    }
    groups
}

fn is_within_number(code: &str, comma: usize) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    code[..comma].ends_with(is_digit) && code[comma + 1..].starts_with(is_digit)
}

/// Returns the name and the offset of the value, if the dot at offset `at` starts `.name =`.
fn designator(code: &str, at: usize) -> Option<(&str, usize)> {
    if code[..at].ends_with(|c: char| is_word_character(c) || ".)]".contains(c)) {
        return None;
    }
    let rest = &code[at + 1..];
    let (name, rest) = rest.split_at(rest.find(|c| !is_word_character(c) && c != '.')?);
    let value = rest.trim_start().strip_prefix('=')?;
    Some((name, code.len() - value.len()))
}

/// The name in `static const struct T name[] =`.
fn declared(statement: &str) -> &str {
    let left = statement.trim_end().strip_suffix('=').unwrap_or_default().trim_end();
    let array = left.strip_suffix(']').and_then(|left| left.rsplit_once('['));
    last_word(array.map_or(left, |(name, _)| name).trim_end())
}

/// The fields of a `DRM_MODE` call. `rest` is the text after its opening parenthesis.
fn drm_mode(rest: &str, line: usize) -> Vec<Field<'_>> {
    let mut arguments = Vec::new();
    let mut start = 0;
    let mut depth = 0;
    for (at, c) in rest.char_indices().take(MAX_VALUE_BYTES) {
        match c {
            ',' | ')' if depth == 0 => {
                arguments.push(rest[start..at].trim());
                start = at + 1;
                if c == ')' {
                    break;
                }
            }
            '(' => depth += 1,
            ')' => depth -= 1,
            _ => {}
        }
    }
    if arguments.len() != DRM_MODE.len() {
        return vec![Field { line, name: MISCOUNTED, value: "" }];
    }
    DRM_MODE.into_iter().zip(arguments).map(|(name, value)| Field { line, name, value }).collect()
}
