//! A series at a coarser scale: a point for each block of consecutive points (Costa and others).
//! O(scale) a block. A block with a gap is missing.

use super::{Column, Exact, Source};

/// The points that are read at once.
const BUFFER: usize = 256;

/// The blocks of `scale` points of `source`. Only the order of the result has a meaning.
///
/// There are `length / scale` blocks from the first point on, then as many from the second point
/// on, and so on for `phases` starts. One that passes the end of the series is missing.
///
/// Integers give their exact sums. Floats give their means, and so do 128-bit integers that lie
/// too far apart for 128 bits to hold a sum.
pub fn coarse<'a>(source: &'a dyn Source, scale: usize, phases: usize) -> Box<dyn Source + 'a> {
    let floor = match source.integer_bits() {
        Some(..=64) => Some(0),
        Some(_) => floor_for_sums(source, scale),
        None => None,
    };
    let blocks = Blocks { source, scale, phases };
    match floor {
        Some(floor) => Box::new(Sums { blocks, floor }),
        None => Box::new(Means(blocks)),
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

struct Blocks<'a> {
    source: &'a dyn Source,
    scale: usize,
    phases: usize,
}

impl Blocks<'_> {
    fn shape(&self) -> (usize, usize) {
        let (series, length) = self.source.shape();
        (series, length / self.scale * self.phases)
    }

    fn read_cost(&self) -> f64 {
        5.0 * self.scale as f64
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

struct Means<'a>(Blocks<'a>);

impl Column for Means<'_> {
    type Value = f64;

    fn shape(&self) -> (usize, usize) {
        self.0.shape()
    }

    fn read_cost(&self) -> f64 {
        self.0.read_cost()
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
        let Blocks { source, scale, .. } = self.0;
        // Dividing by a power of two first changes no digit, and keeps the sum finite.
        let shrink = 1.0 / scale.next_power_of_two() as f64;
        self.0.fold(
            (start, out, missing),
            (Exact::MISSING, |first, values| source.values(series, first, values)),
            (0.0, |sum, value: Exact| sum + value.high * shrink),
            |sum| convert(sum / (scale as f64 * shrink)),
        );
    }
}

/// The wide key of an integer is its value less a constant, so sums of keys keep the order of sums.
struct Sums<'a> {
    blocks: Blocks<'a>,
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
