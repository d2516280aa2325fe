//! The lag tables of some hundreds of consecutive points. O(lags) a point.
//!
//! Each pair of points within reach is compared once, a block at a time, and running sums over the
//! lag give two tables. Row `r` of `earlier` says how many of the `r` points before each point lie
//! below it, and row `r` of `later` the same of the `r` points after it. A missing point has the
//! highest key, so it lies below none.

use gpe_exec::Cancelled;

use super::narrow::shorten;
use super::paired::Paired;
use super::view::{BYTE_ROW, LagView, TimeDirection};
use crate::MISSING;

/// Fills a slice with the keys of a tape from a position on, and says whether one is missing.
///
/// Keys of different calls are never compared, but each call must put two points in the same order.
pub type Read<'a> = dyn FnMut(usize, &mut [i64]) -> Result<bool, Cancelled> + 'a;

/// The rows before the first table and after the last. A [`LagView`] may read a little past its points.
const GUARD: usize = 2;

pub struct Tile<V: Paired> {
    simd: V::Simd,
    /// A block of no meaning, and then the key of each column.
    keys: Vec<i64>,
    short: Vec<i32>,
    /// The tiles until short keys get another try.
    pause: usize,
    /// Guard rows, the two rows of [`Tile::passed`], both tables, and guard rows.
    rows: Vec<V::Raw>,
    /// The vectors in a row.
    pitch: usize,
    /// The largest lag that the tables have room for.
    lags: usize,
    /// The position of the first column.
    start: isize,
    /// For each block of columns, a bit for each point that is missing. Empty if none is.
    gaps: Vec<u32>,
    counting: Vec<u32>,
}

/// The bytes in a row for `columns` points. An odd number of cache lines spreads a column over the
/// cache.
pub fn row_bytes(columns: usize, entry_bytes: usize) -> usize {
    if entry_bytes == 1 { BYTE_ROW } else { ((columns * entry_bytes + 32).div_ceil(64) | 1) * 64 }
}

/// The numbers `2i` and `2i + 1` below `lags` in the halves of a lane, repeated to 32 bits.
pub fn counting<V: Paired>(lags: usize) -> Vec<u32> {
    let pair = |i: usize| {
        let entries = [0, 1, 0, 1].map(|second| V::entry(2 * i + second));
        bytemuck::pod_read_unaligned(&bytemuck::cast_slice(&entries)[..4])
    };
    (0..lags / 2).map(pair).collect()
}

/// After short keys have failed, this many tiles do without them.
const PAUSE: usize = 16;

impl<V: Paired> Tile<V> {
    /// Room for this many `columns`, a multiple of a block, and for lags up to `lags`.
    pub fn new(simd: V::Simd, columns: usize, lags: usize) -> Self {
        let pitch = row_bytes(columns.max(lags + 2), size_of::<V::Entry>()) / size_of::<V::Raw>();
        assert!(columns.max(lags + 2) < pitch * V::BLOCK);
        let mut tile = Self {
            simd,
            keys: vec![0; V::BLOCK + columns],
            short: vec![0; V::BLOCK + columns],
            pause: 0,
            rows: vec![bytemuck::Zeroable::zeroed(); (2 * GUARD + 2 + 2 * (lags + 3)) * pitch],
            pitch,
            lags,
            start: 0,
            gaps: vec![],
            counting: counting::<V>(lags),
        };
        vectorized!(V, simd, { tile.count_present(columns, false) });
        tile
    }

    /// The row that counts the points present as `direction` passes them. A difference of two of
    /// its entries counts those from the one column up to the other.
    fn passed(direction: TimeDirection) -> usize {
        GUARD + direction as usize
    }

    /// The row of lag 0 in the table that looks in `direction`. It and the row before it are zero,
    /// and one row past the largest lag has no meaning.
    fn table(&self, direction: TimeDirection) -> usize {
        GUARD + 2 + 1 + direction as usize * (self.lags + 3)
    }

