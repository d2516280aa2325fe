//! What the system and the environment allow this process.
//!
//! Finding that out takes longer than a short call, so it is remembered until [`Machine::forget`].
//! The memory is atomics, so `fork` finds no lock.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};

use gpe_core::{Error, Result};
use gpe_exec::{Isa, cgroup_memory};
use sysinfo::{MemoryRefreshKind, RefreshKind, System};

static KNOWN: AtomicBool = AtomicBool::new(false);
static VECTOR_BYTES: AtomicUsize = AtomicUsize::new(0);
static THREAD_CAP: AtomicUsize = AtomicUsize::new(0);
static POLARS_THREAD_CAP: AtomicUsize = AtomicUsize::new(0);
static MEMORY: AtomicU64 = AtomicU64::new(0);

pub struct Machine {
    pub isa: Isa,
    pub thread_cap: usize,
    pub polars_thread_cap: usize,
    /// The bytes that the process can have.
    pub memory: u64,
}

impl Machine {
    pub fn current() -> Result<Self> {
        if !KNOWN.load(Acquire) {
            VECTOR_BYTES.store(instruction_set()?.vector_bytes(), Relaxed);
            THREAD_CAP.store(thread_cap("GPE_NUM_THREADS")?, Relaxed);
            // What a bad value of this one means is for Polars to say.
            let polars = thread_cap("POLARS_MAX_THREADS").unwrap_or(usize::MAX);
            POLARS_THREAD_CAP.store(polars, Relaxed);
            MEMORY.store(memory(), Relaxed);
            KNOWN.store(true, Release);
        }
        Ok(Self {
            isa: Isa::up_to(VECTOR_BYTES.load(Relaxed)),
            thread_cap: THREAD_CAP.load(Relaxed),
            polars_thread_cap: POLARS_THREAD_CAP.load(Relaxed),
            memory: MEMORY.load(Relaxed),
        })
    }

    /// Has the next call look again, as it must in a forked child, which may lower its limits.
    pub fn forget() {
        KNOWN.store(false, Release);
        gpe_exec::forget_cores();
    }
}

fn variable(name: &str) -> Option<String> {
    let value = std::env::var_os(name)?.to_string_lossy().trim().to_lowercase();
    (!value.is_empty()).then_some(value)
}

fn instruction_set() -> Result<Isa> {
    let Some(cap) = variable("GPE_SIMD") else { return Ok(Isa::best()) };
    let message = || format!("GPE_SIMD must be scalar, avx2, avx512 or neon, got {cap:?}");
    Isa::capped(&cap).ok_or_else(|| Error::Invalid(message()))
}

/// The most threads that an environment variable allows.
fn thread_cap(name: &str) -> Result<usize> {
    let Some(cap) = variable(name) else { return Ok(usize::MAX) };
    let message = || format!("{name} must be a positive integer, got {cap:?}");
    cap.parse().ok().filter(|&cap| cap > 0).ok_or_else(|| Error::Invalid(message()))
}

/// The least of the machine's memory, the control group's limit and the process's own.
fn memory() -> u64 {
    let ram = RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram());
    let total = Some(System::new_with_specifics(ram).total_memory()).filter(|&bytes| bytes > 0);
    #[cfg(unix)]
    let own = [rlimit::Resource::AS, rlimit::Resource::DATA].map(|limit| limit.get_soft().ok());
    #[cfg(not(unix))]
    let own = [None; 0];
    let limits = own.into_iter().chain([cgroup_memory()]).flatten().filter(|&bytes| bytes > 0);
    limits.fold(total.unwrap_or(8 << 30), u64::min)
}
