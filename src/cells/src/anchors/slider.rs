//! One window that grows at its end and shrinks at its start.

use gpe_exec::{Cancelled, Context};

use super::Slider;
use super::tally::{Border, OuterHeight, Points, Tally, pass, prefix_below};
use crate::deque::Deque;
use crate::table::CellTable;
use crate::vector::{Lane, Vector};

/// A slider with `O` outer anchors, the moving point included.
pub struct CellSlider<V: Vector, const O: usize> {
    simd: V::Simd,
    ranks: Deque<V::Lane>,
    earlier_below: Deque<V::Lane>,
    /// `ranks` and `earlier_below` with time reversed.
    mirror: [Vec<V::Lane>; 2],
    sweeper: AnchorSweeper<V, O>,
}

struct AnchorSweeper<V: Vector, const O: usize> {
    /// The arrivals, and the departures mirrored in time.
    tallies: [Tally<V, O>; 2],
    /// Order 2 has no inner anchor, and counts the changes of its profile here.
    pairs: Option<[i128; 2]>,
    prefixes: [Vec<V::Lane>; 3],
    borders: [Vec<V::Lane>; 2],
}

impl<V: Vector, const O: usize> AnchorSweeper<V, O> {
    /// Tallies the subsets of the `count` points that end at a further one, with `below` under it.
    #[inline(never)]
    fn count(
        &mut self,
        simd: V::Simd,
        context: Context,
        mirrored: bool,
        points: (Points<V::Lane>, usize),
        below: usize,
    ) -> Result<(), Cancelled> {
        vectorized!(V, simd, { self.sweep(simd, context, mirrored, points, below) })
    }

    #[inline(always)]
    fn sweep(
        &mut self,
        simd: V::Simd,
        context: Context,
        mirrored: bool,
        (points, count): (Points<V::Lane>, usize),
        below: usize,
    ) -> Result<(), Cancelled> {
        if let Some(pairs) = &mut self.pairs {
            let (below, above) = (below as i128, (count - below) as i128);
            let change = if mirrored { [-above, -below] } else { [below, above] };
            *pairs = [pairs[0] + change[0], pairs[1] + change[1]];
            return Ok(());
        }
        let tally = &mut self.tallies[usize::from(mirrored)];
        let ([prefix_z, prefix_b, prefix_c], [below_b, below_c]) =
            (&mut self.prefixes, &mut self.borders);
        prefix_below::<V>(simd, points.ranks, count, below, prefix_z);
        let z = (
            OuterHeight { level: 2 * below, prefix: prefix_z },
            Border { position: count, below: points.ranks },
        );
        if O == 1 {
            return tally.sweep(context, points, [z.0; O], [z.1; O]);
        }
        for b in 0..count {
            let height_b = OuterHeight::of::<V>(simd, points, count, b, prefix_b);
            let border_b = Border { position: b, below: below_b };
            let (mut heights, mut borders) = ([z.0; O], [z.1; O]);
            (heights[0], borders[0]) = (height_b, border_b);
            if O == 2 {
                tally.sweep(context, points, heights, borders)?;
            } else if b > 0 {
                below_c[..b].copy_from_slice(&below_b[..b]);
                for c in b + 1..count {
                    pass::<V>(simd, points, c - 1, below_c);
                    let (mut heights, mut borders) = (heights, borders);
                    heights[1 % O] = OuterHeight::of::<V>(simd, points, count, c, prefix_c);
                    borders[1 % O] = Border { position: c, below: below_c };
                    tally.sweep(context, points, heights, borders)?;
                }
            }
            pass::<V>(simd, points, b, below_b);
        }
        Ok(())
    }
}

impl<V: Vector, const O: usize> CellSlider<V, O> {
    pub fn new(simd: V::Simd, order: usize, capacity: usize, room: usize) -> Self {
        let (table, zero) = (CellTable::sliding(order), Lane::truncate(0));
        let row = |_| vec![zero; capacity + V::LANES + 1];
        Self {
            simd,
            ranks: Deque::new(capacity, V::LANES, zero),
            earlier_below: Deque::new(capacity, V::LANES, zero),
            mirror: std::array::from_fn(row),
            sweeper: AnchorSweeper {
                tallies: std::array::from_fn(|_| Tally::new(simd, table, room)),
                pairs: (order == 2).then_some([0; 2]),
                prefixes: std::array::from_fn(row),
                borders: std::array::from_fn(row),
            },
        }
    }

    #[inline(always)]
    fn arrive(&mut self, context: Context, below: usize, counted: bool) -> Result<(), Cancelled> {
        let (simd, count) = (self.simd, self.ranks.len());
        let ranks = self.ranks.padded();
        if counted {
            let points = Points { ranks, earlier_below: self.earlier_below.padded() };
            self.sweeper.count(simd, context, false, (points, count), below)?;
        }
        let highest_below = V::splat(simd, below.wrapping_sub(1));
        for first in (0..count).step_by(V::LANES) {
            let rank = V::load(simd, &ranks[first..]);
            rank.up_if(highest_below.less(rank)).store(&mut ranks[first..]);
        }
        self.ranks.push(Lane::truncate(below as u64));
        self.earlier_below.push(Lane::truncate(below as u64));
        Ok(())
    }

    #[inline(always)]
    fn depart(&mut self, context: Context, counted: bool) -> Result<(), Cancelled> {
        let below = self.ranks.pop().into() as usize;
        self.earlier_below.pop();
        let (simd, count) = (self.simd, self.ranks.len());
        let (ranks, earlier_below) = (self.ranks.padded(), self.earlier_below.padded());
        for first in (0..count).step_by(V::LANES) {
            let rank = V::load(simd, &ranks[first..]);
            let above = V::splat(simd, below).less(rank);
            rank.down_if(above).store(&mut ranks[first..]);
            V::load(simd, &earlier_below[first..])
                .down_if(above)
                .store(&mut earlier_below[first..]);
        }
        if counted {
            let [mirror_ranks, mirror_below] = &mut self.mirror;
            let forward = ranks[..count].iter().zip(&earlier_below[..count]);
            let backward = mirror_ranks[..count].iter_mut().zip(&mut mirror_below[..count]).rev();
            for ((&rank, &earlier), (mirror_rank, later)) in forward.zip(backward) {
                (*mirror_rank, *later) = (rank, Lane::truncate(rank.into() - earlier.into()));
            }
            let points = Points { ranks: mirror_ranks, earlier_below: mirror_below };
            self.sweeper.count(simd, context, true, (points, count), below)?;
        }
        Ok(())
    }
}

impl<V: Vector, const O: usize> Slider for CellSlider<V, O> {
    fn push(&mut self, context: Context, below: usize, counted: bool) -> Result<(), Cancelled> {
        vectorized!(V, self.simd, { self.arrive(context, below, counted) })
    }

    fn pop(&mut self, context: Context, counted: bool) -> Result<(), Cancelled> {
        vectorized!(V, self.simd, { self.depart(context, counted) })
    }

    fn clear(&mut self) {
        self.ranks.clear();
        self.earlier_below.clear();
    }

    fn drain(&mut self, profile: &mut [u128]) {
        if let Some(pairs) = &mut self.sweeper.pairs {
            for (count, change) in profile.iter_mut().zip(std::mem::take(pairs)) {
                *count = count.wrapping_add_signed(change);
            }
            return;
        }
        let [arrivals, departures] = &mut self.sweeper.tallies;
        arrivals.drain(profile, false);
        departures.drain(profile, true);
    }
}
