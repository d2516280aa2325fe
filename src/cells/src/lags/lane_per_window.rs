//! Windows that are counted from nothing, each in a lane of its own.
//!
//! A vector of a lag table then holds one position of many windows, and a profile is the sum of the
//! arrivals. No step is spent on departures, or on anchors before a window's start.

use bytemuck::Zeroable;
use gpe_exec::{Cancelled, Context};

use super::counter::{Slider, Step, Views};
use super::paired::Paired;
use super::tile::{BYTE_ROW, counting};
use super::totals::{Moves, Totals};
use super::view::View;
use super::{Counts, LanePerWindow, Layout, Read, Schedule};
use crate::MISSING;

/// The positions before the first that a view may read.
const GUARD: usize = 2;

/// Where the entries of a table lie, in vectors.
///
/// The kernels want a fixed distance from lag to lag, and only one vector of that is a position's.
/// So positions lie between each other's lags, at a distance that is coprime to it.
#[derive(Clone, Copy)]
pub struct Lattice {
    lags: usize,
    lag_step: usize,
    position_step: usize,
    /// The vectors of a table.
    pub size: usize,
}

impl Lattice {
    pub fn new(Schedule { window, span, .. }: Schedule, vector_bytes: usize) -> Self {
        const { assert!(BYTE_ROW == 7 * 64) };
        let (lags, lag_step, odd) = (span - 1, BYTE_ROW / vector_bytes, (span + 3) | 1);
        let position_step = if odd.is_multiple_of(7) { odd + 2 } else { odd };
        let size = (window + GUARD).saturating_mul(position_step);
        Self { lags, lag_step, position_step, size: size.saturating_add((lags + 4) * lag_step) }
    }

    /// Lags go from -1 to `lags + 2`. The first two stay zero, and the last counts the points present.
    #[inline(always)]
    fn at(self, lag: usize, position: usize) -> usize {
        (lag + 1) * self.lag_step + (position + GUARD) * self.position_step
    }
}

pub struct SideBySide<V: Paired, K> {
    simd: V::Simd,
    layout: Layout,
    step: K,
    lattice: Lattice,
    /// The keys of one window, and for each position those of a block of windows.
    own: Vec<i64>,
    keys: Vec<i64>,
    /// The tables `earlier` and `later` of [`super::tile`].
    tables: Vec<V::Raw>,
    counting: Vec<u32>,
    moves: Moves<V::Raw>,
    totals: Totals<V>,
}

impl<V: Paired, K: Step<V>> SideBySide<V, K> {
    pub fn new(simd: V::Simd, layout: Layout, step: K) -> Self {
        let Schedule { order, window, span, .. } = layout.schedule;
        let lattice = Lattice::new(layout.schedule, size_of::<V::Raw>());
        Self {
            simd,
            layout,
            step,
            lattice,
            own: vec![0; window],
            keys: vec![0; window * V::BLOCK],
            tables: vec![Zeroable::zeroed(); 2 * lattice.size],
            counting: counting::<V>(span - 1),
            moves: Moves::new(order, K::IS_WIDE),
            totals: Totals::new(simd, order, layout.width, layout.blocks()),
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
            View::new(self.simd, bytemuck::cast_slice(&self.tables), starts, steps, lags, counting)
        };
        self.step.count(&Views { arrivals: view, departures: None, turned: None }, &mut self.moves);
        Slider::<V, K>::mask(view, present, &mut self.moves.arrivals);
        self.totals.add::<false>(block, &self.moves, K::IS_WIDE);
    }
}

impl<V: Paired, K: Step<V>> LanePerWindow for SideBySide<V, K> {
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
            V::vectorize(
                self.simd,
                #[inline(always)]
                || {
                    V::align_stack(self.simd);
                    let mut passed = V::splat(self.simd, 0);
                    for position in 0..longest {
                        context.advance(0.0)?;
                        let present = self.compare(position, &mut passed);
                        if position + 1 >= order {
                            self.arrive(block, position, present, has_gaps);
                        }
                    }
                    context.advance(1.0)
                },
            )?;
        }
        Ok(self.totals.counts())
    }
}
