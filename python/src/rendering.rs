//! Pictures and settings from which a file, words or steps can be rendered.

use std::path::PathBuf;

use lvdssim::{Render, Spread};
use lvdssim_link::{Clocks, Place};
use numpy::PyArray3;
use pyo3::prelude::*;

use crate::arrays::{ImageSource, WordList};
use crate::call::{Remarks, json};
use crate::keywords::Keywords;
use crate::settings;
use crate::steps::Steps;

#[pyclass(module = "lvdssim._native")]
pub struct Rendering {
    render: Render,
    spread: Option<Spread>,
    remarks: Remarks,
}

#[pymethods]
impl Rendering {
    #[new]
    fn new(images: Vec<ImageSource>, keywords: Keywords) -> PyResult<Rendering> {
        let remarks = Remarks::default();
        let render = settings::render(&images, &keywords, &remarks)?;
        Ok(Rendering { render, spread: keywords.one("spread", str::parse)?, remarks })
    }

    /// Writes a file, and returns the summary as JSON.
    fn write(&self, py: Python, path: PathBuf) -> PyResult<String> {
        json(&self.remarks.call(py, || self.render.write(path))?)
    }

    fn words<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray3<u8>>> {
        let mut all = WordList::default();
        self.remarks.call(py, || self.render.words(|words| all.add(words)))?;
        all.into_array(py)
    }

    fn validate(&self, py: Python) -> PyResult<(usize, usize, u64, u64)> {
        let link = self.remarks.call(py, || self.render.validate())?;
        let time = |frame, line| {
            let exact = link.time(link.slot(Place { frame, line, clock: Clocks(0) }));
            self.spread.map_or(exact, |spread| spread.apply(exact)).0
        };
        let channels = link.channels().count();
        let first_line = link.mode().vertical().active_range().start;
        Ok((channels, channels * link.mapping().lanes(), time(0, first_line), time(1, 0)))
    }

    fn steps(&self, py: Python) -> PyResult<Steps> {
        Steps::new(py, self.render.clone())
    }
}
