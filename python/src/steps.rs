//! The levels that `render` gives the pins, step by step, for a driver to play.

use std::io;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, SyncSender};

use lvdssim::Render;
use lvdssim_transmit::Signals;
use lvdssim_wave::{ReadError, Wave, Wire};
use numpy::{PyArray1, PyArray2, PyArrayMethods};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::call::exception;

enum Event {
    /// The name of each wire, from bit 0 of a step up.
    Wires(Vec<String>),
    /// Three numbers for each step: its time, the mask of high wires and the mask of unknown wires.
    /// The last step of all only marks the end time.
    Steps(Vec<u64>),
    Done(PyResult<()>),
}

/// An iterator over batches of steps. They are rendered on demand, so memory use stays constant.
#[pyclass(module = "lvdssim._native")]
pub struct Steps {
    events: Mutex<Receiver<Event>>,
    #[pyo3(get)]
    wires: Vec<String>,
}

#[pymethods]
impl Steps {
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
    pub fn new(py: Python, render: Render) -> PyResult<Steps> {
        // `Rendering.validate` has already reported the remarks.
        let render = render.signals(Signals::Pins).pairs(true).on_remark(|_| {});
        let (to_python, events) = mpsc::sync_channel(1);
        std::thread::Builder::new().spawn(move || {
            let _ = to_python.send(Event::Done(send(&render, &to_python)));
        })?;
        let mut steps = Steps { events: Mutex::new(events), wires: Vec::new() };
        match steps.next_event(py)? {
            Some(Event::Wires(wires)) => steps.wires = wires,
            _ => return Err(PyRuntimeError::new_err("the rendering has no signals")),
        }
        Ok(steps)
    }

    fn next_event(&self, py: Python) -> PyResult<Option<Event>> {
        match py.detach(|| self.events.lock().ok()?.recv().ok()) {
            Some(Event::Done(done)) => done.map(|()| None),
            event => Ok(event),
        }
    }
}

/// Renders into a pipe, and reads the steps from the pipe on another thread.
fn send(render: &Render, events: &SyncSender<Event>) -> PyResult<()> {
    let (reader, writer) = io::pipe()?;
    std::thread::scope(|scope| {
        let reading = scope.spawn(|| read(Wave::from_reader(reader)?, events));
        render.write_vcd(writer).map_err(exception)?;
        let read = reading.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        read.map_err(|error| PyRuntimeError::new_err(format!("cannot read the rendering: {error}")))
    })
}

fn read(mut wave: Wave, events: &SyncSender<Event>) -> Result<(), ReadError> {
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
