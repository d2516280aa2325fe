//! Counts and weighted sums of the points `(position, value)` in a box.
//!
//! For n values of b bits: n b steps to build, and 4 b bit counts a query. Counts take 2 n b bits,
//! and sums n b weights more.

use std::ops::Range;

use crate::Weight;

/// One bit of every value, in the order that the higher bits left them.
#[derive(Clone, Debug)]
struct Level {
    /// Each 64 bits, with the number of ones before them.
    blocks: Vec<(u64, usize)>,
    zeros: usize,
}

impl Level {
    fn new(bits: impl ExactSizeIterator<Item = bool>) -> Self {
        let len = bits.len();
        let mut blocks = vec![(0u64, 0); len / 64 + 1];
        for (i, bit) in bits.enumerate() {
            blocks[i / 64].0 |= u64::from(bit) << (i % 64);
        }
        let mut ones = 0;
        for (bits, before) in &mut blocks {
            *before = ones;
            ones += bits.count_ones() as usize;
        }
        Self { blocks, zeros: len - ones }
    }

    /// Where the zeros of `span`, and its ones, lie on the next level.
    fn split(&self, span: Range<usize>) -> [Range<usize>; 2] {
        let [start, end] = [span.start, span.end].map(|i| {
            let (bits, before) = self.blocks[i / 64];
            before + (bits & ((1 << (i % 64)) - 1)).count_ones() as usize
        });
        [span.start - start..span.end - end, self.zeros + start..self.zeros + end]
    }
}

/// A wavelet matrix: a fixed sequence of values that counts the points in any box.
#[derive(Clone, Debug)]
pub struct WaveletMatrix {
    /// From the highest bit.
    levels: Vec<Level>,
    len: usize,
}

impl WaveletMatrix {
    /// The matrix of `values`.
    pub fn new(values: &[u32]) -> Self {
        Self::build(values, |_| ())
    }

    /// The number of points in the box. Any part of it beyond the points is empty.
    pub fn count(&self, positions: Range<usize>, values: Range<u32>) -> usize {
        self.fold(positions, values, |_, span| span.len() as u64) as usize
    }

    /// Shows `arranged` the order of the positions after each level.
    fn build(values: &[u32], mut arranged: impl FnMut(&[usize])) -> Self {
        // One past the highest value must fit too, as the end of a range that has them all.
        let end = values.iter().max().map_or(0, |&max| u64::from(max) + 1);
        let mut order: Vec<_> = (0..values.len()).collect();
        let levels = (0..u64::BITS - end.leading_zeros()).rev().map(|bit| {
            let is_set = |&i: &usize| u64::from(values[i]) >> bit & 1 == 1;
            let level = Level::new(order.iter().map(is_set));
            let (ones, zeros): (Vec<_>, Vec<_>) = order.iter().copied().partition(is_set);
            order = [zeros, ones].concat();
            arranged(&order);
            level
        });
        Self { levels: levels.collect(), len: values.len() }
    }

    /// The total over the box, given the `total` of a span in the order after a level.
    fn fold<W: Weight>(
        &self,
        positions: Range<usize>,
        values: Range<u32>,
        total: impl Fn(usize, Range<usize>) -> W,
    ) -> W {
        let positions = positions.start..positions.end.min(self.len);
        if positions.is_empty() || values.is_empty() {
            return W::ZERO;
        }
        let below = |end: u32| {
            let end = u64::from(end).min((1 << self.levels.len()) - 1);
            let (mut span, mut sum) = (positions.clone(), W::ZERO);
            for (depth, level) in self.levels.iter().enumerate() {
                let [zeros, ones] = level.split(span);
                span = if end >> (self.levels.len() - 1 - depth) & 1 == 1 {
                    sum = sum.plus(total(depth, zeros));
                    ones
                } else {
                    zeros
                };
            }
            sum
        };
        below(values.end).minus(below(values.start))
    }
}

/// A wavelet matrix with a weight on each point.
#[derive(Clone, Debug)]
pub struct WeightedWaveletMatrix<W> {
    matrix: WaveletMatrix,
    /// The running sums of the weights, in the order after each level.
    sums: Vec<Vec<W>>,
}

impl<W: Weight> WeightedWaveletMatrix<W> {
    /// The matrix of `values`, with the `weight` of each position.
    pub fn new(values: &[u32], weight: impl Fn(usize) -> W) -> Self {
        let mut sums = Vec::new();
        let matrix = WaveletMatrix::build(values, |order| {
            let running = order.iter().scan(W::ZERO, |sum, &i| {
                *sum = sum.plus(weight(i));
                Some(*sum)
            });
            sums.push(std::iter::once(W::ZERO).chain(running).collect());
        });
        Self { matrix, sums }
    }

    /// The sum of the weights in the box. Any part of it beyond the points is empty.
    pub fn sum(&self, positions: Range<usize>, values: Range<u32>) -> W {
        self.matrix.fold(positions, values, |depth, span| {
            self.sums[depth][span.end].minus(self.sums[depth][span.start])
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn boxes_equal_a_scan() {
        let mut rng = fastrand::Rng::with_seed(4);
        for (len, max) in [(0, 0), (1, 0), (64, 7), (128, 8), (300, 299), (99, u32::MAX)] {
            let mut values: Vec<_> = (1..len).map(|_| rng.u32(..=max)).collect();
            values.resize(len, max);
            let weights: Vec<_> = (0..len).map(|_| rng.u64(..1 << 50)).collect();
            let plain = WaveletMatrix::new(&values);
            let weighted = WeightedWaveletMatrix::new(&values, |i| weights[i]);
            for _ in 0..2000 {
                let xs = rng.usize(..len + 3)..rng.usize(..len + 3);
                let ys = rng.u32(..=max)..rng.u32(..=max.saturating_add(20));
                let inside = (0..len).filter(|i| xs.contains(i) && ys.contains(&values[*i]));
                assert_eq!(plain.count(xs.clone(), ys.clone()), inside.clone().count());
                assert_eq!(weighted.sum(xs.clone(), ys.clone()), inside.map(|i| weights[i]).sum());
            }
        }
    }
}
