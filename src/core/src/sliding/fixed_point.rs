//! The sums of weights whose bits all lie close together, as those of most signals do.
//!
//! Such weights are multiples of one unit, and their sums are exact in 128 bits. So are their terms,
//! which are taken for all windows at once, in vector lanes. Other weights are left to the ledger.

use gpe_exec::Isa;

use super::events::{Events, Moves, NO_OUTCOME};
use super::max_tree::MaxTree;
use super::pass::SumPass;
use super::taylor::{MOST_WITHOUT_SERIES, TaylorSums};
use crate::measure::exact::Amount;
use crate::measure::term::AnyTerm;

/// The most changes of groups that are listed at once, beside a few for each event.
const MOST_CHANGES: usize = 1 << 20;
/// A new series looks at every group. With more for each event of a window, the ledger is quicker.
const MOST_GROUPS_PER_EVENT: usize = 16;

#[derive(Default)]
pub struct FixedPoint {
    /// The weight of each event, as a multiple of `2^unit`.
    weights: Vec<i128>,
    unit: i32,
    /// For each group: its weight, and later its term.
    sums: Vec<i128>,
    /// Each change of a group, the value that it leaves, and where the changes of each window end.
    changed: Vec<u32>,
    values: Vec<f64>,
    ends: Vec<usize>,
    /// The weights of the groups again, where the largest is wanted.
    tree: MaxTree<i128>,
}

/// A unit of which all `amounts` are multiples, if a sum of `count` of those fits 127 bits.
fn unit(amounts: impl Iterator<Item = Amount>, count: usize) -> Option<i32> {
    let (mut lowest, mut highest) = (i32::MAX, i32::MIN);
    for Amount { mantissa, exponent } in amounts.filter(|amount| amount.mantissa != 0) {
        lowest = lowest.min(exponent);
        highest = highest.max(exponent.checked_add(mantissa.unsigned_abs().ilog2() as i32 + 1)?);
    }
    let room = 126 - count.max(1).ilog2() as i32;
    if lowest > highest { Some(0) } else { (highest - lowest <= room).then_some(lowest) }
}

#[inline(always)]
fn multiple(Amount { mantissa, exponent }: Amount, unit: i32) -> i128 {
    i128::from(mantissa).wrapping_shl(exponent.wrapping_sub(unit) as u32)
}

/// `sum * 2^exponent`, rounded once. The exponent must be that of a normal float.
#[inline(always)]
fn float(sum: i128, exponent: i32) -> f64 {
    sum as f64 * f64::from_bits(((exponent + 1023) as u64) << 52)
}

impl FixedPoint {
    /// Takes the weights, and writes each window's total and shift. It says whether they suit it.
    pub fn take(
        &mut self,
        events: Events,
        moves: Moves,
        totals: &mut [f64],
        shifts: &mut Vec<i32>,
    ) -> bool {
        let Some(amounts) = events.amounts.filter(|_| events.are_weights) else { return false };
        let amounts = amounts.iter().zip(events.outcomes).map(|(&amount, &outcome)| {
            let counts = outcome != NO_OUTCOME && amount.exponent != Amount::FLAT;
            if counts { amount } else { Amount::count(0) }
        });
        let Some(unit) = unit(amounts.clone(), moves.longest()) else { return false };
        self.unit = unit;
        self.weights.clear();
        self.weights.extend(amounts.map(|amount| multiple(amount, unit)));
        let mut sum = 0;
        for (total, [leaving, entering]) in totals.iter_mut().zip(moves.steps()) {
            self.weights[leaving].iter().for_each(|weight| sum -= weight);
            self.weights[entering].iter().for_each(|weight| sum += weight);
            // Without any weight, flat tuples count.
            let Some(size) = sum.checked_ilog2().map(|size| size as i32) else { return false };
            *total = float(sum, -size);
            shifts.push(unit + size);
        }
        true
    }

