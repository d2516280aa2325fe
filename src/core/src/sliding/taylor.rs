//! The sum of a term that follows the total, where many groups have weights. O(1) a change.
//!
//! With weights nearly every window has a new total, and so a new term for every group. But the sum
//! is a smooth function of the total. So the totals are cut into *intervals*, and the sum is kept as
//! a Taylor series around the centre of the present one:
//!
//! ```text
//! x = total / centre - 1
//! sum = sum over the powers m of x^m * (sum over the groups of coefficient(m, weight, centre))
//! ```
//!
//! A change of one weight changes each inner sum by two coefficients. Those sums are exact, and the
//! centre depends on the total alone. So a result does not depend on how its window was reached.
//! Only a total in a new interval takes the coefficients of all groups again.

use gpe_exec::Isa;

use crate::measure::exact::Amount;
use crate::measure::series::{Changes, SummedSeries};
use crate::measure::term::AnyTerm;

/// Up to this many groups with a weight, taking all terms anew costs about as much as keeping the series.
pub const MOST_WITHOUT_SERIES: usize = 128;
/// The intervals from one power of two to the next. A total then lies within a fifth of its centre.
const INTERVALS: i32 = 2;

/// The series of the present interval, and that of a neighbour. A total near their border crosses it often.
#[derive(Default)]
pub struct TaylorSums([Option<Box<IntervalSeries>>; 2]);

/// The series of all groups, around the centre of one interval.
struct IntervalSeries {
    interval: i32,
    sums: SummedSeries,
    /// The changes that are not in the sums yet, and their number.
    waiting: Vec<Changes>,
    changes: usize,
}

impl TaylorSums {
    pub fn clear(&mut self) {
        self.0 = [None, None];
    }

    /// Notes that the weight of one of so many `groups` has changed: `change` gives it before and after.
    #[inline]
    pub fn note(&mut self, groups: usize, change: impl FnOnce() -> [Amount; 2]) {
        for series in &mut self.0 {
            // A series that is further behind is cheaper to make anew.
            series.take_if(|series| series.changes > groups);
        }
        if self.0.iter().any(Option::is_some) {
            let change = change();
            self.0.iter_mut().flatten().for_each(|series| series.note(change));
        }
    }

    /// The sum of `term` over the `weights`. Divided by `2^shift`, they have a `total` from 1 to 2.
    pub fn read(
        &mut self,
        (isa, term): (Isa, &dyn AnyTerm),
        weights: impl Iterator<Item = Amount>,
        total: f64,
        shift: i32,
    ) -> f64 {
        let part = (((total - 1.0) * f64::from(INTERVALS)) as i32).min(INTERVALS - 1);
        let centre = 1.0 + (f64::from(part) + 0.5) / f64::from(INTERVALS);
        let interval = INTERVALS * shift + part;
        for series in &mut self.0 {
            // The weights of a total that is far away may pass the range of a float.
            series.take_if(|series| series.interval.abs_diff(interval) > 1);
        }
        let slot = &mut self.0[interval.rem_euclid(2) as usize];
        let series = slot.get_or_insert_with(|| IntervalSeries::new(interval, weights));
        term.add_series(isa, &series.waiting, centre, &mut series.sums);
        series.waiting.clear();
        series.changes = 0;
        series.sums.value((total - centre) / centre)
    }
}

impl IntervalSeries {
    fn new(interval: i32, weights: impl Iterator<Item = Amount>) -> Box<Self> {
        let mut series =
            Self { interval, sums: SummedSeries::default(), waiting: vec![], changes: 0 };
        weights.for_each(|weight| series.note([Amount::count(0), weight]));
        Box::new(series)
    }

    #[inline]
    fn note(&mut self, [before, after]: [Amount; 2]) {
        let (shift, lane) = (self.interval.div_euclid(INTERVALS), self.changes % 2);
        if lane == 0 {
            self.waiting.push([0.0; 4]);
        }
        let changes = &mut self.waiting[self.changes / 2];
        changes[lane] = after.float(shift);
        changes[2 + lane] = before.float(shift);
        self.changes += 1;
    }
}
