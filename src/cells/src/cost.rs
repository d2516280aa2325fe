//! The operations that the kernels take, for the planner to weigh.

use gpe_patterns::rough_binomial;

use crate::table::CellTable;
use crate::{anchors, lags};

/// The older anchors of a sliding count of order `k`. A step costs the window to this power.
pub fn older_anchors(k: usize) -> usize {
    k - 1 - CellTable::sliding(k).degree
}

impl anchors::AnchorLayout {
    /// Counting one arrival or departure among `points` points.
    pub fn work(&self, points: f64) -> anchors::AnchorWork {
        let Some(outer) = older_anchors(self.order).checked_sub(1) else {
            return anchors::AnchorWork { sweeps: 1.0, operations: 0.0 };
        };
        let (sweeps, choices) = (rough_binomial(points, outer), rough_binomial(points, outer + 1));
        let (table, rows) = (CellTable::sliding(self.order), outer + 2);
        let products = 3 * table.cells + table.monomials * (table.degree - 1 + rows);
        let sums = 12.0 * table.features.len() as f64 / (table.shapes / rows * self.room) as f64;
        let operations = choices / self.lanes() as f64 * (products as f64 + sums + 40.0);
        anchors::AnchorWork { sweeps, operations }
    }
}

impl lags::LagLayout {
    /// Sliding along a tape of `length` points.
    pub fn work(&self, length: usize) -> lags::LagWork {
        let (lags::Schedule { order, window, span, .. }, block) = (self.schedule, self.block());
        let (blocks, lags) = (length.div_ceil(block).max(1), span.min(length).saturating_sub(1));
        let departing = if length > window { blocks - window / block } else { 0 } as f64;
        // The first blocks of arrivals see only as far as the start of the tape.
        let (growing, size) = (blocks.min(lags / block) as f64, block as f64);
        let (blocks, lags) = (blocks as f64, lags as f64);
        let (first, full) = (size * growing * (growing + 1.0) / 2.0, blocks - growing);
        let squares = size * first * (2.0 * growing + 1.0) / 3.0 + (full + departing) * lags * lags;
        let tiles = if span < window { full + departing } else { full };
        lags::LagWork {
            blocks,
            moves: blocks + departing,
            lags: first + tiles * lags * (1.0 + lags / (2 * self.steps()) as f64),
            anchors: first + (full + departing) * lags,
            pairs: squares / 2.0,
            // With the spans of that kernel, at most one block is growing.
            subsets: growing * rough_binomial(size - 1.0, order - 1)
                + (full + departing) * rough_binomial(lags, order - 1),
        }
    }
}
