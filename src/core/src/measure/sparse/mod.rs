//! The sums of a moving window of events, each of which is one outcome. O(1) an event and sum.
//!
//! Every sum is exact until it is read, and then rounded once. So it has the same bits however the
//! window got there, and whether [`counted`], [`fixed`], [`once`] or the general [`ledger`] took it.
//! When the pivot of a term changes, its sum is taken anew. That costs the outcomes that occur, or
//! with [`by_count`] only the frequent ones.

mod by_count;
mod counted;
mod fixed;
mod ids;
mod ledger;
mod max_tree;
mod once;
mod running;

use std::ops::Range;

use gpe_exec::{Cancelled, Context};

use self::counted::Counted;
use self::fixed::Fixed;
use self::ids::Ids;
use self::ledger::Ledger;
pub use self::running::Running;
use super::exact::{Amount, Weight};
use super::formula::Sum;
use super::term::Pivot;
use super::{Measures, Outcomes, Sums, common, most_for_floats};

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
    /// What the event with this `index` adds.
    #[inline(always)]
    fn amount(&self, index: usize) -> Amount {
        self.amounts.map_or(Amount::count(1), |amounts| amounts[index])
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
    /// What the last call left in `sums`, if all its windows had one total.
    steady: Option<Steady>,
    ids: Ids,
    counted: Counted,
    fixed: Fixed,
    ledger: Ledger,
}

/// The first `windows` places have this total, and all that follows from the total alone.
#[derive(Clone, Copy)]
struct Steady {
    total: f64,
    windows: usize,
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
        let is_plain = events.amounts.is_none() && counted::fits(outcomes.count, longest);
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
            let are_few = || pivots[windows.clone()].iter().all(|&own| counted::is_round(own));
            let needs_no_tables = i == 0 || sum.follows_total();
            let is_short = longest <= counted::LONGEST_TABLE_PER_PIVOT;
            let is_plain =
                is_plain && (pivot.is_some() || needs_no_tables || is_short || are_few());
            let (groups, out) = (
                self.ids.of(context.isa, outcomes, sum, events, is_plain),
                &mut out[windows.clone()],
            );
            let pass = Pass { sum, groups, moves, pivots, has_one_pivot: pivot.is_some() };
            if let (Sum::Terms(_, term), true, Some(_)) = (sum, is_fixed, pivot)
                && self.fixed.slide(context.isa, (pass, &**term), &self.shifts, out).is_some()
            {
                continue;
            }
            if matches!(sum, Sum::Largest) && is_fixed {
                self.fixed.slide_largest(pass, &self.shifts, out);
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
                let mut held = Weight::default();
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

/// One sum over all windows.
#[derive(Clone, Copy)]
struct Pass<'a> {
    sum: &'a Sum,
    groups: ids::Groups<'a>,
    moves: Moves<'a>,
    pivots: &'a [f64],
    has_one_pivot: bool,
}

/// The total of a window, and the power of two that its amounts are divided by. Weights are scaled
/// so that their total is from 1 to 2. That changes no digit.
#[inline]
fn scaled_total(held: &mut Weight, are_weights: bool) -> (f64, i32) {
    let sum = held.sum.read();
    match are_weights {
        false => (sum.float(0), 0),
        true if sum.mantissa == 0 => (held.flat as f64, Amount::FLAT),
        true => (sum.float(sum.exponent + 61), sum.exponent + 61),
    }
}

/// What [`Sums::set_pivots`] goes by: the largest total for each power, and the bits of a sum.
fn pivot_limits(outcomes: Outcomes, are_weights: bool) -> (impl Fn(f64) -> f64 + Copy, u32) {
    let most = move |power| match are_weights {
        true => most_for_floats(outcomes, power),
        false => counted::most(outcomes.count, power),
    };
    (most, if are_weights { 0 } else { counted::room(outcomes.count) })
}

/// As much of a term as its sum keeps.
#[inline(always)]
fn kept(term: f64, are_weights: bool) -> f64 {
    if are_weights { term } else { coarsened(term) }
}

/// The term of a count, without its bits below 2^-52. Only a term below 1 has any.
#[inline(always)]
fn coarsened(term: f64) -> f64 {
    let size = if term.abs() < 1.0 { (term.abs() + 1.0) - 1.0 } else { term.abs() };
    size.copysign(term)
}
