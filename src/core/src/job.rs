//! The windows of a whole batch, cut into tasks for threads and into pieces that are read at once.

use std::ops::Range;

use gpe_exec::{Cancelled, Context};

use crate::input::{MISSING, Present, Reader};
use crate::output::Output;
use crate::windows::{Frame, Windows};
use crate::{Costs, Estimate};

/// Below this many nanoseconds, waking a thread costs more than it saves.
const WORTH_A_THREAD: f64 = 150_000.0;
/// A task of up to this many nanoseconds reports its progress only when it ends.
const BRIEF: f64 = 20e6;
/// A piece has about this many points, or eight windows if that is more.
const PIECE: usize = 1 << 12;

/// The threads that work of `nanos` nanoseconds should use.
pub fn useful_threads(nanos: f64, threads: usize) -> usize {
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

fn present(keys: &[i64]) -> usize {
    keys.iter().filter(|&&key| key != MISSING).count()
}

/// A batch of series, and the windows of each.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub reader: Reader<'a>,
    pub frame: Frame<'a>,
    pub series: usize,
    pub order: usize,
    pub costs: &'a Costs,
}

/// Consecutive windows of one series, and their keys.
pub struct Piece<'a> {
    frame: &'a Frame<'a>,
    pub series: usize,
    windows: Range<usize>,
    /// The position of the first key.
    pub start: usize,
    pub keys: &'a [i64],
    /// Whether a key is missing.
    pub gaps: bool,
}

