//! The core's stream, for `gpe.Stream`.

use std::sync::{Mutex, MutexGuard, PoisonError};

use gpe_core::{Exact, Rows, Source};
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::sync::MutexExt;

use super::array::{Input, source};
use super::compute::empty;
use super::{Raise, run};
use crate::settings::Settings;
use crate::unpickle;
use crate::watch::is_long;

/// Updates from several threads take turns.
#[pyclass(frozen, module = "gpe._gpe")]
pub struct Stream(Mutex<gpe_core::Stream>);

impl Stream {
    fn lock(&self, py: Python) -> MutexGuard<'_, gpe_core::Stream> {
        // A stream changes only once an update has succeeded, so a panic leaves it whole.
        self.0.lock_py_attached(py).unwrap_or_else(PoisonError::into_inner)
    }

    fn feed(&self, py: Python, block: &dyn Source, out: &mut [f64]) -> PyResult<()> {
        let (settings, stream) = (Settings::current().raise()?, &mut *self.lock(py));
        let update = stream.prepare(block, settings.isa, &settings.limits).raise()?;
        let before = is_long(update.estimate).then(|| stream.checkpoint());
        // Ctrl-C may be seen just as the work ends. The caller then gets no results, so undo it.
        let result =
            run(py, settings, update.estimate, None, |context| stream.update(context, update, out));
        if let (Err(_), Some(before)) = (&result, before) {
            *stream = before;
        }
        result
    }
}

#[pymethods]
impl Stream {
    /// `last` holds each value as two floats, whose sum it is.
    #[new]
    fn new(request: &[u8], channels: usize, last: PyReadonlyArray1<f64>) -> PyResult<Self> {
        let last =
            last.as_slice()?.as_chunks().0.iter().map(|&[high, low]| Exact { high, low }).collect();
        Ok(Self(Mutex::new(
            gpe_core::Stream::new(unpickle(request).raise()?, channels, last).raise()?,
        )))
    }

    /// The position of the first value kept, and the values as [`Stream::new`] takes them.
    fn state<'py>(&self, py: Python<'py>) -> (u64, Bound<'py, PyArray1<f64>>) {
        let stream = self.lock(py);
        let (origin, last) = stream.state();
        (origin, PyArray1::from_iter(py, last.iter().flat_map(|value| [value.high, value.low])))
    }

    /// One value of one channel.
    fn push(&self, py: Python, value: f64) -> PyResult<f64> {
        let mut out = [0.0];
        self.feed(py, &Rows { values: &[value], series: 1 }, &mut out)?;
        Ok(out[0])
    }

    /// A block, and its results, flat.
    fn update<'py>(
        &self,
        py: Python<'py>,
        input: Input<'py>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let block = source(&input)?;
        let (channels, length) = block.shape();
        self.lock(py).check_size(channels, length, &Settings::current().raise()?.limits).raise()?;
        let result = empty(py, channels * length)?;
        self.feed(py, &*block, result.try_readwrite()?.as_slice_mut()?)?;
        Ok(result)
    }
}
