//! What the role counter needs of a vector, beyond [`Vector`].

mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

use super::digits::{DIGIT_MASK, Digits};
use super::sums::GROUP;
use crate::vector::Vector;

/// The true lanes of a mask.
#[derive(Clone, Copy)]
pub struct LaneCounts<V> {
    /// For each lane, those up to and including it.
    pub running: V,
    /// All of them, in every lane.
    pub total: V,
}

/// A vector of 16-bit lanes whose products can be summed in 32 bits.
pub trait Products: Vector<Lane = u16> {
    /// The 32-bit lanes of the same instruction set.
    type Sums: Vector<Lane = u32, Simd = Self::Simd>;
    /// The vectors that decode counts of 32 bits, and of 64. They have at most 256 bits.
    type Narrow: Transpose<Lane = u32>;
    type Wide: Transpose<Lane = u64, Simd = <Self::Narrow as Vector>::Simd>;

    fn decoding_simd(simd: Self::Simd) -> <Self::Narrow as Vector>::Simd;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    /// The top bit of each lane, as 0 or 1.
    fn top_bit(self) -> Self;
    /// The upper 16 bits of each product, without sign.
    fn mul_high(self, other: Self) -> Self;
    /// The products of signed lanes, added in pairs.
    fn dot(self, other: Self) -> Self::Sums;
    /// The sum of the lanes of each vector, in wrapping arithmetic.
    fn totals(sums: [Self::Sums; GROUP]) -> [u32; GROUP];
    /// The same in 64 bits, of lanes without sign.
    fn wide_totals(sums: [Self::Sums; GROUP]) -> [u64; GROUP];

    #[inline(always)]
    fn is_zero(self) -> bool {
        bytemuck::cast_slice::<_, u64>(&[self.raw()]).iter().fold(0, |any, word| any | word) == 0
    }

    /// Counts the true lanes of `mask`.
    #[inline(always)]
    fn count_lanes(simd: Self::Simd, mask: Self::Mask) -> LaneCounts<Self> {
        let running = Self::running_count(simd, mask);
        LaneCounts { running, total: running.repeat_last() }
    }

    /// The product of two counts. Unless `IS_LONG`, it must fit one digit.
    #[inline(always)]
    fn long_product<const IS_LONG: bool>(self, other: Self) -> Digits<Self> {
        if !IS_LONG {
            return Digits::short(self.mul(other));
        }
        let low = self.mul(other).and(Self::splat(self.simd(), DIGIT_MASK));
        Digits::new(low, self.add(self).mul_high(other))
    }

    /// `C(self, 2)`, likewise.
    #[inline(always)]
    fn long_pairs<const IS_LONG: bool>(self) -> Digits<Self> {
        let others = self.sub(Self::splat(self.simd(), 1));
        let low = self.mul(others).half();
        if IS_LONG { Digits::new(low, self.mul_high(others)) } else { Digits::short(low) }
    }
}

/// A vector whose lanes can change places with the rows of a square.
pub trait Transpose: Vector {
    /// Transposes the first [`Vector::LANES`] of `rows`.
    fn transpose(rows: &mut [Self]);
}
