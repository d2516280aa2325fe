//! Where work runs: instruction sets, threads, progress and cancellation.
//!
//! Every counter takes a [`Context`] and knows nothing else of the machine or the caller.

mod context;
mod isa;
mod memory;
mod monitor;
mod pool;
mod testing;
mod watcher;

pub use context::Context;
pub use isa::Isa;
pub use memory::cgroup_memory;
pub use monitor::{Cancelled, Monitor};
pub use pool::{cores, forget_cores};
pub use watcher::{POLL_INTERVAL, Watch, Watcher, thread_mark};