    /// Writes the sum of `term` for each window, unless its pivot varies or its values lie too far apart.
    pub fn slide(
        &mut self,
        isa: Isa,
        (pass, term): (SumPass, &dyn AnyTerm),
        shifts: &[i32],
        out: &mut [f64],
    ) -> Option<()> {
        let most_groups = pass.moves.longest().min(pass.groups.places - 1);
        if pass.sum.follows_total() && most_groups > MOST_WITHOUT_SERIES {
            return self.slide_series(isa, (pass, term), shifts, out);
        }
        pass.has_one_pivot.then_some(())?;
        self.list_changes(pass, shifts)?;
        let Self { sums: terms, changed, values, ends, .. } = self;
        values.resize(changed.len().next_multiple_of(8), 0.0);
        term.map(isa, values.as_chunks_mut().0, &[[pass.pivots[0]; 8]]);
        let amounts = values.iter().map(|&term| Amount::of(term, 0));
        let unit = unit(amounts, pass.groups.places).filter(|unit| unit.abs() < 800)?;
        terms.fill(0);
        let (mut sum, mut start) = (0, 0);
        for (out, &end) in out.iter_mut().zip(&*ends) {
            for (&id, &term) in changed[start..end].iter().zip(&values[start..end]) {
                let term = multiple(Amount::of(term, 0), unit);
                sum -= std::mem::replace(&mut terms[id as usize], term);
                sum += term;
            }
            (*out, start) = (float(sum, unit), end);
        }
        Some(())
    }

    /// The same by a Taylor series, unless a window has too few groups for one.
    fn slide_series(
        &mut self,
        isa: Isa,
        (pass, term): (SumPass, &dyn AnyTerm),
        shifts: &[i32],
        out: &mut [f64],
    ) -> Option<()> {
        let SumPass { groups, moves, pivots: totals, .. } = pass;
        (groups.places <= MOST_GROUPS_PER_EVENT * moves.longest()).then_some(())?;
        let Self { weights, unit, sums, .. } = self;
        sums.clear();
        sums.resize(groups.places, 0);
        let amount = |sum: i128| Amount::of(sum as f64, *unit);
        let (mut series, mut weighted) = (TaylorSums::default(), 0);
        for (window, [leaving, entering]) in moves.steps().enumerate() {
            let changes =
                leaving.map(|i| (i, -weights[i])).chain(entering.map(|i| (i, weights[i])));
            for (event, change) in changes.filter(|&(event, _)| groups.ids[event] != 0) {
                let sum = &mut sums[groups.ids[event] as usize];
                let before = std::mem::replace(sum, *sum + change);
                weighted = weighted + usize::from(*sum != 0) - usize::from(before != 0);
                series.note(weighted, || [amount(before), amount(*sum)]);
            }
            (weighted > MOST_WITHOUT_SERIES).then_some(())?;
            let all = sums.iter().filter(|&&sum| sum != 0).map(|&sum| amount(sum));
            out[window] = series.read((isa, term), all, totals[window], shifts[window]);
        }
        Some(())
    }

    /// Writes the weight of the heaviest group of each window.
    pub fn slide_largest(
        &mut self,
        SumPass { groups, moves, .. }: SumPass,
        shifts: &[i32],
        out: &mut [f64],
    ) {
        let Self { weights, unit, sums, tree, .. } = self;
        sums.clear();
        sums.resize(groups.places, 0);
        tree.clear();
        for ((out, shift), [leaving, entering]) in out.iter_mut().zip(shifts).zip(moves.steps()) {
            leaving.clone().for_each(|i| sums[groups.ids[i] as usize] -= weights[i]);
            entering.clone().for_each(|i| sums[groups.ids[i] as usize] += weights[i]);
            groups.members(entering).for_each(|id| tree.set(id, sums[id]));
            groups.members(leaving).for_each(|id| tree.set(id, sums[id]));
            *out = float(tree.largest(), *unit - shift);
        }
    }

    fn list_changes(
        &mut self,
        SumPass { groups, moves, .. }: SumPass,
        shifts: &[i32],
    ) -> Option<()> {
        let Self { weights, unit, sums, changed, values, ends, .. } = self;
        sums.clear();
        sums.resize(groups.places, 0);
        changed.clear();
        values.clear();
        ends.clear();
        for (window, [leaving, entering]) in moves.steps().enumerate() {
            // The events in no group have a place of their own, which is never read.
            leaving.clone().for_each(|i| sums[groups.ids[i] as usize] -= weights[i]);
            entering.clone().for_each(|i| sums[groups.ids[i] as usize] += weights[i]);
            // A new shift changes every value.
            let is_shifted = window > 0 && shifts[window] != shifts[window - 1];
            let others = if is_shifted { moves.window(window) } else { entering };
            let mut note = |id: usize| {
                changed.push(id as u32);
                values.push(float(sums[id], *unit - shifts[window]));
            };
            if leaving.len() + others.len() > groups.places {
                (1..groups.places).for_each(note);
            } else {
                groups.members(leaving).for_each(&mut note);
                groups.members(others).for_each(note);
            }
            ends.push(changed.len());
            (changed.len() <= MOST_CHANGES + 4 * weights.len()).then_some(())?;
        }
        Some(())
    }
}
