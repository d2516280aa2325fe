//! The progress bar of a long call. It is drawn by Python, so every function here needs the GIL.

use std::time::Duration;

use pyo3::prelude::*;

/// Most calls end before their first report, so the Python object is made only then.
#[derive(Default)]
pub struct Bar(Option<Py<PyAny>>);

impl Bar {
    /// Reports the part that is `done`, of a call that has lasted for some time.
    pub fn show(&mut self, py: Python, done: f64, lasted: Duration) -> PyResult<()> {
        let progress = match &self.0 {
            Some(progress) => progress,
            None => {
                let class = py.import("gpe._run.progress")?.getattr("Progress")?;
                self.0.insert(class.call1((lasted.as_secs_f64(),))?.unbind())
            }
        };
        progress.call1(py, (done,)).map(drop)
    }

    /// Takes the bar off the screen, if it is there.
    pub fn close(&mut self, py: Python) -> PyResult<()> {
        self.0.take().map_or(Ok(()), |own| own.into_bound(py).call_method0("close").map(drop))
    }
}
