//! What a block of movers sees in one direction: for each anchor, counts that are table entries.
//!
//! Consecutive movers have consecutive anchors at each lag, so a count is one unaligned load. A
//! vector takes half of the block's movers, each with two anchors in its lane. O(1) a count.

use std::marker::PhantomData;

use super::operands::{Anchor, Items, MoverCounts, StretchCounts};
use super::paired::Paired;

/// The length of a row of bytes: seven cache lines, for 384 steps, 32 lags and a block to spare. As
/// a constant it makes most addresses in the kernels constant.
pub const BYTE_ROW: usize = 448;

/// An arrival looks back, and a departure ahead.
#[derive(Clone, Copy)]
pub enum TimeDirection {
    Back,
    Ahead,
}

#[derive(Clone, Copy)]
pub struct LagView<'a, V: Paired> {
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
    /// The rows of an [`FarEnds`], if each mover sees its own number of anchors. Otherwise null.
    edge: *const V::Entry,
    entries: PhantomData<&'a [V::Entry]>,
    #[cfg(debug_assertions)]
    bounds: [*const V::Entry; 2],
}

/// The counts that reach to the far end of what each mover of a block sees, where that differs.
pub struct FarEnds<V: Paired> {
    /// One vector for each: its anchors, the entry of `passed` after those, the points below it, and
    /// for each anchor the further points below that. One more is for reading halves.
    rows: Vec<V::Raw>,
    /// Whether the rows of the anchors are needed.
    has_anchors: bool,
    /// Each number of anchors that occurs, from the largest, with the movers that have it.
    masks: Vec<(isize, V)>,
}

impl<V: Paired> FarEnds<V> {
    const LIMITS: isize = 0;
    const LAST: isize = 1;
    const BELOW: isize = 2;
    const BEYOND: isize = 3;

    pub fn new(lags: usize, has_anchors: bool) -> Self {
        Self {
            rows: vec![bytemuck::Zeroable::zeroed(); Self::BEYOND as usize + lags + 2],
            has_anchors,
            masks: vec![],
        }
    }
}

impl<'a, V: Paired> LagView<'a, V> {
    /// # Safety
    ///
    /// From each of `starts`, `entries` must reach from row -1 to row `lags + 1`, or for the last
    /// just row 0, and from there `lags + 2` of `step` and a block and a half further.
    /// `counting` must have at most `lags / 2` items, and a `row` of bytes must be [`BYTE_ROW`].
    #[inline(always)]
    pub unsafe fn new(
        simd: V::Simd,
        entries: &'a [V::Entry],
        starts: [usize; 3],
        (row, step): (usize, isize),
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
            step,
            lags,
            counting,
            edge: std::ptr::null(),
            entries: PhantomData,
            #[cfg(debug_assertions)]
            bounds: [entries.as_ptr_range().start, entries.as_ptr_range().end],
        }
    }

    /// The view in which each mover has only so many anchors. The most must be its `lags`.
    ///
    /// It costs `lags` for each number of anchors that occurs.
    #[inline(always)]
    pub fn limited(self, limits: &[u16], edge: &'a mut FarEnds<V>) -> Self {
        let (whole, zero, FarEnds { rows, masks, has_anchors }) =
            (HalfView(self), V::splat(self.simd, 0), edge);
        let (rows, limits) =
            (&mut rows[..FarEnds::<V>::BEYOND as usize + self.lags + 2], &limits[..V::BLOCK]);
        let entries = bytemuck::cast_slice_mut::<_, V::Entry>(&mut rows[..1]);
        entries.iter_mut().zip(limits).for_each(|(entry, &limit)| *entry = V::entry(limit.into()));
        let (own, fewest) = (zero.with(rows[0]), limits.iter().copied().fold(u16::MAX, u16::min));
        let (mut further, mut last, mut below) = (zero, zero, zero);
        masks.clear();
        for lags in (usize::from(fewest)..=self.lags).rev() {
            let fewer = V::splat_halves(self.simd, lags).excess(own).is_positive();
            let mask = zero.one_less().and_not(fewer.or(further));
            if mask.bits() != 0 {
                let lags = lags as isize;
                // SAFETY: the lag is at most `lags`, and the distance at most `lags + 1`.
                let (passed, lower) = unsafe {
                    (whole.load(self.passed, 0, lags + 1), whole.load(self.outward, lags, 0))
                };
                (further, last, below) =
                    (further.or(mask), last.or(passed.and(mask)), below.or(lower.and(mask)));
                masks.push((lags, mask));
            }
        }
        (rows[FarEnds::<V>::LAST as usize], rows[FarEnds::<V>::BELOW as usize]) =
            (last.raw(), below.raw());
        let (beyond, mut masks) = (&mut rows[FarEnds::<V>::BEYOND as usize..], &masks[..]);
        for (distance, beyond) in (1..).zip(&mut beyond[..if *has_anchors { self.lags } else { 0 }])
        {
            if masks.last().is_some_and(|&(lags, _)| lags < distance) {
                masks = &masks[..masks.len() - 1];
            }
            let mut lower = zero;
            for &(lags, mask) in masks {
                // SAFETY: the masks differ in their lags and descend, so those that are left have at
                // least `distance`. The lag and the distance are then from 0 to `lags`.
                lower = lower
                    .or(unsafe { whole.load(self.outward, lags - distance, distance) }.and(mask));
            }
            *beyond = lower.raw();
        }
        Self { edge: rows.as_ptr().cast(), counting: &[], ..self }
    }

    /// The movers that `zip_low` takes from a block if `half` is 0, and else those of `zip_high`.
    #[inline(always)]
    pub fn half(self, half: usize) -> HalfView<'a, V> {
        let shift = if half == 0 { 0 } else { 8 / size_of::<V::Entry>() };
        HalfView(Self {
            outward: self.outward.wrapping_add(shift),
            inward: self.inward.wrapping_add(shift),
            passed: self.passed.wrapping_add(shift),
            edge: if self.edge.is_null() { self.edge } else { self.edge.wrapping_add(shift) },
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
        let (whole, distance) = (HalfView(self), distance as isize);
        // SAFETY: by the assertion, the distances are at most `lags + 1`. The view has an edge if it is read.
        unsafe {
            let present = whole.load(self.passed, 0, distance).sub_halves(whole.load(
                self.passed,
                0,
                distance + 1,
            ));
            if self.edge.is_null() {
                return present;
            }
            let too_far = V::splat_halves(self.simd, distance as usize)
                .excess(whole.edge(FarEnds::<V>::LIMITS));
            present.and_not(too_far.is_positive())
        }
    }

    /// For the whole block, 1 where the point at distance `near` lies below the one at `far`.
    #[inline(always)]
    pub fn lies_below(self, near: usize, far: usize) -> V {
        assert!(near < far && far <= self.lags);
        let (whole, lag, far) = (HalfView(self), (far - near) as isize, far as isize);
        // SAFETY: by the assertion, the lags are from 0 to `lags`, and so is the distance.
        unsafe {
            whole.load(self.inward, lag, far).sub_halves(whole.load(self.inward, lag - 1, far))
        }
    }
}

