//! Short windows that lie apart, side by side in the lanes. Each is the sum of its arrivals.

use gpe_cells::lags::{Kernel, LagLayout, LagWork, Mode, Schedule};
use gpe_patterns::{rough_binomial, subsets};

use crate::counters::Candidate;
use crate::counters::global::algorithm::{Algorithm, Method, Problem, new_candidate};
use crate::driver::{Counter, Tasks};
use crate::input::MISSING;
use crate::output::Occupancy;

/// A block takes the steps of its longest window, which is taken as this factor times the mean.
const LONGEST_IN_BLOCK: f64 = 1.5;

impl Algorithm {
    /// The algorithm for many short series, segments and wide strides.
    pub const LANE_PER_WINDOW_LAGS: Self = Self {
        name: "lag tables, a lane for each window",
        method: Method::Cells,
        candidate: |problem| candidate(problem, Kernel::Sums),
    };
    /// The same with the direct kernel.
    pub const LANE_PER_WINDOW_DIRECT: Self = Self {
        name: "direct count, a lane for each window",
        method: Method::Cells,
        candidate: |problem| candidate(problem, Kernel::Direct),
    };
}

fn candidate(problem: &Problem, kernel: Kernel) -> Option<Candidate<'static>> {
    let &Problem { job, order, threads, .. } = problem;
    (job.windows() > 1).then_some(())?;
    let window = job.ranges.longest.max(order);
    let span = problem.span.min(window);
    let schedule = Schedule { order, window, span, longest: window, mode: Mode::LanePerWindow };
    let layout = problem.lag_layout(schedule, kernel)?;

    let costs = &job.costs.lane_per_window;
    let each_block = job.mean(|points, _| {
        let steps = (LONGEST_IN_BLOCK * points).clamp(order as f64, window as f64);
        // The first steps see only as far as the start of the window.
        let growing = steps.min(span as f64 - 1.0);
        let anchors = growing * (growing / 2.0 + (steps - growing));
        let pairs = growing * growing * (growing / 6.0 + (steps - growing) / 2.0);
        let moves = steps - (order - 1) as f64;
        let subsets =
            rough_binomial(growing, order) + (steps - growing) * rough_binomial(growing, order - 1);
        let work = LagWork {
            blocks: moves,
            moves,
            lags: costs.lag_factor * anchors,
            anchors,
            pairs,
            subsets,
        };
        costs.factor * problem.lag_work_nanos(&layout, work)
    });
    let reading = job.mean(|points, _| points * (costs.key + job.read_cost()));
    let each_window =
        costs.window + reading + problem.batched_output_nanos(window as f64, usize::MAX);
    let tasks = job.tasks(threads, each_block / layout.block() as f64 + each_window, 0.0);
    let blocks = job.windows().div_ceil(layout.block()) as f64;
    let nanos = (blocks * each_block + job.windows() as f64 * each_window) * job.members as f64;
    let tasks = Tasks { size: tasks.size.next_multiple_of(layout.block()), nanos, ..tasks };
    new_candidate(tasks, problem.lag_estimate(&layout, tasks, window), move || counter(layout))
}

fn counter(layout: LagLayout) -> Counter<'static> {
    let Schedule { order, span, .. } = layout.schedule;
    let (mut counter, pitch) = (layout.lane_per_window(), layout.lanes());
    let (mut starts, mut lengths, mut occupancy) = (vec![], vec![], vec![]);
    Box::new(move |context, task, sink| {
        for first in task.windows.clone().step_by(pitch) {
            starts.clear();
            lengths.clear();
            occupancy.clear();
            for (series, window) in task.locations(first..task.windows.end.min(first + pitch)) {
                let window = task.job.ranges.window(window);
                starts.push((series, window.start));
                lengths.push(window.len());
            }
            let context = context.part(lengths.len() as f64 / task.windows.len() as f64);
            let mut read = |index: usize, keys: &mut [i64]| {
                let (series, start) = starts[index];
                let has_gap = task.job.reader.read(context, series, start, keys)?;
                let missing =
                    if has_gap { keys.iter().filter(|&&key| key == MISSING).count() } else { 0 };
                occupancy.push(Occupancy { points: keys.len() - missing, has_gap });
                Ok(has_gap)
            };
            let counts = super::counts(counter.count(context, &lengths, &mut read)?);
            sink.batch(counts, pitch, &occupancy, |points| subsets(points, order, Some(span)));
        }
        Ok(())
    })
}
