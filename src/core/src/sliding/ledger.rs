//! The sums of events with any amounts. Each group keeps its exact amount, and the term of that.

use gpe_exec::{Cancelled, Context, Isa};

use super::events::Events;
use super::max_tree::MaxTree;
use super::pass::{SumPass, kept};
use super::taylor::{MOST_WITHOUT_SERIES, TaylorSums};
use crate::measure::exact::{Amount, ExactSum, ExactWeight, sum_of_terms};
use crate::measure::formula::Sum;
use crate::measure::term::AnyTerm;

/// The place of a group that has no amount.
const UNLISTED: u32 = u32::MAX;

#[derive(Clone)]
struct LedgerEntry {
    weight: ExactWeight,
    /// The weight as it was last read, and its term.
    amount: Amount,
    term: f64,
    is_changed: bool,
    /// Where it is in [`Ledger::listed`].
    place: u32,
}

/// An entry in a form that orders as its value does, whatever the shift.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Magnitude {
    has_weight: bool,
    exponent: i32,
    /// A sum is always read with the same number of bits.
    mantissa: i64,
    flat: i64,
}

/// How the amounts of one window become terms.
#[derive(Clone, Copy, PartialEq)]
pub struct Scaling {
    /// The power of two that the amounts are divided by, or [`Amount::FLAT`].
    pub shift: i32,
    pub pivot: f64,
    /// Whether the amounts are weights. Otherwise they are counts.
    pub are_weights: bool,
}

/// One sum of one window. Group 0 stands for none.
#[derive(Default)]
pub struct Ledger {
    entries: Vec<LedgerEntry>,
    /// The groups before and after each. If there are none here, the groups are numbered in order.
    neighbours: Vec<[u32; 2]>,
    /// The groups whose terms are out of date.
    changed: Vec<u32>,
    /// The groups that have an amount.
    listed: Vec<u32>,
    /// The values of the listed groups, or the terms of the changed ones.
    values: Vec<f64>,
    /// The terms of the listed groups, where all are taken anew.
    terms: Vec<f64>,
    /// That of the last reading.
    scaling: Option<Scaling>,
    total: ExactSum,
    sizes: MaxTree<Magnitude>,
    /// Where a term follows the total: the groups that have a weight, and their series.
    weighted: usize,
    series: TaylorSums,
}

impl LedgerEntry {
    fn blank() -> Self {
        let (weight, amount) = (ExactWeight::default(), Amount::count(0));
        Self { weight, amount, term: 0.0, is_changed: false, place: UNLISTED }
    }

    /// Its count, in a window whose weights have this `shift`.
    #[inline]
    fn value(&self, shift: i32) -> f64 {
        self.size().value(shift)
    }

    #[inline]
    fn size(&self) -> Magnitude {
        let Amount { mantissa, exponent } = self.amount;
        Magnitude { has_weight: mantissa > 0, exponent, mantissa, flat: self.weight.flat }
    }
}

impl Magnitude {
    #[inline]
    fn value(self, shift: i32) -> f64 {
        let Self { mantissa, exponent, flat, .. } = self;
        if shift == Amount::FLAT { flat as f64 } else { Amount { mantissa, exponent }.float(shift) }
    }
}

impl Ledger {
    /// Writes the sum of each window. `shifts` is empty if every event counts 1.
    pub fn slide(
        &mut self,
        context: Context,
        pass: SumPass,
        (events, shifts): (Events, &[i32]),
        out: &mut [f64],
    ) -> Result<(), Cancelled> {
        let SumPass { sum, groups, moves, pivots, .. } = pass;
        self.entries.resize(self.entries.len().max(groups.places), LedgerEntry::blank());
        for (window, (out, [leaving, entering])) in out.iter_mut().zip(moves.steps()).enumerate() {
            context.advance(0.0)?;
            leaving.for_each(|i| self.book(groups.ids[i], events.amount(i).negated()));
            entering.for_each(|i| self.book(groups.ids[i], events.amount(i)));
            let shift = shifts.get(window).copied().unwrap_or(0);
            let scaling = Scaling { shift, pivot: pivots[window], are_weights: events.are_weights };
            *out = self.read(context.isa, sum, scaling);
        }
        for id in self.listed.drain(..) {
            let entry = &mut self.entries[id as usize];
            entry.weight.sum.clear();
            entry.weight.flat = 0;
            (entry.amount, entry.term, entry.place) = (Amount::count(0), 0.0, UNLISTED);
        }
        self.scaling = None;
        self.sizes.clear();
        self.weighted = 0;
        self.series.clear();
        Ok(())
    }

    /// Makes a new group between two others, and returns its number.
    pub fn add_group(&mut self, [before, after]: [u32; 2]) -> u32 {
        let id = self.entries.len().max(1);
        self.entries.resize(id + 1, LedgerEntry::blank());
        self.neighbours.resize(id + 1, [before, after]);
        self.neighbours[before as usize][1] = id as u32;
        self.neighbours[after as usize][0] = id as u32;
        id as u32
    }

    /// Adds `amount` to a group.
    #[inline]
    pub fn book(&mut self, id: u32, amount: Amount) {
        if id == 0 {
            return;
        }
        let entry = &mut self.entries[id as usize];
        entry.weight.add(amount);
        if !std::mem::replace(&mut entry.is_changed, true) {
            self.changed.push(id);
        }
    }

