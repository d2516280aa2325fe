//! Slides a window along a tape: tile by tile, and in a tile block by block.

use gpe_exec::{Cancelled, Context};

use super::batch::{BlockPresence, MOST_BLOCKS, StepBatch};
use super::kernel::{BlockCounter, Views};
use super::layout::{LagLayout, Schedule};
use super::paired::Paired;
use super::tile::{Read, Tile};
use super::totals::RunningTotals;
use super::view::TimeDirection::{Ahead, Back};

/// A counter of windows of one length, with its scratch space.
pub trait TapeCounter: Send {
    /// Slides along a tape of `length` points, and hands `emit` every step, a batch at a time.
    fn run(
        &mut self,
        context: Context,
        length: usize,
        read: &mut Read,
        emit: &mut dyn FnMut(&StepBatch),
    ) -> Result<(), Cancelled>;
}

pub struct SlidingWindows<V: Paired> {
    simd: V::Simd,
    layout: LagLayout,
    counter: BlockCounter<V>,
    /// The points around the arrivals, and without a span around the departures too.
    leading: Tile<V>,
    trailing: Option<Tile<V>>,
    totals: RunningTotals<V>,
}

impl<V: Paired> SlidingWindows<V> {
    pub fn new(simd: V::Simd, layout: LagLayout, counter: BlockCounter<V>) -> Self {
        let tile = || Tile::new(simd, layout.columns(), layout.schedule.span - 1);
        Self {
            simd,
            layout,
            counter,
            leading: tile(),
            trailing: layout.has_trailing_tile().then(tile),
            totals: RunningTotals::new(simd, layout),
        }
    }

    /// Counts the moves of the block from step `first` on, before which `present` points are.
    #[inline(always)]
    fn block(&mut self, first: usize, length: usize, present: usize) -> BlockPresence {
        let Schedule { window, span, .. } = self.layout.schedule;
        let end = length.min(first + V::BLOCK);
        let lags = (span - 1).min(end - 1);
        let arriving = first as isize;
        let arrived = self.leading.present(arriving);
        let arrivals = self.leading.view(arriving, Back, lags);
        let mut views = Views { arrivals, departures: None, turned: None };
        let mut departed = 0;
        if end > window {
            let tile = self.trailing.as_ref().unwrap_or(&self.leading);
            let departing = arriving - window as isize;
            departed = tile.present(departing);
            views.departures = Some(tile.view(departing, Ahead, lags));
            if span < window {
                views.turned = Some(tile.view(departing + span as isize, Back, lags));
            }
        }
        self.counter.count(&views, arrived, departed);
        BlockPresence { before: present, arrived, departed }
    }

    /// Fills the tiles for the steps from `first` up to `end`.
    fn load(
        &mut self,
        first: usize,
        end: usize,
        tape: (usize, &mut Read),
    ) -> Result<(), Cancelled> {
        let Schedule { window, span, .. } = self.layout.schedule;
        let columns = (end - first).next_multiple_of(V::BLOCK);
        let lags = (span - 1).min(end - 1);
        let reach = span.next_multiple_of(V::BLOCK);
        // The first steps have little to look back on.
        let back = reach.min(first + V::BLOCK);
        self.leading.load(
            (tape.0, tape.1),
            first as isize - back as isize,
            back + columns,
            lags,
        )?;
        if let Some(trailing) = self.trailing.as_mut().filter(|_| end > window) {
            trailing.load(tape, first as isize - window as isize, columns + reach, lags)?;
        }
        Ok(())
    }
}

impl<V: Paired> TapeCounter for SlidingWindows<V> {
    fn run(
        &mut self,
        context: Context,
        length: usize,
        read: &mut Read,
        emit: &mut dyn FnMut(&StepBatch),
    ) -> Result<(), Cancelled> {
        let longest = self.layout.schedule.longest;
        assert!(length <= longest, "the counter has room for {longest} points, not {length}");
        let (tile_steps, lanes) = (self.layout.steps(), self.layout.lanes());
        let share_of_block = V::BLOCK as f64 / length.next_multiple_of(V::BLOCK) as f64;
        let mut present = 0;
        self.totals.clear();
        self.counter.moves.departures.fill(bytemuck::Zeroable::zeroed());
        for first in (0..length).step_by(tile_steps) {
            let end = length.min(first + tile_steps);
            self.load(first, end, (length, read))?;
            for first in (first..end).step_by(lanes) {
                let steps = lanes.min(end - first);
                let blocks =
                    &mut [BlockPresence::default(); MOST_BLOCKS][..steps.div_ceil(V::BLOCK)];
                context.advance(share_of_block * blocks.len() as f64)?;
                vectorized!(V, self.simd, {
                    for (i, block) in blocks.iter_mut().enumerate() {
                        *block = self.block(first + i * V::BLOCK, length, present);
                        present = block.after(V::BLOCK - 1);
                        self.totals.add::<true>(i, &self.counter.moves);
                    }
                });
                let counts = self.totals.counts();
                emit(&StepBatch { first, steps, lanes, counts, blocks, block: V::BLOCK });
            }
        }
        Ok(())
    }
}
