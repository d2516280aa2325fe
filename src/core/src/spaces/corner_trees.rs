//! The occurrences of a fixed basis of corner trees. Even-Zohar and Leng, Counting Small Permutation
//! Patterns, SODA 2021.

use gpe_patterns::MAX_ORDER;
use gpe_trees::corner_max_len;
use serde::Deserialize;

use super::OutcomeSpace;
use crate::counters::global::{self, Algorithm};
use crate::counters::{Candidate, Planning, corner};
use crate::driver::Job;
use crate::error::{Integer, Result, require};
use crate::measure::Outcomes;
use crate::output::{Derivation, Output};

/// Corner trees.
#[derive(Clone, Debug, Deserialize)]
pub struct CornerTrees {
    /// The vertices of a tree.
    pub order: Integer,
}

impl OutcomeSpace for CornerTrees {
    fn check(&self, outputs: &[Output]) -> Result<Outcomes> {
        let k = self.order.within("k", 2..=MAX_ORDER, "")?;
        require!(!outputs.iter().any(Output::is_symbol), "corner trees have no order in time");
        Ok(Outcomes::other([2, 6, 23, 100, 463, 2323][k - 2]))
    }

    fn order(&self) -> usize {
        self.order.get()
    }

    /// Vertices may share a point, so fewer than k points do hold trees, but no pattern.
    fn min_samples(&self) -> usize {
        self.order()
    }

    fn largest_count(&self, points: usize) -> Option<u128> {
        let bound = (points as u128).saturating_pow(self.order() as u32).min(i128::MAX as u128);
        (points <= corner_max_len(self.order()).min(gpe_range::MAX_LEN)).then_some(bound)
    }

    /// Short windows are quicker to count by their patterns, from which the trees follow.
    fn choose(&self, job: &Job, planning: Planning) -> Option<Candidate<'_>> {
        let (order, own) = (self.order(), corner::choose(job, self.order(), planning));
        let is_small = self.largest_count(job.ranges.longest)? < Derivation::MOST_TREES;
        if order > Derivation::MAX_TREE_ORDER
            || !is_small
            || job.members > 1
            || planning.only == Some(Algorithm::TREES.name)
        {
            return Some(own);
        }
        let mut other =
            global::choose(job, global::ProfileKind { order, span: None, method: None }, planning)?;
        other.derivation = Derivation::Trees;
        other.estimate.seconds += job.derive_seconds(Derivation::Trees.additions(order));
        Some(if planning.only.is_some() || other.estimate.seconds < own.estimate.seconds {
            other
        } else {
            own
        })
    }
}
