//! Windows of one length on tapes.
//!
//! A *run* is consecutive windows of one series, and a tape is one run or several. The counter slides
//! over the joints, and the windows that straddle one are dropped: for short series that is cheaper
//! than starting anew for each.

use std::ops::Range;

use gpe_cells::lags::{CachedCounter, Layout, Schedule};
use gpe_exec::{Cancelled, Context};
use gpe_patterns::subsets;

use crate::driver::{Counter, Job, Task};
use crate::input::MISSING;
use crate::measure::Lanes;
use crate::output::{Held, Presence, Sink};
use crate::ranges::Regular;

/// How the windows of a job are laid on tapes.
#[derive(Clone, Copy, Debug)]
pub struct Tapes {
    pub layout: Layout,
    pub windows: Regular,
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
        let end = keys.len().min(before + job.ranges.length.saturating_sub(first));
        keys[..before].fill(MISSING);
        keys[end..].fill(MISSING);
        let gaps =
            before < end && job.reader.read(context, self.series, first, &mut keys[before..end])?;
        Ok(gaps || end - before < keys.len())
    }
}

/// A thread's scratch space.
struct Worker {
    counter: CachedCounter,
    runs: Vec<Run>,
    /// The keys of a joined tape. They are read once, since two reads may rank series differently.
    keys: Vec<i64>,
    /// The subsets of a window without gaps.
    total: Option<f64>,
}

impl Tapes {
    pub fn counter(&self) -> Counter<'_> {
        let Schedule { order, window, span, .. } = self.layout.schedule;
        let total = subsets(window, order, Some(span)).map(|total| total as f64);
        let mut worker =
            Worker { counter: self.layout.cached_counter(), runs: vec![], keys: vec![], total };
        Box::new(move |context, task, sink| {
            let mut windows = task.windows.clone();
            while !windows.is_empty() {
                let share = self.lay(task, &mut windows, &mut worker.runs) as f64
                    / task.windows.len() as f64;
                self.count(context.part(share), task.job, &mut worker, sink)?;
            }
            Ok(())
        })
    }

    /// Moves the first of `windows` into the `runs` of one tape, and returns their number.
    fn lay(&self, task: &Task, windows: &mut Range<usize>, runs: &mut Vec<Run>) -> usize {
        let (Schedule { window, longest, .. }, count) = (self.layout.schedule, self.windows.count);
        let (mut series, mut first) = task.locate(windows.start);
        let (before, mut room) = (windows.start, longest);
        runs.clear();
        while windows.start < windows.end && (runs.is_empty() || self.joined) {
            let (own, end) =
                (self.run.min(count - first).min(windows.len()), self.windows.end(first));
            // A tape starts with an empty window, so only a later run needs its missing points.
            let lead = if runs.is_empty() { window.min(end) } else { window };
            let length = lead + (own - 1) * self.windows.stride;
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
            (series, first) = if first + own == count {
                (series + task.job.members, 0)
            } else {
                (series, first + own)
            };
        }
        windows.start - before
    }

    /// Slides along the tape of the worker's runs.
    fn count(
        &self,
        context: Context,
        job: &Job,
        worker: &mut Worker,
        sink: &mut Sink,
    ) -> Result<(), Cancelled> {
        let (Worker { counter, runs, keys, total }, window) = (worker, self.windows.window);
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
                let taken = if self.windows.stride == 1 { left.min(batch.steps - lane) } else { 1 };
                let held = |points| Held { points, has_gap: false };
                let fewest = batch.fewest_present(lane..lane + taken);
                let (counts, total) =
                    (super::counts(batch.counts), total.filter(|_| fewest == window));
                let presence =
                    Presence { least: held(fewest), each: &|lane| held(batch.present(lane)) };
                sink.lanes(
                    Lanes { counts, pitch: batch.lanes, total },
                    lane..lane + taken,
                    presence,
                );
                (step, left) = (step + taken * self.windows.stride, left - taken);
                if left == 0
                    && let Some(next) = runs.get(run + 1)
                {
                    (run, step, left) =
                        (run + 1, step - self.windows.stride + next.lead, next.windows);
                }
            }
        })
    }
}
