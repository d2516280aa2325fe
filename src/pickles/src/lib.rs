//! Reads the pickled requests that the front ends send, in every released format.
//!
//! This code is long, and runs once for each distinct request. As a crate of its own it is
//! optimised for size, which takes far less time to compile.

mod arguments;
mod first_release;

use gpe_core::{Error, Request, Result};

pub use self::arguments::{Arguments, CountType, Options, Packing, Reduces};

/// The request of a call from NumPy.
pub fn request(pickle: &[u8]) -> Result<Request> {
    unpickle(pickle)
}

/// The keyword arguments of a Polars expression with so many `inputs`.
pub fn arguments(pickle: &[u8], inputs: usize) -> Result<Arguments> {
    unpickle(pickle).or_else(|error| first_release::migrate(pickle, inputs).ok_or(error))
}

fn unpickle<T: serde::de::DeserializeOwned>(pickle: &[u8]) -> Result<T> {
    serde_pickle::from_slice(pickle, serde_pickle::DeOptions::new())
        .map_err(|error| Error::Invalid(format!("the request is malformed: {error}")))
}
