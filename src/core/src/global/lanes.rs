//! The routes that deal the windows of a batch out to vector lanes.

use std::ops::Range;

use gpe_cells::segments::{Counter, Layout, Schedule};
use gpe_exec::{Cancelled, Context};
use gpe_patterns::factorial;

use super::subsets;
use crate::input::MISSING;
use crate::job::{Job, reported, useful_threads};
use crate::output::{LaneProfiles, Output};

/// No vector has more lanes.
const MOST_LANES: usize = 32;
/// A task is at least this many nanoseconds of work.
const TASK: f64 = 50_000.0;

/// How a job is cut into segments.
#[derive(Clone, Copy, Debug)]
pub struct Lanes {
    pub layout: Layout,
    pub schedule: Schedule,
    /// What a segment is responsible for: windows, or the arrivals of one long window.
    pub run: usize,
    /// The points in a full segment.
    pub steps: usize,
    /// The nanoseconds for one segment in every lane.
    pub nanos: f64,
}

/// A thread's counter, and the keys of its lanes.
struct Worker {
    counter: Box<dyn Counter>,
    keys: Vec<i64>,
}

impl Lanes {
    /// The distance between two lanes' keys. An odd number of cache lines spreads them over the cache.
    fn pitch(&self) -> usize {
        (self.steps.div_ceil(8) | 1) * 8
    }

    fn worker(&self) -> Worker {
        Worker { counter: self.layout.counter(), keys: vec![0; self.layout.lanes() * self.pitch()] }
    }

