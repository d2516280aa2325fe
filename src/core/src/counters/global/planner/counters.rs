//! What the routes cost that hold one window at a time: roles, lanes over anchors, and enumeration.

use gpe_cells::{anchors, roles};
use gpe_exec::Isa;
use gpe_patterns::{factorial, rough_binomial, subsets};

use super::{Costed, Planner};
use crate::costs::Costs;
use crate::counters::global::edge::{Mover, SliderKind};
use crate::counters::global::roles::Batches;
use crate::counters::global::{How, Route};

/// The quickest cell counter for a single window of up to `longest` points, and the time of its step.
pub fn step_nanos(
    isa: Isa,
    order: usize,
    longest: usize,
    span: Option<usize>,
) -> Option<(Mover, f64)> {
    let (span, costs) = (span.unwrap_or(longest).min(longest), Costs::of(isa));
    let movers = [Mover::of_anchors(isa, order, span), Mover::of_roles(isa, order, span, 0)];
    let timed = |mover: Mover| {
        (mover, 2.0 * (mover.move_nanos(costs, longest as f64) + mover.drain_nanos(costs)))
    };
    movers.into_iter().flatten().map(timed).min_by(|a, b| a.1.total_cmp(&b.1))
}

/// A counted move of the role counter past so many `anchors`.
fn role_move_nanos(costs: &Costs, layout: roles::Layout, anchors: f64) -> f64 {
    /// Up to here no role has a high digit, and from about twice as many points most stretches do.
    const SHORT_ROLES: f64 = 256.0;
    let own = match (layout.has_long_roles(), layout.is_wide) {
        (true, _) => costs.roles.long_move,
        (false, true) => costs.roles.wide_move[layout.order - 4],
        (false, false) => costs.roles.narrow_move[layout.order - 4],
    };
    let long_roles =
        if layout.order == 5 { anchors.min(2.0 * (anchors - SHORT_ROLES)) } else { 0.0 };
    own.fixed + own.anchor * anchors + costs.roles.high_digit_anchor * long_roles.max(0.0)
}

impl Mover {
    fn of_anchors(isa: Isa, order: usize, span: usize) -> Option<Self> {
        let layout = anchors::Layout::sliding(isa, order, span)?;
        Some(Self { order, span, kind: SliderKind::Anchors(layout) })
    }

    /// `largest_count` bounds the profiles that it hands over in batches.
    fn of_roles(isa: Isa, order: usize, span: usize, largest_count: u128) -> Option<Self> {
        let layout = roles::Layout::new(isa, order, span, largest_count)?;
        Some(Self { order, span, kind: SliderKind::Roles(layout) })
    }

    /// Keeping the ranks of `points` points through a move.
    fn upkeep_nanos(&self, costs: &Costs, points: f64) -> f64 {
        let [call, point] = match self.kind {
            SliderKind::Enumerated => costs.enumeration_upkeep,
            SliderKind::Anchors(_) => costs.upkeep,
            SliderKind::Roles(layout) => {
                let counting = costs.roles.uncounted_share * role_move_nanos(costs, layout, points);
                return costs.roles.single_move + counting;
            }
        };
        call + point * points
    }

    /// One arrival or departure in a window of `points` points.
    fn move_nanos(&self, costs: &Costs, points: f64) -> f64 {
        let (order, others) = (self.order, points.min(self.span as f64) - 1.0);
        let upkeep = self.upkeep_nanos(costs, others);
        let counted = match self.kind {
            SliderKind::Roles(layout) => {
                costs.roles.single_move + role_move_nanos(costs, layout, others)
            }
            SliderKind::Anchors(layout) => {
                let work = layout.work(others);
                let operation = costs.operation[layout.bits.ilog2() as usize - 4];
                upkeep
                    + work.sweeps * costs.sweep[order - 2]
                    + work.operations * operation * costs.operation_factor[order - 2]
            }
            SliderKind::Enumerated => {
                upkeep
                    + rough_binomial(others, order - 1) * costs.subset[order - 2]
                    + rough_binomial(others, order - 2) * costs.partial_subset
            }
        };
        // With a span, each point also passes the other edge without being counted.
        counted + if (self.span as f64) < points { upkeep } else { 0.0 }
    }

