//! Keeps Python from shutting down under the threads that the plugin leaves behind.
//!
//! Python ends a thread that wants the GIL while it shuts down. If that thread came from Rust and is
//! in the middle of a Python call, the process aborts.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

/// The longest wait. A forked child counts its parent's threads, which never finish in it.
const PATIENCE: Duration = Duration::from_secs(5);

static IS_EXITING: AtomicBool = AtomicBool::new(false);
/// The threads that are in Python, or wait for the GIL.
static ATTACHED: AtomicUsize = AtomicUsize::new(0);

/// Runs `work` with the GIL, unless the interpreter is exiting.
pub fn attach_before_exit<T>(work: impl FnOnce(Python) -> T) -> Option<T> {
    ATTACHED.fetch_add(1, SeqCst);
    let result = if IS_EXITING.load(SeqCst) { None } else { Python::try_attach(work) };
    ATTACHED.fetch_sub(1, SeqCst);
    result
}

#[pyfunction]
fn wait_for_threads(py: Python) {
    IS_EXITING.store(true, SeqCst);
    let start = Instant::now();
    py.detach(|| {
        while ATTACHED.load(SeqCst) > 0 && start.elapsed() < PATIENCE {
            std::thread::sleep(Duration::from_millis(1));
        }
    });
}

/// Has the interpreter wait for those threads before it shuts down.
pub fn register(py: Python) -> PyResult<()> {
    let wait = wrap_pyfunction!(wait_for_threads, py)?;
    py.import("atexit")?.call_method1("register", (wait,)).map(drop)
}
