//! A check that is fed a probe's stream piece by piece. Each piece is judged before the call
//! returns, so what the check has found at some time of the simulation is always the same.

use std::ffi::OsString;
use std::sync::{Mutex, PoisonError};

use lvdssim::embed;
use pyo3::prelude::*;

use crate::arrays::{self, Pixels};
use crate::call::{call, texts};

#[pyclass(module = "lvdssim._native")]
pub struct Live {
    /// There is none once it has ended. The mutex is never locked: it only lets Python's threads
    /// share the object.
    check: Mutex<Option<embed::Live>>,
    /// The check's text and JSON, once it has ended.
    #[pyo3(get)]
    result: Option<(String, String)>,
}

#[pymethods]
impl Live {
    #[new]
    fn new(py: Python, arguments: Vec<OsString>, expect: Option<Pixels>) -> PyResult<Live> {
        let held = arrays::held(vec![expect], Vec::new())?;
        let check = call(py, move || embed::live_check(&arguments, &held))?;
        Ok(Live { check: Mutex::new(Some(check)), result: None })
    }

    /// Gives the check `piece`, or with `None` the end of the stream. Returns the frames that end in it.
    fn push<'py>(
        &mut self,
        py: Python<'py>,
        piece: Option<&[u8]>,
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let slot = self.check.get_mut().unwrap_or_else(PoisonError::into_inner);
        let Some(mut check) = slot.take() else { return Ok(Vec::new()) };
        let mut pictures = Vec::new();
        let mut keep = |picture, _| {
            pictures.push(picture);
            Ok(())
        };
        match call(py, || check.push(piece, &mut keep))? {
            Some(said) => self.result = Some(texts(said)),
            None => *slot = Some(check),
        }
        pictures.into_iter().map(|picture| arrays::of_picture(py, picture)).collect()
    }
}
