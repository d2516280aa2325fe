//! Lets the thread that started a call look up from its own share of the work.
//!
//! Work that is expected to be brief runs on the caller's thread, since starting another would take
//! longer. The expectation may be wrong, and the caller must still be able to stop the work.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::Monitor;

/// How often a caller is asked whether its work should go on.
pub const POLL_INTERVAL: Duration = Duration::from_millis(40);

/// Reading the clock takes about 25 ns. Reports that come faster than this do not each read it.
const FREQUENT: Duration = Duration::from_micros(20);
/// The most reports that pass between two readings of the clock.
const MOST_SKIPPED: u32 = 32;

/// A number that no other running thread has.
#[inline]
pub fn thread_mark() -> usize {
    thread_local! {
        static MARK: u8 = const { 0 };
    }
    MARK.with(|mark| std::ptr::from_ref(mark) as usize)
}

/// Calls `go_on` with the progress, on the thread that made it, once in each [`POLL_INTERVAL`].
pub struct Watcher<F> {
    thread: usize,
    /// The reports until the clock is read again.
    countdown: AtomicU32,
    state: Mutex<WatcherState<F>>,
}

struct WatcherState<F> {
    /// When the clock was last read, and when the caller is to be asked next.
    times: Option<(Instant, Instant)>,
    skipped: u32,
    go_on: F,
}

/// A [`Watcher`] with its type erased.
pub trait Watch: Sync {
    /// Whether this is the thread that can be asked.
    fn is_here(&self) -> bool;

    /// Asks the caller if that is due, and cancels the work of `monitor` if it says so.
    fn poll(&self, monitor: &Monitor);
}

impl<F: FnMut(f64) -> bool + Send> Watcher<F> {
    /// `go_on` stops the work by returning false.
    pub fn new(go_on: F) -> Self {
        let state = Mutex::new(WatcherState { times: None, skipped: 0, go_on });
        Self { thread: thread_mark(), countdown: AtomicU32::new(0), state }
    }
}

impl<F: FnMut(f64) -> bool + Send> Watch for Watcher<F> {
    fn is_here(&self) -> bool {
        self.thread == thread_mark()
    }

    fn poll(&self, monitor: &Monitor) {
        if !self.is_here() || monitor.is_cancelled() {
            return;
        }
        if let Some(left) = self.countdown.load(Relaxed).checked_sub(1) {
            return self.countdown.store(left, Relaxed);
        }
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let now = Instant::now();
        let (last, mut due) = state.times.unwrap_or((now, now + POLL_INTERVAL));
        let is_frequent = now - last < FREQUENT;
        state.skipped = if is_frequent { (2 * state.skipped + 1).min(MOST_SKIPPED) } else { 0 };
        self.countdown.store(state.skipped, Relaxed);
        if now >= due {
            if !(state.go_on)(monitor.progress()) {
                monitor.cancel();
            }
            due = Instant::now() + POLL_INTERVAL;
        }
        state.times = Some((now, due));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Cancelled, Context, Isa};

    #[test]
    fn the_caller_stops_endless_work_on_its_own_thread_or_on_a_helper() {
        let caller = thread_mark();
        for works_itself in [true, false] {
            let (monitor, watcher) = (Monitor::new(), Watcher::new(|_| thread_mark() != caller));
            let context = Context::new(Isa::best(), 2, &monitor).watched_by(&watcher);
            let started = AtomicU32::new(0);
            let work = |_: &mut (), _| {
                // Each thread gets one of the two tasks.
                started.fetch_add(1, Relaxed);
                while started.load(Relaxed) < 2 {
                    std::thread::yield_now();
                }
                while works_itself == (thread_mark() == caller) {
                    context.advance(0.0)?;
                }
                Ok(())
            };
            assert_eq!(context.spread(0..2, || (), work), Err(Cancelled));
        }
    }
}
