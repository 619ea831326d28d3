//! Ending processes together with their descendants, such as a simulator that `make` has started.

use std::process::Command;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};

/// The time that processes have to clean up after SIGTERM. For example, `make` deletes a partly
/// written target.
const GRACE_PERIOD: Duration = Duration::from_secs(1);
const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// The maximum number of generations to search. A process that we have no permission to stop could
/// otherwise start new processes forever.
const MAX_DEPTH: usize = 64;

/// Sends SIGTERM to `roots` and their descendants, and kills any process that still runs after the
/// grace period.
pub fn terminate(roots: &[u32]) {
    let mut remaining = stop_with_descendants(roots);
    send(Signal::TERM, &remaining);
    send(Signal::CONT, &remaining);
    let deadline = Instant::now() + GRACE_PERIOD;
    while !remaining.is_empty() && Instant::now() < deadline {
        std::thread::sleep(POLL_INTERVAL);
        if let Some(processes) = live_processes() {
            remaining.retain(|&id| processes.iter().any(|process| process.id == id));
        }
    }
    kill(&remaining);
}

/// Kills `roots` and their descendants immediately.
pub fn kill(roots: &[u32]) {
    send(Signal::KILL, &stop_with_descendants(roots));
}

/// Returns `roots` and their descendants. Each process is stopped before its children are listed,
/// so that it cannot start another child unnoticed.
fn stop_with_descendants(roots: &[u32]) -> Vec<u32> {
    let mut stopped = Vec::new();
    let mut generation = roots.to_vec();
    for _ in 0..MAX_DEPTH {
        if generation.is_empty() {
            break;
        }
        send(Signal::STOP, &generation);
        stopped.append(&mut generation);
        for process in live_processes().unwrap_or_default() {
            if stopped.contains(&process.parent) && !stopped.contains(&process.id) {
                generation.push(process.id);
            }
        }
    }
    stopped
}

/// Sends `signal` to each process. Failures are ignored, because a process may have ended already.
fn send(signal: Signal, ids: &[u32]) {
    for pid in ids.iter().filter_map(|&id| Pid::from_raw(id.try_into().ok()?)) {
        let _ = kill_process(pid, signal);
    }
}

struct Process {
    id: u32,
    parent: u32,
}

impl Process {
    /// Parses a process ID, and text that starts with the state and the parent's ID. Returns `None`
    /// for a zombie, which has ended.
    fn parse(id: &str, fields: &str) -> Option<Process> {
        let mut fields = fields.split_whitespace();
        if fields.next()?.starts_with('Z') {
            return None;
        }
        Some(Process { id: id.parse().ok()?, parent: fields.next()?.parse().ok()? })
    }
}

/// The processes of the system, if they can be listed. Linux containers often have no `ps`.
fn live_processes() -> Option<Vec<Process>> {
    if cfg!(target_os = "linux") { list_from_proc() } else { list_from_ps() }
}

fn list_from_proc() -> Option<Vec<Process>> {
    let read = |entry: std::fs::DirEntry| {
        let stat = std::fs::read(entry.path().join("stat")).ok()?;
        // The state follows the program's name, which is in parentheses and may hold any byte.
        let stat = String::from_utf8_lossy(&stat);
        Process::parse(entry.file_name().to_str()?, stat.rsplit_once(')')?.1)
    };
    Some(std::fs::read_dir("/proc").ok()?.flatten().filter_map(read).collect())
}

fn list_from_ps() -> Option<Vec<Process>> {
    let arguments = ["-A", "-o", "pid=", "-o", "state=", "-o", "ppid="];
    let output = Command::new("ps").args(arguments).output().ok()?;
    let parse = |line: &str| {
        let (id, fields) = line.trim_start().split_once(' ')?;
        Process::parse(id, fields)
    };
    Some(String::from_utf8_lossy(&output.stdout).lines().filter_map(parse).collect())
}

#[cfg(test)]
mod tests {
    #[test]
    #[ignore = "needs ps"]
    fn ps_lists_this_process_with_its_parent() {
        let processes = super::list_from_ps().unwrap();
        let this = processes.iter().find(|process| process.id == std::process::id()).unwrap();
        assert_eq!(this.parent, std::os::unix::process::parent_id());
    }
}
