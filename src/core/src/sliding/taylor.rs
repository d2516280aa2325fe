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

use crate::measure::exact::{Amount, ExactSum};
use crate::measure::term::{AnyTerm, POWERS};

/// Up to this many groups with a weight, taking all terms anew costs about as much as keeping the series.
pub const MOST_WITHOUT_SERIES: usize = 128;
/// The intervals from one power of two to the next. A total then lies within a ninth of its centre.
const INTERVALS: i32 = 4;
/// Adding this to a coefficient, which is below 1/8, leaves its multiple of [`UNIT`] in the last bits.
const ROUNDER: f64 = 0.375;
const UNIT: f64 = f64::EPSILON / 4.0;

/// The series of the present interval, and that of a neighbour. A total near their border crosses it often.
#[derive(Default)]
pub struct TaylorSums([Option<SummedSeries>; 2]);

/// The series of all groups, around the centre of one interval.
struct SummedSeries {
    interval: i32,
    constant: ExactSum,
    coefficients: [i64; POWERS],
    /// The changes that are not in the sums yet: a group's weight before, and after.
    waiting: Vec<[Amount; 2]>,
}

impl TaylorSums {
    pub fn clear(&mut self) {
        self.0 = [None, None];
    }

    /// Notes that the weight of one of so many `groups` has changed: `change` gives it before and after.
    #[inline]
    pub fn note(&mut self, groups: usize, change: impl Fn() -> [Amount; 2]) {
        for series in &mut self.0 {
            // A series that is further behind is cheaper to make anew.
            series.take_if(|series| series.waiting.len() > groups);
            if let Some(series) = series {
                series.waiting.push(change());
            }
        }
    }

    /// The sum of `term` over the `weights`. Divided by `2^shift`, they have a `total` from 1 to 2.
    pub fn read(
        &mut self,
        term: &dyn AnyTerm,
        weights: impl Iterator<Item = Amount>,
        total: f64,
        shift: i32,
    ) -> f64 {
        let part = (((total - 1.0) * f64::from(INTERVALS)) as i32).min(INTERVALS - 1);
        let centre = 1.0 + (f64::from(part) + 0.5) / f64::from(INTERVALS);
        let interval = INTERVALS * shift + part;
        for series in &mut self.0 {
            // The weights of a total that is far away may pass the range of its sums.
            series.take_if(|series| series.interval.abs_diff(interval) > 1);
        }
        let series = self.0[interval.rem_euclid(2) as usize].get_or_insert_with(|| SummedSeries {
            interval,
            constant: ExactSum::default(),
            coefficients: [0; POWERS],
            waiting: weights.map(|weight| [Amount::count(0), weight]).collect(),
        });
        series.catch_up(term, centre, shift);
        series.value((total - centre) / centre)
    }
}

impl SummedSeries {
    fn catch_up(&mut self, term: &dyn AnyTerm, centre: f64, shift: i32) {
        for change in self.waiting.drain(..) {
            let series = term.taylor_series(change.map(|weight| weight.float(shift)), centre);
            let series = series.expect("a term that follows the total has a series");
            self.constant.add(Amount::of(series.constants[0], 0).negated());
            self.constant.add(Amount::of(series.constants[1], 0));
            for (sum, coefficients) in self.coefficients.iter_mut().zip(series.coefficients) {
                let [before, after] = coefficients.map(|own| (own + ROUNDER).to_bits() as i64);
                *sum = sum.wrapping_add(after.wrapping_sub(before));
            }
        }
    }

    fn value(&mut self, x: f64) -> f64 {
        let powers = self.coefficients.iter().rfold(0.0, |rest, &own| (rest + own as f64) * x);
        self.constant.read().float(0) + powers * UNIT
    }
}
