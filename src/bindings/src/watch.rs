//! Runs long work on another thread, so that the caller can show progress and stop it.

use std::panic::resume_unwind;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use gpe_core::{Error, Estimate, Resources, Result};
use gpe_exec::{Context, Monitor};

/// Work estimated below this many seconds is not watched.
const BRIEF: f64 = 0.05;
const POLL: Duration = Duration::from_millis(40);

/// Whether work of this cost is watched.
pub fn is_long(estimate: Estimate) -> bool {
    estimate.seconds >= BRIEF
}

/// Runs `work`. While it is long, `go_on` is called with its progress, and stops it by returning false.
pub fn watch<R: Send>(
    resources: Resources,
    estimate: Estimate,
    work: impl FnOnce(Context) -> Result<R> + Send,
    mut go_on: impl FnMut(f64) -> bool,
) -> Result<R> {
    if !is_long(estimate) {
        return work(Context::unwatched(resources.isa, resources.threads));
    }
    let monitor = Monitor::new();
    let context = Context::new(resources.isa, resources.threads, &monitor);
    std::thread::scope(|scope| {
        let (running, finished) = channel::<()>();
        let worker =
            std::thread::Builder::new().name("gpe".into()).spawn_scoped(scope, move || {
                let _dropped_when_done = running;
                work(context)
            });
        let worker =
            worker.map_err(|error| Error::OutOfReach(format!("cannot start a thread: {error}")))?;
        while finished.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
            if !go_on(monitor.progress()) {
                monitor.cancel();
                break;
            }
        }
        worker.join().unwrap_or_else(|panic| resume_unwind(panic))
    })
}
