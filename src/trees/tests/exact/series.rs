//! Series and contexts that the tests share.

use gpe_exec::{Context, Isa};

/// A random permutation of `0..n`.
pub fn shuffled(n: usize, seed: u64) -> Vec<u32> {
    let mut ranks: Vec<_> = (0..n as u32).collect();
    fastrand::Rng::with_seed(seed).shuffle(&mut ranks);
    ranks
}

/// Noise, both monotone series, and noisy trends and ties, which crowd points into few cells.
pub fn varied(n: usize) -> Vec<Vec<u32>> {
    let mut rng = fastrand::Rng::with_seed(n as u64);
    let kinds = [(0, 1 << 40), (1, 1), (-1, 1), (1, 12), (-1, 12), (0, 3)];
    let series = kinds.map(|(slope, noise)| {
        let keys: Vec<_> = (0..n as i64).map(|x| slope * x + rng.i64(0..noise)).collect();
        gpe_range::ranks(&keys)
    });
    series.into()
}

/// One thread, and two.
pub fn contexts(isa: Isa) -> [Context<'static>; 2] {
    [1, 2].map(|threads| Context::unwatched(isa, threads))
}
