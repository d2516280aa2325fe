//! Windows that are counted from nothing, each in a lane of its own.
//!
//! A vector of a lag table then holds one position of many windows, and a profile is the sum of the
//! arrivals. No step is spent on departures, or on anchors before a window's start.

use bytemuck::Zeroable;
use gpe_exec::{Cancelled, Context};

use super::batch::Counts;
use super::kernel::BlockCounter;
use super::lattice::Lattice;
use super::layout::{LagLayout, Schedule};
use super::paired::Paired;
use super::tile::{Read, counting};
use super::totals::RunningTotals;
use super::view::LagView;
use crate::MISSING;

/// A counter of windows that lie side by side, with its scratch space.
pub trait LanePerWindow: Send {
    /// The profiles of windows of these `lengths`, in the first of [`LagLayout::lanes`] lanes.
    ///
    /// `read` gets the index of each window in turn, and fills in all its keys.
    fn count(
        &mut self,
        context: Context,
        lengths: &[usize],
        read: &mut Read,
    ) -> Result<Counts<'_>, Cancelled>;
}

pub struct SeparateWindows<V: Paired> {
    simd: V::Simd,
    layout: LagLayout,
    counter: BlockCounter<V>,
    lattice: Lattice,
    /// The keys of one window, and for each position those of a block of windows.
    own: Vec<i64>,
    keys: Vec<i64>,
    /// The tables `earlier` and `later` of [`super::tile`].
    tables: Vec<V::Raw>,
    counting: Vec<u32>,
    totals: RunningTotals<V>,
}

impl<V: Paired> SeparateWindows<V> {
    pub fn new(simd: V::Simd, layout: LagLayout, counter: BlockCounter<V>) -> Self {
        let Schedule { window, span, .. } = layout.schedule;
        let lattice = Lattice::new(window, span, size_of::<V::Raw>());
        Self {
            simd,
            layout,
            counter,
            lattice,
            own: vec![0; window],
            keys: vec![0; window * V::BLOCK],
            tables: vec![Zeroable::zeroed(); 2 * lattice.size],
            counting: counting::<V>(span - 1),
            totals: RunningTotals::new(simd, layout),
        }
    }

    /// Compares the points at `position` with those before them, and says which are present.
    #[inline(always)]
    fn compare(&mut self, position: usize, passed: &mut V) -> u32 {
        let (simd, lattice) = (self.simd, self.lattice);
        let (earlier, later) = self.tables.split_at_mut(lattice.size);
        let (before, own) = self.keys[..(position + 1) * V::BLOCK].split_at(position * V::BLOCK);
        let (one, mut sum) = (V::splat_halves(simd, 1), V::splat(simd, 0));
        for (lag, before) in (1..lattice.lags + 1).zip(before.rchunks_exact(V::BLOCK)) {
            let (falls, other) = (V::falls(simd, before, own), lattice.at(lag, position - lag));
            sum = sum.add_halves(falls.add_halves(one));
            earlier[lattice.at(lag, position)] = sum.raw();
            later[other] = one.with(later[other - lattice.lag_step]).sub_halves(falls).raw();
        }
        let present = V::falls(simd, &[MISSING; 32], own);
        *passed = passed.add_halves(present);
        earlier[lattice.at(lattice.lags + 2, position)] = passed.raw();
        present.bits()
    }

    /// Adds the subsets that end at `position` to the profiles of `block`.
    #[inline(always)]
    fn arrive(&mut self, block: usize, position: usize, present: u32, has_gaps: bool) {
        let (lattice, lags) = (self.lattice, position.min(self.lattice.lags));
        let own = lattice.at(0, position);
        let starts = [own, lattice.size + own, lattice.at(lattice.lags + 2, position)];
        let starts = [starts[0] * V::BLOCK, starts[1] * V::BLOCK, starts[2] * V::BLOCK];
        let steps = (lattice.lag_step * V::BLOCK, -((lattice.position_step * V::BLOCK) as isize));
        // A short window ends in missing points, but those are only ever anchors of one another.
        let counting = &self.counting[..if has_gaps { 0 } else { lags / 2 }];
        assert!(position < self.own.len());
        // SAFETY: a table has the lags from -1 to `lags + 2` at every position from `-GUARD` on, and
        // some vectors after those. The view's lags are at most its position.
        let view = unsafe {
            LagView::new(
                self.simd,
                bytemuck::cast_slice(&self.tables),
                starts,
                steps,
                lags,
                counting,
            )
        };
        self.counter.count_arrivals(view, present);
        self.totals.add::<false>(block, &self.counter.moves);
    }
}

impl<V: Paired> LanePerWindow for SeparateWindows<V> {
    fn count(
        &mut self,
        context: Context,
        lengths: &[usize],
        read: &mut Read,
    ) -> Result<Counts<'_>, Cancelled> {
        let (order, blocks) = (self.layout.schedule.order, lengths.chunks(V::BLOCK));
        let context = context.part(1.0 / blocks.len() as f64);
        self.totals.clear_counts();
        for (block, lengths) in blocks.enumerate() {
            let (longest, mut has_gaps) = (lengths.iter().copied().fold(0, usize::max), false);
            let keys = &mut self.keys[..longest * V::BLOCK];
            if lengths != &[longest; 32][..V::BLOCK] {
                keys.fill(MISSING);
            }
            for (lane, &length) in lengths.iter().enumerate() {
                has_gaps |= read(block * V::BLOCK + lane, &mut self.own[..length])?;
                let rows = keys.chunks_exact_mut(V::BLOCK).zip(&self.own[..length]);
                rows.for_each(|(row, &key)| row[lane] = key);
            }
            vectorized!(V, self.simd, {
                let mut passed = V::splat(self.simd, 0);
                for position in 0..longest {
                    context.advance(0.0)?;
                    let present = self.compare(position, &mut passed);
                    if position + 1 >= order {
                        self.arrive(block, position, present, has_gaps);
                    }
                }
                context.advance(1.0)
            })?;
        }
        Ok(self.totals.counts())
    }
}