    /// Takes `columns` points from position `start` on, for lags up to `lags`. Those before the
    /// tape are missing, and those past its `length` have no meaning.
    pub fn load(
        &mut self,
        (length, read): (usize, &mut Read),
        start: isize,
        columns: usize,
        lags: usize,
    ) -> Result<(), Cancelled> {
        assert!(lags <= self.lags && columns.is_multiple_of(V::BLOCK));
        let keys = &mut self.keys[V::BLOCK..][..columns];
        let (first, before) = (start.max(0) as usize, columns.min((-start).max(0) as usize));
        let end = columns.min(before + length.saturating_sub(first));
        keys[..before].fill(MISSING);
        let has_gaps = (before < end && read(first, &mut keys[before..end])?) || before > 0;
        self.start = start;
        vectorized!(V, self.simd, {
            // Without gaps the counts of present points are the same for every tile.
            if has_gaps || !self.gaps.is_empty() {
                let columns = if has_gaps { columns } else { self.keys.len() - V::BLOCK };
                self.count_present(columns, has_gaps);
            }
            self.fill_tables(columns / V::BLOCK, (end, has_gaps), lags);
        });
        Ok(())
    }

    /// Notes the gaps of the first `columns`, and fills the rows of [`Tile::passed`].
    #[inline(always)]
    fn count_present(&mut self, columns: usize, has_gaps: bool) {
        let (simd, pitch) = (self.simd, self.pitch);
        let rows = &mut self.rows[Self::passed(TimeDirection::Back) * pitch..][..2 * pitch];
        let (back, ahead) = rows.split_at_mut(pitch);
        let (zero, highest) = (V::splat(simd, 0), [MISSING; 32]);
        let (mut before, last) = (zero, V::last_picker(simd));
        self.gaps.clear();
        for (i, keys) in self.keys[V::BLOCK..][..columns].chunks_exact(V::BLOCK).enumerate() {
            let present = if has_gaps { V::falls(simd, &highest, keys) } else { zero.one_less() };
            self.gaps.push(zero.one_less().and_not(present).bits());
            // A lane counts both of its points, and then each half takes what is its own.
            let ones = present.ones();
            let through = ones.first().add(ones.second()).running_sum();
            let (earlier, all) = through.last(last).across();
            let through = through.add(earlier).add(before);
            before = before.add(all);
            let seconds = ones.second();
            let through = through.pick(V::picker(simd, 0)).sub_halves(seconds);
            back[i] = zero.sub_halves(through).raw();
            ahead[i] = through.sub_halves(ones).raw();
        }
        ahead[columns / V::BLOCK] = before.first().raw();
        if !has_gaps {
            self.gaps.clear();
        }
    }

    /// Only the first `known` columns have keys.
    #[inline(always)]
    fn fill_tables(&mut self, blocks: usize, (known, has_gaps): (usize, bool), lags: usize) {
        let (simd, pitch) = (self.simd, self.pitch());
        let (first, second) = (self.table(TimeDirection::Back), self.table(TimeDirection::Ahead));
        let (earlier, later) = self.rows[first * pitch..].split_at_mut((second - first) * pitch);
        let (one, mut is_done) = (V::splat_halves(simd, 1), false);
        if self.pause == 0 {
            let (front, short) = self.short.split_at_mut(V::BLOCK);
            let keeps_ties = shorten(&self.keys[V::BLOCK..][..known], has_gaps, short);
            // Columns of no meaning must not tie either.
            let unknown = front.iter_mut().chain(&mut short[known..blocks * V::BLOCK]);
            unknown.zip(-(1 << 30)..).for_each(|(short, key)| *short = key);
            let mut least = one;
            sum_rises::<V, _>(
                &self.short,
                (earlier, pitch),
                (blocks, lags),
                one,
                #[inline(always)]
                |before, own| {
                    let signs = V::signs(simd, before, own);
                    least = least.least_halves(signs);
                    signs.is_positive()
                },
            );
            is_done = keeps_ties || least.one_less().bits() == 0;
            self.pause = if is_done { 0 } else { PAUSE };
        }
        if !is_done {
            self.pause -= 1;
            sum_rises::<V, _>(
                &self.keys,
                (earlier, pitch),
                (blocks, lags),
                one,
                #[inline(always)]
                |before, own| V::falls(simd, before, own),
            );
        }

        let (earlier, row) = (bytemuck::cast_slice::<_, V::Entry>(earlier), pitch * V::BLOCK);
        for block in 0..blocks {
            let (lags, mut sum) = (lags.min((blocks - block) * V::BLOCK - 1), V::splat(simd, 0));
            let (diagonal, out) = (&earlier[block * V::BLOCK..], &mut later[block..]);
            assert!(lags * (row + 1) + V::BLOCK <= diagonal.len() && lags * pitch < out.len());
            // Each step goes one lag down and one point on, and sees what that lag added there.
            for lag in 1..lags + 1 {
                let at = lag * (row + 1);
                // SAFETY: the assertion covers the last lag, whose indices are the largest, and any
                // bits are a valid vector.
                let (with, without, out) = unsafe {
                    let entries = |at| {
                        V::new(simd, diagonal.as_ptr().add(at).cast::<V::Raw>().read_unaligned())
                    };
                    (entries(at), entries(at - row), out.get_unchecked_mut(lag * pitch))
                };
                sum = sum.add_halves(one.sub_halves(with).add_halves(without));
                *out = sum.raw();
            }
        }
    }

