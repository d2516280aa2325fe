//! From values of any type to order-preserving integer keys, so that every counter is written once.

mod coarse;
mod present;
mod reader;
mod source;
mod value;

pub use coarse::coarse;
pub use gpe_cells::MISSING;
pub use present::Present;
pub use reader::Reader;
pub use source::{Column, Rows, Source, lacks_keys, parts};
pub use value::{Exact, Value};
