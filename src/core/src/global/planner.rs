//! Costs every route for a job, and picks the one that finishes first. O(1).
//!
//! All times are in nanoseconds. `examples/fit.rs` sets each estimate beside a measurement.

use gpe_cells::segments::Schedule;
use gpe_cells::{anchors, segments};
use gpe_exec::Isa;
use gpe_patterns::{factorial, rough_binomial};

use super::edge::Counter;
use super::lanes::Lanes;
use super::{Choice, How, Route};
use crate::Estimate;
use crate::job::{Job, Tasks, ranking_nanos, useful_threads};
use crate::measure::Evaluator;
use crate::windows::{Regular, Windows};

/// The most keys in the lanes of one thread.
const MOST_KEYS: usize = 1 << 21;

/// The cheapest `allowed` route that can count `job`.
pub fn choose(
    job: &Job,
    span: Option<usize>,
    evaluator: Option<&Evaluator>,
    isa: Isa,
    threads: usize,
    allowed: impl Fn(Route) -> bool,
) -> Option<Choice> {
    let planner = Planner { job, span: span.unwrap_or(usize::MAX), evaluator, isa, threads };
    let routes = Route::ALL.into_iter().filter(|&route| allowed(route));
    routes.filter_map(|route| planner.cost(route)).min_by(|a, b| a.wall.total_cmp(&b.wall))
}

/// A cell counter for a single window of up to `longest` points, and the time of its step.
pub fn step_nanos(
    isa: Isa,
    order: usize,
    longest: usize,
    span: Option<usize>,
) -> Option<(Counter, f64)> {
    let span = span.unwrap_or(longest).min(longest);
    let counter = Counter { order, span, cells: Some(anchors::Layout::sliding(isa, order, span)?) };
    Some((counter, 2.0 * (counter.move_nanos(longest as f64) + counter.drain_nanos())))
}

impl Counter {
    /// One arrival or departure in a window of `points` points.
    fn move_nanos(&self, points: f64) -> f64 {
        let upkeeps = if (self.span as f64) < points { 2.0 } else { 1.0 };
        let others = points.min(self.span as f64) - 1.0;
        match self.cells {
            Some(cells) => cells.count_nanos(others) + upkeeps * cells.upkeep_nanos(others),
            None => {
                let subsets = |size| rough_binomial(others, self.order - size);
                subsets(1) * (2.0 + 0.7 * self.order as f64)
                    + 28.0 * subsets(2)
                    + upkeeps * (60.0 + 1.8 * others)
            }
        }
    }

    fn drain_nanos(&self) -> f64 {
        self.cells.map_or(factorial(self.order) as f64, |cells| cells.drain_nanos())
    }

    fn recount_nanos(&self, points: f64) -> f64 {
        let growing = points.min(self.span as f64);
        simpson(|points| self.move_nanos(points), growing)
            + (points - growing) * self.move_nanos(points)
    }

    /// Setting up, and the memory that takes.
    fn bytes(&self) -> f64 {
        64.0 * self.span as f64 + 250.0 * factorial(self.order) as f64 + 40_000.0
    }
}

