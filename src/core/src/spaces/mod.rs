//! What is counted in a window. An outcome space is one file, and one line of [`Space`].

mod corner_trees;
mod given_counts;
mod joint_symbols;
mod pixels;
mod subsets;
mod tied_pairs;
mod transitions;
mod tuples;
mod weak_tuples;
mod weights;

use serde::Deserialize;

pub use self::corner_trees::CornerTrees;
pub use self::given_counts::GivenCounts;
pub use self::joint_symbols::JointSymbols;
pub use self::pixels::Pixels;
pub use self::subsets::Subsets;
pub use self::tied_pairs::TiedPairs;
pub use self::transitions::Transitions;
pub use self::tuples::{Delays, Tuples};
pub use self::weights::{Variance, Weighting};
use crate::counters::{Candidate, Planning, global};
use crate::driver::Job;
use crate::error::Result;
use crate::measure::Outcomes;
use crate::output::Output;
use crate::ranges::Shortest;

/// A kind of outcome, as the caller states it. All methods but the first rely on that one.
pub trait OutcomeSpace {
    /// Checks its arguments, and that it can give `outputs`.
    fn check(&self, outputs: &[Output]) -> Result<Outcomes>;

    /// The number of points in an outcome.
    fn order(&self) -> usize;

    fn shortest(&self) -> Shortest {
        Shortest { points: self.order(), why: format!("k={}", self.order()) }
    }

    /// The fewest points present for which its counts mean anything.
    fn min_samples(&self) -> usize {
        0
    }

    /// A bound on the sum of the counts of a window, or `None` if that may not fit 127 bits.
    fn largest_count(&self, points: usize) -> Option<u128> {
        Some(points as u128)
    }

    /// The cheapest way to count `job`, if there is any.
    fn choose(&self, job: &Job, planning: Planning) -> Option<Candidate<'_>>;

    /// The subsets whose patterns it counts, if it is of that kind.
    fn subsets(&self) -> Option<global::ProfileKind> {
        None
    }

    /// Whether an outcome counts by the sizes of its values.
    fn has_weights(&self) -> bool {
        false
    }

    /// What would be quicker to count.
    fn cheaper(&self) -> &'static str {
        "or a lower `k`"
    }
}

registry! {
    /// What is counted.
    pub enum Space: dyn OutcomeSpace {
        Subsets, Tuples, Transitions, Pixels, CornerTrees, TiedPairs, GivenCounts, JointSymbols
    }
}

/// The highest order up to `limit` for which all `outputs` can take so many `outcomes`.
fn highest_order(outputs: &[Output], limit: usize, outcomes: impl Fn(usize) -> usize) -> usize {
    let most = outputs.iter().map(Output::most_outcomes).min().unwrap_or(usize::MAX);
    (2..=limit).rfind(|&order| outcomes(order) <= most).unwrap_or(2)
}
