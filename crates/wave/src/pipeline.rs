//! Processes a stream of blocks in parallel, and keeps them in order.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rayon::prelude::*;

/// Additional threads would only wait for file I/O.
const MAX_THREADS: usize = 8;
/// How long a thread polls before it sleeps. Its turn usually comes sooner than a sleeping thread
/// would wake.
const SPIN: Duration = Duration::from_micros(200);
/// The value of [`Turns::current`] after the stream has stopped.
const STOPPED: u64 = u64::MAX;

/// Shared by the lvdssim crates; other programs should not need it.
///
/// Runs `produce`, `work` and `consume` on each block of a stream, on up to `threads` threads,
/// including the caller's thread.
///
/// `produce` fills the next block, or returns false at the end. `work` runs on many blocks at once.
/// `consume` receives the blocks one at a time, in the order in which they were produced. Each
/// thread takes one block through all three steps and then reuses it, so the data stays in that
/// core's cache, and memory use does not grow with the stream.
///
/// # Errors
///
/// The first error in the order of the stream. All blocks before it have been consumed.
pub fn ordered<B: Default, E: Send>(
    threads: usize,
    produce: impl FnMut(&mut B) -> Result<bool, E> + Send,
    work: impl Fn(&mut B) + Sync,
    consume: impl FnMut(&mut B) -> Result<ControlFlow<()>, E> + Send,
) -> Result<(), E> {
    ordered_holding(1, threads, produce, work, consume)
}

/// Like [`ordered`], but a thread that is waiting for its turn to consume works on more blocks, up
/// to `max_held` in all. A fast core then does more work than a slow one. `produce` must never wait
/// for a block to be consumed.
pub(crate) fn ordered_holding<B: Default, E: Send>(
    max_held: usize,
    threads: usize,
    produce: impl FnMut(&mut B) -> Result<bool, E> + Send,
    work: impl Fn(&mut B) + Sync,
    consume: impl FnMut(&mut B) -> Result<ControlFlow<()>, E> + Send,
) -> Result<(), E> {
    let source = Mutex::new((produce, Some(0)));
    let sink = Mutex::new((consume, Ok(())));
    let turns = Turns::default();
    let next = |block: &mut B| {
        let (produce, next) = &mut *spin_lock(&source);
        let number = (*next)?;
        if turns.stopped() {
            return None;
        }
        let produced = produce(block);
        *next = matches!(produced, Ok(true)).then_some(number + 1);
        Some((number, produced))
    };
    // Returns true if the stream continues.
    let finish = |block: &mut B, produced: Result<bool, E>| {
        let (consume, outcome) = &mut *lock(&sink);
        let flow = produced
            .and_then(|more| if more { consume(block) } else { Ok(ControlFlow::Break(())) });
        let continues = matches!(flow, Ok(ControlFlow::Continue(())));
        *outcome = flow.map(drop);
        continues
    };
    let worker = || {
        let _guard = StopOnPanic(&turns);
        let mut held = VecDeque::<(u64, Result<bool, E>, B)>::new();
        let mut spare = Vec::new();
        loop {
            let is_due = held.front().is_some_and(|&(number, ..)| turns.is_due(number));
            if !is_due && held.len() < max_held {
                let mut block = spare.pop().unwrap_or_default();
                if let Some((number, produced)) = next(&mut block) {
                    if matches!(produced, Ok(true)) {
                        work(&mut block);
                    }
                    held.push_back((number, produced, block));
                    continue;
                }
            }
            let Some((number, produced, mut block)) = held.pop_front() else { return };
            if !turns.wait_for(number) || !finish(&mut block, produced) {
                return turns.pass_to(STOPPED);
            }
            turns.pass_to(number + 1);
            spare.push(block);
        }
    };
    // Workers block on each other, so they get a separate pool. If the system cannot create
    // threads, the caller's thread does all the work.
    let helpers = threads.clamp(1, MAX_THREADS) - 1;
    let pool = (helpers > 0).then(|| rayon::ThreadPoolBuilder::new().num_threads(helpers).build());
    match pool {
        Some(Ok(pool)) => pool.in_place_scope(|scope| {
            scope.spawn_broadcast(|_, _| worker());
            worker();
        }),
        _ => worker(),
    }
    let (_, outcome) = sink.into_inner().unwrap_or_else(PoisonError::into_inner);
    outcome
}

