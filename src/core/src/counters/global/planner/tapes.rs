//! What the routes over lag tables cost, and how they lay their tapes.

use gpe_cells::lags::{Kernel, Layout, Mode, Schedule, Work};
use gpe_patterns::{factorial, rough_binomial};

use super::{Costed, Planner};
use crate::counters::global::lags::{Parts, Tapes};
use crate::counters::global::{How, Route, Tape, Way};
use crate::driver::Tasks;
use crate::limits::Estimate;
use crate::measure::LANES;
use crate::ranges::Regular;

/// Tables beyond this size no longer fit any cache, and lanes over anchors do better.
pub const MOST_BYTES: usize = 32 << 20;
/// About what the second cache holds.
const CACHE_BYTES: f64 = 256e3;
/// The points on a tape that joins runs or takes part of a window, unless spans are long.
const TAPE: usize = 4096;

impl Planner<'_> {
    pub(super) fn tapes(&self, windows: Regular, tape: Tape, kernel: Kernel) -> Option<Costed> {
        let (job, order, Regular { window, stride, count, .. }) = (self.job, self.order, windows);
        let slides = matches!(tape, Tape::Series | Tape::JoinedSeries);
        let joined = tape == Tape::JoinedSeries;
        let (run, runs) = if slides { (count, job.series) } else { (1, job.windows()) };
        if window < order || job.windows() == 0 || (joined && runs == 1) || (!slides && count == 1)
        {
            return None;
        }
        let own = window + (run - 1) * stride;
        let longest = match joined {
            true => (TAPE.max(16 * window.min(TAPE))).min(own.saturating_mul(runs)),
            false => own.min(windows.end(count - 1)).max(order),
        };
        if joined && 2 * own > longest {
            return None;
        }
        let span = self.span.min(window).min(longest);
        let layout =
            self.layout(Schedule { order, window, span, longest, mode: Mode::Sliding }, kernel)?;

        // Sized as if tapes had no end, and then costed as they are.
        let (write, [_, _, per_run]) = (
            self.lane_nanos(&layout, if slides && stride == 1 { run } else { 1 }),
            job.costs.lag_setup,
        );
        let (first, per_tape) = (self.tape_nanos(&layout, window.min(longest)), longest / own);
        let all = self.tape_nanos(&layout, longest) / (per_tape.max(1) * run) as f64;
        let mut tasks = job.tasks(self.threads, all + write, if slides { first } else { 0.0 });
        let task_count = job.windows().div_ceil(tasks.size);
        let runs = runs.max(task_count);
        let tapes = if joined { runs.div_ceil(per_tape).max(task_count) } else { runs };
        let points = runs as f64 * (window.min(longest) as f64 - stride as f64)
            + job.windows() as f64 * stride as f64;
        let length = ((points / tapes as f64) as usize).min(longest);
        tasks.nanos = tapes as f64 * self.tape_nanos(&layout, length)
            + runs as f64 * per_run
            + job.windows() as f64 * write;
        tasks.nanos *= job.members as f64;
        let how = How::Tapes(Tapes { layout, windows, run, joined });
        let keys = if joined { longest } else { layout.steps() + span };
        Some(self.tape_choice(Route::Lags(tape, kernel), how, tasks, (&layout, keys), 1))
    }

    pub(super) fn parts(&self, kernel: Kernel) -> Option<Costed> {
        let (job, span) = (self.job, self.span);
        let run = TAPE.max(span.checked_mul(16)?);
        let longest = run.checked_add(span).filter(|&longest| longest < job.ranges.longest)?;
        let layout = self.layout(
            Schedule { order: self.order, window: longest, span, longest, mode: Mode::Sliding },
            kernel,
        )?;
        let nanos = self.tape_nanos(&layout, longest);
        let each =
            job.mean(|points, _| (points / run as f64).max(1.0)) * nanos * job.members as f64;
        let tasks = Tasks {
            size: 1,
            nanos: job.windows() as f64 * (each + self.write_nanos()),
            one_at_a_time: true,
        };
        let how = How::Parts(Parts { layout, run, nanos });
        Some(self.tape_choice(
            Route::Lags(Tape::Parts, kernel),
            how,
            tasks,
            (&layout, layout.steps() + span),
            job.windows(),
        ))
    }

    pub(super) fn layout(&self, schedule: Schedule, kernel: Kernel) -> Option<Layout> {
        Layout::new(self.isa, schedule, kernel).filter(|layout| layout.bytes() <= MOST_BYTES)
    }

    /// The choice whose threads each make a counter `counters` times, and read `keys` keys at once.
    pub(super) fn tape_choice(
        &self,
        route: Route,
        how: How,
        tasks: Tasks,
        (layout, keys): (&Layout, usize),
        counters: usize,
    ) -> Costed {
        let costs = self.job.costs;
        let setup = counters as f64 * (costs.lag_setup[0] + costs.byte * layout.bytes() as f64);
        let (busy, wall) = self.job.wall(tasks, self.threads);
        let busy = if tasks.one_at_a_time { self.threads } else { busy } as f64;
        let bytes = busy * (layout.bytes() as f64 + self.job.read_bytes(keys));
        let estimate =
            Estimate { seconds: 1e-9 * (tasks.nanos + setup), bytes, keys: busy * keys as f64 };
        Costed { route, way: Way { order: self.order, tasks, how }, estimate, wall: wall + setup }
    }

    /// Sliding along a tape of `length` points.
    fn tape_nanos(&self, layout: &Layout, length: usize) -> f64 {
        let work = layout.work(length);
        self.job.costs.lag_setup[1]
            + length as f64 * self.job.read_cost()
            + self.work_nanos(layout, work)
    }

    pub(super) fn work_nanos(&self, layout: &Layout, work: Work) -> f64 {
        let (costs, order) = (self.job.costs, self.order);
        let patterns = factorial(order) as f64;
        let misses = (layout.table_bytes() as f64 / CACHE_BYTES).max(1.0).log2();
        let counting = match layout.kernel {
            Kernel::Sums => {
                work.moves * costs.lag_decode[order - 2]
                    + work.anchors * costs.lag_anchor[order - 2]
                    + work.pairs * costs.lag_pair[order - 2]
            }
            Kernel::Direct => {
                let subsets = rough_binomial(work.anchors / work.moves, order - 1);
                work.moves * subsets * costs.lag_direct[0]
                    + work.blocks * patterns * costs.lag_direct[1]
            }
        };
        work.lags * (costs.lag_compare + misses * costs.lag_miss)
            + counting
            + work.blocks * patterns * costs.lag_running[layout.width as usize]
    }

    /// Turning a lane into a result, where `run` wanted lanes lie side by side.
    pub(super) fn lane_nanos(&self, layout: &Layout, run: usize) -> f64 {
        let Schedule { window, span, longest, .. } = layout.schedule;
        self.batched_write_nanos(window.min(longest) as f64, span, run)
    }

    /// The same for any counter whose windows have so many `points`.
    pub(super) fn batched_write_nanos(&self, points: f64, span: usize, run: usize) -> f64 {
        let order = self.order;
        let ([look_up, logarithm, gather], patterns) =
            (self.job.costs.lag_write, factorial(order) as f64);
        let total = rough_binomial(points, order)
            .min(points * rough_binomial(span as f64 - 1.0, order - 1));
        // Of noise, few counts pass 16 bits before their mean is near that.
        let term = if total / patterns < 4e4 { look_up } else { logarithm };
        let gathering =
            if 2 * run <= LANES { self.job.costs.write[0] + gather * patterns } else { 0.0 };
        gathering + self.passes * term * (patterns + 2.0)
    }
}
