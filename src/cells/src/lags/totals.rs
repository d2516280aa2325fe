//! From what a block's steps add and remove to the profile after each: a running sum along the lanes.

use std::convert::identity;

use bytemuck::{cast_slice, cast_slice_mut};
use gpe_patterns::factorial;

use super::batch::{Counts, Width};
use super::kernel::BlockMoves;
use super::layout::LagLayout;
use super::paired::Paired;
use crate::table::CellTable;
use crate::vector::Lane;

pub struct RunningTotals<V: Paired> {
    simd: V::Simd,
    width: Width,
    /// An arrival's patterns were read from their end.
    reversed: &'static [u16],
    /// The last count of each pattern, in every lane.
    last: Vec<V::Raw>,
    /// For each pattern, its counts in each of `blocks` blocks.
    counts: Vec<V::Raw>,
    blocks: usize,
}

/// 16-bit lanes, as twice as many vectors of 32-bit lanes.
#[inline(always)]
fn widened<V: Paired>(moves: [V; 2]) -> [V::Count; 4] {
    let [first, second] = [moves[0].widened(), moves[1].widened()];
    [first[0], first[1], second[0], second[1]]
}

/// Sums the changes `ALONG` the lanes, and adds them to `last`. Or adds each to its own lane.
#[inline(always)]
fn accumulate<V: Paired, const N: usize, const ALONG: bool>(
    mut sums: [V; N],
    picker: V,
    last: &mut V::Raw,
    out: &mut [V::Raw; N],
) {
    if !ALONG {
        out.iter_mut()
            .zip(in_order(sums))
            .for_each(|(out, sum)| *out = sum.add(sum.with(*out)).raw());
        return;
    }
    // Each 128 bits of the vectors follow the same 128 bits of the vector before.
    let mut through = V::splat(sums[0].simd(), 0);
    for sum in &mut sums {
        *sum = sum.running_sum().add(through);
        through = sum.last(picker);
    }
    let (before, all) = through.across();
    let before = before.add(before.with(*last));
    *last = all.add(all.with(*last)).raw();
    for sum in &mut sums {
        *sum = sum.add(before);
    }
    for (out, sum) in out.iter_mut().zip(in_order(sums)) {
        *out = sum.raw();
    }
}

/// The same into counts of 64 bits, lane by lane. The moves are numbers of type `L`.
#[inline(always)]
fn accumulate_long<V: Paired, L: Lane, const N: usize, const M: usize, const ALONG: bool>(
    added: [V; N],
    removed: [V; N],
    last: &mut V::Raw,
    out: &mut [V::Raw; M],
) {
    let last: &mut u64 = &mut cast_slice_mut(std::slice::from_mut(last))[0];
    let (added, removed) = (in_order(added).map(V::raw), in_order(removed).map(V::raw));
    let changes = cast_slice::<_, L>(&added).iter().zip(cast_slice::<_, L>(&removed));
    let mut count = *last;
    for (out, (&added, &removed)) in cast_slice_mut::<_, u64>(out).iter_mut().zip(changes) {
        let change = added.into().wrapping_sub(removed.into());
        count = if ALONG { count } else { *out }.wrapping_add(change);
        *out = count;
    }
    *last = count;
}

/// What a block's steps add, less what they remove.
#[inline(always)]
fn changes<V: Paired, const N: usize>(mut added: [V; N], removed: [V; N]) -> [V; N] {
    for i in 0..N {
        added[i] = added[i].sub(removed[i]);
    }
    added
}

/// Undoes the zipping of a block into two vectors, or into four.
#[inline(always)]
fn in_order<V: Paired, const N: usize>(zipped: [V; N]) -> [V; N] {
    let mut ordered = zipped;
    for i in 0..N / 2 {
        let pair = V::in_order(zipped[2 * i], zipped[2 * i + 1]);
        let (first, second) = if V::IS_SPLIT { (i, i + N / 2) } else { (2 * i, 2 * i + 1) };
        (ordered[first], ordered[second]) = (pair[0], pair[1]);
    }
    ordered
}