/// Shared by the lvdssim crates; other programs should not need it.
///
/// Applies `work` to each of `items` on up to `threads` threads, and returns the results in the
/// order of the items.
///
/// # Errors
///
/// The first error in the order of the items.
pub fn side_by_side<T: Sync, R: Send, E: Send>(
    threads: usize,
    items: &[T],
    work: impl Fn(&T) -> Result<R, E> + Sync,
) -> Result<Vec<R>, E> {
    let helpers = threads.min(items.len()).clamp(1, MAX_THREADS);
    let pool = (helpers > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(helpers).build());
    let results: Vec<_> = match pool {
        Some(Ok(pool)) => pool.install(|| items.par_iter().with_max_len(1).map(&work).collect()),
        _ => items.iter().map(work).collect(),
    };
    results.into_iter().collect()
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Like [`lock`], but polls first. For a mutex that is usually released sooner than a sleeping
/// thread would wake.
fn spin_lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    spin(|| mutex.try_lock().ok()).unwrap_or_else(|| lock(mutex))
}

/// Repeats `attempt` until it returns a value, or until [`SPIN`] has elapsed.
fn spin<T>(attempt: impl Fn() -> Option<T>) -> Option<T> {
    let start = Instant::now();
    loop {
        match attempt() {
            None if start.elapsed() < SPIN => std::thread::yield_now(),
            outcome => return outcome,
        }
    }
}

/// Makes the threads consume their blocks in order.
#[derive(Default)]
struct Turns {
    /// The number of the block that may be consumed next.
    current: AtomicU64,
    sleepers: Mutex<usize>,
    changed: Condvar,
}

impl Turns {
    fn stopped(&self) -> bool {
        self.current.load(Ordering::Acquire) == STOPPED
    }

    /// True if it is the turn of block `number`, or the stream has stopped.
    fn is_due(&self, number: u64) -> bool {
        self.current.load(Ordering::Acquire) >= number
    }

    /// Waits for the turn of block `number`. Returns false if the stream stopped first.
    fn wait_for(&self, number: u64) -> bool {
        if spin(|| self.is_due(number).then_some(())).is_none() {
            let mut sleepers = lock(&self.sleepers);
            *sleepers += 1;
            let woken = self.changed.wait_while(sleepers, |_| !self.is_due(number));
            *woken.unwrap_or_else(PoisonError::into_inner) -= 1;
        }
        !self.stopped()
    }

    fn pass_to(&self, number: u64) {
        self.current.fetch_max(number, Ordering::AcqRel);
        if *lock(&self.sleepers) > 0 {
            self.changed.notify_all();
        }
    }
}

/// Stops the stream if a worker panics, so that the other threads do not wait forever.
struct StopOnPanic<'a>(&'a Turns);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.pass_to(STOPPED);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn squares(
        (max_held, threads): (usize, usize),
        fail_at: u64,
        stop_at: u64,
    ) -> (Vec<u64>, Result<(), u64>) {
        let (mut next, mut seen) = (0, Vec::new());
        let outcome = ordered_holding(
            max_held,
            threads,
            |block: &mut u64| {
                (*block, next) = (next, next + 1);
                if *block == fail_at { Err(fail_at) } else { Ok(*block < 300) }
            },
            |block| *block *= *block,
            |block| {
                seen.push(*block);
                let stop = seen.len() as u64 == stop_at;
                Ok(if stop { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
            },
        );
        (seen, outcome)
    }

    #[test]
    fn blocks_and_errors_come_in_order() {
        let first = |count: u64| (0..count).map(|n| n * n).collect::<Vec<_>>();
        for threads in [(1, 1), (1, 2), (1, 5), (2, 1), (2, 2), (3, 5)] {
            assert_eq!(squares(threads, 999, 999), (first(300), Ok(())));
            assert_eq!(squares(threads, 40, 999), (first(40), Err(40)));
            assert_eq!(squares(threads, 41, 40), (first(40), Ok(())));
        }
    }

    #[test]
    fn a_panic_leaves_no_thread_waiting() {
        for max_held in [1, 2] {
            let mut numbers = 0..300;
            let produce = |block: &mut u32| {
                Ok::<_, ()>(numbers.next().map(|number| *block = number).is_some())
            };
            let run = std::panic::AssertUnwindSafe(|| {
                ordered_holding(
                    max_held,
                    3,
                    produce,
                    |block| assert_ne!(*block, 40),
                    |_| Ok(ControlFlow::Continue(())),
                )
            });
            assert!(std::panic::catch_unwind(run).is_err());
        }
    }
}
