//! Runs a counter over all windows of a batch: cuts them into tasks for threads, pools series,
//! averages over variants such as delays, and reports progress.

mod job;
mod pieces;

use std::ops::Range;

use gpe_exec::{Cancelled, Context};

pub use self::job::{Job, Tasks, reported};
pub use self::pieces::{Joining, Keys, Piece};
use crate::output::{Field, Need, Scratch, Sink, View};

/// The counts of pooled series take about this many places at once.
const POOLED: usize = 1 << 16;

/// Hands a sink the counts of each window of a task, in their order. It keeps its scratch space.
pub type Counter<'a> =
    Box<dyn FnMut(Context, &Task, &mut Sink) -> Result<(), Cancelled> + Send + 'a>;

/// A way to count a job.
pub trait Counting: Sync {
    fn tasks(&self) -> Tasks;

    /// A counter for one thread.
    fn counter(&self) -> Counter<'_>;

    fn variants(&self) -> Variants {
        Variants { count: 1, are_optional: false }
    }

    /// Whether its counter takes all pooled series at once. Otherwise it gets a task for each.
    fn pools(&self) -> bool {
        false
    }
}

/// The counts that each result is the mean over.
#[derive(Clone, Copy, Debug)]
pub struct Variants {
    pub count: usize,
    /// Whether one that leaves a window no outcome is left out. Otherwise it voids the result.
    pub are_optional: bool,
}

/// Consecutive windows, numbered through all series.
pub struct Task<'a> {
    pub job: &'a Job<'a>,
    pub windows: Range<usize>,
    /// Which of the series that are pooled.
    pub member: usize,
    pub variant: usize,
}

/// What is done with the counts.
#[derive(Clone, Copy)]
pub struct Results<'a> {
    pub views: &'a [View<'a>],
    /// The order of the patterns that views are derived from.
    pub order: usize,
    pub need: Need,
}

/// Fills each of `out`, the fields of all views, with a row for each window.
pub fn run(
    context: Context,
    job: &Job,
    counting: &dyn Counting,
    results: Results,
    mut out: Vec<&mut [u64]>,
) -> Result<(), Cancelled> {
    let (tasks, variants, all) = (counting.tasks(), counting.variants(), job.windows());
    let (outer, inner) = tasks.contexts(context);
    let fields: Vec<Field> =
        results.views.iter().flat_map(|view| view.outputs.fields(view.kind)).collect();
    let parts = (0..all).step_by(tasks.size).map(|first| {
        let windows = first..all.min(first + tasks.size);
        let own = out
            .iter_mut()
            .zip(&fields)
            .map(|(out, field)| out.split_off_mut(..windows.len() * field.words()));
        let own: Vec<_> = own.flatten().collect();
        (windows, own)
    });
    let work = |(counter, scratch): &mut (Counter, Scratch),
                (windows, mut out): (Range<usize>, Vec<&mut [u64]>)| {
        let share = windows.len() as f64 / all as f64;
        reported(inner, share, tasks.nanos * share, |context| {
            let mut count = |context: Context, variant: usize, out: &mut [&mut [u64]]| {
                let mut sink = Sink::new(
                    context.isa,
                    (results.views, results.order),
                    results.need,
                    out,
                    scratch,
                );
                let task = Task { job, windows: windows.clone(), member: 0, variant };
                if variants.count > 1 {
                    sink.undefined = f64::INFINITY;
                }
                match job.members > 1 && !counting.pools() {
                    true => pool(context, counter, task, &mut sink)?,
                    false => counter(context, &task, &mut sink)?,
                }
                sink.flush();
                Ok(())
            };
            if variants.count == 1 {
                count(context, 0, &mut out)
            } else {
                average(context, variants, &mut out, count)
            }
        })
    };
    outer.spread(parts, || (counting.counter(), Scratch::default()), work).map(drop)
}

fn pool(
    context: Context,
    counter: &mut Counter,
    task: Task,
    sink: &mut Sink,
) -> Result<(), Cancelled> {
    // Each part starts from an empty window, so it must not be much shorter than one.
    let size = (POOLED / sink.outcomes())
        .max(task.job.ranges.longest.min(16 * POOLED / sink.outcomes()))
        .max(1);
    for first in task.windows.clone().step_by(size) {
        let windows = first..task.windows.end.min(first + size);
        let context =
            context.part(windows.len() as f64 / (task.windows.len() * task.job.members) as f64);
        sink.pooled((task.job.members, windows.len()), |member, sink| {
            counter(context, &Task { windows: windows.clone(), member, ..task }, sink)
        })?;
    }
    Ok(())
}

/// Fills `out` with the mean of the floats that `count` writes for each variant. An infinite one
/// voids the mean, even of optional variants.
fn average(
    context: Context,
    variants: Variants,
    out: &mut [&mut [u64]],
    mut count: impl FnMut(Context, usize, &mut [&mut [u64]]) -> Result<(), Cancelled>,
) -> Result<(), Cancelled> {
    let mut sums = vec![(0.0, 0.0); out.iter().map(|field| field.len()).sum()];
    for variant in 0..variants.count {
        count(context.part(1.0 / variants.count as f64), variant, out)?;
        let values = out.iter().flat_map(|field| field.iter()).map(|&word| f64::from_bits(word));
        for ((sum, terms), value) in sums.iter_mut().zip(values) {
            if !(value.is_nan() && variants.are_optional) {
                (*sum, *terms) = (*sum + value, *terms + 1.0);
            }
        }
    }
    for (word, (sum, terms)) in out.iter_mut().flat_map(|field| field.iter_mut()).zip(sums) {
        *word =
            Some(sum / terms).filter(|mean: &f64| mean.is_finite()).unwrap_or(f64::NAN).to_bits();
    }
    Ok(())
}
