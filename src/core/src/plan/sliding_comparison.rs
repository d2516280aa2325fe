//! The distances between the tuples of two inputs, in windows that move by a few points at a time.
//!
//! No counts are written down: both inputs are coded piece by piece, and their events are compared.

use gpe_exec::{Cancelled, Context};

use super::Plan;
use crate::counters::coded::{PieceCoder, Stencil};
use crate::driver::{Job, Task};
use crate::ranges::Windows;
use crate::sliding::SlidingDistance;
use crate::spaces::Space;

/// With more points than this for each window, it is as quick to count each series by itself.
const MOST_POINTS_A_WINDOW: usize = 4;
/// With more outcomes, a batch of windows would take too long between two looks at the stop flag.
const MOST_OUTCOMES: usize = 40_320;
/// The fewest windows that a thread takes at once: a fifth of a millisecond.
const TASK: usize = 1 << 13;

pub struct SlidingComparison<'a> {
    stencil: &'a dyn Stencil,
    /// The windows that a thread takes at once.
    task_size: usize,
}

/// What a thread keeps from one task to the next.
struct ComparisonScratch {
    coders: [PieceCoder; 2],
    distance: SlidingDistance,
}

impl<'a> SlidingComparison<'a> {
    /// What users are told that it is.
    pub const NAME: &'static str = "tuples of both series, sliding";

    /// `None` unless both plans count tuples in the same windows, which lie close together.
    pub fn new([left, right]: &[Plan<'a>; 2]) -> Option<Self> {
        let (query, ranges) = (left.query, &left.ranges);
        let Space::Tuples(stencil) = &query.request.parts[0].space else { return None };
        let are_alike = match (&ranges.windows, &right.ranges.windows) {
            (Windows::Regular(own), Windows::Regular(other)) => own == other,
            (Windows::Listed(own), Windows::Listed(other)) => own == other,
            _ => false,
        };
        let is_suited = are_alike
            && !query.request.extent.is_aggregate()
            && query.parts[0].scale == 1
            && stencil.outcomes() <= MOST_OUTCOMES
            && left.data.members == right.data.members
            && ranges.longest.saturating_mul(left.data.members) <= SlidingDistance::MOST_EVENTS
            && ranges.length == right.ranges.length
            && ranges.length <= ranges.count().saturating_mul(MOST_POINTS_A_WINDOW);
        is_suited.then(|| Self { stencil, task_size: TASK.max(2 * ranges.worth_a_start()) })
    }

    /// The tasks that so many `distances` are cut into.
    pub fn tasks(&self, distances: usize) -> usize {
        distances.div_ceil(self.task_size)
    }

    /// The time of one distance, with the coding of its points.
    pub fn nanos(&self, job: &Job) -> f64 {
        let is_steady = matches!(job.ranges.windows, Windows::Regular(_));
        let point =
            2.0 * job.members as f64 * (job.read_cost() + self.stencil.comparisons() as f64);
        let moved = job.mean(|_, moved| moved);
        let events = if is_steady { 4.0 * moved * job.members as f64 } else { f64::INFINITY };
        let points = moved.max(job.ranges.length as f64 / job.ranges.count().max(1) as f64);
        point * points + SlidingDistance::nanos(self.stencil.outcomes(), events)
    }

    /// The memory of one thread.
    pub fn bytes(&self, job: &Job) -> f64 {
        let points = job.piece_length();
        let each = job.members as f64 * (job.read_bytes(points) + 48.0 * points as f64);
        let windows = 32.0 * self.task_size.min(job.ranges.count()) as f64;
        2.0 * (each + windows)
            + SlidingDistance::bytes(self.stencil.outcomes(), job.ranges.longest * job.members)
    }

    /// Fills `out` with the distances of all windows of each pair, whose series `pair` gives.
    pub fn run(
        &self,
        context: Context,
        jobs: [&Job; 2],
        pair: impl Fn(usize) -> [usize; 2] + Sync,
        out: &mut [f64],
    ) -> Result<(), Cancelled> {
        let (count, part) = (jobs[0].ranges.count(), 1.0 / out.len() as f64);
        let new_scratch = || ComparisonScratch {
            coders: Default::default(),
            distance: SlidingDistance::new(self.stencil.outcomes()),
        };
        let work = |scratch: &mut ComparisonScratch, (index, mut out): (usize, &mut [f64])| {
            let mut next = index * self.task_size;
            while let Some(own) = out.split_off_mut(..out.len().min(count - next % count))
                && !own.is_empty()
            {
                let context = context.serial().part(part * own.len() as f64);
                self.compare(context, scratch, (jobs, pair(next / count)), next % count, own)?;
                next += own.len();
            }
            Ok(())
        };
        context.spread(out.chunks_mut(self.task_size).enumerate(), new_scratch, work).map(drop)
    }

    /// Writes the distances between two `series`, from the window `first` on.
    fn compare(
        &self,
        context: Context,
        ComparisonScratch { coders: [left, right], distance }: &mut ComparisonScratch,
        (jobs, series): ([&Job; 2], [usize; 2]),
        first: usize,
        mut out: &mut [f64],
    ) -> Result<(), Cancelled> {
        let start = series[0] * jobs[0].ranges.count() + first;
        let task = Task { job: jobs[0], windows: start..start + out.len(), member: 0, variant: 0 };
        task.steady_pieces(context, |context, piece| {
            let other = piece.of_series(jobs[1], series[1]);
            let left = left.code(context, (self.stencil, 0), piece)?;
            let right = right.code(context, (self.stencil, 0), &other)?;
            let out = out.split_off_mut(..piece.len()).unwrap_or_default();
            distance.slide(context, [left.events, right.events], left.moves, out)?;
            let min_samples = jobs[0].ranges.min_samples;
            for side in [&left, &right].into_iter().filter(|side| !min_samples.admits(side.least)) {
                for (window, out) in out.iter_mut().enumerate() {
                    if !min_samples.admits(side.occupancy(window)) {
                        *out = f64::NAN;
                    }
                }
            }
            context.advance(1.0)
        })
    }
}
