//! Windows of any lengths, as long as neither end moves back.
//!
//! Each point arrives once and departs once, and each time sees as far as its window then reaches. A
//! profile is what has arrived before the window's end, less what has departed before its start.

use std::ops::Range;

use gpe_exec::{Cancelled, Context};
use gpe_patterns::factorial;

use super::batch::Counts;
use super::kernel::BlockCounter;
use super::layout::{Kernel, LagLayout, Schedule};
use super::paired::Paired;
use super::tile::{Read, Tile};
use super::totals::RunningTotals;
use super::view::{FarEnds, TimeDirection};
use crate::table::CellTable;

/// Limits are written this many at a time.
const CHUNK: usize = 8;

/// A counter of windows of any lengths, with its scratch space.
pub trait UnevenCounter: Send {
    /// The profile of each of `windows` in a lane, and the number of all lanes, a multiple of 8.
    ///
    /// They lie on a tape that ends with the last. None starts or ends before the one before it.
    fn count(
        &mut self,
        context: Context,
        windows: &[Range<usize>],
        read: &mut Read,
    ) -> Result<(Counts<'_>, usize), Cancelled>;
}

/// The arrivals, or the departures.
struct MovingEnd<V: Paired> {
    direction: TimeDirection,
    /// For each point, the anchors that it has as it moves.
    limits: Vec<u16>,
    totals: RunningTotals<V>,
    /// The next window that needs these totals.
    next: usize,
}

pub struct UnevenWindows<V: Paired> {
    simd: V::Simd,
    layout: LagLayout,
    counter: BlockCounter<V>,
    tile: Tile<V>,
    far_ends: FarEnds<V>,
    ends: [MovingEnd<V>; 2],
    /// The lanes of a batch that windows take their counts from.
    lanes: Vec<u16>,
    /// For each pattern, its count in each window.
    counts: Vec<V::Raw>,
}

/// Fills `limits` from `first` up to `end`, and perhaps further, from `start` on by `step`.
#[inline(always)]
fn ramp(
    limits: &mut [u16],
    Range { start: mut first, end }: Range<usize>,
    start: isize,
    step: i16,
    most: i16,
) {
    for start in (0..).map(|chunk| start + chunk * CHUNK as isize * isize::from(step)) {
        // Any start beyond these gives the same limits, and within them a chunk cannot overflow.
        let start = start.clamp(-99, 32_700) as i16;
        for (i, limit) in (0..).zip(&mut limits[first..first + CHUNK]) {
            *limit = (start + step * i).clamp(0, most) as u16;
        }
        first += CHUNK;
        if first >= end {
            return;
        }
    }
}

/// Combines each of `out` with the count in its lane.
#[inline(always)]
fn add_picked<T: Copy>(
    out: &mut [T],
    counts: &[T],
    lanes: &[u16],
    in_a_row: bool,
    add: impl Fn(T, T) -> T,
) {
    if in_a_row {
        out.iter_mut()
            .zip(&counts[usize::from(lanes[0])..][..lanes.len()])
            .for_each(|(out, &count)| *out = add(*out, count));
    } else {
        out.iter_mut()
            .zip(lanes)
            .for_each(|(out, &lane)| *out = add(*out, counts[usize::from(lane)]));
    }
}

/// Where the running sums of one batch go.
struct Pick<'a> {
    /// The first window that takes a lane, and the lane of each from there on.
    window: usize,
    lanes: &'a [u16],
    pitch: usize,
    /// The pattern that each row of sums belongs to, if not its own.
    patterns: Option<&'a [u16]>,
    is_start: bool,
}

impl Pick<'_> {
    fn take<R: bytemuck::Pod>(&self, sums: Counts, batch: usize, out: &mut [R]) {
        let in_a_row = self.lanes.windows(2).all(|pair| pair[0] + 1 == pair[1]);
        macro_rules! take {
            ($sums:ident: $type:ty) => {
                for (row, sums) in $sums.chunks_exact(batch).enumerate() {
                    let pattern = self.patterns.map_or(row, |patterns| usize::from(patterns[row]));
                    let out =
                        &mut bytemuck::cast_slice_mut(out)[pattern * self.pitch + self.window..];
                    match self.is_start {
                        true => add_picked(out, sums, self.lanes, in_a_row, <$type>::wrapping_sub),
                        false => add_picked(out, sums, self.lanes, in_a_row, <$type>::wrapping_add),
                    }
                }
            };
        }
        match sums {
            Counts::U16(sums) => take!(sums: u16),
            Counts::U32(sums) => take!(sums: u32),
            Counts::U64(sums) => take!(sums: u64),
        }
    }
}

