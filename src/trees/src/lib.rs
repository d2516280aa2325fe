//! Exact pattern profiles of long series, by corner trees.
//!
//! | order | counted through | time |
//! | --- | --- | --- |
//! | 2, 3 | the quadrant counts of each point | n log n |
//! | 4, 5 | corner trees, and the patterns 3214 and 43215 | n^(5/3) log n |
//! | 6, 7 | corner trees around each point as an anchor | n^2 log n |
//!
//! Every function takes the series as its ranks: a permutation of `0..n`, as [`gpe_range::ranks`]
//! gives. That, and an order in the stated range, are the caller's to ensure.

mod anchored;
mod chains;
mod columns;
mod corners;
mod cost;
mod low;
mod point;
mod profile;
mod ranged;
mod sliding;
mod tables;

pub use corners::{CornerCounter, corner_max_len, corner_trees};
pub use cost::{Cost, corner_cost, cost};
pub use point::Direction;
pub use profile::{profiles, profiles_in_words};
pub use ranged::Ranged;
pub use sliding::{NARROW_WINDOW, Sliding, sliding};
