//! A long window with a short span, cut into tapes that threads share.

use std::ops::Range;

use gpe_cells::lags::{Kernel, LagLayout, Mode, Schedule, StepBatch, TapeCounter};
use gpe_exec::{Cancelled, Context};
use gpe_patterns::factorial;

use super::cost::tape_length;
use crate::counters::Candidate;
use crate::counters::global::algorithm::{Algorithm, Method, Problem, new_candidate};
use crate::driver::{Counter, Job, Tasks, reported};
use crate::measure::{Number, with_counts};
use crate::output::Occupancy;

impl Algorithm {
    /// The algorithm for one long series with a span.
    pub const SHARED_LAGS: Self = Self {
        name: "lag tables, shared by threads",
        method: Method::Cells,
        candidate: |problem| candidate(problem, Kernel::Sums),
    };
    /// The same with the direct kernel.
    pub const SHARED_DIRECT: Self = Self {
        name: "direct count, shared by threads",
        method: Method::Cells,
        candidate: |problem| candidate(problem, Kernel::Direct),
    };
}

fn candidate(problem: &Problem, kernel: Kernel) -> Option<Candidate<'static>> {
    let &Problem { job, order, span, .. } = problem;
    let run = tape_length(span);
    let longest = run.checked_add(span).filter(|&longest| longest < job.ranges.longest)?;
    let schedule = Schedule { order, window: longest, span, longest, mode: Mode::Sliding };
    let layout = problem.lag_layout(schedule, kernel)?;

    let tape_nanos = problem.tape_nanos(&layout, longest);
    let tapes = job.mean(|points, _| (points / run as f64).max(1.0)) * job.members as f64;
    // Each window makes its own counters.
    let each = problem.lag_setup_nanos(&layout) + tapes * tape_nanos + problem.lone_output_nanos();
    let tasks = Tasks { size: 1, nanos: job.windows() as f64 * each, one_at_a_time: true };
    let estimate = problem.lag_estimate(&layout, tasks, layout.steps() + span);
    new_candidate(tasks, estimate, move || SharedTapes { layout, run, tape_nanos }.counter())
}

#[derive(Clone, Copy)]
struct SharedTapes {
    layout: LagLayout,
    /// The points whose subsets a tape counts.
    run: usize,
    tape_nanos: f64,
}

/// What one thread has counted of a window.
struct Subtotal {
    profile: Vec<i128>,
    points: i128,
}

impl Subtotal {
    /// Adds `sign` times the counts of the first `points` of a tape, if `batch` has those.
    fn add(&mut self, batch: &StepBatch, points: usize, sign: i128) {
        let lane = points.wrapping_sub(batch.first + 1);
        if lane < batch.steps {
            self.points += sign * batch.present(lane) as i128;
            with_counts!(super::counts(batch.counts), |counts| {
                let counts = counts[lane..].iter().step_by(batch.lanes);
                for (sum, count) in self.profile.iter_mut().zip(counts) {
                    *sum += sign * i128::from(count.integer());
                }
            });
        }
    }
}

impl SharedTapes {
    fn counter(self) -> Counter<'static> {
        Box::new(move |context, task, sink| {
            let context = context.part(1.0 / task.windows.len() as f64);
            for (series, window) in task.locations(task.windows.clone()) {
                let window = task.job.ranges.window(window);
                let parts = self.count(context, task.job, series, window.clone())?;
                let sum = |pattern: usize| {
                    parts.iter().map(|part| part.profile[pattern]).sum::<i128>() as u128
                };
                let profile: Vec<_> = (0..factorial(self.layout.schedule.order)).map(sum).collect();
                let points = parts.iter().map(|part| part.points).sum::<i128>() as usize;
                sink.profile(&profile, Occupancy { points, has_gap: points < window.len() });
            }
            Ok(())
        })
    }

    /// Sums, over the tapes of a window, the subsets that end on each.
    fn count(
        self,
        context: Context,
        job: &Job,
        series: usize,
        window: Range<usize>,
    ) -> Result<Vec<Subtotal>, Cancelled> {
        let Schedule { order, span, .. } = self.layout.schedule;
        let new =
            || (self.layout.counter(), Subtotal { profile: vec![0; factorial(order)], points: 0 });
        let add = |(counter, subtotal): &mut (Box<dyn TapeCounter>, Subtotal), first: usize| {
            let start = window.start.max(first.saturating_sub(span - 1));
            let end = window.end.min(first + self.run);
            let share = (end - first) as f64 / window.len() as f64;
            reported(context, share, self.tape_nanos, |context| {
                let mut read = |offset, keys: &mut [i64]| {
                    job.reader.read(context.serial(), series, start + offset, keys)
                };
                counter.run(context, end - start, &mut read, &mut |batch| {
                    subtotal.add(batch, end - start, 1);
                    // What ends on the points before `first` belongs to the tape before.
                    subtotal.add(batch, first - start, -1);
                })
            })
        };
        let parts = context.spread(window.clone().step_by(self.run), new, add)?;
        Ok(parts.into_iter().map(|(_, subtotal)| subtotal).collect())
    }
}
