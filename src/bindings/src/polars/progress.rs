//! The progress bar of a long call of the plugin.
//!
//! Polars lets go of the GIL while it computes, as its Python functions need, so the watching thread
//! can take it. A bar that fails is given up, and the work goes on.

use std::time::{Duration, Instant};

use pyo3::prelude::*;

/// A shorter call never waits for the GIL.
const PATIENCE: Duration = Duration::from_millis(500);

pub struct Bar {
    start: Instant,
    /// A `gpe._progress.Progress`, which decides whether anything is shown.
    shown: Option<Py<PyAny>>,
    has_failed: bool,
}

impl Bar {
    pub fn new() -> Self {
        Self { start: Instant::now(), shown: None, has_failed: false }
    }

    pub fn show(&mut self, done: f64) {
        let waited = self.start.elapsed();
        if waited < PATIENCE || self.has_failed {
            return;
        }
        let show = |py: Python| {
            let shown = match &self.shown {
                Some(shown) => shown,
                None => {
                    let class = py.import("gpe._progress")?.getattr("Progress")?;
                    self.shown.insert(class.call1((waited.as_secs_f64(),))?.unbind())
                }
            };
            shown.call1(py, (done,)).map(drop)
        };
        self.has_failed = Python::try_attach(show).is_none_or(|shown| shown.is_err());
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        if let Some(shown) = self.shown.take() {
            Python::try_attach(|py| _ = shown.into_bound(py).call_method0("__exit__"));
        }
    }
}
