//! Costs every route for a job, and picks the one that finishes first. O(1).
//!
//! A cost is a count of operations times the constants of [`Costs`]. All times are in nanoseconds.

mod abreast;
mod counters;
mod recent;
mod tapes;
mod trees;
mod uneven;

use gpe_exec::Isa;
use gpe_patterns::factorial;

pub use self::counters::step_nanos;
use super::split::{Classes, Split};
use super::{How, Route, Subsets, Tape, Way};
use crate::counters::{Choice, Planning};
use crate::driver::{Job, Tasks};
use crate::limits::Estimate;
use crate::ranges::Windows;

/// The cheapest route that is allowed, and that can count `job`.
pub fn choose(job: &Job, subsets: Subsets, planning: Planning) -> Option<Choice<'static>> {
    if let Some(split) = choose_for_each_class(job, subsets, planning) {
        return Some(split);
    }
    let best = recent::or_else((job, subsets, planning), || cheapest(job, subsets, planning))?;
    Some(Choice { route: Some(best.route), ..Choice::new(best.way, best.estimate) })
}

/// A route for the short windows and one for the long, if the job has windows of both classes.
fn choose_for_each_class(
    job: &Job,
    subsets: Subsets,
    planning: Planning,
) -> Option<Choice<'static>> {
    // With a span that most windows pass, a longer window costs no more.
    let is_spanned = |span: usize| (span as f64) < job.mean(|points, _| points);
    if subsets.span.is_some_and(is_spanned) {
        return None;
    }
    let classes = Classes::of(job.ranges)?;
    let [short, long] = classes
        .ranges
        .each_ref()
        .map(|ranges| cheapest(&Job { ranges, ..*job }, subsets, planning));
    let (short, long) = (short?, long?);
    // A class is estimated for the threads that it keeps busy, but any thread may get some of it.
    let for_all_threads = |own: &Costed, ranges| {
        let (busy, _) = Job { ranges, ..*job }.wall(own.way.tasks, planning.threads);
        planning.threads as f64 / busy as f64
    };
    let factors =
        [for_all_threads(&short, &classes.ranges[0]), for_all_threads(&long, &classes.ranges[1])];
    let all_threads = |short: f64, long: f64| factors[0] * short + factors[1] * long;
    let estimate = Estimate {
        seconds: short.estimate.seconds + long.estimate.seconds,
        bytes: all_threads(short.estimate.bytes, long.estimate.bytes) + classes.bytes(),
        keys: all_threads(short.estimate.keys, long.estimate.keys),
    };
    let split = Split { classes, ways: [short.way, long.way] };
    Some(Choice { route: Some(short.route), ..Choice::new(split, estimate) })
}

fn cheapest(job: &Job, subsets: Subsets, planning: Planning) -> Option<Costed> {
    let (Subsets { order, span, family }, Planning { isa, threads, passes, only, .. }) =
        (subsets, planning);
    let planner = Planner { job, order, span: span.unwrap_or(usize::MAX), passes, isa, threads };
    let is_allowed = |route: &Route| {
        family.is_none_or(|own| own == route.family()) && only.is_none_or(|only| only == *route)
    };
    let mut best = None::<Costed>;
    for route in Route::ALL.into_iter().filter(is_allowed) {
        let to_beat = best.as_ref().map_or(f64::INFINITY, |best| best.wall);
        // A route that cannot win is not costed.
        if planner.least(route) < to_beat {
            best = planner.cost(route).filter(|costed| costed.wall < to_beat).or(best);
        }
    }
    best
}

#[derive(Clone, Copy)]
struct Costed {
    route: Route,
    way: Way,
    estimate: Estimate,
    /// The nanoseconds until it is done, with the threads that there are.
    wall: f64,
}

struct Planner<'a> {
    job: &'a Job<'a>,
    order: usize,
    span: usize,
    passes: f64,
    isa: Isa,
    threads: usize,
}

impl Planner<'_> {
    fn cost(&self, route: Route) -> Option<Costed> {
        match route {
            Route::Lags(Tape::Parts, kernel) => self.parts(kernel),
            Route::Lags(Tape::Abreast, kernel) => self.abreast(kernel),
            Route::Lags(tape, kernel) => match self.job.ranges.windows {
                Windows::Regular(regular) => self.tapes(regular, tape, kernel),
                Windows::Listed(_) => self.uneven(tape, kernel),
            },
            Route::Enumerate | Route::Anchors | Route::Roles => self.sliding(route),
            Route::AnchorsSum => self.arrivals(),
            Route::Trees => self.trees(),
            Route::SlidingTrees => self.sliding_trees(),
            Route::Wavelet => self.wavelet(),
        }
    }

    /// A quick lower bound on the time of a route.
    fn least(&self, route: Route) -> f64 {
        let (costs, points) = (self.job.costs, self.job.ranges.longest as f64);
        let own = match route {
            Route::Lags(..) => return 0.0,
            Route::Enumerate => points * costs.enumeration_upkeep[0],
            Route::Anchors | Route::AnchorsSum | Route::Roles => points * costs.upkeep[0],
            Route::Trees | Route::SlidingTrees | Route::Wavelet => {
                costs.ranking[0] + points * costs.ranking[1]
            }
        };
        let windows = self.job.windows() as f64;
        // The other routes hand over one profile at a time.
        let is_batched = matches!(route, Route::Roles | Route::SlidingTrees);
        let write = if is_batched { 0.0 } else { self.write_nanos() };
        (own * windows.min(1.0) + windows * write) / self.threads as f64
    }

    /// The route that runs `tasks` after `setup` nanoseconds, with `bytes` for each thread.
    fn costed(&self, route: Route, how: How, tasks: Tasks, bytes: f64, setup: f64) -> Costed {
        let (mut estimate, wall) = self.job.cost(tasks, self.threads, bytes);
        estimate.seconds += 1e-9 * setup;
        Costed { route, way: Way { order: self.order, tasks, how }, estimate, wall: wall + setup }
    }

    /// The tasks of a route that counts each window from nothing, in `nanos(points)`.
    fn recount(&self, nanos: impl Fn(f64) -> f64) -> Tasks {
        let job = self.job;
        let each = job.mean(|points, moved| nanos(points) + moved.min(points) * job.read_cost());
        job.recount_tasks(self.threads, each + self.write_nanos())
    }

    /// Whether the counters that see only the ranks of a whole window can serve.
    fn is_rankable(&self) -> bool {
        self.span >= self.job.ranges.longest && self.job.piece_length() <= gpe_range::MAX_LEN
    }

    /// The time of turning one lone profile into its results.
    fn write_nanos(&self) -> f64 {
        let [call, pattern] = self.job.costs.write;
        call + factorial(self.order) as f64 * (pattern + self.passes * self.job.costs.lag_write[0])
    }
}
