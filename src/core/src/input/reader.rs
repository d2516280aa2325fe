//! Reads keys with their ties settled. O(1) a point, or a sort for random ties and 128-bit values.

use gpe_exec::{Cancelled, Context};

use super::draws::draw;
use super::{MISSING, Source};

/// The points read between two looks at the stop flag.
const BLOCK: usize = 1 << 18;
/// The draws that are made at once.
const DRAWS: usize = 1 << 12;

/// A source, and how its ties are broken.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub source: &'a dyn Source,
    pub tie_seed: Option<u64>,
    /// The position of the source's first point, for the random draws.
    pub origin: u64,
}

impl Reader<'_> {
    /// The bytes for each point of a read that has to rank 128-bit keys: the key, its upper half,
    /// three ranks, and the sort's own.
    pub const RANKING_BYTES: f64 = 32.0 + 8.0 + 12.0 + 20.0;

    /// Fills `keys` from `start` on, and says whether a point is missing.
    ///
    /// Keys can only be compared with those of the same call.
    pub fn read(
        &self,
        context: Context,
        series: usize,
        start: usize,
        keys: &mut [i64],
    ) -> Result<bool, Cancelled> {
        let mut gaps = Some(false);
        for (i, block) in keys.chunks_mut(BLOCK).enumerate() {
            context.advance(0.0)?;
            gaps = gaps.and_then(|gaps| {
                Some(self.source.keys(context.isa, series, start + i * BLOCK, block)? | gaps)
            });
        }
        let gaps = match gaps {
            Some(gaps) => gaps,
            None => self.rank_wide_keys(context, series, start, keys)?,
        };
        if let Some(seed) = self.tie_seed {
            self.shuffle_ties(context, seed, series, start, keys)?;
        }
        Ok(gaps)
    }

    /// Orders equal keys by the draw of each point.
    fn shuffle_ties(
        &self,
        context: Context,
        seed: u64,
        series: usize,
        start: usize,
        keys: &mut [i64],
    ) -> Result<(), Cancelled> {
        let present = || keys.iter().copied().filter(|&key| key != MISSING);
        let (least, most) = (present().min().unwrap_or(0), present().max().unwrap_or(0));
        // Quantised data differs in few bits, and needs no sort to make room for the draw.
        let unused =
            present().fold(0, |bits, key| bits | key.abs_diff(least)).trailing_zeros().min(63);
        let ranks = if most.abs_diff(least) >> unused < u32::MAX.into() {
            keys.iter().map(|key| (key.abs_diff(least) >> unused) as u32).collect()
        } else {
            dense_ranks(context, keys)?
        };
        let mut offsets = vec![0; keys.len().min(DRAWS)];
        for (first, keys) in (0..).step_by(DRAWS).zip(keys.chunks_mut(DRAWS)) {
            context.advance(0.0)?;
            self.source.draw_offsets(series, start + first, &mut offsets[..keys.len()]);
            let position = self.origin.wrapping_add((start + first) as u64);
            for (i, key) in keys.iter_mut().enumerate().filter(|(_, key)| **key != MISSING) {
                let number = position.wrapping_add(i as u64).wrapping_add(offsets[i]);
                *key = pack(ranks[first + i], draw(seed, number));
            }
        }
        Ok(())
    }

    /// Ranks 128-bit keys: by their lower halves, their upper halves, and then both ranks together.
    fn rank_wide_keys(
        &self,
        context: Context,
        series: usize,
        start: usize,
        keys: &mut [i64],
    ) -> Result<bool, Cancelled> {
        let mut wide = vec![None; keys.len()];
        self.source.wide_keys(series, start, &mut wide);
        let upper: Vec<_> = wide.iter().map(|key| (key.unwrap_or(0) >> 64) as i64).collect();
        for (lower, key) in keys.iter_mut().zip(&wide) {
            *lower = key.unwrap_or(0) as i64 ^ i64::MIN;
        }
        let (upper_ranks, lower_ranks) =
            (dense_ranks(context, &upper)?, dense_ranks(context, keys)?);
        for (i, key) in keys.iter_mut().enumerate() {
            *key = wide[i].map_or(MISSING, |_| pack(upper_ranks[i], lower_ranks[i]));
        }
        Ok(wide.contains(&None))
    }
}

/// A key that orders by `major`, which is not `u32::MAX`, and then by `minor`.
fn pack(major: u32, minor: u32) -> i64 {
    (i64::from(major) << 32 | i64::from(minor)) ^ i64::MIN
}

/// For each key, the number of distinct keys below it.
fn dense_ranks(context: Context, keys: &[i64]) -> Result<Vec<u32>, Cancelled> {
    let mut ranks = gpe_range::ranks_in(context.part(0.0), keys)?;
    let mut ascending = vec![0; keys.len()];
    (0..).zip(&ranks).for_each(|(i, &rank)| ascending[rank as usize] = i);
    let equal = |&a: &u32, &b: &u32| keys[a as usize] == keys[b as usize];
    for (rank, tied) in (0..).zip(ascending.chunk_by(equal)) {
        context.advance(0.0)?;
        tied.iter().for_each(|&i| ranks[i as usize] = rank);
    }
    Ok(ranks)
}
