//! The thread pool: one for each process, made on first use.
//!
//! A child of `fork` inherits its parent's pool without the threads, and any lock in whatever state
//! it had. So the pool is tagged with its process id and published without a lock, and rayon's
//! global pool is never used.

use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

struct Owned {
    process: u32,
    pool: ThreadPool,
}

static CURRENT: AtomicPtr<Owned> = AtomicPtr::new(std::ptr::null_mut());

/// 0 until it is known.
static CORES: AtomicUsize = AtomicUsize::new(0);

/// The number of processors that this process may use, as of the last [`forget_cores`].
pub fn cores() -> usize {
    let mut cores = CORES.load(Ordering::Relaxed);
    if cores == 0 {
        cores = std::thread::available_parallelism().map_or(1, usize::from);
        CORES.store(cores, Ordering::Relaxed);
    }
    cores
}

/// Has [`cores`] ask the system again.
pub fn forget_cores() {
    CORES.store(0, Ordering::Relaxed);
}

/// This process's pool, or `None` if the system refuses to start threads.
pub(crate) fn pool() -> Option<&'static ThreadPool> {
    let process = std::process::id();
    loop {
        let seen = CURRENT.load(Ordering::Acquire);
        // SAFETY: `CURRENT` is null or came from `Box::into_raw` below, and a published box is
        // never freed or changed.
        if let Some(owned) = unsafe { seen.as_ref() }.filter(|owned| owned.process == process) {
            return Some(&owned.pool);
        }
        let pool =
            ThreadPoolBuilder::new().num_threads(cores()).thread_name(|i| format!("gpe-{i}"));
        let fresh = Box::into_raw(Box::new(Owned { process, pool: pool.build().ok()? }));
        if CURRENT.compare_exchange(seen, fresh, Ordering::AcqRel, Ordering::Acquire).is_err() {
            // SAFETY: another thread won the race, so `fresh` was never published.
            drop(unsafe { Box::from_raw(fresh) });
        }
    }
}
