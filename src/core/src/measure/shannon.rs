//! Shannon entropy straight from counts, as `(N ln N - sum of c ln c) / N`. O(1) a count.
//!
//! One profile and a vector of profiles take the same steps in the same order, so their results
//! have the same bits. A single pattern gives exactly 0.

use super::Scale;
use super::log::{C_LOG_C, count_log_count, to_float};

/// Terms are summed in blocks of this many, which keeps the error of 5,040 terms below 1e-12.
pub(super) const BLOCK: usize = 64;

impl Scale {
    /// What turns `N ln N - sum of c ln c` into the result. It is infinite if nothing was counted,
    /// which makes the result NaN.
    #[inline(always)]
    pub(super) fn per_count(self, total: f64) -> f64 {
        1.0 / (total * self.unit)
    }
}

/// The entropy of one profile.
pub fn of_counts(scale: Scale, counts: &[u128]) -> f64 {
    let table = &**C_LOG_C;
    let block = |block: &[u128]| block.iter().fold(0.0, |sum, &c| sum + count_log_count(table, c));
    let sum = counts.chunks(BLOCK).fold(0.0, |sum, counts| sum + block(counts));
    let total = counts.iter().sum();
    scale.clamp((count_log_count(table, total) - sum) * scale.per_count(to_float(total)))
}

/// A sum of `c ln c` in fixed point. It is exact, so it does not depend on the order of its terms
/// and never drifts, however many come and go. It holds those of up to 2^32 tuples.
#[derive(Clone, Copy, Debug, Default)]
pub struct Terms {
    high: i64,
    low: i64,
}

/// The two parts of a term count in units of 1 / HIGH and 1 / LOW.
const HIGH: f64 = (1u64 << 24) as f64;
const LOW: f64 = (1u64 << 52) as f64;

/// The parts of `count ln count`. That is 0 or above 1, and so a multiple of 2^-52.
fn parts(count: u64) -> (f64, i64) {
    let term = count_log_count(&C_LOG_C, count.into());
    let high = (term * HIGH).round_ties_even();
    (high, ((term - high / HIGH) * LOW) as i64)
}

#[inline(always)]
fn of_parts(scale: Scale, total: f64, high: f64, low: f64) -> f64 {
    scale.clamp((high / HIGH + low / LOW) * scale.per_count(total))
}

/// The entropy of any counts in any order, with the bits that [`Terms::entropy`] gives.
pub fn of_unordered(scale: Scale, counts: impl Iterator<Item = u64>) -> f64 {
    let wide = |count| (parts(count).0 as i128, i128::from(parts(count).1));
    let (total, high, low) = counts.fold((0, 0, 0), |(total, high, low), count| {
        let own = wide(count);
        (total + count, high + own.0, low + own.1)
    });
    let whole = wide(total);
    of_parts(scale, total as f64, (whole.0 - high) as f64, (whole.1 - low) as f64)
}

impl Terms {
    /// The most tuples whose terms fit.
    pub const MOST: usize = u32::MAX as usize;

    /// The one term `count ln count`.
    pub fn of(count: u64) -> Self {
        let (high, low) = parts(count);
        Self { high: high as i64, low }
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Self { high: self.high + other.high, low: self.low + other.low }
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        Self { high: self.high - other.high, low: self.low - other.low }
    }

    /// The entropy of counts with these terms. `whole` is the term of their sum, `total`.
    #[inline(always)]
    pub fn entropy(self, scale: Scale, total: usize, whole: Self) -> f64 {
        let Self { high, low } = whole.minus(self);
        of_parts(scale, total as i64 as f64, high as f64, low as f64)
    }
}
