//! Windows of any lengths on tapes, a piece at a time.

use std::ops::Range;

use gpe_cells::lags::{Kernel, LagLayout, LagWork, Mode, Schedule};
use gpe_patterns::{factorial, rough_binomial};

use super::cost::MOST_BYTES;
use crate::counters::Candidate;
use crate::counters::global::algorithm::{Algorithm, Method, Problem, new_candidate};
use crate::driver::{Counter, Joining, Keys};
use crate::input::MISSING;
use crate::output::Occupancy;
use crate::ranges::Windows;

/// The counts of a tape's windows: so many stay in the second cache.
const USUAL_COUNTS: usize = 24_576;
/// The longest window of a tape is taken as this factor times the mean.
const LONGEST_ON_TAPE: f64 = 1.5;

impl Algorithm {
    /// The algorithm for short windows over time, and for segments that overlap.
    pub const UNEVEN_LAGS: Self = Self {
        name: "lag tables, uneven windows",
        method: Method::Cells,
        candidate: |problem| candidate(problem, Kernel::Sums),
    };
    /// The same with the direct kernel.
    pub const UNEVEN_DIRECT: Self = Self {
        name: "direct count, uneven windows",
        method: Method::Cells,
        candidate: |problem| candidate(problem, Kernel::Direct),
    };
}

fn candidate(problem: &Problem, kernel: Kernel) -> Option<Candidate<'static>> {
    let &Problem { job, order, threads, .. } = problem;
    matches!(job.ranges.windows, Windows::Listed(_)).then_some(())?;
    let (window, patterns) = (job.ranges.longest.max(order), factorial(order));
    let longest = job.piece_length().max(window);
    let span = problem.span.min(window);
    let layout = problem
        .lag_layout(Schedule { order, window, span, longest, mode: Mode::Uneven }, kernel)?;
    // A tape starts with an empty window, so it takes several windows' length of them.
    let most = (USUAL_COUNTS / patterns).max(8 * window).min(MOST_BYTES / 16 / patterns);
    let most = most.min(job.windows()).max(1);

    let arrival = |points: f64| point_nanos(problem, &layout, points);
    let each = job.mean(|points, moved| match moved >= points {
        true => job.costs.uneven.restart + points * arrival(points),
        false => (moved + points / most as f64) * arrival(points),
    });
    let output = job.costs.uneven.pick * patterns as f64
        + problem.batched_output_nanos(window as f64, usize::MAX);
    let warm_up = job.costs.lags.tape + job.mean(|points, _| points * arrival(points));
    let tasks = job.tasks(threads, each + output, warm_up);
    let mut estimate = problem.lag_estimate(&layout, tasks, longest);
    let window_bytes = patterns * layout.width.bytes() + size_of::<(Range<usize>, Occupancy)>();
    estimate.bytes += (threads * most * window_bytes) as f64;
    new_candidate(tasks, estimate, move || counter(layout, most))
}

/// The time of a point that enters and leaves windows of about so many `points`.
fn point_nanos(problem: &Problem, layout: &LagLayout, points: f64) -> f64 {
    let (costs, block) = (&problem.job.costs.uneven, layout.block() as f64);
    let lags = (points - 1.0).clamp(1.0, layout.schedule.span as f64 - 1.0);
    let (anchors, pairs) = (2.0 * lags, lags * (lags - 1.0));
    let subsets = 2.0 * rough_binomial(lags, problem.order - 1);
    let work =
        LagWork { blocks: 2.0, moves: 2.0, lags: LONGEST_ON_TAPE * lags, anchors, pairs, subsets };
    let blends = problem.order > 2 && layout.kernel == Kernel::Sums;
    let blending = if blends { costs.blend * anchors * lags.min(block) } else { 0.0 };
    (costs.factor * problem.lag_work_nanos(layout, work) + blending) / block
        + problem.job.read_cost()
}

/// A tape has at `most` so many windows.
fn counter(layout: LagLayout, most: usize) -> Counter<'static> {
    let (mut counter, mut keys) = (layout.uneven_counter(), Keys::default());
    let (mut windows, mut occupancy) = (vec![], vec![]);
    Box::new(move |context, task, sink| {
        let reading = (Joining { most, may_nest: false }, &mut keys);
        task.read_pieces(context, reading, sink, |context, piece, keys, sink| {
            piece.list_windows(0..piece.len(), &mut windows);
            occupancy.clear();
            occupancy.extend(windows.iter().map(|window| keys.occupancy(window.clone())));
            let mut read = |start: usize, out: &mut [i64]| {
                out.copy_from_slice(&keys.keys[start..][..out.len()]);
                Ok(keys.gaps && out.contains(&MISSING))
            };
            let (counts, pitch) = counter.count(context, &windows, &mut read)?;
            // Their totals differ, and the sink adds them up.
            sink.batch(super::counts(counts), pitch, &occupancy, |_| None);
            Ok(())
        })
    })
}
