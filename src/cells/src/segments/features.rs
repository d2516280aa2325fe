//! The features of the subsets that hold the moving point, in every lane.

use super::sum::Sum;
use super::window::{Mover, Point};
use crate::products::{Choices, column};
use crate::table::Table;
use crate::vector::Vector;
use gpe_exec::{Cancelled, Context};

/// The most inner anchors whose factors are kept at once, so that they stay in the first cache.
const BATCH: usize = 31;

/// The window as the moving point sees it: always before itself.
#[derive(Clone, Copy)]
pub struct View<'a, V> {
    pub points: &'a [Point<V>],
    pub mover: Mover<V>,
    /// Whether time runs backwards, as it does for a departure.
    pub mirrored: bool,
}

impl<V: Vector> View<'_, V> {
    /// The rank of point `i`, and how many points before it and after it lie below it.
    #[inline(always)]
    fn point(&self, i: usize) -> (V, V, V) {
        let point = self.points[if self.mirrored { self.points.len() - 1 - i } else { i }];
        let (earlier, later) = (point.earlier_below, point.rank.sub(point.earlier_below));
        if self.mirrored { (point.rank, later, earlier) } else { (point.rank, earlier, later) }
    }
}

/// Order 2: the moving point is the only anchor.
#[inline(always)]
pub fn no_anchor<V: Vector, S: Sum<V>>(view: View<V>, features: &mut [S]) {
    let Mover { below, present } = view.mover;
    let zero = S::zero(below.simd());
    let cells = [below, present.sub(below)];
    for (feature, monomial) in features.iter_mut().zip(Table::sliding(2).monomials) {
        *feature = zero.absorb(cells[usize::from(monomial[0])]);
    }
}

/// Orders 3 and 4: one older anchor. The table is unrolled, and every sum stays in a register for
/// `room` anchors.
#[inline(always)]
pub fn one_anchor<V: Vector, S: Sum<V>, const K: usize>(
    view: View<V>,
    room: usize,
    features: &mut [S],
) {
    const MOST: usize = Table::sliding(4).monomials.len();
    let table = const { Table::sliding(K) };
    let (Mover { below, present }, length) = (view.mover, view.points.len());
    let simd = below.simd();
    let zero = V::splat(simd, 0);
    let features = &mut features[..table.feature_count()];
    features.fill(S::zero(simd));
    let (mut left, mut left_below) = (zero, zero);
    let mut start = 0;
    while start < length {
        let end = if S::WIDE { length.min(start + room) } else { length };
        let mut sums = [[zero; 2]; MOST];
        for i in start..end {
            let (rank, before, after) = view.point(i);
            let (low, counted) = (rank.less(below), rank.less(present));
            let shapes = [low, V::without(simd, counted, low)];
            let mut factors = [V::splat(simd, 1); Table::sliding(4).factor_count()];
            column(before, [left_below], left, &mut factors[..3]);
            (left, left_below) = (left.up_if(counted), left_below.up_if(low));
            column(after, [below.sub(left_below)], present.sub(left), &mut factors[3..6]);
            for (j, &cell) in table.paired.iter().enumerate() {
                factors[table.cells + j] = factors[usize::from(cell)].pairs();
            }
            for (m, monomial) in table.monomials.iter().enumerate() {
                let [a, b] = [factors[usize::from(monomial[0])], factors[usize::from(monomial[1])]];
                let product = if table.degree == 2 { a.mul(b) } else { a };
                sums[m] =
                    [sums[m][0].add_if(shapes[0], product), sums[m][1].add_if(shapes[1], product)];
            }
        }
        for (f, feature) in features.iter_mut().enumerate() {
            if table.needed[f / 2] >> (f % 2) & 1 == 1 {
                *feature = feature.absorb(sums[f / 2][f % 2]);
            }
        }
        start = end;
    }
}

/// Orders 5 and 6: two older anchors, `a` before `b`.
pub struct TwoAnchors<V: Vector> {
    /// For each `a`, the points between it and `b` that lie below it.
    between: Vec<V>,
    factors: Vec<V::Raw>,
    rows: Vec<[V::Mask; 3]>,
    /// Features summed in single lanes, until they might overflow.
    pending: Vec<[V; 6]>,
}

