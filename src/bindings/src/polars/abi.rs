//! Version 0.1 of Polars' plugin interface: four C functions over the Arrow C data interface.
//!
//! `pyo3-polars` would generate these, but it compiles most of Polars, which alone takes longer
//! than this whole package may, and it aborts on a column type that it was built without.

use std::cell::RefCell;
use std::ffi::{CString, c_char, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};

use arrow_data::ffi::FFI_ArrowArray;
use arrow_schema::ffi::FFI_ArrowSchema;
use gpe_core::{Error, Result};

/// A column on its way in or out: Polars' `SeriesExport`.
///
/// The receiver moves the arrays out, and then calls `release`, which frees all else.
#[repr(C)]
pub struct Export {
    field: *mut FFI_ArrowSchema,
    arrays: *mut *mut FFI_ArrowArray,
    len: usize,
    release: Option<unsafe extern "C" fn(*mut Export)>,
    private_data: *mut c_void,
}

/// A column that Polars has handed over.
pub struct Series {
    export: Export,
    pub chunks: Vec<FFI_ArrowArray>,
}

impl Series {
    /// # Safety
    ///
    /// `export` must come from Polars, and nobody else may use or release it.
    unsafe fn import(export: Export) -> Self {
        // SAFETY: there are `len` pointers to valid arrays, which the receiver is to move out.
        let chunks =
            (0..export.len).map(|i| unsafe { export.arrays.add(i).read().read() }).collect();
        Self { export, chunks }
    }

    pub fn field(&self) -> &FFI_ArrowSchema {
        // SAFETY: the field lives until the export is released, which only `drop` does.
        unsafe { &*self.export.field }
    }
}

impl Drop for Series {
    fn drop(&mut self) {
        if let Some(release) = self.export.release {
            // SAFETY: this is the exporter's own function, called once, after the arrays moved out.
            unsafe { release(&mut self.export) }
        }
    }
}

/// What an outgoing [`Export`] points into.
struct Outgoing {
    field: FFI_ArrowSchema,
    /// The receiver moves it out, so it is never dropped here.
    array: std::mem::ManuallyDrop<FFI_ArrowArray>,
    pointer: *mut FFI_ArrowArray,
}

fn export(field: FFI_ArrowSchema, array: FFI_ArrowArray) -> Export {
    unsafe extern "C" fn release(export: *mut Export) {
        // SAFETY: Polars calls this once, on an export made below, whose private data is that box.
        unsafe {
            drop(Box::from_raw((*export).private_data.cast::<Outgoing>()));
            (*export).release = None;
        }
    }
    let array = std::mem::ManuallyDrop::new(array);
    let own = Box::into_raw(Box::new(Outgoing { field, array, pointer: std::ptr::null_mut() }));
    // SAFETY: `own` is a live allocation that nothing else points to yet.
    let (field, arrays) = unsafe {
        (*own).pointer = (&raw mut (*own).array).cast();
        (&raw mut (*own).field, &raw mut (*own).pointer)
    };
    Export { field, arrays, len: 1, release: Some(release), private_data: own.cast() }
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// The result of `work`, or `None` after leaving its error for Polars. No panic crosses into C.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Option<T> {
    let message = match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(result)) => return Some(result),
        Ok(Err(error @ (Error::OutOfReach(_) | Error::OverLimit { .. }))) => {
            format!("gpe.LimitError: {}", crate::message(&error))
        }
        Ok(Err(error)) => error.to_string(),
        Err(_) => "PANIC".into(),
    };
    LAST_ERROR.set(CString::new(message.replace('\0', " ")).unwrap_or_default());
    None
}

#[unsafe(no_mangle)]
extern "C" fn _polars_plugin_get_version() -> u32 {
    1
}

#[unsafe(no_mangle)]
extern "C" fn _polars_plugin_get_last_error_message() -> *const c_char {
    LAST_ERROR.with_borrow(|message| message.as_ptr())
}

/// # Safety
///
/// `fields` and `kwargs` must have the given lengths, and `out` must be an empty schema.
#[unsafe(no_mangle)]
unsafe extern "C" fn _polars_plugin_field_compute(
    fields: *const FFI_ArrowSchema,
    count: usize,
    out: *mut FFI_ArrowSchema,
    kwargs: *const u8,
    size: usize,
) {
    // SAFETY: Polars keeps both alive for the call, and passes their lengths. They are the
    // pointers of Rust slices, so neither is null, even if it is empty.
    let (fields, kwargs) = unsafe {
        (std::slice::from_raw_parts(fields, count), std::slice::from_raw_parts(kwargs, size))
    };
    if let Some(field) =
        guarded(|| super::Call::parse(kwargs, count)?.field(&fields.iter().collect::<Vec<_>>()))
    {
        // SAFETY: `out` is writable, and empty, so nothing is leaked.
        unsafe { out.write(field) }
    }
}

/// # Safety
///
/// `inputs` and `kwargs` must have the given lengths, and `out` must be an empty export. The
/// inputs pass to this function.
#[unsafe(no_mangle)]
unsafe extern "C" fn _polars_plugin_compute(
    inputs: *const Export,
    count: usize,
    kwargs: *const u8,
    size: usize,
    out: *mut Export,
    _context: *const c_void,
) {
    // SAFETY: Polars forgets the inputs after the call, so each is moved out once, here.
    let inputs: Vec<_> =
        (0..count).map(|i| unsafe { Series::import(inputs.add(i).read()) }).collect();
    // SAFETY: Polars keeps the bytes alive for the call, and passes their length.
    let kwargs = unsafe { std::slice::from_raw_parts(kwargs, size) };
    if let Some((field, array)) =
        guarded(|| super::compute(&inputs, &*super::Call::parse(kwargs, count)?))
    {
        // SAFETY: `out` is writable, and empty, so nothing is leaked.
        unsafe { out.write(export(field, array)) }
    }
}
