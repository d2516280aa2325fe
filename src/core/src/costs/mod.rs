//! The time of every operation that the planner counts.
//!
//! A field is the nanoseconds of the operation that it names, unless it is a factor or a share. An
//! array has an entry for each order from 2, unless it says otherwise. The module of each algorithm
//! has the formula that counts its operations.
//!
//! `examples/fit` times each algorithm on a grid of shapes, finds the constants that explain those
//! times best, and writes them to `fitted.rs`. Plans and limits come from them, and never from a clock.

mod fitted;

use bytemuck::{Pod, Zeroable};
use gpe_exec::Isa;

/// Gives each struct what the fit needs, to see it as a list of floats and to print it.
macro_rules! fitted_structs {
    ($($item:item)*) => { $(#[derive(Clone, Copy, Debug, Pod, Zeroable)] #[repr(C)] $item)* };
}

fitted_structs! {
    /// The constants of one instruction set.
    pub struct Costs {
        /// What any count takes to start and to finish, however little it has to do.
        pub(crate) call: f64,
        /// Reading a key whose [`Source::read_cost`](crate::Source::read_cost) is 1.
        pub(crate) read_key: f64,
        /// A byte of scratch space, from its allocation to its first use.
        pub(crate) scratch_byte: f64,
        /// One addition of a count that is derived from a profile.
        pub(crate) derived_addition: f64,
        pub(crate) ranking: RankingCosts,
        pub(crate) output: OutputCosts,
        pub(crate) lags: LagCosts,
        pub(crate) uneven: UnevenCosts,
        pub(crate) lane_per_window: LanePerWindowCosts,
        pub(crate) anchors: AnchorCosts,
        pub(crate) roles: RoleCosts,
        pub(crate) enumeration: EnumerationCosts,
        pub(crate) trees: [TreeCosts; 6],
        pub(crate) sliding_trees: SlidingTreeCosts,
        pub(crate) wavelet: WaveletCosts,
        pub(crate) corner_trees: [PointCosts; 6],
        pub(crate) tuples: TupleCosts,
    }

    /// Work that grows with some points.
    pub(crate) struct PointCosts {
        pub fixed: f64,
        pub point: f64,
    }

    /// One operation on integers of each width.
    pub(crate) struct WidthCosts {
        pub bits_16: f64,
        pub bits_32: f64,
        pub bits_64: f64,
    }

    pub(crate) struct RankingCosts {
        pub call: f64,
        pub key: f64,
        /// A key, for each doubling of their number.
        pub key_doubling: f64,
    }

    /// Turning profiles into results.
    pub(crate) struct OutputCosts {
        /// A profile that comes by itself, and each pattern of it.
        pub lone_window: f64,
        pub lone_pattern: f64,
        /// A window in a batch whose windows differ in length, and so in their totals.
        pub uneven_window: f64,
        /// Taking one count out of a batch.
        pub gather: f64,
        /// The term of one count: from a table, and computed.
        pub look_up: f64,
        pub logarithm: f64,
    }

    /// Lag tables. A *block* is the steps that one vector takes at once.
    pub(crate) struct LagCosts {
        /// Making a counter, starting a tape, and starting a run of windows on one.
        pub counter: f64,
        pub tape: f64,
        pub run: f64,
        /// What making a counter takes for each pattern, with each kernel.
        pub sums_setup: f64,
        pub direct_setup: f64,
        /// Comparing a block with the points at one lag.
        pub lag: f64,
        /// What that costs more, for each doubling of the tables past the second cache.
        pub lag_miss: f64,
        /// The kernel of sums, where a table entry has one byte, and where it has two.
        pub narrow_sums: [SumCosts; 5],
        pub wide_sums: [SumCosts; 5],
        /// The direct kernel on a block: each subset, and each pattern.
        pub direct_subset: f64,
        pub direct_pattern: f64,
        /// The running sum of one pattern over a block.
        pub running_sum: WidthCosts,
    }

    /// A block of arrivals or departures: its decode, each anchor, and each pair of anchors.
    pub(crate) struct SumCosts {
        pub decode: f64,
        pub anchor: f64,
        pub pair: f64,
    }

    pub(crate) struct UnevenCosts {
        /// On the time of the same work for windows of one length.
        pub factor: f64,
        /// An anchor, for each length of window in its block.
        pub blend: f64,
        /// A window that shares no point with the last.
        pub restart: f64,
        /// Picking one count of one window from the tape.
        pub pick: f64,
    }

    pub(crate) struct LanePerWindowCosts {
        /// On the time of the same work on a tape, and a further one on the comparisons.
        pub factor: f64,
        pub lag_factor: f64,
        /// Putting a key in its lane, and starting a window.
        pub key: f64,
        pub window: f64,
    }

    pub(crate) struct AnchorCosts {
        /// Keeping the ranks of a window through a move.
        pub ranks: PointCosts,
        /// A pass over the inner anchors.
        pub sweep: [f64; 6],
        /// One vector operation of such a pass, and a factor on that for each order.
        pub operation: WidthCosts,
        pub operation_factor: [f64; 6],
        /// Turning the sums into counts, and each pattern of that.
        pub drain: f64,
        pub drain_pattern: f64,
    }

    pub(crate) struct RoleCosts {
        /// Making a slider.
        pub setup: f64,
        /// An arrival or a departure at orders 4 and 5, with counts of 32 bits and of 64.
        pub narrow_move: [PointCosts; 2],
        pub wide_move: [PointCosts; 2],
        /// The same with long roles, and what each anchor costs more if it has a high digit.
        pub long_move: PointCosts,
        pub high_digit_anchor: f64,
        /// The time of a move that is not counted, over that of one that is.
        pub uncounted_share: f64,
        /// What a move costs more outside a run of windows that each follow the last by one point.
        pub single_move: f64,
    }

    pub(crate) struct EnumerationCosts {
        /// Making a slider, for each pattern.
        pub setup_pattern: f64,
        /// Keeping the ranks of a window through a move.
        pub ranks: PointCosts,
        /// A subset, and one that lacks its last point.
        pub subset: [f64; 6],
        pub partial_subset: f64,
    }

    /// A call, and the two kinds of step of [`gpe_trees::Cost`].
    pub(crate) struct TreeCosts {
        pub call: f64,
        pub point: f64,
        pub bulk: f64,
    }

    pub(crate) struct SlidingTreeCosts {
        /// Making the tree of a piece.
        pub piece: f64,
        /// An arrival or a departure at orders 2 and 3, for each doubling of the piece.
        pub move_doubling: [f64; 2],
    }

    /// One level of a wavelet matrix: building it for a point, and a query.
    pub(crate) struct WaveletCosts {
        pub build: f64,
        pub query: f64,
    }

    pub(crate) struct TupleCosts {
        /// A window that is counted from nothing.
        pub window: f64,
        pub comparison: f64,
        /// Finding an outcome in a hash table.
        pub hash: f64,
        /// A tuple that enters and leaves one sum: without a weight, and with one.
        pub counted: f64,
        pub weighted: f64,
    }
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
}

impl PointCosts {
    pub fn nanos(&self, points: f64) -> f64 {
        self.fixed + self.point * points
    }
}

impl WidthCosts {
    pub fn nanos(&self, bits: usize) -> f64 {
        match bits {
            16 => self.bits_16,
            32 => self.bits_32,
            _ => self.bits_64,
        }
    }
}

impl RankingCosts {
    pub fn nanos(&self, keys: f64) -> f64 {
        self.call + keys * (self.key + self.key_doubling * keys.max(1.0).log2())
    }
}
