//! Finds serial lanes, which are wires whose edges align with the seven slots of a clock.
//!
//! For each clock [`rate`] in the survey, [`groups`] lists the sets of wires that may be lanes, and
//! [`clocks`] finds a clock lane for each set. [`candidates`] ranks the results, and [`search`]
//! decodes the first few. If none is a link, [`unexplained`] looks for broken pins among the
//! [`ports`].

mod candidates;
mod clocks;
mod family;
mod groups;
mod namesakes;
mod nearest;
mod others;
mod ports;
pub(super) mod rate;
mod scope;
pub(super) mod search;
mod shortlist;
pub(super) mod unexplained;
