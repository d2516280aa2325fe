//! Many windows at once, with consecutive windows in the lanes of a vector. Orders 2 to 6.
//!
//! A window slides along a *tape* of keys, one point a step, starting empty. Every count that a step
//! needs is an entry of two *lag tables* ([`tile`]), and for consecutive steps those entries are
//! neighbours ([`view`]). Sums of their products decode into the change of each pattern's count
//! ([`low`], [`high`]), and a running sum along the lanes gives the profiles ([`totals`]).
//!
//! A step costs the span up to order 4, and its square above. The tables take O(span^2) memory.

mod counter;
mod derived;
mod direct;
mod high;
mod items;
mod low;
mod narrow;
mod paired;
mod spare;
mod tile;
mod totals;
mod uneven;
mod view;

use std::ops::Range;

use gpe_exec::{Cancelled, Context, Isa};
use gpe_patterns::{factorial, subsets};

use self::counter::Slider;
use self::direct::Direct;
use self::high::High;
use self::low::Low;
use self::paired::Paired;
pub use self::spare::Lent;
use crate::vector::portable::Portable;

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
    /// Whether it is for [`Counter::count`], whose windows may be shorter, and not for [`Counter::run`].
    pub is_uneven: bool,
}

/// Windows on a tape, which ends with the last. None starts or ends before the one before it.
#[derive(Clone, Copy)]
pub struct Windows<'a> {
    /// The positions of each.
    pub ranges: &'a [Range<usize>],
    /// Whether no two share a point. That saves counting departures.
    pub are_apart: bool,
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
pub trait Counter: Send {
    /// Slides along a tape of `length` points, and hands `emit` every step, a batch at a time.
    fn run(
        &mut self,
        context: Context,
        length: usize,
        read: &mut Read,
        emit: &mut dyn FnMut(&Batch),
    ) -> Result<(), Cancelled>;

    /// The profile of each of `windows` in a lane, and the number of all lanes, a multiple of 8.
    fn count(
        &mut self,
        context: Context,
        windows: Windows,
        read: &mut Read,
    ) -> Result<(Counts<'_>, usize), Cancelled>;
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
const MOST_LAGS: [[usize; 2]; 5] =
    [[127, 32_767], [127, 32_767], [59, 2_345], [31, 362], [32, 193]];

impl Layout {
    /// The layout for `schedule`, or `None` if its order or its counts are too high.
    pub fn new(isa: Isa, schedule: Schedule, kernel: Kernel) -> Option<Self> {
        let Schedule { order, window, span, longest, is_uneven } = schedule;
        // The limits of uneven windows are worked out in 16 bits.
        (!is_uneven || span < 32_000).then_some(())?;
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
            * (1 + usize::from(self.schedule.is_uneven))
    }

    /// The blocks in a batch: enough to hide the cost of handing it on, in equal parts of a tile.
    fn blocks(&self) -> usize {
        let (most, all) = (720 / factorial(self.schedule.order), self.steps() / self.block());
        all.div_ceil(all.div_ceil(most.clamp(1, MOST_BLOCKS)))
    }

    fn columns(&self) -> usize {
        self.steps() + self.margin()
    }

    fn has_trailing_tile(&self) -> bool {
        let Schedule { window, span, longest, is_uneven, .. } = self.schedule;
        span < window && window < longest && !is_uneven
    }

    /// The bytes of its tables.
    pub fn table_bytes(&self) -> usize {
        let tiles = 1 + usize::from(self.has_trailing_tile());
        tiles * 2 * (self.schedule.span + 5) * tile::row_bytes(self.columns(), self.entry_bytes)
    }

    /// All the memory of a counter, roughly.
    pub fn bytes(&self) -> usize {
        let Schedule { order, span, .. } = self.schedule;
        let anchors = if order < 5 { 0 } else { 2_000 * span };
        self.table_bytes() + 16 * self.columns() + 700 * factorial(order) + anchors
    }

    /// A new counter.
    pub fn counter(self) -> Box<dyn Counter> {
        match (self.isa, self.entry_bytes) {
            #[cfg(target_arch = "x86_64")]
            (Isa::Avx2(simd), 1) => self.counter_of_bytes::<crate::vector::x86::Avx2<u16>>(simd),
            #[cfg(target_arch = "x86_64")]
            (Isa::Avx2(simd), _) => self.counter_of::<crate::vector::x86::Avx2<u32>>(simd),
            (_, 1) => self.counter_of_bytes::<Portable<u16>>(()),
            (_, _) => self.counter_of::<Portable<u32>>(()),
        }
    }

    fn counter_of_bytes<V: Paired<Lane = u16>>(self, simd: V::Simd) -> Box<dyn Counter> {
        let lags = self.schedule.span - 1;
        match (self.kernel, self.schedule.order) {
            (Kernel::Sums, _) => self.counter_of::<V>(simd),
            (Kernel::Direct, 5) => {
                Box::new(Slider::new(simd, self, Direct::<V, 5>::new(simd, lags)))
            }
            (Kernel::Direct, 6) => {
                Box::new(Slider::new(simd, self, Direct::<V, 6>::new(simd, lags)))
            }
            (Kernel::Direct, _) => {
                Box::new(Slider::new(simd, self, Direct::<V, 7>::new(simd, lags)))
            }
        }
    }

    fn counter_of<V: Paired>(self, simd: V::Simd) -> Box<dyn Counter> {
        let lags = self.schedule.span - 1;
        match self.schedule.order {
            2 => Box::new(Slider::new(simd, self, Low::<V, 2>(simd))),
            3 => Box::new(Slider::new(simd, self, Low::<V, 3>(simd))),
            4 => Box::new(Slider::new(simd, self, Low::<V, 4>(simd))),
            5 => Box::new(Slider::new(simd, self, High::<V, 5>::new(simd, lags))),
            _ => Box::new(Slider::new(simd, self, High::<V, 6>::new(simd, lags))),
        }
    }
}
