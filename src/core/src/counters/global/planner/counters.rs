//! What the routes cost that hold one window at a time: lanes over anchors, and enumeration.

use gpe_cells::anchors::{Layout, Work};
use gpe_exec::Isa;
use gpe_patterns::{factorial, rough_binomial};

use super::{Costed, Planner};
use crate::costs::Costs;
use crate::counters::global::edge::Mover;
use crate::counters::global::{How, Route};

/// A cell counter for a single window of up to `longest` points, and the time of its step.
pub fn step_nanos(
    isa: Isa,
    order: usize,
    longest: usize,
    span: Option<usize>,
) -> Option<(Mover, f64)> {
    let (mover, costs) =
        (Mover::of_cells(isa, order, span.unwrap_or(longest).min(longest))?, Costs::of(isa));
    Some((mover, 2.0 * (mover.move_nanos(costs, longest as f64) + mover.drain_nanos(costs))))
}

fn sweep_nanos(costs: &Costs, layout: Layout, order: usize, work: Work, factor: f64) -> f64 {
    let operation = costs.operation[layout.bits.ilog2() as usize - 4];
    work.sweeps * costs.sweep[order - 2] + work.operations * operation * factor
}

impl Mover {
    fn of_cells(isa: Isa, order: usize, span: usize) -> Option<Self> {
        Some(Self { order, span, cells: Some(Layout::sliding(isa, order, span)?) })
    }

    /// Keeping the ranks of `points` points through a move.
    fn upkeep_nanos(&self, costs: &Costs, points: f64) -> f64 {
        let [call, point] =
            if self.cells.is_some() { costs.upkeep } else { costs.enumeration_upkeep };
        call + point * points
    }

    /// One arrival or departure in a window of `points` points.
    fn move_nanos(&self, costs: &Costs, points: f64) -> f64 {
        let (order, others) = (self.order, points.min(self.span as f64) - 1.0);
        let upkeeps = if (self.span as f64) < points { 2.0 } else { 1.0 };
        let counting = match self.cells {
            Some(cells) => sweep_nanos(
                costs,
                cells,
                order,
                cells.work(others),
                costs.operation_factor[order - 2],
            ),
            None => {
                rough_binomial(others, order - 1) * costs.subset[order - 2]
                    + rough_binomial(others, order - 2) * costs.partial_subset
            }
        };
        counting + upkeeps * self.upkeep_nanos(costs, others)
    }

    fn drain_nanos(&self, costs: &Costs) -> f64 {
        let patterns = factorial(self.order) as f64;
        self.cells.map_or(patterns, |_| costs.drain[0] + costs.drain[1] * patterns)
    }

    fn recount_nanos(&self, costs: &Costs, points: f64) -> f64 {
        let growing = points.min(self.span as f64);
        simpson(|points| self.move_nanos(costs, points), growing)
            + (points - growing) * self.move_nanos(costs, points)
    }

    fn bytes(&self) -> f64 {
        64.0 * self.span as f64 + 250.0 * factorial(self.order) as f64 + 40_000.0
    }
}

/// The sum of a polynomial of low degree over `1..=end`.
fn simpson(f: impl Fn(f64) -> f64, end: f64) -> f64 {
    end * (f(0.5) + 4.0 * f(0.5 + end / 2.0) + f(0.5 + end)) / 6.0
}

impl Planner<'_> {
    fn cells(&self) -> Option<Mover> {
        Mover::of_cells(self.isa, self.order, self.span.min(self.job.ranges.longest))
    }

    pub(super) fn sliding(&self, route: Route) -> Option<Costed> {
        let (job, costs, order) = (self.job, self.job.costs, self.order);
        let (mover, setup) = if route == Route::Anchors {
            let mover = self.cells()?;
            (mover, costs.byte * mover.bytes())
        } else {
            let mover =
                Mover { order, span: self.span.min(job.ranges.longest).max(1), cells: None };
            (mover, costs.enumeration_setup * factorial(order) as f64)
        };
        let drain = mover.drain_nanos(costs);
        let each = job.mean(|points, moved| {
            let counting = match moved >= points || mover.prefers_recount(2.0 * moved, points) {
                true => mover.recount_nanos(costs, points),
                false => 2.0 * moved * mover.move_nanos(costs, points) + drain,
            };
            counting + moved.min(points) * job.read_cost()
        });
        let warm_up = (job.mean(|points, _| mover.recount_nanos(costs, points)) - each).max(0.0);
        let tasks = job.tasks(self.threads, each + drain + self.write_nanos(), warm_up);
        Some(self.costed(
            route,
            How::Slide(mover, job.ranges.longest),
            tasks,
            2.0 * mover.bytes(),
            setup,
        ))
    }

    pub(super) fn arrivals(&self) -> Option<Costed> {
        let (mover, costs, threads) = (self.cells()?, self.job.costs, self.threads as f64);
        // Without a span, every thread keeps the ranks of all points.
        let others = if mover.span == self.job.ranges.longest { threads - 1.0 } else { 0.0 };
        let setup = threads * (costs.byte * mover.bytes() + mover.drain_nanos(costs));
        let tasks = self.recount(|points| {
            let upkeep = points * mover.upkeep_nanos(costs, mover.span as f64 / 2.0);
            mover.recount_nanos(costs, points) + setup + others * upkeep
        });
        Some(self.costed(Route::AnchorsSum, How::Sum(mover), tasks, threads * mover.bytes(), 0.0))
    }

    pub(super) fn free_anchors(&self) -> Option<Costed> {
        let (costs, longest) = (self.job.costs, self.job.ranges.longest);
        (self.order == 5 && self.is_rankable()).then_some(())?;
        let layout = Layout::whole_5(self.isa, longest)?;
        let tasks = self.recount(|points| {
            let sweeps =
                sweep_nanos(costs, layout, 5, layout.whole_work(points), costs.free_factor);
            costs.ranking(points) + sweeps + costs.drain[0] + costs.drain[1] * factorial(5) as f64
        });
        let (bytes, how) = ((self.threads * 64) as f64 * longest as f64, How::FreeAnchors(layout));
        Some(self.costed(Route::FreeAnchors, how, tasks, bytes, costs.byte * 40_000.0))
    }
}
