//! Slides a window along a tape: tile by tile, and in a tile block by block.

use std::ops::Range;

use gpe_exec::{Cancelled, Context};

use super::paired::Paired;
use super::tile::Tile;
use super::totals::{Moves, Totals};
use super::uneven::Uneven;
use super::view::{Direction, View};
use super::{Batch, Counts, Layout, MOST_BLOCKS, Mode, Presence, Read, Schedule, TapeCounter};
use crate::vector::Vector;

/// What the steps of one block see.
pub struct Views<'a, V: Paired> {
    pub arrivals: View<'a, V>,
    /// `None` while the window is still filling.
    pub departures: Option<View<'a, V>>,
    /// The anchors of the departures, looking back at them from the next point. `None` where that
    /// is the view of the arrivals, as it is without a span.
    pub turned: Option<View<'a, V>>,
}

/// The part of a counter that depends on the order.
pub trait Step<V: Paired>: Send {
    /// Whether the counts of 16-bit lanes come in 32 bits, as twice as many vectors.
    const IS_WIDE: bool = false;
    /// Whether it counts nothing for a missing mover. Otherwise those lanes have no meaning.
    const MASKS_MOVERS: bool = false;

    /// Counts the arrivals, and the departures if there are any.
    fn count(&mut self, views: &Views<V>, moves: &mut Moves<V::Raw>);
}

pub struct Slider<V: Paired, K> {
    pub simd: V::Simd,
    pub layout: Layout,
    pub step: K,
    /// The points around the arrivals, and without a span around the departures too.
    pub leading: Tile<V>,
    trailing: Option<Tile<V>>,
    pub moves: Moves<V::Raw>,
    pub totals: Totals<V>,
    pub uneven: Option<Uneven<V>>,
}

impl<V: Paired, K: Step<V>> Slider<V, K> {
    pub fn new(simd: V::Simd, layout: Layout, step: K) -> Self {
        let Schedule { order, span, .. } = layout.schedule;
        let tile = || Tile::new(simd, layout.columns(), span - 1);
        Self {
            simd,
            layout,
            step,
            leading: tile(),
            trailing: layout.has_trailing_tile().then(tile),
            moves: Moves::new(order, K::IS_WIDE),
            totals: Totals::new(simd, order, layout.width, layout.blocks()),
            uneven: (layout.schedule.mode == Mode::Uneven).then(|| Uneven::new(simd, layout)),
        }
    }

    /// Counts the moves of the block from step `first` on, before which `present` points are.
    #[inline(always)]
    fn block(&mut self, first: usize, length: usize, present: usize) -> Presence {
        let Schedule { window, span, .. } = self.layout.schedule;
        let (end, arriving) = (length.min(first + V::BLOCK), first as isize);
        let (lags, departing) = ((span - 1).min(end - 1), arriving - window as isize);
        let behind = (end > window).then(|| self.trailing.as_ref().unwrap_or(&self.leading));
        let mut views = Views {
            arrivals: self.leading.view(arriving, Direction::Back, lags),
            departures: None,
            turned: None,
        };
        if let Some(tile) = behind {
            views.departures = Some(tile.view(departing, Direction::Ahead, lags));
            if span < window {
                views.turned = Some(tile.view(departing + span as isize, Direction::Back, lags));
            }
        }
        self.step.count(&views, &mut self.moves);
        let arrived = self.leading.present(arriving);
        let departed = behind.map_or(0, |tile| tile.present(departing));
        Self::mask(views.arrivals, arrived, &mut self.moves.arrivals);
        if let Some(view) = views.departures {
            Self::mask(view, departed, &mut self.moves.departures);
        }
        Presence { before: present, arrived, departed }
    }

    /// Clears the lanes of missing movers. `present` has a bit for each of the others.
    #[inline(always)]
    pub fn mask(view: View<V>, present: u32, counts: &mut [V::Raw]) {
        if K::MASKS_MOVERS || present.count_ones() as usize == V::BLOCK {
            return;
        }
        let present = view.present(0);
        let halves = [present.zip_low(present), present.zip_high(present)];
        let mut masks = [halves[0], halves[1], halves[0], halves[1]];
        for i in 0..if K::IS_WIDE { 2 } else { 0 } {
            let half = halves[i].as_counts();
            masks[2 * i] = present.with(half.zip_low(half).raw());
            masks[2 * i + 1] = present.with(half.zip_high(half).raw());
        }
        // The spare pattern may be left out.
        for counts in counts.as_chunks_mut::<4>().0 {
            for i in 0..4 {
                counts[i] = present.with(counts[i]).and(masks[i]).raw();
            }
        }
    }
}

impl<V: Paired, K: Step<V>> TapeCounter for Slider<V, K> {
    fn count(
        &mut self,
        context: Context,
        windows: &[Range<usize>],
        read: &mut Read,
    ) -> Result<(Counts<'_>, usize), Cancelled> {
        self.count_uneven(context, windows, read)
    }

    fn run(
        &mut self,
        context: Context,
        length: usize,
        read: &mut Read,
        emit: &mut dyn FnMut(&Batch),
    ) -> Result<(), Cancelled> {
        let Schedule { window, span, longest, .. } = self.layout.schedule;
        assert!(length <= longest, "the counter has room for {longest} points, not {length}");
        let (steps, reach) = (self.layout.steps(), span.next_multiple_of(V::BLOCK));
        let (mut present, part) = (0, V::BLOCK as f64 / length.next_multiple_of(V::BLOCK) as f64);
        let lanes = self.layout.lanes();
        self.totals.clear();
        self.moves.departures.fill(bytemuck::Zeroable::zeroed());
        for first in (0..length).step_by(steps) {
            let end = length.min(first + steps);
            let (columns, lags) =
                ((end - first).next_multiple_of(V::BLOCK), (span - 1).min(end - 1));
            // The first steps have little to look back on.
            let back = reach.min(first + V::BLOCK);
            self.leading.load(
                (length, read),
                first as isize - back as isize,
                back + columns,
                lags,
            )?;
            if let Some(trailing) = self.trailing.as_mut().filter(|_| end > window) {
                let start = first as isize - window as isize;
                trailing.load((length, read), start, columns + reach, lags)?;
            }
            for first in (first..end).step_by(lanes) {
                let (steps, mut blocks) =
                    (lanes.min(end - first), [Presence::default(); MOST_BLOCKS]);
                let blocks = &mut blocks[..steps.div_ceil(V::BLOCK)];
                context.advance(part * blocks.len() as f64)?;
                V::vectorize(
                    self.simd,
                    #[inline(always)]
                    || {
                        V::align_stack(self.simd);
                        for (i, block) in blocks.iter_mut().enumerate() {
                            *block = self.block(first + i * V::BLOCK, length, present);
                            present = block.after(V::BLOCK - 1);
                            self.totals.add::<true>(i, &self.moves, K::IS_WIDE);
                        }
                    },
                );
                let counts = self.totals.counts();
                emit(&Batch { first, steps, lanes, counts, blocks, block: V::BLOCK });
            }
        }
        Ok(())
    }
}
