//! The settings of the process, shared by both front ends. They are atomics, so `fork` finds no lock.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};

use gpe_core::{Limits, Resources, Result};
use gpe_exec::cores;

use crate::machine::Machine;

// In each of these, 0 leaves the choice to the default.
static THREADS: AtomicUsize = AtomicUsize::new(0);
static MAX_HOURS: AtomicU64 = AtomicU64::new(0);
static MAX_BYTES: AtomicU64 = AtomicU64::new(0);

/// The threads, hours and bytes that the user has chosen. `None` leaves it to the default.
pub type Chosen = (Option<usize>, Option<f64>, Option<f64>);

/// What a call may use now.
pub fn current() -> Result<Resources<'static>> {
    with((None, None, None))
}

/// The same for a call that brings choices of its `own`.
pub fn with(own: Chosen) -> Result<Resources<'static>> {
    let (machine, (threads, max_hours, max_bytes)) = (Machine::current()?, chosen());
    let threads = own.0.or(threads).map_or(cores(), |n| n.clamp(1, cores().max(2)));
    let limits = Limits {
        max_hours: own.1.or(max_hours).unwrap_or(1.0),
        max_bytes: own.2.or(max_bytes).unwrap_or(machine.memory as f64 / 2.0),
    };
    Ok(Resources::new(machine.isa, threads.min(machine.thread_cap), limits))
}

/// The same for a call from Polars.
pub fn in_polars() -> Result<Resources<'static>> {
    let (resources, cap) = (current()?, Machine::current()?.polars_thread_cap);
    Ok(Resources { threads: resources.threads.min(cap), ..resources })
}

pub fn chosen() -> Chosen {
    let limit = |bits: &AtomicU64| Some(f64::from_bits(bits.load(Relaxed))).filter(|&v| v > 0.0);
    let threads = Some(THREADS.load(Relaxed)).filter(|&threads| threads > 0);
    (threads, limit(&MAX_HOURS), limit(&MAX_BYTES))
}

pub fn choose((threads, max_hours, max_bytes): Chosen) {
    THREADS.store(threads.unwrap_or(0), Relaxed);
    MAX_HOURS.store(max_hours.unwrap_or(0.0).to_bits(), Relaxed);
    MAX_BYTES.store(max_bytes.unwrap_or(0.0).to_bits(), Relaxed);
}
