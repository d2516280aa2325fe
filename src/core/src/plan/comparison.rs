//! The distances between the counts of two inputs, window by window.
//!
//! Counts take far more memory than their distances. So only some windows of some series are counted
//! at a time, and their counts are dropped once they have been compared. Rolling tuples
//! need no counts at all: see [`SlidingComparison`].

use std::ops::Range;

use gpe_exec::Context;

use super::scaled::runs;
use super::setting::Setting;
use super::sliding_comparison::SlidingComparison;
use super::step;
use super::{Explanation, Plan};
use crate::error::{Result, require};
use crate::limits::Estimate;
use crate::measure::Distributions;
use crate::output::{Field, Kind};
use crate::ranges::Ranges;

/// The counts of one input that are held at once: usually, and at most for the sake of long windows.
const USUAL_COUNTS: usize = 1 << 17;
const MOST_COUNTS: usize = 1 << 21;
/// The distances that are found at once.
const DISTANCES: usize = 1 << 16;
/// A count takes up to two words, a float, and a share.
const COUNT_BYTES: f64 = 32.0;

/// One axis of the batch of pairs.
#[derive(Clone, Copy, Debug)]
pub struct PairAxis {
    /// The pairs along it.
    pub size: usize,
    /// The series of each input that a step along it passes. It is 0 where an input is repeated.
    pub steps: [usize; 2],
}

/// Two plans of one request for counts, and which of their series are compared.
pub struct Comparison<'a> {
    plans: [Plan<'a>; 2],
    axes: Vec<PairAxis>,
    outcomes: usize,
    /// The windows and the pairs that are counted at once.
    windows: usize,
    pairs: usize,
    sliding: Option<SlidingComparison<'a>>,
}

