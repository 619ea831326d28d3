//! A check on a thread of its own, which is fed a probe's stream piece by piece.
//!
//! A piece is taken only when the one before is used up. So the check runs beside the simulation,
//! and yet what it has found by any piece does not depend on the threads' timing.

use std::ffi::OsString;
use std::io::{self, Cursor, Read};
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, Sender};

use lvdssim::embed::{self, Remark, Said};
use lvdssim_link::Picture;
use lvdssim_wave::Wave;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::arrays::{self, Pixels};
use crate::call::{conclude, texts};

enum Event {
    Frame(Picture),
    Hungry,
    Done(anyhow::Result<Said>, Vec<Remark>),
}

/// The check's end of the stream.
struct Feed {
    piece: Cursor<Vec<u8>>,
    pieces: Receiver<Vec<u8>>,
    events: Sender<Event>,
}

impl Read for Feed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.piece.position() == self.piece.get_ref().len() as u64 {
            let _ = self.events.send(Event::Hungry);
            let Ok(piece) = self.pieces.recv() else { return Ok(0) };
            self.piece = Cursor::new(piece);
        }
        self.piece.read(buffer)
    }
}

#[pyclass(module = "lvdssim._native")]
pub struct Live {
    /// It is dropped to end the stream.
    pieces: Option<Sender<Vec<u8>>>,
    events: Mutex<Receiver<Event>>,
    is_working: bool,
    /// The check's text and JSON, once it has ended.
    #[pyo3(get)]
    result: Option<(String, String)>,
}

#[pymethods]
impl Live {
    #[new]
    fn new(arguments: Vec<OsString>, expect: Option<Pixels>) -> PyResult<Live> {
        let mut held = arrays::held(vec![expect], Vec::new())?;
        let ((to_check, pieces), (to_python, events)) = (mpsc::channel(), mpsc::channel());
        let feed = Feed { piece: Cursor::default(), pieces, events: to_python.clone() };
        std::thread::Builder::new().spawn(move || {
            let (done, remarks) = embed::listen(|| {
                held.captures.push(Some(Wave::from_reader(feed)?.into()));
                let mut frames = |picture, _| {
                    Ok(to_python.send(Event::Frame(picture)).map_err(|_| "the monitor is gone")?)
                };
                embed::check(&arguments, held, Some(&mut frames))
            });
            let _ = to_python.send(Event::Done(done, remarks));
        })?;
        Ok(Live {
            pieces: Some(to_check),
            events: Mutex::new(events),
            is_working: true,
            result: None,
        })
    }

    /// Waits until all that was pushed is used up, and returns the frames that it has ended.
    fn wait<'py>(&mut self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let mut frames = Vec::new();
        while self.is_working {
            let events = &self.events;
            match py.detach(|| events.lock().ok()?.recv().ok()) {
                Some(Event::Frame(picture)) => frames.push(arrays::of_picture(py, picture)?),
                Some(Event::Hungry) => self.is_working = self.pieces.is_none(),
                Some(Event::Done(done, remarks)) => {
                    (self.is_working, self.pieces) = (false, None);
                    self.result = Some(texts(conclude(py, done, remarks)?));
                }
                None => return Err(PyRuntimeError::new_err("the check has ended with no result")),
            }
        }
        Ok(frames)
    }

    /// Like `wait`, and then gives the check `piece`, or with `None` the end of the stream.
    fn push<'py>(
        &mut self,
        py: Python<'py>,
        piece: Option<&[u8]>,
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let frames = self.wait(py)?;
        self.is_working = self.pieces.is_some();
        match self.pieces.as_ref().zip(piece) {
            Some((pieces, piece)) => drop(pieces.send(piece.into())),
            None => self.pieces = None,
        }
        Ok(frames)
    }
}
