//! What the routes over lag tables cost for windows of different lengths.

use gpe_cells::lags::{Kernel, Layout, Mode, Schedule, Work};
use gpe_patterns::factorial;

use super::tapes::MOST_BYTES;
use super::{Costed, Planner};
use crate::counters::global::lags::Uneven;
use crate::counters::global::{How, Route, Tape};

impl Planner<'_> {
    pub(super) fn uneven(&self, tape: Tape, kernel: Kernel) -> Option<Costed> {
        let (job, order, patterns) = (self.job, self.order, factorial(self.order));
        (tape == Tape::Series).then_some(())?;
        let window = job.ranges.longest.max(order);
        let longest = job.piece_length().max(window);
        let of = |window: usize| {
            self.layout(
                Schedule {
                    order,
                    window,
                    span: self.span.min(window),
                    longest,
                    mode: Mode::Uneven,
                },
                kernel,
            )
        };
        let layout = of(window)?;
        let narrow = Some(Layout::narrow_span(order))
            .filter(|&most| most < layout.schedule.span)
            .and_then(of);
        let most =
            (24_576 / patterns).max(8 * window).min(MOST_BYTES / 16 / patterns).min(job.windows());

        let [factor, blend, pick] = job.costs.lag_uneven;
        // The time for each point that a window of so many gains.
        let point = |points: f64| {
            let layout = narrow
                .filter(|narrow| 1.5 * points < narrow.schedule.window as f64)
                .unwrap_or(layout);
            let (lags, block) = (
                (points - 1.0).clamp(1.0, layout.schedule.span as f64 - 1.0),
                layout.block() as f64,
            );
            let (anchors, pairs) = (2.0 * lags, lags * (lags - 1.0));
            let work = Work { blocks: 2.0, moves: 2.0, lags: 1.5 * lags, anchors, pairs };
            let blending = if order > 2 && kernel == Kernel::Sums {
                blend * anchors * lags.min(block)
            } else {
                0.0
            };
            (factor * self.work_nanos(&layout, work) + blending) / block + job.read_cost()
        };
        let [counter, start, _] = job.costs.lag_setup;
        let each = job.mean(|points, moved| match moved >= points {
            true => start + counter + points * point(points),
            false => (moved + points / most.max(1) as f64) * point(points),
        });
        let write = pick * patterns as f64 + self.lane_nanos(&layout, usize::MAX / 2);
        let first = job.mean(|points, _| start + points * point(points));
        let tasks = job.tasks(self.threads, each + write, first);
        let how = How::Uneven(Uneven { layout, narrow, most: most.max(1) });
        let mut costed =
            self.tape_choice(Route::Lags(tape, kernel), how, tasks, (&layout, longest), 1);
        costed.estimate.bytes +=
            (self.threads * most * (patterns * layout.width.bytes() + 32)) as f64;
        Some(costed)
    }
}
