//! The features of orders 5 and 6 in every lane, from anchors `a` before `b`: O(window^2).

use gpe_exec::{Cancelled, Context};
use gpe_patterns::rough_binomial;

use super::sum::Sum;
use super::unrolled::{Choice, multiply};
use super::window::{Mover, Window};
use crate::column::column;
use crate::table::Table;
use crate::vector::{Lane, Vector};

/// The most inner anchors whose cells are kept at once, so that they stay in the first cache.
const BATCH: usize = 32;

/// A point as the mover sees it.
#[derive(Clone, Copy)]
struct Anchor<V> {
    rank: V,
    /// The points below it that lie before it, after it, and between it and `b`.
    before: V,
    after: V,
    between: V,
}

/// The points of a column, and those of them below the lower and the higher of `b` and the mover.
#[derive(Clone, Copy)]
struct Strip<V>(V, [V; 2]);

/// Called with the pending features, `b` and a number of inner anchors, before those are added.
type MakeRoom<'a, V> = dyn FnMut(&mut [[V; 6]], usize, usize) + 'a;

pub struct TwoAnchors<V: Vector, const K: usize> {
    simd: V::Simd,
    anchors: Vec<Anchor<V>>,
    choices: Vec<Choice<V>>,
    /// Features summed in single lanes, until they might overflow.
    pending: Vec<[V; 6]>,
}

impl<V: Vector, const K: usize> TwoAnchors<V, K> {
    const TABLE: &'static Table = Table::segments(K);

    pub fn new(simd: V::Simd) -> Self {
        let zero = V::splat(simd, 0);
        let choices = vec![Choice { cells: [zero; 12], rows: [zero.less(zero); 3] }; BATCH];
        Self {
            simd,
            anchors: vec![],
            choices,
            pending: vec![[zero; 6]; Self::TABLE.monomials.len()],
        }
    }

    /// The features of the subsets that hold the mover. A lane can sum `room` products.
    pub fn count<S: Sum<V>>(
        &mut self,
        context: Context,
        (window, mirrored): (&Window<V>, bool),
        room: usize,
        features: &mut [S],
    ) -> Result<(), Cancelled> {
        let (mut first, mut used) = (true, 0.0);
        let mut settle = |pending: &mut [[V; 6]]| {
            settle(pending.as_flattened_mut(), features, std::mem::take(&mut first))
        };
        let (free, later) = (Self::TABLE.degree, window.points.len() as f64 - 1.0);
        self.sweep(context, window, mirrored, room.min(BATCH), &mut |pending, b, choices| {
            if S::WIDE {
                // A feature counts a subset at most once, and fixes how many of its points follow `b`.
                let with_after = |after| {
                    rough_binomial(b as f64, free + 1 - after)
                        * rough_binomial(later - b as f64, after)
                };
                let subsets = (0..=free).map(with_after).fold(0.0, f64::max);
                let share = (subsets * 1.0001 / 2f64.powi(V::Lane::BITS as i32))
                    .min(choices as f64 / room as f64);
                if used + share > 1.0 {
                    settle(pending);
                    used = 0.0;
                }
                used += share;
            }
        })?;
        settle(&mut self.pending);
        Ok(())
    }

    /// Adds every pair of anchors to `pending`, `batch` at a time.
    #[inline(never)]
    fn sweep(
        &mut self,
        context: Context,
        window: &Window<V>,
        mirrored: bool,
        batch: usize,
        make_room: &mut MakeRoom<V>,
    ) -> Result<(), Cancelled> {
        V::vectorize(
            self.simd,
            #[inline(always)]
            || {
                let (Mover { below, present }, simd) = (window.mover, self.simd);
                let zero = V::splat(simd, 0);
                self.anchors.clear();
                for i in 0..window.points.len() {
                    let point =
                        window.points[if mirrored { window.points.len() - 1 - i } else { i }];
                    let (rank, before, after) = point.seen(mirrored);
                    self.anchors.push(Anchor { rank, before, after, between: zero });
                }
                let (mut left, mut left_below) = (zero, zero);
                for b in 0..self.anchors.len() {
                    context.advance(0.0)?;
                    let Anchor { rank, before, after, .. } = self.anchors[b];
                    let (low, counted) = (rank.less(below), rank.less(present));
                    let middle = Strip(left, sorted(before, left_below));
                    (left, left_below) = (left.up_if(counted), left_below.up_if(low));
                    let right = Strip(present.sub(left), sorted(after, below.sub(left_below)));
                    let mut strips = [Strip(zero, [zero; 2]), middle, right];
                    for start in (0..b).step_by(batch) {
                        let length = batch.min(b - start);
                        make_room(&mut self.pending, b, length);
                        self.cut(start..start + length, rank, window.mover, &mut strips);
                        multiply::<V, K>(
                            &self.choices[..length],
                            &[low, V::without(simd, counted, low)],
                            &mut self.pending,
                        );
                    }
                }
                Ok(())
            },
        )
    }

    /// Fills in the cells for these inner anchors, and moves the strips' border past them.
    #[inline(always)]
    fn cut(
        &mut self,
        inner: std::ops::Range<usize>,
        rank_b: V,
        mover: Mover<V>,
        strips: &mut [Strip<V>; 3],
    ) {
        let (simd, one) = (self.simd, V::one(self.simd));
        let ([lower, higher], [mut first, mut middle, right]) =
            (sorted(rank_b, mover.below), *strips);
        for (Choice { cells, rows }, a) in self.choices.iter_mut().zip(&mut self.anchors[inner]) {
            let under = [a.rank.less(lower), a.rank.less(higher), a.rank.less(mover.present)];
            *rows = [
                under[0],
                V::without(simd, under[1], under[0]),
                V::without(simd, under[2], under[1]),
            ];
            column(a.before, first.1, first.0, &mut cells[..4]);
            first.0 = first.0.add_if(under[2], one);
            middle.0 = middle.0.sub_if(under[2], one);
            first.1 = [first.1[0].add_if(under[0], one), first.1[1].add_if(under[1], one)];
            middle.1 = [middle.1[0].sub_if(under[0], one), middle.1[1].sub_if(under[1], one)];
            column(a.between, middle.1, middle.0, &mut cells[4..8]);
            a.between = a.between.add_if(rank_b.less(a.rank), one);
            column(a.after.sub(a.between), right.1, right.0, &mut cells[8..]);
        }
        *strips = [first, middle, right];
    }
}

#[inline(always)]
fn sorted<V: Vector>(a: V, b: V) -> [V; 2] {
    [a.min(b), a.max(b)]
}

/// Moves `pending` into `features`, which it replaces if it is the `first`.
#[inline(never)]
fn settle<V: Vector, S: Sum<V>>(pending: &mut [V], features: &mut [S], first: bool) {
    let simd = pending[0].simd();
    V::vectorize(
        simd,
        #[inline(always)]
        || {
            for (feature, pending) in features.iter_mut().zip(pending) {
                *feature = if first { S::zero(simd) } else { *feature }.absorb(*pending);
                *pending = V::splat(simd, 0);
            }
        },
    );
}
