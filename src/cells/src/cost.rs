//! What the kernels cost: operation counts, with constants fitted to `examples/fit.rs` of the core.
//! All times are in nanoseconds.

use gpe_exec::Isa;
use gpe_patterns::{factorial, rough_binomial};

use crate::table::Table;
use crate::{anchors, segments};

/// The older anchors of a sliding count of order `k`. A step costs the window to this power.
pub fn older_anchors(k: usize) -> usize {
    k - 1 - Table::sliding(k).degree
}

/// The time of one vector operation, with the loads and stalls that come with it.
fn operation(isa: Isa, bits: u32) -> f64 {
    let width = match (bits, isa.vector_bytes()) {
        (16, _) => 1.0,
        (32, _) => 1.25,
        (_, 64) => 1.9,
        _ => 3.0,
    };
    0.55 * width
}

/// The operations on the cells and products of one anchor choice.
fn choice(table: &Table, rows: usize) -> f64 {
    (3 * table.cells + table.monomials.len() * (table.degree - 1 + rows)) as f64
}

impl segments::Layout {
    /// Keeping the ranks of `points` points in all lanes, through one arrival or departure.
    pub fn upkeep_nanos(&self, points: f64) -> f64 {
        let lanes = self.lanes() as f64;
        40.0 + 1.2 * lanes + points * operation(self.isa, 16) * (2.0 + 96.0 / f64::from(self.bits))
    }

    /// Counting one arrival or departure in all lanes, among `points` points.
    pub fn count_nanos(&self, points: f64) -> f64 {
        let (k, operation) = (self.schedule.order, operation(self.isa, self.bits));
        let (table, anchors) = (Table::segments(k), older_anchors(k));
        let features = table.feature_count() as f64;
        let choices = if k == 2 { 0.0 } else { rough_binomial(points, anchors) };
        let carries = if self.wide { 4.0 * features * choices / self.room as f64 } else { 0.0 };
        let spills = if anchors == 2 { 3.0 * features * points } else { 0.0 };
        let totals = 0.15 * (factorial(k) * self.lanes()) as f64;
        operation * (choices * choice(table, anchors + 1) + carries + spills + 4.0 * features)
            + totals
    }
}

impl anchors::Layout {
    /// Keeping the ranks of `points` points through one arrival or departure.
    pub fn upkeep_nanos(&self, points: f64) -> f64 {
        60.0 + points * (10.0 / self.isa.vector_bytes() as f64 + 3.0 / self.lanes() as f64)
    }

    fn sweep_nanos(&self, table: &Table, rows: usize, sweeps: f64, choices: f64) -> f64 {
        let vectors = choices / self.lanes() as f64;
        let sums = 12.0 * table.features.len() as f64 / (table.shapes / rows * self.room) as f64;
        let each = choice(table, rows) + sums + 40.0;
        sweeps * (70.0 + 6.0 * table.cells as f64)
            + 1.4 * vectors * each * operation(self.isa, self.bits)
    }

    /// Counting one arrival or departure among `points` points.
    pub fn count_nanos(&self, points: f64) -> f64 {
        let Some(outer) = older_anchors(self.order).checked_sub(1) else { return 5.0 };
        let (sweeps, choices) = (rough_binomial(points, outer), rough_binomial(points, outer + 1));
        self.sweep_nanos(Table::sliding(self.order), outer + 2, sweeps, choices)
    }

    /// Counting the 5-profile of `points` points with free anchors.
    pub fn whole_nanos(&self, points: f64) -> f64 {
        self.sweep_nanos(Table::whole_5(), 2, 1.5 * points, 0.75 * rough_binomial(points, 2))
    }

    /// Turning the sums of one direction into counts.
    pub fn drain_nanos(&self) -> f64 {
        40.0 + 14.0 * factorial(self.order) as f64
    }
}
