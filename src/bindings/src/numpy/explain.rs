//! How a call would be counted and what it would cost, for `gpe.explain`. Nothing is counted.

use gpe_core::{Estimate, Explanation};
use pyo3::prelude::*;

use super::Raise;
use super::compute::{Given, with_plan, word_bytes};
use super::distance::{PlainAxis, with_comparison};
use super::query::Query;
use crate::settings;

/// For each part its algorithms and its threads. Then the seconds on one thread, and the bytes.
type Explained = (Vec<(Vec<&'static str>, usize)>, f64, f64);

fn explained(parts: Vec<Explanation>, estimate: Estimate) -> Explained {
    let parts = parts.into_iter().map(|own| (own.algorithms, own.threads)).collect();
    (parts, estimate.seconds, estimate.bytes)
}

/// `stored` says whether the result will be held in memory.
#[pyfunction]
pub fn explain(query: &Query, given: Given, stored: bool) -> PyResult<Explained> {
    with_plan(query, &given, settings::current().raise()?, |plan| {
        let estimate = plan.estimate_with_result(if stored { word_bytes(plan) } else { 0 });
        Ok(explained(plan.explain().raise()?, estimate))
    })
}

#[pyfunction]
pub fn explain_distances(
    query: &Query,
    given: (Given, Given),
    axes: Vec<PlainAxis>,
) -> PyResult<Explained> {
    with_comparison(query, &given, axes, settings::current().raise()?, |comparison| {
        Ok(explained(comparison.explain().raise()?, comparison.estimate()))
    })
}