impl<V: Paired> UnevenWindows<V> {
    pub fn new(simd: V::Simd, layout: LagLayout, counter: BlockCounter<V>) -> Self {
        let Schedule { order, span, .. } = layout.schedule;
        let end = |direction| MovingEnd {
            direction,
            limits: vec![],
            totals: RunningTotals::new(simd, layout),
            next: 0,
        };
        Self {
            simd,
            layout,
            counter,
            tile: Tile::new(simd, layout.columns(), span - 1),
            far_ends: FarEnds::new(span - 1, order > 2 && layout.kernel == Kernel::Sums),
            ends: [TimeDirection::Back, TimeDirection::Ahead].map(end),
            lanes: vec![],
            counts: vec![],
        }
    }

    /// On the way to each window, points first depart and then arrive. A later window overwrites
    /// what an earlier one wrote too much.
    fn set_limits(&mut self, windows: &[Range<usize>], length: usize, lags: usize) {
        let [back, ahead] = self.ends.each_mut().map(|end| &mut end.limits);
        back.resize(length + V::BLOCK + CHUNK, 0);
        ahead.resize(length + V::BLOCK + CHUNK, 0);
        let mut last = 0..0;
        for window in windows {
            let (start, end) = (window.start as isize, last.end as isize);
            ramp(back, last.end..window.end, end - start, 1, lags as i16);
            ramp(ahead, last.start..window.start, end - last.start as isize - 1, -1, lags as i16);
            last = window.clone();
        }
        back[last.end..].fill(0);
        ahead[last.start..].fill(0);
    }

    /// Counts the moves of a batch of `points`, and hands their totals to the windows that end or
    /// start among them.
    fn count_batch(&mut self, points: Range<usize>, windows: &[Range<usize>], pitch: usize) {
        for end in &mut self.ends {
            vectorized!(V, self.simd, {
                for (block, position) in points.clone().step_by(V::BLOCK).enumerate() {
                    let limits = &end.limits[position..][..V::BLOCK];
                    let lags = limits.iter().copied().fold(0, u16::max).into();
                    let view = self.tile.view(position as isize, end.direction, lags);
                    let view = view.limited(limits, &mut self.far_ends);
                    // A departure is an arrival in mirrored time.
                    self.counter.count_arrivals(view, self.tile.present(position as isize));
                    end.totals.add::<true>(block, &self.counter.moves);
                }
            });
            let is_start = matches!(end.direction, TimeDirection::Ahead);
            let borders =
                windows[end.next..].iter().map(|own| if is_start { own.start } else { own.end });
            let borders = borders.take_while(|&border| border <= points.end);
            self.lanes.clear();
            self.lanes.extend(borders.map(|border| (border - 1 - points.start) as u16));
            if !self.lanes.is_empty() {
                let patterns =
                    is_start.then_some(CellTable::sliding(self.layout.schedule.order).reversed);
                let pick = Pick { window: end.next, lanes: &self.lanes, pitch, patterns, is_start };
                pick.take(end.totals.counts(), self.layout.lanes(), &mut self.counts);
            }
            end.next += self.lanes.len();
        }
    }
}

impl<V: Paired> UnevenCounter for UnevenWindows<V> {
    fn count(
        &mut self,
        context: Context,
        windows: &[Range<usize>],
        read: &mut Read,
    ) -> Result<(Counts<'_>, usize), Cancelled> {
        let layout = self.layout;
        let length = windows.last().map_or(0, |last| last.end);
        let longest = windows.iter().map(Range::len).max().unwrap_or(0);
        let lags = longest.clamp(1, layout.schedule.span) - 1;
        let reach = (lags + 1).next_multiple_of(V::BLOCK);
        // An odd number of cache lines in a row spreads a column over the cache.
        let pitch = (windows.len().div_ceil(32) | 1) * 32;
        let bytes = factorial(layout.schedule.order) * pitch * layout.width.bytes();
        self.counts.clear();
        self.counts.resize(bytes / size_of::<V::Raw>(), bytemuck::Zeroable::zeroed());
        self.set_limits(windows, length, lags);
        self.counter.moves.departures.fill(bytemuck::Zeroable::zeroed());
        self.ends.iter_mut().for_each(|end| end.totals.clear());
        // Nothing has moved before position 0.
        self.ends[0].next = windows.partition_point(|window| window.end == 0);
        self.ends[1].next = windows.partition_point(|window| window.start == 0);
        for first in (0..length).step_by(layout.steps()) {
            let end = length.min(first + layout.steps());
            let back = reach.min(first + V::BLOCK);
            let columns = back + (end - first).next_multiple_of(V::BLOCK) + reach;
            self.tile.load((length, read), first as isize - back as isize, columns, lags)?;
            for first in (first..end).step_by(layout.lanes()) {
                let points = first..end.min(first + layout.lanes());
                context.advance(points.len() as f64 / length as f64)?;
                self.count_batch(points, windows, pitch);
            }
        }
        Ok((Counts::of(&self.counts, layout.width), pitch))
    }
}