impl<'a> Comparison<'a> {
    /// The pairs are in the order of `axes`, of which the last runs fastest.
    pub fn new(plans: [Plan<'a>; 2], axes: Vec<PairAxis>) -> Result<Self> {
        let ([left, right], ranges) = (&plans, &plans[0].ranges);
        let outcomes = left.fields[0].width.filter(|_| left.fields.len() == 1).unwrap_or(0);
        require!(outcomes > 0, "a distance is between two counts");
        let lengths = [left, right].map(|plan| plan.data.source.shape().1);
        require!(
            lengths[0] == lengths[1] || left.query.request.extent.is_aggregate(),
            "x and y must have one length, to be compared window by window; got {} and {}",
            lengths[0],
            lengths[1]
        );
        let count = axes.iter().fold(1, |count: usize, axis| count.saturating_mul(axis.size));
        let is_within = |side: usize| {
            let last: usize = axes.iter().map(|axis| (axis.size - 1) * axis.steps[side]).sum();
            last < plans[side].series()
        };
        require!(count == 0 || (is_within(0) && is_within(1)), "a pair lacks one of its series");

        let most_series = left.series().max(right.series()).max(1);
        // Where each series has several partners, all are counted together, and so only once.
        let keeps_all = count > most_series;
        let per_window = outcomes.saturating_mul(if keeps_all { most_series } else { 1 });
        let most = (MOST_COUNTS / per_window).max(1);
        let usual = (USUAL_COUNTS / per_window).clamp(1, most);
        let windows = ranges.worth_a_start().clamp(usual, most).min(ranges.count()).max(1);
        let pairs =
            if keeps_all { count } else { (usual / windows).max(8 * usize::from(windows == 1)) };
        let sliding = SlidingComparison::new(&plans);
        Ok(Self { plans, axes, outcomes, windows, pairs: pairs.max(1), sliding })
    }

    /// The number of pairs.
    pub fn count(&self) -> usize {
        self.axes.iter().fold(1, |count, axis| count.saturating_mul(axis.size))
    }

    /// The rows of the result, for each pair.
    pub fn rows(&self) -> usize {
        self.plans[0].rows()
    }

    /// How it would be counted.
    pub fn explain(&self) -> Result<Vec<Explanation>> {
        let distances = self.count().saturating_mul(self.plans[0].ranges.count());
        let Some(sliding) = self.sliding.as_ref().filter(|_| distances > 0) else {
            return self.plans[0].explain();
        };
        let threads = sliding.tasks(distances).min(self.plans[0].resources.threads);
        Ok(vec![Explanation {
            algorithms: vec![SlidingComparison::NAME],
            is_derived: false,
            threads,
        }])
    }

    /// The plan of each input.
    pub fn plans(&self) -> &[Plan<'a>; 2] {
        &self.plans
    }

    /// What it will cost, with its result.
    pub fn estimate(&self) -> Estimate {
        let [left, right] = self.plans.each_ref().map(|plan| plan.estimate_with_result(0));
        let mut estimate = left.then(right);
        let ranges = &self.plans[0].ranges;
        let distances = self.count() as f64 * ranges.count() as f64;
        estimate.bytes += 8.0 * self.count() as f64 * self.rows() as f64;
        if let Some(sliding) = &self.sliding {
            let threads = self.plans[0].resources.threads as f64;
            self.plans[0].with_setting(|Setting { job, .. }| {
                estimate.seconds = 1e-9 * distances * sliding.nanos(&job);
                estimate.bytes += threads * sliding.bytes(&job);
            });
            return estimate;
        }
        estimate.seconds += 3e-9 * distances * Distributions::nanos(self.outcomes);
        let series: usize = self.plans.iter().map(|plan| plan.series().min(self.pairs)).sum();
        let profiles = series as f64 * self.windows as f64;
        estimate.bytes +=
            profiles * (COUNT_BYTES * self.outcomes.next_multiple_of(8) as f64 + 64.0);
        estimate.bytes += 8.0 * DISTANCES as f64;
        estimate
    }

    /// Refuses it if it passes a limit.
    pub fn check(&self) -> Result<()> {
        let Plan { resources, query, .. } = &self.plans[0];
        resources.limits.check(self.estimate(), || {
            let [work, cheaper] = query.describe();
            let count = self.count() as f64 * self.rows() as f64;
            [format!("{work}, for a table of {count} distances,"), cheaper]
        })
    }

    /// The series of each input that make up a pair.
    pub fn pair(&self, mut index: usize) -> [usize; 2] {
        let mut pair = [0; 2];
        for PairAxis { size, steps } in self.axes.iter().rev() {
            pair = [0, 1].map(|side| pair[side] + index % size * steps[side]);
            index /= size;
        }
        pair
    }

    /// Fills `out` with a float for each row of each pair.
    pub fn run(&self, context: Context, out: &mut [u64]) -> Result<()> {
        require!(
            out.len() == self.count() * self.rows(),
            "the result does not have the plan's shape"
        );
        let ([left, right], ranges) = (&self.plans, &self.plans[0].ranges);
        let staging = bytemuck::cast_slice_mut(ranges.staging(out, Field::FLOAT, self.count()));
        left.with_draws(context, |left| {
            right.with_draws(context, |right| {
                if let Some(sliding) = &self.sliding {
                    let jobs = [&left.job, &right.job];
                    return Ok(sliding.run(context, jobs, |index| self.pair(index), staging)?);
                }
                for windows in runs(ranges.count(), self.windows) {
                    for pairs in runs(self.count(), self.pairs) {
                        let share = (pairs.len() * windows.len()) as f64 / staging.len() as f64;
                        self.compare(
                            context.part(share),
                            [left, right],
                            pairs,
                            windows.clone(),
                            staging,
                        )?;
                    }
                }
                Ok(())
            })
        })?;
        ranges.settle(out, Field::FLOAT, self.count());
        Ok(())
    }

    /// Writes the distances of some `windows` of some `pairs` to their places in `out`.
    fn compare(
        &self,
        context: Context,
        settings: [Setting; 2],
        pairs: Range<usize>,
        windows: Range<usize>,
        out: &mut [f64],
    ) -> Result<()> {
        let is_all = pairs.len() == self.count();
        let series = [0, 1].map(|side| {
            let mut series: Vec<_> = match is_all {
                true => (0..self.plans[side].series()).collect(),
                false => pairs.clone().map(|pair| self.pair(pair)[side]).collect(),
            };
            series.sort_unstable();
            series.dedup();
            series
        });
        let [left, right] = [0, 1].map(|side| {
            let ranges = self.plans[side].ranges.part(windows.clone());
            self.distributions(context.part(0.3), settings[side], &series[side], &ranges)
        });
        let (left, right) = (left?, right?);
        let (each, pitch) = (windows.len(), self.plans[0].ranges.count());
        let mut found = vec![];
        for own in runs(pairs.len(), DISTANCES.div_ceil(each)) {
            let own = pairs.start + own.start..pairs.start + own.end;
            // Where the first window of each pair is, among the profiles of each input.
            let first = |pair: usize| {
                let pair = self.pair(pair);
                [0, 1].map(|side| match is_all {
                    true => each * pair[side],
                    false => each * series[side].partition_point(|&other| other < pair[side]),
                })
            };
            let firsts: Vec<_> = own.clone().map(first).collect();
            found.resize(own.len() * each, 0.0);
            let context = context.part(0.4 * own.len() as f64 / pairs.len() as f64);
            let profiles = |index: usize| firsts[index / each].map(|first| first + index % each);
            left.distances(context, &right, profiles, &mut found)?;
            for (pair, found) in own.zip(found.chunks_exact(each)) {
                out[pair * pitch..][windows.clone()].copy_from_slice(found);
            }
        }
        Ok(())
    }

    /// Those of each of `ranges` of each of `series`.
    fn distributions(
        &self,
        context: Context,
        setting: Setting,
        series: &[usize],
        ranges: &Ranges,
    ) -> Result<Distributions> {
        setting.narrowed(series.iter().copied(), ranges, |setting| {
            let (steps, fields) = step::plan(self.plans[0].query, setting)?;
            let mut words = vec![0; setting.job.windows() * fields[0].words()];
            steps[0].run(context, setting, vec![&mut words])?;
            // Void counts are negative, and so have no distances.
            let counts: Vec<_> = match fields[0].kind {
                Kind::Long => {
                    words.as_chunks().0.iter().map(|&words| Kind::long(words) as f64).collect()
                }
                Kind::Integer | Kind::Float => {
                    words.into_iter().map(|word| word as i64 as f64).collect()
                }
            };
            Ok(Distributions::new(context.isa, &counts, self.outcomes))
        })
    }
}
