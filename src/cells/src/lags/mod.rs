//! Many windows at once, with consecutive windows in the lanes of a vector. Orders 2 to 6.
//!
//! A window slides along a *tape* of keys, one point a step, starting empty. Every count that a step
//! needs is an entry of two *lag tables* ([`tile`]), and for consecutive steps those entries are
//! neighbours ([`view`]). Sums of their products decode into the change of each pattern's count
//! ([`one_anchor`], [`two_anchors`]), and a running sum along the lanes gives the profiles ([`totals`]).
//!
//! Windows that lie apart get a lane each instead ([`lane_per_window`]).
//!
//! A step costs the span up to order 4, and its square above. The tables take O(span^2) memory.

mod cache;
mod counter;
mod direct;
mod dispatch;
mod generated;
mod lane_per_window;
mod narrow;
mod one_anchor;
mod operands;
mod paired;
mod tile;
mod totals;
mod two_anchors;
mod uneven;
mod view;

use std::ops::Range;

use gpe_exec::{Cancelled, Context, Isa};
use gpe_patterns::{factorial, subsets};

pub use self::cache::CachedCounter;
use self::lane_per_window::Lattice;

/// Fills a slice with the keys of a tape from a position on, and says whether one is missing.
///
/// Keys of different calls are never compared, but each call must put two points in the same order.
pub type Read<'a> = dyn FnMut(usize, &mut [i64]) -> Result<bool, Cancelled> + 'a;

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
    /// One after another, for [`TapeCounter::run`].
    Sliding,
    /// Likewise, but they may be shorter, for [`TapeCounter::count`].
    Uneven,
    /// Side by side, and they may be shorter, for [`LanePerWindow::count`].
    LanePerWindow,
}

/// The profiles of a batch. The count of pattern `p` in lane `i` is at `p * lanes + i`.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub enum Counts<'a> {
    U16(&'a [u16]),
    U32(&'a [u32]),
    /// These stay below 2^52, and so convert to floats exactly.
    U64(&'a [u64]),
}

/// The most blocks in a [`Batch`].
const MOST_BLOCKS: usize = 12;

/// Consecutive steps.
pub struct Batch<'a> {
    /// The position of the point that arrives in the first lane.
    pub first: usize,
    /// The lanes that hold a step.
    pub steps: usize,
    /// All lanes: a multiple of 8.
    pub lanes: usize,
    /// The profile of the window after each step.
    pub counts: Counts<'a>,
    blocks: &'a [Presence],
    /// The steps in a block: a power of two.
    block: usize,
}

/// The points present before a block, and a bit for each of its steps at which one came or left.
#[derive(Clone, Copy, Default)]
struct Presence {
    before: usize,
    arrived: u32,
    departed: u32,
}

impl Presence {
    #[inline(always)]
    fn after(&self, step: usize) -> usize {
        let so_far = |steps: u32| (steps << (31 - step)).count_ones() as usize;
        (self.before + so_far(self.arrived)).wrapping_sub(so_far(self.departed))
    }
}

impl Batch<'_> {
    /// The points present in the window of a lane.
    #[inline]
    pub fn present(&self, lane: usize) -> usize {
        self.blocks[lane >> self.block.trailing_zeros()].after(lane & (self.block - 1))
    }

    /// No window in `lanes` has fewer points present than this. Without gaps it is the fewest.
    #[inline]
    pub fn fewest_present(&self, lanes: Range<usize>) -> usize {
        let (shift, all) = (self.block.trailing_zeros(), u32::MAX >> (32 - self.block));
        let mut fewest = self.present(lanes.start);
        let mut skipped = all >> (self.block - 1 - (lanes.start & (self.block - 1)));
        for (i, block) in
            self.blocks[lanes.start >> shift..=(lanes.end - 1) >> shift].iter().enumerate()
        {
            // A step loses a point if one leaves and none comes.
            let losses = block.departed & !block.arrived & !std::mem::take(&mut skipped);
            if losses != 0 {
                let before = if i == 0 { fewest } else { block.before };
                fewest = fewest.min(before.saturating_sub(losses.count_ones() as usize));
            }
        }
        fewest
    }
}

/// A counter for one [`Layout`], with its scratch space.
pub trait TapeCounter: Send {
    /// Slides along a tape of `length` points, and hands `emit` every step, a batch at a time.
    fn run(
        &mut self,
        context: Context,
        length: usize,
        read: &mut Read,
        emit: &mut dyn FnMut(&Batch),
    ) -> Result<(), Cancelled>;

