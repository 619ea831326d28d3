//! A check on a thread of its own, which is fed a probe's stream piece by piece.
//!
//! The simulation waits until each piece is used up. So what the check has found by some time of
//! the simulation does not depend on the threads' timing.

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
    /// The check's text and JSON, once it has ended.
    #[pyo3(get)]
    result: Option<(String, String)>,
}

#[pymethods]
impl Live {
    #[new]
    fn new(py: Python, arguments: Vec<OsString>, expect: Option<Pixels>) -> PyResult<Live> {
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
        let mut live = Live { pieces: Some(to_check), events: Mutex::new(events), result: None };
        live.wait(py).map(|_| live)
    }

    /// Gives the check `piece`, or with `None` the end of the stream. Returns the frames that end in it.
    fn push<'py>(
        &mut self,
        py: Python<'py>,
        piece: Option<&[u8]>,
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        match (&self.pieces, piece) {
            (None, _) => return Ok(Vec::new()),
            (Some(pieces), Some(piece)) => drop(pieces.send(piece.into())),
            (Some(_), None) => self.pieces = None,
        }
        self.wait(py)
    }
}

impl Live {
    /// Waits until the check wants more, or has ended.
    fn wait<'py>(&mut self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let mut frames = Vec::new();
        loop {
            let events = &self.events;
            match py.detach(|| events.lock().ok()?.recv().ok()) {
                Some(Event::Frame(picture)) => frames.push(arrays::of_picture(py, picture)?),
                Some(Event::Hungry) if self.pieces.is_some() => return Ok(frames),
                Some(Event::Hungry) => {}
                Some(Event::Done(done, remarks)) => {
                    self.pieces = None;
                    self.result = Some(texts(conclude(py, done, remarks)?));
                    return Ok(frames);
                }
                None => return Err(PyRuntimeError::new_err("the check has ended with no result")),
            }
        }
    }
}
