//! The mean of a block of floats, such that rounding decides as few comparisons as it can.
//!
//! In floats 0.1 + 0.2 is above 0.3 + 0.0, though the readings that they stand for tie. So a block of
//! short decimals is added up as decimals, exactly. Other steps, such as thirds, cannot be told from
//! the values of one block. Their false differences are counted, and the caller is warned.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Decimals are added up in units of one over this.
const BILLION: f64 = 1e9;
/// Below each size, the finest decimals that leave 9 bits to tell them from other floats.
const FINEST: [(f64, f64); 4] = [(8e3, 1e9), (8e6, 1e6), (8e9, 1e3), (2e15, 1.0)];

/// The nearest whole number, for sizes below 2^51. The baseline of x86-64 has no such instruction.
#[inline(always)]
fn nearest(value: f64) -> f64 {
    const SHIFT: f64 = 1.5 * (1u64 << 52) as f64;
    (value + SHIFT) - SHIFT
}

/// A sum of decimals. Both parts are whole numbers.
#[derive(Clone, Copy, Default)]
struct Decimal {
    ones: f64,
    billionths: f64,
}

impl Decimal {
    /// `None` unless `value` is a short decimal, to within two roundings.
    #[inline(always)]
    fn plus(self, value: f64) -> Option<Self> {
        let &(_, steps) = FINEST.iter().find(|(size, _)| value.abs() < *size)?;
        let ones = nearest(value);
        let fraction = (value - ones) * steps;
        let is_decimal =
            (nearest(fraction) - fraction).abs() <= 2.0 * f64::EPSILON * value.abs() * steps;
        // Above the last size but one, two roundings are more than a step could tell.
        let is_decimal = is_decimal && (steps > 1.0 || fraction == 0.0);
        is_decimal.then(|| Self {
            ones: self.ones + ones,
            billionths: self.billionths + nearest(fraction) * (BILLION / steps),
        })
    }

    /// The same float for equal sums.
    #[inline(always)]
    fn float(self) -> f64 {
        let carry = nearest(self.billionths / BILLION);
        (self.ones + carry) + (self.billionths - carry * BILLION) / BILLION
    }
}

/// The points of a block so far.
#[derive(Clone, Copy)]
pub struct FloatSum {
    /// Of the values and of their sizes, each times `shrink`.
    sum: f64,
    sizes: f64,
    /// Dividing by a power of two first changes no digit, and keeps the sums finite.
    shrink: f64,
    decimal: Option<Decimal>,
}

/// The mean of a block.
#[derive(Clone, Copy)]
pub struct Mean {
    pub value: f64,
    /// How far rounding may have moved it.
    error: f64,
}

impl FloatSum {
    /// An empty one, for `scale` points.
    pub fn new(scale: usize) -> Self {
        let shrink = 1.0 / scale.next_power_of_two() as f64;
        Self { sum: 0.0, sizes: 0.0, shrink, decimal: Some(Decimal::default()) }
    }

    #[inline(always)]
    pub fn plus(self, value: f64) -> Self {
        Self {
            sum: self.sum + value * self.shrink,
            sizes: self.sizes + value.abs() * self.shrink,
            decimal: self.decimal.and_then(|decimal| decimal.plus(value)),
            ..self
        }
    }

    /// The mean of its `scale` points, whose type has this `epsilon`.
    #[inline(always)]
    pub fn mean(self, scale: usize, epsilon: f64) -> Mean {
        let scale = scale as f64;
        match self.decimal {
            Some(decimal) => Mean { value: decimal.float() / scale, error: 0.0 },
            None => Mean {
                value: self.sum / (scale * self.shrink),
                error: (epsilon + f64::EPSILON * scale.sqrt()) * self.sizes,
            },
        }
    }
}

impl Mean {
    pub const MISSING: Self = Self { value: f64::NAN, error: 0.0 };

    /// Whether the two differ, but by no more than rounding.
    #[inline(always)]
    pub fn nearly_ties(self, other: Self) -> bool {
        let distance = (self.value - other.value).abs();
        distance > 0.0 && distance.is_finite() && distance <= self.error + other.error
    }
}

/// How many means were read, and how many of them nearly tie with one of the last few.
#[derive(Default)]
pub struct NearTies {
    means: AtomicU64,
    found: AtomicU64,
}

impl NearTies {
    pub fn add(&self, means: usize, found: u64) {
        self.means.fetch_add(means as u64, Relaxed);
        self.found.fetch_add(found, Relaxed);
    }

    /// Whether there are more than one in a thousand, which chance alone does not give.
    pub fn are_common(&self) -> bool {
        self.found.load(Relaxed) > self.means.load(Relaxed) / 1000
    }
}
