//! `lvdssim._native`: the commands, with NumPy arrays for files. The Python package makes its
//! keywords into flags, so this knows none of them. `_native.pyi` has the signatures.

mod arrays;
mod call;
mod live;
mod steps;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use lvdssim::embed;
    use lvdssim_link::{Clocks, Place};
    use lvdssim_receive::Severity;
    use numpy::PyArray3;
    use pyo3::prelude::*;

    use crate::arrays::{self, Pixels, WordArray, WordList};
    #[pymodule_export]
    use crate::call::Error;
    use crate::call::{call, texts, warn};
    #[pymodule_export]
    use crate::live::Live;
    #[pymodule_export]
    use crate::steps::Steps;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const PROBE: &str = lvdssim_rtl::PROBE;
    #[pymodule_export]
    const PLAYER: &str = lvdssim_rtl::PLAYER;

    #[pyfunction]
    fn main(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| embed::main(arguments))
    }

    #[pyfunction]
    fn render(
        py: Python,
        arguments: Vec<OsString>,
        pictures: Vec<Option<Pixels>>,
    ) -> PyResult<String> {
        let held = arrays::held(pictures, Vec::new())?;
        Ok(call(py, || embed::render(&arguments, held))?.json)
    }

    #[pyfunction]
    fn words<'py>(
        py: Python<'py>,
        arguments: Vec<OsString>,
        pictures: Vec<Option<Pixels>>,
    ) -> PyResult<Bound<'py, PyArray3<u8>>> {
        let (held, mut all) = (arrays::held(pictures, Vec::new())?, WordList::default());
        call(py, || embed::words(&arguments, held, |words| all.add(words)))?;
        all.into_array(py)
    }

    #[pyfunction]
    fn decode<'py>(
        py: Python<'py>,
        arguments: Vec<OsString>,
        words: Option<WordArray>,
        expect: Option<Pixels>,
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let held = arrays::held(vec![expect], vec![words])?;
        let (pictures, findings) = call(py, || embed::decode(&arguments, held))?;
        for finding in findings {
            let message = format!("{}: {}", finding.code, finding.message);
            match finding.severity {
                Severity::Error => return Err(Error::new_err(message)),
                _ => warn(py, &message)?,
            }
        }
        pictures.into_iter().map(|picture| arrays::of_picture(py, picture)).collect()
    }

    #[pyfunction]
    fn check(
        py: Python,
        arguments: Vec<OsString>,
        words: Option<WordArray>,
        expect: Option<Pixels>,
    ) -> PyResult<(String, String)> {
        let held = arrays::held(vec![expect], vec![words])?;
        call(py, || embed::check(&arguments, held)).map(texts)
    }

    #[pyfunction]
    fn compare(
        py: Python,
        arguments: Vec<OsString>,
        words: Vec<Option<WordArray>>,
    ) -> PyResult<(String, String)> {
        let held = arrays::held(Vec::new(), words)?;
        call(py, || embed::compare(&arguments, held)).map(texts)
    }

    #[pyfunction]
    fn rehearse_render(
        py: Python,
        arguments: Vec<OsString>,
        pictures: Vec<Option<Pixels>>,
    ) -> PyResult<(usize, usize, u64, u64)> {
        let held = arrays::held(pictures, Vec::new())?;
        let link = call(py, || embed::rehearse_render(&arguments, held))?;
        let time = |frame, line| link.time(link.slot(Place { frame, line, clock: Clocks(0) })).0;
        let (channels, top) =
            (link.channels().count(), link.mode().vertical().active_range().start);
        Ok((channels, channels * link.mapping().lanes(), time(0, top), time(1, 0)))
    }

    #[pyfunction]
    fn rehearse_check(
        py: Python,
        arguments: Vec<OsString>,
        expect: Option<Pixels>,
    ) -> PyResult<Option<(f64, f64, u64)>> {
        let held = arrays::held(vec![expect], Vec::new())?;
        // The check itself will make the same remarks.
        let mode = call(py, || embed::listen(|| embed::rehearse_check(&arguments, held)).0)?;
        Ok(mode.map(|mode| {
            let lines = mode.vertical().total().0 - mode.size().1;
            let pixels = u64::from(mode.horizontal().total().0) * u64::from(lines);
            (1.0 / mode.refresh_hz(), pixels as f64 / mode.pixel_clock().0 as f64, pixels)
        }))
    }
}
