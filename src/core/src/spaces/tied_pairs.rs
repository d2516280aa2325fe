//! Pairs of points, by whether their values are equal. O(1) a point.

use std::collections::hash_map::Entry;
use std::ops::Range;

use gpe_exec::{Cancelled, Context};
use gpe_patterns::subsets;
use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::OutcomeSpace;
use crate::counters::{Candidate, Planning};
use crate::driver::{Counter, Counting, Job, Tasks};
use crate::error::{Integer, Result, require};
use crate::input::Source;
use crate::limits::Estimate;
use crate::measure::Outcomes;
use crate::output::{Held, Output};

/// The points that are read at once.
const BLOCK: usize = 1 << 10;
/// Up to this span, comparing a point with each of the last is quicker than a hash table.
const SHORT_SPAN: usize = 16;
/// What a point takes at most, in nanoseconds, and a distinct value in a growing table, in bytes.
const POINT_NANOS: f64 = 30.0;
const VALUE_BYTES: f64 = 120.0;

/// The first outcome is a pair of equal values, and the second any other pair.
#[derive(Clone, Debug, Deserialize)]
pub struct TiedPairs {
    /// Only pairs that fit in this many consecutive positions.
    pub span: Option<Integer>,
}

impl OutcomeSpace for TiedPairs {
    fn check(&self, outputs: &[Output]) -> Result<Outcomes> {
        self.span.map(|span| span.at_least("span", 2, "for a pair")).transpose()?;
        require!(!outputs.iter().any(Output::is_symbol), "pairs have no order in time");
        Ok(Outcomes::other(2))
    }

    fn order(&self) -> usize {
        2
    }

    fn largest_count(&self, points: usize) -> Option<u128> {
        subsets(points, 2, self.span.map(Integer::get))
    }

    fn choose(&self, job: &Job, Planning { threads, .. }: Planning) -> Option<Candidate<'_>> {
        let span = self.span.map_or(usize::MAX, Integer::get);
        let tasks = job.tasks(threads, job.mean(|points, _| POINT_NANOS * (1.0 + points)), 0.0);
        let bytes = threads as f64 * VALUE_BYTES * (BLOCK + span.min(job.ranges.longest)) as f64;
        let estimate = Estimate { seconds: tasks.nanos * 1e-9, bytes, keys: 0.0 };
        Some(Candidate::new(Recount { span, tasks }, estimate))
    }

    fn cheaper(&self) -> &'static str {
        "or a short `span`"
    }
}

/// Counts each window from nothing.
struct Recount {
    span: usize,
    tasks: Tasks,
}

impl Counting for Recount {
    fn tasks(&self) -> Tasks {
        self.tasks
    }

    fn counter(&self) -> Counter<'_> {
        Box::new(move |context, task, sink| {
            let context = context.part(1.0 / task.windows.len() as f64);
            for (series, window) in task.locations(task.windows.clone()) {
                let window = task.job.ranges.window(window);
                let found = self.count(context, task.job.reader.source, series, window.clone())?;
                let held = Held { points: found.points, has_gap: found.points < window.len() };
                sink.profile(&[found.ties, found.pairs - found.ties], held);
            }
            Ok(())
        })
    }
}

#[derive(Default)]
struct Found {
    points: usize,
    pairs: u128,
    ties: u128,
}

impl Recount {
    /// Each point is paired with those of the `span - 1` before it that are present.
    fn count(
        &self,
        context: Context,
        source: &dyn Source,
        series: usize,
        window: Range<usize>,
    ) -> Result<Found, Cancelled> {
        let mut found = Found::default();
        // The points that are within reach: how many there are, and how often each value occurs.
        let mut partners = 0usize;
        let mut occurrences = FxHashMap::<i128, usize>::default();
        // The keys of a block, after those of the points that go out of reach on the way.
        let kept = if self.span < window.len() { self.span } else { 0 };
        let mut keys = vec![None; kept];
        let is_short = (1..=SHORT_SPAN).contains(&kept);
        let block = BLOCK.max(kept);
        for start in window.clone().step_by(block) {
            let size = block.min(window.end - start);
            keys.resize(kept + size, None);
            source.wide_keys(series, start, &mut keys[kept..]);
            for i in kept..keys.len() {
                if let Some(old) = keys[i - kept].filter(|_| kept > 0) {
                    partners -= 1;
                    if !is_short && let Entry::Occupied(mut count) = occurrences.entry(old) {
                        *count.get_mut() -= 1;
                        if *count.get() == 0 {
                            count.remove();
                        }
                    }
                }
                let Some(new) = keys[i] else { continue };
                found.ties += if is_short {
                    keys[i + 1 - kept..i].iter().filter(|&&key| key == Some(new)).count()
                } else {
                    let count = occurrences.entry(new).or_default();
                    std::mem::replace(count, *count + 1)
                } as u128;
                found.pairs += partners as u128;
                found.points += 1;
                partners += 1;
            }
            keys.drain(..size);
            context.advance(size as f64 / window.len() as f64)?;
        }
        Ok(found)
    }
}
