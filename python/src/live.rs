//! A check that is fed a probe's stream piece by piece. Each piece is judged before the call
//! returns, so the state of the check at a given simulation time is deterministic.

use std::sync::{Mutex, PoisonError};

use lvdssim::{LiveCheck, Mode};
use pyo3::prelude::*;

use crate::arrays::{self, ImageSource};
use crate::call::{Remarks, text_and_json};
use crate::keywords::Keywords;
use crate::settings;

#[pyclass(module = "lvdssim._native")]
pub struct Live {
    /// `None` once the check has ended. The mutex is never locked: it only lets Python's threads
    /// share this object.
    check: Mutex<Option<LiveCheck>>,
    remarks: Remarks,
    #[pyo3(get)]
    timing: Option<(f64, f64, u64)>,
    /// The text and the JSON of the report, once the check has ended.
    #[pyo3(get)]
    result: Option<(String, String)>,
}

#[pymethods]
impl Live {
    #[new]
    fn new(py: Python, name: &str, expect: Vec<ImageSource>, keywords: Keywords) -> PyResult<Live> {
        let remarks = Remarks::default();
        let settings = settings::check(&expect, &keywords, &remarks)?;
        let check = remarks.call(py, || settings.live(name))?;
        let timing = check.mode().map(timing);
        Ok(Live { check: Mutex::new(Some(check)), remarks, timing, result: None })
    }

    /// Pushes `piece`, or with `None` ends the stream. Returns the frames that are completed.
    fn push<'py>(
        &mut self,
        py: Python<'py>,
        piece: Option<&[u8]>,
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let running = self.check.get_mut().unwrap_or_else(PoisonError::into_inner);
        let Some(mut check) = running.take() else { return Ok(Vec::new()) };
        let mut pictures = Vec::new();
        match self.remarks.call(py, || check.push(piece, |picture| pictures.push(picture)))? {
            Some(report) => self.result = Some(text_and_json(&report)?),
            None => *running = Some(check),
        }
        pictures.into_iter().map(|picture| arrays::of_picture(py, picture)).collect()
    }
}

/// The seconds of a frame, and the seconds and the pixels of its vertical blanking.
fn timing(mode: Mode) -> (f64, f64, u64) {
    let (_, height) = mode.size();
    let lines = mode.vertical().total().0 - height;
    let pixels = u64::from(mode.horizontal().total().0) * u64::from(lines);
    (1.0 / mode.refresh_hz(), pixels as f64 / mode.pixel_clock().0 as f64, pixels)
}
