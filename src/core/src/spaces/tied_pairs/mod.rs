//! Pairs of points, by whether their values are equal. O(1) a point.

mod window;

use std::ops::Range;

use gpe_exec::{Cancelled, Context};
use serde::Deserialize;

use self::window::{Distances, PairCounts, PairWindow};
use super::OutcomeSpace;
use crate::counters::{Candidate, Planning};
use crate::driver::{Counter, Counting, Job, Joining, Keys, Task, Tasks};
use crate::error::{Integer, Result, require};
use crate::input::Reader;
use crate::limits::Estimate;
use crate::measure::Outcomes;
use crate::output::{Occupancy, Output, Sink};
use crate::ranges::Shortest;

/// The new points in a block of a long window, unless pairs reach further.
const BLOCK: usize = 1 << 12;
/// What a point takes at most, in nanoseconds and in bytes: both with a growing hash table.
const POINT_NANOS: f64 = 30.0;
const POINT_BYTES: f64 = 160.0;

/// The first outcome is a pair of equal values, and the second any other pair.
#[derive(Clone, Debug, Deserialize)]
pub struct TiedPairs {
    /// Only pairs that fit in this many consecutive positions.
    pub span: Option<Integer>,
    /// Only pairs whose distance is a multiple of this.
    #[serde(default)]
    pub delay: Option<Integer>,
}

impl TiedPairs {
    fn delay(&self) -> usize {
        self.delay.map_or(1, Integer::get)
    }
}

impl OutcomeSpace for TiedPairs {
    fn check(&self, outputs: &[Output]) -> Result<Outcomes> {
        self.delay.map(|delay| delay.at_least("delay", 1, "")).transpose()?;
        self.span.map(|span| span.at_least("span", self.delay() + 1, "for a pair")).transpose()?;
        require!(!outputs.iter().any(Output::is_symbol), "pairs have no order in time");
        Ok(Outcomes::other(2))
    }

    fn order(&self) -> usize {
        2
    }

    fn shortest(&self) -> Shortest {
        let delay = self.delay();
        let why = if delay > 1 { format!("a pair with delay={delay}") } else { "a pair".into() };
        Shortest { points: delay + 1, why }
    }

    fn largest_count(&self, points: usize) -> Option<u128> {
        gpe_patterns::subsets(points, 2, self.span.map(Integer::get))
    }

    fn choose(&self, job: &Job, Planning { threads, .. }: Planning) -> Option<Candidate<'_>> {
        let longest = job.ranges.longest;
        let span = self.span.map_or(longest, Integer::get).min(longest);
        let distances = Distances { step: self.delay(), longest: span.saturating_sub(1) };
        let block = BLOCK.max(4 * span);
        let overlap = job.mean(|points, moved| points / 2.0 - moved) > 0.0;
        let block = (longest > block && !overlap).then_some(block);
        let each = job.mean(|_, moved| POINT_NANOS * (1.0 + 2.0 * moved));
        let tasks = job.tasks(threads, each, POINT_NANOS * longest as f64);
        let points = block.map_or(job.piece_length(), |block| block + span);
        let keys = (job.tasks_at_once(tasks, threads) * points) as f64;
        let estimate = Estimate { seconds: tasks.nanos * 1e-9, bytes: POINT_BYTES * keys, keys };
        Some(Candidate::new(PairCounting { distances, block, tasks }, estimate).named("tied pairs"))
    }

    fn cheaper(&self) -> &'static str {
        "or a short `span`"
    }
}

struct PairCounting {
    distances: Distances,
    /// If windows are long and hardly overlap: the points of one that are read at once.
    block: Option<usize>,
    tasks: Tasks,
}

impl Counting for PairCounting {
    fn tasks(&self) -> Tasks {
        self.tasks
    }

    fn counter(&self) -> Counter<'_> {
        let mut keys = Keys::default();
        let mut pairs = PairWindow::new(self.distances);
        Box::new(move |context, task, sink| {
            // Random draws would break the ties that are to be counted.
            let job = Job { reader: Reader { tie_seed: None, ..task.job.reader }, ..*task.job };
            let task = Task { job: &job, windows: task.windows.clone(), ..*task };
            let Some(block) = self.block else {
                return slide(context, &task, &mut keys, &mut pairs, sink);
            };
            let context = context.part(1.0 / task.windows.len() as f64);
            for (series, window) in task.locations(task.windows.clone()) {
                let window = job.ranges.window(window);
                let (mut total, mut points) = (PairCounts::default(), 0);
                for start in window.clone().step_by(block) {
                    // The pairs that end in a block are all pairs of it and the points before it,
                    // less the pairs of those points alone.
                    let before = self.distances.longest.min(start - window.start);
                    let read = start - before..window.end.min(start + block);
                    let new: Range<usize> = before..read.len();
                    keys.read(context, &job, series, read)?;
                    pairs.start(context, &keys)?;
                    total -= pairs.move_to(context, &keys, 0..new.start)?;
                    total += pairs.move_to(context, &keys, 0..new.end)?;
                    points += keys.occupancy(new.clone()).points;
                    context.advance(new.len() as f64 / window.len() as f64)?;
                }
                sink.profile(
                    &total.profile(),
                    Occupancy { points, has_gap: points < window.len() },
                );
            }
            Ok(())
        })
    }
}

fn slide(
    context: Context,
    task: &Task,
    keys: &mut Keys,
    pairs: &mut PairWindow,
    sink: &mut Sink,
) -> Result<(), Cancelled> {
    task.read_pieces(context, (Joining::FORWARD, keys), sink, |context, piece, keys, sink| {
        pairs.start(context, keys)?;
        for window in piece.windows() {
            let counts = pairs.move_to(context, keys, window.clone())?;
            sink.profile(&counts.profile(), keys.occupancy(window));
        }
        context.advance(1.0)
    })
}
