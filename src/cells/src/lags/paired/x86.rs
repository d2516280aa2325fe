//! Paired vectors of AVX2.

use std::arch::x86_64::__m256i;

use bytemuck::cast;
use pulp::x86::V3;

use super::Paired;
use crate::vector::Vector;
use crate::vector::x86::Avx2;

/// Takes 32 bits from each 128 in turns, which undoes what packing does to their order.
const INTERLEAVE: [u32; 8] = [0, 4, 1, 5, 2, 6, 3, 7];

macro_rules! common {
    ($entry:ty, $right:ident, $greater:ident, [$($name:ident = $operation:ident),*]) => {
        type Entry = $entry;
        type Count = Avx2<u32>;
        const IS_SPLIT: bool = true;

        inlined! {
            fn entry(value: usize) -> $entry { value as $entry }
            fn and(self, other: Self) -> Self { self.with(self.simd().avx2._mm256_and_si256(self.raw(), other.raw())) }
            fn or(self, other: Self) -> Self { self.with(self.simd().avx2._mm256_or_si256(self.raw(), other.raw())) }
            fn and_not(self, other: Self) -> Self {
                self.with(self.simd().avx2._mm256_andnot_si256(other.raw(), self.raw()))
            }
            fn repeat(simd: V3, bits: u32) -> Self { Self::new(simd, simd.avx._mm256_set1_epi32(bits as i32)) }
            $(fn $name(self, other: Self) -> Self {
                self.with(self.simd().avx2.$operation(self.raw(), other.raw()))
            })*
            fn second(self) -> Self { self.with(self.simd().avx2.$right::<{ <$entry>::BITS as i32 }>(self.raw())) }
            fn picker(simd: V3, half: usize) -> Self {
                let size = size_of::<$entry>();
                let firsts: [u8; 16] = match size {
                    1 => [0, 0, 2, 2, 4, 4, 6, 6, 8, 8, 10, 10, 12, 12, 14, 14],
                    _ => [0, 1, 0, 1, 4, 5, 4, 5, 8, 9, 8, 9, 12, 13, 12, 13],
                };
                Self::new(simd, cast([firsts; 2])).add(Self::repeat(simd, 0x0101_0101 * (half * size) as u32))
            }
            fn pick(self, picker: Self) -> Self {
                self.with(self.simd().avx2._mm256_shuffle_epi8(self.raw(), picker.raw()))
            }
            fn in_order(low: Self, high: Self) -> [Self; 2] {
                let (avx2, a, b) = (low.simd().avx2, low.raw(), high.raw());
                let first = avx2._mm256_permute2x128_si256::<0x20>(a, b);
                [low.with(first), low.with(avx2._mm256_permute2x128_si256::<0x31>(a, b))]
            }
            fn running_sum(mut self) -> Self {
                let avx2 = self.simd().avx2;
                if Self::LANES == 16 {
                    self = self.add(self.with(avx2._mm256_slli_si256::<2>(self.raw())));
                }
                self = self.add(self.with(avx2._mm256_slli_si256::<4>(self.raw())));
                self.add(self.with(avx2._mm256_slli_si256::<8>(self.raw())))
            }
            fn last_picker(simd: V3) -> Self {
                Self::repeat(simd, std::hint::black_box(if Self::LANES == 16 { 0x0f0e_0f0e } else { 0x0f0e_0d0c }))
            }
            fn last(self, picker: Self) -> Self { self.pick(picker) }
            fn across(self) -> (Self, Self) {
                let avx2 = self.simd().avx2;
                let before = avx2._mm256_permute2x128_si256::<0x08>(self.raw(), self.raw());
                let other = avx2._mm256_permute2x128_si256::<0x01>(self.raw(), self.raw());
                (self.with(before), self.add(self.with(other)))
            }
            fn is_positive(self) -> Self {
                self.with(self.simd().avx2.$greater(self.raw(), Self::splat(self.simd(), 0).raw()))
            }
        }
    };
}

/// The differences of 16 keys, saturated to 16 bits. Of every eight, four are in each 128 bits.
#[inline(always)]
fn sixteen_signs(simd: V3, before: &[i32], keys: &[i32]) -> __m256i {
    let (before, keys) = (&before.as_chunks::<8>().0[..2], &keys.as_chunks::<8>().0[..2]);
    let first = simd.avx2._mm256_sub_epi32(cast(before[0]), cast(keys[0]));
    simd.avx2._mm256_packs_epi32(first, simd.avx2._mm256_sub_epi32(cast(before[1]), cast(keys[1])))
}

