//! What the structures add up: integers modulo a power of two, and vectors of them.

/// A value with wrapping addition. A sum that fits is exact, whatever happened on the way.
pub trait Weight: Copy + Send + Sync {
    /// The empty sum.
    const ZERO: Self;
    /// The wrapping sum.
    fn plus(self, other: Self) -> Self;
    /// The wrapping difference.
    fn minus(self, other: Self) -> Self;
}

/// An unsigned integer of 32, 64 or 128 bits.
pub trait Word: Weight + From<u32> + Into<u128> {
    /// The wrapping product.
    fn times(self, other: Self) -> Self;
    /// The low bits of `value`.
    fn truncate(value: u128) -> Self;
}

macro_rules! words {
    ($($word:ty),*) => {$(
        impl Weight for $word {
            const ZERO: Self = 0;
            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }
            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }
        }

        impl Word for $word {
            #[inline(always)]
            fn times(self, other: Self) -> Self {
                self.wrapping_mul(other)
            }
            #[inline(always)]
            fn truncate(value: u128) -> Self {
                value as Self
            }
        }
    )*};
}

words!(u32, u64, u128);

impl<W: Weight, const LANES: usize> Weight for [W; LANES] {
    const ZERO: Self = [W::ZERO; LANES];

    #[inline(always)]
    fn plus(mut self, other: Self) -> Self {
        for lane in 0..LANES {
            self[lane] = self[lane].plus(other[lane]);
        }
        self
    }

    #[inline(always)]
    fn minus(mut self, other: Self) -> Self {
        for lane in 0..LANES {
            self[lane] = self[lane].minus(other[lane]);
        }
        self
    }
}

/// A weight that starts a cache line. A vector that straddles two lines costs twice the misses.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub struct Aligned<W>(pub W);

impl<W: Weight> Weight for Aligned<W> {
    const ZERO: Self = Self(W::ZERO);

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self(self.0.plus(other.0))
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        Self(self.0.minus(other.0))
    }
}
