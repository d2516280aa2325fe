//! What the algorithms share that hold one window at a time, and move it point by point.
//!
//! A *slider* counts the subsets that hold the point that arrives or departs. The role counter, the
//! anchors counter and enumeration are each a kind of slider.

use gpe_cells::anchors::Slider;
use gpe_patterns::factorial;

use super::algorithm::Problem;
use crate::costs::Costs;
use crate::driver::Tasks;

/// What a slider counts, and how its work grows.
#[derive(Clone, Copy)]
pub struct SliderShape {
    pub order: usize,
    /// The most consecutive positions that a subset may take.
    pub span: usize,
    /// A move costs the span to this power.
    pub exponent: usize,
}

impl SliderShape {
    /// Whether counting `points` points from nothing is cheaper than so many `moves`.
    pub fn prefers_recount(self, moves: f64, points: f64) -> bool {
        let growing = points.min(self.span as f64);
        moves > (growing / (self.exponent + 1) as f64 + (points - growing)).max(2.0)
    }
}

/// How sliders of one shape are made, and what they cost in nanoseconds.
pub trait SliderKind: Send + Sync {
    fn shape(&self) -> SliderShape;

    fn slider(&self) -> Box<dyn Slider>;

    /// The memory of one.
    fn bytes(&self) -> f64;

    /// An arrival or a departure among so many `others`, if it is not counted.
    fn uncounted_nanos(&self, costs: &Costs, others: f64) -> f64;

    /// The same if it is.
    fn counted_nanos(&self, costs: &Costs, others: f64) -> f64;

    /// Turning what has been counted into a profile.
    fn drain_nanos(&self, costs: &Costs) -> f64;

    /// One arrival or departure in a window of so many `points`.
    fn move_nanos(&self, costs: &Costs, points: f64) -> f64 {
        let span = self.shape().span as f64;
        let others = points.min(span) - 1.0;
        // With a span, each point also passes the other end of the window without being counted.
        let passing = if span < points { self.uncounted_nanos(costs, others) } else { 0.0 };
        self.counted_nanos(costs, others) + passing
    }

    /// Moving a window by one point, and reading its profile.
    fn step_nanos(&self, costs: &Costs, points: f64) -> f64 {
        2.0 * (self.move_nanos(costs, points) + self.drain_nanos(costs))
    }

    /// Counting so many `points` from nothing.
    fn recount_nanos(&self, costs: &Costs, points: f64) -> f64 {
        let each = |points| self.move_nanos(costs, points);
        let growing = points.min(self.shape().span as f64);
        // Simpson's rule, for the arrivals until the window has reached the span.
        let mean = (each(0.5) + 4.0 * each(0.5 + growing / 2.0) + each(0.5 + growing)) / 6.0;
        growing * mean + (points - growing) * each(points)
    }

    /// The memory of a window of up to `longest` points: its profile, and a slider at one end or both.
    fn window_bytes(&self, longest: usize) -> f64 {
        let SliderShape { order, span, .. } = self.shape();
        let sliders = if span < longest { 2.0 } else { 1.0 };
        sliders * self.bytes() + (factorial(order) * size_of::<u128>()) as f64
    }
}

impl Problem<'_> {
    /// The span of a slider for all windows.
    pub fn slider_span(&self) -> usize {
        self.span.min(self.job.ranges.longest).max(1)
    }

    /// The tasks of moving a slider to each window. `output(points, moved)` is the time of turning
    /// its counts into results.
    pub fn slider_tasks(&self, kind: &dyn SliderKind, output: impl Fn(f64, f64) -> f64) -> Tasks {
        let (job, costs) = (self.job, self.job.costs);
        let each = job.mean(|points, moved| {
            let is_recounted = moved >= points || kind.shape().prefers_recount(2.0 * moved, points);
            let counting = match is_recounted {
                true => kind.recount_nanos(costs, points),
                false => 2.0 * moved * kind.move_nanos(costs, points),
            };
            counting + output(points, moved) + moved.min(points) * job.read_cost()
        });
        let first = job.mean(|points, _| kind.recount_nanos(costs, points));
        job.tasks(self.threads, each, (first - each).max(0.0))
    }
}
