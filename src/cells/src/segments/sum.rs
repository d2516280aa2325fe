//! The counters that hold one step's features: one lane wide, or two.

use crate::vector::{Lane, Vector};

/// A wrapping counter for each lane.
pub trait Sum<V: Vector>: Copy + Send + 'static {
    /// Whether [`Sum::absorb`] needs its addend exact, and not merely right modulo a lane.
    const WIDE: bool;
    fn zero(simd: V::Simd) -> Self;
    fn absorb(self, addend: V) -> Self;
    fn sub(self, other: Self) -> Self;
    fn signed(self, lane: usize) -> i64;
}

/// A counter as wide as a lane.
#[derive(Clone, Copy)]
pub struct Narrow<V>(V);

impl<V: Vector> Sum<V> for Narrow<V> {
    const WIDE: bool = false;

    #[inline(always)]
    fn zero(simd: V::Simd) -> Self {
        Self(V::splat(simd, 0))
    }

    #[inline(always)]
    fn absorb(self, addend: V) -> Self {
        Self(self.0.add(addend))
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0.sub(other.0))
    }

    #[inline(always)]
    fn signed(self, lane: usize) -> i64 {
        self.0.lane(lane).signed()
    }
}

/// A counter of two limbs. Products stay in narrow lanes, twice as many, and carry only rarely.
#[derive(Clone, Copy)]
pub struct Wide<V> {
    low: V,
    high: V,
}

impl<V: Vector> Sum<V> for Wide<V> {
    const WIDE: bool = true;

    #[inline(always)]
    fn zero(simd: V::Simd) -> Self {
        Self { low: V::splat(simd, 0), high: V::splat(simd, 0) }
    }

    #[inline(always)]
    fn absorb(self, addend: V) -> Self {
        let low = self.low.add(addend);
        Self { low, high: self.high.up_if(low.less_unsigned(addend)) }
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        let borrow = self.low.less_unsigned(other.low);
        Self { low: self.low.sub(other.low), high: self.high.sub(other.high).down_if(borrow) }
    }

    #[inline(always)]
    fn signed(self, lane: usize) -> i64 {
        self.high.lane(lane).signed() << V::Lane::BITS | self.low.lane(lane).into() as i64
    }
}
