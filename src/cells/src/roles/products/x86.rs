//! The role counter's operations in AVX2 and AVX-512.
//!
//! A total is found for several vectors at once: each round interleaves two of them and adds the
//! halves, which leaves half as many vectors. Only the last round crosses 128 bits.

use std::arch::x86_64::{__m256i, __m512i};

use bytemuck::cast;
use pulp::x86::{V3, V4};

use super::{GROUP, LaneCounts, Products, Transpose};
use crate::vector::Vector;
use crate::vector::x86::{Avx2, Avx512};

/// The shuffles that add up lanes.
trait Interleave: Vector<Lane = u32> {
    type Long: Vector<Lane = u64, Simd = Self::Simd, Raw = Self::Raw>;

    fn avx2(self) -> V3;
    /// Within each 128 bits: the first halves of both vectors in turns, and then the second halves.
    fn interleave_32(self, other: Self) -> [Self::Raw; 2];
    fn interleave_64(self, other: Self) -> [Self::Raw; 2];
    /// Each two lanes as the sum of them in 64 bits.
    fn sum_pairs(self) -> Self;
    /// The sum of the parts of 256 bits, which have `L` in their lanes.
    fn folded<L>(self) -> __m256i
    where
        Avx2<L>: Vector<Simd = V3, Raw = __m256i>;
}

/// The first 128 bits of both vectors, and then the second.
#[inline(always)]
fn interleave_128(simd: V3, first: __m256i, second: __m256i) -> [__m256i; 2] {
    let lower = simd.avx2._mm256_permute2x128_si256::<0x20>(first, second);
    [lower, simd.avx2._mm256_permute2x128_si256::<0x31>(first, second)]
}

#[inline(always)]
fn sum_of<V: Vector>(simd: V::Simd, [first, second]: [V::Raw; 2]) -> V::Raw {
    V::new(simd, first).add(V::new(simd, second)).raw()
}

#[inline(always)]
fn totals<V: Interleave>(sums: [V; GROUP]) -> [u32; GROUP] {
    let (simd, avx2) = (sums[0].simd(), sums[0].avx2());
    let mut fours = [bytemuck::Zeroable::zeroed(); 2];
    for (four, sums) in fours.iter_mut().zip(sums.as_chunks::<4>().0) {
        let first = V::new(simd, sum_of::<V>(simd, sums[0].interleave_32(sums[1])));
        let second = V::new(simd, sum_of::<V>(simd, sums[2].interleave_32(sums[3])));
        *four = V::new(simd, sum_of::<V>(simd, first.interleave_64(second))).folded::<u32>();
    }
    cast(sum_of::<Avx2<u32>>(avx2, interleave_128(avx2, fours[0], fours[1])))
}

#[inline(always)]
fn wide_totals<V: Interleave>(sums: [V; GROUP]) -> [u64; GROUP] {
    let (simd, avx2) = (sums[0].simd(), sums[0].avx2());
    let mut twos = [bytemuck::Zeroable::zeroed(); 4];
    for (two, sums) in twos.iter_mut().zip(sums.as_chunks::<2>().0) {
        let halves = sums[0].sum_pairs().interleave_64(sums[1].sum_pairs());
        *two = V::new(simd, sum_of::<V::Long>(simd, halves)).folded::<u64>();
    }
    let first = sum_of::<Avx2<u64>>(avx2, interleave_128(avx2, twos[0], twos[1]));
    cast([first, sum_of::<Avx2<u64>>(avx2, interleave_128(avx2, twos[2], twos[3]))])
}

/// For each byte, the number of its set bits up to and including each bit.
static RUNNING_BITS: [[u16; 8]; 256] = {
    let (mut table, mut entry) = ([[0; 8]; 256], 0usize);
    while entry < 256 * 8 {
        let (byte, bit) = (entry / 8, entry % 8);
        table[byte][bit] = (byte & ((2 << bit) - 1)).count_ones() as u16;
        entry += 1;
    }
    table
};

/// For each count up to 16: eight zeros, and then the count in 16 lanes. A row is one cache line.
static REPEATED: [__m512i; 17] = {
    let (mut table, mut entry) = ([[0u16; 32]; 17], 0);
    while entry < 17 * 16 {
        table[entry / 16][8 + entry % 16] = (entry / 16) as u16;
        entry += 1;
    }
    pulp::cast(table)
};

/// With AVX2 a running sum takes twelve shuffles and additions. Tables leave four.
#[inline(always)]
fn look_up_lane_counts(simd: V3, mask: __m256i) -> LaneCounts<Avx2<u16>> {
    // After packing, the first and the third byte of the bits are those of the two halves.
    let bits = simd.avx2._mm256_movemask_epi8(simd.avx2._mm256_packs_epi16(mask, mask)) as u32;
    let [first, _, second, _] = bits.to_le_bytes();
    let running = |byte: u8| cast(RUNNING_BITS[usize::from(byte)]);
    let halves = simd.avx._mm256_set_m128i(running(second), running(first));
    let repeated = |count: u32| bytemuck::cast_ref::<_, [u16; 32]>(&REPEATED[count as usize]);
    LaneCounts {
        running: Avx2::<u16>::new(simd, halves).add(Avx2::load(simd, repeated(first.count_ones()))),
        total: Avx2::load(simd, &repeated(bits.count_ones() / 2)[8..]),
    }
}

