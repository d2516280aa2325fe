//! Windows of any lengths, as long as neither end moves back.
//!
//! Each point arrives once and departs once, and each time sees as far as its window then reaches. A
//! profile is what has arrived before the window's end, less what has departed before its start.

use std::ops::Range;

use gpe_exec::{Cancelled, Context};
use gpe_patterns::factorial;

use super::counter::{Slider, Step, Views};
use super::paired::Paired;
use super::totals::Totals;
use super::view::{Direction, Edge};
use super::{Counts, Kernel, Layout, Read, Schedule, Width};
use crate::table::Table;

/// Limits are written this many at a time.
const CHUNK: usize = 8;

pub struct Uneven<V: Paired> {
    /// For each point, the anchors that it has as it arrives, and as it departs.
    limits: [Vec<u16>; 2],
    edge: Edge<V>,
    /// The running sums of the departures.
    departed: Totals<V>,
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

impl<V: Paired> Uneven<V> {
    pub fn new(simd: V::Simd, layout: Layout) -> Self {
        let Schedule { order, span, .. } = layout.schedule;
        let departed = Totals::new(simd, order, layout.width, layout.blocks());
        let edge = Edge::new(span - 1, order > 2 && layout.kernel == Kernel::Sums);
        Self { limits: [vec![], vec![]], edge, departed, lanes: vec![], counts: vec![] }
    }

    /// On the way to each window, points first depart and then arrive. A later window overwrites
    /// what an earlier one wrote too much.
    fn set_limits(&mut self, ranges: &[Range<usize>], length: usize, lags: usize) {
        let ([back, ahead], mut last) = (&mut self.limits, 0..0);
        back.resize(length + V::BLOCK + CHUNK, 0);
        ahead.resize(length + V::BLOCK + CHUNK, 0);
        for window in ranges {
            let (start, end) = (window.start as isize, last.end as isize);
            ramp(back, last.end..window.end, end - start, 1, lags as i16);
            ramp(ahead, last.start..window.start, end - last.start as isize - 1, -1, lags as i16);
            last = window.clone();
        }
        back[last.end..].fill(0);
        ahead[last.start..].fill(0);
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

impl<V: Paired, K: Step<V>> Slider<V, K> {
    pub(super) fn count_uneven(
        &mut self,
        context: Context,
        ranges: &[Range<usize>],
        read: &mut Read,
    ) -> Result<(Counts<'_>, usize), Cancelled> {
        let Self { simd, layout, step, leading: tile, moves, totals: arrived, uneven, .. } = self;
        let (uneven, Schedule { order, span, .. }) =
            (uneven.as_mut().expect("the schedule is uneven"), layout.schedule);
        let length = ranges.last().map_or(0, |last| last.end);
        let lags = ranges.iter().map(Range::len).max().unwrap_or(0).clamp(1, span) - 1;
        // An odd number of cache lines in a row spreads a column over the cache.
        let (pitch, reach) =
            ((ranges.len().div_ceil(32) | 1) * 32, (lags + 1).next_multiple_of(V::BLOCK));
        uneven.set_limits(ranges, length, lags);
        uneven.counts.clear();
        uneven.counts.resize(
            factorial(order) * pitch * layout.width.bytes() / size_of::<V::Raw>(),
            bytemuck::Zeroable::zeroed(),
        );
        arrived.clear();
        uneven.departed.clear();
        moves.departures.fill(bytemuck::Zeroable::zeroed());
        let batch = layout.lanes();
        // The next window that needs the sums before its end, and before its start. None are 0.
        let mut next = [
            ranges.partition_point(|range| range.end == 0),
            ranges.partition_point(|range| range.start == 0),
        ];
        for first in (0..length).step_by(layout.steps()) {
            let (end, back) = (length.min(first + layout.steps()), reach.min(first + V::BLOCK));
            let columns = back + (end - first).next_multiple_of(V::BLOCK) + reach;
            tile.load((length, read), first as isize - back as isize, columns, lags)?;
            for first in (first..end).step_by(batch) {
                let end = end.min(first + batch);
                context.advance((end - first) as f64 / length as f64)?;
                for (index, direction) in
                    [Direction::Back, Direction::Ahead].into_iter().enumerate()
                {
                    let totals = if index == 0 { &mut *arrived } else { &mut uneven.departed };
                    V::vectorize(
                        *simd,
                        #[inline(always)]
                        || {
                            V::align_stack(*simd);
                            for (block, position) in (first..end).step_by(V::BLOCK).enumerate() {
                                let limits = &uneven.limits[index][position..][..V::BLOCK];
                                let lags = limits.iter().copied().fold(0, u16::max).into();
                                let view = tile
                                    .view(position as isize, direction, lags)
                                    .limited(limits, &mut uneven.edge);
                                // A departure is an arrival in mirrored time.
                                step.count(
                                    &Views { arrivals: view, departures: None, turned: None },
                                    moves,
                                );
                                Self::mask(
                                    view,
                                    tile.present(position as isize),
                                    &mut moves.arrivals,
                                );
                                totals.add::<true>(block, moves, K::IS_WIDE);
                            }
                        },
                    );
                }
                for (side, next) in next.iter_mut().enumerate() {
                    let places = ranges[*next..]
                        .iter()
                        .map(|range| if side == 0 { range.end } else { range.start });
                    uneven.lanes.clear();
                    uneven.lanes.extend(
                        places
                            .take_while(|&place| place <= end)
                            .map(|place| (place - 1 - first) as u16),
                    );
                    let patterns = (side == 1).then_some(Table::sliding(order).reversed);
                    let pick = Pick {
                        window: *next,
                        lanes: &uneven.lanes,
                        pitch,
                        patterns,
                        is_start: side == 1,
                    };
                    if !uneven.lanes.is_empty() {
                        pick.take(
                            if side == 1 { uneven.departed.counts() } else { arrived.counts() },
                            batch,
                            &mut uneven.counts,
                        );
                    }
                    *next += uneven.lanes.len();
                }
            }
        }
        Ok((Counts::of(&uneven.counts, layout.width), pitch))
    }
}

impl<'a> Counts<'a> {
    pub(crate) fn of<R: bytemuck::Pod>(vectors: &'a [R], width: Width) -> Self {
        match width {
            Width::U16 => Self::U16(bytemuck::cast_slice(vectors)),
            Width::U32 => Self::U32(bytemuck::cast_slice(vectors)),
            Width::U64 => Self::U64(bytemuck::cast_slice(vectors)),
        }
    }
}
