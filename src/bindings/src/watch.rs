//! Runs work so that the caller can show its progress and stop it.

use std::panic::resume_unwind;
use std::sync::mpsc::{RecvTimeoutError, channel};

use gpe_core::{Error, Estimate, Resources, Result};
use gpe_exec::{Context, Monitor, POLL_INTERVAL, Watcher};

/// Work estimated below this many seconds is not worth a thread of its own.
const BRIEF: f64 = 0.05;

/// Whether work of this cost is expected to be long enough for anyone to stop it.
pub fn is_long(estimate: Estimate) -> bool {
    estimate.seconds >= BRIEF
}

/// Runs `work`. While it lasts, `go_on` is called on this thread with its progress, and stops it by
/// returning false. That holds however wrong the estimate is.
pub fn watch<R: Send>(
    resources: Resources,
    estimate: Estimate,
    work: impl FnOnce(Context) -> Result<R> + Send,
    mut go_on: impl FnMut(f64) -> bool + Send,
) -> Result<R> {
    let monitor = Monitor::new();
    let context = Context::new(resources.isa, resources.threads, &monitor);
    if !is_long(estimate) {
        return work(context.watched_by(&Watcher::new(go_on)));
    }
    std::thread::scope(|scope| {
        let (running, finished) = channel::<()>();
        let worker =
            std::thread::Builder::new().name("gpe".into()).spawn_scoped(scope, move || {
                let _dropped_when_done = running;
                work(context)
            });
        let worker =
            worker.map_err(|error| Error::OutOfReach(format!("cannot start a thread: {error}")))?;
        while finished.recv_timeout(POLL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
            if !go_on(monitor.progress()) {
                monitor.cancel();
                break;
            }
        }
        worker.join().unwrap_or_else(|panic| resume_unwind(panic))
    })
}
