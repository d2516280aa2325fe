//! What a running call shares with whoever watches it: its progress, and a request to stop.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// Progress is summed in fixed point, with this many units to the whole call.
const UNITS: f64 = (1u64 << 56) as f64;

/// The call stopped early because [`Monitor::cancel`] was called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

/// The progress of one call, and its stop flag.
#[derive(Debug, Default)]
pub struct Monitor {
    done: AtomicU64,
    cancelled: AtomicBool,
}

impl Monitor {
    /// A monitor at the start of a call.
    pub const fn new() -> Self {
        Self { done: AtomicU64::new(0), cancelled: AtomicBool::new(false) }
    }

    /// Asks the call to stop at its next report.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Whether the call has been asked to stop.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    /// The part of the call that is done, from 0 to 1.
    pub fn progress(&self) -> f64 {
        (self.done.load(Relaxed) as f64 / UNITS).min(1.0)
    }

    #[inline]
    pub(crate) fn advance(&self, part: f64) -> Result<(), Cancelled> {
        if part > 0.0 {
            self.done.fetch_add((part * UNITS) as u64, Relaxed);
        }
        if self.is_cancelled() { Err(Cancelled) } else { Ok(()) }
    }
}
