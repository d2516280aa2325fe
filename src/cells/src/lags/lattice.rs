//! The layout of lag tables in which each lane is a window of its own.

use super::view::BYTE_ROW;

/// The positions before the first that a view may read.
const GUARD: usize = 2;

/// Where the entries of a table lie, in vectors.
///
/// The kernels want a fixed distance from lag to lag, and only one vector of that is a position's.
/// So positions lie between each other's lags, at a distance that is coprime to it.
#[derive(Clone, Copy)]
pub struct Lattice {
    pub lags: usize,
    pub lag_step: usize,
    pub position_step: usize,
    /// The vectors of a table.
    pub size: usize,
}

impl Lattice {
    pub fn new(window: usize, span: usize, vector_bytes: usize) -> Self {
        const { assert!(BYTE_ROW == 7 * 64) };
        let (lags, lag_step, odd) = (span - 1, BYTE_ROW / vector_bytes, (span + 3) | 1);
        let position_step = if odd.is_multiple_of(7) { odd + 2 } else { odd };
        let size = (window + GUARD).saturating_mul(position_step);
        Self { lags, lag_step, position_step, size: size.saturating_add((lags + 4) * lag_step) }
    }

    /// Lags go from -1 to `lags + 2`. The first two stay zero, and the last counts the points present.
    #[inline(always)]
    pub fn at(self, lag: usize, position: usize) -> usize {
        (lag + 1) * self.lag_step + (position + GUARD) * self.position_step
    }
}
