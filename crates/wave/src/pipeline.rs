//! Parallel work on a stream of blocks whose order matters.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rayon::prelude::*;

/// More threads than this only wait for the file.
const MAX_THREADS: usize = 8;
/// A turn as a rule comes sooner than a sleeping thread would wake.
const SPIN: Duration = Duration::from_micros(200);
/// The turn once the stream has stopped.
const STOPPED: u64 = u64::MAX;

/// Runs `produce`, `work` and `consume` on each block of a stream, on up to `threads` threads,
/// of which the caller's is one.
///
/// `produce` fills the next block, or returns false at the end. `work` runs on many blocks at
/// once. `consume` sees them one at a time, in the order produced. Each thread takes its own
/// block through all three steps and then reuses it, so the data stays in that core's cache, and
/// memory does not grow with the stream.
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
    let source = Mutex::new((produce, Some(0)));
    let sink = Mutex::new((consume, Ok(())));
    let turns = Turns::default();
    let worker = || {
        let mut block = B::default();
        loop {
            let (number, produced) = {
                let (produce, next) = &mut *lock(&source);
                let Some(number) = next.filter(|_| !turns.stopped()) else { return };
                let produced = produce(&mut block);
                *next = matches!(produced, Ok(true)).then_some(number + 1);
                (number, produced)
            };
            let mut turn = Turn { turns: &turns, next: STOPPED };
            if matches!(produced, Ok(true)) {
                work(&mut block);
            }
            if !turns.wait_for(number) {
                return;
            }
            let (consume, outcome) = &mut *lock(&sink);
            let flow = produced.and_then(|more| match more {
                true => consume(&mut block),
                false => Ok(ControlFlow::Break(())),
            });
            match flow {
                Ok(ControlFlow::Continue(())) => turn.next = number + 1,
                end => return *outcome = end.map(drop),
            }
        }
    };
    // Workers block on each other, so they get a pool of their own. If the system has no thread
    // to spare, the caller does it all.
    let helpers = threads.clamp(1, MAX_THREADS) - 1;
    let pool = (helpers > 0).then(|| rayon::ThreadPoolBuilder::new().num_threads(helpers).build());
    match pool {
        Some(Ok(pool)) => pool.in_place_scope(|scope| {
            scope.spawn_broadcast(|_, _| worker());
            worker();
        }),
        _ => worker(),
    }
    sink.into_inner().unwrap_or_else(PoisonError::into_inner).1
}

/// What `work` makes of each of `items`, in their order, on up to `threads` threads.
///
/// # Errors
///
/// The first in that order.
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

/// The number of the block that may be consumed now.
#[derive(Default)]
struct Turns {
    current: AtomicU64,
    sleepers: Mutex<usize>,
    changed: Condvar,
}

impl Turns {
    fn stopped(&self) -> bool {
        self.current.load(Ordering::Acquire) == STOPPED
    }

    /// False if the stream stopped first.
    fn wait_for(&self, number: u64) -> bool {
        let early = || self.current.load(Ordering::Acquire) < number;
        let start = Instant::now();
        while early() && start.elapsed() < SPIN {
            std::thread::yield_now();
        }
        if early() {
            let mut sleepers = lock(&self.sleepers);
            *sleepers += 1;
            let woken = self.changed.wait_while(sleepers, |_| early());
            *woken.unwrap_or_else(PoisonError::into_inner) -= 1;
        }
        !self.stopped()
    }
}

/// Passes the turn on when dropped, so that a panic cannot leave other threads waiting.
struct Turn<'a> {
    turns: &'a Turns,
    next: u64,
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.turns.current.fetch_max(self.next, Ordering::AcqRel);
        if *lock(&self.turns.sleepers) > 0 {
            self.turns.changed.notify_all();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn squares(threads: usize, fail_at: u64, stop_at: u64) -> (Vec<u64>, Result<(), u64>) {
        let (mut next, mut seen) = (0, Vec::new());
        let outcome = ordered(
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
        for threads in [1, 2, 5] {
            assert_eq!(squares(threads, 999, 999), (first(300), Ok(())));
            assert_eq!(squares(threads, 40, 999), (first(40), Err(40)));
            assert_eq!(squares(threads, 41, 40), (first(40), Ok(())));
        }
    }
}
