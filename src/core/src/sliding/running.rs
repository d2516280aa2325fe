//! The sums of one window that lives on from call to call, as that of a stream does.
//!
//! Each sum has a [`Ledger`], whose groups are numbered as they first occur.

use gpe_exec::Isa;
use rustc_hash::FxHashMap;

use super::events::NO_OUTCOME;
use super::ledger::{Ledger, Scaling};
use super::pass::kept;
use super::sums::{pivot_limits, scaled_total};
use crate::measure::exact::{Amount, ExactWeight};
use crate::measure::formula::Sum;
use crate::measure::measures::{Measures, WindowSums};

/// The groups of one sum.
#[derive(Default)]
struct Tracked {
    /// The number of each group that has occurred, by its key.
    ids: FxHashMap<u64, u32>,
    ledger: Ledger,
}

/// A window of events, for one set of measures.
pub struct Running {
    are_weights: bool,
    total: ExactWeight,
    /// `None` for a sum that needs no groups, or is never read.
    tracked: Vec<Option<Tracked>>,
    sums: WindowSums,
}

impl Tracked {
    fn id(&mut self, key: u64) -> u32 {
        if let Some(&id) = self.ids.get(&key) {
            return id;
        }
        let known = |key: u64| self.ids.get(&key).copied().unwrap_or(0);
        let id = self.ledger.add_group([key.wrapping_sub(1), key + 1].map(known));
        self.ids.insert(key, id);
        id
    }
}

impl Running {
    /// An empty window.
    pub fn new(measures: &Measures, are_weights: bool) -> Self {
        let tracked = |sum: &Sum| match sum {
            Sum::OfTotal(_) => None,
            Sum::Largest => measures.may_need_largest().then(Tracked::default),
            Sum::Terms(..) | Sum::Links(..) => Some(Tracked::default()),
        };
        let tracked = measures.sums.iter().map(tracked).collect();
        Self { are_weights, total: ExactWeight::default(), tracked, sums: WindowSums::default() }
    }

    /// The most memory that it takes for so many `groups`.
    pub fn bytes(measures: &Measures, groups: usize) -> f64 {
        // An entry with its digits, its places in six lists and a tree, and room for them to grow.
        const GROUP_BYTES: f64 = 500.0;
        let sums = measures.passes() + usize::from(measures.may_need_largest());
        2000.0 + GROUP_BYTES * sums as f64 * groups as f64
    }

    /// The most groups that a sum has met. None is ever forgotten.
    pub fn groups(&self) -> usize {
        self.tracked.iter().flatten().map(|own| own.ids.len()).max().unwrap_or(0)
    }

    /// Takes in an event. With a negated `amount`, the event leaves.
    pub fn book(&mut self, measures: &Measures, outcome: u64, amount: Amount) {
        if outcome == NO_OUTCOME {
            return;
        }
        self.total.add(amount);
        for (sum, tracked) in measures.sums.iter().zip(&mut self.tracked) {
            let Some(tracked) = tracked else { continue };
            let key = match sum.grouping().zip(measures.outcomes.order) {
                Some((grouping, order)) => grouping.key(order, outcome),
                None => Some(outcome),
            };
            let id = key.map_or(0, |key| tracked.id(key));
            tracked.ledger.book(id, amount);
        }
    }

    /// The first of `measures`, or `None` if the window holds an event of undefined weight.
    pub fn value(&mut self, isa: Isa, measures: &Measures) -> Option<f64> {
        let (are_weights, sums) = (self.are_weights, &mut self.sums);
        let (total, shift) = scaled_total(&mut self.total, are_weights);
        sums.resize(measures, 1);
        (sums.totals[0], sums.shared) = (total, Some(total));
        let limits = pivot_limits(measures.outcomes, are_weights);
        for (i, (sum, tracked)) in measures.sums.iter().zip(&mut self.tracked).enumerate() {
            let pivot = sum.term().and_then(|term| sums.set_pivots(term.pivot(), limits, 0..1));
            let pivot = pivot.unwrap_or(1.0);
            sums.values[i][0] = match (tracked, sum) {
                (Some(own), _) => own.ledger.read(isa, sum, Scaling { shift, pivot, are_weights }),
                (None, Sum::OfTotal(term)) => kept(term.one(total, pivot), are_weights),
                (None, _) => 0.0,
            };
        }
        let mut out = [0.0];
        measures.finish(isa, 0, sums, 0..1, &mut out);
        (self.total.undefined == 0).then_some(out[0])
    }
}