/// The sum of a polynomial of low degree over `1..=end`.
fn simpson(f: impl Fn(f64) -> f64, end: f64) -> f64 {
    end * (f(0.5) + 4.0 * f(0.5 + end / 2.0) + f(0.5 + end)) / 6.0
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
        let Self { job, isa, threads, .. } = *self;
        let (order, longest) = (job.order, job.frame.longest);
        let span = self.span.min(longest);
        let cells = || {
            Some(Counter { order, span, cells: Some(anchors::Layout::sliding(isa, order, span)?) })
        };
        let rankable = span == longest && job.piece_length() <= gpe_range::MAX_LEN;
        let recount = |nanos: &dyn Fn(f64) -> f64| {
            let each =
                job.mean(|points, moved| nanos(points) + moved.min(points) * job.read_cost());
            job.recount_tasks(threads, each + self.write_nanos())
        };
        let (how, tasks, bytes, setup): (How, Tasks, f64, f64) = match route {
            Route::Segments | Route::SegmentsRecount => return self.segments(route),
            Route::SegmentsSum => return self.segments_sum(),
            Route::Anchors | Route::Enumerate => {
                let counter = if route == Route::Anchors {
                    cells()?
                } else {
                    Counter { order, span, cells: None }
                };
                let slide = |points: f64, moved: f64| {
                    let sliding = 2.0 * moved * counter.move_nanos(points) + counter.drain_nanos();
                    let anew =
                        moved >= points || 2.0 * moved > counter.recount_steps(points).max(2.0);
                    (if anew { counter.recount_nanos(points) } else { sliding })
                        + moved.min(points) * job.read_cost()
                };
                let each = job.mean(slide);
                let warm_up = (job.mean(|points, _| counter.recount_nanos(points)) - each).max(0.0);
                let tasks =
                    job.tasks(threads, each + counter.drain_nanos() + self.write_nanos(), warm_up);
                let setup = if route == Route::Anchors {
                    0.1 * counter.bytes()
                } else {
                    100.0 * factorial(order) as f64
                };
                (How::Slide(tasks, counter), tasks, 2.0 * counter.bytes(), setup)
            }
            Route::AnchorsSum => {
                let counter = cells()?;
                // Every thread keeps the ranks of all points.
                let shared = |points: f64| {
                    counter
                        .cells
                        .map_or(0.0, |cells| cells.upkeep_nanos(span as f64 / 2.0) * points)
                };
                let others = if span == longest { threads as f64 - 1.0 } else { 0.0 };
                let tasks = recount(&|points| {
                    let setup = threads as f64 * (0.1 * counter.bytes() + counter.drain_nanos());
                    counter.recount_nanos(points) + setup + others * shared(points)
                });
                (How::Sum(tasks, counter), tasks, threads as f64 * counter.bytes(), 0.0)
            }
            Route::FreeAnchors if order == 5 && rankable => {
                let layout = anchors::Layout::whole_5(isa, longest)?;
                let tasks = recount(&|points| {
                    ranking_nanos(points) + layout.whole_nanos(points) + layout.drain_nanos()
                });
                (
                    How::FreeAnchors(tasks, layout),
                    tasks,
                    (threads * 64) as f64 * longest as f64,
                    2_000.0,
                )
            }
            Route::Trees if rankable => {
                let tasks = recount(&|points| {
                    ranking_nanos(points) + 1e9 * gpe_trees::cost(points as usize, order, 1).seconds
                });
                let own =
                    gpe_trees::cost(longest, order, if tasks.one_at_a_time { threads } else { 1 });
                (How::Trees(tasks), tasks, own.bytes + 40.0 * longest as f64, 0.0)
            }
            Route::SlidingTrees if order <= 3 && rankable => {
                let piece = job.piece_length() as f64;
                let step = (if order == 2 { 2.5 } else { 13.0 }) * piece.max(2.0).log2();
                let point = ranking_nanos(piece) / piece.max(1.0) + job.read_cost() + step;
                let each = job.mean(|points, moved| moved.min(points) * (point + step));
                let warm_up = (longest as f64 * point - each).max(0.0);
                let tasks = job.tasks(threads, each + self.write_nanos(), warm_up);
                (How::SlidingTrees(tasks), tasks, 100.0 * piece, 0.0)
            }
            Route::FreeAnchors | Route::Trees | Route::SlidingTrees => return None,
        };
        let (estimate, wall) = job.cost(tasks, threads, bytes);
        Some(Choice { route, estimate, wall: wall + setup, how })
    }

    /// The time of turning one profile into a result.
    fn write_nanos(&self) -> f64 {
        let other = self.evaluator.filter(|evaluator| evaluator.shannon().is_none());
        35.0 + factorial(self.job.order) as f64 * other.map_or(5.0, Evaluator::cost)
    }

    /// Segments of `steps` points, of which the first `schedule.window` only arrive.
    fn lanes(&self, schedule: Schedule, run: usize, steps: usize) -> Option<Lanes> {
        let layout = segments::Layout::new(self.isa, schedule)?;
        if steps.saturating_mul(layout.lanes()) > MOST_KEYS {
            return None;
        }
        let (window, span) = (schedule.window as f64, schedule.span as f64);
        let (upkeep, count) = (layout.upkeep_nanos(span), layout.count_nanos(span - 1.0));
        let growing = |points| {
            layout.upkeep_nanos(points)
                + if schedule.uncounted == 0 { layout.count_nanos(points - 1.0) } else { 0.0 }
        };
        let arriving = simpson(growing, span) + (window - span) * (2.0 * upkeep + count);
        let sliding = (steps as f64 - window)
            * (2.0 * count + upkeep * if span < window { 4.0 } else { 2.0 });
        let reading = layout.lanes() as f64 * (60.0 + steps as f64 * self.job.read_cost());
        Some(Lanes { layout, schedule, run, steps, nanos: arriving + sliding + reading })
    }

    /// The choice of `vectors` vectors of segments, `batches` times over.
    fn choice(
        &self,
        route: Route,
        how: fn(Lanes) -> How,
        lanes: Lanes,
        vectors: usize,
        batches: usize,
    ) -> Choice {
        let nanos = lanes.nanos * vectors as f64;
        let threads = useful_threads(nanos, self.threads).min(vectors.max(1));
        let keys = 8.0 * (lanes.steps * lanes.layout.lanes()) as f64;
        let bytes =
            keys + 1000.0 * lanes.schedule.span as f64 + 600.0 * factorial(self.job.order) as f64;
        let wall = lanes.nanos * vectors.div_ceil(threads) as f64 + 300.0 + 0.02 * bytes;
        let estimate = Estimate {
            seconds: nanos * batches as f64 * 1e-9,
            bytes: bytes * threads as f64,
            keys: (lanes.steps * threads) as f64,
        };
        Choice { route, estimate, wall: wall * batches as f64, how: how(lanes) }
    }

    fn segments(&self, route: Route) -> Option<Choice> {
        let Self { job, isa, threads, .. } = *self;
        let Windows::Regular(Regular { window, stride, count, .. }) = job.frame.windows else {
            return None;
        };
        if window < job.order
            || job.windows() == 0
            || (route == Route::SegmentsRecount && count == 1)
        {
            return None;
        }
        let schedule = Schedule {
            order: job.order,
            window,
            span: self.span.min(window),
            stride,
            uncounted: 0,
        };
        let width = segments::Layout::new(isa, schedule)?.lanes();
        let mut run = 1;
        if route == Route::Segments {
            // Long enough to make the warm-up small, yet so many that every lane and thread has one.
            let moves = (8 * window).max(248).min((MOST_KEYS / width).checked_sub(window)?);
            let per_series = count.div_ceil(moves / stride + 1);
            let cut = |threads: usize| {
                let segments = job
                    .series
                    .checked_mul(per_series)?
                    .checked_next_multiple_of(width * threads)?;
                Some(count.div_ceil(segments / job.series))
            };
            let whole = self.lanes(schedule, 1, window + (cut(1)? - 1) * stride)?.nanos;
            run = cut(useful_threads(
                whole * (job.series * per_series).div_ceil(width) as f64,
                threads,
            ))?;
            // Results that lie a power of two apart would share one set of the cache.
            run -= usize::from(run.is_multiple_of(128) && run < count);
        }
        let mut lanes = self.lanes(schedule, run, window + (run - 1) * stride)?;
        let write = match self.evaluator.map(Evaluator::shannon) {
            Some(Some(_)) => 5.0 + 1.2 * factorial(job.order) as f64,
            _ => self.write_nanos(),
        };
        lanes.nanos += (run * width) as f64 * write;
        let vectors = job.series.checked_mul(count.div_ceil(run))?.div_ceil(width);
        Some(self.choice(route, How::Lanes, lanes, vectors, 1))
    }

    fn segments_sum(&self) -> Option<Choice> {
        let (span, longest) = (self.span, self.job.frame.longest);
        if span >= longest {
            return None;
        }
        let run = longest.div_ceil(32 * self.threads).min((16 * span).max(504));
        let steps = run + span - 1;
        let schedule =
            Schedule { order: self.job.order, window: steps, span, stride: 1, uncounted: span - 1 };
        let lanes = self.lanes(schedule, run, steps)?;
        let vectors = longest.div_ceil(run * lanes.layout.lanes());
        Some(self.choice(Route::SegmentsSum, How::LaneSum, lanes, vectors, self.job.windows()))
    }
}
