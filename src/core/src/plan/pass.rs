//! One pass over the data. It serves one count, and any others that follow from it.

use gpe_exec::Context;

use super::memory::beside_the_counter;
use super::setting::Resources;
use crate::counters::{Candidate, Planning};
use crate::driver::{self, Destination, Job};
use crate::error::{Error, Result};
use crate::limits::Estimate;
use crate::output::{Derivation, Kind, MinSamples, Outputs, View};
use crate::request::Query;
use crate::spaces::OutcomeSpace;

/// What is counted for one part of a request, and what is computed from the counts.
#[derive(Clone, Copy)]
pub struct CountedPart<'a> {
    pub query: &'a Query,
    pub space: &'a (dyn OutcomeSpace + Sync),
    pub outputs: &'a Outputs,
}

pub struct Pass<'a> {
    space: &'a (dyn OutcomeSpace + Sync),
    candidate: Candidate<'a>,
    views: Vec<View<'a>>,
    /// The most threads that it keeps busy.
    pub threads: usize,
    pub estimate: Estimate,
}

impl<'a> Pass<'a> {
    /// With the cheapest counter.
    pub fn new(counted: CountedPart<'a>, job: &Job, resources: Resources) -> Result<Self> {
        let CountedPart { query, space, outputs } = counted;
        let (order, longest) = (space.order(), job.ranges.longest);
        let refuse = |why: &str| {
            let [_, cheaper] = query.describe();
            Error::OutOfReach(format!(
                "k={order} on {longest} points is out of reach: {why}. Cheaper: {cheaper}"
            ))
        };
        let largest =
            space.largest_count(longest).and_then(|count| count.checked_mul(job.members as u128));
        let largest = largest
            .filter(|&count| count <= i128::MAX as u128)
            .ok_or_else(|| refuse("the counts do not fit 128 bits"))?;
        let planning = Planning {
            isa: resources.isa,
            threads: resources.threads,
            passes: outputs.passes(),
            tables: outputs.tables() as f64,
            repeated_passes: outputs.measures.repeated_passes() as f64,
            only: resources.only.map(|only| only.name),
        };
        let candidate = space
            .choose(job, planning)
            .ok_or_else(|| refuse("no counter of this `method` is wide enough"))?;
        let kind = if largest > i64::MAX as u128 { Kind::Long } else { Kind::Integer };
        let mut estimate = candidate.estimate;
        estimate.seconds += 1e-9 * job.costs.call;
        estimate.bytes +=
            beside_the_counter(job, &*candidate.counting, outputs, estimate, resources.threads);
        Ok(Self {
            space,
            views: vec![View { outputs, derivation: candidate.derivation, kind }],
            threads: job.busy_threads(candidate.counting.tasks(), resources.threads),
            candidate,
            estimate,
        })
    }

    /// The names of its algorithms.
    pub fn algorithms(&self) -> impl Iterator<Item = &'static str> + use<> {
        let Candidate { name, second_name, .. } = self.candidate;
        [name].into_iter().chain(second_name.filter(|&second| second != name))
    }

    /// The type of the counts that it was made for.
    pub fn kind(&self) -> Kind {
        self.views[0].kind
    }

    /// Takes on the outputs of `lower`, if its profile follows from this one for less than it costs.
    pub fn adopt(&mut self, lower: &Self, job: &Job) -> bool {
        let all_subsets = |pass: &Self| pass.space.subsets().filter(|own| own.span.is_none());
        let Some((own, other)) = all_subsets(self).zip(all_subsets(lower)) else { return false };
        // Fewer points than the order have no patterns of it, but may have lower ones.
        let is_determined = job.ranges.min_samples.points >= own.order && job.members == 1;
        let fits =
            self.space.largest_count(job.ranges.longest).is_some_and(|count| count < 1 << 124);
        let derivation = Derivation::Lower(other.order);
        let additions = |view: &View| view.derivation.additions(own.order);
        let done = self.views.iter().map(additions).max().unwrap_or(0);
        let seconds = job.derive_seconds(
            derivation.additions(own.order).saturating_sub(done)
                + lower.views[0].outputs.outcomes.count,
        );
        let adopts = is_determined
            && fits
            && other.order < own.order
            && own.method == other.method
            && job.ranges.longest <= u32::MAX as usize
            && seconds < 0.6 * lower.estimate.seconds;
        if adopts {
            self.views.push(View { derivation, ..lower.views[0] });
            self.estimate.seconds += seconds;
        }
        adopts
    }

    /// Fills `out`, the fields of all its outputs, with a row for each window.
    pub fn run(&self, context: Context, job: &Job, out: Vec<&mut [u64]>) -> Result<()> {
        let min_samples = job.ranges.min_samples.points.max(self.space.min_samples());
        let min_samples = MinSamples { points: min_samples, ..job.ranges.min_samples };
        let destination =
            Destination { views: &self.views, order: self.space.order(), min_samples };
        Ok(driver::run(context, job, &*self.candidate.counting, destination, out)?)
    }
}
