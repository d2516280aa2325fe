//! Runs a request on a NumPy array.

use std::num::NonZero;

use gpe_core::{Count, Plan, Request, coarse, parts};
use numpy::{Element, PyArray1, PyArrayMethods};
use pyo3::prelude::*;

use super::array::{Input, source};
use super::{Raise, run};
use crate::settings::{Chosen, Settings};
use crate::unpickle;

/// A Python int above 64 bits takes about this many bytes, with the arrays that it is made from.
const OBJECT_BYTES: usize = 160;

/// A new array from NumPy's allocator, whose failure is a `MemoryError`.
pub fn empty<T: Element>(py: Python<'_>, items: usize) -> PyResult<Bound<'_, PyArray1<T>>> {
    static EMPTY: pyo3::sync::PyOnceLock<Py<PyAny>> = pyo3::sync::PyOnceLock::new();
    Ok(EMPTY.import(py, "numpy", "empty")?.call1((items, numpy::dtype::<T>(py)))?.cast_into()?)
}

/// Checks a request against the limits, and returns the shape of its result, and whether its counts
/// need more than 64 bits. `stored` says whether the result will be held in memory.
#[pyfunction]
pub fn shape(request: &[u8], input: Input, stored: bool) -> PyResult<([usize; 3], bool)> {
    let (settings, request) = (Settings::current().raise()?, unpickle::<Request>(request).raise()?);
    let source = source(&input)?;
    let plan = Plan::new(&request, &*source, settings.isa, settings.threads).raise()?;
    plan.check(&settings.limits, if stored { 8 } else { 0 }).raise()?;
    Ok((plan.shape(), !plan.fits::<i64>()))
}

/// Returns the flat result and its shape. Counts above 64 bits come as pairs of `uint64`, the
/// lower half first.
#[pyfunction]
pub fn compute<'py>(
    py: Python<'py>,
    request: &[u8],
    input: Input<'py>,
    scale: NonZero<usize>,
    out: Option<Bound<'py, PyArray1<f64>>>,
    task: Chosen,
    report: Option<Py<PyAny>>,
) -> PyResult<(Bound<'py, PyAny>, [usize; 3])> {
    let (settings, request) =
        (Settings::with(task).raise()?, unpickle::<Request>(request).raise()?);
    let source = coarse(source(&input)?, scale);
    let plan = Plan::new(&request, &*source, settings.isa, settings.threads).raise()?;
    let short = request.measure.is_some() || plan.fits::<i64>();
    let item_bytes = if out.is_some() {
        0
    } else if short {
        8
    } else {
        OBJECT_BYTES
    };
    plan.check(&settings.limits, item_bytes).raise()?;

    let (estimate, report, items) =
        (plan.estimate(), report.as_ref(), plan.shape().iter().product());
    let result = if request.measure.is_some() {
        let result = out.map_or_else(|| empty(py, items), Ok)?;
        let mut writer = result.try_readwrite()?;
        let out = writer.as_slice_mut()?;
        run(py, settings, estimate, report, |context| plan.measure(context, out))?;
        result.into_any()
    } else if short {
        let result = empty::<i64>(py, items)?;
        let mut writer = result.try_readwrite()?;
        let out = writer.as_slice_mut()?;
        run(py, settings, estimate, report, |context| plan.counts(context, out))?;
        result.into_any()
    } else {
        let mut counts = vec![<i128 as Count>::VOID; items];
        run(py, settings, estimate, report, |context| plan.counts(context, &mut counts))?;
        let halves = counts.iter().flat_map(|&count| [count as u64, (count >> 64) as u64]);
        PyArray1::from_iter(py, halves).into_any()
    };
    Ok((result, plan.shape()))
}

/// The series and position of the first missing point.
#[pyfunction]
pub fn first_missing(py: Python, input: Input) -> PyResult<Option<(usize, usize)>> {
    let source = source(&input)?;
    let mut keys = [None; 4096];
    for (series, part) in parts(&*source, keys.len()) {
        py.check_signals()?;
        let keys = &mut keys[..part.len()];
        source.wide_keys(series, part.start, keys);
        if let Some(offset) = keys.iter().position(Option::is_none) {
            return Ok(Some((series, part.start + offset)));
        }
    }
    Ok(None)
}
