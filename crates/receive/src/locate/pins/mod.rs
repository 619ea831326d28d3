//! Finding serial lanes: wires whose edges keep to the seven slots of a clock.
//!
//! For each clock [`rate`] in the survey, [`groups`] lists the sets of wires that may be lanes and
//! [`clocks`] gives each set its clock lane. [`candidates`] puts those in order, and [`search`]
//! decodes the first few. If none is a link, [`unexplained`] looks for pins that are broken.

mod candidates;
mod clocks;
mod crowd;
mod groups;
mod namesakes;
mod nearest;
mod others;
pub(super) mod rate;
mod scope;
pub(super) mod search;
pub(super) mod unexplained;
