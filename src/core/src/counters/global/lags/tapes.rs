//! Windows of one length on tapes.
//!
//! A *run* is consecutive windows of one series, and a tape is one run or several. The counter slides
//! over the joints, and the windows that straddle one are dropped: for short series that is cheaper
//! than starting anew for each.

use std::ops::Range;

use gpe_cells::lags::{CachedCounter, Kernel, LagLayout, Mode, Schedule};
use gpe_exec::{Cancelled, Context};
use gpe_patterns::subsets;

use super::cost::tape_length;
use crate::counters::Candidate;
use crate::counters::global::algorithm::{Algorithm, Method, Problem, new_candidate};
use crate::driver::{Counter, Job, Task};
use crate::input::MISSING;
use crate::measure::Lanes;
use crate::output::{Occupancy, Presence, Sink};
use crate::ranges::{Regular, Windows};

/// Longer windows than this make a joined tape no longer, since all its keys are read at once.
const MOST_JOINED_WINDOW: usize = 4096;

impl Algorithm {
    /// The algorithm for short rolling windows.
    pub const SLIDING_LAGS: Self = Self {
        name: "lag tables, sliding",
        method: Method::Cells,
        candidate: |problem| candidate(problem, Tape::Series, Kernel::Sums),
    };
    /// The same with the direct kernel.
    pub const SLIDING_DIRECT: Self = Self {
        name: "direct count, sliding",
        method: Method::Cells,
        candidate: |problem| candidate(problem, Tape::Series, Kernel::Direct),
    };
    /// The algorithm for many series that each have a few windows.
    pub const JOINED_LAGS: Self = Self {
        name: "lag tables, series end to end",
        method: Method::Cells,
        candidate: |problem| candidate(problem, Tape::JoinedSeries, Kernel::Sums),
    };
    /// The algorithm for windows that lie apart, and are too few or too long for a lane each.
    pub const RESTARTED_LAGS: Self = Self {
        name: "lag tables, each window anew",
        method: Method::Cells,
        candidate: |problem| candidate(problem, Tape::Window, Kernel::Sums),
    };
    /// The same with the direct kernel.
    pub const RESTARTED_DIRECT: Self = Self {
        name: "direct count, each window anew",
        method: Method::Cells,
        candidate: |problem| candidate(problem, Tape::Window, Kernel::Direct),
    };
}

/// What lies on a tape.
#[derive(Clone, Copy, PartialEq)]
enum Tape {
    /// Consecutive windows of one series.
    Series,
    /// Those of many short series, end to end.
    JoinedSeries,
    /// One window, which is counted from nothing.
    Window,
}

fn candidate(problem: &Problem, tape: Tape, kernel: Kernel) -> Option<Candidate<'static>> {
    let &Problem { job, order, threads, .. } = problem;
    let Windows::Regular(windows) = job.ranges.windows else { return None };
    let Regular { window, stride, count, .. } = windows;
    let (slides, is_joined) = (tape != Tape::Window, tape == Tape::JoinedSeries);
    let (run, runs) = if slides { (count, job.series) } else { (1, job.windows()) };
    (window >= order && job.windows() > 0 && (slides || count > 1)).then_some(())?;
    let run_length = window + (run - 1) * stride;
    let longest = match is_joined {
        true => tape_length(window.min(MOST_JOINED_WINDOW)).min(run_length.saturating_mul(runs)),
        false => run_length.min(windows.end(count - 1)).max(order),
    };
    let runs_on_tape = (longest / run_length).max(1);
    (!is_joined || runs_on_tape > 1).then_some(())?;
    let span = problem.span.min(window).min(longest);
    let layout = problem
        .lag_layout(Schedule { order, window, span, longest, mode: Mode::Sliding }, kernel)?;

    // The tasks are sized as if they cut no tape short.
    let first_window = window.min(longest);
    let output =
        problem.batched_output_nanos(first_window as f64, if stride == 1 { run } else { 1 });
    let each = problem.tape_nanos(&layout, longest) / (runs_on_tape * run) as f64 + output;
    let warm_up = if slides { problem.tape_nanos(&layout, first_window) } else { 0.0 };
    let mut tasks = job.tasks(threads, each, warm_up);

    // They are then costed with the tapes that they do have.
    let task_count = job.windows().div_ceil(tasks.size);
    let runs = runs.max(task_count);
    let tapes = runs.div_ceil(runs_on_tape).max(task_count) as f64;
    let points =
        runs as f64 * (first_window as f64 - stride as f64) + job.windows() as f64 * stride as f64;
    let counting = tapes * problem.tape_nanos(&layout, ((points / tapes) as usize).min(longest));
    let starting = runs as f64 * job.costs.lags.run;
    tasks.nanos = (counting + starting + job.windows() as f64 * output) * job.members as f64;

    let keys = if is_joined { longest } else { layout.steps() + span };
    let tapes = Tapes { layout, windows, run, is_joined };
    new_candidate(tasks, problem.lag_estimate(&layout, tasks, keys), move || tapes.counter())
}

/// How the windows of a job are laid on tapes.
#[derive(Clone, Copy)]
struct Tapes {
    layout: LagLayout,
    windows: Regular,
    /// The most windows in a run.
    run: usize,
    /// Whether a tape takes as many runs as fit.
    is_joined: bool,
}

/// Consecutive windows of one series.
#[derive(Clone, Copy)]
struct WindowRun {
    series: usize,
    /// The position of its first point, which is missing if it lies outside the series.
    start: isize,
    /// Its points, and how many of them its first window has.
    length: usize,
    lead: usize,
    windows: usize,
}

impl WindowRun {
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
struct TapeWorker {
    counter: CachedCounter,
    runs: Vec<WindowRun>,
    /// The keys of a joined tape. They are read once, since two reads may rank series differently.
    keys: Vec<i64>,
    /// The subsets of a window without gaps.
    total: Option<f64>,
}

impl Tapes {
    fn counter(self) -> Counter<'static> {
        let Schedule { order, window, span, .. } = self.layout.schedule;
        let total = subsets(window, order, Some(span)).map(|total| total as f64);
        let mut worker =
            TapeWorker { counter: self.layout.cached_counter(), runs: vec![], keys: vec![], total };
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
    fn lay(&self, task: &Task, windows: &mut Range<usize>, runs: &mut Vec<WindowRun>) -> usize {
        let (Schedule { window, longest, .. }, count) = (self.layout.schedule, self.windows.count);
        let (mut series, mut first) = task.locate(windows.start);
        let (before, mut room) = (windows.start, longest);
        runs.clear();
        while windows.start < windows.end && (runs.is_empty() || self.is_joined) {
            let (own, end) =
                (self.run.min(count - first).min(windows.len()), self.windows.end(first));
            // A tape starts with an empty window, so only a later run needs its missing points.
            let lead = if runs.is_empty() { window.min(end) } else { window };
            let length = lead + (own - 1) * self.windows.stride;
            if length > room && !runs.is_empty() {
                break;
            }
            runs.push(WindowRun {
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
        worker: &mut TapeWorker,
        sink: &mut Sink,
    ) -> Result<(), Cancelled> {
        let (TapeWorker { counter, runs, keys, total }, window) = (worker, self.windows.window);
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
                let occupancy = |points| Occupancy { points, has_gap: false };
                let fewest = batch.fewest_present(lane..lane + taken);
                let (counts, total) =
                    (super::counts(batch.counts), total.filter(|_| fewest == window));
                let presence = Presence {
                    least: occupancy(fewest),
                    each: &|lane| occupancy(batch.present(lane)),
                };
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
