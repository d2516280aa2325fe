//! A Python warning from inside the plugin.
//!
//! Polars asks for a result's type on any thread, perhaps while another holds the GIL and waits. So
//! the warning is queued, and Python's main thread gives it when it next runs.

use std::ffi::{c_int, c_void};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use pyo3::prelude::*;

static QUEUED: AtomicBool = AtomicBool::new(false);

/// Warns that an aggregation of lists was declared to give one value for the whole column.
pub fn lists_taken_for_a_constant() {
    extern "C" fn warn(_: *mut c_void) -> c_int {
        QUEUED.store(false, SeqCst);
        Python::attach(|py| {
            let module = py.import("gpe.polars._plugin");
            let warned = module.and_then(|module| module.call_method0("warn_of_lists").map(drop));
            // A filter may have turned the warning into an exception.
            warned.map_err(|error| error.restore(py)).map_or(-1, |()| 0)
        })
    }
    if !QUEUED.swap(true, SeqCst) {
        // SAFETY: both functions may be called from any thread without the GIL, and the library
        // that holds `warn` is never unloaded.
        let queued = unsafe {
            pyo3::ffi::Py_IsInitialized() != 0
                && pyo3::ffi::Py_AddPendingCall(Some(warn), std::ptr::null_mut()) == 0
        };
        QUEUED.fetch_and(queued, SeqCst);
    }
}
