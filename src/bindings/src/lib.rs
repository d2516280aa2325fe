//! The one extension module. Python imports it for NumPy, and Polars loads it as a plugin.
//!
//! Both front ends receive a pickled [`gpe_core::Request`] and wrap their memory as a source.

mod element;
mod exit;
mod machine;
mod numpy;
mod polars;
mod progress;
mod settings;
mod watch;

use gpe_core::Error;

/// What a user is told of an error, with the way to lift a limit.
fn message(error: &Error) -> String {
    match error {
        Error::OverLimit { message, limit } => {
            format!("{message}. To run it anyway, lift the limit with gpe.config({limit}=...)")
        }
        Error::Invalid(_) | Error::OutOfReach(_) | Error::Cancelled => error.to_string(),
    }
}
