//! The nanoseconds of every operation that the planner counts.
//!
//! `examples/fit.rs` times each route on a grid of shapes, finds the constants that explain those
//! times best, and writes them to `fitted.rs`. Plans and limits come from them, and never from a clock.

mod fitted;

use bytemuck::{Pod, Zeroable};
use gpe_exec::Isa;

/// An array has a constant for each order from 2, unless it says otherwise.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Costs {
    /// Reading a key, in units of [`Source::read_cost`](crate::Source::read_cost).
    pub(crate) read: f64,
    /// A byte of scratch space, from its allocation to its first use.
    pub(crate) byte: f64,
    /// Ranking keys: a call, a key, and a key for each doubling of their number.
    pub(crate) ranking: [f64; 3],
    /// A lone window's result, and each pattern of it.
    pub(crate) write: [f64; 2],

    /// Lag tables: a counter, a tape, and a run of windows on it.
    pub(crate) lag_setup: [f64; 3],
    /// One lag of a block in the tables.
    pub(crate) lag_compare: f64,
    /// What that costs more for each doubling of the tables past the second cache.
    pub(crate) lag_miss: f64,
    /// A block of arrivals or departures: decoding it, each anchor, and each pair of them.
    pub(crate) lag_decode: [f64; 6],
    pub(crate) lag_anchor: [f64; 6],
    pub(crate) lag_pair: [f64; 6],
    /// A block that is counted directly: each subset, and each pattern.
    pub(crate) lag_direct: [f64; 2],
    /// The running sum of one pattern over a block, for counts of 16, 32 and 64 bits.
    pub(crate) lag_running: [f64; 3],
    /// One pattern of a window: its look-up, its logarithm, and gathering it from a block.
    pub(crate) lag_write: [f64; 3],
    /// Uneven windows: a factor on the work, an anchor for each length in its block, and picking one
    /// pattern of a window.
    pub(crate) lag_uneven: [f64; 3],
    /// Windows side by side: a factor on the work, a further one on comparing, a key, and a window.
    pub(crate) lag_abreast: [f64; 4],

    /// Lanes over anchors: keeping ranks through a move, and each point of that.
    pub(crate) upkeep: [f64; 2],
    /// A sweep over the inner anchors.
    pub(crate) sweep: [f64; 6],
    /// One operation of a sweep, on lanes of 16, 32 and 64 bits, and a factor for each order.
    pub(crate) operation: [f64; 3],
    pub(crate) operation_factor: [f64; 6],
    /// Turning sums into counts, and each pattern of that.
    pub(crate) drain: [f64; 2],

    pub(crate) roles: RoleCosts,

    /// Enumeration: each subset, each that lacks its last point, and each pattern to set up.
    pub(crate) subset: [f64; 6],
    pub(crate) partial_subset: f64,
    pub(crate) enumeration_setup: f64,
    /// Keeping its ranks through a move, and each point of that.
    pub(crate) enumeration_upkeep: [f64; 2],

    /// Trees: a call, and the two kinds of step of [`gpe_trees::Cost`].
    pub(crate) tree_call: [f64; 6],
    pub(crate) tree_point: [f64; 6],
    pub(crate) tree_bulk: [f64; 6],
    /// A move of a sliding tree of order 2 or 3, for each level.
    pub(crate) tree_slide: [f64; 2],
    /// Making such a tree for a piece.
    pub(crate) tree_slide_piece: f64,
    /// A level of a wavelet matrix: building it for a point, and a query.
    pub(crate) wavelet: [f64; 2],
    /// The basis of corner trees: a call, and a step.
    pub(crate) corner_call: [f64; 6],
    pub(crate) corner_point: [f64; 6],
    /// One addition of a count that is derived from a profile.
    pub(crate) derive: f64,

    /// Tuples: a window that is counted from nothing, a comparison, and hashing an outcome.
    pub(crate) coding: [f64; 3],
    /// A tuple that comes and goes in one sum: counted, and weighted.
    pub(crate) event: [f64; 2],
}

/// The role counter.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct RoleCosts {
    /// Making a slider.
    pub setup: f64,
    /// An arrival or a departure at orders 4 and 5, with counts of 32 bits and of 64.
    pub narrow_move: [MoveCosts; 2],
    pub wide_move: [MoveCosts; 2],
    /// The same with long roles, and what each anchor costs more if it has a high digit.
    pub long_move: MoveCosts,
    pub high_digit_anchor: f64,
    /// The time of a move that is not counted, over that of one that is.
    pub uncounted_share: f64,
    /// What a move costs more outside a run of windows that each follow the last by one point.
    pub single_move: f64,
}

/// An arrival or a departure.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct MoveCosts {
    pub fixed: f64,
    pub anchor: f64,
}

impl Costs {
    /// The fitted constants. AVX-512 has those of AVX2.
    pub fn of(isa: Isa) -> &'static Self {
        if isa.vector_bytes() > 16 { &fitted::AVX2 } else { &fitted::PORTABLE }
    }

    /// Every constant, for a fit to adjust.
    pub fn constants(&mut self) -> &mut [f64] {
        bytemuck::cast_slice_mut(std::slice::from_mut(self))
    }

    /// Ranking so many keys.
    pub(crate) fn ranking(&self, points: f64) -> f64 {
        self.ranking[0] + points * (self.ranking[1] + self.ranking[2] * points.max(1.0).log2())
    }
}
