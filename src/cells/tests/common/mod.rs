//! Series to count, and a closed form for the profiles of long ones.

use gpe_cells::MISSING;
use gpe_cells::lags::Counts;
use gpe_patterns::{binomial, factorial};

/// Random, tied, constant, rising, falling, gapped, or alike in all but their last bits, by `kind`.
pub fn series(kind: usize, length: usize) -> Vec<i64> {
    let mut random = fastrand::Rng::with_seed(kind as u64);
    let value = |i: usize| match kind % 7 {
        0 => random.i64(..MISSING),
        1 => random.i64(0..3),
        2 => 7,
        3 => i as i64,
        4 => -(i as i64),
        5 => [MISSING, i64::MIN, random.i64(0..9), random.i64(0..9)][random.usize(..4)],
        _ => (random.i64(-2..2) << 60) + random.i64(0..4),
    };
    (0..length).map(value).collect()
}

pub fn present(keys: &[i64]) -> Vec<i64> {
    keys.iter().copied().filter(|&key| key != MISSING).collect()
}

pub fn count_at(counts: Counts, index: usize) -> u128 {
    match counts {
        Counts::U16(counts) => counts[index].into(),
        Counts::U32(counts) => counts[index].into(),
        Counts::U64(counts) => counts[index].into(),
    }
}

/// Blocks of equal length that rise inside and are stacked in the order `heights`. They fill few
/// cells, and so make products as large as they get.
pub fn blocks(heights: &[i64], length: usize) -> Vec<i64> {
    (0..length).map(|i| (heights[i * heights.len() / length] << 32) + i as i64).collect()
}

/// The profile of a series of a few rising runs that do not overlap in value, in closed form.
pub fn profile_of_blocks(keys: &[i64], k: usize) -> Vec<u128> {
    fn draw(runs: &[&[i64]], k: usize, subset: Vec<i64>, ways: u128, profile: &mut [u128]) {
        match runs.split_first() {
            None if subset.len() == k => profile[gpe_patterns::index(&subset)] += ways,
            None => {}
            Some((run, rest)) => {
                for take in 0..=run.len().min(k - subset.len()) {
                    let ways = ways * binomial(run.len(), take).unwrap();
                    draw(rest, k, [&subset, &run[..take]].concat(), ways, profile);
                }
            }
        }
    }
    let runs: Vec<_> = keys.chunk_by(|a, b| a >> 32 == b >> 32).collect();
    let mut profile = vec![0; factorial(k)];
    draw(&runs, k, vec![], 1, &mut profile);
    profile
}

pub const STACKINGS: [&[i64]; 4] = [&[0], &[1, 0], &[1, 2, 0], &[2, 0, 3, 1]];
