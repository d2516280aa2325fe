//! What the routes over lag tables cost for windows of different lengths.

use gpe_cells::lags::{Kernel, Layout, Schedule, Work};
use gpe_patterns::factorial;

use super::tapes::{MOST_BYTES, TAPE};
use super::{Costed, Planner};
use crate::counters::global::lags::Uneven;
use crate::counters::global::{How, Route, Tape};

impl Planner<'_> {
    pub(super) fn uneven(&self, tape: Tape, kernel: Kernel) -> Option<Costed> {
        let (job, order, patterns) = (self.job, self.order, factorial(self.order));
        let (are_apart, window) = (tape == Tape::JoinedWindows, job.ranges.longest.max(order));
        (are_apart || tape == Tape::Series).then_some(())?;
        let longest = if are_apart { window.max(TAPE) } else { job.piece_length().max(window) };
        let of = |window: usize| {
            self.layout(
                Schedule { order, window, span: self.span.min(window), longest, is_uneven: true },
                kernel,
            )
        };
        let layout = of(window)?;
        let narrow = Some(Layout::narrow_span(order))
            .filter(|&most| most < layout.schedule.span)
            .and_then(of);
        let most =
            (24_576 / patterns).max(8 * window).min(MOST_BYTES / 16 / patterns).min(job.windows());

        let [sliding, apart, blend, pick] = job.costs.lag_uneven;
        // The time for each point that a window of so many gains.
        let point = |points: f64| {
            let layout = narrow
                .filter(|narrow| 1.5 * points < narrow.schedule.window as f64)
                .unwrap_or(layout);
            let (lags, block) = (
                (points - 1.0).clamp(1.0, layout.schedule.span as f64 - 1.0),
                layout.block() as f64,
            );
            let (moves, factor) = if are_apart { (1.0, apart) } else { (2.0, sliding) };
            let (anchors, pairs) = (moves * lags, moves * lags * (lags - 1.0) / 2.0);
            let work = Work { blocks: moves, moves, lags: 1.5 * lags, anchors, pairs };
            let blending = if order > 2 && kernel == Kernel::Sums {
                blend * anchors * lags.min(block)
            } else {
                0.0
            };
            (factor * self.work_nanos(&layout, work) + blending) / block + job.read_cost()
        };
        let [counter, start, run] = job.costs.lag_setup;
        let each = job.mean(|points, moved| match (are_apart, moved >= points) {
            (true, _) => run + points * point(points),
            (false, true) => start + counter + points * point(points),
            (false, false) => (moved + points / most.max(1) as f64) * point(points),
        });
        let write = pick * patterns as f64 + self.lane_nanos(&layout, usize::MAX / 2);
        let first = job.mean(|points, _| start + points * point(points));
        let tasks = job.tasks(self.threads, each + write, if are_apart { 0.0 } else { first });
        let how = How::Uneven(Uneven { layout, narrow, are_apart, most: most.max(1) });
        let mut costed =
            self.tape_choice(Route::Lags(tape, kernel), how, tasks, (&layout, longest), 1);
        costed.estimate.bytes +=
            (self.threads * most * (patterns * layout.width.bytes() + 32)) as f64;
        Some(costed)
    }
}
