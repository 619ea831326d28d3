//! Parses a target's name. This is a separate module to avoid a cycle, since an [`Error`] can
//! contain a [`Target`].

use std::str::FromStr;

use crate::{Error, Target};

impl FromStr for Target {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::all()
            .find(|target| target.to_string().eq_ignore_ascii_case(text.trim()))
            .ok_or_else(|| Error::UnknownTarget(text.to_owned()))
    }
}
