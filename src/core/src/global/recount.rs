//! The routes that count each window from nothing, with all threads if there are few windows.

use gpe_cells::anchors::{Layout, Whole5};
use gpe_exec::{Cancelled, Context};
use gpe_patterns::factorial;

use super::edge::{Counter, Edge};
use crate::job::{Job, Piece, Tasks};
use crate::output::Output;

/// A window is cut into about this many tasks.
const PARTS: usize = 256;

/// Counts with trees.
pub fn trees<O: Output>(
    context: Context,
    job: &Job,
    tasks: Tasks,
    (output, out): (&O, &mut [O::Item]),
) -> Result<(), Cancelled> {
    let count = |(): &mut (), context: Context, ranks: &[u32], out: &mut [O::Item]| {
        output.write(&gpe_trees::profiles(context, ranks, job.order)?[job.order - 2], out);
        Ok(())
    };
    job.for_each_ranked(context, tasks, (output, out), || (), count)
}

/// Counts order 5 with two free anchors.
pub fn free_anchors<O: Output>(
    context: Context,
    job: &Job,
    tasks: Tasks,
    layout: Layout,
    (output, out): (&O, &mut [O::Item]),
) -> Result<(), Cancelled> {
    let count =
        |own: &mut Box<dyn Whole5>, context: Context, ranks: &[u32], out: &mut [O::Item]| {
            let mut profile = [0; factorial(5)];
            let part = 2.0 / (ranks.len() as f64).powi(2);
            let add = |counter: &mut Box<dyn Whole5>, anchor: usize| {
                counter.add(context, anchor)?;
                context.advance(part * anchor as f64)
            };
            if context.threads() == 1 {
                own.load(ranks);
                (0..ranks.len()).try_for_each(|anchor| add(own, anchor))?;
                own.drain(&mut profile);
            } else {
                let loaded = || {
                    let mut counter = layout.whole();
                    counter.load(ranks);
                    counter
                };
                let mut counters = context.spread(0..ranks.len(), loaded, add)?;
                counters.iter_mut().for_each(|counter| counter.drain(&mut profile));
            }
            output.write(&profile, out);
            Ok(())
        };
    job.for_each_ranked(context, tasks, (output, out), || layout.whole(), count)
}

/// Sums, over the points of a window, the subsets that end at each.
pub fn arrivals<O: Output>(
    context: Context,
    job: &Job,
    tasks: Tasks,
    counter: Counter,
    (output, out): (&O, &mut [O::Item]),
) -> Result<(), Cancelled> {
    let work = |(): &mut (), context: Context, piece: &Piece, out: &mut [O::Item]| {
        for (window, out) in piece.windows().zip(out.chunks_mut(output.width())) {
            let keys = &piece.keys[window];
            let context = context.part(1.0 / (piece.windows().len() as f64 * keys.len() as f64));
            let size = keys.len().div_ceil(PARTS).max(1);
            let add = |edge: &mut Edge, first: usize| {
                (first..keys.len().min(first + size)).try_for_each(|newest| {
                    edge.cover(context, keys, (newest + 1).saturating_sub(counter.span)..newest)?;
                    edge.push(context, keys, true)?;
                    context.advance(1.0)
                })
            };
            let mut profile = vec![0; factorial(job.order)];
            let mut edges =
                context.spread((0..keys.len()).step_by(size), || Edge::new(counter), add)?;
            edges.iter_mut().for_each(|edge| edge.drain(&mut profile));
            output.write(&profile, out);
        }
        Ok(())
    };
    job.for_each_piece(context, tasks, (output, out), || (), work)
}
