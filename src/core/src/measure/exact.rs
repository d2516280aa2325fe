//! Sums of floats without rounding. They do not depend on the order of their terms, and never drift,
//! however many come and go. A change costs O(1), and reading a sum the bits between its ends.

use gpe_exec::Isa;

/// `mantissa * 2^exponent`: a count, or a weight with more range than a float has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Amount {
    pub mantissa: i64,
    pub exponent: i32,
}

impl Amount {
    /// The exponent of tuples without weight. They count only where all tuples are of that kind.
    pub const FLAT: i32 = i32::MIN;
    /// The exponent of tuples whose weight has no value. One leaves its window without a result.
    pub const UNDEFINED: i32 = i32::MAX;

    pub const fn count(count: i64) -> Self {
        Self { mantissa: count, exponent: 0 }
    }

    /// `value * 2^shift`, for a finite `value`.
    #[inline]
    pub fn of(value: f64, shift: i32) -> Self {
        let bits = value.to_bits();
        let (biased, fraction) = ((bits >> 52) as i32 & 0x7ff, (bits & ((1 << 52) - 1)) as i64);
        let size = if biased == 0 { fraction } else { fraction | 1 << 52 };
        Self {
            mantissa: if value < 0.0 { -size } else { size },
            exponent: biased.max(1) - 1075 + shift,
        }
    }

    #[inline]
    pub fn negated(self) -> Self {
        Self { mantissa: -self.mantissa, ..self }
    }

    /// The nearest float to this over `2^shift`, or 0 if that is below about 2^-960.
    #[inline]
    pub fn float(self, shift: i32) -> f64 {
        match self.exponent - shift {
            ..-1022 => 0.0,
            exponent => {
                self.mantissa as f64
                    * f64::from_bits((exponent.min(1023) as u64).wrapping_add(1023) << 52)
            }
        }
    }
}

/// A sum as digits of 32 bits. Carries wait in the upper half of each digit until it is read.
#[derive(Clone, Default)]
pub struct ExactSum {
    digits: Vec<i64>,
    /// The first digit stands for `2^(32 * first)`.
    first: i32,
    pending: u32,
}

impl ExactSum {
    pub fn clear(&mut self) {
        self.digits.clear();
    }

    #[inline]
    pub fn add(&mut self, Amount { mantissa, exponent }: Amount) {
        if mantissa == 0 {
            return;
        }
        let (place, value) = (exponent >> 5, i128::from(mantissa) << (exponent & 31));
        let mut start = place.wrapping_sub(self.first) as usize;
        if place < self.first || start + 3 > self.digits.len() || self.pending > 1 << 30 {
            start = self.make_room(place);
        }
        let digits = &mut self.digits[start..start + 3];
        digits[0] += i64::from(value as u32);
        digits[1] += i64::from((value >> 32) as u32);
        digits[2] += (value >> 64) as i64;
        self.pending += 1;
    }

    /// Makes room for three digits from `place` on, and returns where they start.
    #[cold]
    fn make_room(&mut self, place: i32) -> usize {
        if self.pending > 1 << 30 {
            self.carry();
        }
        if self.digits.is_empty() {
            self.first = place;
        }
        if place < self.first {
            self.digits.splice(..0, std::iter::repeat_n(0, (self.first - place) as usize));
            self.first = place;
        }
        let start = (place - self.first) as usize;
        self.digits.resize(self.digits.len().max(start + 3), 0);
        start
    }

    /// Leaves each digit from -2^31 to below 2^31.
    #[inline]
    fn carry(&mut self) {
        let mut carry = 0;
        for digit in &mut self.digits {
            let sum = *digit + carry;
            *digit = i64::from(sum as i32);
            carry = (sum - *digit) >> 32;
        }
        if carry != 0 {
            self.digits.push(carry);
        }
        self.pending = 0;
    }

    /// The sum with 62 bits, of which the last is set if any later one is. So it rounds as the sum does.
    #[inline]
    pub fn read(&mut self) -> Amount {
        self.carry();
        let Some(top) = self.digits.iter().rposition(|&digit| digit != 0) else {
            self.digits.clear();
            return Amount::count(0);
        };
        let digit = |below: usize| top.checked_sub(below).map_or(0, |i| i128::from(self.digits[i]));
        let rest = self.digits[..top.saturating_sub(2)].iter().rfind(|&&digit| digit != 0);
        let value = (digit(0) << 66) + (digit(1) << 34) + (digit(2) << 2);
        let value = value + rest.map_or(0, |digit| i128::from(digit.signum()));
        let (size, dropped) = (value.unsigned_abs(), 66 - value.unsigned_abs().leading_zeros());
        let kept = (size >> dropped) as i64 | i64::from(size.trailing_zeros() < dropped);
        let exponent = 32 * (self.first + top as i32) - 66 + dropped as i32;
        if self.digits.len() > 8 {
            self.trim(top);
        }
        Amount { mantissa: if value < 0 { -kept } else { kept }, exponent }
    }

