//! Requests, windows, planning and measures: everything but Python.
//!
//! Data goes one way: values, keys, counts, measure, result. A front end wraps its data in a
//! [`Column`], states a [`Request`], and runs the [`Plan`] made from the two.

mod corner;
mod costs;
mod delayed;
mod error;
pub mod global;
mod input;
mod job;
mod limits;
mod measure;
mod output;
mod plan;
mod request;
mod stream;
mod windows;

pub use costs::Costs;
pub use error::{Error, Result};
pub use input::{Column, Exact, Rows, Source, Value, coarse, parts};
pub use limits::{Estimate, Limits};
pub use measure::{Kind, Measure};
pub use output::Count;
pub use plan::Plan;
pub use request::{Counted, Delays, Extent, Method, Request};
pub use stream::Stream;
