//! The patterns of all tuples of a stretch, in vectorised passes.

use gpe_exec::Isa;
use gpe_patterns::factorial;

use crate::input::MISSING;
use crate::sliding::NO_OUTCOME;

/// Consecutive keys of a series.
#[derive(Clone, Copy)]
pub struct Stretch<'a> {
    /// The position of the first.
    pub start: usize,
    pub keys: &'a [i64],
    /// Whether one is missing.
    pub gaps: bool,
}

/// So many codes stay in the first cache through all passes.
const PART: usize = 512;

/// Scratch space for coding.
#[derive(Default)]
pub struct Coder {
    codes: Vec<u64>,
    below: Vec<u64>,
}

/// Voids each tuple that has a missing key at one of these `offsets`.
#[inline(always)]
fn void_gaps(codes: &mut [u64], stretch: Stretch, offsets: impl Iterator<Item = usize>) {
    for offset in offsets.filter(|_| stretch.gaps) {
        for (code, &key) in codes.iter_mut().zip(&stretch.keys[offset..]) {
            *code = if key == MISSING { NO_OUTCOME } else { *code };
        }
    }
}

/// The patterns of `K` evenly spaced points in one pass. For a few points, comparing each pair again
/// for each tuple is quicker than keeping the comparisons in memory.
#[inline(always)]
fn by_pairs<const K: usize>(codes: &mut [u64], keys: &[i64], delay: usize) {
    let tuples = codes.len();
    let mut points = [keys; K];
    for (point, own) in points.iter_mut().enumerate() {
        *own = &keys[point * delay..][..tuples];
    }
    for i in 0..tuples {
        // Horner's rule, for the sum over points of (later points)! * (later points below).
        let mut code = 0;
        for own in 0..K - 1 {
            code *= (K - own) as u64;
            for later in own + 1..K {
                code += u64::from(points[later][i] < points[own][i]);
            }
        }
        codes[i] = code;
    }
}

impl Coder {
    /// The pattern of `k` evenly spaced points from each key on, in at most k - 1 passes.
    pub fn evenly(&mut self, isa: Isa, stretch: Stretch, k: usize, delay: usize) -> &mut [u64] {
        let (keys, tuples) = (stretch.keys, stretch.keys.len().saturating_sub((k - 1) * delay));
        if tuples == 0 {
            return &mut [];
        }
        self.codes.resize(keys.len(), 0);
        if (3..=5).contains(&k) {
            let codes = &mut self.codes[..tuples];
            return isa.vectorize(
                #[inline(always)]
                || {
                    match k {
                        3 => by_pairs::<3>(codes, keys, delay),
                        4 => by_pairs::<4>(codes, keys, delay),
                        _ => by_pairs::<5>(codes, keys, delay),
                    }
                    void_gaps(codes, stretch, (0..k).map(|point| point * delay));
                    codes
                },
            );
        }
        self.below.resize(keys.len(), 0);
        let (codes, below) = (&mut self.codes[..], &mut self.below[..]);
        isa.vectorize(
            #[inline(always)]
            || {
                // An index is the sum over points of (later points)! * (later points below). So a
                // tuple's is its first point's term, plus the index of the tuple after that point.
                // Codes are kept at the last point, which the two tuples share.
                codes.fill(0);
                below.fill(0);
                for later in 1..k {
                    let (count, weight) = (keys.len() - later * delay, factorial(later) as u64);
                    let pairs = keys[..count].iter().zip(&keys[later * delay..]);
                    let state = below[..count].iter_mut().zip(&mut codes[later * delay..]);
                    for ((below, code), (first, last)) in state.zip(pairs) {
                        *below += u64::from(last < first);
                        *code += weight * u64::from(*below as u32);
                    }
                }
                let codes = &mut codes[keys.len() - tuples..];
                void_gaps(codes, stretch, (0..k).map(|point| point * delay));
                codes
            },
        )
    }

    /// For `k` evenly spaced points from each key on: a number in this `base`, whose digit `i`
    /// counts the points below point `i`.
    pub fn points_below(
        &mut self,
        isa: Isa,
        stretch: Stretch,
        k: usize,
        delay: usize,
        base: u64,
    ) -> &mut [u64] {
        let part_of_pair = |first: usize, second: usize| {
            let [first_unit, second_unit] = [first, second].map(|point| base.pow(point as u32));
            move |first: i64, second: i64| {
                let first_part = if second < first { first_unit } else { 0 };
                first_part + if first < second { second_unit } else { 0 }
            }
        };
        self.sum_over_pairs(isa, stretch, (k, |point| point * delay), part_of_pair)
    }

    /// The pattern of the points at any ascending `offsets` from each key.
    pub fn scattered(&mut self, isa: Isa, stretch: Stretch, offsets: &[usize]) -> &mut [u64] {
        let part_of_pair = |first: usize, _| {
            let weight = factorial(offsets.len() - 1 - first) as u64;
            move |first: i64, second: i64| if second < first { weight } else { 0 }
        };
        self.sum_over_pairs(isa, stretch, (offsets.len(), |point| offsets[point]), part_of_pair)
    }

    /// Codes `k` points, each at its `offset` from a key, in a pass for each pair of them.
    /// `part_of_pair` takes the numbers of two points, and gives what their keys add to the code.
    fn sum_over_pairs<P: Fn(i64, i64) -> u64>(
        &mut self,
        isa: Isa,
        stretch: Stretch,
        (k, offset): (usize, impl Fn(usize) -> usize),
        part_of_pair: impl Fn(usize, usize) -> P,
    ) -> &mut [u64] {
        let keys = stretch.keys;
        self.codes.clear();
        self.codes.resize(keys.len().saturating_sub(offset(k - 1)), 0);
        let codes = &mut self.codes[..];
        if codes.is_empty() {
            return codes;
        }
        isa.vectorize(
            #[inline(always)]
            || {
                for (start, codes) in (0..).step_by(PART).zip(codes.chunks_mut(PART)) {
                    for first in 0..k {
                        for second in first + 1..k {
                            let part = part_of_pair(first, second);
                            let seconds = &keys[start + offset(second)..];
                            let pairs = keys[start + offset(first)..].iter().zip(seconds);
                            for (code, (&first, &second)) in codes.iter_mut().zip(pairs) {
                                *code += part(first, second);
                            }
                        }
                    }
                }
                void_gaps(codes, stretch, (0..k).map(&offset));
                codes
            },
        )
    }
}
