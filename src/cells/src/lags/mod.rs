//! The lag-table counter: many windows at once, with a window in each vector lane. Orders 2 to 7.
//!
//! A step costs the span up to order 4, and its square at orders 5 and 6. The tables take O(span^2)
//! memory.
//!
//! A window slides along a *tape* of keys, one point a step, starting empty. The *mover* is the point
//! that arrives or departs, and an *anchor* is any other point of the window. An anchor's *near* points
//! lie between it and the mover, and its *far* points beyond it. Up to order 4, in scalar code:
//!
//! ```text
//! for each point i, and each lag r up to the span:
//!     earlier[r][i] = earlier[r - 1][i] + (key[i - r] <= key[i])
//!     later[r][i] = later[r - 1][i] + (key[i + r] < key[i])
//! for each step:
//!     for the arriving point z, looking back, and for the departing one, looking ahead:
//!         sums = 0
//!         for each anchor a, with g near points and f far ones:
//!             operands = g, earlier[g][z], later[g][a], earlier[f][a]   # swapped for a departure
//!             sums[sum] += operands[first[sum]] * operands[second[sum]], for each sum
//!         counts = decode(sums, the points below z, the points above z)
//!     profile += the arrival's counts - the departure's
//! ```
//!
//! `gpe_tables::lags` writes the sums and the decodes. The optimisations, in turn:
//!
//! 1. For consecutive steps the entries are neighbours, so one load serves a *block* of 8 to 32
//!    steps (`view`). A running sum along the lanes gives their profiles (`totals`).
//! 2. The tables cover a *tile* of some hundreds of steps, and stay in the cache (`tile`). Keys are
//!    cut to 30 bits where that keeps their order (`narrow`).
//! 3. A lane holds two anchors, and one instruction multiplies both and adds the products (`paired`).
//!    Entries are bytes as long as no count can overflow (`layout`).
//! 4. Sums that ignore the mover serve both moves of a step (`one_anchor`).
//!
//! `two_anchors` is the kernel of orders 5 and 6, and `direct` that of short spans at orders 5 to 7.
//! `sliding`, `uneven` and `lane_per_window` lay the windows in the lanes, each around any kernel.
//!
//! The arrivals of order 3, with the three sums of its list:
//!
//! ```
//! let keys = [5, 2, 6, 3, 4, 9, 1, 7];
//! let earlier = |lag: usize, i: usize| keys[i - lag..i].iter().filter(|&&key| key <= keys[i]).count();
//! let later = |lag: usize, i: usize| keys[i + 1..][..lag].iter().filter(|&&key| key < keys[i]).count();
//! let pairs = |points: usize| points * points.saturating_sub(1) / 2;
//! let mut profile = [0; 6];
//! for mover in 0..keys.len() {
//!     let [mut falls, mut low_falls, mut low_seconds] = [0; 3];
//!     for near in 0..mover {
//!         let anchor = mover - 1 - near;
//!         let is_low = earlier(near + 1, mover) - earlier(near, mover);
//!         falls += later(near, anchor); // near.below(anchor) * 1
//!         low_falls += is_low * later(near, anchor); // [anchor<mover] near.below(anchor) * 1
//!         low_seconds += earlier(near, mover); // near.below(mover) * 1
//!     }
//!     let below = earlier(mover, mover);
//!     let above = mover - below;
//!     let count_312 = low_seconds - pairs(below);
//!     let count_321 = falls - low_falls - count_312;
//!     profile[0] += pairs(below) - low_falls; // 123
//!     profile[1] += below * above - count_312; // 132
//!     profile[2] += low_falls; // 213
//!     profile[3] += pairs(above) - count_321; // 231
//!     profile[4] += count_312;
//!     profile[5] += count_321;
//! }
//! assert_eq!(gpe_patterns::enumerate(&keys, 3), profile.map(|count| count as u128));
//! ```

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
pub use self::layout::{Kernel, LagLayout, LagWork, Mode, Schedule};
pub use self::sliding::TapeCounter;
pub use self::tile::Read;
pub use self::uneven::UnevenCounter;
