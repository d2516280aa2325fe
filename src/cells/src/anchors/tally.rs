//! Sums features over inner anchors that lie side by side in the lanes.
//!
//! The outer anchors are the same in every lane. Cells are queued by the outer anchors' pattern
//! and packed without holes, so a product is only formed for shapes that can use it, and lanes are
//! only summed once for a whole queue.

use std::convert::identity;

use gpe_exec::{Cancelled, Context};
use gpe_patterns::{factorial, index};

use super::products::{BATCH, Factor, factors, multiply};
use crate::column::column;
use crate::table::CellTable;
use crate::vector::{Lane, Vector};

/// The points that anchors are chosen from. Each slice goes on for a vector past the last point.
#[derive(Clone, Copy)]
pub struct Points<'a, L> {
    pub ranks: &'a [L],
    /// For each point, the earlier points that lie below it.
    pub earlier_below: &'a [L],
}

/// An outer anchor, as a height.
#[derive(Clone, Copy)]
pub struct OuterHeight<'a, L> {
    /// Twice the number of points below it, plus one if it is itself one of the points.
    pub level: usize,
    /// For each position, the points before it that lie below this height.
    pub prefix: &'a [L],
}

impl<'a, L: Lane> OuterHeight<'a, L> {
    /// The height of the point at `position`, of `count` points. `prefix` is its storage.
    #[inline(always)]
    pub fn of<V: Vector<Lane = L>>(
        simd: V::Simd,
        points: Points<L>,
        count: usize,
        position: usize,
        prefix: &'a mut [L],
    ) -> Self {
        let rank = points.ranks[position].into() as usize;
        prefix_below::<V>(simd, points.ranks, count, rank, prefix);
        Self { level: 2 * rank + 1, prefix }
    }
}

/// The right border of a column.
#[derive(Clone, Copy)]
pub struct Border<'a, L> {
    pub position: usize,
    /// For each point left of the border, the points left of the border that lie below it.
    pub below: &'a [L],
}

struct CellQueue<V: Vector> {
    /// Each factor, and then the row that the inner anchor lies in.
    factors: Vec<Factor<V>>,
    lanes: usize,
}

/// The features of all anchor choices so far, with `O` outer anchors.
pub struct Tally<V: Vector, const O: usize> {
    simd: V::Simd,
    table: &'static CellTable,
    /// The vectors in a full queue.
    capacity: usize,
    queues: Vec<CellQueue<V>>,
    features: Vec<u128>,
    /// Whether any feature has changed since the last drain.
    used: bool,
}

impl<V: Vector, const O: usize> Tally<V, O> {
    /// A tally whose lanes can sum `room` products.
    pub fn new(simd: V::Simd, table: &'static CellTable, room: usize) -> Self {
        let capacity = room.min(BATCH);
        let queue = |_| CellQueue { factors: factors::<V>(simd, table, 1), lanes: 0 };
        let queues = (0..factorial(O)).map(queue).collect();
        Self {
            simd,
            table,
            capacity,
            queues,
            features: vec![0; table.feature_count()],
            used: false,
        }
    }

    /// Adds every choice of an inner anchor left of the first border.
    ///
    /// `heights` are in time order. Each border but the last is one of the points.
    #[inline(always)]
    pub fn sweep(
        &mut self,
        context: Context,
        points: Points<V::Lane>,
        mut heights: [OuterHeight<V::Lane>; O],
        borders: [Border<V::Lane>; O],
    ) -> Result<(), Cancelled> {
        let (simd, table) = (self.simd, self.table);
        let splat = identity(
            #[inline(always)]
            |value: usize| V::splat(simd, value),
        );
        let shape = index(&heights.map(|height| height.level));
        // There are at most three, and the library's sort is slow to compile.
        for (lower, upper) in [(0, 1), (1, 2), (0, 1)] {
            if upper < O && heights[lower].level > heights[upper].level {
                heights.swap(lower, upper);
            }
        }
        let prefix =
            |height: usize, position: usize| heights[height].prefix[position].into() as usize;

        // What is the same in every lane: each column's counts, were there no inner anchor.
        let zero = splat(0);
        let (mut widths, mut outer, mut border_ranks) = ([zero; O], [[zero; O]; O], [zero; O]);
        let mut start = 0;
        for (c, border) in borders.iter().enumerate() {
            widths[c] = splat(border.position - start);
            for (h, outer) in outer[c].iter_mut().enumerate() {
                *outer = splat(prefix(h, border.position) - prefix(h, start));
            }
            border_ranks[c] = splat(points.ranks[border.position].into() as usize);
            start = border.position + 1;
        }

        let (count, row_lanes) = (borders[0].position, (BATCH + 1) * V::LANES);
        let iota = V::from_fn(simd, |lane| lane as u64);
        for first in (0..count).step_by(V::LANES) {
            let load = identity(
                #[inline(always)]
                |lanes: &[V::Lane]| V::load(simd, &lanes[first..]),
            );
            let (rank, position) = (load(points.ranks), iota.add(splat(first)));
            let mut cells = [zero; CellTable::sliding(7).cells];
            let (mut row, mut left, mut next) = (splat(O), [zero; O], [zero; O]);
            for h in 0..O {
                let under = rank.less(splat(heights[h].level / 2));
                row = row.down_if(under);
                left[h] = load(heights[h].prefix);
                next[h] = outer[0][h].sub(left[h]).down_if(under);
            }
            let mut passed = load(points.earlier_below);
            column(passed, left, position, &mut cells);
            for c in 0..O {
                let below = load(borders[c].below);
                let (outer, width) = match c {
                    0 => (next, widths[0].sub(position).sub(splat(1))),
                    _ => (outer[c], widths[c]),
                };
                column(below.sub(passed), outer, width, &mut cells[(c + 1) * (O + 2)..]);
                passed = below.up_if(border_ranks[c].less(rank));
            }

            let taken = (count - first).min(V::LANES);
            if self.queues[shape].lanes + taken > self.capacity * V::LANES {
                context.advance(0.0)?;
                self.flush(shape);
            }
            let queue = &mut self.queues[shape];
            let lanes = &mut V::lanes_mut(queue.factors.as_flattened_mut())[queue.lanes..];
            for (f, cell) in cells[..(O + 1) * (O + 2)].iter().enumerate() {
                cell.store(&mut lanes[f * row_lanes..]);
            }
            row.store(&mut lanes[table.factor_count() * row_lanes..]);
            queue.lanes += taken;
        }
        Ok(())
    }