impl<V: Paired> RunningTotals<V> {
    pub fn new(simd: V::Simd, layout: LagLayout) -> Self {
        let (order, width, blocks) = (layout.schedule.order, layout.width, layout.blocks());
        let zeros = |count| vec![bytemuck::Zeroable::zeroed(); factorial(order) * count];
        let counts = zeros(blocks * V::BLOCK * width.bytes() / size_of::<V::Raw>());
        Self {
            simd,
            width,
            reversed: CellTable::sliding(order).reversed,
            last: zeros(1),
            counts,
            blocks,
        }
    }

    pub fn clear(&mut self) {
        self.last.fill(bytemuck::Zeroable::zeroed());
    }

    pub fn clear_counts(&mut self) {
        self.counts.fill(bytemuck::Zeroable::zeroed());
    }

    /// Takes the `moves` of one of its blocks. Time runs `ALONG` the lanes, or else each
    /// lane is a window of its own.
    #[inline(never)]
    pub fn add<const ALONG: bool>(&mut self, block: usize, moves: &BlockMoves<V::Raw>) {
        // The vectors of one pattern are `$from` of these `$lanes` in its moves, and `$to` in its counts.
        macro_rules! short {
            ($lanes:ty, $from:literal, $to:literal, $widen:expr, $picker:ident) => {
                self.each::<$lanes, $from, $to>(
                    block,
                    moves,
                    #[inline(always)]
                    |added, removed, last, out| {
                        accumulate::<_, _, ALONG>(
                            changes($widen(added), $widen(removed)),
                            $picker,
                            last,
                            out,
                        )
                    },
                )
            };
        }
        macro_rules! long {
            ($lanes:ty, $from:literal, $to:literal) => {
                self.each::<V, $from, $to>(
                    block,
                    moves,
                    #[inline(always)]
                    |added, removed, last, out| {
                        accumulate_long::<V, $lanes, _, _, ALONG>(added, removed, last, out)
                    },
                )
            };
        }
        vectorized!(V, self.simd, {
            let (own, count) = (V::last_picker(self.simd), V::Count::last_picker(self.simd));
            let has_bytes = V::BLOCK != V::Count::BLOCK;
            match (self.width, has_bytes, moves.is_wide) {
                (Width::U16, ..) | (Width::U32, false, _) => short!(V, 2, 2, identity, own),
                (Width::U32, true, false) => short!(V, 2, 4, widened, count),
                (Width::U32, true, true) => short!(V::Count, 4, 4, identity, count),
                (Width::U64, true, false) => long!(u16, 2, 8),
                (Width::U64, true, true) => long!(u32, 4, 8),
                (Width::U64, false, false) => long!(u32, 2, 4),
                (Width::U64, false, true) => long!(u64, 4, 4),
            }
        });
    }

    /// Hands `take` each pattern's `N` vectors of arrivals and of departures, its last count, and the `M` vectors of
    /// its counts in `block`.
    #[inline(always)]
    fn each<W: Paired<Simd = V::Simd, Raw = V::Raw>, const N: usize, const M: usize>(
        &mut self,
        block: usize,
        moves: &BlockMoves<V::Raw>,
        take: impl Fn([W; N], [W; N], &mut V::Raw, &mut [V::Raw; M]),
    ) {
        let (simd, blocks) = (self.simd, self.blocks);
        assert!(block < blocks);
        let (added, removed) =
            (moves.arrivals.as_chunks::<N>().0, moves.departures.as_chunks::<N>().0);
        let rows = self.counts.as_chunks_mut::<M>().0.chunks_exact_mut(blocks);
        for (((row, last), &reversed), removed) in
            rows.zip(&mut self.last).zip(self.reversed).zip(removed)
        {
            let added = &added[usize::from(reversed)];
            let mut both = [[W::splat(simd, 0); N]; 2];
            for i in 0..N {
                both[0][i] = W::new(simd, added[i]);
                both[1][i] = W::new(simd, removed[i]);
            }
            take(both[0], both[1], last, &mut row[block]);
        }
    }

    pub fn counts(&self) -> Counts<'_> {
        Counts::of(&self.counts, self.width)
    }
}
