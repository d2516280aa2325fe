//! Single steps of PE: running sums for each delay and channel. One tuple enters, and one leaves.

use std::ops::Range;

use gpe_exec::{Cancelled, Context};

use super::update::{Update, UpdateEnds};
use crate::counters::coded::{Coder, Stencil, Stretch};
use crate::driver::{VariantMean, Variants};
use crate::input::{Exact, Source};
use crate::measure::{Amount, Measures};
use crate::sliding::Running;

pub struct TupleCounters {
    variants: Variants,
    /// For each variant in turn, those of each set of pooled channels.
    windows: Vec<Running>,
    keys: Vec<i64>,
    values: Vec<Exact>,
    coder: Coder,
    /// For each pooled channel.
    moving: Vec<Moving>,
    means: Vec<VariantMean>,
}

/// The tuples of one channel that leave in an update, and those that enter.
#[derive(Default)]
struct Moving {
    leaving: TupleList,
    entering: TupleList,
}

#[derive(Default)]
struct TupleList {
    /// The position at which the first starts.
    start: usize,
    outcomes: Vec<u64>,
    /// Empty if each counts 1.
    amounts: Vec<Amount>,
}

impl TupleList {
    /// The outcome and the amount of the tuple that starts at `position`.
    fn get(&self, position: usize) -> (u64, Amount) {
        let index = position - self.start;
        (self.outcomes[index], self.amounts.get(index).copied().unwrap_or(Amount::count(1)))
    }
}

impl TupleCounters {
    /// Empty counters.
    pub fn new(stencil: &dyn Stencil, measures: &Measures, update: &Update) -> Self {
        let variants = stencil.variants(update.window);
        let count = variants.count * (update.channels / update.members);
        Self {
            variants,
            windows: (0..count).map(|_| Running::new(measures, stencil.is_weighted())).collect(),
            keys: vec![],
            values: vec![],
            coder: Coder::default(),
            moving: (0..update.members).map(|_| Moving::default()).collect(),
            means: vec![],
        }
    }

    /// The most groups of outcomes that one of them remembers.
    pub fn groups(&self) -> usize {
        self.windows.iter().map(Running::groups).max().unwrap_or(0)
    }

    /// Writes the result of each window of the update, however few points it has.
    pub fn step(
        &mut self,
        context: Context,
        ends: &UpdateEnds,
        (stencil, measures): (&dyn Stencil, &Measures),
        out: &mut [f64],
    ) -> Result<(), Cancelled> {
        let update = ends.update;
        let (positions, sets) =
            (ends.unseen..update.values.len(), update.channels / update.members);
        let part = 1.0 / (self.windows.len() * positions.len()) as f64;
        self.means.clear();
        self.means.resize(out.len(), VariantMean::default());
        for index in 0..self.windows.len() {
            let (variant, set) = (index / sets, index % sets);
            for member in 0..update.members {
                self.code(context, ends, (stencil, variant), set * update.members + member)?;
            }
            let (running, reach) = (&mut self.windows[index], stencil.reach(variant));
            for newest in positions.clone() {
                for Moving { leaving, entering } in &self.moving {
                    if let Some(start) = newest.checked_sub(reach) {
                        let (outcome, amount) = entering.get(start);
                        running.book(measures, outcome, amount);
                    }
                    if let Some(start) = newest.checked_sub(update.window) {
                        let (outcome, amount) = leaving.get(start);
                        running.book(measures, outcome, amount.negated());
                    }
                }
                if let Some(row) = newest.checked_sub(update.kept) {
                    let value =
                        running.value(context.isa, measures).unwrap_or(VariantMean::UNDEFINED);
                    self.means[set * update.length() + row].add(value, self.variants);
                }
                context.advance(part)?;
            }
        }
        out.iter_mut().zip(&self.means).for_each(|(out, mean)| *out = mean.get());
        Ok(())
    }

    /// Finds the tuples of `channel` that move.
    fn code(
        &mut self,
        context: Context,
        ends: &UpdateEnds,
        (stencil, variant): (&dyn Stencil, usize),
        channel: usize,
    ) -> Result<(), Cancelled> {
        let Self { keys, values, coder, moving, .. } = self;
        let (update, reach) = (ends.update, stencil.reach(variant));
        ends.read(context, channel, keys)?;
        let mut fill = |list: &mut TupleList, points: Range<usize>| {
            let stretch = Stretch { start: points.start, keys: &keys[points.clone()], gaps: true };
            list.start = points.start;
            stencil.code(coder, context.isa, stretch, variant).0.clone_into(&mut list.outcomes);
            if stencil.is_weighted() {
                values.resize(points.len(), Exact::MISSING);
                update.values.part(channel, points).values(0, 0, values);
                list.amounts.clear();
                stencil.weigh(values, variant, &mut list.amounts);
            }
        };
        let Moving { leaving, entering } = &mut moving[channel % update.members];
        fill(leaving, 0..keys.len().min(update.dropped() + reach));
        fill(entering, ends.unseen.saturating_sub(reach)..keys.len());
        Ok(())
    }
}
