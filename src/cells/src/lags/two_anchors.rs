//! The moves of a block at orders 5 and 6: O(lags^2) a step.
//!
//! Some patterns of these orders depend on the order of two points on one side of an anchor. A
//! second, *inner* anchor tells those apart. A move is, in scalar code:
//!
//! ```text
//! for anchor in the points in sight:            # from the mover outward
//!     single_sums += products of the counts around the anchor                 # order 5 only
//!     row = 0
//!     for inner in the points between the mover and the anchor:
//!         row[sum] += a product of the counts around both, for each inner sum
//!     row[the rest] = products of the counts around the anchor
//!     outer_sums[term] += row[first[term]] * row[second[term]], for each term
//! counts = decode(single_sums, outer_sums)
//! ```
//!
//! The optimisations, beside those of [the whole counter](super):
//!
//! 1. Whatever is the same for all inner anchors is a factor in the outer loop. That leaves a tenth
//!    as many inner sums as there are patterns.
//! 2. The counts around each anchor are read from the lag tables once, and then stored. At order 6
//!    so are the operands of the inner sums, which several loops then share.
//! 3. The rows of eight anchors are multiplied at once, so an outer sum is loaded and stored once for
//!    all of them. The terms with one first operand keep it in registers.
//! 4. The outer sums and the decode of order 6 run from tables. As straight code they would not fit
//!    the instruction cache.
//!
//! One inner sum that serves two patterns, which are read outward from the mover:
//!
//! ```
//! let outward = [3, 4, 5, 7, 1, 6, 8, 2, 9];
//! let mover = outward[0];
//! let count = |points: &[i32], floor, ceiling| {
//!     points.iter().filter(|&&point| floor < point && point < ceiling).count() as u128
//! };
//! let [mut count_12345, mut count_23451] = [0; 2];
//! for (position, &anchor) in outward.iter().enumerate().skip(1) {
//!     // [inner<anchor] * before_inner.between(mover,inner)
//!     let inners = (1..position).filter(|&inner| outward[inner] < anchor);
//!     let sum: u128 = inners.map(|inner| count(&outward[1..inner], mover, outward[inner])).sum();
//!     let far = &outward[position + 1..];
//!     count_12345 += sum * count(far, anchor, i32::MAX); // times far.above(anchor)
//!     count_23451 += sum * count(far, i32::MIN, mover); // times far.below(mover)
//! }
//! let with_mover = |pattern: [u8; 5]| {
//!     let count = |points| gpe_patterns::enumerate(points, 5)[gpe_patterns::index(&pattern)];
//!     count(&outward[..]) - count(&outward[1..])
//! };
//! assert_eq!(count_12345, with_mover([1, 2, 3, 4, 5]));
//! assert_eq!(count_23451, with_mover([2, 3, 4, 5, 1]));
//! ```

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::generated::{DecodeStep, OuterTerms, StageSize, of_order, order_5, order_6};
use super::kernel::{BlockKernel, BlockMoves, Views};
use super::operands::{Anchor, AnchorPair, Items, Sublist};
use super::paired::Paired;
use super::view::HalfView;
use crate::vector::Vector;

macro_rules! generated {
    ($($call:tt)*) => { of_order!(K in [5: order_5, 6: order_6], $($call)*) };
}

/// The pairs of inner anchors whose operands are stored at once: with about 50 operands of 32 bytes,
/// they stay in a first cache of 32 KB. Order 5 has at most so many pairs in all.
const STORED_PAIRS: usize = 16;
/// The pairs of anchors whose rows are multiplied at once. Their first operands take half of the
/// registers.
const ROW_PAIRS: usize = 4;

pub struct TwoAnchors<V: Paired, const K: usize> {
    simd: V::Simd,
    /// The anchors, two to a lane.
    anchors: Vec<Anchor<V>>,
    /// The stored operands of a stage.
    scratch: Vec<V>,
    rows: Vec<V>,
    /// The single sums, and then the outer ones. At order 6 each has two vectors of 32-bit lanes.
    sums: Vec<V>,
    /// Whether those two vectors have 64-bit lanes instead.
    is_long: bool,
}

/// The anchors nearer than `outer`.
struct InnerAnchors<'a, V: Paired> {
    view: &'a HalfView<'a, V>,
    /// None, or half as many as `position`, rounded up.
    anchors: &'a [Anchor<V>],
    /// Below the view's lags, if there are anchors.
    position: usize,
    /// In both halves of each lane.
    outer: &'a Anchor<V>,
}

impl<'a, V: Paired> Items<AnchorPair<'a, V>> for InnerAnchors<'a, V> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.anchors.len()
    }

    #[inline(always)]
    unsafe fn get(&self, i: usize) -> AnchorPair<'a, V> {
        // SAFETY: by the contract `i` is an index of `anchors`, and the fields' invariants hold.
        let [below_inner, below_outer, through_outer] =
            unsafe { self.view.between(i, self.position) };
        let inner = &self.anchors[i];
        AnchorPair { inner, outer: self.outer, below_inner, below_outer, through_outer }
    }
}

