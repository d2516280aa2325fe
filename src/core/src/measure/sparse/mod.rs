//! The sums of a moving window of events, each of which is one outcome. O(1) an event and sum.
//!
//! Every sum is exact until it is read, and then rounded once. So it has the same bits however the
//! window got there, and whether [`counted`], [`fixed`], [`once`] or the general [`ledger`] took it.
//! When the pivot of a term changes, its sum is taken anew, which costs the outcomes that occur.

mod counted;
mod fixed;
mod ids;
mod ledger;
mod once;

use std::ops::Range;

use gpe_exec::{Cancelled, Context};

use self::counted::Counted;
use self::fixed::Fixed;
use self::ids::Ids;
use self::ledger::Ledger;
use super::exact::{Amount, Weight};
use super::formula::Sum;
use super::{Measures, Sums, common, most_for_floats};

/// The outcome of an event that does not count, such as a tuple that touches a gap.
pub const NO_OUTCOME: u64 = u64::MAX;

/// Outcomes in the order of time.
#[derive(Clone, Copy)]
pub struct Events<'a> {
    pub outcomes: &'a [u64],
    /// Whether one may be [`NO_OUTCOME`].
    pub has_gaps: bool,
    /// Whether no outcome occurs twice.
    pub are_distinct: bool,
    /// What each adds, if not 1.
    pub amounts: Option<&'a [Amount]>,
    /// Whether the amounts are weights. Otherwise they are counts.
    pub are_weights: bool,
}

impl Events<'_> {
    /// As much of a term as its sum keeps.
    #[inline(always)]
    fn kept(&self, term: f64) -> f64 {
        if self.are_weights { term } else { coarsened(term) }
    }
}

/// Windows of events. None starts or ends before the last.
#[derive(Clone, Copy)]
pub enum Moves<'a> {
    /// `count` windows of `length` events, each one event after the last, from the first event on.
    Steady {
        length: usize,
        count: usize,
    },
    Listed(&'a [Range<usize>]),
}

impl Moves<'_> {
    pub fn count(self) -> usize {
        match self {
            Self::Steady { count, .. } => count,
            Self::Listed(windows) => windows.len(),
        }
    }

    #[inline(always)]
    pub fn window(self, index: usize) -> Range<usize> {
        match self {
            Self::Steady { length, .. } => index..index + length,
            Self::Listed(windows) => windows[index].clone(),
        }
    }

    /// For each window, the events that leave and those that enter on the way to it.
    #[inline(always)]
    pub fn steps(self) -> impl Iterator<Item = [Range<usize>; 2]> {
        let mut held = 0..0;
        (0..self.count()).map(move |index| {
            let (window, held) =
                (self.window(index), std::mem::replace(&mut held, self.window(index)));
            [held.start..window.start.min(held.end), held.end.max(window.start)..window.end]
        })
    }

    fn longest(self) -> usize {
        match self {
            Self::Steady { length, .. } => length,
            Self::Listed(windows) => windows.iter().map(Range::len).max().unwrap_or(0),
        }
    }
}

/// A thread's tables and scratch space, for one set of measures.
#[derive(Default)]
pub struct Sparse {
    pub sums: Sums,
    /// The windows that hold an event of undefined weight.
    pub undefined: Vec<usize>,
    /// For each window, the power of two that its weights are divided by, or [`Amount::FLAT`].
    shifts: Vec<i32>,
    ids: Ids,
    counted: Counted,
    fixed: Fixed,
    ledger: Ledger,
}

impl Sparse {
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
        let is_fixed = self.fixed.take(events, moves, &mut self.sums.totals, &mut self.shifts);
        if !is_fixed {
            self.take_totals(events, moves);
        }
        self.sums.shared = common(&self.sums.totals[windows.clone()]);
        let most = |power| match events.are_weights {
            true => most_for_floats(outcomes, power),
            false => counted::most(outcomes.count, power),
        };
        let room = if events.are_weights { 0 } else { counted::room(outcomes.count) };
        let longest = moves.longest();
        let is_plain = events.amounts.is_none() && counted::fits(outcomes.count, longest);
        let kept = |term| events.kept(term);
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
                    out.fill(kept(term.one(total, pivot)));
                } else {
                    out.copy_from_slice(&self.sums.totals);
                    term.map(context.isa, out.as_chunks_mut().0, pivots.as_chunks().0);
                    out.iter_mut().for_each(|term| *term = kept(*term));
                }
                continue;
            }
            context.advance(0.0)?;
            // A table for each pivot is worth making only while they are few, or it is short.
            let are_few = || pivots[windows.clone()].iter().all(|&own| counted::is_round(own));
            let is_plain = is_plain && (pivot.is_some() || i == 0 || longest <= 4096 || are_few());
            let (groups, out) =
                (self.ids.of(outcomes, sum, events, is_plain), &mut out[windows.clone()]);
            let pass = Pass { sum, groups, moves, pivots, has_one_pivot: pivot.is_some() };
            if let (Sum::Terms(_, term), true, Some(_)) = (sum, is_fixed, pivot)
                && self.fixed.slide(context.isa, (pass, &**term), &self.shifts, out).is_some()
            {
                continue;
            }
            match events.amounts.filter(|_| !events.are_weights && out.len() == 1) {
                Some(counts) => out[0] = once::sum(context.isa, pass, counts),
                None if is_plain => self.counted.slide(context, i, (pass, longest), out)?,
                None => self.ledger.slide(context, pass, (events, &self.shifts), out)?,
            }
        }
        Ok(())
    }

    /// Weights are scaled so that their total is from 1 to 2. That changes no digit.
    fn take_totals(&mut self, events: Events, moves: Moves) {
        let (totals, counts) =
            (&mut self.sums.totals, |&i: &usize| events.outcomes[i] != NO_OUTCOME);
        self.shifts.clear();
        match (events.amounts, moves) {
            (None, Moves::Steady { length, .. }) if !events.has_gaps => totals.fill(length as f64),
            (None, _) => {
                let mut held = 0;
                for (total, [leaving, entering]) in totals.iter_mut().zip(moves.steps()) {
                    held += entering.filter(counts).count() as i64
                        - leaving.filter(counts).count() as i64;
                    *total = held as f64;
                }
            }
            (Some(amounts), _) => {
                let mut held = Weight::default();
                for (window, [leaving, entering]) in moves.steps().enumerate() {
                    leaving.filter(counts).for_each(|i| held.add(amounts[i].negated()));
                    entering.filter(counts).for_each(|i| held.add(amounts[i]));
                    let sum = held.sum.read();
                    let (total, shift) = match events.are_weights {
                        false => (sum.float(0), 0),
                        true if sum.mantissa == 0 => (held.flat as f64, Amount::FLAT),
                        true => (sum.float(sum.exponent + 61), sum.exponent + 61),
                    };
                    totals[window] = total;
                    self.shifts.push(shift);
                    self.undefined.extend((held.undefined > 0).then_some(window));
                }
            }
        }
    }
}

/// One sum over all windows.
#[derive(Clone, Copy)]
struct Pass<'a> {
    sum: &'a Sum,
    groups: ids::Groups<'a>,
    moves: Moves<'a>,
    pivots: &'a [f64],
    has_one_pivot: bool,
}

/// The term of a count, without its bits below 2^-52. Only a term below 1 has any.
fn coarsened(term: f64) -> f64 {
    let size = if term.abs() < 1.0 { (term.abs() + 1.0) - 1.0 } else { term.abs() };
    size.copysign(term)
}