/// What both instruction sets have, under the names given.
macro_rules! products {
    ($vector:ident, $simd:ty, $shorts:ident,
     [$($name:ident = $set:ident.$operation:ident),*], $shift:ident, $dot:ident $(, $own:item)?) => {
        impl Products for $vector<u16> {
            type Sums = $vector<u32>;
            type Narrow = Avx2<u32>;
            type Wide = Avx2<u64>;

            inlined! {
                fn decoding_simd(simd: $simd) -> V3 { Self::Sums::splat(simd, 0).avx2() }
                $(fn $name(self, other: Self) -> Self {
                    self.with(self.simd().$set.$operation(self.raw(), other.raw()))
                })*
                fn top_bit(self) -> Self { self.with(self.simd().$shorts.$shift::<15>(self.raw())) }
                fn dot(self, other: Self) -> Self::Sums {
                    Vector::new(self.simd(), self.simd().$shorts.$dot(self.raw(), other.raw()))
                }
                fn totals(sums: [Self::Sums; GROUP]) -> [u32; GROUP] { totals(sums) }
                fn wide_totals(sums: [Self::Sums; GROUP]) -> [u64; GROUP] { wide_totals(sums) }
                $($own)?
            }
        }
    };
}

products!(
    Avx2,
    V3,
    avx2,
    [and = avx2._mm256_and_si256, or = avx2._mm256_or_si256, mul_high = avx2._mm256_mulhi_epu16],
    _mm256_srli_epi16,
    _mm256_madd_epi16,
    fn count_lanes(simd: V3, mask: __m256i) -> LaneCounts<Self> {
        look_up_lane_counts(simd, mask)
    }
);
products!(
    Avx512,
    V4,
    avx512bw,
    [
        and = avx512f._mm512_and_si512,
        or = avx512f._mm512_or_si512,
        mul_high = avx512bw._mm512_mulhi_epu16
    ],
    _mm512_srli_epi16,
    _mm512_madd_epi16
);

/// The methods of [`Interleave`] that differ only in the names of their instructions.
macro_rules! interleave {
    ($set:ident, [$($name:ident = $low:ident $high:ident),*], $and:ident, $shift:ident) => {
        inlined! {
            $(fn $name(self, other: Self) -> [Self::Raw; 2] {
                let set = self.simd().$set;
                [set.$low(self.raw(), other.raw()), set.$high(self.raw(), other.raw())]
            })*
            fn sum_pairs(self) -> Self {
                let (simd, set) = (self.simd(), self.simd().$set);
                let even = set.$and(self.raw(), Self::Long::splat(simd, u32::MAX as usize).raw());
                self.with(sum_of::<Self::Long>(simd, [even, set.$shift::<32>(self.raw())]))
            }
        }
    };
}

impl Interleave for Avx2<u32> {
    type Long = Avx2<u64>;

    interleave!(avx2,
        [interleave_32 = _mm256_unpacklo_epi32 _mm256_unpackhi_epi32,
         interleave_64 = _mm256_unpacklo_epi64 _mm256_unpackhi_epi64],
        _mm256_and_si256, _mm256_srli_epi64);
    inlined! {
        fn avx2(self) -> V3 { self.simd() }
        fn folded<L>(self) -> __m256i { self.raw() }
    }
}

impl Interleave for Avx512<u32> {
    type Long = Avx512<u64>;

    interleave!(avx512f,
        [interleave_32 = _mm512_unpacklo_epi32 _mm512_unpackhi_epi32,
         interleave_64 = _mm512_unpacklo_epi64 _mm512_unpackhi_epi64],
        _mm512_and_si512, _mm512_srli_epi64);
    inlined! {
        fn avx2(self) -> V3 { *self.simd() }
        fn folded<L>(self) -> __m256i
        where
            Avx2<L>: Vector<Simd = V3, Raw = __m256i>,
        {
            sum_of::<Avx2<L>>(self.avx2(), cast::<__m512i, _>(self.raw()))
        }
    }
}

impl Transpose for Avx2<u32> {
    #[inline(always)]
    fn transpose(rows: &mut [Self]) {
        let simd = rows[0].simd();
        // Each four rows are transposed within 128 bits, and then the two fours swap a half.
        let mut fours = [[rows[0].raw(); 4]; 2];
        for (four, rows) in fours.iter_mut().zip(rows[..8].as_chunks::<4>().0) {
            let (first, second) = (rows[0].interleave_32(rows[1]), rows[2].interleave_32(rows[3]));
            for (half, two) in four.as_chunks_mut::<2>().0.iter_mut().enumerate() {
                *two = Self::new(simd, first[half]).interleave_64(Self::new(simd, second[half]));
            }
        }
        for column in 0..4 {
            let [lower, upper] = interleave_128(simd, fours[0][column], fours[1][column]);
            (rows[column], rows[column + 4]) = (Self::new(simd, lower), Self::new(simd, upper));
        }
    }
}

impl Transpose for Avx2<u64> {
    #[inline(always)]
    fn transpose(rows: &mut [Self]) {
        let simd = rows[0].simd();
        let mut twos = [[rows[0].raw(); 2]; 2];
        for (two, rows) in twos.iter_mut().zip(rows[..4].as_chunks::<2>().0) {
            *two = Avx2::<u32>::new(simd, rows[0].raw())
                .interleave_64(Vector::new(simd, rows[1].raw()));
        }
        for column in 0..2 {
            let [lower, upper] = interleave_128(simd, twos[0][column], twos[1][column]);
            (rows[column], rows[column + 2]) = (Self::new(simd, lower), Self::new(simd, upper));
        }
    }
}