impl<V: Paired, const K: usize> TwoAnchors<V, K> {
    const SINGLE: StageSize = generated!(SINGLE);
    const INNER: StageSize = generated!(INNER);
    const ROW: usize = generated!(ROW);
    /// With entries of one byte, the outer sums of order 6 pass the 16 bits of a lane.
    const WIDENS: bool = K == 6 && V::BLOCK != V::Count::BLOCK;
    const VECTORS_OF_SUM: usize = if K == 6 { 2 } else { 1 };

    pub fn new(simd: V::Simd, lags: usize, is_long: bool) -> Self {
        let zeros = |count| vec![V::splat(simd, 0); count];
        Self {
            simd,
            anchors: vec![Anchor::nothing(simd); lags.div_ceil(2)],
            scratch: zeros(STORED_PAIRS * Self::SINGLE.stored.max(Self::INNER.stored)),
            rows: zeros(2 * ROW_PAIRS * Self::ROW),
            sums: zeros(Self::SINGLE.sums + Self::VECTORS_OF_SUM * generated!(OUTER_SUMS)),
            is_long,
        }
    }

    #[inline(always)]
    fn is_long(&self) -> bool {
        K == 6 && !Self::WIDENS && self.is_long
    }

    /// Adds the sums of `view`. Where a sum has a vector for each half of the block, `part` says which.
    #[inline(always)]
    fn add_sums(&mut self, view: &HalfView<V>, part: usize) {
        let pairs = view.len();
        for (i, anchor) in self.anchors[..pairs].iter_mut().enumerate() {
            // SAFETY: the slice keeps `i` below the length.
            *anchor = unsafe { view.get(i) };
        }
        generated!(single(&&self.anchors[..pairs], &mut self.scratch, &mut self.sums));
        for first in (0..pairs).step_by(ROW_PAIRS) {
            let count = ROW_PAIRS.min(pairs - first);
            for pair in 0..count {
                self.fill_rows(view, first + pair, 2 * pair);
            }
            match count {
                _ if self.is_long() => self.add_long_outer_terms(2 * count),
                1 => self.add_outer_terms::<2>(part),
                2 => self.add_outer_terms::<4>(part),
                3 => self.add_outer_terms::<6>(part),
                _ => self.add_outer_terms::<8>(part),
            }
        }
    }

    /// Fills two rows from `first_row` on, for the two anchors of `pair`.
    #[inline(always)]
    fn fill_rows(&mut self, view: &HalfView<V>, pair: usize, first_row: usize) {
        let rows = &mut self.rows[first_row * Self::ROW..][..2 * Self::ROW];
        let both = self.anchors[pair];
        // The second anchor of the pair has the first among its inner ones, and not itself.
        self.anchors[pair] = both.map(V::first);
        for (half, row) in rows.chunks_exact_mut(Self::ROW).enumerate() {
            let position = 2 * pair + half;
            let picker = V::picker(self.simd, half);
            let outer = &both.map(
                #[inline(always)]
                |field| field.pick(picker),
            );
            let nearer = if position < view.lags() { pair + half } else { 0 };
            let inner = InnerAnchors { view, anchors: &self.anchors[..nearer], position, outer };
            row[..Self::INNER.sums].fill(V::splat(self.simd, 0));
            for first in (0..nearer).step_by(STORED_PAIRS) {
                let inner = Sublist::new(&inner, first, STORED_PAIRS);
                generated!(inner(&inner, &mut self.scratch, row));
            }
            // The counts now take whole lanes, and the masks fill them already.
            let Anchor { low, high, present, .. } = *outer;
            generated!(complete_row(&Anchor { low, high, present, ..outer.map(V::first) }, row));
        }
        self.anchors[pair] = both;
        if Self::WIDENS {
            // Each lane of 32 bits gets both anchors, for a multiplication that adds in pairs.
            let (firsts, seconds) = rows.split_at_mut(Self::ROW);
            for (first, second) in firsts.iter_mut().zip(seconds) {
                let (a, b) = (first.as_counts(), second.as_counts());
                *first = first.with(a.zip_low(b).raw());
                *second = second.with(a.zip_high(b).raw());
            }
        }
    }

    /// Adds the products in the first `ROWS` rows to the outer sums.
    #[inline(always)]
    fn add_outer_terms<const ROWS: usize>(&mut self, part: usize) {
        let rows = &self.rows[..ROWS * Self::ROW];
        let mut sums = self.sums[Self::SINGLE.sums..].chunks_exact_mut(Self::VECTORS_OF_SUM);
        for &OuterTerms { first, seconds } in generated!(OUTER_TERMS) {
            let firsts = Self::column::<ROWS>(rows, first);
            for (&second, sum) in seconds.iter().zip(&mut sums) {
                let seconds = Self::column::<ROWS>(rows, second);
                for row in 0..ROWS {
                    let (first, second) = (firsts[row], seconds[row]);
                    if Self::WIDENS {
                        // An inner sum is at most C(31, 4) = 31,465, so both operands have 15 bits.
                        let products = first.as_counts().dot(second.as_counts());
                        sum[row % 2] = first.with(products.add(sum[row % 2].as_counts()).raw());
                    } else {
                        sum[part] = sum[part].add(first.mul(second));
                    }
                }
            }
        }
    }

