//! The one extension module. Python imports it for NumPy, and Polars loads it as a plugin.
//!
//! Both front ends receive a pickled [`gpe_core::Request`] and wrap their memory as a source.

mod element;
mod machine;
mod numpy;
mod polars;
mod settings;
mod watch;

use gpe_core::{Error, Result};

fn unpickle<T: serde::de::DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    serde_pickle::from_slice(bytes, serde_pickle::DeOptions::new())
        .map_err(|error| Error::Invalid(format!("the request is malformed: {error}")))
}
