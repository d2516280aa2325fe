//! A series at a coarser scale: a point for each block of consecutive points (Costa and others).
//! O(scale) a block. A block with a gap is missing.

use super::float_sum::{FloatSum, Mean, NearTies};
use super::{Column, Exact, Source};

/// The points that are read at once.
const BUFFER: usize = 256;

/// How a series becomes one of blocks. Only the order of the result has a meaning.
///
/// There are `length / scale` blocks from the first point on, which is phase 0. Then come as many
/// from the second point on, and so on. A block that passes the end of the series is missing.
///
/// Integers give their exact sums. Floats give their means, and so do 128-bit integers that lie
/// too far apart for 128 bits to hold a sum.
#[derive(Clone, Copy)]
pub struct Coarsening<'a> {
    pub scale: usize,
    /// For integers that are added up exactly: what is taken from each key.
    pub floor: Option<i128>,
    /// How far the numbers of the random draws of one phase are from those of the next.
    pub draws_per_phase: u64,
    pub near_ties: &'a NearTies,
}

impl<'a> Coarsening<'a> {
    /// The `floor` for `source`. Only for 128-bit integers it reads them all.
    pub fn floor(source: &dyn Source, scale: usize) -> Option<i128> {
        match source.value_type().integer_bits? {
            ..=64 => Some(0),
            _ => floor_for_sums(source, scale),
        }
    }

    /// The blocks of `source` in its first so many `phases`.
    pub fn apply(self, source: &'a dyn Source, phases: usize) -> Box<dyn Source + 'a> {
        let Self { scale, draws_per_phase, near_ties, .. } = self;
        let blocks = SeriesBlocks { source, scale, phases, draws_per_phase };
        match self.floor {
            Some(floor) => Box::new(Sums { blocks, floor }),
            None => Box::new(Means { blocks, near_ties }),
        }
    }
}

/// The least key, if `scale` distances from it always add up to less than 2^127.
fn floor_for_sums(source: &dyn Source, scale: usize) -> Option<i128> {
    let (mut least, mut most, mut keys) = (i128::MAX, i128::MIN, [None; BUFFER]);
    for (series, part) in super::parts(source, BUFFER) {
        let keys = &mut keys[..part.len()];
        source.wide_keys(series, part.start, keys);
        keys.iter().flatten().for_each(|&key| (least, most) = (least.min(key), most.max(key)));
    }
    most.max(least).checked_sub(least)?.checked_mul(scale as i128).map(|_| least)
}

struct SeriesBlocks<'a> {
    source: &'a dyn Source,
    scale: usize,
    phases: usize,
    draws_per_phase: u64,
}

impl SeriesBlocks<'_> {
    fn shape(&self) -> (usize, usize) {
        let (series, length) = self.source.shape();
        (series, length / self.scale * self.phases)
    }

    fn read_cost(&self) -> f64 {
        5.0 * self.scale as f64
    }

    /// A block is numbered within its phase, and has the offset of its first point.
    fn draw_offsets(&self, series: usize, start: usize, out: &mut [u64]) {
        let length = self.source.shape().1;
        let blocks = length / self.scale;
        let (mut offsets, mut held) = ([0; BUFFER], 0..0);
        for (block, out) in (start..).zip(out) {
            let phase = block / blocks;
            let point = phase + block % blocks * self.scale;
            if !held.contains(&point) {
                held = point..length.min(point + BUFFER);
                self.source.draw_offsets(series, point, &mut offsets[..held.len()]);
            }
            let skipped = self.draws_per_phase.wrapping_sub(blocks as u64);
            *out = offsets[point - held.start].wrapping_add(skipped.wrapping_mul(phase as u64));
        }
    }

    /// Fills `out` with a sum for each block from block `start` on, whose points `read` gives.
    #[inline(always)]
    fn fold<P: Copy, S: Copy, T: Copy>(
        &self,
        (mut start, mut out, missing): (usize, &mut [T], T),
        (blank, read): (P, impl Fn(usize, &mut [P])),
        (zero, add): (S, impl Fn(S, P) -> S),
        mut finish: impl FnMut(S) -> T,
    ) {
        let (length, mut points) = (self.source.shape().1, [blank; BUFFER]);
        let blocks = length / self.scale;
        while !out.is_empty() {
            let own =
                out.split_off_mut(..out.len().min(blocks - start % blocks)).unwrap_or_default();
            let first = start / blocks + start % blocks * self.scale;
            let end = length.min(first + own.len() * self.scale);
            start += own.len();
            let (mut sum, mut terms, mut own) = (zero, 0, own.iter_mut());
            for first in (first..end).step_by(BUFFER) {
                let points = &mut points[..(end - first).min(BUFFER)];
                read(first, points);
                for &point in &*points {
                    (sum, terms) = (add(sum, point), terms + 1);
                    if terms == self.scale
                        && let Some(out) = own.next()
                    {
                        *out = finish(sum);
                        (sum, terms) = (zero, 0);
                    }
                }
            }
            own.for_each(|out| *out = missing);
        }
    }
}

struct Means<'a> {
    blocks: SeriesBlocks<'a>,
    near_ties: &'a NearTies,
}

impl Column for Means<'_> {
    type Value = f64;

    fn shape(&self) -> (usize, usize) {
        self.blocks.shape()
    }

    fn read_cost(&self) -> f64 {
        self.blocks.read_cost()
    }

    fn draw_offsets(&self, series: usize, start: usize, out: &mut [u64]) {
        self.blocks.draw_offsets(series, start, out);
    }

    #[inline(never)]
    fn map<T: Copy>(
        &self,
        series: usize,
        start: usize,
        out: &mut [T],
        missing: T,
        mut convert: impl FnMut(f64) -> T,
    ) {
        let SeriesBlocks { source, scale, .. } = self.blocks;
        let (epsilon, means) = (source.value_type().epsilon, out.len());
        let (mut recent, mut found) = ([Mean::MISSING; 3], 0);
        self.blocks.fold(
            (start, out, missing),
            (Exact::MISSING, |first, values| source.values(series, first, values)),
            (FloatSum::new(scale), |sum, value: Exact| sum.plus(value.high)),
            |sum| {
                let mean = sum.mean(scale, epsilon);
                found += u64::from(recent.iter().any(|&other| mean.nearly_ties(other)));
                recent = [recent[1], recent[2], mean];
                convert(mean.value)
            },
        );
        self.near_ties.add(means, found);
    }
}

/// The wide key of an integer is its value less a constant, so sums of keys keep the order of sums.
struct Sums<'a> {
    blocks: SeriesBlocks<'a>,
    /// What is taken from each key.
    floor: i128,
}

impl Column for Sums<'_> {
    type Value = i128;

    fn shape(&self) -> (usize, usize) {
        self.blocks.shape()
    }

    fn read_cost(&self) -> f64 {
        self.blocks.read_cost()
    }

    fn draw_offsets(&self, series: usize, start: usize, out: &mut [u64]) {
        self.blocks.draw_offsets(series, start, out);
    }

    #[inline(never)]
    fn map<T: Copy>(
        &self,
        series: usize,
        start: usize,
        out: &mut [T],
        missing: T,
        mut convert: impl FnMut(i128) -> T,
    ) {
        self.blocks.fold(
            (start, out, missing),
            (None, |first, keys| self.blocks.source.wide_keys(series, first, keys)),
            (Some(0), |sum: Option<i128>, key: Option<i128>| Some(sum? + (key? - self.floor))),
            |sum| sum.map_or(missing, &mut convert),
        );
    }
}
