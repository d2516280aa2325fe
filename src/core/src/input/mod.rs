//! From values of any type to order-preserving integer keys, so that every counter is written once.

mod coarse;
mod joined;
mod reader;
mod source;
mod value;

pub use coarse::coarse;
pub use gpe_cells::MISSING;
pub use joined::{Permuted, Stacked};
pub use reader::Reader;
pub use source::{Column, Rows, Source, lacks_keys, parts};
pub use value::{Exact, Value};
