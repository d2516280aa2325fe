//! The counters that hold one step's features: one lane wide, or two.

use crate::vector::{Lane, Vector};

/// A wrapping counter for each lane.
pub trait Sum<V: Vector>: Copy + Send + 'static {
    /// Whether [`Sum::absorb`] needs its addend exact, and not merely right modulo a lane.
    const WIDE: bool;
    fn zero(simd: V::Simd) -> Self;
    fn absorb(self, addend: V) -> Self;
    fn sub(self, other: Self) -> Self;
    /// `C(a, m) C(b, n)`, for `m + n` up to 3.
    fn ways(a: (V, usize), b: (V, usize)) -> Self;
    /// Adds each lane, as a signed number, to its total.
    fn add_to(self, totals: &mut [u64]);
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
    fn ways(a: (V, usize), b: (V, usize)) -> Self {
        Self(choose(a).mul(choose(b)))
    }

    #[inline(always)]
    fn add_to(self, totals: &mut [u64]) {
        for (total, lane) in totals.iter_mut().zip(V::lanes_mut(&mut [self.0.raw()])) {
            *total = total.wrapping_add_signed(lane.signed());
        }
    }
}

/// Multiplying by this divides a multiple of 3 by 3, modulo any power of two.
const THIRD: u64 = 0xaaaa_aaaa_aaaa_aaab;

/// `C(count, size)` for `size` up to 3.
#[inline(always)]
fn choose<V: Vector>((count, size): (V, usize)) -> V {
    let simd = count.simd();
    match size {
        0 => V::splat(simd, 1),
        1 => count,
        2 => count.pairs(),
        _ => count.pairs().mul(count.sub(V::splat(simd, 2))).mul(V::from_fn(simd, |_| THIRD)),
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
    fn ways((a, m): (V, usize), (b, n): (V, usize)) -> Self {
        let choose = |count: u64, size| match size {
            0 => 1,
            1 => count,
            2 => count * count.saturating_sub(1) / 2,
            _ => {
                (count * count.saturating_sub(1) / 2 * count.saturating_sub(2)).wrapping_mul(THIRD)
            }
        };
        let (mut low, mut high) = ([a.raw()], [b.raw()]);
        for (a, b) in V::lanes_mut(&mut low).iter_mut().zip(V::lanes_mut(&mut high)) {
            let ways = choose((*a).into(), m) * choose((*b).into(), n);
            (*a, *b) = (Lane::truncate(ways), Lane::truncate(ways >> V::Lane::BITS));
        }
        Self { low: V::new(a.simd(), low[0]), high: V::new(a.simd(), high[0]) }
    }

    #[inline(always)]
    fn add_to(self, totals: &mut [u64]) {
        let (mut low, mut high) = ([self.low.raw()], [self.high.raw()]);
        let (low, high) = (V::lanes_mut(&mut low), V::lanes_mut(&mut high));
        for ((total, low), high) in totals.iter_mut().zip(low).zip(high) {
            *total = total.wrapping_add((high.signed() << V::Lane::BITS) as u64 | (*low).into());
        }
    }
}
