//! Runs a request on a NumPy array.

use std::sync::Arc;

use gpe_core::{Data, Field, Guide, Kind, Plan, Request, Resources, parts};
use numpy::{Element, PyArray1, PyArrayMethods};
use pyo3::prelude::*;

use super::array::{Input, source};
use super::{Raise, run};
use crate::settings::{self, Chosen};
use crate::unpickle;

/// Each word of a Python int above 64 bits takes about this many bytes, with the arrays that it is
/// made from.
const OBJECT_BYTES: usize = 80;

/// A request that has been checked.
#[pyclass(frozen, module = "gpe._gpe")]
pub struct Query(pub Arc<gpe_core::Query>);

#[pymethods]
impl Query {
    #[new]
    fn new(request: &[u8]) -> PyResult<Self> {
        Ok(Self(Arc::new(unpickle(request).and_then(Request::check).raise()?)))
    }

    /// The fewest consecutive points that give a result, and why.
    #[getter]
    fn shortest(&self) -> (usize, &str) {
        (self.0.shortest().points, &self.0.shortest().why)
    }
}

/// The series; its guides, each with the nanoseconds in its unit; how many series are pooled, if any; the
/// position of the first point; and the points that are only context.
type Given<'py> = (Input<'py>, Vec<(Input<'py>, Option<u64>)>, usize, u64, usize);

fn with_plan<T>(
    query: &Query,
    given: &Given,
    resources: Resources,
    work: impl FnOnce(&Plan) -> PyResult<T>,
) -> PyResult<T> {
    let &(ref input, ref guides, pooled, origin, skip) = given;
    let sources = guides.iter().map(|guide| source(&guide.0)).collect::<PyResult<Vec<_>>>()?;
    let guides: Vec<_> = sources
        .iter()
        .zip(guides)
        .map(|(source, guide)| Guide { source: &**source, unit: guide.1 })
        .collect();
    let data =
        Data { source: &*source(input)?, guides: &guides, members: pooled.max(1), origin, skip };
    work(&Plan::new(&query.0, data, resources).raise()?)
}

/// A new array from NumPy's allocator, whose failure is a `MemoryError`.
pub fn empty<T: Element>(py: Python<'_>, items: usize) -> PyResult<Bound<'_, PyArray1<T>>> {
    static EMPTY: pyo3::sync::PyOnceLock<Py<PyAny>> = pyo3::sync::PyOnceLock::new();
    Ok(EMPTY.import(py, "numpy", "empty")?.call1((items, numpy::dtype::<T>(py)))?.cast_into()?)
}

/// The NumPy type of a field's words, which is `u8` for halves of counts, and its width.
type Layout = (&'static str, Option<usize>);

fn layouts(plan: &Plan) -> Vec<Layout> {
    let layout = |&Field { kind, width }: &Field| match kind {
        Kind::Float => ("f8", width),
        Kind::Integer => ("i8", width),
        Kind::Long => ("u8", width),
    };
    plan.fields().iter().map(layout).collect()
}

/// Checks a call against the limits, and returns the rows of each series and the layout of each
/// field. `stored` says whether the result will be held in memory.
#[pyfunction]
pub fn shape(query: &Query, given: Given, stored: bool) -> PyResult<(usize, Vec<Layout>)> {
    with_plan(query, &given, settings::current().raise()?, |plan| {
        plan.check(if stored { 8 } else { 0 }).raise()?;
        Ok((plan.rows(), layouts(plan)))
    })
}

/// Returns what [`shape`] does, and the words of each field. `out` takes those of a lone one.
#[pyfunction]
#[allow(clippy::type_complexity)]
pub fn compute<'py>(
    py: Python<'py>,
    query: &Query,
    given: Given<'py>,
    out: Option<Bound<'py, PyArray1<f64>>>,
    task: Chosen,
    report: Option<Py<PyAny>>,
) -> PyResult<(usize, Vec<Layout>, Vec<Bound<'py, PyArray1<f64>>>)> {
    let resources = settings::with(task).raise()?;
    with_plan(query, &given, resources, |plan| {
        let is_long = plan.fields().iter().any(|field| field.kind == Kind::Long);
        plan.check(if out.is_some() {
            0
        } else if is_long {
            OBJECT_BYTES
        } else {
            8
        })
        .raise()?;
        let arrays = match out {
            Some(out) => vec![out],
            None => plan
                .fields()
                .iter()
                .map(|&field| empty(py, plan.words(field)))
                .collect::<PyResult<_>>()?,
        };
        let mut writers =
            arrays.iter().map(|array| array.try_readwrite()).collect::<Result<Vec<_>, _>>()?;
        let words =
            writers.iter_mut().map(|writer| writer.as_slice_mut().map(bytemuck::cast_slice_mut));
        let mut words = words.collect::<Result<Vec<_>, _>>()?;
        run(py, (resources, plan.estimate()), report.as_ref(), |context| {
            plan.run(context, &mut words)
        })?;
        drop(writers);
        Ok((plan.rows(), layouts(plan), arrays))
    })
}

/// For each row, the position of the last point of its window, or -1 if it has none.
#[pyfunction]
pub fn last_points<'py>(
    py: Python<'py>,
    query: &Query,
    given: Given<'py>,
) -> PyResult<Bound<'py, PyArray1<i64>>> {
    with_plan(query, &given, settings::current().raise()?, |plan| {
        let mut last = vec![-1; plan.rows()];
        for (row, window) in plan.windows().filter(|(_, window)| !window.is_empty()) {
            last[row] = plan.source_position(window.end - 1) as i64;
        }
        Ok(PyArray1::from_vec(py, last))
    })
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
