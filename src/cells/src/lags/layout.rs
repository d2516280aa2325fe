//! The widths of a counter's integers, and the sizes of its tiles and batches.

use gpe_exec::Isa;
use gpe_patterns::{factorial, subsets};

use super::batch::{MOST_BLOCKS, Width};
use super::lattice::Lattice;
use super::view::BYTE_ROW;
use super::{direct, tile};

/// What is counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Schedule {
    /// The order of the patterns.
    pub order: usize,
    /// The points in a window.
    pub window: usize,
    /// A subset counts if it fits in this many consecutive points: from `order` to `window`.
    pub span: usize,
    /// The most points on a tape.
    pub longest: usize,
    /// How its windows lie.
    pub mode: Mode,
}

/// How windows lie in the lanes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// One after another, for [`LagLayout::counter`].
    Sliding,
    /// Likewise, but they may be shorter, for [`LagLayout::uneven_counter`].
    Uneven,
    /// Side by side, and they may be shorter, for [`LagLayout::lane_per_window`].
    LanePerWindow,
}

/// How the subsets that hold a mover are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kernel {
    /// Through sums of products of table entries. For orders 2 to 6.
    Sums,
    /// One by one. For orders 5 to 7, with spans up to 32.
    Direct,
}

/// The operations of a slide, each on a whole block.
#[derive(Clone, Copy, Debug)]
pub struct LagWork {
    /// The blocks of steps.
    pub blocks: f64,
    /// The blocks of arrivals and of departures.
    pub moves: f64,
    /// The lags that are compared.
    pub lags: f64,
    /// The anchors of all moves.
    pub anchors: f64,
    /// Their pairs.
    pub pairs: f64,
    /// The subsets that hold a mover, which only the direct kernel visits.
    pub subsets: f64,
}

/// A schedule with the narrowest integers that hold it.
#[derive(Clone, Copy, Debug)]
pub struct LagLayout {
    /// What is counted.
    pub schedule: Schedule,
    pub(super) isa: Isa,
    /// The size of a table entry: 1 or 2. Sums of products have twice that.
    pub(super) entry_bytes: usize,
    /// The type of the profiles.
    pub width: Width,
    /// How subsets are counted.
    pub kernel: Kernel,
}

/// For each order, the most lags with entries of one byte, and of two.
///
/// | order | one byte | two bytes |
/// | --- | --- | --- |
/// | 2, 3 | 127: an entry is a signed operand | 32,767: likewise |
/// | 4 | 74: a move has C(74, 3) = 64,824 subsets, and fits a lane | 191: beyond that the role counter is always quicker |
/// | 5 | 31: a doubled sum, at most 2 C(31, 4) = 62,930, fits a lane | none: the role counter is quicker |
/// | 6 | 32: an inner sum, at most C(31, 4), is a signed operand, and twice it fits a lane | 364: two regions share 362 points, and 181^2 = 32,761 is a signed operand |
const MOST_LAGS: [[usize; 2]; 5] = [[127, 32_767], [127, 32_767], [74, 191], [31, 31], [32, 364]];

/// The most lags at order 6 whose moves fit 32 bits: C(222, 5) is just below 2^32.
const MOST_SHORT_MOVE_LAGS: usize = 222;

impl LagLayout {
    /// The layout for `schedule`, or `None` if its order or its counts are too high.
    pub fn new(isa: Isa, schedule: Schedule, kernel: Kernel) -> Option<Self> {
        let Schedule { order, window, span, longest, mode } = schedule;
        // The limits of uneven windows are worked out in 16 bits.
        (mode != Mode::Uneven || span < 32_000).then_some(())?;
        let entry_bytes = match kernel {
            Kernel::Direct => (order >= 5 && span <= direct::SIGHT).then_some(1)?,
            Kernel::Sums => {
                1 + MOST_LAGS.get(order - 2)?.iter().position(|&most| span - 1 <= most)?
            }
        };
        let largest = subsets(window.min(longest), order, Some(span))?;
        let has_short_moves = match kernel {
            Kernel::Sums => entry_bytes == 1 && order < 6,
            Kernel::Direct => !direct::has_wide_moves(order, span - 1),
        };
        let width = match largest.checked_ilog2().unwrap_or(0) {
            bits if bits < 16 && has_short_moves => Width::U16,
            0..32 if order < 6 || span - 1 <= MOST_SHORT_MOVE_LAGS => Width::U32,
            0..52 => Width::U64,
            _ => return None,
        };
        Some(Self { schedule, isa: isa.up_to_avx2(), entry_bytes, width, kernel })
    }

