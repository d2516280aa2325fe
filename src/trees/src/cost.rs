//! What a call will cost, before it is made.

use crate::profile::Route;

/// An estimate of the resources of one call.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cost {
    /// The time on one thread, without ranking.
    pub seconds: f64,
    /// The peak memory, without the ranks.
    pub bytes: f64,
}

/// The cost of [`profiles`](crate::profiles) on `n` points, with the memory of `threads` threads.
pub fn cost(n: usize, k: usize, threads: usize) -> Cost {
    let n = n as f64;
    let seconds = match k {
        ..=3 => 1e-8 * n,
        4 | 5 => [4e-9, 6e-8][k - 4] * n.powf(5.0 / 3.0),
        _ => [1e-7, 6e-7][k - 6] * n * n,
    };
    Cost { seconds, bytes: n * threads as f64 * if k <= 3 { 0.25 } else { 800.0 } }
}

/// The cost of [`CornerCounter::count`](crate::CornerCounter::count) on `n` points.
pub fn corner_cost(n: usize, k: usize) -> Cost {
    let scale = 3f64.powi(k as i32 - 2) * n as f64;
    Cost { seconds: 2e-8 * scale, bytes: 10.0 * scale }
}

pub(crate) fn route(n: usize, k: usize) -> Route {
    match k {
        ..=5 => Route::Chained { strip: ((n as f64).cbrt() * 3.0) as usize + 1 },
        _ => Route::Anchored,
    }
}
