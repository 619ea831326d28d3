//! Builds the limits that rules compare with, and that findings report as wanted.

use lvdssim_panel::Bounds;

pub(crate) const fn between(min: f64, max: f64) -> Bounds {
    Bounds { min: Some(min), typ: None, max: Some(max) }
}

pub(crate) const fn at_least(min: f64) -> Bounds {
    Bounds { min: Some(min), typ: None, max: None }
}

pub(crate) const fn at_most(max: f64) -> Bounds {
    Bounds { min: None, typ: None, max: Some(max) }
}
