//! Child processes that do not outlive the command.
//!
//! A child stays in this process's group. In a separate group it could not read the terminal, and
//! neither Ctrl-Z nor a signal to the group would reach it.

pub mod pipe;
#[cfg(unix)]
mod tree;

use std::io;
use std::process::{self, Command, ExitStatus};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// The time between two attempts to read an empty pipe, or to get an exit status.
pub const POLL_INTERVAL: Duration = Duration::from_millis(2);

/// The IDs of the children that have not been waited for. The system cannot reuse these IDs.
static RUNNING: Mutex<Vec<u32>> = Mutex::new(Vec::new());

fn running() -> MutexGuard<'static, Vec<u32>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A child process. Dropping it kills the process and its descendants, if it is still running.
pub struct Child(process::Child);

impl Child {
    pub fn spawn(command: &mut Command) -> io::Result<Child> {
        let mut running = running();
        let child = command.spawn()?;
        running.push(child.id());
        Ok(Child(child))
    }

    /// Like dropping the child, but its processes may first delete the files that they were writing.
    pub fn terminate(self) {
        #[cfg(unix)]
        if running().contains(&self.0.id()) {
            tree::terminate(&[self.0.id()]);
        }
    }

    /// The exit status, if the child has ended.
    pub fn try_wait(&mut self) -> io::Result<Option<ExitStatus>> {
        let mut running = running();
        let status = self.0.try_wait()?;
        if status.is_some() {
            running.retain(|&id| id != self.0.id());
        }
        Ok(status)
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        let mut running = running();
        if let Some(index) = running.iter().position(|&id| id == self.0.id()) {
            #[cfg(unix)]
            tree::kill(&running[index..=index]);
            let _ = self.0.kill().and_then(|()| self.0.wait());
            running.remove(index);
        }
    }
}

/// Ends every child and its descendants, and then this process.
pub fn end_all_and_exit(status: i32) -> ! {
    // The lock is never released, which blocks every thread that uses or drops a `Child`. Otherwise
    // a simulator that exits cleanly on SIGTERM could make an interrupted check pass.
    let running = running();
    #[cfg(unix)]
    tree::terminate(&running);
    #[cfg(not(unix))]
    let _ = &running;
    process::exit(status)
}
