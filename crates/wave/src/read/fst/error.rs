//! The errors of an FST file. [`Block::locate`](super::blocks::Block::locate) adds the position.

use crate::read::ReadError;

#[cold]
pub(super) fn damaged(reason: &str) -> ReadError {
    ReadError::Unusable(format!("{reason}; the file is damaged, so copy or dump it again"))
}

#[cold]
pub(super) fn cut_off(reason: &str) -> ReadError {
    ReadError::Unusable(format!(
        "{reason}; the file is cut off. Copy it again, or end the simulation with $finish, or \
         dump as VCD, which can be read even if it is cut off"
    ))
}

/// Returns `value`, or an error if it exceeds `limit`, which is one of the reader's limits.
pub(super) fn at_most(what: &str, value: u64, limit: u64) -> Result<u64, ReadError> {
    if value > limit {
        return Err(ReadError::Unusable(format!(
            "{what} is {value}, past the limit of {limit}; the file is damaged, or the dump is \
             too large"
        )));
    }
    Ok(value)
}

/// Returns `value`, or an error if it exceeds `max`, which is the largest value that a valid file
/// could have here.
pub(super) fn within(what: &str, value: u64, max: u64) -> Result<u64, ReadError> {
    if value > max {
        return Err(damaged(&format!("{what} is {value}, but can be at most {max}")));
    }
    Ok(value)
}
