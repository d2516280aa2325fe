//! The outcomes of one long window, read block by block by all threads.

use std::ops::Range;

use gpe_exec::{Cancelled, Context};

use super::coder::{Coder, Stretch};
use super::histogram::Histogram;
use super::stencil::Stencil;
use crate::driver::{Counter, Job};
use crate::input::{Exact, MISSING};
use crate::measure::{Amount, ExactWeight};
use crate::output::{Occupancy, Presence};
use crate::sliding::{Events, Moves, NO_OUTCOME};

/// The tuples coded at once, unless a tuple is long.
const BLOCK: usize = 1 << 10;
/// The blocks that a thread takes at once.
const PART: usize = 32;

/// The most keys read at once for tuples that reach `reach` positions past their first.
pub fn length(reach: usize) -> usize {
    BLOCK.max(4 * reach) + reach
}

/// What one thread has found.
struct BlockCounts {
    counts: Histogram<i64>,
    weights: Histogram<ExactWeight>,
    /// The points missing in each pooled series.
    missing: Vec<usize>,
    keys: Vec<i64>,
    values: Vec<Exact>,
    amounts: Vec<Amount>,
    coder: Coder,
}

pub fn counter(stencil: &dyn Stencil) -> Counter<'_> {
    Box::new(move |context, task, sink| {
        for index in task.windows.clone() {
            let ((series, window), context) =
                (task.locate(index), context.part(1.0 / task.windows.len() as f64));
            let window = task.job.ranges.window(window);
            let mut parts =
                count(context, task.job, (stencil, task.variant), series, window.clone())?;
            let missing = |member: usize| parts.iter().map(|part| part.missing[member]).sum();
            let missing: usize = (0..task.job.members).map(missing).max().unwrap_or(0);
            let occupancy = Occupancy { points: window.len() - missing, has_gap: missing > 0 };
            if let [first, others @ ..] = &mut parts[..] {
                for other in others {
                    let other = std::mem::replace(&mut other.counts, Histogram::new(0, 0));
                    other
                        .entries()
                        .for_each(|(outcome, count)| *first.counts.get(outcome) += count);
                }
            }
            let (mut outcomes, mut amounts) = (vec![], vec![]);
            for part in parts {
                let counts = part
                    .counts
                    .entries()
                    .filter(|entry| *entry.1 != 0)
                    .map(|(o, &count)| (o, Amount::count(count)));
                let weights = part
                    .weights
                    .entries()
                    .flat_map(|(o, weight)| weight.parts().map(move |part| (o, part)));
                for (outcome, amount) in counts.chain(weights) {
                    outcomes.push(outcome);
                    amounts.push(amount);
                }
            }
            let are_weights = stencil.is_weighted();
            let events = Events {
                outcomes: &outcomes,
                has_gaps: false,
                are_distinct: !are_weights,
                amounts: Some(&amounts),
                are_weights,
            };
            let moves = Moves::Steady { length: outcomes.len(), count: 1 };
            sink.events(
                context,
                events,
                moves,
                Presence { least: occupancy, each: &|_| occupancy },
            )?;
        }
        Ok(())
    })
}

/// Counts `window` of each pooled series from `series` on.
fn count(
    context: Context,
    job: &Job,
    (stencil, variant): (&dyn Stencil, usize),
    series: usize,
    window: Range<usize>,
) -> Result<Vec<BlockCounts>, Cancelled> {
    let (reach, outcomes, is_weighted) =
        (stencil.reach(variant).min(window.len()), stencil.outcomes(), stencil.is_weighted());
    let (size, events) = (length(reach) - reach, window.len().saturating_mul(job.members));
    let init = || BlockCounts {
        counts: Histogram::new(if is_weighted { 0 } else { outcomes }, events),
        weights: Histogram::new(if is_weighted { outcomes } else { 0 }, events),
        missing: vec![0; job.members],
        keys: vec![],
        values: vec![],
        amounts: vec![],
        coder: Coder::default(),
    };
    let parts = window.len().div_ceil(PART * size);
    let work = |found: &mut BlockCounts, index: usize| {
        let BlockCounts { counts, weights, missing, keys, values, amounts, coder } = found;
        let (member, first) = (index / parts, window.start + index % parts * PART * size);
        let end = window.end.min(first + PART * size);
        for start in (first..end).step_by(size) {
            keys.resize((size + reach).min(window.end - start), 0);
            let gaps = job.reader.read(context.serial(), series + member, start, keys)?;
            if gaps {
                missing[member] += keys.iter().take(size).filter(|&&key| key == MISSING).count();
            }
            let (codes, _) =
                stencil.code(coder, context.isa, Stretch { start, keys, gaps }, variant);
            if is_weighted {
                values.resize(keys.len(), Exact::MISSING);
                job.reader.source.values(series + member, start, values);
                amounts.clear();
                stencil.weigh(values, variant, amounts);
                let tuples = codes.iter().zip(&*amounts).filter(|(code, _)| **code != NO_OUTCOME);
                tuples.for_each(|(&code, &amount)| weights.get(code).add(amount));
            } else {
                counts.tally(codes, |count| *count += 1);
            }
        }
        context.advance((end - first) as f64 / events as f64)
    };
    context.spread(0..parts * job.members, init, work)
}