/// The movers of one vector. As [`Items`] it gives their anchors, two at a time from the nearest.
#[derive(Clone, Copy)]
pub struct HalfView<'a, V: Paired>(LagView<'a, V>);

impl<V: Paired> HalfView<'_, V> {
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
        // SAFETY: by the contracts of this function and of `LagView::new`, a block from there lies
        // within `entries`, which are borrowed, and any bits are a valid vector.
        V::new(self.0.simd, unsafe { first.cast::<V::Raw>().read_unaligned() })
    }

    /// One entry of [`HalfView::load`] in the first half of each lane, and another in the second.
    ///
    /// # Safety
    ///
    /// As for [`HalfView::load`], for both.
    #[inline(always)]
    unsafe fn zip(&self, table: *const V::Entry, lags: [isize; 2], distances: [isize; 2]) -> V {
        // SAFETY: the caller vouches for both.
        unsafe {
            self.load(table, lags[0], distances[0]).zip_low(self.load(table, lags[1], distances[1]))
        }
    }

    /// A row of the edge.
    ///
    /// # Safety
    ///
    /// The view must have an edge, and `row` must be at most that of anchor `lags`.
    #[inline(always)]
    unsafe fn edge(&self, row: isize) -> V {
        // SAFETY: `limited` made sure of those rows and of one more, which covers the shift of a half.
        V::new(self.0.simd, unsafe { self.0.edge.cast::<V::Raw>().offset(row).read_unaligned() })
    }

    /// The points in sight below each mover, and the entry of `passed` after the last one.
    #[inline(always)]
    fn ends(&self) -> [V; 2] {
        let (LagView { outward, passed, edge, .. }, m) = (self.0, self.0.lags as isize);
        // SAFETY: the lag is at most `lags`, the distance at most `lags + 1`, and every edge has these rows.
        unsafe {
            match edge.is_null() {
                true => [self.load(outward, m, 0), self.load(passed, 0, m + 1)],
                false => [self.edge(FarEnds::<V>::BELOW), self.edge(FarEnds::<V>::LAST)],
            }
        }
    }

    #[inline(always)]
    pub fn lags(&self) -> usize {
        self.0.lags
    }

    /// The movers themselves, in whole lanes.
    #[inline(always)]
    pub fn mover(&self) -> MoverCounts<V> {
        let (zero, [below, last]) = (V::splat(self.0.simd, 0), self.ends());
        // SAFETY: the distance is at most `lags + 1`.
        let next = unsafe { self.load(self.0.passed, 0, 1) };
        let below = below.zip_low(zero);
        MoverCounts { below, above: last.sub_halves(next).zip_low(zero).sub(below) }
    }

    /// Anchors `2i` and `2i + 1`, given the points present in their near columns. The `far` column
    /// comes with all points in sight below the mover.
    ///
    /// # Safety
    ///
    /// `2i` must be below `lags`.
    #[inline(always)]
    unsafe fn anchors(
        &self,
        i: usize,
        near_all: V,
        far: StretchCounts<V>,
        present: V,
    ) -> Anchor<V> {
        let LagView { outward, inward, .. } = self.0;
        let g = 2 * i as isize;
        // SAFETY: as g < `lags`, the lags and the distances are from 0 to `lags + 1`.
        unsafe {
            let near_mover = self.zip(outward, [g, g + 1], [0, 0]);
            let through = self.zip(outward, [g + 1, g + 2], [0, 0]);
            let low = near_mover.sub_halves(through);
            Anchor {
                near: StretchCounts {
                    mover: near_mover,
                    anchor: self.zip(inward, [g, g + 1], [g + 1, g + 2]),
                    all: near_all,
                },
                far: StretchCounts { mover: far.mover.sub_halves(through), ..far },
                through,
                low,
                high: present.and_not(low),
                present,
            }
        }
    }

    /// The points beyond anchors `2i` and `2i + 1` that lie below them, in a view without an edge.
    ///
    /// # Safety
    ///
    /// `2i` must be below `lags`.
    #[inline(always)]
    unsafe fn beyond(&self, i: usize) -> V {
        let (g, m) = (2 * i as isize, self.0.lags as isize);
        // SAFETY: as g < m, the lags are from -1 to m, and the distances at most m + 1.
        unsafe { self.zip(self.0.outward, [m - 1 - g, m - 2 - g], [g + 1, g + 2]) }
    }

    /// [`Items::get`] for any view.
    ///
    /// # Safety
    ///
    /// `2i` must be below `lags`.
    #[inline(always)]
    unsafe fn any_anchors(&self, i: usize) -> Anchor<V> {
        let (LagView { passed, simd, .. }, g, m) = (self.0, 2 * i as isize, self.0.lags as isize);
        // SAFETY: by the contract g < m, so the distances are at most m + 2, and an edge has the rows.
        unsafe {
            let (own, next) = (
                self.zip(passed, [0; 2], [g + 1, g + 2]),
                self.zip(passed, [0; 2], [g + 2, g + 3]),
            );
            let near = own.sub_halves(self.zip(passed, [0; 2], [1; 2]));
            let ([below, last], all) = (self.ends(), V::splat(simd, usize::MAX));
            let (anchor, exist) = if self.0.edge.is_null() {
                (self.beyond(i), if g + 1 < m { all } else { V::first_halves(simd) })
            } else {
                let (row, limits) = (FarEnds::<V>::BEYOND + g, self.edge(FarEnds::<V>::LIMITS));
                let nearer =
                    V::splat_halves(simd, 2 * i).sub_halves(all.and_not(V::first_halves(simd)));
                (
                    self.edge(row).zip_low(self.edge(row + 1)),
                    limits.zip_low(limits).excess(nearer).is_positive(),
                )
            };
            let far = StretchCounts {
                mover: below.zip_low(below),
                anchor,
                all: last.zip_low(last).sub_halves(next),
            };
            let present = own.sub_halves(next).and(exist);
            self.anchors(i, near, far, present).map(
                #[inline(always)]
                |field| field.and(present),
            )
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
        let LagView { outward, inward, .. } = self.0;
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

impl<V: Paired> Items<Anchor<V>> for HalfView<'_, V> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.0.lags.div_ceil(2)
    }

    /// All counts and masks of an anchor are zero if it is missing, or past the last.
    #[inline(always)]
    unsafe fn get(&self, i: usize) -> Anchor<V> {
        // With their checks the loads are slow to compile, so all loops share one copy of them.
        if cfg!(debug_assertions) {
            // SAFETY: the contract is the same.
            return vectorized!(V, self.0.simd, { unsafe { self.any_anchors(i) } });
        }
        // SAFETY: likewise.
        unsafe { self.any_anchors(i) }
    }

    #[inline(always)]
    fn quick_len(&self) -> usize {
        self.0.counting.len()
    }

    #[inline(always)]
    unsafe fn quick(&self, i: usize) -> Anchor<V> {
        let simd = self.0.simd;
        // SAFETY: by the contract `i` is an index of `counting`, and so below `lags / 2`. A view
        // with an edge has no such index.
        unsafe {
            let near = V::repeat(simd, *self.0.counting.get_unchecked(i));
            let (all, m) =
                (V::splat_halves(simd, self.0.lags - 1).sub_halves(near), self.0.lags as isize);
            let far = StretchCounts {
                mover: self.zip(self.0.outward, [m, m], [0, 0]),
                anchor: self.beyond(i),
                all,
            };
            self.anchors(i, near, far, V::splat(simd, usize::MAX))
        }
    }
}
