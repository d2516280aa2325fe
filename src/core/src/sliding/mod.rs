//! The sliding counter of PE: the sums of a moving window of events, each of which is one outcome.
//!
//! An event costs O(1) for each sum. Every sum is exact until it is read, and then rounded once. So
//! it has the same bits however the window got there, and whichever module took it:
//!
//! | module | serves |
//! | --- | --- |
//! | [`unit_counts`] | events that each count 1 |
//! | [`by_count`] | those, where a term follows a total that varies |
//! | [`fixed_point`] | weights whose bits lie close together |
//! | [`once`] | a single window of counts |
//! | [`ledger`] | any amounts |
//! | [`taylor`] | both kinds of weights, where a term follows the total of many groups |
//!
//! [`sums`] picks among them. [`running`] keeps one window from call to call, and [`distance`]
//! compares two.

mod by_count;
mod distance;
mod events;
mod fixed_point;
mod ids;
mod ledger;
mod max_tree;
mod once;
mod pass;
mod running;
mod sums;
mod taylor;
mod unit_counts;

pub use self::distance::SlidingDistance;
pub use self::events::{Events, Moves, NO_OUTCOME};
pub use self::running::Running;
pub use self::sums::SlidingSums;
pub use self::taylor::MOST_WITHOUT_SERIES;
