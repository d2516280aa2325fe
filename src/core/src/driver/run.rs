//! Spreads the tasks of a job over the threads, and pools the counts of series.

use std::ops::Range;

use gpe_exec::{Cancelled, Context};

use super::counting::{Counter, Counting, Task};
use super::job::{Job, reported};
use super::variants::{VariantMean, average};
use crate::output::{Field, MinSamples, Sink, SinkScratch, View};

/// The counts of pooled series take about this many places at once.
const POOLED: usize = 1 << 16;

/// What is done with the counts.
#[derive(Clone, Copy)]
pub struct Destination<'a> {
    pub views: &'a [View<'a>],
    /// The order of the patterns that views are derived from.
    pub order: usize,
    pub min_samples: MinSamples,
}

/// Fills each of `out`, the fields of all views, with a row for each window.
pub fn run(
    context: Context,
    job: &Job,
    counting: &dyn Counting,
    destination: Destination,
    mut out: Vec<&mut [u64]>,
) -> Result<(), Cancelled> {
    let (tasks, variants, all) = (counting.tasks(), counting.variants(), job.windows());
    let (outer, inner) = tasks.contexts(context);
    let fields: Vec<Field> =
        destination.views.iter().flat_map(|view| view.outputs.fields(view.kind)).collect();
    let parts = (0..all).step_by(tasks.size).map(|first| {
        let windows = first..all.min(first + tasks.size);
        let own = out
            .iter_mut()
            .zip(&fields)
            .map(|(out, field)| out.split_off_mut(..windows.len() * field.words()));
        let own: Vec<_> = own.flatten().collect();
        (windows, own)
    });
    let work = |(counter, scratch): &mut (Counter, SinkScratch),
                (windows, mut out): (Range<usize>, Vec<&mut [u64]>)| {
        let share = windows.len() as f64 / all as f64;
        reported(inner, share, tasks.nanos * share, |context| {
            let mut count = |context: Context, variant, windows, out: &mut [&mut [u64]]| {
                let mut sink = Sink::new(
                    context.isa,
                    (destination.views, destination.order),
                    destination.min_samples,
                    out,
                    scratch,
                );
                let task = Task { job, windows, member: 0, variant };
                if variants.count > 1 {
                    sink.undefined = VariantMean::UNDEFINED;
                }
                match job.members > 1 && !counting.pools() {
                    true => pool(context, counter, task, &mut sink)?,
                    false => counter(context, &task, &mut sink)?,
                }
                sink.flush();
                Ok(())
            };
            if variants.count == 1 {
                count(context, 0, windows, &mut out)
            } else {
                average(context, (counting, job.ranges), windows, &mut out, count)
            }
        })
    };
    outer.spread(parts, || (counting.counter(), SinkScratch::default()), work).map(drop)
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
