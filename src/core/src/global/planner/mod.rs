//! Costs every route for a job, and picks the one that finishes first. O(1).
//!
//! A cost is a count of operations times the constants of [`Costs`]. All times are in nanoseconds.

mod counters;
mod tapes;
mod trees;

use gpe_exec::Isa;
use gpe_patterns::factorial;

pub use self::counters::step_nanos;
use super::{Choice, How, Route};
use crate::job::{Job, Tasks};
use crate::measure::Evaluator;

/// The cheapest `allowed` route that can count `job`.
pub fn choose(
    job: &Job,
    span: Option<usize>,
    evaluator: Option<&Evaluator>,
    isa: Isa,
    threads: usize,
    allowed: impl Fn(Route) -> bool,
) -> Option<Choice> {
    let span = span.unwrap_or(usize::MAX);
    let (planner, mut best) = (Planner { job, span, evaluator, isa, threads }, None::<Choice>);
    for route in Route::ALL.into_iter().filter(|&route| allowed(route)) {
        let to_beat = best.as_ref().map_or(f64::INFINITY, |best| best.wall);
        // Planning is a good part of a short call, so a route that cannot win is not costed.
        if planner.least(route) < to_beat {
            best = planner.cost(route).filter(|choice| choice.wall < to_beat).or(best);
        }
    }
    best
}

struct Planner<'a> {
    job: &'a Job<'a>,
    span: usize,
    evaluator: Option<&'a Evaluator>,
    isa: Isa,
    threads: usize,
}

impl Planner<'_> {
    fn cost(&self, route: Route) -> Option<Choice> {
        match route {
            Route::Lags(tape, kernel) => self.tapes(tape, kernel),
            Route::Enumerate | Route::Anchors => self.sliding(route),
            Route::AnchorsSum => self.arrivals(),
            Route::FreeAnchors => self.free_anchors(),
            Route::Trees => self.trees(),
            Route::SlidingTrees => self.sliding_trees(),
        }
    }

    /// A quick lower bound on the time of a route.
    fn least(&self, route: Route) -> f64 {
        let (costs, points) = (self.job.costs, self.job.frame.longest as f64);
        let own = match route {
            Route::Lags(..) => return 0.0,
            Route::Enumerate => points * costs.enumeration_upkeep[0],
            Route::Anchors | Route::AnchorsSum => points * costs.upkeep[0],
            Route::FreeAnchors | Route::Trees | Route::SlidingTrees => {
                costs.ranking[0] + points * costs.ranking[1]
            }
        };
        let windows = self.job.windows() as f64;
        (own * windows.min(1.0) + windows * self.write_nanos()) / self.threads as f64
    }

    /// The route that runs `tasks` after `setup` nanoseconds, with `bytes` for each thread.
    fn choice(&self, route: Route, how: How, tasks: Tasks, bytes: f64, setup: f64) -> Choice {
        let (mut estimate, wall) = self.job.cost(tasks, self.threads, bytes);
        estimate.seconds += 1e-9 * setup;
        Choice { route, estimate, wall: wall + setup, how }
    }

    /// The tasks of a route that counts each window from nothing, in `nanos(points)`.
    fn recount(&self, nanos: impl Fn(f64) -> f64) -> Tasks {
        let job = self.job;
        let each = job.mean(|points, moved| nanos(points) + moved.min(points) * job.read_cost());
        job.recount_tasks(self.threads, each + self.write_nanos())
    }

    /// Whether the counters that see only the ranks of a whole window can serve.
    fn is_rankable(&self) -> bool {
        self.span >= self.job.frame.longest && self.job.piece_length() <= gpe_range::MAX_LEN
    }

    /// The measure, unless it is Shannon entropy or there is none.
    fn other_measure(&self) -> Option<&Evaluator> {
        self.evaluator.filter(|evaluator| evaluator.shannon().is_none())
    }

    /// The time of turning one profile into a result.
    fn write_nanos(&self) -> f64 {
        let [call, pattern] = self.job.costs.write;
        call + factorial(self.job.order) as f64
            * self.other_measure().map_or(pattern, Evaluator::cost)
    }
}
