//! Why an FST file cannot be read. [`Block::locate`](super::blocks::Block::locate) adds the place.

use crate::read::ReadError;

#[cold]
pub(super) fn damaged(reason: &str) -> ReadError {
    ReadError::Unusable(format!("{reason}; the file is damaged, so copy or dump it again"))
}

#[cold]
pub(super) fn cut_off(reason: &str) -> ReadError {
    ReadError::Unusable(format!(
        "{reason}; the file is cut off. Copy it again, or end the simulation with $finish, or dump \
         VCD, which can be read when cut off"
    ))
}

/// `value`, unless it is past one of the reader's limits.
pub(super) fn at_most(what: &str, value: u64, limit: u64) -> Result<u64, ReadError> {
    if value > limit {
        return Err(ReadError::Unusable(format!(
            "{what} is {value}, past the limit of {limit}; the file is damaged, or the dump is too large"
        )));
    }
    Ok(value)
}

/// `value`, unless it is more than the rest of the file allows.
pub(super) fn fitting(what: &str, value: u64, most: u64) -> Result<u64, ReadError> {
    if value > most {
        return Err(damaged(&format!("{what} is {value}, but can be at most {most}")));
    }
    Ok(value)
}
