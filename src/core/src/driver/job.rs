//! The windows of a whole batch, and how they are dealt out to threads.

use gpe_exec::{Cancelled, Context};

use crate::costs::Costs;
use crate::input::Reader;
use crate::limits::Estimate;
use crate::ranges::Ranges;

/// Below this many nanoseconds, waking a thread costs more than it saves.
const WORTH_A_THREAD: f64 = 150_000.0;
/// A task of up to this many nanoseconds reports its progress only when it ends.
const BRIEF: f64 = 20e6;
/// What a further thread is worth within one window, in parts of the first.
const FURTHER_THREAD: f64 = 0.8;
/// A piece has about this many points, or eight windows if that is more.
const PIECE: usize = 1 << 12;

/// The threads that work of `nanos` nanoseconds should use.
fn useful_threads(nanos: f64, threads: usize) -> usize {
    ((nanos / WORTH_A_THREAD) as usize).clamp(1, threads)
}

/// Runs `work`, a `fraction` of all that takes `nanos` nanoseconds. Brief work is not allowed to
/// report its own progress, since threads would fight over the counter.
pub fn reported(
    context: Context,
    fraction: f64,
    nanos: f64,
    work: impl FnOnce(Context) -> Result<(), Cancelled>,
) -> Result<(), Cancelled> {
    let brief = nanos <= BRIEF;
    work(context.part(if brief { 0.0 } else { fraction }))?;
    context.advance(if brief { fraction } else { 0.0 })
}

/// A batch of series, and the windows of each.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub reader: Reader<'a>,
    pub ranges: &'a Ranges,
    /// The series that have results. Each pools `members` consecutive series of the reader.
    pub series: usize,
    pub members: usize,
    pub costs: &'a Costs,
}

/// How the windows of a job are dealt out.
#[derive(Clone, Copy, Debug)]
pub struct Tasks {
    /// The windows in a task.
    pub size: usize,
    /// The nanoseconds for all tasks.
    pub nanos: f64,
    /// Whether tasks run one at a time, and each window gets all threads.
    pub one_at_a_time: bool,
}

impl Tasks {
    /// The context that the tasks are spread in, and the one that each runs in.
    pub fn contexts<'a>(&self, context: Context<'a>) -> (Context<'a>, Context<'a>) {
        match (self.one_at_a_time, useful_threads(self.nanos, 2) > 1) {
            (true, _) => (context.serial(), context),
            (false, true) => (context, context.serial()),
            (false, false) => (context.serial(), context.serial()),
        }
    }
}

impl Job<'_> {
    /// The windows in all series.
    pub fn windows(&self) -> usize {
        self.series.saturating_mul(self.ranges.count())
    }

    /// The most points in a piece.
    pub fn piece_length(&self) -> usize {
        self.ranges.longest.saturating_mul(8).max(PIECE).min(self.ranges.length)
    }

    /// The nanoseconds that reading a key takes.
    pub fn read_cost(&self) -> f64 {
        self.costs.read_key * self.reader.source.read_cost()
            + if self.reader.tie_seed.is_some() { 30.0 } else { 0.0 }
    }

    /// The bytes that reading `points` keys at once takes.
    pub fn read_bytes(&self, points: usize) -> f64 {
        points as f64 * if self.reader.tie_seed.is_some() { 32.0 } else { 8.0 }
    }

    /// Tasks for work that takes `each` nanoseconds a window, and `warm_up` more for the first
    /// window of a piece.
    pub fn tasks(&self, threads: usize, each: f64, warm_up: f64) -> Tasks {
        let (each, warm_up) = (each * self.members as f64, warm_up * self.members as f64);
        let (windows, count) = (self.windows().max(1), self.ranges.count().max(1));
        let threads = useful_threads(windows as f64 * each + self.series as f64 * warm_up, threads);
        // Longer tasks waste less on warming up, but several threads would finish further apart.
        let warm_ups = if threads == 1 { 64.0 } else { 16.0 };
        let ideal = (WORTH_A_THREAD.max(warm_ups * warm_up) / each).ceil() as usize;
        let size = windows.div_ceil(windows.div_ceil(ideal.max(1)).next_multiple_of(threads));
        // A series that is cut anywhere pays for a second warm-up.
        let size = if size >= count { size / count * count } else { size };
        // Each piece after the first reads the points of one window again.
        let new_points = self.piece_length().saturating_sub(self.ranges.longest) + 1;
        let further = (self.ranges.length - self.piece_length()).div_ceil(new_points);
        let per_series = 1 + further.min(count - 1);
        let pieces = windows.div_ceil(size).max(self.series.saturating_mul(per_series));
        Tasks { size, nanos: windows as f64 * each + pieces as f64 * warm_up, one_at_a_time: false }
    }

    /// Tasks for windows that are each counted from nothing in `each` nanoseconds, by a counter
    /// that can use threads itself.
    pub fn recount_tasks(&self, threads: usize, each: f64) -> Tasks {
        let one_at_a_time = self.windows() < 4 * threads && useful_threads(each, threads) > 1;
        Tasks { one_at_a_time, ..self.tasks(threads, each, 0.0) }
    }

    /// The tasks that run at once.
    pub fn tasks_at_once(&self, tasks: Tasks, threads: usize) -> usize {
        let count = self.windows().div_ceil(tasks.size).max(1);
        if tasks.one_at_a_time { 1 } else { useful_threads(tasks.nanos, threads).min(count) }
    }

    /// The most threads that work on `tasks`.
    pub fn busy_threads(&self, tasks: Tasks, threads: usize) -> usize {
        if tasks.one_at_a_time { threads } else { self.tasks_at_once(tasks, threads) }
    }

    /// The nanoseconds until all `tasks` are done.
    pub fn wall_nanos(&self, tasks: Tasks, threads: usize) -> f64 {
        let count = self.windows().div_ceil(tasks.size).max(1);
        let threads = useful_threads(tasks.nanos, threads);
        let working = match tasks.one_at_a_time {
            true => tasks.nanos / (1.0 + FURTHER_THREAD * (threads - 1) as f64),
            false => tasks.nanos * count.div_ceil(threads) as f64 / count as f64,
        };
        // Without the time of waking, more work could seem quicker just for getting a thread.
        working + if threads > 1 { WORTH_A_THREAD } else { 0.0 }
    }

    /// The cost of `tasks`, each of which needs `bytes` beside the keys of a piece.
    pub fn estimate(&self, tasks: Tasks, threads: usize, bytes: f64) -> Estimate {
        let at_once = self.tasks_at_once(tasks, threads) as f64;
        Estimate {
            seconds: 1e-9 * tasks.nanos,
            bytes: at_once * (bytes + self.read_bytes(self.piece_length())),
            keys: at_once * self.piece_length() as f64,
        }
    }

    /// The time of deriving counts by so many additions for each window.
    pub fn derive_seconds(&self, additions: usize) -> f64 {
        1e-9 * self.costs.derived_addition * additions as f64 * self.windows() as f64
    }

    /// The mean of `nanos(points, moved)` over windows of so many points, whose end moved so far.
    pub fn mean(&self, nanos: impl Fn(f64, f64) -> f64) -> f64 {
        self.ranges
            .samples
            .iter()
            .map(|sample| sample.share * nanos(sample.points, sample.moved))
            .sum()
    }
}
