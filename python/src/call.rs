//! Running a job without the GIL, and passing its remarks and its error on to Python.

use std::io;
use std::sync::{Arc, Mutex, PoisonError};

use lvdssim::Remark;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde::Serialize;

pyo3::create_exception!(
    lvdssim,
    Error,
    PyValueError,
    "An argument or a file that lvdssim cannot use. A waveform that is merely wrong gives a report."
);

/// Holds the remarks of a job until the GIL is available again.
#[derive(Clone, Default)]
pub struct Remarks(Arc<Mutex<Vec<Remark>>>);

impl Remarks {
    pub fn listener(&self) -> impl Fn(&Remark) + Send + Sync + 'static {
        let remarks = self.0.clone();
        move |remark| remarks.lock().unwrap_or_else(PoisonError::into_inner).push(remark.clone())
    }

    /// Runs `work` without the GIL. Then it logs the notes, issues the warnings, and raises any error.
    pub fn call<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce() -> Result<T, lvdssim::Error> + Send,
    ) -> PyResult<T> {
        let result = py.detach(work);
        let remarks = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        for remark in remarks {
            match remark {
                Remark::Note(text) => report(py, "note", &text)?,
                Remark::Warning(text) => warn(py, &text)?,
            }
        }
        result.map_err(exception)
    }
}

/// An `OSError` if the operating system refused a file, and otherwise a `lvdssim.Error`.
pub fn exception(error: lvdssim::Error) -> PyErr {
    // A decompressor reports damaged content as an I/O error too, but with another kind.
    let is_from_system = |cause: &&io::Error| {
        matches!(cause.kind(), io::ErrorKind::NotFound | io::ErrorKind::PermissionDenied)
            || cause.raw_os_error().is_some()
    };
    match error.io_error().filter(is_from_system) {
        Some(cause) => io::Error::new(cause.kind(), error.to_string()).into(),
        None => Error::new_err(error.to_string()),
    }
}

pub fn warn(py: Python, text: &str) -> PyResult<()> {
    report(py, "warn", text)
}

fn report(py: Python, function: &str, text: &str) -> PyResult<()> {
    py.import("lvdssim._remarks")?.call_method1(function, (text,)).map(drop)
}

pub fn json(result: &impl Serialize) -> PyResult<String> {
    serde_json::to_string(result).map_err(|error| Error::new_err(error.to_string()))
}

pub fn text_and_json(result: &(impl ToString + Serialize)) -> PyResult<(String, String)> {
    Ok((result.to_string(), json(result)?))
}
