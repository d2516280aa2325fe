//! From values of any type to order-preserving integer keys, so that every counter is written once.

mod coarse;
mod draws;
mod float_sum;
mod gaps;
mod joined;
mod reader;
mod source;
mod value;

pub use coarse::Coarsening;
pub use draws::Independent;
pub use float_sum::NearTies;
pub use gaps::GapCursor;
pub use gpe_cells::MISSING;
pub use joined::{PairedSeries, Permuted, Selected, Stacked};
pub use reader::Reader;
pub use source::{Column, Rows, Source, lacks_keys, parts};
pub use value::{Exact, Value, ValueType};