    /// Drops the digits that a large or small term has left behind.
    #[cold]
    fn trim(&mut self, top: usize) {
        let zeros = self.digits.iter().take_while(|&&digit| digit == 0).count();
        self.digits.truncate(top + 1);
        self.digits.drain(..zeros);
        self.first += zeros as i32;
    }
}

/// The exact sum of `terms`, rounded once. Their sizes add up to at most 64 times `total`.
pub fn sum_of_terms(isa: Isa, terms: &[f64], total: f64) -> f64 {
    sum_in_two_floats(isa, terms, total).unwrap_or_else(|| {
        let mut sum = ExactSum::default();
        terms.iter().for_each(|&term| sum.add(Amount::of(term, 0)));
        sum.read().float(0)
    })
}

/// [`sum_of_terms`] in vector lanes, if two floats can hold it.
///
/// Adding and subtracting `3 b`, for a power of two `b`, rounds a number up to `b` to a multiple of
/// `2^-51 b`. Sums of such multiples are exact up to `4 b`. So each term is cut into such a multiple
/// and a rest, and the rests must be such multiples for a bound of their own.
fn sum_in_two_floats(isa: Isa, terms: &[f64], total: f64) -> Option<f64> {
    let high_bound = 64.0 * (total.ceil() as u64).checked_next_power_of_two()? as f64;
    let low_bound = high_bound * f64::EPSILON * terms.len().next_power_of_two() as f64;
    let (high_cutter, low_cutter) = (3.0 * high_bound, 3.0 * low_bound);
    isa.vectorize(
        #[inline(always)]
        || {
            // The multiples are added as integers, which the compiler may do in any order.
            let (mut highs, mut lows, mut lost) = (0i64, 0i64, 0);
            let units = |shifted: f64, cutter: f64| {
                (shifted.to_bits() as i64).wrapping_sub(cutter.to_bits() as i64)
            };
            for &term in terms {
                let high = term + high_cutter;
                let rest = term - (high - high_cutter);
                let low = rest + low_cutter;
                highs = highs.wrapping_add(units(high, high_cutter));
                lows = lows.wrapping_add(units(low, low_cutter));
                lost |= (rest - (low - low_cutter)).abs().to_bits();
            }
            let value = |units: i64, bound: f64| units as f64 * (2.0 * f64::EPSILON * bound);
            (lost == 0).then_some(value(highs, high_bound) + value(lows, low_bound))
        },
    )
}

/// The amounts of one outcome, or of several.
#[derive(Clone, Default)]
pub struct ExactWeight {
    pub sum: ExactSum,
    pub flat: i64,
    pub undefined: i64,
}

impl ExactWeight {
    #[inline]
    pub fn add(&mut self, amount: Amount) {
        match amount.exponent {
            Amount::FLAT => self.flat += amount.mantissa,
            Amount::UNDEFINED => self.undefined += amount.mantissa,
            _ => self.sum.add(amount),
        }
    }

    /// Some amounts that add up to it.
    pub fn parts(&self) -> impl Iterator<Item = Amount> {
        let digits =
            (self.sum.first..).map(|place| 32 * place).zip(self.sum.digits.iter().copied());
        let parts = digits.chain([(Amount::FLAT, self.flat), (Amount::UNDEFINED, self.undefined)]);
        parts.filter(|part| part.1 != 0).map(|(exponent, mantissa)| Amount { mantissa, exponent })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sum_is_rounded_once_whatever_came_and_went() {
        let mut random = fastrand::Rng::with_seed(0);
        let mut sum = ExactSum::default();
        for _ in 0..20_000 {
            let mut draw =
                |bits: u32| i128::from(random.i64(..) >> random.u32(10..64)) << random.u32(..bits);
            let (terms, shift) = ([draw(70), draw(70), draw(9), draw(70)], random.i32(-3000..3000));
            let passing = Amount::of(random.f64() - 0.5, random.i32(-3000..3000));
            let amounts = terms.map(|term| Amount::of(term as f64, shift));
            amounts.into_iter().chain([passing]).for_each(|amount| sum.add(amount));
            sum.read();
            sum.add(passing.negated());
            assert_eq!(sum.read().float(shift), terms.iter().sum::<i128>() as f64);
            amounts.into_iter().for_each(|amount| sum.add(amount.negated()));
        }
        assert_eq!(sum.read().mantissa, 0);
    }
}
