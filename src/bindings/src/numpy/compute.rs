//! Runs a request on a NumPy array.

use gpe_core::{Data, Field, IndexColumn, Kind, PairedSeries, Plan, Resources};
use numpy::{Element, PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;

use super::array::{Input, source};
use super::query::Query;
use super::{Raise, run};
use crate::settings::{self, Chosen};

/// Each word of a Python int above 64 bits takes about this many bytes, with the arrays that it is
/// made from.
const OBJECT_BYTES: usize = 80;

/// What a request is run on: Python's `gpe._run.engine.Given`.
#[derive(FromPyObject)]
pub struct Given<'py>(
    /// The series.
    Input<'py>,
    /// Its index columns, each with the nanoseconds in its unit.
    Vec<(Input<'py>, Option<u64>)>,
    /// How many series are pooled, or 0.
    usize,
    /// The position of the first point.
    u64,
    /// The points that are only context.
    usize,
    /// The fingerprint of each series.
    Option<PyReadonlyArray1<'py, u64>>,
    /// The second series of each pair, for joint symbols.
    Option<Input<'py>>,
);

impl Given<'_> {
    /// Runs `work` with the same as the core takes it.
    pub fn with_data<T>(&self, work: impl FnOnce(Data) -> PyResult<T>) -> PyResult<T> {
        let &Self(
            ref input,
            ref index_columns,
            pooled,
            origin,
            skip,
            ref fingerprints,
            ref partner,
        ) = self;
        let sources =
            index_columns.iter().map(|column| source(&column.0)).collect::<PyResult<Vec<_>>>()?;
        let index_columns: Vec<_> = sources
            .iter()
            .zip(index_columns)
            .map(|(source, column)| IndexColumn { source: &**source, unit: column.1 })
            .collect();
        let series = source(input)?;
        let partner = partner.as_ref().map(source).transpose()?;
        let paired = partner.as_deref().map(|partner| PairedSeries::new(&*series, partner));
        let paired = paired.transpose().raise()?;
        work(Data {
            source: paired.as_ref().map_or(&*series, |paired| paired),
            index_columns: &index_columns,
            members: if paired.is_some() { 2 } else { pooled.max(1) },
            origin,
            skip,
            fingerprints: fingerprints.as_ref().map_or(Ok(&[][..]), |own| own.as_slice())?,
        })
    }
}

/// The memory that each word of the result takes in Python.
pub fn word_bytes(plan: &Plan) -> usize {
    if plan.fields().iter().any(|field| field.kind == Kind::Long) { OBJECT_BYTES } else { 8 }
}

pub fn with_plan<T>(
    query: &Query,
    given: &Given,
    resources: Resources,
    work: impl FnOnce(&Plan) -> PyResult<T>,
) -> PyResult<T> {
    given.with_data(|data| work(&Plan::new(&query.0, data, resources).raise()?))
}

/// A new array from NumPy's allocator, whose failure is a `MemoryError`.
pub fn empty<T: Element>(py: Python<'_>, items: usize) -> PyResult<Bound<'_, PyArray1<T>>> {
    static EMPTY: pyo3::sync::PyOnceLock<Py<PyAny>> = pyo3::sync::PyOnceLock::new();
    Ok(EMPTY.import(py, "numpy", "empty")?.call1((items, numpy::dtype::<T>(py)))?.cast_into()?)
}

/// The NumPy type of a field's words, which is `u8` for halves of counts, and its width.
type FieldLayout = (&'static str, Option<usize>);

fn layouts(plan: &Plan) -> Vec<FieldLayout> {
    let layout = |&Field { kind, width }: &Field| match kind {
        Kind::Float => ("f8", width),
        Kind::Integer => ("i8", width),
        Kind::Long => ("u8", width),
    };
    plan.fields().iter().map(layout).collect()
}

/// Checks a call against the limits. It returns the rows of each series, the layout of each field,
/// and the estimated seconds. `stored` says whether the result will be held in memory.
#[pyfunction]
pub fn shape(
    query: &Query,
    given: Given,
    stored: bool,
    task: Chosen,
) -> PyResult<(usize, Vec<FieldLayout>, f64)> {
    with_plan(query, &given, settings::with(task).raise()?, |plan| {
        plan.check(if stored { 8 } else { 0 }).raise()?;
        Ok((plan.rows(), layouts(plan), plan.estimate().seconds))
    })
}

/// Returns the rows of each series, and the layout and the words of each field. `out` takes those of
/// a lone one.
#[pyfunction]
#[allow(clippy::type_complexity)]
pub fn compute<'py>(
    py: Python<'py>,
    query: &Query,
    given: Given<'py>,
    out: Option<Bound<'py, PyArray1<f64>>>,
    task: Chosen,
) -> PyResult<(usize, Vec<FieldLayout>, Vec<Bound<'py, PyArray1<f64>>>)> {
    let resources = settings::with(task).raise()?;
    with_plan(query, &given, resources, |plan| {
        plan.check(if out.is_some() { 0 } else { word_bytes(plan) }).raise()?;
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
        run(py, (resources, plan.estimate()), |context| plan.run(context, &mut words))?;
        drop(writers);
        if plan.met_near_ties() {
            py.import("gpe._run.engine")?.call_method0("warn_of_near_ties")?;
        }
        Ok((plan.rows(), layouts(plan), arrays))
    })
}

/// For each row, the position of the last point of its window or -1, and the positions in it.
#[pyfunction]
pub fn windows<'py>(
    py: Python<'py>,
    query: &Query,
    given: Given<'py>,
) -> PyResult<[Bound<'py, PyArray1<i64>>; 2]> {
    with_plan(query, &given, settings::current().raise()?, |plan| {
        let (mut last, mut sizes) = (vec![-1; plan.rows()], vec![0; plan.rows()]);
        for (row, window) in plan.windows().filter(|(_, window)| !window.is_empty()) {
            last[row] = plan.source_position(window.end - 1) as i64;
            sizes[row] = window.len() as i64;
        }
        Ok([last, sizes].map(|own| PyArray1::from_vec(py, own)))
    })
}

/// The series and the position of the first missing point that a result depends on.
#[pyfunction]
pub fn first_missing(py: Python, query: &Query, given: Given) -> PyResult<Option<(usize, usize)>> {
    let (resources, mut found) = (settings::current().raise()?, None);
    with_plan(query, &given, resources, |plan| {
        run(py, (resources, plan.estimate()), |context| {
            found = plan.first_missing(context)?;
            Ok(())
        })
    })?;
    Ok(found)
}
