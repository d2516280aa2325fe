//! Takes every sum of some windows of events, each in the quickest way that serves it.

use gpe_exec::{Cancelled, Context};

use super::events::{Events, Moves, NO_OUTCOME};
use super::fixed_point::FixedPoint;
use super::ids::Ids;
use super::ledger::Ledger;
use super::once;
use super::pass::{SumPass, kept};
use super::unit_counts::{self, UnitCounts};
use crate::measure::formula::Sum;
use crate::measure::measures::{WindowSums, common, most_for_floats};
use crate::measure::term::Pivot;
use crate::measure::{Amount, ExactWeight, Measures, Outcomes};

/// A thread's tables and scratch space, for one set of measures.
#[derive(Default)]
pub struct SlidingSums {
    pub sums: WindowSums,
    /// The windows that hold an event of undefined weight.
    pub undefined: Vec<usize>,
    /// For each window, the power of two that its weights are divided by, or [`Amount::FLAT`].
    shifts: Vec<i32>,
    /// What the last call left in `sums`, if all its windows had one total.
    steady: Option<Steady>,
    ids: Ids,
    unit_counts: UnitCounts,
    fixed_point: FixedPoint,
    ledger: Ledger,
}

/// The first `windows` places have this total, and all that follows from the total alone.
#[derive(Clone, Copy)]
struct Steady {
    total: f64,
    windows: usize,
}

impl SlidingSums {
    /// Takes the sums of each window.
    pub fn sum(
        &mut self,
        context: Context,
        measures: &Measures,
        events: Events,
        moves: Moves,
    ) -> Result<(), Cancelled> {
        let (windows, outcomes) = (0..moves.count(), measures.outcomes);
        self.sums.resize(measures, windows.end);
        self.shifts.clear();
        self.undefined.clear();
        let is_fixed =
            self.fixed_point.take(events, moves, &mut self.sums.totals, &mut self.shifts);
        let (last, mut known) = (self.steady.take(), 0);
        if let (None, false, Moves::Steady { length, .. }) =
            (events.amounts, events.has_gaps, moves)
        {
            let total = length as f64;
            known = last.filter(|last| last.total == total).map_or(0, |last| last.windows);
            known = known.min(windows.end);
            self.sums.totals[known..].fill(total);
            self.sums.shared = Some(total);
            self.steady = Some(Steady { total, windows: windows.end });
        } else {
            if !is_fixed {
                self.take_totals(events, moves);
            }
            self.sums.shared = common(&self.sums.totals[windows.clone()]);
        }
        let (most, room) = pivot_limits(outcomes, events.are_weights);
        let longest = moves.longest();
        let is_plain = events.amounts.is_none() && unit_counts::fits(outcomes.count, longest);
        let kept = |term| kept(term, events.are_weights);
        self.ids.forget();
        for (i, sum) in measures.sums.iter().enumerate() {
            if i == 0 && !self.sums.need_largest(measures, most, windows.clone()) {
                continue;
            }
            let pivot = sum
                .term()
                .and_then(|term| self.sums.set_pivots(term.pivot(), (most, room), windows.clone()));
            let (out, pivots) = (&mut self.sums.values[i], &self.sums.pivots);
            if let Sum::OfTotal(term) = sum {
                if let Some((total, pivot)) = self.sums.shared.zip(pivot) {
                    let has_no_pivot = matches!(term.pivot(), Pivot::Nothing);
                    out[if has_no_pivot { known } else { 0 }..].fill(kept(term.one(total, pivot)));
                } else {
                    out.copy_from_slice(&self.sums.totals);
                    term.map(context.isa, out.as_chunks_mut().0, pivots.as_chunks().0);
                    out.iter_mut().for_each(|term| *term = kept(*term));
                }
                continue;
            }
            context.advance(0.0)?;
            // A table for each pivot is worth making only while they are few, or it is short.
            let are_few = || pivots[windows.clone()].iter().all(|&own| unit_counts::is_round(own));
            let needs_no_tables = i == 0 || sum.follows_total();
            let is_short = longest <= unit_counts::LONGEST_TABLE_PER_PIVOT;
            let is_plain =
                is_plain && (pivot.is_some() || needs_no_tables || is_short || are_few());
            let (groups, out) = (
                self.ids.of(context.isa, outcomes, sum, events, is_plain),
                &mut out[windows.clone()],
            );
            let pass = SumPass { sum, groups, moves, pivots, has_one_pivot: pivot.is_some() };
            if let (Sum::Terms(_, term), true) = (sum, is_fixed)
                && self.fixed_point.slide(context.isa, (pass, &**term), &self.shifts, out).is_some()
            {
                continue;
            }
            if matches!(sum, Sum::Largest) && is_fixed {
                self.fixed_point.slide_largest(pass, &self.shifts, out);
                continue;
            }
            match events.amounts.filter(|_| !events.are_weights && out.len() == 1) {
                Some(counts) => out[0] = once::sum(context.isa, pass, counts),
                None if is_plain => self.unit_counts.slide(context, i, (pass, longest), out)?,
                None => self.ledger.slide(context, pass, (events, &self.shifts), out)?,
            }
        }
        Ok(())
    }

    fn take_totals(&mut self, events: Events, moves: Moves) {
        let (totals, counts) =
            (&mut self.sums.totals, |&i: &usize| events.outcomes[i] != NO_OUTCOME);
        self.shifts.clear();
        match events.amounts {
            None => {
                let mut held = 0;
                for (total, [leaving, entering]) in totals.iter_mut().zip(moves.steps()) {
                    held += entering.filter(counts).count() as i64
                        - leaving.filter(counts).count() as i64;
                    *total = held as f64;
                }
            }
            Some(amounts) => {
                let mut held = ExactWeight::default();
                for (window, [leaving, entering]) in moves.steps().enumerate() {
                    leaving.filter(counts).for_each(|i| held.add(amounts[i].negated()));
                    entering.filter(counts).for_each(|i| held.add(amounts[i]));
                    let (total, shift) = scaled_total(&mut held, events.are_weights);
                    totals[window] = total;
                    self.shifts.push(shift);
                    self.undefined.extend((held.undefined > 0).then_some(window));
                }
            }
        }
    }
}

/// The total of a window, and the power of two that its amounts are divided by. Weights are scaled
/// so that their total is from 1 to 2. That changes no digit.
#[inline]
pub fn scaled_total(held: &mut ExactWeight, are_weights: bool) -> (f64, i32) {
    let sum = held.sum.read();
    match are_weights {
        false => (sum.float(0), 0),
        true if sum.mantissa == 0 => (held.flat as f64, Amount::FLAT),
        true => (sum.float(sum.exponent + 61), sum.exponent + 61),
    }
}

/// What [`WindowSums::set_pivots`] goes by: the largest total for each power, and the bits of a sum.
pub fn pivot_limits(outcomes: Outcomes, are_weights: bool) -> (impl Fn(f64) -> f64 + Copy, u32) {
    let most = move |power| match are_weights {
        true => most_for_floats(outcomes, power),
        false => unit_counts::most(outcomes.count, power),
    };
    (most, if are_weights { 0 } else { unit_counts::room(outcomes.count) })
}
