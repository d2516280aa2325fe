//! The sums of events with any amounts. Each group keeps its exact amount, and the term of that.

use gpe_exec::{Cancelled, Context};

use super::{Events, Pass};
use crate::measure::exact::{Amount, ExactSum, Weight};
use crate::measure::formula::Sum;

#[derive(Clone)]
struct Entry {
    weight: Weight,
    /// The weight as it was last read, and its term.
    amount: Amount,
    term: f64,
    is_changed: bool,
    is_listed: bool,
}

#[derive(Default)]
pub struct Ledger {
    entries: Vec<Entry>,
    /// The groups whose terms are out of date.
    changed: Vec<u32>,
    /// All groups that have an amount, and some that had one.
    listed: Vec<u32>,
    values: Vec<[f64; 8]>,
    total: ExactSum,
}

impl Entry {
    /// Its count, in a window whose weights have this `shift`.
    #[inline]
    fn value(&self, shift: i32) -> f64 {
        if shift == Amount::FLAT { self.weight.flat as f64 } else { self.amount.float(shift) }
    }
}

impl Ledger {
    /// Writes the sum of each window. `shifts` is empty if every event counts 1.
    pub fn slide(
        &mut self,
        context: Context,
        pass: Pass,
        (events, shifts): (Events, &[i32]),
        out: &mut [f64],
    ) -> Result<(), Cancelled> {
        let Pass { sum, groups, moves, pivots, .. } = pass;
        let (weight, amount) = (Weight::default(), Amount::count(0));
        let blank = Entry { weight, amount, term: 0.0, is_changed: false, is_listed: false };
        self.entries.resize(self.entries.len().max(groups.places), blank);
        let kept = |term| events.kept(term);
        let mut last = None;
        for (window, (out, [leaving, entering])) in out.iter_mut().zip(moves.steps()).enumerate() {
            context.advance(0.0)?;
            let amount = |i: usize| events.amounts.map_or(Amount::count(1), |amounts| amounts[i]);
            leaving.for_each(|i| self.book(groups.ids[i], amount(i).negated()));
            entering.for_each(|i| self.book(groups.ids[i], amount(i)));
            for &id in &self.changed {
                let entry = &mut self.entries[id as usize];
                (entry.amount, entry.is_changed) = (entry.weight.sum.read(), false);
            }
            let (shift, pivot) = (shifts.get(window).copied().unwrap_or(0), pivots[window]);
            let Some(term) = sum.term() else {
                self.changed.clear();
                self.drop_empty();
                *out = self
                    .listed
                    .iter()
                    .map(|&id| self.entries[id as usize].value(shift))
                    .fold(0.0, f64::max);
                continue;
            };
            let mut changed = std::mem::take(&mut self.changed);
            if last.replace((shift, pivot)) != Some((shift, pivot)) {
                self.total.clear();
                self.listed.iter().for_each(|&id| self.entries[id as usize].term = 0.0);
                self.drop_empty();
                changed.clone_from(&self.listed);
            }
            if changed.len() <= 2 {
                let value = |i: usize| {
                    changed.get(i).map_or(0.0, |&id| self.entries[id as usize].value(shift))
                };
                let terms = term.two([value(0), value(1)], pivot);
                changed
                    .iter()
                    .zip(terms)
                    .for_each(|(&id, term)| self.replace_term(sum, id, kept(term)));
            } else {
                self.values.resize(changed.len().div_ceil(8), [0.0; 8]);
                for (value, &id) in self.values.as_flattened_mut().iter_mut().zip(&changed) {
                    *value = self.entries[id as usize].value(shift);
                }
                term.map(context.isa, &mut self.values, &[[pivot; 8]]);
                for (i, &id) in changed.iter().enumerate() {
                    self.replace_term(sum, id, kept(self.values[i / 8][i % 8]));
                }
            }
            changed.clear();
            self.changed = changed;
            *out = self.total.read().float(0);
        }
        for id in self.listed.drain(..) {
            let entry = &mut self.entries[id as usize];
            entry.weight.sum.clear();
            (entry.weight.flat, entry.term, entry.is_listed) = (0, 0.0, false);
        }
        Ok(())
    }

    #[inline]
    fn book(&mut self, id: u32, amount: Amount) {
        if id == 0 {
            return;
        }
        let entry = &mut self.entries[id as usize];
        entry.weight.add(amount);
        if !std::mem::replace(&mut entry.is_changed, true) {
            self.changed.push(id);
        }
        if !std::mem::replace(&mut entry.is_listed, true) {
            self.listed.push(id);
        }
    }

    fn drop_empty(&mut self) {
        self.listed.retain(|&id| {
            let entry = &mut self.entries[id as usize];
            entry.is_listed = entry.amount.mantissa != 0 || entry.weight.flat != 0;
            entry.is_listed
        });
    }

    #[inline]
    fn replace_term(&mut self, sum: &Sum, id: u32, new: f64) {
        let old = std::mem::replace(&mut self.entries[id as usize].term, new);
        let factors: &[f64] = match sum {
            Sum::Links(..) => &[id - 1, id + 1].map(|id| self.entries[id as usize].term),
            Sum::Terms(..) | Sum::OfTotal(_) | Sum::Largest => &[1.0],
        };
        for factor in factors {
            self.total.add(Amount::of(old * factor, 0).negated());
            self.total.add(Amount::of(new * factor, 0));
        }
    }
}
