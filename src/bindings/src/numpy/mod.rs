//! The Python module `gpe._gpe`. Its stubs are in `python/gpe/_gpe.pyi`.

mod array;
mod compute;
mod distance;
mod explain;
mod query;
mod stream;

use std::time::Instant;

use gpe_core::{Error, Estimate, Resources, Result};
use gpe_exec::Context;
use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::machine::Machine;
use crate::progress::Bar;
use crate::settings::{self, Chosen};
use crate::watch::watch;

pyo3::create_exception!(
    gpe,
    LimitError,
    PyRuntimeError,
    "A call would take more time, memory or counter width than is allowed. See `gpe.config`."
);

/// Turns the core's errors into Python's.
trait Raise<T> {
    fn raise(self) -> PyResult<T>;
}

impl<T> Raise<T> for Result<T> {
    fn raise(self) -> PyResult<T> {
        self.map_err(|error| match error {
            Error::Invalid(message) => PyValueError::new_err(message),
            Error::OutOfReach(_) | Error::OverLimit { .. } => {
                LimitError::new_err(crate::message(&error))
            }
            Error::Cancelled => PyKeyboardInterrupt::new_err(()),
        })
    }
}

/// Work of fewer seconds keeps the GIL, since getting it back could take longer.
const INSTANT: f64 = 1e-5;

/// Runs `work` without the GIL. Long work stops on Ctrl-C, and may show a progress `bar`.
///
/// An exception that stops it is left in `raised`, even if the work got to its end.
fn watched(
    py: Python,
    (resources, estimate): (Resources, Estimate),
    mut bar: Option<&mut Bar>,
    raised: &mut PyResult<()>,
    work: impl FnOnce(Context) -> Result<()> + Send,
) -> Result<()> {
    let mut first_report = None;
    let go_on = |done: f64| {
        let lasted = first_report.get_or_insert_with(Instant::now).elapsed();
        let poll = |py: Python| {
            py.check_signals()?;
            bar.as_mut().map_or(Ok(()), |bar| bar.show(py, done, lasted))
        };
        // There is no interpreter to ask only while it shuts down, and then nobody waits.
        *raised = Python::try_attach(poll).unwrap_or(Err(PyKeyboardInterrupt::new_err(())));
        raised.is_ok()
    };
    let result = match estimate.seconds < INSTANT {
        true => watch(resources, estimate, work, go_on),
        false => py.detach(|| watch(resources, estimate, work, go_on)),
    };
    if raised.is_ok() { result } else { Err(Error::Cancelled) }
}

/// [`watched`] with a progress bar, and with either error as Python's.
fn run(
    py: Python,
    cost: (Resources, Estimate),
    work: impl FnOnce(Context) -> Result<()> + Send,
) -> PyResult<()> {
    let (mut bar, mut raised) = (Bar::default(), Ok(()));
    let result = watched(py, cost, Some(&mut bar), &mut raised, work);
    raised.and(result.raise()).and(bar.close(py))
}

#[pyfunction]
fn chosen() -> Chosen {
    settings::chosen()
}

#[pyfunction]
fn choose(chosen: Chosen) {
    settings::choose(chosen);
}

#[pyfunction]
fn forget_machine() {
    Machine::forget();
}

/// The instruction set, threads, hours and bytes that a call may use now.
#[pyfunction]
fn in_effect() -> PyResult<(&'static str, usize, f64, f64)> {
    let Resources { isa, threads, limits, .. } = settings::current().raise()?;
    Ok((isa.name(), threads, limits.max_hours, limits.max_bytes))
}

/// For each tree, the parent and the direction of each vertex after the root.
#[pyfunction]
fn corner_trees(k: usize) -> PyResult<Vec<Vec<(usize, &'static str)>>> {
    if !(2..=gpe_patterns::MAX_ORDER).contains(&k) {
        return Err(PyValueError::new_err(format!("there are no corner trees of order {k}")));
    }
    let named = |tree: Vec<(_, gpe_trees::Direction)>| {
        tree.into_iter().map(|(p, d)| (p, d.name())).collect()
    };
    Ok(gpe_trees::corner_trees(k).into_iter().map(named).collect())
}

#[pymodule]
mod _gpe {
    use numpy::{PyArray1, PyArrayMethods};
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::compute::{compute, first_missing, shape, windows};
    #[pymodule_export]
    use super::distance::distances;
    #[pymodule_export]
    use super::explain::{explain, explain_distances};
    #[pymodule_export]
    use super::query::Query;
    #[pymodule_export]
    use super::stream::Stream;
    #[pymodule_export]
    use super::{LimitError, choose, chosen, corner_trees, forget_machine, in_effect};

    #[pymodule_init]
    fn set_up(module: &Bound<PyModule>) -> PyResult<()> {
        // The `numpy` crate imports what it needs on first use, and panics if Ctrl-C comes just then.
        PyArray1::<f64>::zeros(module.py(), 0, false).try_readonly()?;
        crate::exit::register(module.py())
    }

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
