//! The routes over lag tables, which count consecutive windows in the lanes of a vector.
//!
//! Windows are laid on a *tape*. A *run* is consecutive windows of one series, and a tape is one run
//! or several, end to end. The counter slides over the joints, and the windows that straddle one are
//! dropped: for short series that is cheaper than starting anew for each.

mod sink;

use std::ops::Range;

use gpe_cells::lags::{Batch, Counter, Counts, Layout, Schedule};
use gpe_exec::{Cancelled, Context};
use gpe_patterns::factorial;

use self::sink::Sink;
use crate::input::MISSING;
use crate::job::{Job, Tasks, reported};
use crate::output::Output;

/// How the windows of a job are laid on tapes.
#[derive(Clone, Copy, Debug)]
pub struct Tapes {
    pub layout: Layout,
    pub tasks: Tasks,
    /// The positions from one window of a run to the next.
    pub stride: usize,
    /// The most windows in a run.
    pub run: usize,
    /// Whether a tape takes as many runs as fit.
    pub joined: bool,
}

/// Consecutive windows of one series.
#[derive(Clone, Copy)]
struct Run {
    series: usize,
    /// The position of its first point, which is missing if it lies outside the series.
    start: isize,
    /// Its points, and how many of them its first window has.
    length: usize,
    lead: usize,
    windows: usize,
}

impl Run {
    /// Fills `keys` with its points from the one at `offset` on, and says whether one is missing.
    fn read(
        &self,
        context: Context,
        job: &Job,
        offset: usize,
        keys: &mut [i64],
    ) -> Result<bool, Cancelled> {
        let start = self.start + offset as isize;
        let (first, before) = (start.max(0) as usize, keys.len().min((-start).max(0) as usize));
        let end = keys.len().min(before + job.frame.length.saturating_sub(first));
        keys[..before].fill(MISSING);
        keys[end..].fill(MISSING);
        let gaps =
            before < end && job.reader.read(context, self.series, first, &mut keys[before..end])?;
        Ok(gaps || end - before < keys.len())
    }
}

/// A thread's scratch space.
struct Worker {
    counter: Box<dyn Counter>,
    runs: Vec<Run>,
    /// The keys of a joined tape. They are read once, since two reads may rank series differently.
    keys: Vec<i64>,
    gathered: Vec<u64>,
}

impl Tapes {
    pub fn slide<O: Output>(
        &self,
        context: Context,
        job: &Job,
        (output, out): (&O, &mut [O::Item]),
    ) -> Result<(), Cancelled> {
        let (width, all, size) = (output.width(), job.windows() as f64, self.tasks.size);
        let (outer, inner) = self.tasks.contexts(context);
        let task = |worker: &mut Worker, (index, out): (usize, &mut [O::Item])| {
            let mut windows = index * size..index * size + out.len() / width;
            let (count, mut gathered) =
                (windows.len() as f64, std::mem::take(&mut worker.gathered));
            let mut sink =
                Sink::new(context.isa, job, self.layout.schedule, (output, out), &mut gathered);
            reported(inner, count / all, self.tasks.nanos * count / all, |context| {
                while !windows.is_empty() {
                    let taken = self.lay(job, &mut windows, &mut worker.runs);
                    self.count(context.part(taken as f64 / count), job, worker, &mut sink)?;
                }
                Ok(())
            })?;
            sink.flush();
            worker.gathered = gathered;
            Ok(())
        };
        let init = || Worker {
            counter: self.layout.counter(),
            runs: vec![],
            keys: vec![],
            gathered: vec![],
        };
        outer.spread(out.chunks_mut(size * width).enumerate(), init, task).map(drop)
    }

    /// Moves the first of `windows` into the `runs` of one tape, and returns their number.
    fn lay(&self, job: &Job, windows: &mut Range<usize>, runs: &mut Vec<Run>) -> usize {
        let (Schedule { window, longest, .. }, count) = (self.layout.schedule, job.frame.count());
        let (mut series, mut first) = (windows.start / count, windows.start % count);
        let (before, mut room) = (windows.start, longest);
        runs.clear();
        while windows.start < windows.end && (runs.is_empty() || self.joined) {
            let (own, end) = (self.run.min(count - first).min(windows.len()), job.frame.end(first));
            // A tape starts with an empty window, so only a later run needs its missing points.
            let lead = if runs.is_empty() { window.min(end) } else { window };
            let length = lead + (own - 1) * self.stride;
            if length > room && !runs.is_empty() {
                break;
            }
            runs.push(Run {
                series,
                start: end as isize - lead as isize,
                length,
                lead,
                windows: own,
            });
            (windows.start, room) = (windows.start + own, room - length);
            (series, first) =
                if first + own == count { (series + 1, 0) } else { (series, first + own) };
        }
        windows.start - before
    }

