//! The keywords of a call, as typed values.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fmt::Display;
use std::path::PathBuf;

use lvdssim::OptionSyntax;
use pyo3::prelude::*;

use crate::call::Error;

/// Messages name an option as in `lanes=` or `tap='words'`.
pub const SYNTAX: OptionSyntax = OptionSyntax::new(|name, value| {
    let quoted = |value: &str| format!("'{}'", value.replace('\\', r"\\").replace('\'', r"\'"));
    format!("{name}={}", value.map(quoted).unwrap_or_default())
});

/// The keywords that are set, from `_flags.checked`.
#[derive(FromPyObject)]
#[pyo3(transparent)]
pub struct Keywords(HashMap<String, Setting>);

#[derive(FromPyObject)]
enum Setting {
    Switch(bool),
    Values(Vec<OsString>),
}

impl Keywords {
    pub fn switch(&self, name: &str) -> PyResult<bool> {
        match self.0.get(name) {
            None => Ok(false),
            Some(&Setting::Switch(is_on)) => Ok(is_on),
            Some(Setting::Values(_)) => Err(Error::new_err(format!("{name}= takes True or False"))),
        }
    }

    fn values(&self, name: &str) -> PyResult<&[OsString]> {
        match self.0.get(name) {
            None => Ok(&[]),
            Some(Setting::Values(values)) => Ok(values),
            Some(Setting::Switch(_)) => {
                Err(Error::new_err(format!("{name}= takes a value, not True")))
            }
        }
    }

    pub fn paths(&self, name: &str) -> PyResult<Vec<PathBuf>> {
        Ok(self.values(name)?.iter().map(PathBuf::from).collect())
    }

    pub fn path(&self, name: &str) -> PyResult<Option<PathBuf>> {
        at_most_one(name, self.paths(name)?)
    }

    /// Each value of `name`, as `parse` reads it.
    pub fn all<T, E: Display>(
        &self,
        name: &str,
        parse: impl Fn(&str) -> Result<T, E>,
    ) -> PyResult<Vec<T>> {
        let parsed = |value: &OsString| {
            let text = value.to_string_lossy();
            parse(&text).map_err(|why| {
                Error::new_err(format!("{} is invalid: {why}", SYNTAX.with_value(name, &text)))
            })
        };
        self.values(name)?.iter().map(parsed).collect()
    }

    /// The only value of `name`, as `parse` reads it.
    pub fn one<T, E: Display>(
        &self,
        name: &str,
        parse: impl Fn(&str) -> Result<T, E>,
    ) -> PyResult<Option<T>> {
        at_most_one(name, self.all(name, parse)?)
    }

    /// The names in a list, or in a string with commas between them.
    pub fn names(&self, name: &str) -> PyResult<Vec<String>> {
        let lists: Vec<String> = self.all(name, str::parse)?;
        Ok(lists.iter().flat_map(|list| list.split(',')).map(String::from).collect())
    }

    /// The one of `choices` that `name` selects, in any letter case.
    pub fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> PyResult<Option<T>> {
        self.one(name, |text| {
            let chosen = choices.iter().find(|(choice, _)| choice.eq_ignore_ascii_case(text));
            let names: Vec<&str> = choices.iter().map(|&(choice, _)| choice).collect();
            chosen.map(|&(_, value)| value).ok_or(format!("use {}", names.join(" or ")))
        })
    }
}

fn at_most_one<T>(name: &str, mut values: Vec<T>) -> PyResult<Option<T>> {
    if values.len() > 1 {
        return Err(Error::new_err(format!("{name}= takes one value, not {}", values.len())));
    }
    Ok(values.pop())
}