    /// The longest span that has the narrowest table entries.
    pub fn narrow_span(order: usize) -> usize {
        MOST_LAGS.get(order - 2).map_or(direct::SIGHT, |most| most[0] + 1)
    }

    /// Whether the counts of one move need 64 bits. Those of a profile then have as many.
    pub(super) fn has_long_moves(&self) -> bool {
        self.schedule.order == 6 && self.schedule.span - 1 > MOST_SHORT_MOVE_LAGS
    }

    /// The steps in a block.
    pub fn block(&self) -> usize {
        self.isa.vector_bytes() / self.entry_bytes
    }

    /// The steps in a tile: few enough for the cache, yet many beside the span, which the next
    /// tile compares again.
    pub fn steps(&self) -> usize {
        let Schedule { span, longest, .. } = self.schedule;
        // A row of bytes ends with a block to spare, which is at most 32 bytes.
        let fewest = if self.entry_bytes == 1 { 384 } else { 256 };
        let steps = span.max(fewest).min(longest).next_multiple_of(self.block());
        if self.entry_bytes == 1 { steps.min(BYTE_ROW - 32 - self.margin()) } else { steps }
    }

    /// The columns of a tile beside its steps. Uneven windows look both ways from one tile.
    fn margin(&self) -> usize {
        self.schedule.span.next_multiple_of(self.block())
            * (1 + usize::from(self.schedule.mode == Mode::Uneven))
    }

    /// The blocks in a batch: enough to hide the cost of handing it on, in equal parts of a tile.
    pub(super) fn blocks(&self) -> usize {
        // Up to 720 vectors of counts for each half of a block stay in the first cache.
        let (most, all) = (720 / factorial(self.schedule.order), self.steps() / self.block());
        let most = most.clamp(1, MOST_BLOCKS);
        if self.schedule.mode == Mode::LanePerWindow {
            most.min(4)
        } else {
            all.div_ceil(all.div_ceil(most))
        }
    }

    /// The lanes in a batch.
    pub fn lanes(&self) -> usize {
        self.blocks() * self.block()
    }

    pub(super) fn columns(&self) -> usize {
        self.steps() + self.margin()
    }

    pub(super) fn has_trailing_tile(&self) -> bool {
        let Schedule { window, span, longest, mode, .. } = self.schedule;
        span < window && window < longest && mode == Mode::Sliding
    }

    /// The bytes of its tables.
    pub fn table_bytes(&self) -> usize {
        if self.schedule.mode == Mode::LanePerWindow {
            let vector = self.isa.vector_bytes();
            return Lattice::new(self.schedule.window, self.schedule.span, vector)
                .size
                .saturating_mul(2 * vector);
        }
        let tiles = 1 + usize::from(self.has_trailing_tile());
        tiles * 2 * (self.schedule.span + 5) * tile::row_bytes(self.columns(), self.entry_bytes)
    }

    /// All the memory of a counter, roughly.
    pub fn bytes(&self) -> usize {
        let Schedule { order, window, span, mode, .. } = self.schedule;
        let kernel = match self.kernel {
            Kernel::Direct => direct::bytes(order, span - 1),
            Kernel::Sums if order < 5 => 0,
            // The anchors, and the operands that are stored for them.
            Kernel::Sums => 2_000 * span,
        };
        let keys = if mode == Mode::LanePerWindow {
            window.saturating_mul(8 * self.block() + 8)
        } else {
            16 * self.columns()
        };
        // For each pattern: four vectors of moves, a batch, and less than 500 bytes of sums and totals.
        let counts = (4 * 32 + self.lanes() * self.width.bytes() + 500) * factorial(order);
        self.table_bytes().saturating_add(keys).saturating_add(counts + kernel)
    }
}
