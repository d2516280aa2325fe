//! From what a block's steps add and remove to the profile after each: a running sum along the lanes.

use gpe_patterns::factorial;

use super::paired::Paired;
use super::{Counts, Width};
use crate::table::Table;
use crate::vector::Lane;

/// The subsets that hold the mover of each step, by the pattern that they form from it outward.
///
/// Each pattern has two vectors, one for each half of the block, or four if those are 32-bit lanes
/// for a block of bytes. Their lanes are in the order that zipping leaves.
pub struct Moves<R> {
    pub arrivals: Vec<R>,
    pub departures: Vec<R>,
}

impl<R: bytemuck::Pod> Moves<R> {
    pub fn new(order: usize, wide: bool) -> Self {
        // A step may use one pattern more as it likes.
        let zeros = vec![R::zeroed(); (factorial(order) + 1) * if wide { 4 } else { 2 }];
        Self { arrivals: zeros.clone(), departures: zeros }
    }
}

pub struct Totals<V: Paired> {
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

/// Signed 16-bit lanes, as twice as many vectors of 32-bit lanes.
#[inline(always)]
fn widened<V: Paired>(changes: [V; 2]) -> [V::Count; 4] {
    let (mut wide, simd) = ([changes[0].as_counts(); 4], changes[0].simd());
    for (i, change) in changes.into_iter().enumerate() {
        let signs = V::splat(simd, usize::MAX).keep(change.less(V::splat(simd, 0))).as_counts();
        wide[2 * i] = change.as_counts().zip_low(signs);
        wide[2 * i + 1] = change.as_counts().zip_high(signs);
    }
    wide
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

/// The same into counts of 64 bits, lane by lane.
#[inline(always)]
fn accumulate_long<V: Paired, const N: usize, const M: usize, const ALONG: bool>(
    changes: [V; N],
    last: &mut V::Raw,
    out: &mut [V::Raw; M],
) {
    let last: &mut u64 = &mut bytemuck::cast_slice_mut(std::slice::from_mut(last))[0];
    let (mut ordered, mut count) = ([changes[0].raw(); N], *last);
    ordered.iter_mut().zip(in_order(changes)).for_each(|(raw, change)| *raw = change.raw());
    let changes = bytemuck::cast_slice::<V::Raw, V::Lane>(&ordered);
    for (out, change) in bytemuck::cast_slice_mut::<V::Raw, u64>(out).iter_mut().zip(changes) {
        count = if ALONG { count } else { *out }.wrapping_add_signed(change.signed());
        *out = count;
    }
    *last = count;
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

impl<V: Paired> Totals<V> {
    pub fn new(simd: V::Simd, order: usize, width: Width, blocks: usize) -> Self {
        let zeros = |count| vec![bytemuck::Zeroable::zeroed(); factorial(order) * count];
        let counts = zeros(blocks * V::BLOCK * width.bytes() / size_of::<V::Raw>());
        Self {
            simd,
            width,
            reversed: Table::sliding(order).reversed,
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

    /// Takes the `moves` of one of its blocks. They are `wide` if a pattern has four vectors. Time
    /// runs `ALONG` the lanes, or else each lane is a window of its own.
    #[inline(never)]
    pub fn add<const ALONG: bool>(&mut self, block: usize, moves: &Moves<V::Raw>, wide: bool) {
        let simd = self.simd;
        macro_rules! each {
            ($lanes:ty, $from:literal, $to:literal, |$changes:ident, $last:ident, $out:ident| $take:expr) => {
                self.each::<$lanes, $from, $to>(
                    block,
                    moves,
                    #[inline(always)]
                    |$changes, $last, $out| $take,
                )
            };
        }
        V::vectorize(
            simd,
            #[inline(always)]
            || {
                let (own, count) = (V::last_picker(simd), V::Count::last_picker(simd));
                match (self.width, V::BLOCK == V::Count::BLOCK, wide) {
                    (Width::U64, true, _) => {
                        each!(V, 2, 4, |c, last, out| accumulate_long::<_, _, _, ALONG>(
                            c, last, out
                        ))
                    }
                    (Width::U64, false, false) => {
                        each!(V, 2, 8, |c, last, out| accumulate_long::<_, _, _, ALONG>(
                            c, last, out
                        ))
                    }
                    (Width::U64, false, true) => {
                        each!(V::Count, 4, 8, |c, last, out| accumulate_long::<_, _, _, ALONG>(
                            c, last, out
                        ))
                    }
                    (Width::U32, false, true) => {
                        each!(V::Count, 4, 4, |c, last, out| accumulate::<_, _, ALONG>(
                            c, count, last, out
                        ))
                    }
                    (Width::U32, false, false) => {
                        each!(V, 2, 4, |c, last, out| accumulate::<_, _, ALONG>(
                            widened(c),
                            count,
                            last,
                            out
                        ))
                    }
                    (Width::U32, true, _) | (Width::U16, ..) => {
                        each!(V, 2, 2, |c, last, out| accumulate::<_, _, ALONG>(c, own, last, out))
                    }
                }
            },
        );
    }

    /// Hands `take` each pattern's `N` vectors of changes, its last count, and the `M` vectors of
    /// its counts in `block`.
    #[inline(always)]
    fn each<W: Paired<Simd = V::Simd, Raw = V::Raw>, const N: usize, const M: usize>(
        &mut self,
        block: usize,
        moves: &Moves<V::Raw>,
        take: impl Fn([W; N], &mut V::Raw, &mut [V::Raw; M]),
    ) {
        let (simd, blocks) = (self.simd, self.blocks);
        assert!(block < blocks);
        let (added, removed) =
            (moves.arrivals.as_chunks::<N>().0, moves.departures.as_chunks::<N>().0);
        let rows = self.counts.as_chunks_mut::<M>().0.chunks_exact_mut(blocks);
        for (((row, last), &reversed), removed) in
            rows.zip(&mut self.last).zip(self.reversed).zip(removed)
        {
            let (added, mut changes) = (&added[usize::from(reversed)], [W::splat(simd, 0); N]);
            for i in 0..N {
                changes[i] = W::new(simd, added[i]).sub(W::new(simd, removed[i]));
            }
            take(changes, last, &mut row[block]);
        }
    }

    pub fn counts(&self) -> Counts<'_> {
        Counts::of(&self.counts, self.width)
    }
}