    #[inline(always)]
    fn pitch(&self) -> usize {
        if size_of::<V::Entry>() == 1 { BYTE_ROW / V::BLOCK } else { self.pitch }
    }

    /// A bit for each point of the block from `position` on that is present.
    #[inline(always)]
    pub fn present(&self, position: isize) -> u32 {
        let column = (position - self.start) as usize;
        let gaps = |block| u64::from(self.gaps.get(block).copied().unwrap_or(0));
        let both = gaps(column / V::BLOCK) | gaps(column / V::BLOCK + 1) << V::BLOCK;
        !(both >> (column % V::BLOCK)) as u32 & u32::MAX >> (32 - V::BLOCK)
    }

    /// What the block of movers from `position` on sees of the `lags` points in `direction`.
    #[inline(always)]
    pub fn view(&self, position: isize, direction: TimeDirection, lags: usize) -> LagView<'_, V> {
        let (column, row) = ((position - self.start) as usize, self.pitch() * V::BLOCK);
        let (first, last, other) = match direction {
            TimeDirection::Back => (column.saturating_sub(lags), column, TimeDirection::Ahead),
            TimeDirection::Ahead => (column, column + lags, TimeDirection::Back),
        };
        let blocks = self.gaps.iter().take(last.div_ceil(V::BLOCK) + 1).skip(first / V::BLOCK);
        let is_gapless = self.gaps.is_empty() || blocks.fold(0, |any, gaps| any | gaps) == 0;
        assert!(lags <= self.lags && column <= row - V::BLOCK);
        let starts = [self.table(direction), self.table(other), Self::passed(direction)];
        let starts = [starts[0] * row + column, starts[1] * row + column, starts[2] * row + column];
        let counting = &self.counting[..if is_gapless { lags / 2 } else { 0 }];
        // SAFETY: each table has the rows from -1 to `lags + 1`, and there are two more before the
        // first of all these rows and after the last. A row is longer than the column and a block,
        // than `lags + 2`, and than a block. `counting` has at most `lags / 2` items.
        unsafe {
            LagView::new(
                self.simd,
                bytemuck::cast_slice(&self.rows),
                starts,
                (row, 2 * direction as isize - 1),
                lags,
                counting,
            )
        }
    }
}

/// Fills the rows of `earlier`. `keys` start with a block of no meaning, and `falls` compares a
/// block of them with the block some lags before it.
#[inline(always)]
fn sum_rises<V: Paired, T: Copy + Default>(
    keys: &[T],
    (earlier, pitch): (&mut [V::Raw], usize),
    (blocks, lags): (usize, usize),
    one: V,
    mut falls: impl FnMut(&[T], &[T]) -> V,
) {
    for block in 0..blocks {
        // No lag is needed that leads from all points of a block out of the tile.
        let lags = lags.min((block + 1) * V::BLOCK - 1);
        let keys = &keys[(block + 1) * V::BLOCK - lags..][..lags + V::BLOCK];
        // A copy can stay in registers.
        let (mut own, mut sum) = ([T::default(); 32], one.sub(one));
        own[..V::BLOCK].copy_from_slice(&keys[lags..]);
        let out = &mut earlier[block..=block + lags * pitch];
        for lag in 1..lags + 1 {
            // SAFETY: `keys` and `out` were just cut to what lags from 0 to `lags` reach.
            let (before, out) = unsafe {
                (
                    keys.get_unchecked(lags - lag..lags - lag + V::BLOCK),
                    out.get_unchecked_mut(lag * pitch),
                )
            };
            sum = sum.add_halves(falls(before, &own).add_halves(one));
            *out = sum.raw();
        }
    }
}
