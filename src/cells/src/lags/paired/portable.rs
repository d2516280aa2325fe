//! Paired vectors of 128 bits, for any target.
//!
//! Every operation is one that NEON has. A product of bytes is two multiply-accumulates on the
//! separated halves, and separating an operand is shared by all products that use it.

use bytemuck::cast;
use wide::{i8x16, i16x8, i32x8, u8x16, u16x8, u32x4};

use super::Paired;
use crate::vector::Vector;
use crate::vector::portable::Portable;
use crate::vector::shuffles::{zip_bytes, zip_shorts};

macro_rules! common {
    ($entry:ty, $halves:ty, $signed:ty, $lanes:ty, $zip:ident) => {
        type Entry = $entry;
        type Count = Portable<u32>;
        const IS_SPLIT: bool = false;

        simplified! {
            fn entry(value: usize) -> $entry { value as $entry }
            fn and(self, other: Self) -> Self { self.zip(other, |a: $lanes, b| a & b) }
            fn or(self, other: Self) -> Self { self.zip(other, |a: $lanes, b| a | b) }
            fn and_not(self, other: Self) -> Self { self.zip(other, |a: $lanes, b| a & !b) }
            fn repeat((): (), bits: u32) -> Self { Self::new((), cast(u32x4::splat(bits))) }
            fn add_halves(self, other: Self) -> Self { self.zip(other, |a: $halves, b| a + b) }
            fn sub_halves(self, other: Self) -> Self { self.zip(other, |a: $halves, b| a - b) }
            fn excess(self, other: Self) -> Self { self.zip(other, <$halves>::saturating_sub) }
            fn mul_halves(self, other: Self) -> Self { self.zip(other, |a: $halves, b| a * b) }
            fn second(self) -> Self { self.zip(self, |a: $lanes, _| a >> <$entry>::BITS) }
            fn picker((): (), half: usize) -> Self { Self::splat((), half.wrapping_neg()) }
            fn pick(self, picker: Self) -> Self {
                let half = self.second().and(picker).or(self.first().and_not(picker));
                half.zip(half, |a: $lanes, _| a | a << <$entry>::BITS)
            }
            fn zip_low(self, other: Self) -> Self { self.with($zip(self.raw(), other.raw())[0]) }
            fn zip_high(self, other: Self) -> Self { self.with($zip(self.raw(), other.raw())[1]) }
            fn in_order(low: Self, high: Self) -> [Self; 2] { [low, high] }
            fn running_sum(self) -> Self { self.prefix_sum() }
            fn last_picker((): ()) -> Self { Self::splat((), 0) }
            fn last(self, _: Self) -> Self { self.repeat_last() }
            fn across(self) -> (Self, Self) { (Self::splat((), 0), self) }
            fn signs((): (), before: &[i32], keys: &[i32]) -> Self {
                let (before, keys) = (&before[..Self::BLOCK], &keys[..Self::BLOCK]);
                let mut shorts = [i16x8::splat(0); Self::BLOCK / 8];
                for (i, shorts) in shorts.iter_mut().enumerate() {
                    let eight = |keys: &[i32]| cast::<[i32; 8], i32x8>(keys.as_chunks().0[i]);
                    *shorts = i16x8::from_i32x8_saturate(eight(before) - eight(keys));
                }
                Self::new((), match shorts[..] {
                    [first, second] => cast(i8x16::from_i16x16_saturate(cast([first, second]))),
                    _ => cast(shorts[0]),
                })
            }
            fn is_positive(self) -> Self { self.zip(self, |a: $signed, _| a.simd_gt(<$signed>::splat(0))) }
            fn least_halves(self, other: Self) -> Self { self.zip(other, <$halves>::min) }
            fn bits(self) -> u32 { cast::<_, $halves>(self.raw()).to_bitmask() }
            fn falls((): (), before: &[i64], keys: &[i64]) -> Self {
                let (before, keys) = (&before[..Self::BLOCK], &keys[..Self::BLOCK]);
                let masks: [$entry; Self::BLOCK] =
                    std::array::from_fn(|i| <$entry>::from(keys[i] < before[i]).wrapping_neg());
                Self::new((), cast(masks))
            }
        }
    };
}

impl Paired for Portable<u16> {
    common!(u8, u8x16, i8x16, u16x8, zip_bytes);

    #[inline(always)]
    fn dot(self, other: Self) -> Self {
        self.first().mul(other.first()).add(self.second().mul(other.second()))
    }
}

impl Paired for Portable<u32> {
    common!(u16, u16x8, i16x8, u32x4, zip_shorts);

    #[inline(always)]
    fn dot(self, other: Self) -> Self {
        self.zip(other, |a: i16x8, b| cast(a.dot(b)))
    }
}