    /// The profile of each of `windows` in a lane, and the number of all lanes, a multiple of 8.
    ///
    /// They lie on a tape that ends with the last. None starts or ends before the one before it.
    fn count(
        &mut self,
        context: Context,
        windows: &[Range<usize>],
        read: &mut Read,
    ) -> Result<(Counts<'_>, usize), Cancelled>;
}

/// A counter of windows that lie side by side, with its scratch space.
pub trait LanePerWindow: Send {
    /// The profiles of windows of these `lengths`, in the first of [`Layout::lanes`] lanes.
    ///
    /// `read` gets the index of each window in turn, and fills in all its keys.
    fn count(
        &mut self,
        context: Context,
        lengths: &[usize],
        read: &mut Read,
    ) -> Result<Counts<'_>, Cancelled>;
}

/// The type of a profile's counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Width {
    U16,
    U32,
    U64,
}

impl Width {
    /// The size of a count.
    pub fn bytes(self) -> usize {
        2 << self as usize
    }
}

/// How the subsets that hold a mover are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kernel {
    /// Through sums of products of table entries. For orders 2 to 6.
    Sums,
    /// One by one. For orders 5 to 7, with spans up to 16.
    Direct,
}

/// The operations of a slide, each on a whole block.
#[derive(Clone, Copy, Debug)]
pub struct Work {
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
}

/// A schedule with the narrowest integers that hold it.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// What is counted.
    pub schedule: Schedule,
    isa: Isa,
    /// The size of a table entry: 1 or 2. Sums of products have twice that.
    entry_bytes: usize,
    /// The type of the profiles.
    pub width: Width,
    /// How subsets are counted.
    pub kernel: Kernel,
}

/// For each order, the most lags with entries of one byte, and of two.
///
/// A step's change of a count, at most C(lags, k - 1), must fit a signed lane. An entry must fit
/// half a lane, and from order 3 with its top bit clear. From order 5, so must the product of two
/// regions' counts, and at order 6 twice an inner sum must fit a lane; its changes always have 32 bits.
/// Orders 4 and 5 stop short of those bounds, where the role counter is always the quicker.
const MOST_LAGS: [[usize; 2]; 5] = [[127, 32_767], [127, 32_767], [59, 191], [31, 31], [32, 193]];

impl Layout {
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
        let has_short_changes = entry_bytes == 1 && (order < 6 || kernel == Kernel::Direct);
        let width = match largest.checked_ilog2().unwrap_or(0) {
            bits if bits < 16 && has_short_changes => Width::U16,
            0..32 => Width::U32,
            32..52 => Width::U64,
            _ => return None,
        };
        Some(Self { schedule, isa: isa.up_to_avx2(), entry_bytes, width, kernel })
    }

    /// The longest span that has the narrowest table entries.
    pub fn narrow_span(order: usize) -> usize {
        MOST_LAGS.get(order - 2).map_or(direct::SIGHT, |most| most[0] + 1)
    }

    /// The steps in a block.
    pub fn block(&self) -> usize {
        self.isa.vector_bytes() / self.entry_bytes
    }

    /// The steps in a tile: few enough for the cache, yet many beside the span, which the next
    /// tile compares again.
    pub fn steps(&self) -> usize {
        let Schedule { span, longest, .. } = self.schedule;
        let fewest = if self.entry_bytes == 1 { 384 } else { 256 };
        let steps = span.max(fewest).min(longest).next_multiple_of(self.block());
        if self.entry_bytes == 1 { steps.min(tile::BYTE_ROW - 32 - self.margin()) } else { steps }
    }

    /// The columns of a tile beside its steps. Uneven windows look both ways from one tile.
    fn margin(&self) -> usize {
        self.schedule.span.next_multiple_of(self.block())
            * (1 + usize::from(self.schedule.mode == Mode::Uneven))
    }

    /// The blocks in a batch: enough to hide the cost of handing it on, in equal parts of a tile.
    fn blocks(&self) -> usize {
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

    fn columns(&self) -> usize {
        self.steps() + self.margin()
    }

    fn has_trailing_tile(&self) -> bool {
        let Schedule { window, span, longest, mode, .. } = self.schedule;
        span < window && window < longest && mode == Mode::Sliding
    }

    /// The bytes of its tables.
    pub fn table_bytes(&self) -> usize {
        if self.schedule.mode == Mode::LanePerWindow {
            let vector = self.isa.vector_bytes();
            return Lattice::new(self.schedule, vector).size.saturating_mul(2 * vector);
        }
        let tiles = 1 + usize::from(self.has_trailing_tile());
        tiles * 2 * (self.schedule.span + 5) * tile::row_bytes(self.columns(), self.entry_bytes)
    }

    /// All the memory of a counter, roughly.
    pub fn bytes(&self) -> usize {
        let Schedule { order, window, span, mode, .. } = self.schedule;
        let anchors = if order < 5 { 0 } else { 2_000 * span };
        let keys = if mode == Mode::LanePerWindow {
            window.saturating_mul(8 * self.block() + 8)
        } else {
            16 * self.columns()
        };
        let counts = (4 * 32 + self.lanes() * self.width.bytes() + 500) * factorial(order);
        self.table_bytes().saturating_add(keys).saturating_add(counts + anchors)
    }
}