impl Piece<'_> {
    /// Each window, as a range of `keys`.
    #[inline]
    pub fn windows(&self) -> impl ExactSizeIterator<Item = Range<usize>> {
        self.windows.clone().map(|j| {
            let window = self.frame.window(j);
            window.start - self.start..window.end - self.start
        })
    }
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
        self.series.saturating_mul(self.frame.count())
    }

    /// The most points in a piece.
    pub fn piece_length(&self) -> usize {
        self.frame.longest.saturating_mul(8).max(PIECE).min(self.frame.length)
    }

    /// The nanoseconds that reading a key takes.
    pub fn read_cost(&self) -> f64 {
        self.costs.read * self.reader.source.read_cost()
            + if self.reader.tie_seed.is_some() { 30.0 } else { 0.0 }
    }

    /// The bytes that reading `points` keys at once takes.
    pub fn read_bytes(&self, points: usize) -> f64 {
        points as f64 * if self.reader.tie_seed.is_some() { 32.0 } else { 8.0 }
    }

    /// Tasks for work that takes `each` nanoseconds a window, and `warm_up` more for the first
    /// window of a piece.
    pub fn tasks(&self, threads: usize, each: f64, warm_up: f64) -> Tasks {
        let (windows, count) = (self.windows().max(1), self.frame.count().max(1));
        let threads = useful_threads(windows as f64 * each + self.series as f64 * warm_up, threads);
        let ideal = (WORTH_A_THREAD.max(16.0 * warm_up) / each).ceil() as usize;
        let size = windows.div_ceil(windows.div_ceil(ideal.max(1)).next_multiple_of(threads));
        // A series that is cut anywhere pays for a second warm-up.
        let size = if size >= count { size / count * count } else { size };
        let per_series = (self.frame.length / self.piece_length().max(1)).min(count - 1) + 1;
        let pieces = windows.div_ceil(size).max(self.series.saturating_mul(per_series));
        Tasks { size, nanos: windows as f64 * each + pieces as f64 * warm_up, one_at_a_time: false }
    }

    /// Tasks for windows that are each counted from nothing in `each` nanoseconds, by a counter
    /// that can use threads itself.
    pub fn recount_tasks(&self, threads: usize, each: f64) -> Tasks {
        let one_at_a_time = self.windows() < 4 * threads && useful_threads(each, threads) > 1;
        Tasks { one_at_a_time, ..self.tasks(threads, each, 0.0) }
    }

    /// The tasks that run at once, and the nanoseconds until all are done.
    pub fn wall(&self, tasks: Tasks, threads: usize) -> (usize, f64) {
        let count = self.windows().div_ceil(tasks.size).max(1);
        let threads = useful_threads(tasks.nanos, threads);
        match tasks.one_at_a_time {
            true => (1, tasks.nanos / (0.2 + 0.8 * threads as f64)),
            false => {
                (threads.min(count), tasks.nanos * count.div_ceil(threads) as f64 / count as f64)
            }
        }
    }

    /// The cost of `tasks` when each thread needs `bytes`, and the nanoseconds until they are done.
    pub fn cost(&self, tasks: Tasks, threads: usize, bytes: f64) -> (Estimate, f64) {
        let (busy, wall) = self.wall(tasks, threads);
        let bytes = busy as f64 * (bytes + self.read_bytes(self.piece_length()));
        let keys = busy as f64 * self.piece_length() as f64;
        (Estimate { seconds: tasks.nanos * 1e-9, bytes, keys }, wall)
    }

    /// The mean of `nanos(points, moved)` over windows of so many points, whose end moved so far.
    pub fn mean(&self, nanos: impl Fn(f64, f64) -> f64) -> f64 {
        let sample = self.frame.sample();
        let size = sample.len().max(1) as f64;
        sample.map(|(points, moved)| nanos(points as f64, moved as f64)).sum::<f64>() / size
    }

    /// Runs `work` on every piece, with the part of `out` that it must fill.
    pub fn for_each_piece<O: Output, S: Send>(
        &self,
        context: Context,
        tasks: Tasks,
        (output, out): (&O, &mut [O::Item]),
        init: impl Fn() -> S + Sync,
        work: impl Fn(&mut S, Context, &Piece, &mut [O::Item]) -> Result<(), Cancelled> + Sync,
    ) -> Result<(), Cancelled> {
        let (width, count, all) = (output.width(), self.frame.count(), self.windows() as f64);
        let (outer, inner) = tasks.contexts(context);
        let task = |(state, keys): &mut (S, Vec<i64>),
                    (index, mut out): (usize, &mut [O::Item])| {
            let (mut next, size) = (index * tasks.size, out.len() / width);
            reported(inner, size as f64 / all, tasks.nanos * size as f64 / all, |context| {
                while !out.is_empty() {
                    let (series, first) = (next / count, next % count);
                    let windows = self.piece(first..count.min(first + out.len() / width));
                    let start = self.frame.window(first).start;
                    keys.resize(self.frame.window(windows.end - 1).end - start, 0);
                    let gaps = self.reader.read(context, series, start, keys)?;
                    let (own, rest) = std::mem::take(&mut out).split_at_mut(windows.len() * width);
                    let part = context.part(windows.len() as f64 / size as f64);
                    (next, out) = (next + windows.len(), rest);
                    let piece = Piece { frame: &self.frame, series, windows, start, keys, gaps };
                    // A lone window that lacks points may be a long one, and is not worth counting.
                    if gaps && piece.windows.len() == 1 && present(keys) < self.frame.min_samples {
                        own.fill(O::VOID);
                        continue;
                    }
                    work(state, part, &piece, own)?;
                    if gaps || !self.frame.is_uniform() {
                        self.void_sparse::<O>(keys, piece.windows(), own);
                    }
                }
                Ok(())
            })
        };
        outer
            .spread(out.chunks_mut(tasks.size * width).enumerate(), || (init(), vec![]), task)
            .map(drop)
    }

    /// Runs `count` on the ranks of the points present in every window.
    pub fn for_each_ranked<O: Output, S: Send>(
        &self,
        context: Context,
        tasks: Tasks,
        (output, out): (&O, &mut [O::Item]),
        init: impl Fn() -> S + Sync,
        count: impl Fn(&mut S, Context, &[u32], &mut [O::Item]) -> Result<(), Cancelled> + Sync,
    ) -> Result<(), Cancelled> {
        // Sorting is a good part of the work only for the orders that are counted as quickly.
        let sorting = if self.order <= 3 { 0.5 } else { 0.0 };
        let work = |(state, present): &mut (S, Present),
                    context: Context,
                    piece: &Piece,
                    out: &mut [O::Item]| {
            let context = context.part(1.0 / piece.windows().len() as f64);
            let present = present.of(piece.keys, piece.gaps);
            for (window, out) in piece.windows().zip(out.chunks_mut(output.width())) {
                let ranks = gpe_range::ranks_in(
                    context.part(sorting),
                    &present.keys[present.within(window)],
                )?;
                count(state, context.part(1.0 - sorting), &ranks, out)?;
            }
            Ok(())
        };
        self.for_each_piece(context, tasks, (output, out), || (init(), Present::default()), work)
    }

    /// The first of `windows` that are worth reading at once. None starts or ends before the last.
    fn piece(&self, windows: Range<usize>) -> Range<usize> {
        if let Windows::Ranges(ranges) = self.frame.windows {
            let last = ranges[windows.start].start + self.piece_length();
            let follows = |pair: &&[Range<usize>]| {
                (pair[0].start..=pair[0].end + 32).contains(&pair[1].start)
                    && (pair[0].end..=last).contains(&pair[1].end)
            };
            let more = ranges[windows.clone()].windows(2).take_while(follows).count();
            return windows.start..windows.start + 1 + more;
        }
        let (first, second) = (self.frame.window(windows.start), windows.start + 1);
        if second == windows.end || self.frame.window(second).start > first.end + 32 {
            return windows.start..second;
        }
        let (mut fits, mut beyond) = (second, windows.end + 1);
        while beyond - fits > 1 {
            let middle = fits.midpoint(beyond);
            let points = self.frame.window(middle - 1).end - first.start;
            *(if points <= self.piece_length() { &mut fits } else { &mut beyond }) = middle;
        }
        windows.start..fits
    }

    /// Voids the result of each window of `keys` that has too few points present.
    fn void_sparse<O: Output>(
        &self,
        keys: &[i64],
        windows: impl ExactSizeIterator<Item = Range<usize>>,
        out: &mut [O::Item],
    ) {
        let (width, mut last, mut count) = (out.len() / windows.len(), 0..0, 0);
        for (window, out) in windows.zip(out.chunks_mut(width)) {
            count = count + present(&keys[last.end..window.end])
                - present(&keys[last.start..window.start]);
            if count < self.frame.min_samples {
                out.fill(O::VOID);
            }
            last = window;
        }
    }
}
