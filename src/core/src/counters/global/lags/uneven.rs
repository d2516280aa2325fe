//! Windows of any lengths on tapes, a piece at a time.

use std::ops::Range;

use gpe_cells::lags::{Kernel, Layout, Mode, Schedule, UnevenCounter, Work};
use gpe_exec::{Cancelled, Context};
use gpe_patterns::factorial;

use super::cost::MOST_BYTES;
use crate::counters::Candidate;
use crate::counters::global::algorithm::{Algorithm, Method, Problem, new_candidate};
use crate::driver::{Counter, Joining, Keys};
use crate::input::MISSING;
use crate::output::{Held, Sink};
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
    let layout_for = |window: usize| {
        let span = problem.span.min(window);
        problem.lag_layout(Schedule { order, window, span, longest, mode: Mode::Uneven }, kernel)
    };
    let layout = layout_for(window)?;
    let narrow_span = Layout::narrow_span(order);
    let narrow = if narrow_span < layout.schedule.span { layout_for(narrow_span) } else { None };
    // A tape starts with an empty window, so it takes several windows' length of them.
    let most = (USUAL_COUNTS / patterns).max(8 * window).min(MOST_BYTES / 16 / patterns);
    let most = most.min(job.windows()).max(1);

    // The time for each point that enters a window of so many.
    let arrival = |points: f64| {
        let fits = |narrow: &Layout| LONGEST_ON_TAPE * points < narrow.schedule.window as f64;
        point_nanos(problem, &narrow.filter(fits).unwrap_or(layout), points)
    };
    let first = |points: f64| job.costs.lags.tape + points * arrival(points);
    let each = job.mean(|points, moved| match moved >= points {
        true => job.costs.lags.counter + first(points),
        false => (moved + points / most as f64) * arrival(points),
    });
    let output = job.costs.uneven.pick * patterns as f64
        + problem.batched_output_nanos(window as f64, usize::MAX);
    let tasks = job.tasks(threads, each + output, job.mean(|points, _| first(points)));
    let mut estimate = problem.lag_estimate(&layout, tasks, longest);
    let window_bytes = patterns * layout.width.bytes() + size_of::<(Range<usize>, Held)>();
    estimate.bytes += (threads * most * window_bytes) as f64;
    new_candidate(tasks, estimate, move || UnevenTapes { layout, narrow, most }.counter())
}

/// The time of a point that enters and leaves windows of about so many `points`.
fn point_nanos(problem: &Problem, layout: &Layout, points: f64) -> f64 {
    let (costs, block) = (&problem.job.costs.uneven, layout.block() as f64);
    let lags = (points - 1.0).clamp(1.0, layout.schedule.span as f64 - 1.0);
    let (anchors, pairs) = (2.0 * lags, lags * (lags - 1.0));
    let work = Work { blocks: 2.0, moves: 2.0, lags: LONGEST_ON_TAPE * lags, anchors, pairs };
    let blends = problem.order > 2 && layout.kernel == Kernel::Sums;
    let blending = if blends { costs.blend * anchors * lags.min(block) } else { 0.0 };
    (costs.factor * problem.lag_work_nanos(layout, work) + blending) / block
        + problem.job.read_cost()
}

#[derive(Clone, Copy)]
struct UnevenTapes {
    layout: Layout,
    /// Narrower integers, for the tapes whose windows all fit them.
    narrow: Option<Layout>,
    /// The most windows on a tape.
    most: usize,
}

/// A thread's counters, and the windows of its tape.
#[derive(Default)]
struct UnevenWorker {
    counters: [Option<Box<dyn UnevenCounter>>; 2],
    windows: Vec<Range<usize>>,
    held: Vec<Held>,
}

impl UnevenTapes {
    fn counter(self) -> Counter<'static> {
        let (mut worker, mut keys) = (UnevenWorker::default(), Keys::default());
        Box::new(move |context, task, sink| {
            let joining = Joining { most: self.most, may_nest: false };
            task.read_pieces(context, (joining, &mut keys), sink, |context, piece, keys, sink| {
                worker.windows.extend(piece.windows());
                worker.held.extend(worker.windows.iter().map(|window| keys.held(window.clone())));
                self.count(context, &mut worker, (&keys.keys, keys.gaps), sink)
            })
        })
    }

    /// Counts the worker's windows, and forgets them.
    fn count(
        &self,
        context: Context,
        worker: &mut UnevenWorker,
        (keys, gaps): (&[i64], bool),
        sink: &mut Sink,
    ) -> Result<(), Cancelled> {
        let UnevenWorker { counters, windows, held } = worker;
        let longest = windows.iter().map(Range::len).max().unwrap_or(0);
        let narrow = self.narrow.filter(|narrow| longest <= narrow.schedule.window);
        let counter = counters[usize::from(narrow.is_some())]
            .get_or_insert_with(|| narrow.unwrap_or(self.layout).uneven_counter());
        let mut read = |start: usize, out: &mut [i64]| {
            out.copy_from_slice(&keys[start..][..out.len()]);
            Ok(gaps && out.contains(&MISSING))
        };
        let (counts, pitch) = counter.count(context, windows, &mut read)?;
        // Their totals differ, and the sink adds them up.
        sink.batch(super::counts(counts), pitch, held, |_| None);
        windows.clear();
        held.clear();
        Ok(())
    }
}
