//! Vectors whose lanes each hold two table entries, one in each half.
//!
//! One instruction multiplies both halves and adds the products, so a lane takes two anchors a step.
//! Bytes go in 16-bit lanes, and 16-bit entries in 32-bit lanes. Read as a row of a table, the same
//! vector holds the entries of one *block*: twice as many consecutive points as it has lanes.

mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

use bytemuck::Pod;

use crate::vector::Vector;

/// A vector that can also work on the halves of its lanes. A mask has all bits of a half set.
pub trait Paired: Vector {
    /// The integer in half a lane.
    type Entry: Pod + Send;
    /// The vector of 32-bit lanes in the same instruction set.
    type Count: Paired<Simd = Self::Simd, Raw = Self::Raw, Lane = u32, Count = Self::Count>;

    /// The points in a block.
    const BLOCK: usize = 2 * Self::LANES;
    /// Whether the instruction set shuffles each 128 bits of a vector apart from the others.
    const IS_SPLIT: bool;

    fn entry(value: usize) -> Self::Entry;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    /// `self & !other`.
    fn and_not(self, other: Self) -> Self;
    /// Repeats 32 bits.
    fn repeat(simd: Self::Simd, bits: u32) -> Self;
    fn add_halves(self, other: Self) -> Self;
    fn sub_halves(self, other: Self) -> Self;
    /// In each half, `self - other` if that is positive, and else 0.
    fn excess(self, other: Self) -> Self;
    fn mul_halves(self, other: Self) -> Self;
    /// The sum of both halves' products. A half of `other` must have its top bit clear, unless that
    /// of `self` is 0, and a 16-bit half of `self` must too.
    fn dot(self, other: Self) -> Self;
    /// The second half of each lane, as the lane's value.
    fn second(self) -> Self;
    /// What makes [`Paired::pick`] take the first `half` of each lane, or the second.
    fn picker(simd: Self::Simd, half: usize) -> Self;
    /// One half of each lane, in both halves.
    fn pick(self, picker: Self) -> Self;
    /// Pairs the first 64 bits of each 128 with those of `other`, half by half.
    fn zip_low(self, other: Self) -> Self;
    /// The same for the second 64 bits.
    fn zip_high(self, other: Self) -> Self;
    /// Undoes what zipping does to the order of lanes.
    fn in_order(low: Self, high: Self) -> [Self; 2];
    /// For each lane, the sum of the lanes up to it within its 128 bits.
    fn running_sum(self) -> Self;
    /// In every lane, the last lane of its 128 bits.
    fn last(self, picker: Self) -> Self;
    /// What [`Paired::last`] takes. The compiler turns a known one into two shuffles, so it is hidden.
    fn last_picker(simd: Self::Simd) -> Self;
    /// Where each 128 bits repeat one lane: the sum of the earlier 128 bits, and that of all.
    fn across(self) -> (Self, Self);
    /// For a block of keys of 31 bits, halves with the sign of `before - keys`.
    fn signs(simd: Self::Simd, before: &[i32], keys: &[i32]) -> Self;
    /// A mask of the halves that are above zero.
    fn is_positive(self) -> Self;
    /// The smaller of each two halves, without sign.
    fn least_halves(self, other: Self) -> Self;
    /// A bit for each half of a mask.
    fn bits(self) -> u32;
    /// For a block of keys, a mask of those that lie below their counterpart in `before`.
    fn falls(simd: Self::Simd, before: &[i64], keys: &[i64]) -> Self;

    /// `value` in every half.
    #[inline(always)]
    fn splat_halves(simd: Self::Simd, value: usize) -> Self {
        let entries = [Self::entry(value); 4];
        Self::repeat(simd, bytemuck::pod_read_unaligned(&bytemuck::cast_slice(&entries)[..4]))
    }

    /// All bits of each lane's first half.
    #[inline(always)]
    fn first_halves(simd: Self::Simd) -> Self {
        Self::splat(simd, (1 << (8 * size_of::<Self::Entry>())) - 1)
    }

    /// The first half of each lane, as the lane's value.
    #[inline(always)]
    fn first(self) -> Self {
        self.and(Self::first_halves(self.simd()))
    }

    /// 1 in each half of a mask that is set.
    #[inline(always)]
    fn ones(self) -> Self {
        self.and(Self::splat_halves(self.simd(), 1))
    }

    #[inline(always)]
    fn one_less(self) -> Self {
        self.add_halves(Self::splat(self.simd(), usize::MAX))
    }

    /// Makes the compiler align the stack of the calling function, so that no spilled vector
    /// straddles two cache lines.
    #[inline(always)]
    fn align_stack(simd: Self::Simd) {
        std::hint::black_box(&Self::splat(simd, 0));
    }

    /// Its 16-bit lanes without sign, as two vectors of 32-bit lanes in the order that zipping leaves.
    #[inline(always)]
    fn widened(self) -> [Self::Count; 2] {
        let zero = Self::Count::splat(self.simd(), 0);
        [self.as_counts().zip_low(zero), self.as_counts().zip_high(zero)]
    }

    /// The same bits, as 32-bit lanes.
    #[inline(always)]
    fn as_counts(self) -> Self::Count {
        Self::Count::new(self.simd(), self.raw())
    }
}
