//! The tables that `gpe_tables::trees` derives at build time, and how to read them.
//!
//! A slot is a place in the profiles from order 2 laid end to end. Each count of a basis starts in
//! its own slot, and decoding turns the counts into the profiles in place.

use ethnum::I256;

use crate::Direction;

/// One step of a [`Program`]. It appends columns to those of one colour, and names columns by their
/// place there. A column holds a number for each point of its colour.
#[derive(Debug)]
pub enum Step {
    /// A column of ones, then the number of points of this colour in each quadrant.
    Start(usize),
    /// The product of each pair.
    Multiply(usize, &'static [[u16; 2]]),
    /// The sums of each source, of the first colour, over some quadrants of each point of the
    /// second. The quadrants are a bit mask.
    Sum(usize, usize, &'static [(u16, u8)]),
}

/// Counts a list of corner trees, and each distinct subtree of them once.
#[derive(Debug)]
pub struct Program {
    pub steps: &'static [Step],
    /// The number of columns of each colour.
    pub columns: [usize; 4],
    counts: [&'static [u8]; 4],
    /// No column, and no product of a tree's last two factors, exceeds n to this power.
    pub degree: u32,
    /// The number of vertices of the largest tree.
    pub vertices: u32,
}

impl Program {
    /// The number of trees.
    pub fn trees(&self) -> usize {
        (0..4).map(|colour| self.counts(colour).len()).sum()
    }

    /// The most columns of any colour.
    pub fn widest(&self) -> usize {
        self.columns.into_iter().fold(0, usize::max)
    }

    /// For each tree with a root of this colour: its slot, and three columns whose product counts
    /// it at each root.
    #[inline(always)]
    pub fn counts(&self, colour: usize) -> impl ExactSizeIterator<Item = [usize; 4]> {
        let records = self.counts[colour].as_chunks().0.iter().map(|&r| u64::from_le_bytes(r));
        records.map(|record| [0, 16, 32, 48].map(|shift| usize::from((record >> shift) as u16)))
    }
}

/// A descending chain capped by a later, higher point, perhaps with a leaf on one of its points.
#[derive(Debug)]
pub struct Chain {
    /// The axes along which the series is reversed first.
    pub mirror: usize,
    /// The length of the descent: 3 for the pattern 3214, and 4 for 43215.
    pub links: usize,
    /// The point that bears the leaf, counted in time, and the leaf's quadrant.
    pub leaf: Option<(usize, Direction)>,
    pub slot: usize,
}

/// What to count for the profiles up to one order, and how to solve for them.
#[derive(Debug)]
pub struct TreePlan {
    pub program: Program,
    /// Sorted by mirror.
    pub chains: &'static [Chain],
    decoding: &'static [u8],
}

impl TreePlan {
    /// Turns the counts of the basis into the profiles.
    ///
    /// A count is below n^k < 2^141 wherever the profile fits 128 bits, and coefficients are small,
    /// so nothing overflows and each division is exact.
    pub fn decode(&self, slots: &mut [I256]) {
        for step in self.decoding.as_chunks().0.iter().map(|&bytes| u64::from_le_bytes(bytes)) {
            let (target, source) = (usize::from(step as u16), (step >> 16) as u16);
            let number = I256::from((step >> 32) as i32);
            slots[target] = match source {
                u16::MAX => slots[target] / number,
                _ => slots[target] + number.wrapping_mul(slots[usize::from(source)]),
            };
        }
    }
}

/// The basis of the corner-tree entropy of one order.
#[derive(Debug)]
pub struct Corners {
    /// Counts each tree into the slot of its place in the basis.
    pub program: Program,
    /// Tree after tree, 4 times the parent plus the direction of each vertex after the root.
    pub edges: &'static [u8],
    /// The longest series on which the counts surely sum to less than 2^127.
    pub longest: usize,
}

// CHAINED holds the plans of orders 4 and 5, ANCHORED those of 6 and 7, and CORNERS orders 2 to 7.
include!(concat!(env!("OUT_DIR"), "/tables.rs"));
