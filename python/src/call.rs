//! Running a command without the GIL, and what it says and raises in Python's terms.

use std::io;

use lvdssim::embed::{self, CommandOutput, Remark};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pyo3::create_exception!(
    lvdssim,
    Error,
    PyValueError,
    "An argument or a file that lvdssim cannot use. A waveform that is merely wrong gives a report."
);

/// Runs `work`, passes on its remarks, and raises its error.
pub fn call<T: Send>(py: Python, work: impl FnOnce() -> anyhow::Result<T> + Send) -> PyResult<T> {
    let (done, remarks) = py.detach(|| embed::listen(work));
    for remark in remarks {
        match remark {
            Remark::Warning(text) => warn(py, &text)?,
            Remark::Note(text) => {
                drop(py.import("lvdssim._remarks")?.call_method1("note", (text,))?)
            }
        }
    }
    done.map_err(|error| {
        let reworded = |text| {
            py.import("lvdssim._remarks")?.call_method1("reworded", (text,))?.extract::<String>()
        };
        let (text, cause) = (format!("{error:#}"), error.chain().find_map(io_kind));
        match (reworded(text), cause) {
            (Err(error), _) => error,
            (Ok(text), Some(kind)) => io::Error::new(kind, text).into(),
            (Ok(text), None) => Error::new_err(text),
        }
    })
}

/// What the system said, if `cause` is from there and not about a file's content.
fn io_kind(cause: &(dyn std::error::Error + 'static)) -> Option<io::ErrorKind> {
    use {lvdssim_receive::Error as Receive, lvdssim_wave::ReadError};
    let error = match (cause.downcast_ref(), cause.downcast_ref()) {
        (Some(ReadError::Io(error)), _) | (_, Some(Receive::Read(ReadError::Io(error)))) => error,
        _ => cause.downcast_ref::<io::Error>()?,
    };
    Some(error.kind()).filter(|&kind| {
        kind == io::ErrorKind::NotFound
            || kind == io::ErrorKind::PermissionDenied
            || error.raw_os_error().is_some()
    })
}

pub fn warn(py: Python, text: &str) -> PyResult<()> {
    py.import("lvdssim._remarks")?.call_method1("warn", (text,)).map(drop)
}

/// The text that a command prints, and its JSON.
pub fn texts(said: CommandOutput) -> (String, String) {
    (said.text(), said.json)
}