    /// The vectors of segments in a task, and the context that `vectors` of them should run in.
    fn tasks<'a>(&self, context: Context<'a>, vectors: usize) -> (usize, Context<'a>) {
        let alone = useful_threads(self.nanos * vectors as f64, 2) == 1;
        (
            (TASK / self.nanos).ceil().max(1.0) as usize,
            if alone { context.serial() } else { context },
        )
    }

    /// Fills `keys` with the positions before `end`. Those outside `bounds` are missing.
    fn read(
        context: Context,
        job: &Job,
        series: usize,
        (end, bounds): (usize, Range<usize>),
        keys: &mut [i64],
    ) -> Result<bool, Cancelled> {
        let inside = end.saturating_sub(keys.len()).max(bounds.start)..end.min(bounds.end);
        let before = if inside.is_empty() { 0 } else { keys.len() - (end - inside.start) };
        let after = before + inside.len();
        keys[..before].fill(MISSING);
        keys[after..].fill(MISSING);
        let gaps =
            job.reader.read(context.serial(), series, inside.start, &mut keys[before..after])?;
        Ok(gaps || inside.len() < keys.len())
    }

    /// Gives each lane a run of consecutive windows of one series.
    pub fn slide<O: Output>(
        &self,
        context: Context,
        job: &Job,
        (output, mut out): (&O, &mut [O::Item]),
    ) -> Result<(), Cancelled> {
        let (lanes, count, width) = (self.layout.lanes(), job.frame.count(), output.width());
        let per_series = count.div_ceil(self.run);
        let segments = job.series * per_series;
        let first_window =
            move |segment: usize| segment / per_series * count + segment % per_series * self.run;
        let (group, context) = self.tasks(context, segments.div_ceil(lanes));
        let tasks = (0..segments).step_by(group * lanes).map(move |first| {
            let end = segments.min(first + group * lanes);
            let own = out.split_off_mut(..(first_window(end) - first_window(first)) * width);
            (first..end, own.unwrap_or_default())
        });
        let task = |worker: &mut Worker, (own, mut out): (Range<usize>, &mut [O::Item])| {
            reported(context, own.len() as f64 / segments as f64, self.nanos, |context| {
                for first in own.clone().step_by(lanes) {
                    let end = own.end.min(first + lanes);
                    let part =
                        out.split_off_mut(..(first_window(end) - first_window(first)) * width);
                    self.slide_vector(
                        context,
                        job,
                        worker,
                        first..end,
                        (output, part.unwrap_or_default()),
                    )?;
                }
                Ok(())
            })
        };
        context.spread(tasks, || self.worker(), task).map(drop)
    }

    /// Counts one segment in each lane, or in the first few.
    fn slide_vector<O: Output>(
        &self,
        context: Context,
        job: &Job,
        Worker { counter, keys }: &mut Worker,
        segments: Range<usize>,
        (output, out): (&O, &mut [O::Item]),
    ) -> Result<(), Cancelled> {
        let Schedule { order, window, span, stride, .. } = self.schedule;
        let (lanes, count, width) = (self.layout.lanes(), job.frame.count(), output.width());
        let per_series = count.div_ceil(self.run);
        let (mut series, mut first) =
            (segments.start / per_series, segments.start % per_series * self.run);
        // For each lane in use: its windows, as rows of `out`, and whether it has gaps.
        let (mut rows, mut gaps) = ([const { 0..0 }; MOST_LANES], [false; MOST_LANES]);
        let (used, mut row, mut longest) = (segments.len(), 0, 0);
        for (lane, keys) in keys.chunks_mut(self.pitch()).enumerate().take(used) {
            let run = self.run.min(count - first);
            let keys = &mut keys[..window + (run - 1) * stride];
            let end = job.frame.end(first + run - 1);
            gaps[lane] = Self::read(context, job, series, (end, 0..job.frame.length), keys)?;
            rows[lane] = row..row + run;
            (row, longest) = (row + run, longest.max(keys.len()));
            (series, first) =
                if first + run == count { (series + 1, 0) } else { (series, first + run) };
        }

        let total = subsets(window, order, Some(span)).filter(|_| !gaps.contains(&true));
        // Lanes write far apart, where no prefetcher follows. One pass in order brings the rows near.
        if self.run > 1 && width == 1 {
            out.fill(O::VOID);
        }
        let mut filled = 0;
        let mut emit = |counts: &[u64]| {
            let profiles = LaneProfiles { counts, lanes, total: total.map(|total| total as u64) };
            output.write_lanes(context.isa, profiles, (&rows[..used], filled), out);
            filled += 1;
        };
        counter.run(context, keys, longest, &mut emit)?;

        for (lane, keys) in keys.chunks(self.pitch()).enumerate().take(used) {
            if gaps[lane] || window < job.frame.min_samples {
                let windows = (0..rows[lane].len()).map(|j| j * stride..j * stride + window);
                job.void_sparse::<O>(
                    keys,
                    windows,
                    &mut out[rows[lane].start * width..rows[lane].end * width],
                );
            }
        }
        Ok(())
    }

    /// Cuts each window into segments, and sums the subsets that end in each.
    pub fn sum<O: Output>(
        &self,
        context: Context,
        job: &Job,
        (output, out): (&O, &mut [O::Item]),
    ) -> Result<(), Cancelled> {
        let (lanes, count) = (self.layout.lanes(), job.frame.count());
        for (index, out) in out.chunks_mut(output.width()).enumerate() {
            let (series, window) = (index / count, job.frame.window(index % count));
            let vectors = window.len().div_ceil(self.run * lanes);
            let (_, context) = self.tasks(context, vectors);
            let init = || (self.worker(), vec![0; factorial(job.order)], 0);
            let task = |(worker, profile, present): &mut (Worker, Vec<u128>, usize),
                        vector: usize| {
                reported(context, 1.0 / (vectors * job.windows()) as f64, self.nanos, |context| {
                    for (lane, keys) in worker.keys.chunks_mut(self.pitch()).enumerate() {
                        let (end, keys) = (
                            window.start + (vector * lanes + lane + 1) * self.run,
                            &mut keys[..self.steps],
                        );
                        let gaps = Self::read(context, job, series, (end, window.clone()), keys)?;
                        let own = keys[self.schedule.uncounted..].iter();
                        *present += if gaps {
                            own.filter(|&&key| key != MISSING).count()
                        } else {
                            self.run
                        };
                    }
                    worker.counter.run(context, &worker.keys, self.steps, &mut |counts| {
                        for (count, lanes) in profile.iter_mut().zip(counts.chunks(lanes)) {
                            *count += u128::from(lanes.iter().sum::<u64>());
                        }
                    })
                })
            };
            let parts = context.spread(0..vectors, init, task)?;
            if parts.iter().map(|part| part.2).sum::<usize>() < job.frame.min_samples {
                out.fill(O::VOID);
            } else {
                let count = |pattern| parts.iter().map(|part| -> u128 { part.1[pattern] }).sum();
                output.write(&(0..factorial(job.order)).map(count).collect::<Vec<_>>(), out);
            }
        }
        Ok(())
    }
}