impl<V: Vector> TwoAnchors<V> {
    pub fn new(simd: V::Simd, table: &Table, capacity: usize) -> Self {
        let zero = V::splat(simd, 0);
        Self {
            between: vec![zero; capacity],
            factors: vec![V::splat(simd, 1).raw(); table.factor_count() * BATCH],
            rows: vec![[zero.less(zero); 3]; BATCH],
            pending: vec![[zero; 6]; table.monomials.len()],
        }
    }

    #[inline(always)]
    pub fn count<S: Sum<V>, const K: usize>(
        &mut self,
        context: Context,
        view: View<V>,
        room: usize,
        features: &mut [S],
    ) -> Result<(), Cancelled> {
        let table = const { Table::sliding(K) };
        let Mover { below, present } = view.mover;
        let simd = below.simd();
        let zero = V::splat(simd, 0);
        features.fill(S::zero(simd));
        let (mut left, mut left_below, mut summed) = (zero, zero, 0);
        for b in 0..view.points.len() {
            context.advance(0.0)?;
            // `b` and the moving point are the outer anchors. Their counts go lower anchor first.
            let (rank_b, before_b, after_b) = view.point(b);
            let (low, counted) = (rank_b.less(below), rank_b.less(present));
            let shapes = [low, V::without(simd, counted, low)];
            let heights = [rank_b.min(below), rank_b.max(below)];
            let mut middle = (left, [before_b.min(left_below), before_b.max(left_below)]);
            (left, left_below) = (left.up_if(counted), left_below.up_if(low));
            let right_below = below.sub(left_below);
            let right = (present.sub(left), [after_b.min(right_below), after_b.max(right_below)]);
            let mut first = (zero, [zero; 2]);

            let mut start = 0;
            while start < b {
                let length = (b - start).min(BATCH).min(room);
                let between = &mut self.between[start..start + length];
                let factors = &mut self.factors[..table.factor_count() * BATCH];
                for (i, (between, rows)) in between.iter_mut().zip(&mut self.rows).enumerate() {
                    let (rank, before, after) = view.point(start + i);
                    let under = [rank.less(heights[0]), rank.less(heights[1]), rank.less(present)];
                    *rows = [
                        under[0],
                        V::without(simd, under[1], under[0]),
                        V::without(simd, under[2], under[1]),
                    ];
                    let mut cells = [zero; 12];
                    column(before, first.1, first.0, &mut cells[..4]);
                    first.0 = first.0.up_if(under[2]);
                    first.1 = [first.1[0].up_if(under[0]), first.1[1].up_if(under[1])];
                    middle.0 = middle.0.down_if(under[2]);
                    middle.1 = [middle.1[0].down_if(under[0]), middle.1[1].down_if(under[1])];
                    column(*between, middle.1, middle.0, &mut cells[4..8]);
                    *between = between.up_if(rank_b.less(rank));
                    column(after.sub(*between), right.1, right.0, &mut cells[8..]);
                    for (f, cell) in cells.iter().enumerate() {
                        factors[f * BATCH + i] = cell.raw();
                    }
                    for (j, &cell) in table.paired.iter().enumerate() {
                        factors[(12 + j) * BATCH + i] = cells[usize::from(cell)].pairs().raw();
                    }
                }
                if S::WIDE && summed + length > room {
                    self.settle(features);
                    summed = 0;
                }
                self.multiply::<K>(simd, length, shapes);
                (start, summed) = (start + length, summed + length);
            }
            self.between[b] = zero;
        }
        self.settle(features);
        Ok(())
    }

    #[inline(always)]
    fn multiply<const K: usize>(&mut self, simd: V::Simd, length: usize, shapes: [V::Mask; 2]) {
        let choices =
            Choices::<V, 3> { factors: &self.factors, stride: BATCH, rows: &self.rows[..length] };
        let pending = &mut self.pending[..];
        let take = std::convert::identity(
            #[inline(always)]
            |monomial: usize, sums: [V; 3]| {
                for (shape, feature) in pending[monomial].iter_mut().enumerate() {
                    *feature = feature.add_if(shapes[shape % 2], sums[shape / 2]);
                }
            },
        );
        match K {
            5 => choices.multiply::<2>(simd, Table::sliding(K), take),
            _ => choices.multiply::<3>(simd, Table::sliding(K), take),
        }
    }

    #[inline(always)]
    fn settle<S: Sum<V>>(&mut self, features: &mut [S]) {
        for (feature, pending) in features.iter_mut().zip(self.pending.as_flattened_mut()) {
            *feature = feature.absorb(*pending);
            *pending = V::splat(pending.simd(), 0);
        }
    }
}
