//! What a block of movers sees in one direction: for each anchor, counts that are table entries.
//!
//! Consecutive movers have consecutive anchors at each lag, so a count is one unaligned load. A
//! vector takes half of the block's movers, each with two anchors in its lane. O(1) a count.

use std::marker::PhantomData;

use super::items::{Anchor, Column, Items, Mover};
use super::paired::Paired;
use super::tile::BYTE_ROW;

/// An arrival looks back, and a departure ahead.
#[derive(Clone, Copy)]
pub enum Direction {
    Back,
    Ahead,
}

#[derive(Clone, Copy)]
pub struct View<'a, V: Paired> {
    simd: V::Simd,
    /// The first mover's entry of lag 0 in the table that looks outward, in the one that looks the
    /// other way, and in the row that counts the points present.
    outward: *const V::Entry,
    inward: *const V::Entry,
    passed: *const V::Entry,
    /// The entries from one lag to the next, and from one anchor to the next.
    row: isize,
    step: isize,
    /// The anchors of each mover.
    lags: usize,
    /// If no point in sight is missing, the number of points before each of two anchors.
    counting: &'a [u32],
    entries: PhantomData<&'a [V::Entry]>,
    #[cfg(debug_assertions)]
    bounds: [*const V::Entry; 2],
}

impl<'a, V: Paired> View<'a, V> {
    /// # Safety
    ///
    /// From each of `starts`, `entries` must reach from row -1 to row `lags + 1`, or for the last
    /// just row 0, and from there `lags + 2` columns each way and a block and a half further.
    /// `counting` must have at most `lags / 2` items, and a `row` of bytes must be [`BYTE_ROW`].
    #[inline(always)]
    pub unsafe fn new(
        simd: V::Simd,
        (entries, row): (&'a [V::Entry], usize),
        starts: [usize; 3],
        direction: Direction,
        lags: usize,
        counting: &'a [u32],
    ) -> Self {
        let at = |i: usize| entries.as_ptr().wrapping_add(starts[i]);
        let (outward, inward, passed) = (at(0), at(1), at(2));
        Self {
            simd,
            outward,
            inward,
            passed,
            row: row as isize,
            step: 2 * direction as isize - 1,
            lags,
            counting,
            entries: PhantomData,
            #[cfg(debug_assertions)]
            bounds: [entries.as_ptr_range().start, entries.as_ptr_range().end],
        }
    }

    /// The movers that `zip_low` takes from a block if `half` is 0, and else those of `zip_high`.
    #[inline(always)]
    pub fn half(self, half: usize) -> Half<'a, V> {
        let shift = if half == 0 { 0 } else { 8 / size_of::<V::Entry>() };
        Half(Self {
            outward: self.outward.wrapping_add(shift),
            inward: self.inward.wrapping_add(shift),
            passed: self.passed.wrapping_add(shift),
            ..self
        })
    }

    #[inline(always)]
    pub fn lags(&self) -> usize {
        self.lags
    }

    /// For the whole block, a mask of the movers for which the point at `distance` is present.
    #[inline(always)]
    pub fn present(self, distance: usize) -> V {
        assert!(distance <= self.lags);
        let (whole, distance) = (Half(self), distance as isize);
        // SAFETY: by the assertion, the distances are at most `lags + 1`.
        unsafe {
            whole.load(self.passed, 0, distance).sub_halves(whole.load(
                self.passed,
                0,
                distance + 1,
            ))
        }
    }

    /// For the whole block, 1 where the point at distance `near` lies below the one at `far`.
    #[inline(always)]
    pub fn lies_below(self, near: usize, far: usize) -> V {
        assert!(near < far && far <= self.lags);
        let (whole, lag, far) = (Half(self), (far - near) as isize, far as isize);
        // SAFETY: by the assertion, the lags are from 0 to `lags`, and so is the distance.
        unsafe {
            whole.load(self.inward, lag, far).sub_halves(whole.load(self.inward, lag - 1, far))
        }
    }
}

/// The movers of one vector. As [`Items`] it gives their anchors, two at a time from the nearest.
#[derive(Clone, Copy)]
pub struct Half<'a, V: Paired>(View<'a, V>);

