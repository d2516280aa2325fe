//! The features of orders 2 to 4 in every lane: O(1) for order 2, and else O(window).

use std::hint::black_box;
use std::ops::Range;

use seq_macro::seq;

use super::sum::Sum;
use super::window::{Mover, Point, Window};
use crate::column::column;
use crate::table::Table;
use crate::vector::Vector;

const LARGEST: &Table = Table::segments(4);

/// The monomials of order 4 before this one draw a point from each column.
const SPLIT: usize = {
    let mut split = 0;
    while LARGEST.monomials[split][0] < 3 && LARGEST.monomials[split][1] >= 3 {
        split += 1;
    }
    split
};

/// Whether order 4 takes a single pass, whose sums and cells fill every register.
const fn is_crowded<V: Vector, S: Sum<V>, const K: usize>() -> bool {
    K == 4 && !S::WIDE && V::REGISTERS == 32
}

/// The counts of the subsets that hold the mover, in their features' places. The table is unrolled,
/// so that the sums stay in registers. A lane can sum `room` products.
#[inline(always)]
pub fn count<V: Vector, S: Sum<V>, const K: usize, const MIRRORED: bool>(
    window: &Window<V>,
    room: usize,
    out: &mut [S],
) {
    let table = const { Table::segments(K) };
    let (Mover { below, present }, simd) = (window.mover, window.mover.below.simd());
    let mut features = [S::zero(simd); LARGEST.feature_count() + 4];
    if K == 3 || (K == 4 && is_crowded::<V, S, K>()) {
        sum::<V, S, K, MIRRORED>(window, room, 0..table.monomials.len(), &mut features);
    } else if K == 4 {
        // Two passes leave registers for the carries. The first has the monomial with a repeated cell; the
        // products of the second are at most half as large.
        sum::<V, S, K, MIRRORED>(window, room, SPLIT..table.monomials.len(), &mut features);
        sum::<V, S, K, MIRRORED>(window, room.saturating_mul(2), 0..SPLIT, &mut features);
    }
    seq!(RANK in 0..4 {
        let rank: usize = RANK;
        if rank < K {
            let ways = S::ways((below, rank), (present.sub(below), K - 1 - rank));
            features[table.feature_count() + rank] = ways;
        }
    });
    const { assert!(LARGEST.subtractions.len() <= 40 && LARGEST.feature_count() <= 24) };
    seq!(STEP in 0..40 {
        let step: usize = STEP;
        if let Some(&(a, b)) = table.subtractions.get(step) {
            features[usize::from(a)] = features[usize::from(a)].sub(features[usize::from(b)]);
        }
    });
    let count = table.feature_count() + K;
    out[..count].copy_from_slice(&features[..count]);
}

/// Adds the features of `monomials`, over all anchors.
#[inline(always)]
fn sum<V: Vector, S: Sum<V>, const K: usize, const MIRRORED: bool>(
    window: &Window<V>,
    room: usize,
    monomials: Range<usize>,
    features: &mut [S],
) {
    let (table, simd) = (const { Table::segments(K) }, window.mover.below.simd());
    let zero = V::splat(simd, 0);
    let (crowded, constants) = (is_crowded::<V, S, K>(), (window.mover, V::one(simd)));
    let constants = if crowded { black_box(&constants) } else { &constants };
    let mut sweep = Sweep { constants, crowded, left: zero, left_below: zero };
    let mut points = &window.points[..];
    loop {
        let length = if S::WIDE { room.min(points.len()) } else { points.len() };
        let mut sums = [[zero; 2]; LARGEST.monomials.len()];
        if MIRRORED {
            for point in points.split_off(points.len() - length..).unwrap_or_default().iter().rev()
            {
                sweep.add::<K>(point, MIRRORED, &mut sums);
            }
        } else {
            for point in points.split_off(..length).unwrap_or_default() {
                sweep.add::<K>(point, MIRRORED, &mut sums);
            }
        }
        // The sums that are not taken here are never computed.
        seq!(F in 0..24 {
            let feature: usize = F;
            let (monomial, shape) = (feature / 2, feature % 2);
            if monomials.contains(&monomial) && table.needed[monomial] >> shape & 1 == 1 {
                features[feature] = features[feature].absorb(sums[monomial][shape]);
            }
        });
        if !S::WIDE || points.is_empty() {
            return;
        }
    }
}

/// The anchor on its way through the window.
struct Sweep<'a, V> {
    /// The mover, and the number 1.
    constants: &'a (Mover<V>, V),
    crowded: bool,
    /// The points that it has passed, and those of them below the mover.
    left: V,
    left_below: V,
}

impl<V: Vector> Sweep<'_, V> {
    #[inline(always)]
    fn add<const K: usize>(&mut self, anchor: &Point<V>, mirrored: bool, sums: &mut [[V; 2]]) {
        let table = const { Table::segments(K) };
        if self.crowded {
            // The constants are read anew, so that they hold no register between their uses.
            black_box(());
        }
        let (Mover { below, present }, one) = *self.constants;
        let simd = one.simd();
        let (rank, before, after) = anchor.seen(mirrored);
        let (low, counted) = (rank.less(below), rank.less(present));
        let shapes = [low, V::without(simd, counted, low)];
        let mut factors = [V::splat(simd, 1); LARGEST.factor_count()];
        column(before, [self.left_below], self.left, &mut factors[..3]);
        self.left = self.left.add_if(counted, one);
        self.left_below = self.left_below.add_if(low, one);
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
