//! The features of orders 2 to 4 in every lane: O(1) for order 2, and else O(window).

use super::sum::Sum;
use super::window::{Mover, Point, Window};
use crate::products::column;
use crate::table::Table;
use crate::vector::Vector;

const LARGEST: &Table = Table::segments(4);

/// The features of the subsets that hold the mover. The table is unrolled, and every sum stays in
/// a register for `room` anchors.
#[inline(always)]
pub fn count<V: Vector, S: Sum<V>, const K: usize, const MIRRORED: bool>(
    window: &Window<V>,
    room: usize,
    features: &mut [S],
) {
    let table = const { Table::segments(K) };
    let (Mover { below, present }, simd) = (window.mover, window.mover.below.simd());
    let (sums, by_rank) = features.split_at_mut(table.feature_count());
    for (rank, feature) in by_rank[..K].iter_mut().enumerate() {
        *feature = S::ways((below, rank), (present.sub(below), K - 1 - rank));
    }
    if K == 2 {
        return;
    }

    let zero = V::splat(simd, 0);
    let mut sweep = Sweep { mover: window.mover, one: V::one(simd), left: zero, left_below: zero };
    let (mut points, mut first) = (&window.points[..], true);
    while first || (S::WIDE && !points.is_empty()) {
        let length = if S::WIDE { room.min(points.len()) } else { points.len() };
        let mut own = [[zero; 2]; LARGEST.monomials.len()];
        if MIRRORED {
            for point in points.split_off(points.len() - length..).unwrap_or_default().iter().rev()
            {
                sweep.add::<K>(point, MIRRORED, &mut own);
            }
        } else {
            for point in points.split_off(..length).unwrap_or_default() {
                sweep.add::<K>(point, MIRRORED, &mut own);
            }
        }
        for (f, sum) in sums.iter_mut().enumerate() {
            if table.needed[f / 2] >> (f % 2) & 1 == 1 {
                *sum = if first { S::zero(simd) } else { *sum }.absorb(own[f / 2][f % 2]);
            }
        }
        first = false;
    }
}

/// The anchor on its way through the window.
struct Sweep<V> {
    mover: Mover<V>,
    one: V,
    /// The points that it has passed, and those of them below the mover.
    left: V,
    left_below: V,
}

impl<V: Vector> Sweep<V> {
    #[inline(always)]
    fn add<const K: usize>(&mut self, anchor: &Point<V>, mirrored: bool, sums: &mut [[V; 2]]) {
        let table = const { Table::segments(K) };
        let (Mover { below, present }, simd) = (self.mover, self.one.simd());
        let (rank, before, after) = anchor.seen(mirrored);
        let (low, counted) = (rank.less(below), rank.less(present));
        let shapes = [low, V::without(simd, counted, low)];
        let mut factors = [V::splat(simd, 1); LARGEST.factor_count()];
        column(before, [self.left_below], self.left, &mut factors[..3]);
        self.left = self.left.add_if(counted, self.one);
        self.left_below = self.left_below.add_if(low, self.one);
        column(after, [below.sub(self.left_below)], present.sub(self.left), &mut factors[3..6]);
        for (j, &cell) in table.paired.iter().enumerate() {
            factors[table.cells + j] = factors[usize::from(cell)].pairs();
        }
        for (sums, monomial) in sums.iter_mut().zip(table.monomials) {
            let product = factors[usize::from(monomial[0])].mul(factors[usize::from(monomial[1])]);
            *sums = [sums[0].add_if(shapes[0], product), sums[1].add_if(shapes[1], product)];
        }
    }
}