    /// Slides along the tape of the worker's runs.
    fn count<O: Output>(
        &self,
        context: Context,
        job: &Job,
        worker: &mut Worker,
        sink: &mut Sink<O>,
    ) -> Result<(), Cancelled> {
        let Worker { counter, runs, keys, .. } = worker;
        let (length, mut gaps) = (runs.iter().map(|run| run.length).sum(), false);
        if runs.len() > 1 {
            keys.resize(length, 0);
            let mut rest = &mut keys[..];
            for run in &*runs {
                gaps |= run.read(
                    context,
                    job,
                    0,
                    rest.split_off_mut(..run.length).unwrap_or_default(),
                )?;
            }
        }
        let mut read = |offset: usize, out: &mut [i64]| match &runs[..] {
            [only] => only.read(context, job, offset, out),
            _ => {
                out.copy_from_slice(&keys[offset..][..out.len()]);
                Ok(gaps && out.contains(&MISSING))
            }
        };
        // The next window that is wanted: its run, the step at which it is full, and those after it.
        let (mut run, mut step, mut left) = (0, runs[0].lead - 1, runs[0].windows);
        counter.run(context, length, &mut read, &mut |batch| {
            while left > 0 && step < batch.first + batch.steps {
                let lane = step - batch.first;
                let taken = if self.stride == 1 { left.min(batch.steps - lane) } else { 1 };
                sink.take(batch, lane..lane + taken);
                (step, left) = (step + taken * self.stride, left - taken);
                if left == 0
                    && let Some(next) = runs.get(run + 1)
                {
                    (run, step, left) = (run + 1, step - self.stride + next.lead, next.windows);
                }
            }
        })
    }

    /// Cuts each long window into tapes, and sums the subsets of a short span that end on each.
    pub fn sum<O: Output>(
        &self,
        context: Context,
        job: &Job,
        (output, out): (&O, &mut [O::Item]),
    ) -> Result<(), Cancelled> {
        let (Schedule { order, span, .. }, count) = (self.layout.schedule, job.frame.count());
        let (_, context) = self.tasks.contexts(context);
        let nanos = self.tasks.nanos / job.windows() as f64;
        for (index, out) in out.chunks_mut(output.width()).enumerate() {
            let (series, window) = (index / count, job.frame.window(index % count));
            let init = || (self.layout.counter(), vec![0; factorial(order)], 0);
            let task = |(counter, profile, present): &mut (Box<dyn Counter>, Vec<i128>, isize),
                        first: usize| {
                let (start, end) = (
                    window.start.max(first.saturating_sub(span - 1)),
                    window.end.min(first + self.run),
                );
                let share = (end - first) as f64 / window.len() as f64;
                reported(context, share / job.windows() as f64, nanos * share, |context| {
                    let mut read = |offset, keys: &mut [i64]| {
                        job.reader.read(context.serial(), series, start + offset, keys)
                    };
                    counter.run(context, end - start, &mut read, &mut |batch| {
                        // What ends on the points before `first` belongs to the tape before.
                        for (points, sign) in [(first - start, -1), (end - start, 1)] {
                            let lane = points.wrapping_sub(batch.first + 1);
                            if lane < batch.steps {
                                *present += sign * batch.present(lane) as isize;
                                for (pattern, count) in profile.iter_mut().enumerate() {
                                    *count +=
                                        sign as i128 * i128::from(count_of(batch, pattern, lane));
                                }
                            }
                        }
                    })
                })
            };
            let parts = context.spread(window.clone().step_by(self.run), init, task)?;
            if parts.iter().map(|part| part.2 as usize).sum::<usize>() < job.frame.min_samples {
                out.fill(O::VOID);
            } else {
                let count = |pattern| {
                    parts.iter().map(|part| -> i128 { part.1[pattern] }).sum::<i128>() as u128
                };
                output.write(&(0..factorial(order)).map(count).collect::<Vec<_>>(), out);
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn count_of(batch: &Batch, pattern: usize, lane: usize) -> u64 {
    let index = pattern * batch.lanes + lane;
    match batch.counts {
        Counts::U16(counts) => counts[index].into(),
        Counts::U32(counts) => counts[index].into(),
        Counts::U64(counts) => counts[index],
    }
}
