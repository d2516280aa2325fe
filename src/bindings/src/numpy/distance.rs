//! The distances between profiles, for `gpe.distance`.

use gpe_core::{Distributions, Estimate};
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::compute::empty;
use super::{Raise, run};
use crate::settings::{self, Chosen};

/// The distance of each pair of profiles, which have `outcomes` counts each. For each axis of the
/// result, `axes` has its size and the profiles that a step along it passes on either side.
#[pyfunction]
pub fn distances<'py>(
    py: Python<'py>,
    profiles: [PyReadonlyArray1<f64>; 2],
    outcomes: usize,
    axes: Vec<(usize, [usize; 2])>,
    task: Chosen,
    report: Option<Py<PyAny>>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let (resources, counts) =
        (settings::with(task).raise()?, [profiles[0].as_slice()?, profiles[1].as_slice()?]);
    let pairs: f64 = axes.iter().map(|axis| axis.0 as f64).product();
    let bytes = 8.0 * (pairs + 2.0 * (counts[0].len() + counts[1].len()) as f64);
    let estimate =
        Estimate { seconds: 1e-9 * pairs * Distributions::nanos(outcomes), bytes, keys: 0.0 };
    resources
        .limits
        .check(estimate, || {
            [format!("a table of {pairs} distances"), "fewer series, or a lower `k`".into()]
        })
        .raise()?;
    let last = |side: usize| {
        axes.iter().map(|(size, steps)| size.saturating_sub(1) * steps[side]).sum::<usize>()
    };
    if outcomes == 0
        || (pairs > 0.0 && (0..2).any(|side| last(side) >= counts[side].len() / outcomes))
    {
        return Err(PyValueError::new_err("the axes pass the end of the profiles"));
    }
    let pair = |mut index: usize| {
        axes.iter().rev().fold([0; 2], |[i, j], &(size, steps)| {
            let place;
            (index, place) = (index / size, index % size);
            [i + place * steps[0], j + place * steps[1]]
        })
    };
    let result = empty(py, pairs as usize)?;
    let mut writer = result.try_readwrite()?;
    let out = writer.as_slice_mut()?;
    run(py, (resources, estimate), report.as_ref(), |context| {
        let [left, right] = counts.map(|counts| Distributions::new(context.isa, counts, outcomes));
        Ok(left.distances(context, &right, pair, out)?)
    })?;
    drop(writer);
    Ok(result)
}
