//! Counts that the caller has already: a series is a profile, with a count for each outcome.

use gpe_patterns::{MAX_ORDER, MAX_POINTS, factorial};
use serde::Deserialize;

use super::OutcomeSpace;
use crate::counters::{Candidate, Planning};
use crate::driver::{Counter, Counting, Job, Tasks};
use crate::error::{Integer, Result, require};
use crate::input::Exact;
use crate::limits::Estimate;
use crate::measure::{Amount, Outcomes};
use crate::output::{Occupancy, Output, Presence};
use crate::ranges::Shortest;
use crate::sliding::{Events, Moves};

/// Below this, whole counts and their sum fit 127 bits.
const LARGEST_WHOLE: f64 = 1e34;
/// What an outcome takes at most, in nanoseconds and in bytes. Both are those of exact weights.
const OUTCOME_NANOS: f64 = 60.0;
const OUTCOME_BYTES: f64 = 400.0;

/// Each series has one point for each outcome. A count that is missing, negative or infinite voids it.
#[derive(Clone, Debug, Deserialize)]
pub struct GivenCounts {
    /// Their number. If that is the number of patterns of an order, with or without ties, they are those.
    pub outcomes: Integer,
}

impl GivenCounts {
    fn patterns(&self) -> Option<Outcomes> {
        let mut all =
            (2..=MAX_POINTS).flat_map(|k| [Outcomes::of_order(k), Outcomes::with_ties(k)]);
        all.find(|own| own.count == self.outcomes.get())
    }
}

impl OutcomeSpace for GivenCounts {
    fn check(&self, outputs: &[Output]) -> Result<Outcomes> {
        let count = self.outcomes.at_least("the number of counts", 2, "")?;
        require!(outputs.iter().all(|own| own.measure().is_some()), "counts give only measures");
        Ok(self.patterns().unwrap_or(Outcomes::other(count)))
    }

    fn order(&self) -> usize {
        self.patterns().and_then(|own| own.order).unwrap_or(0)
    }

    fn shortest(&self) -> Shortest {
        Shortest { points: self.outcomes.get(), why: "a count for each outcome".into() }
    }

    fn choose(
        &self,
        job: &Job,
        Planning { threads, passes, .. }: Planning,
    ) -> Option<Candidate<'_>> {
        let outcomes = self.outcomes.get();
        let tasks = job.tasks(threads, OUTCOME_NANOS * passes * outcomes as f64, 0.0);
        let bytes = job.tasks_at_once(tasks, threads) as f64 * OUTCOME_BYTES * outcomes as f64;
        let estimate = Estimate { seconds: tasks.nanos * 1e-9, bytes, keys: 0.0 };
        let is_whole_series = job.ranges.count() == 1 && job.ranges.longest == outcomes;
        (is_whole_series && job.members == 1).then(|| Candidate::new(Reading { tasks }, estimate))
    }
}

struct Reading {
    tasks: Tasks,
}

impl Counting for Reading {
    fn tasks(&self) -> Tasks {
        self.tasks
    }

    fn counter(&self) -> Counter<'_> {
        let (mut values, mut profile) = (vec![], vec![]);
        Box::new(move |context, task, sink| {
            let occupancy = Occupancy { points: sink.outcomes(), has_gap: false };
            values.resize(sink.outcomes(), Exact::MISSING);
            for series in task.windows.clone() {
                context.advance(1.0 / task.windows.len() as f64)?;
                task.job.reader.source.values(series, 0, &mut values);
                let counts = || values.iter().map(|value| value.high);
                let is_whole = |count: f64| count < LARGEST_WHOLE && count.fract() == 0.0;
                if !counts().all(|count| (0.0..f64::INFINITY).contains(&count)) {
                    sink.skip(Occupancy { points: 0, has_gap: true });
                } else if values.len() <= factorial(MAX_ORDER) && counts().all(is_whole) {
                    // This way they give the bits of the global count that they may come from.
                    profile.clear();
                    profile.extend(counts().map(|count| count as u128));
                    sink.profile(&profile, occupancy);
                } else {
                    let occurring = (0..).zip(counts()).filter(|&(_, count)| count > 0.0);
                    let (outcomes, amounts): (Vec<u64>, Vec<_>) =
                        occurring.map(|(outcome, count)| (outcome, Amount::of(count, 0))).unzip();
                    let events = Events {
                        outcomes: &outcomes,
                        has_gaps: false,
                        are_distinct: true,
                        amounts: Some(&amounts),
                        are_weights: true,
                    };
                    let moves = Moves::Steady { length: outcomes.len(), count: 1 };
                    sink.flush();
                    sink.events(
                        context,
                        events,
                        moves,
                        Presence { least: occupancy, each: &|_| occupancy },
                    )?;
                }
            }
            Ok(())
        })
    }
}
