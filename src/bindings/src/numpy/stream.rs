//! The core's stream, for `gpe.Stream`.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use gpe_core::{Exact, Rows, Source};
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::sync::MutexExt;

use super::array::{Input, source};
use super::compute::{Query, empty};
use super::{Raise, watched};
use crate::settings;

/// Updates from several threads take turns.
#[pyclass(frozen, module = "gpe._gpe")]
pub struct Stream(Mutex<gpe_core::Stream>);

impl Stream {
    fn lock(&self, py: Python) -> MutexGuard<'_, gpe_core::Stream> {
        // A stream changes only once an update has succeeded, so a panic leaves it whole.
        self.0.lock_py_attached(py).unwrap_or_else(PoisonError::into_inner)
    }

    fn feed(&self, py: Python, block: &dyn Source, out: &mut [f64]) -> PyResult<()> {
        let (resources, mut raised) = (settings::current().raise()?, Ok(()));
        let result = self.lock(py).update(block, resources, out, |estimate, work| {
            watched(py, (resources, estimate), None, &mut raised, work)
        });
        raised.and(result.raise())
    }
}

#[pymethods]
impl Stream {
    /// `channels` has their number, and how many are pooled. `last` holds each value as two floats,
    /// whose sum it is.
    #[new]
    fn new(
        query: &Query,
        channels: (usize, usize),
        origin: u64,
        last: PyReadonlyArray1<f64>,
    ) -> PyResult<Self> {
        let last =
            last.as_slice()?.as_chunks().0.iter().map(|&[high, low]| Exact { high, low }).collect();
        Ok(Self(Mutex::new(
            gpe_core::Stream::new(Arc::clone(&query.0), channels, origin, last).raise()?,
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
        let results =
            self.lock(py).check_size(&*block, &settings::current().raise()?.limits).raise()?;
        let result = empty(py, results)?;
        self.feed(py, &*block, result.try_readwrite()?.as_slice_mut()?)?;
        Ok(result)
    }
}
