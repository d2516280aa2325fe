//! The 5-profile of a whole series in n^2 steps, from two free anchors.

use gpe_exec::{Cancelled, Context};

use super::Whole5;
use super::tally::{Border, Height, Points, Tally, pass};
use crate::table::Table;
use crate::vector::{Lane, Vector};

pub struct FreeAnchors<V: Vector> {
    simd: V::Simd,
    tally: Tally<V, 1>,
    count: usize,
    /// The later anchor that `below` and `earlier_below` have reached.
    next: usize,
    ranks: Vec<V::Lane>,
    earlier_below: Vec<V::Lane>,
    below: Vec<V::Lane>,
    prefix: Vec<V::Lane>,
}

impl<V: Vector> FreeAnchors<V> {
    pub fn new(simd: V::Simd, capacity: usize, room: usize) -> Self {
        let row = || vec![Lane::truncate(0); capacity + V::LANES + 1];
        let tally = Tally::new(simd, Table::whole_5(), room);
        let (ranks, earlier_below, below, prefix) = (row(), row(), row(), row());
        Self { simd, tally, count: 0, next: 0, ranks, earlier_below, below, prefix }
    }

    #[inline(always)]
    fn sweep(&mut self, context: Context, anchor: usize) -> Result<(), Cancelled> {
        let (simd, count) = (self.simd, self.count);
        for b in self.next..=anchor {
            let (earlier, rank) = (&self.ranks[..b], self.ranks[b]);
            self.earlier_below[b] =
                Lane::truncate(earlier.iter().filter(|&&r| r < rank).count() as u64);
            let points = Points { ranks: &self.ranks, earlier_below: &self.earlier_below };
            if b == anchor {
                let height = Height::of::<V>(simd, points, count, b, &mut self.prefix);
                let end = Border { position: count, below: points.ranks };
                self.tally.sweep(
                    context,
                    points,
                    [height],
                    [Border { position: b, below: &self.below }, end],
                )?;
            }
            pass::<V>(simd, points, b, &mut self.below);
        }
        self.next = anchor + 1;
        Ok(())
    }
}

impl<V: Vector> Whole5 for FreeAnchors<V> {
    fn load(&mut self, ranks: &[u32]) {
        (self.count, self.next) = (ranks.len(), 0);
        for (lane, &rank) in self.ranks.iter_mut().zip(ranks) {
            *lane = Lane::truncate(rank.into());
        }
    }

    fn add(&mut self, context: Context, anchor: usize) -> Result<(), Cancelled> {
        V::vectorize(
            self.simd,
            #[inline(always)]
            || self.sweep(context, anchor),
        )
    }

    fn drain(&mut self, profile: &mut [u128]) {
        self.tally.drain(profile, false);
    }
}
