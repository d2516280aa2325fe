//! The steps and the memory that a call will take. The order of the points changes them little.

use gpe_exec::cores;

use crate::tables::{ANCHORED, CHAINED, CORNERS};
use crate::{chains, columns};

/// An estimate of the resources of one call.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cost {
    /// The points, each weighted by what wide words and cache misses add to its time.
    pub points: f64,
    /// The steps that grow faster than the points, likewise.
    pub bulk: f64,
    /// The peak memory, without the ranks.
    pub bytes: f64,
}

/// The cost of [`profiles`](crate::profiles) on `n` points, with the memory of `threads` threads.
pub fn cost(n: usize, k: usize, threads: usize) -> Cost {
    match k {
        ..=3 => low(n as f64, k, threads),
        4 | 5 => chained(n, k, threads),
        _ => anchored(n, k, threads),
    }
}

/// The cost of [`CornerCounter::count`](crate::CornerCounter::count) on `n` points.
pub fn corner_cost(n: usize, k: usize) -> Cost {
    let program = &CORNERS[k - 2].program;
    let width = match columns::word_bits(program, n) {
        32 => 1.0,
        64 => 2.7,
        _ => 5.3,
    };
    let points = n as f64 * width * cache_misses(n as f64, 1e6);
    Cost { points, bulk: 0.0, bytes: columns::bytes(program, n, cores()) }
}

fn low(n: f64, k: usize, threads: usize) -> Cost {
    let points = n * cache_misses(n, if k == 2 { 4e5 } else { 1.5e6 });
    Cost { points, bulk: 0.0, bytes: 200.0 + 0.2 * n * threads.clamp(1, 2) as f64 }
}

fn chained(n: usize, k: usize, threads: usize) -> Cost {
    let (len, wide) = (n as f64, !chains::fits_64_bits(n, k - 1, false));
    let bulk = len.powf(5.0 / 3.0) * if wide { 2.5 } else { 1.0 };
    // The trees' columns are gone before the chains start.
    let word = if wide { 16.0 } else { 8.0 };
    let words = 3 + threads * chains::LANES * (k - 3);
    let trees = columns::bytes(&CHAINED[k - 4].program, n, threads);
    Cost { points: len, bulk, bytes: trees.max(len * (16.0 + word * words as f64)) }
}

fn anchored(n: usize, k: usize, threads: usize) -> Cost {
    let (len, program) = (n as f64, &ANCHORED[k - 6].program);
    // An anchor's largest quadrant sets its width. These are its share in four typical anchors.
    let is_wide = |share: &&f64| columns::word_bits(program, (*share * len) as usize) > 32;
    let wide = [0.38, 0.5, 0.61, 0.77].iter().filter(is_wide).count() as f64 / 4.0;
    let bulk = len * len * (1.0 + 2.7 * wide);
    // With both widths in use, a thread keeps columns of each.
    let widths = if columns::word_bits(program, n) > 32 { 1.5 } else { 1.0 };
    let each = widths * columns::bytes(program, n, 1) + 16.0 * len;
    Cost { points: len, bulk, bytes: each * threads as f64 + columns::bytes(program, 0, 1) }
}

/// How much slower a pass over `n` points is than one in cache, if twice as slow at `knee`.
fn cache_misses(n: f64, knee: f64) -> f64 {
    1.0 + (n / knee).powf(0.45).min(10.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn costs_are_finite_and_grow_with_the_length() {
        let lengths = (0..usize::BITS).rev().map(|bits| usize::MAX >> bits);
        for k in 2..=7 {
            for estimate in [|n, k| cost(n, k, 2), corner_cost] {
                let costs: Vec<_> = lengths.clone().map(|n| estimate(n, k)).collect();
                assert!(costs.is_sorted_by(|a, b| a.points < b.points
                    && a.bulk <= b.bulk
                    && a.bytes <= b.bytes));
                assert!(
                    costs.iter().all(|cost| ((cost.points + cost.bulk) * cost.bytes).is_normal())
                );
            }
        }
    }
}