    /// Multiplies out one queue.
    #[inline(never)]
    fn flush(&mut self, shape: usize) {
        self.used = true;
        vectorized!(V, self.simd, {
            match O {
                1 => self.multiply::<2>(shape),
                2 => self.multiply::<3>(shape),
                _ => self.multiply::<4>(shape),
            }
        });
    }

    #[inline(always)]
    fn multiply<const ROWS: usize>(&mut self, shape: usize) {
        let (simd, table, queue) = (self.simd, self.table, &mut self.queues[shape]);
        let filled = std::mem::take(&mut queue.lanes);
        let vectors = filled.div_ceil(V::LANES);
        let iota = V::from_fn(simd, |lane| lane as u64);
        let mut rows = [[iota.less(iota); ROWS]; BATCH];
        for (i, masks) in rows[..vectors].iter_mut().enumerate() {
            let row = V::new(simd, queue.factors[table.factor_count()][i]);
            let mut rest = iota.less(V::splat(simd, filled - i * V::LANES));
            for (j, mask) in masks.iter_mut().enumerate() {
                *mask = V::both(simd, rest, row.less(V::splat(simd, j + 1)));
                rest = V::without(simd, rest, *mask);
            }
            for (j, &cell) in table.paired.iter().enumerate() {
                let count = V::new(simd, queue.factors[usize::from(cell)][i]);
                queue.factors[table.cells + j][i] = count.pairs().raw();
            }
        }
        let (features, outer_shapes) = (&mut self.features[shape..], const { factorial(O) });
        multiply::<V, ROWS>(
            simd,
            table,
            &queue.factors,
            &rows[..vectors],
            #[inline(always)]
            |monomial, sums| {
                let features = &mut features[monomial * ROWS * outer_shapes..][..=O * outer_shapes];
                for (row, sum) in sums.iter().enumerate() {
                    // Features that the decoding never reads may wrap.
                    let feature = &mut features[row * outer_shapes];
                    *feature = feature.wrapping_add(sum.total().into());
                }
            },
        );
    }

    /// Adds the counts to `profile`, or subtracts them with time reversed, and starts again.
    pub fn drain(&mut self, profile: &mut [u128], departed: bool) {
        for shape in 0..self.queues.len() {
            if self.queues[shape].lanes > 0 {
                self.flush(shape);
            }
        }
        if std::mem::take(&mut self.used) {
            decode(self.table, &mut self.features, profile, departed);
        }
    }
}

#[inline(never)]
fn decode(table: &CellTable, features: &mut [u128], profile: &mut [u128], departed: bool) {
    for &(a, b) in table.subtractions {
        features[usize::from(a)] = features[usize::from(a)].wrapping_sub(features[usize::from(b)]);
    }
    let mut take =
        |pattern: usize| std::mem::take(&mut features[usize::from(table.features[pattern])]);
    for (pattern, (count, &reversed)) in profile.iter_mut().zip(table.reversed).enumerate() {
        *count = if departed {
            count.wrapping_sub(take(reversed.into()))
        } else {
            count.wrapping_add(take(pattern))
        };
    }
}

/// Fills `prefix[i]` with the number of `ranks[..i]` below `height`, for `i` up to `count`.
#[inline(always)]
pub fn prefix_below<V: Vector>(
    simd: V::Simd,
    ranks: &[V::Lane],
    count: usize,
    height: usize,
    prefix: &mut [V::Lane],
) {
    let (height, mut before) = (V::splat(simd, height), 0);
    prefix[0] = Lane::truncate(0);
    for first in (0..count).step_by(V::LANES) {
        let running = V::running_count(simd, V::load(simd, &ranks[first..]).less(height));
        running.add(V::splat(simd, before)).store(&mut prefix[first + 1..]);
        before += running.lane(V::LANES - 1).into() as usize;
    }
}

/// Moves a border past the point at `position`: updates [`Border::below`].
#[inline(always)]
pub fn pass<V: Vector>(
    simd: V::Simd,
    points: Points<V::Lane>,
    position: usize,
    below: &mut [V::Lane],
) {
    let passed = V::splat(simd, points.ranks[position].into() as usize);
    for first in (0..position).step_by(V::LANES) {
        let above = passed.less(V::load(simd, &points.ranks[first..]));
        V::load(simd, &below[first..]).up_if(above).store(&mut below[first..]);
    }
    below[position] = points.earlier_below[position];
}
