//! Windows of very different lengths, such as a burst in the timestamps gives, counted in two classes.
//!
//! A counter is sized for its longest window, and the quickest ones serve only short windows. So
//! the short windows and the long ones each get a list of their own, and the algorithm that suits it.

use std::ops::Range;
use std::sync::Arc;

use super::algorithm::ProfileKind;
use crate::counters::Candidate;
use crate::driver::{Counter, Counting, Job, Task, Tasks};
use crate::limits::Estimate;
use crate::ranges::{Ranges, Windows};

/// The windows are looked at in this many stretches. A window is *long* if it has more points than
/// the longest in most stretches.
const STRETCHES: usize = 16;
/// The windows are split only if the longest has more than this many times those points.
const LEAST_RATIO: f64 = 1.5;
/// Each run of one class starts from an empty window, so on average a run needs this many.
const FEWEST_IN_RUN: usize = 64;

/// Consecutive windows of one class.
struct ClassRun {
    class: usize,
    /// Its windows among all of a series, and the first of them among those of its class.
    windows: Range<usize>,
    first_in_class: usize,
}

/// The windows of a series in two classes: the short ones, and the long ones.
struct Classes {
    ranges: [Ranges; 2],
    runs: Vec<ClassRun>,
}

/// Both classes, each with its algorithm.
struct Split {
    classes: Classes,
    countings: [Arc<dyn Counting>; 2],
}

/// What `plan` picks for the short windows and for the long, if the job has both.
pub fn candidate(
    job: &Job,
    kind: ProfileKind,
    threads: usize,
    plan: impl Fn(&Job) -> Option<Candidate<'static>>,
) -> Option<Candidate<'static>> {
    // With a span that most windows pass, a longer window costs no more.
    if kind.span.is_some_and(|span| (span as f64) < job.mean(|points, _| points)) {
        return None;
    }
    let classes = Classes::of(job.ranges)?;
    let jobs = classes.ranges.each_ref().map(|ranges| Job { ranges, ..*job });
    let (short, long) = (plan(&jobs[0])?, plan(&jobs[1])?);
    let mut estimate = Estimate { bytes: classes.bytes(), ..Estimate::default() };
    for (job, own) in jobs.iter().zip([&short, &long]) {
        // A class is estimated for the threads that it keeps busy, but any thread may get some of it.
        let factor = threads as f64 / job.tasks_at_once(own.counting.tasks(), threads) as f64;
        estimate.seconds += own.estimate.seconds;
        estimate.bytes += factor * own.estimate.bytes;
        estimate.keys += factor * own.estimate.keys;
    }
    let split = Split { classes, countings: [short.counting, long.counting] };
    Some(Candidate {
        second_name: Some(long.name),
        ..Candidate::new(split, estimate).named(short.name)
    })
}

impl Classes {
    /// `None` if the windows are better counted together.
    fn of(ranges: &Ranges) -> Option<Self> {
        let Windows::Listed(windows) = &ranges.windows else { return None };
        let stretches = windows.chunks(windows.len().div_ceil(STRETCHES).max(1));
        let mut longest: Vec<_> =
            stretches.filter_map(|own| own.iter().map(Range::len).max()).collect();
        longest.sort_unstable();
        let usual = *longest.get(longest.len() / 2)?;
        if ranges.longest as f64 <= LEAST_RATIO * usual as f64 {
            return None;
        }
        let class_of = |window: &Range<usize>| usize::from(window.len() > usual);
        let (mut runs, mut lists) = (Vec::<ClassRun>::new(), [vec![], vec![]]);
        for own in windows.chunk_by(|a, b| class_of(a) == class_of(b)) {
            if runs.len() * FEWEST_IN_RUN > windows.len() {
                return None;
            }
            let (class, first) = (class_of(&own[0]), runs.last().map_or(0, |run| run.windows.end));
            let first_in_class = lists[class].len();
            runs.push(ClassRun { class, windows: first..first + own.len(), first_in_class });
            lists[class].extend_from_slice(own);
        }
        Some(Self { ranges: lists.map(|list| ranges.with_windows(list)), runs })
    }

    /// The memory of the two lists, which may have grown to twice their length.
    fn bytes(&self) -> f64 {
        let windows: usize = self.ranges.iter().map(Ranges::count).sum();
        (2 * (windows * size_of::<Range<usize>>() + self.runs.len() * size_of::<ClassRun>())) as f64
    }
}

impl Counting for Split {
    fn tasks(&self) -> Tasks {
        let [short, long] = self.countings.each_ref().map(|counting| counting.tasks());
        let dearer = if long.nanos > short.nanos { long } else { short };
        Tasks { nanos: short.nanos + long.nanos, ..dearer }
    }

    fn counter(&self) -> Counter<'_> {
        let Classes { ranges, runs } = &self.classes;
        let mut counters: [Option<Counter>; 2] = [None, None];
        Box::new(move |context, task, sink| {
            let (count, mut next) = (task.job.ranges.count(), task.windows.start);
            while next < task.windows.end {
                let (series, window) = (next / count, next % count);
                let run = &runs[runs.partition_point(|run| run.windows.end <= window)];
                let taken = (run.windows.end - window).min(task.windows.end - next);
                let job = Job { ranges: &ranges[run.class], ..*task.job };
                let in_class = run.first_in_class + (window - run.windows.start);
                let first = series * job.ranges.count() + in_class;
                let own = Task { job: &job, windows: first..first + taken, ..*task };
                let counter =
                    counters[run.class].get_or_insert_with(|| self.countings[run.class].counter());
                counter(context.part(taken as f64 / task.windows.len() as f64), &own, sink)?;
                next += taken;
            }
            Ok(())
        })
    }
}