/// The 16-bit masks of 16 falls. Of every four, two are in each 128 bits.
#[inline(always)]
fn sixteen_falls(simd: V3, before: &[i64], keys: &[i64]) -> __m256i {
    let (before, keys) = (&before.as_chunks::<4>().0[..4], &keys.as_chunks::<4>().0[..4]);
    let avx2 = simd.avx2;
    let mut masks = [simd.avx._mm256_setzero_si256(); 4];
    for i in 0..4 {
        masks[i] = avx2._mm256_cmpgt_epi64(cast(before[i]), cast(keys[i]));
    }
    let first = avx2._mm256_packs_epi32(masks[0], masks[1]);
    avx2._mm256_packs_epi32(first, avx2._mm256_packs_epi32(masks[2], masks[3]))
}

impl Paired for Avx2<u16> {
    common!(
        u8,
        _mm256_srli_epi16,
        _mm256_cmpgt_epi8,
        [
            least_halves = _mm256_min_epu8,
            add_halves = _mm256_add_epi8,
            sub_halves = _mm256_sub_epi8,
            excess = _mm256_subs_epu8,
            dot = _mm256_maddubs_epi16,
            zip_low = _mm256_unpacklo_epi8,
            zip_high = _mm256_unpackhi_epi8
        ]
    );

    #[inline(always)]
    fn mul_halves(self, other: Self) -> Self {
        let seconds = self.second().mul(other.and_not(Self::first_halves(self.simd())));
        self.mul(other).first().or(seconds)
    }

    #[inline(always)]
    fn signs(simd: V3, before: &[i32], keys: &[i32]) -> Self {
        let (before, keys) = (&before[..32], &keys[..32]);
        let later = sixteen_signs(simd, &before[16..], &keys[16..]);
        let bytes = simd.avx2._mm256_packs_epi16(sixteen_signs(simd, before, keys), later);
        Self::new(simd, simd.avx2._mm256_permutevar8x32_epi32(bytes, cast(INTERLEAVE)))
    }

    #[inline(always)]
    fn bits(self) -> u32 {
        self.simd().avx2._mm256_movemask_epi8(self.raw()) as u32
    }

    #[inline(always)]
    fn falls(simd: V3, before: &[i64], keys: &[i64]) -> Self {
        let (avx2, before, keys) = (simd.avx2, &before[..32], &keys[..32]);
        let later = sixteen_falls(simd, &before[16..], &keys[16..]);
        let bytes = avx2._mm256_packs_epi16(sixteen_falls(simd, before, keys), later);
        let order: [u8; 16] = [0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15];
        let sixteens = avx2._mm256_permute4x64_epi64::<0b11_01_10_00>(bytes);
        Self::new(simd, avx2._mm256_shuffle_epi8(sixteens, cast([order; 2])))
    }
}

impl Paired for Avx2<u32> {
    common!(
        u16,
        _mm256_srli_epi32,
        _mm256_cmpgt_epi16,
        [
            least_halves = _mm256_min_epu16,
            add_halves = _mm256_add_epi16,
            sub_halves = _mm256_sub_epi16,
            excess = _mm256_subs_epu16,
            mul_halves = _mm256_mullo_epi16,
            dot = _mm256_madd_epi16,
            zip_low = _mm256_unpacklo_epi16,
            zip_high = _mm256_unpackhi_epi16
        ]
    );

    #[inline(always)]
    fn signs(simd: V3, before: &[i32], keys: &[i32]) -> Self {
        let signs = sixteen_signs(simd, before, keys);
        Self::new(simd, simd.avx2._mm256_permute4x64_epi64::<0b11_01_10_00>(signs))
    }

    #[inline(always)]
    fn bits(self) -> u32 {
        let avx2 = self.simd().avx2;
        let bits =
            avx2._mm256_movemask_epi8(avx2._mm256_packs_epi16(self.raw(), self.raw())) as u32;
        bits & 0xff | bits >> 8 & 0xff00
    }

    #[inline(always)]
    fn falls(simd: V3, before: &[i64], keys: &[i64]) -> Self {
        let masks = sixteen_falls(simd, before, keys);
        Self::new(simd, simd.avx2._mm256_permutevar8x32_epi32(masks, cast(INTERLEAVE)))
    }
}
