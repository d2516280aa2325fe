//! AVX2 and AVX-512 vectors, over `pulp`'s safe intrinsics.

use std::arch::x86_64::{__m256i, __m512i};
use std::marker::PhantomData;

use bytemuck::cast;
use pulp::Simd;
use pulp::x86::{V3, V4};

use super::Vector;

/// A mask has all bits of a lane set, or none.
#[derive(Clone, Copy)]
pub struct Avx2<L>(__m256i, V3, PhantomData<L>);

/// A mask has one bit for each lane.
#[derive(Clone, Copy)]
pub struct Avx512<L>(__m512i, V4, PhantomData<L>);

/// The operations that `pulp` offers alike for both instruction sets.
macro_rules! arithmetic {
    ($lane:ty, $splat:ident, [$($name:ident = $operation:ident),*]) => {
        inlined! {
            fn vectorize<R>(simd: Self::Simd, work: impl FnOnce() -> R) -> R { simd.vectorize(work) }
            fn new(simd: Self::Simd, raw: Self::Raw) -> Self { Self(raw, simd, PhantomData) }
            fn simd(self) -> Self::Simd { self.1 }
            fn raw(self) -> Self::Raw { self.0 }
            fn splat(simd: Self::Simd, value: usize) -> Self {
                Self::new(simd, cast(simd.$splat(value as $lane)))
            }
            fn splat_u64(simd: Self::Simd, value: u64) -> Self {
                Self::new(simd, cast(simd.$splat(value as $lane)))
            }
            $(fn $name(self, other: Self) -> Self {
                Self::new(self.1, cast(self.1.$operation(cast(self.0), cast(other.0))))
            })*
        }
    };
    (u16) => {
        arithmetic!(u16, splat_u16s,
            [add = add_u16s, sub = sub_u16s, mul = mul_u16s, min = min_u16s, max = max_u16s]);
    };
    (u32) => {
        arithmetic!(u32, splat_u32s,
            [add = add_u32s, sub = sub_u32s, mul = mul_u32s, min = min_u32s, max = max_u32s]);
    };
    (u64) => {
        arithmetic!(u64, splat_u64s,
            [add = add_u64s, sub = sub_u64s, mul = mul_u64s, min = min_i64s, max = max_i64s]);
    };
}

macro_rules! avx2 {
    ($lane:ident, $shift:ident, $less:ident) => {
        impl Vector for Avx2<$lane> {
            type Simd = V3;
            type Lane = $lane;
            type Raw = __m256i;
            type Mask = __m256i;
            const REGISTERS: usize = 16;

            arithmetic!($lane);
            inlined! {
                fn half(self) -> Self { Self::new(self.1, self.1.avx2.$shift::<1>(self.0)) }
                fn less(self, other: Self) -> __m256i { cast(self.1.$less(cast(self.0), cast(other.0))) }
                fn both(simd: V3, a: __m256i, b: __m256i) -> __m256i { simd.avx2._mm256_and_si256(a, b) }
                fn without(simd: V3, a: __m256i, b: __m256i) -> __m256i {
                    simd.avx2._mm256_andnot_si256(b, a)
                }
                fn keep(self, mask: __m256i) -> Self { Self::new(self.1, Self::both(self.1, self.0, mask)) }
                fn prefix_sum(self) -> Self {
                    let (simd, mut sum) = (self.1, self);
                    let (avx2, bytes) = (simd.avx2, size_of::<$lane>());
                    let plus = |sum: Self, raw| sum.add(Self::new(simd, raw));
                    // Shifts stay within each half; then the lower half's last lane joins the upper.
                    if bytes <= 2 {
                        sum = plus(sum, avx2._mm256_slli_si256::<2>(sum.0));
                    }
                    if bytes <= 4 {
                        sum = plus(sum, avx2._mm256_slli_si256::<4>(sum.0));
                    }
                    sum = plus(sum, avx2._mm256_slli_si256::<8>(sum.0));
                    let mut last = [0u8; 32];
                    for (i, last) in last.iter_mut().enumerate() {
                        *last = (16 - bytes + i % bytes) as u8;
                    }
                    let last = avx2._mm256_shuffle_epi8(sum.0, cast(last));
                    plus(sum, avx2._mm256_permute2x128_si256::<0x08>(last, last))
                }
            }
        }
    };
}

avx2!(u16, _mm256_srli_epi16, less_than_i16s);
avx2!(u32, _mm256_srli_epi32, less_than_i32s);
avx2!(u64, _mm256_srli_epi64, less_than_i64s);

macro_rules! avx512 {
    ($lane:ident, $mask:ty, $set:ident: $shift:ident, $less:ident,
     $keep:ident, $add_if:ident, $permute:ident) => {
        impl Vector for Avx512<$lane> {
            type Simd = V4;
            type Lane = $lane;
            type Raw = __m512i;
            type Mask = $mask;
            const REGISTERS: usize = 32;

            arithmetic!($lane);
            inlined! {
                fn half(self) -> Self { Self::new(self.1, self.1.$set.$shift::<1>(self.0)) }
                fn less(self, other: Self) -> $mask { self.1.$set.$less(self.0, other.0) }
                fn both(_: V4, a: $mask, b: $mask) -> $mask { a & b }
                fn without(_: V4, a: $mask, b: $mask) -> $mask { a & !b }
                fn keep(self, mask: $mask) -> Self { Self::new(self.1, self.1.$set.$keep(mask, self.0)) }
                fn add_if(self, mask: $mask, other: Self) -> Self {
                    Self::new(self.1, self.1.$set.$add_if(self.0, mask, self.0, other.0))
                }
                fn prefix_sum(self) -> Self {
                    let (simd, mut sum) = (self.1, self);
                    for round in 0..Self::LANES.ilog2() {
                        let from = Self::from_fn(simd, |i| i as u64).sub(Self::splat(simd, 1 << round));
                        let shifted = simd.$set.$permute(from.0, sum.0);
                        sum = sum.add_if(<$mask>::MAX << (1 << round), Self::new(simd, shifted));
                    }
                    sum
                }
            }
        }
    };
}

avx512!(u16, u32, avx512bw: _mm512_srli_epi16, _mm512_cmplt_epi16_mask,
    _mm512_maskz_mov_epi16, _mm512_mask_add_epi16, _mm512_permutexvar_epi16);
avx512!(u32, u16, avx512f: _mm512_srli_epi32, _mm512_cmplt_epi32_mask,
    _mm512_maskz_mov_epi32, _mm512_mask_add_epi32, _mm512_permutexvar_epi32);
avx512!(u64, u8, avx512f: _mm512_srli_epi64, _mm512_cmplt_epi64_mask,
    _mm512_maskz_mov_epi64, _mm512_mask_add_epi64, _mm512_permutexvar_epi64);
