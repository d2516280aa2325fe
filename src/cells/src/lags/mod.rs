//! Many windows at once, with consecutive windows in the lanes of a vector. Orders 2 to 6.
//!
//! A window slides along a *tape* of keys, one point a step, starting empty. Every count that a step
//! needs is an entry of two *lag tables* ([`tile`]), and for consecutive steps those entries are
//! neighbours ([`view`]). Sums of their products decode into the change of each pattern's count
//! ([`one_anchor`], [`two_anchors`]), and a running sum along the lanes gives the profiles ([`totals`]).
//!
//! Windows that lie apart get a lane each instead ([`lane_per_window`]).
//!
//! A step costs the span up to order 4, and its square above. The tables take O(span^2) memory.

mod batch;
mod cache;
mod direct;
mod dispatch;
mod generated;
mod kernel;
mod lane_per_window;
mod lattice;
mod layout;
mod narrow;
mod one_anchor;
mod operands;
mod paired;
mod sliding;
mod tile;
mod totals;
mod two_anchors;
mod uneven;
mod view;

pub use self::batch::{Counts, StepBatch, Width};
pub use self::cache::CachedCounter;
pub use self::lane_per_window::LanePerWindow;
pub use self::layout::{Kernel, Layout, Mode, Schedule, Work};
pub use self::sliding::TapeCounter;
pub use self::tile::Read;
pub use self::uneven::UnevenCounter;