impl<V: Paired> Half<'_, V> {
    /// The entries of row `lag` in a table, at the points `distance` away from the movers.
    ///
    /// # Safety
    ///
    /// `table` must be one of the view's. `lag` must be from -1 to `lags + 1`, or 0 for `passed`,
    /// and `distance` from 0 to `lags + 2`.
    #[inline(always)]
    unsafe fn load(&self, table: *const V::Entry, lag: isize, distance: isize) -> V {
        let row = if size_of::<V::Entry>() == 1 { BYTE_ROW as isize } else { self.0.row };
        let first = table.wrapping_offset(lag * row + distance * self.0.step);
        #[cfg(debug_assertions)]
        assert!(self.0.bounds[0] <= first && first.wrapping_add(V::BLOCK) <= self.0.bounds[1]);
        // SAFETY: by the contracts of this function and of `View::new`, a block from there lies
        // within `entries`, which are borrowed, and any bits are a valid vector.
        V::new(self.0.simd, unsafe { first.cast::<V::Raw>().read_unaligned() })
    }

    /// One entry of [`Half::load`] in the first half of each lane, and another in the second.
    ///
    /// # Safety
    ///
    /// As for [`Half::load`], for both.
    #[inline(always)]
    unsafe fn zip(&self, table: *const V::Entry, lags: [isize; 2], distances: [isize; 2]) -> V {
        // SAFETY: the caller vouches for both.
        unsafe {
            self.load(table, lags[0], distances[0]).zip_low(self.load(table, lags[1], distances[1]))
        }
    }

    #[inline(always)]
    pub fn lags(&self) -> usize {
        self.0.lags
    }

    /// The movers themselves, in whole lanes.
    #[inline(always)]
    pub fn mover(&self) -> Mover<V> {
        let (View { outward, passed, simd, .. }, m) = (self.0, self.0.lags as isize);
        let zero = V::splat(simd, 0);
        // SAFETY: the lag is at most `lags`, and the distances at most `lags + 1`.
        let (below, next, last) = unsafe {
            (self.load(outward, m, 0), self.load(passed, 0, 1), self.load(passed, 0, m + 1))
        };
        let below = below.zip_low(zero);
        Mover { below, above: last.sub_halves(next).zip_low(zero).sub(below) }
    }

    /// Anchors `2i` and `2i + 1`, given the points present in their near columns.
    ///
    /// # Safety
    ///
    /// `2i` must be below `lags`.
    #[inline(always)]
    unsafe fn anchors(&self, i: usize, near_all: V, far_all: V, present: V) -> Anchor<V> {
        let View { outward, inward, .. } = self.0;
        let (g, m) = (2 * i as isize, self.0.lags as isize);
        // SAFETY: as g < m, the lags are from -1 to m + 1, and the distances at most m + 1.
        unsafe {
            let near_mover = self.zip(outward, [g, g + 1], [0, 0]);
            let through = self.zip(outward, [g + 1, g + 2], [0, 0]);
            let low = near_mover.sub_halves(through);
            Anchor {
                near: Column {
                    mover: near_mover,
                    anchor: self.zip(inward, [g, g + 1], [g + 1, g + 2]),
                    all: near_all,
                },
                far: Column {
                    mover: self.zip(outward, [m, m], [0, 0]).sub_halves(through),
                    anchor: self.zip(outward, [m - 1 - g, m - 2 - g], [g + 1, g + 2]),
                    all: far_all,
                },
                through,
                low,
                high: present.and_not(low),
                present,
            }
        }
    }

    /// Of the points between anchors `2i` and `2i + 1` and the further anchor `outer`: those below
    /// the nearer, those below `outer`, and the latter with the nearer anchor itself.
    ///
    /// # Safety
    ///
    /// `2i` must be below `outer`, and that below `lags`.
    #[inline(always)]
    pub unsafe fn between(&self, i: usize, outer: usize) -> [V; 3] {
        let View { outward, inward, .. } = self.0;
        let (near, far) = (2 * i as isize + 1, outer as isize + 1);
        let d = far - near - 1;
        // SAFETY: by the contract, d is from 0 to `lags - 2`, and the distances are at most `lags`.
        unsafe {
            [
                self.zip(outward, [d, d - 1], [near, near + 1]),
                self.zip(inward, [d, d - 1], [far, far]),
                self.zip(inward, [d + 1, d], [far, far]),
            ]
        }
    }
}

impl<V: Paired> Items<Anchor<V>> for Half<'_, V> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.0.lags.div_ceil(2)
    }

    /// All counts and masks of an anchor are zero if it is missing, or past the last.
    #[inline(always)]
    unsafe fn get(&self, i: usize) -> Anchor<V> {
        let (View { passed, simd, .. }, g, m) = (self.0, 2 * i as isize, self.0.lags as isize);
        // SAFETY: by the contract g < m, so the distances are at most m + 2.
        unsafe {
            let (own, next) = (
                self.zip(passed, [0; 2], [g + 1, g + 2]),
                self.zip(passed, [0; 2], [g + 2, g + 3]),
            );
            let near = own.sub_halves(self.zip(passed, [0; 2], [1; 2]));
            let far = self.zip(passed, [0; 2], [m + 1; 2]).sub_halves(next);
            let exist = if g + 1 < m { V::splat(simd, usize::MAX) } else { V::first_halves(simd) };
            let present = own.sub_halves(next).and(exist);
            self.anchors(i, near, far, present).map(
                #[inline(always)]
                |field| field.and(present),
            )
        }
    }

    #[inline(always)]
    fn quick_len(&self) -> usize {
        self.0.counting.len()
    }

    #[inline(always)]
    unsafe fn quick(&self, i: usize) -> Anchor<V> {
        let simd = self.0.simd;
        // SAFETY: by the contract `i` is an index of `counting`, and so below `lags / 2`.
        unsafe {
            let near = V::repeat(simd, *self.0.counting.get_unchecked(i));
            let far = V::splat_halves(simd, self.0.lags - 1).sub_halves(near);
            self.anchors(i, near, far, V::splat(simd, usize::MAX))
        }
    }
}