    /// The `sum` of what has been booked. It must be the same sum each time.
    #[inline]
    pub fn read(&mut self, isa: Isa, sum: &Sum, scaling: Scaling) -> f64 {
        let last = self.scaling.replace(scaling);
        let result = match sum.term() {
            None => self.read_largest(scaling.shift),
            Some(term) if scaling.are_weights && sum.follows_total() => {
                let is_shifted = last.is_none_or(|last| last.shift != scaling.shift);
                self.read_all_terms(isa, term, scaling, is_shifted)
            }
            Some(term) => self.read_changed_terms(isa, (sum, term), scaling, last != Some(scaling)),
        };
        self.changed.clear();
        result
    }

    /// Reads the amount of a changed group, and lists or unlists it. If another group moves to
    /// the place of this one, that place is returned.
    #[inline]
    fn settle(&mut self, id: u32) -> Option<usize> {
        let entry = &mut self.entries[id as usize];
        (entry.amount, entry.is_changed) = (entry.weight.sum.read(), false);
        let has_amount = entry.amount.mantissa != 0 || entry.weight.flat != 0;
        if has_amount == (entry.place != UNLISTED) {
            return None;
        }
        if has_amount {
            entry.place = self.listed.len() as u32;
            self.listed.push(id);
            return None;
        }
        let place = std::mem::replace(&mut entry.place, UNLISTED);
        self.listed.swap_remove(place as usize);
        let moved = *self.listed.get(place as usize)?;
        self.entries[moved as usize].place = place;
        Some(place as usize)
    }

    fn read_largest(&mut self, shift: i32) -> f64 {
        for i in 0..self.changed.len() {
            let id = self.changed[i];
            self.settle(id);
            self.sizes.set(id as usize, self.entries[id as usize].size());
        }
        self.sizes.largest().value(shift)
    }

    /// With weights nearly every window has a new total, so no term that follows it is worth keeping.
    /// The values are kept side by side instead, for vector lanes. Many of them have a series.
    fn read_all_terms(
        &mut self,
        isa: Isa,
        term: &dyn AnyTerm,
        Scaling { shift, pivot, .. }: Scaling,
        is_shifted: bool,
    ) -> f64 {
        for i in 0..self.changed.len() {
            let id = self.changed[i];
            let before = self.entries[id as usize].amount;
            let refilled = self.settle(id);
            let after = self.entries[id as usize].amount;
            self.weighted += usize::from(after.mantissa != 0);
            self.weighted -= usize::from(before.mantissa != 0);
            self.series.note(self.weighted, || [before, after]);
            self.values.resize(self.listed.len(), 0.0);
            let place = refilled.unwrap_or(self.entries[id as usize].place as usize);
            if let Some(&id) = self.listed.get(place) {
                self.values[place] = self.entries[id as usize].value(shift);
            }
        }
        if is_shifted {
            self.values.clear();
            self.values
                .extend(self.listed.iter().map(|&id| self.entries[id as usize].value(shift)));
        }
        if self.weighted > MOST_WITHOUT_SERIES {
            let weights = self.listed.iter().map(|&id| self.entries[id as usize].amount);
            return self.series.read((isa, term), weights, pivot, shift);
        }
        self.series.clear();
        self.terms.clone_from(&self.values);
        self.terms.resize(self.values.len().next_multiple_of(8), 0.0);
        term.map(isa, self.terms.as_chunks_mut().0, &[[pivot; 8]]);
        sum_of_terms(isa, &self.terms[..self.values.len()], pivot)
    }

    #[inline]
    fn read_changed_terms(
        &mut self,
        isa: Isa,
        (sum, term): (&Sum, &dyn AnyTerm),
        Scaling { shift, pivot, are_weights }: Scaling,
        is_rescaled: bool,
    ) -> f64 {
        let mut changed = std::mem::take(&mut self.changed);
        if is_rescaled {
            self.total.clear();
            self.listed.iter().for_each(|&id| self.entries[id as usize].term = 0.0);
        }
        for &id in &changed {
            self.settle(id);
        }
        if is_rescaled {
            changed.clone_from(&self.listed);
        }
        let value = |&id: &u32| self.entries[id as usize].value(shift);
        if changed.len() <= 2 {
            let terms = term.two([0, 1].map(|i| changed.get(i).map_or(0.0, value)), pivot);
            for (&id, term) in changed.iter().zip(terms) {
                self.replace_term(sum, id, kept(term, are_weights));
            }
        } else {
            self.values.clear();
            self.values.extend(changed.iter().map(value));
            self.values.resize(changed.len().next_multiple_of(8), 0.0);
            term.map(isa, self.values.as_chunks_mut().0, &[[pivot; 8]]);
            for (i, &id) in changed.iter().enumerate() {
                self.replace_term(sum, id, kept(self.values[i], are_weights));
            }
        }
        self.changed = changed;
        self.total.read().float(0)
    }

    #[inline]
    fn replace_term(&mut self, sum: &Sum, id: u32, new: f64) {
        let old = std::mem::replace(&mut self.entries[id as usize].term, new);
        let factors: &[f64] = match sum {
            Sum::Links(..) => {
                let neighbours = self.neighbours.get(id as usize).copied();
                &neighbours.unwrap_or([id - 1, id + 1]).map(|id| self.entries[id as usize].term)
            }
            Sum::Terms(..) | Sum::OfTotal(_) | Sum::Largest => &[1.0],
        };
        for factor in factors {
            self.total.add(Amount::of(old * factor, 0).negated());
            self.total.add(Amount::of(new * factor, 0));
        }
    }
}