    fn drain_nanos(&self, costs: &Costs) -> f64 {
        let patterns = factorial(self.order) as f64;
        match self.kind {
            SliderKind::Enumerated => patterns,
            SliderKind::Anchors(_) => costs.drain[0] + costs.drain[1] * patterns,
            // A drain decodes a whole vector of steps for one. Only streams do that often, and the
            // fit does not time them, so it is taken as half the drain of the anchors counter.
            SliderKind::Roles(_) => 0.5 * costs.drain[1] * patterns,
        }
    }

    fn setup_nanos(&self, costs: &Costs) -> f64 {
        match self.kind {
            SliderKind::Enumerated => costs.enumeration_setup * factorial(self.order) as f64,
            SliderKind::Anchors(_) => costs.byte * self.bytes(),
            SliderKind::Roles(_) => costs.roles.setup + costs.byte * self.bytes(),
        }
    }

    fn recount_nanos(&self, costs: &Costs, points: f64) -> f64 {
        let growing = points.min(self.span as f64);
        simpson(|points| self.move_nanos(costs, points), growing)
            + (points - growing) * self.move_nanos(costs, points)
    }

    /// The memory of one of its sliders. A window with a span has two.
    pub fn bytes(&self) -> f64 {
        match self.kind {
            SliderKind::Roles(layout) => layout.bytes() as f64,
            _ => 64.0 * self.span as f64 + 250.0 * factorial(self.order) as f64 + 40_000.0,
        }
    }
}

/// The sum of a polynomial of low degree over `1..=end`.
fn simpson(f: impl Fn(f64) -> f64, end: f64) -> f64 {
    end * (f(0.5) + 4.0 * f(0.5 + end / 2.0) + f(0.5 + end)) / 6.0
}

impl Planner<'_> {
    fn mover(&self, route: Route) -> Option<Mover> {
        let (isa, order, longest) = (self.isa, self.order, self.job.ranges.longest);
        let span = self.span.min(longest).max(1);
        match route {
            Route::Enumerate => Some(Mover { order, span, kind: SliderKind::Enumerated }),
            Route::Roles => Mover::of_roles(isa, order, span, subsets(longest, order, Some(span))?),
            _ => Mover::of_anchors(isa, order, span),
        }
    }

    pub(super) fn sliding(&self, route: Route) -> Option<Costed> {
        let (job, costs, mover) = (self.job, self.job.costs, self.mover(route)?);
        let (longest, drain) = (job.ranges.longest, mover.drain_nanos(costs));
        let batches = Batches::new(mover, longest);
        let each = job.mean(|points, moved| {
            let is_recounted = moved >= points || mover.prefers_recount(2.0 * moved, points);
            let counting = match is_recounted {
                true => mover.recount_nanos(costs, points) + drain,
                false => 2.0 * moved * mover.move_nanos(costs, points),
            };
            let result = match batches {
                None => self.write_nanos() + if is_recounted { 0.0 } else { 2.0 * drain },
                Some(_) => {
                    let is_in_run = moved == 1.0 && mover.span == longest;
                    let saved = if is_in_run { 2.0 * costs.roles.single_move } else { 0.0 };
                    let together = if moved >= points { 1 } else { job.ranges.count() };
                    self.batched_write_nanos(points, mover.span, together) - saved
                }
            };
            counting + result + moved.min(points) * job.read_cost()
        });
        let first = job.mean(|points, _| mover.recount_nanos(costs, points));
        let tasks = job.tasks(self.threads, each, (first - each).max(0.0));
        let how = batches.map_or(How::Slide(mover, longest), How::Roles);
        // With a span, a third batch takes the sum of those of the two sliders.
        let bytes = if batches.is_some() { 3.0 } else { 2.0 } * mover.bytes();
        Some(self.costed(route, how, tasks, bytes, mover.setup_nanos(costs)))
    }

    pub(super) fn arrivals(&self) -> Option<Costed> {
        let mover = self.mover(Route::AnchorsSum)?;
        let (costs, threads) = (self.job.costs, self.threads as f64);
        // Without a span, every thread keeps the ranks of all points.
        let others = if mover.span == self.job.ranges.longest { threads - 1.0 } else { 0.0 };
        let setup = threads * (costs.byte * mover.bytes() + mover.drain_nanos(costs));
        let tasks = self.recount(|points| {
            let upkeep = points * mover.upkeep_nanos(costs, mover.span as f64 / 2.0);
            mover.recount_nanos(costs, points) + setup + others * upkeep
        });
        Some(self.costed(Route::AnchorsSum, How::Sum(mover), tasks, threads * mover.bytes(), 0.0))
    }
}
