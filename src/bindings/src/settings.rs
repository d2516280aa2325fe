//! The settings of the process, shared by both front ends. They are atomics, so `fork` finds no lock.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use gpe_core::{Error, Limits, Result};
use gpe_exec::{Isa, cores};
use sysinfo::{MemoryRefreshKind, RefreshKind, System};

/// 0 means all cores.
static THREADS: AtomicUsize = AtomicUsize::new(0);
static MAX_HOURS: AtomicU64 = AtomicU64::new(1f64.to_bits());
/// 0 means half of the machine's.
static MAX_BYTES: AtomicU64 = AtomicU64::new(0);

/// What a call may use.
#[derive(Clone, Copy)]
pub struct Settings {
    pub isa: Isa,
    pub threads: usize,
    pub limits: Limits,
}

impl Settings {
    pub fn current() -> Result<Self> {
        static FIXED: OnceLock<Result<(Isa, usize, f64)>> = OnceLock::new();
        let fixed = || Ok((instruction_set()?, thread_cap("GPE_NUM_THREADS")?, memory() / 2.0));
        let (isa, cap, half_of_memory) = FIXED.get_or_init(fixed).clone()?;
        let (threads, max_hours, max_bytes) = chosen();
        Ok(Self {
            isa,
            threads: threads
                .unwrap_or(usize::MAX)
                .min(cap)
                .min(cores().max(threads.map_or(1, |_| 2))),
            limits: Limits { max_hours, max_bytes: max_bytes.unwrap_or(half_of_memory) },
        })
    }
}

/// The threads, hours and bytes that the user has chosen. `None` leaves it to the machine.
pub type Chosen = (Option<usize>, f64, Option<f64>);

pub fn chosen() -> Chosen {
    let bytes = f64::from_bits(MAX_BYTES.load(Relaxed));
    let threads = Some(THREADS.load(Relaxed)).filter(|&threads| threads > 0);
    (threads, f64::from_bits(MAX_HOURS.load(Relaxed)), Some(bytes).filter(|&bytes| bytes > 0.0))
}

pub fn choose((threads, max_hours, max_bytes): Chosen) {
    THREADS.store(threads.unwrap_or(0), Relaxed);
    MAX_HOURS.store(max_hours.to_bits(), Relaxed);
    MAX_BYTES.store(max_bytes.unwrap_or(0.0).to_bits(), Relaxed);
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
pub fn thread_cap(name: &str) -> Result<usize> {
    let Some(cap) = variable(name) else { return Ok(usize::MAX) };
    let message = || format!("{name} must be a positive integer, got {cap:?}");
    cap.parse().ok().filter(|&cap| cap > 0).ok_or_else(|| Error::Invalid(message()))
}

/// The memory that this process can have: the machine's, its container's, or its own limit.
fn memory() -> f64 {
    let ram = RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram());
    let system = System::new_with_specifics(ram);
    let known = Some(system.total_memory()).filter(|&bytes| bytes > 0);
    let container = known.and_then(|_| system.cgroup_limits()).map(|limits| limits.total_memory);
    #[cfg(unix)]
    let own = [rlimit::Resource::AS, rlimit::Resource::DATA].map(|limit| limit.get_soft().ok());
    #[cfg(not(unix))]
    let own = [None; 0];
    let limits = own.into_iter().chain([container]).flatten().filter(|&bytes| bytes > 0);
    limits.fold(known.unwrap_or(8 << 30), u64::min) as f64
}
