//! 128-bit vectors for any target, through `wide`: SSE2 on x86-64, NEON on ARM.

use std::marker::PhantomData;

use bytemuck::cast;
use wide::{i16x8, i32x4, i64x2, u16x8, u32x4, u64x2};

use super::Vector;
use super::shuffles::shifted;

/// A mask has all bits of a lane set, or none.
#[derive(Clone, Copy)]
pub struct Portable<L>(u64x2, PhantomData<L>);

macro_rules! portable {
    ($lane:ty, $unsigned:ty, $signed:ty) => {
        impl Vector for Portable<$lane> {
            type Simd = ();
            type Lane = $lane;
            type Raw = u64x2;
            type Mask = u64x2;
            const REGISTERS: usize = if cfg!(target_arch = "aarch64") { 32 } else { 16 };

            #[inline(never)]
            fn vectorize<R>((): (), work: impl FnOnce() -> R) -> R {
                work()
            }

            simplified! {
                fn new((): (), raw: u64x2) -> Self { Self(raw, PhantomData) }
                fn simd(self) {}
                fn raw(self) -> u64x2 { self.0 }
                fn splat((): (), value: usize) -> Self {
                    Self::new((), cast(<$unsigned>::splat(value as isize as $lane)))
                }
                fn add(self, other: Self) -> Self { self.zip(other, |a: $unsigned, b| a + b) }
                fn sub(self, other: Self) -> Self { self.zip(other, |a: $unsigned, b| a - b) }
                fn mul(self, other: Self) -> Self { self.zip(other, |a: $unsigned, b| a * b) }
                fn half(self) -> Self { self.zip(self, |a: $unsigned, _| a >> 1) }
                fn min(self, other: Self) -> Self { self.zip(other, <$signed>::min) }
                fn max(self, other: Self) -> Self { self.zip(other, <$signed>::max) }
                fn less(self, other: Self) -> u64x2 { self.zip(other, |a: $signed, b| a.simd_lt(b)).0 }
                fn both((): (), a: u64x2, b: u64x2) -> u64x2 { a & b }
                fn without((): (), a: u64x2, b: u64x2) -> u64x2 { a & !b }
                fn keep(self, mask: u64x2) -> Self { Self::new((), self.0 & mask) }
                fn splat_u64((): (), value: u64) -> Self { Self::new((), cast(<$unsigned>::splat(value as $lane))) }
                fn prefix_sum(mut self) -> Self {
                    if Self::LANES >= 8 {
                        self = self.add(self.with(shifted::<2, 14>(self.0)));
                    }
                    if Self::LANES >= 4 {
                        self = self.add(self.with(shifted::<4, 12>(self.0)));
                    }
                    self.add(self.with(shifted::<8, 8>(self.0)))
                }
            }
        }
    };
}

impl<L> Portable<L> {
    #[inline(always)]
    pub fn zip<T: bytemuck::Pod>(self, other: Self, operation: impl Fn(T, T) -> T) -> Self {
        Self(cast(operation(cast(self.0), cast(other.0))), PhantomData)
    }
}

portable!(u16, u16x8, i16x8);
portable!(u32, u32x4, i32x4);
portable!(u64, u64x2, i64x2);
