//! Sums of Taylor series in the total, to which counts can be added and from which they can be taken.
//!
//! Each coefficient is rounded to a fixed unit, and summed as an integer. So the sums are exact, and
//! a count that is taken away leaves no trace. Totals must be below 2.

/// The powers in a series. Where the total changes by at most a fifth, the further ones add less
/// than 10^-17 to a sum.
pub const POWERS: usize = 20;

/// Adding `3 b` to a number up to `b` leaves its multiple of `2^-51 b` in the last bits.
#[derive(Clone, Copy)]
struct Bound(f64);

/// A constant, at most 64 times the total, is summed in two parts. The second is what rounding leaves.
const CONSTANT: Bound = Bound(128.0);
const REST: Bound = Bound(1.0 / (1 << 20) as f64);
const COEFFICIENT: Bound = Bound(0.125);

/// Two counts that are added, and then two that are taken away. A count of 0 does nothing.
pub type Changes = [f64; 4];

/// The terms of some [`Changes`], as series in the relative change of the total.
pub struct TaylorSeries {
    pub constants: [f64; 4],
    /// From the first power on. With more than 128 outcomes, none passes a 16th of the total.
    pub coefficients: [[f64; 4]; POWERS],
}

/// The sums of each lane of many [`TaylorSeries`], in wrapping arithmetic.
#[derive(Default)]
pub struct SummedSeries {
    constants: [i64; 4],
    rests: [i64; 4],
    coefficients: [[i64; 4]; POWERS],
}

impl Bound {
    #[inline(always)]
    fn add(self, sums: &mut [i64; 4], values: [f64; 4]) {
        for (sum, value) in sums.iter_mut().zip(values) {
            *sum = sum.wrapping_add((value + 3.0 * self.0).to_bits() as i64);
        }
    }

    /// What was added, less what was taken away. The bits of `3 b` cancel.
    #[inline(always)]
    fn read(self, sums: [i64; 4]) -> f64 {
        let units = sums[0].wrapping_add(sums[1]).wrapping_sub(sums[2]).wrapping_sub(sums[3]);
        units as f64 * (2.0 * f64::EPSILON * self.0)
    }
}

impl SummedSeries {
    #[inline(always)]
    pub fn add(&mut self, series: &TaylorSeries) {
        let rest = |constant: f64| constant - ((constant + 3.0 * CONSTANT.0) - 3.0 * CONSTANT.0);
        CONSTANT.add(&mut self.constants, series.constants);
        REST.add(&mut self.rests, series.constants.map(rest));
        for (sums, &coefficients) in self.coefficients.iter_mut().zip(&series.coefficients) {
            COEFFICIENT.add(sums, coefficients);
        }
    }

    /// The sum of all terms, where the total is `1 + x` times that of the series.
    pub fn value(&self, x: f64) -> f64 {
        // Odd and even powers have a chain of steps each, and the two overlap.
        let mut chains = [0.0; 2];
        for (index, &sums) in self.coefficients.iter().enumerate().rev() {
            chains[index % 2] = chains[index % 2] * (x * x) + COEFFICIENT.read(sums);
        }
        let powers = x * (chains[0] + x * chains[1]);
        CONSTANT.read(self.constants) + (REST.read(self.rests) + powers)
    }
}
