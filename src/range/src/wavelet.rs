//! Counts the points of any range that lie below a value, with no state between queries.
//!
//! For n values of b bits: n b steps to build, 2 b bit counts a query, and 2 n b bits.
//! Claude, Navarro and Ordóñez, Information Systems 47, 15 (2015).

use std::ops::Range;

use gpe_exec::{Cancelled, Context};

/// One bit of every value, in the order that the higher bits left them.
#[derive(Clone, Debug)]
struct Level {
    /// Each 64 bits, with the number of ones before them.
    blocks: Vec<(u64, usize)>,
    zeros: usize,
}

/// A wavelet matrix.
///
/// ```
/// # let context = gpe_exec::Context::unwatched(gpe_exec::Isa::best(), 1);
/// let matrix = gpe_range::WaveletMatrix::new(context, &[7, 2, 9, 4, 1]).unwrap();
/// assert_eq!(matrix.count_below(0..4, 7), 2);
/// ```
#[derive(Clone, Debug)]
pub struct WaveletMatrix {
    /// From the highest bit.
    levels: Vec<Level>,
}

impl WaveletMatrix {
    /// The matrix of `values`.
    pub fn new(context: Context, values: &[u32]) -> Result<Self, Cancelled> {
        let bits = u32::BITS - values.iter().fold(0, |all, value| all | value).leading_zeros();
        let (mut values, mut ones) = (values.to_vec(), vec![0; values.len()]);
        let level = |bit: u32| {
            let (mut blocks, mut zeros) = (Vec::with_capacity(values.len() / 64 + 1), 0);
            for first in (0..=values.len()).step_by(64) {
                let (mut block, before) = (0, first - zeros);
                for i in first..values.len().min(first + 64) {
                    // Writing to both sides leaves no branch to mispredict.
                    let (value, is_one) = (values[i], values[i] >> bit & 1);
                    (values[zeros], ones[i - zeros]) = (value, value);
                    (block, zeros) =
                        (block | u64::from(is_one) << (i - first), zeros + 1 - is_one as usize);
                }
                blocks.push((block, before));
                context.advance(0.0)?;
            }
            let rest = &mut values[zeros..];
            rest.copy_from_slice(&ones[..rest.len()]);
            context.advance(1.0 / f64::from(bits)).map(|()| Level { blocks, zeros })
        };
        Ok(Self { levels: (0..bits).rev().map(level).collect::<Result<_, _>>()? })
    }

    /// How many values at `positions`, which lie within the matrix, are below `value`.
    #[inline(always)]
    pub fn count_below(&self, Range { mut start, mut end }: Range<usize>, value: u32) -> usize {
        if u64::from(value) >> self.levels.len() > 0 {
            return end - start;
        }
        let mut count = 0;
        for (level, bit) in self.levels.iter().zip((0..self.levels.len()).rev()) {
            let ones = |position: usize| {
                let (bits, before) = level.blocks[position / 64];
                before + (bits & ((1 << (position % 64)) - 1)).count_ones() as usize
            };
            let (first, last, is_one) = (ones(start), ones(end), value >> bit & 1 == 1);
            let (zeros, pick) =
                ([start - first, end - last], |a, b| std::hint::select_unpredictable(is_one, a, b));
            count += pick(zeros[1] - zeros[0], 0);
            (start, end) =
                (pick(level.zeros + first, zeros[0]), pick(level.zeros + last, zeros[1]));
        }
        count
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_equal_a_scan() {
        let (mut rng, context) =
            (fastrand::Rng::with_seed(4), Context::unwatched(gpe_exec::Isa::best(), 1));
        for (len, max) in [(0, 0), (1, 0), (64, 7), (128, 8), (300, 299), (99, u32::MAX)] {
            let values: Vec<_> = (0..len).map(|_| rng.u32(..=max)).collect();
            let matrix = WaveletMatrix::new(context, &values).unwrap();
            for _ in 0..2000 {
                let (end, value) = (rng.usize(..=len), rng.u32(..=max.saturating_add(20)));
                let positions = rng.usize(..=end)..end;
                let below = values[positions.clone()].iter().filter(|&&own| own < value).count();
                assert_eq!(matrix.count_below(positions, value), below);
            }
        }
    }
}
