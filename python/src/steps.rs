//! The levels that `render` gives the pins, step by step, for a driver to play.

use std::ffi::OsString;
use std::io;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, SyncSender};

use anyhow::{Result, anyhow};
use lvdssim::embed::{self, InMemoryInputs};
use lvdssim_wave::{Wave, Wire};
use numpy::{PyArray1, PyArray2, PyArrayMethods};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::arrays::{self, Pixels};
use crate::call::call;

enum Event {
    /// The name of each wire, from bit 0 of a step up.
    Wires(Vec<String>),
    /// For each step, its time and its high and its unknown wires. The very last is only the end.
    Steps(Vec<u64>),
    Done(Result<()>),
}

/// It is rendered as it is taken, so a long sequence takes no more memory than a short one.
#[pyclass(module = "lvdssim._native")]
pub struct Steps {
    events: Mutex<Receiver<Event>>,
    #[pyo3(get)]
    wires: Vec<String>,
}

#[pymethods]
impl Steps {
    #[new]
    fn new(py: Python, arguments: Vec<OsString>, pictures: Vec<Option<Pixels>>) -> PyResult<Steps> {
        let (held, (to_python, events)) =
            (arrays::held(pictures, Vec::new())?, mpsc::sync_channel(1));
        std::thread::Builder::new().spawn(move || {
            // Its remarks are those of its rehearsal.
            let (done, _) = embed::listen(|| send(&arguments, held, &to_python));
            let _ = to_python.send(Event::Done(done));
        })?;
        let mut steps = Steps { events: Mutex::new(events), wires: Vec::new() };
        match steps.next_event(py)? {
            Some(Event::Wires(wires)) => steps.wires = wires,
            _ => return Err(PyRuntimeError::new_err("the rendering has no signals")),
        }
        Ok(steps)
    }

    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyArray2<u64>>>> {
        let Some(Event::Steps(steps)) = self.next_event(py)? else { return Ok(None) };
        let shape = [steps.len() / 3, 3];
        PyArray1::from_vec(py, steps).reshape(shape).map(Some)
    }
}

impl Steps {
    fn next_event(&self, py: Python) -> PyResult<Option<Event>> {
        match py.detach(|| self.events.lock().ok()?.recv().ok()) {
            Some(Event::Done(done)) => call(py, || done).map(|()| None),
            event => Ok(event),
        }
    }
}

/// Renders into a pipe, and reads the steps from that on another thread.
fn send(arguments: &[OsString], held: InMemoryInputs, events: &SyncSender<Event>) -> Result<()> {
    let (reader, writer) = io::pipe()?;
    std::thread::scope(|scope| {
        let reading = scope.spawn(|| read(Wave::from_reader(reader)?, events));
        let rendered = embed::render_into(arguments, held, writer);
        rendered.and(reading.join().map_err(|_| anyhow!("the rendering cannot be read"))?)
    })
}

fn read(mut wave: Wave, events: &SyncSender<Event>) -> Result<()> {
    let names = wave.signals().iter().map(|signal| signal.name().into()).collect();
    let wires: Vec<Wire> =
        wave.signals().iter().map(|signal| Wire { net: signal.net(), bit: 0 }).collect();
    let give = |event| events.send(event).map_or(ControlFlow::Break(()), ControlFlow::Continue);
    let _ = give(Event::Wires(names));
    wave.set_threads(1);
    wave.last_pass();
    wave.steps(&wires, |steps| {
        give(Event::Steps(
            steps
                .iter()
                .flat_map(|step| [step.time, step.high.into(), step.unknown.into()])
                .collect(),
        ))
    })?;
    let _ = wave.end().map(|end| give(Event::Steps(vec![end, 0, 0])));
    Ok(())
}
