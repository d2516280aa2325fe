//! Counts that may not fit 16 bits, as digits of 15 bits, from the lowest.
//!
//! Every digit is then a valid operand of a signed 16-bit multiplication, and the top bit of a lane
//! catches a carry. In a window of n points an anchor is in fewer than n^2 / 2 triples and n^3 / 6
//! quadruples. That takes one digit and two in *short* roles, up to 256 points, and two and three
//! in *long* ones, up to 32,000.

use super::products::Products;

/// The bits in a digit.
pub const DIGIT_BITS: u32 = 15;
/// The largest digit.
pub const DIGIT_MASK: usize = (1 << DIGIT_BITS) - 1;

/// The longest window of short roles: C(255, 2) fits a digit, and twice that fits a lane.
pub const MOST_SHORT_POINTS: usize = 256;

/// A number in each lane. The digits that its count does not need are zero.
#[derive(Clone, Copy)]
pub struct Digits<V>(pub [V; 3]);

impl<V: Products> Digits<V> {
    #[inline(always)]
    pub fn new(low: V, high: V) -> Self {
        Self([low, high, V::splat(low.simd(), 0)])
    }

    /// A number of one digit.
    #[inline(always)]
    pub fn short(count: V) -> Self {
        Self::new(count, V::splat(count.simd(), 0))
    }

    /// Zero in the lanes where `mask` is false.
    #[inline(always)]
    pub fn keep(self, mask: V::Mask) -> Self {
        Self([self.0[0].keep(mask), self.0[1].keep(mask), self.0[2].keep(mask)])
    }

    /// The sum, or the difference if `subtracts`. It must fit so many `digits`, and not be negative.
    #[inline(always)]
    pub fn changed(mut self, change: Self, subtracts: bool, digits: usize) -> Self {
        let simd = self.0[0].simd();
        let mut carry = V::splat(simd, 0);
        for place in 0..digits {
            let change = change.0[place].add(carry);
            let digit =
                if subtracts { self.0[place].sub(change) } else { self.0[place].add(change) };
            carry = digit.top_bit();
            let is_last = place + 1 == digits;
            self.0[place] = if is_last { digit } else { digit.and(V::splat(simd, DIGIT_MASK)) };
        }
        self
    }
}
