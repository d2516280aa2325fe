//! What it costs to count windows side by side, each from nothing.

use gpe_cells::lags::{Kernel, Mode, Schedule, Work};

use super::{Costed, Planner};
use crate::counters::global::{How, Route, Tape};
use crate::driver::Tasks;

impl Planner<'_> {
    pub(super) fn abreast(&self, kernel: Kernel) -> Option<Costed> {
        let (job, order, window) = (self.job, self.order, self.job.ranges.longest.max(self.order));
        (job.windows() > 1).then_some(())?;
        let span = self.span.min(window);
        let layout = self.layout(
            Schedule { order, window, span, longest: window, mode: Mode::LanePerWindow },
            kernel,
        )?;
        let [counting, comparing, key, each] = job.costs.lag_abreast;
        let block = job.mean(|points, _| {
            // A block takes the steps of its longest window.
            let (steps, lags) =
                ((1.5 * points).clamp(order as f64, window as f64), span as f64 - 1.0);
            let growing = steps.min(lags);
            let anchors = growing * (growing / 2.0 + (steps - growing));
            let pairs = growing * growing * (growing / 6.0 + (steps - growing) / 2.0);
            let moves = steps - (order - 1) as f64;
            let work = Work { blocks: moves, moves, lags: comparing * anchors, anchors, pairs };
            counting * self.work_nanos(&layout, work)
        });
        let own = each
            + job.mean(|points, _| points * (key + job.read_cost()))
            + self.lane_nanos(&layout, usize::MAX / 2);
        let tasks = job.tasks(self.threads, block / layout.block() as f64 + own, 0.0);
        let blocks = job.windows().div_ceil(layout.block()) as f64;
        let nanos = (blocks * block + job.windows() as f64 * own) * job.members as f64;
        let tasks = Tasks { size: tasks.size.next_multiple_of(layout.block()), nanos, ..tasks };
        Some(self.tape_choice(
            Route::Lags(Tape::Abreast, kernel),
            How::Abreast(layout),
            tasks,
            (&layout, window),
            1,
        ))
    }
}
