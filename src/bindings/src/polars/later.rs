//! Python functions that the plugin wants called, such as those that give a warning.
//!
//! The plugin runs on any thread, perhaps while another holds the GIL and waits. So the call is
//! queued, and Python's main thread makes it when it next runs.

use std::ffi::{c_int, c_void};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use pyo3::prelude::*;

/// A function without arguments. An exception from it is raised on the main thread.
pub struct Later {
    module: &'static str,
    function: &'static str,
    is_queued: AtomicBool,
}

/// Warns that an aggregation of lists was declared to give one value for the whole column.
pub static WARN_OF_LISTS: Later = Later::new("gpe.polars._plugin", "warn_of_lists");
/// Warns that rounding decided the order of many means of blocks.
pub static WARN_OF_NEAR_TIES: Later = Later::new("gpe._run.engine", "warn_of_near_ties");
/// Raises the exception of a signal handler, unless the query that it stopped has done so.
pub static RAISE_INTERRUPTION: Later = Later::new("gpe.polars._interrupt", "raise_now");

impl Later {
    const fn new(module: &'static str, function: &'static str) -> Self {
        Self { module, function, is_queued: AtomicBool::new(false) }
    }

    /// Has the function called, once for any number of requests that come before that.
    pub fn queue(&'static self) {
        extern "C" fn call(later: *mut c_void) -> c_int {
            // SAFETY: this is the pointer that `queue` made of a `&'static Later`.
            let later = unsafe { &*later.cast::<Later>() };
            later.is_queued.store(false, SeqCst);
            Python::attach(|py| {
                let module = py.import(later.module);
                let called =
                    module.and_then(|module| module.call_method0(later.function).map(drop));
                called.map_err(|error| error.restore(py)).map_or(-1, |()| 0)
            })
        }
        if !self.is_queued.swap(true, SeqCst) {
            let argument = std::ptr::from_ref(self).cast_mut().cast();
            // SAFETY: both functions may be called from any thread without the GIL, and the library
            // that holds `call` is never unloaded.
            let is_queued = unsafe {
                pyo3::ffi::Py_IsInitialized() != 0
                    && pyo3::ffi::Py_AddPendingCall(Some(call), argument) == 0
            };
            self.is_queued.fetch_and(is_queued, SeqCst);
        }
    }
}
