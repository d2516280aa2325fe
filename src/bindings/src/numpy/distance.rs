//! The distances between the counts of two arrays, for `gpe.distance`.

use gpe_core::{Comparison, PairAxis, Plan, Resources};
use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;

use super::compute::{Given, empty};
use super::query::Query;
use super::{Raise, run};
use crate::settings::{self, Chosen};

/// For an axis of the batch of pairs: its size, and the series that a step along it passes in each
/// input.
pub type PlainAxis = (usize, [usize; 2]);

pub fn with_comparison<T>(
    query: &Query,
    given: &(Given, Given),
    axes: Vec<PlainAxis>,
    resources: Resources,
    work: impl FnOnce(&Comparison) -> PyResult<T>,
) -> PyResult<T> {
    let axes = axes.into_iter().map(|(size, steps)| PairAxis { size, steps }).collect();
    given.0.with_data(|left| {
        given.1.with_data(|right| {
            let [left, right] = [left, right].map(|data| Plan::new(&query.0, data, resources));
            work(&Comparison::new([left.raise()?, right.raise()?], axes).raise()?)
        })
    })
}

/// The rows of each pair of series, and the distances of all.
#[pyfunction]
pub fn distances<'py>(
    py: Python<'py>,
    query: &Query,
    given: (Given, Given),
    axes: Vec<PlainAxis>,
    task: Chosen,
) -> PyResult<(usize, Bound<'py, PyArray1<f64>>)> {
    let resources = settings::with(task).raise()?;
    with_comparison(query, &given, axes, resources, |comparison| {
        comparison.check().raise()?;
        let result = empty(py, comparison.count() * comparison.rows())?;
        let mut writer = result.try_readwrite()?;
        let out = bytemuck::cast_slice_mut(writer.as_slice_mut()?);
        run(py, (resources, comparison.estimate()), |context| comparison.run(context, out))?;
        drop(writer);
        Ok((comparison.rows(), result))
    })
}
