//! The core's stream, for `gpe.Stream`.
//!
//! A signal handler can run in the middle of an update, on the same thread, and save the stream. So
//! the last whole history is kept beside the stream, under a lock that is never held for long.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use gpe_core::{Exact, History, Rows, Snapshot, Source};
use gpe_exec::thread_mark;
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::sync::MutexExt;

use super::array::{Input, source};
use super::compute::empty;
use super::query::Query;
use super::{Raise, watched};
use crate::settings;

/// Updates from several threads take turns.
#[pyclass(frozen, module = "gpe._gpe")]
pub struct Stream {
    core: Mutex<gpe_core::Stream>,
    /// The mark of the thread whose turn it is, or 0.
    updating: AtomicUsize,
    saved: Mutex<Saved>,
}

struct Saved {
    history: Snapshot,
    /// The ticket of the last update, and the history before it.
    before: Option<(u64, Snapshot)>,
}

/// One thread's turn at the core.
struct Turn<'a> {
    core: MutexGuard<'a, gpe_core::Stream>,
    updating: &'a AtomicUsize,
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.updating.store(0, Relaxed);
    }
}

impl Stream {
    fn turn(&self, py: Python) -> PyResult<Turn<'_>> {
        if self.updating.load(Relaxed) == thread_mark() {
            return Err(PyRuntimeError::new_err(
                "this Stream is in the middle of an update, so a signal handler may save it, \
                 but not update it",
            ));
        }
        // A stream changes only once an update has succeeded, so a panic leaves it whole.
        let core = self.core.lock_py_attached(py).unwrap_or_else(PoisonError::into_inner);
        self.updating.store(thread_mark(), Relaxed);
        Ok(Turn { core, updating: &self.updating })
    }

    fn saved(&self) -> MutexGuard<'_, Saved> {
        self.saved.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn feed(&self, py: Python, block: &dyn Source, ticket: u64, out: &mut [f64]) -> PyResult<()> {
        let (resources, mut raised) = (settings::current().raise()?, Ok(()));
        let mut turn = self.turn(py)?;
        let result = turn.core.update(block, resources, out, |estimate, work| {
            watched(py, (resources, estimate), None, &mut raised, work)
        });
        raised.and(result.raise())?;
        // A signal that came during the work is handled before its result counts.
        if let Err(error) = py.check_signals() {
            turn.core.restore(self.saved().history.clone());
            return Err(error);
        }
        let mut saved = self.saved();
        saved.before = Some((ticket, std::mem::replace(&mut saved.history, turn.core.snapshot())));
        Ok(())
    }
}

#[pymethods]
impl Stream {
    /// `channels` has their number, and how many are pooled. The rest is what `history` gave.
    #[new]
    fn new(
        query: &Query,
        channels: (usize, usize),
        origin: u64,
        last: PyReadonlyArray1<f64>,
        fingerprints: Vec<u64>,
    ) -> PyResult<Self> {
        let last =
            last.as_slice()?.as_chunks().0.iter().map(|&[high, low]| Exact { high, low }).collect();
        let history = History { origin, last, fingerprints };
        let core = gpe_core::Stream::new(Arc::clone(&query.0), channels, history).raise()?;
        let saved = Mutex::new(Saved { history: core.snapshot(), before: None });
        Ok(Self { core: Mutex::new(core), updating: AtomicUsize::new(0), saved })
    }

    /// The position of the first value kept, each value as two floats whose sum it is, and the
    /// fingerprints. It does not wait for an update that is under way.
    fn history<'py>(&self, py: Python<'py>) -> (u64, Bound<'py, PyArray1<f64>>, Vec<u64>) {
        let snapshot = self.saved().history.clone();
        let History { origin, last, fingerprints } = snapshot.history();
        let floats = last.iter().flat_map(|value| [value.high, value.low]);
        (origin, PyArray1::from_iter(py, floats), fingerprints)
    }

    /// One value of one channel. The `ticket` names this update for `undo`.
    fn push(&self, py: Python, value: f64, ticket: u64) -> PyResult<f64> {
        let mut out = [0.0];
        self.feed(py, &Rows { values: &[value], series: 1 }, ticket, &mut out)?;
        Ok(out[0])
    }

    /// A block, and its results, flat.
    fn update<'py>(
        &self,
        py: Python<'py>,
        input: Input<'py>,
        ticket: u64,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let (block, limits) = (source(&input)?, settings::current().raise()?.limits);
        let results = self.turn(py)?.core.check_size(&*block, &limits).raise()?;
        let result = empty(py, results)?;
        self.feed(py, &*block, ticket, result.try_readwrite()?.as_slice_mut()?)?;
        Ok(result)
    }

    /// Takes back the update with this `ticket`, if it succeeded and was the last.
    fn undo(&self, py: Python, ticket: u64) -> PyResult<()> {
        let is_last = |before: &(u64, _)| before.0 == ticket;
        if !self.saved().before.as_ref().is_some_and(is_last) {
            return Ok(());
        }
        let mut turn = self.turn(py)?;
        let mut saved = self.saved();
        if let Some((_, before)) = saved.before.take_if(|before| is_last(before)) {
            turn.core.restore(before.clone());
            saved.history = before;
        }
        Ok(())
    }
}
