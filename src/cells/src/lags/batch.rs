//! The profiles of many windows, as a counter hands them over.

use std::ops::Range;

/// The profiles of a batch. The count of pattern `p` in lane `i` is at `p * lanes + i`.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub enum Counts<'a> {
    U16(&'a [u16]),
    U32(&'a [u32]),
    /// These stay below 2^52, and so convert to floats exactly.
    U64(&'a [u64]),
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

impl<'a> Counts<'a> {
    pub(crate) fn of<R: bytemuck::Pod>(vectors: &'a [R], width: Width) -> Self {
        match width {
            Width::U16 => Self::U16(bytemuck::cast_slice(vectors)),
            Width::U32 => Self::U32(bytemuck::cast_slice(vectors)),
            Width::U64 => Self::U64(bytemuck::cast_slice(vectors)),
        }
    }
}

/// The most blocks in a [`StepBatch`].
pub const MOST_BLOCKS: usize = 12;

/// Consecutive steps.
pub struct StepBatch<'a> {
    /// The position of the point that arrives in the first lane.
    pub first: usize,
    /// The lanes that hold a step.
    pub steps: usize,
    /// All lanes: a multiple of 8.
    pub lanes: usize,
    /// The profile of the window after each step.
    pub counts: Counts<'a>,
    pub(super) blocks: &'a [BlockPresence],
    /// The steps in a block: a power of two.
    pub(super) block: usize,
}

/// The points present before a block, and a bit for each of its steps at which one came or left.
#[derive(Clone, Copy, Default)]
pub struct BlockPresence {
    pub(super) before: usize,
    pub(super) arrived: u32,
    pub(super) departed: u32,
}

impl BlockPresence {
    #[inline(always)]
    pub fn after(&self, step: usize) -> usize {
        let so_far = |steps: u32| (steps << (31 - step)).count_ones() as usize;
        (self.before + so_far(self.arrived)).wrapping_sub(so_far(self.departed))
    }
}

impl StepBatch<'_> {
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
