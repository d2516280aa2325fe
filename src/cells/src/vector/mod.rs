//! The small vector abstraction that every kernel is written over.
//!
//! `pulp` proves at run time that an instruction set is there, and its tokens make the intrinsics
//! safe. Its own portable trait has no masked arithmetic on 16-bit lanes, which these kernels live on.

pub mod portable;
pub mod shuffles;
#[cfg(target_arch = "x86_64")]
pub mod x86;

use bytemuck::Pod;
use gpe_exec::Isa;

/// The integer in a lane.
pub trait Lane: Pod + Ord + Send + Into<u64> {
    const BITS: u32;
    fn truncate(value: u64) -> Self;
    fn signed(self) -> i64;
}

macro_rules! lane {
    ($($lane:ty as $signed:ty),*) => {$(
        impl Lane for $lane {
            const BITS: u32 = <$lane>::BITS;
            #[inline(always)]
            fn truncate(value: u64) -> Self {
                value as Self
            }
            #[inline(always)]
            fn signed(self) -> i64 {
                self as $signed as i64
            }
        }
    )*};
}
lane!(u16 as i16, u32 as i32, u64 as i64);

/// A vector of integers with wrapping arithmetic. Holding one proves its instruction set.
pub trait Vector: Copy + Send + 'static {
    /// The token of the instruction set.
    type Simd: Copy + Send;
    type Lane: Lane;
    /// The bare register, aligned to its size.
    type Raw: Pod + Send;
    /// A truth value for each lane.
    type Mask: Copy + Send;

    const LANES: usize = size_of::<Self::Raw>() / size_of::<Self::Lane>();
    /// How many vector registers there are.
    const REGISTERS: usize;

    /// Runs `work`, inlined, with the instruction set enabled.
    fn vectorize<R>(simd: Self::Simd, work: impl FnOnce() -> R) -> R;
    fn new(simd: Self::Simd, raw: Self::Raw) -> Self;
    fn simd(self) -> Self::Simd;
    fn raw(self) -> Self::Raw;
    fn splat(simd: Self::Simd, value: usize) -> Self;
    /// For values that may not fit a `usize`.
    fn splat_u64(simd: Self::Simd, value: u64) -> Self;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn half(self) -> Self;
    /// The smaller, of lanes that are not negative.
    fn min(self, other: Self) -> Self;
    /// The larger, of lanes that are not negative.
    fn max(self, other: Self) -> Self;
    /// Signed `<`.
    fn less(self, other: Self) -> Self::Mask;
    /// `a && b`.
    fn both(simd: Self::Simd, a: Self::Mask, b: Self::Mask) -> Self::Mask;
    /// `a && !b`.
    fn without(simd: Self::Simd, a: Self::Mask, b: Self::Mask) -> Self::Mask;
    /// Zero in the lanes where `mask` is false.
    fn keep(self, mask: Self::Mask) -> Self;

    #[inline(always)]
    fn add_if(self, mask: Self::Mask, other: Self) -> Self {
        self.add(other.keep(mask))
    }

    /// Other bits, in the same instruction set.
    #[inline(always)]
    fn with(self, raw: Self::Raw) -> Self {
        Self::new(self.simd(), raw)
    }

    /// One more where `mask` is true.
    #[inline(always)]
    fn up_if(self, mask: Self::Mask) -> Self {
        self.add_if(mask, Self::splat(self.simd(), 1))
    }

    /// One less where `mask` is true.
    #[inline(always)]
    fn down_if(self, mask: Self::Mask) -> Self {
        self.add_if(mask, Self::splat(self.simd(), usize::MAX))
    }

    /// `C(self, 2)`.
    #[inline(always)]
    fn pairs(self) -> Self {
        self.mul(self.sub(Self::splat(self.simd(), 1))).half()
    }

    #[inline(always)]
    fn from_fn(simd: Self::Simd, mut lane: impl FnMut(usize) -> u64) -> Self {
        let mut raw = [bytemuck::Zeroable::zeroed()];
        for (i, slot) in Self::lanes_mut(&mut raw).iter_mut().enumerate() {
            *slot = Lane::truncate(lane(i));
        }
        Self::new(simd, raw[0])
    }

    #[inline(always)]
    fn lane(self, index: usize) -> Self::Lane {
        bytemuck::cast_slice(&[self.raw()])[index]
    }

    /// The lanes of consecutive registers.
    #[inline(always)]
    fn lanes_mut(raw: &mut [Self::Raw]) -> &mut [Self::Lane] {
        bytemuck::cast_slice_mut(raw)
    }

    /// The first `LANES` of `lanes`.
    #[inline(always)]
    fn load(simd: Self::Simd, lanes: &[Self::Lane]) -> Self {
        Self::new(simd, bytemuck::pod_read_unaligned(bytemuck::cast_slice(&lanes[..Self::LANES])))
    }

    /// Overwrites the first `LANES` of `lanes`.
    #[inline(always)]
    fn store(self, lanes: &mut [Self::Lane]) {
        lanes[..Self::LANES].copy_from_slice(bytemuck::cast_slice(&[self.raw()]));
    }

    /// The sum of the lanes, which must fit 64 bits.
    #[inline(always)]
    fn total(self) -> u64 {
        let raw = [self.raw()];
        match Self::Lane::BITS {
            16 => {
                let pairs = bytemuck::cast_slice::<_, u32>(&raw).iter();
                pairs.map(|pair| (pair & 0xffff) + (pair >> 16)).sum::<u32>().into()
            }
            32 => {
                bytemuck::cast_slice(&raw).iter().map(|p: &u64| (p & 0xffff_ffff) + (p >> 32)).sum()
            }
            _ => bytemuck::cast_slice::<_, u64>(&raw).iter().sum(),
        }
    }

    /// For each lane, the sum of the lanes up to and including it.
    fn prefix_sum(self) -> Self;

    /// The last lane, in every lane.
    #[inline(always)]
    fn repeat_last(self) -> Self {
        Self::splat_u64(self.simd(), self.lane(Self::LANES - 1).into())
    }

    /// For each lane, how many lanes up to and including it are true.
    #[inline(always)]
    fn running_count(simd: Self::Simd, mask: Self::Mask) -> Self {
        Self::splat(simd, 1).keep(mask).prefix_sum()
    }
}

/// Something to do with a vector type that is only known at run time.
pub trait WithVector {
    type Output;
    fn with<V: Vector>(self, simd: V::Simd) -> Self::Output;
}

/// The vector types of one lane width, one for each instruction set.
pub trait LaneWidth: Lane {
    fn dispatch<W: WithVector>(isa: Isa, work: W) -> W::Output;
}

macro_rules! width {
    ($($lane:ty),*) => {$(
        impl LaneWidth for $lane {
            fn dispatch<W: WithVector>(isa: Isa, work: W) -> W::Output {
                match isa {
                    Isa::Portable => work.with::<portable::Portable<$lane>>(()),
                    #[cfg(target_arch = "x86_64")]
                    Isa::Avx2(simd) => work.with::<x86::Avx2<$lane>>(simd),
                    #[cfg(target_arch = "x86_64")]
                    Isa::Avx512(simd) => work.with::<x86::Avx512<$lane>>(simd),
                }
            }
        }
    )*};
}
width!(u16, u32, u64);