    /// The same for so many `rows` and sums of 64 bits.
    #[inline(always)]
    fn add_long_outer_terms(&mut self, rows: usize) {
        let mut sums = self.sums.as_chunks_mut::<2>().0.iter_mut();
        for &OuterTerms { first, seconds } in order_6::OUTER_TERMS {
            for (&second, sum) in seconds.iter().zip(&mut sums) {
                let mut totals = sum.map(V::raw);
                for row in self.rows.chunks_exact(Self::ROW).take(rows) {
                    let operands = [row[usize::from(first)].raw(), row[usize::from(second)].raw()];
                    let (firsts, seconds) = cast_slice::<_, u32>(&operands).split_at(V::LANES);
                    for (lane, total) in
                        cast_slice_mut::<_, u64>(&mut totals).iter_mut().enumerate()
                    {
                        *total += u64::from(firsts[lane]) * u64::from(seconds[lane]);
                    }
                }
                *sum = [V::new(self.simd, totals[0]), V::new(self.simd, totals[1])];
            }
        }
    }

    /// The operand at one `place` of each row.
    #[inline(always)]
    fn column<const ROWS: usize>(rows: &[V], place: u16) -> [V; ROWS] {
        let place = usize::from(place).min(Self::ROW - 1);
        let mut column = [rows[place]; ROWS];
        for row in 1..ROWS {
            column[row] = rows[row * Self::ROW + place];
        }
        column
    }

    /// Decodes the sums of order 6 in place, and writes two vectors of each pattern's `counts`, from
    /// the one at `offset` on.
    #[inline(always)]
    fn decode_order_6(&mut self, counts: &mut [V::Raw], offset: usize) {
        let (simd, is_long, stride) =
            (self.simd, self.is_long(), if self.widens() { 4 } else { 2 });
        let zeros = [V::splat(simd, 0).raw(); 2];
        let sums = &mut self.sums.as_chunks_mut::<2>().0[..order_6::OUTER_SUMS];
        for &DecodeStep { target, terms } in order_6::DECODE_STEPS {
            let mut totals = zeros;
            for &(source, factor) in terms {
                let sum = sums[usize::from(source)];
                if is_long {
                    add_long_multiple(&mut totals, [sum[0].raw(), sum[1].raw()], factor);
                    continue;
                }
                let factor = V::Count::repeat(simd, factor as u32);
                for (total, sum) in totals.iter_mut().zip(sum) {
                    *total = sum.as_counts().mul(factor).add(factor.with(*total)).raw();
                }
            }
            sums[usize::from(target)] = [V::new(simd, totals[0]), V::new(simd, totals[1])];
        }
        for (counts, &place) in counts.chunks_exact_mut(stride).zip(order_6::PLACES) {
            let [first, second] = sums[usize::from(place)];
            // Wide moves have their lanes as zipping leaves them, and `in_order` is its own inverse.
            let both = if is_long { V::in_order(first, second) } else { [first, second] };
            counts[offset..][..2].copy_from_slice(&[both[0].raw(), both[1].raw()]);
        }
    }

    #[inline(always)]
    fn count_moves(&mut self, views: &Views<V>, moves: &mut BlockMoves<V::Raw>) {
        let directions = [
            (Some(views.arrivals), &mut moves.arrivals),
            (views.departures, &mut moves.departures),
        ];
        for (view, counts) in directions {
            let Some(view) = view else { continue };
            for half in 0..2 {
                let view = view.half(half);
                // Sums that stay in their lanes are decoded for both halves at once.
                let part = if K == 6 && !self.widens() { half } else { 0 };
                if part == 0 {
                    self.sums.fill(V::splat(self.simd, 0));
                }
                self.add_sums(&view, part);
                if const { K == 5 } {
                    order_5::decode(view.mover(), &self.sums, &mut counts[half..]);
                } else if self.widens() || half == 1 {
                    self.decode_order_6(counts, 2 * (half - part));
                }
            }
        }
    }
}

/// Adds `factor` times each 64-bit lane of `sums` to `totals`.
#[inline(always)]
fn add_long_multiple<R: Pod>(totals: &mut [R; 2], sums: [R; 2], factor: i64) {
    for (total, sum) in cast_slice_mut::<_, i64>(totals).iter_mut().zip(cast_slice::<_, i64>(&sums))
    {
        *total = total.wrapping_add(sum.wrapping_mul(factor));
    }
}

impl<V: Paired, const K: usize> BlockKernel<V> for TwoAnchors<V, K> {
    fn widens(&self) -> bool {
        Self::WIDENS || self.is_long()
    }

    fn count(&mut self, views: &Views<V>, moves: &mut BlockMoves<V::Raw>) {
        vectorized!(V, self.simd, {
            V::align_stack(self.simd);
            self.count_moves(views, moves);
        });
    }
}
