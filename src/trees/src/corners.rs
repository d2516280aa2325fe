//! The counts behind the corner-tree entropy. Time: n log n. Space: linear.

use ethnum::I256;
use gpe_exec::{Cancelled, Context};

use crate::Direction;
use crate::columns::Evaluator;
use crate::tables::CORNERS;

/// The basis of order `k`, from 2 to 7: for each tree, the parent and direction of the vertices
/// 1 to `k - 1`. Vertex 0 is the root.
///
/// Take all such lists with parents before children, in lexicographic order with NE < NW < SE < SW.
/// A tree is in the basis if its occurrences in the patterns of order `k` are linearly independent
/// of those of the trees before it.
pub fn corner_trees(k: usize) -> Vec<Vec<(usize, Direction)>> {
    let edge = |&code: &u8| (usize::from(code / 4), Direction::ALL[usize::from(code % 4)]);
    CORNERS[k - 2].edges.chunks(k - 1).map(|tree| tree.iter().map(edge).collect()).collect()
}

/// The longest series for which the counts of order `k`, and their sum, surely fit 127 bits.
pub fn corner_max_len(k: usize) -> usize {
    CORNERS[k - 2].longest
}

/// Counts the trees of [`corner_trees`], and keeps its scratch space between series.
///
/// An occurrence maps each vertex to a point, so that every child lies in its direction from its
/// parent. Two vertices may share a point.
#[derive(Debug)]
pub struct CornerCounter {
    evaluator: Evaluator,
    longest: usize,
    slots: Vec<I256>,
    counts: Vec<u128>,
}

impl CornerCounter {
    /// A counter of order `k`, from 2 to 7.
    pub fn new(k: usize) -> Self {
        Self::with_bits(k, 0)
    }

    /// A counter in words of at least `bits` bits. With it, tests reach the wide words on short series.
    pub fn with_bits(k: usize, bits: u32) -> Self {
        let basis = &CORNERS[k - 2];
        let trees = basis.program.trees();
        Self {
            evaluator: Evaluator::new(&basis.program, bits),
            longest: basis.longest,
            slots: vec![I256::ZERO; trees],
            counts: vec![0; trees],
        }
    }

    /// The number of occurrences of each tree in the series with these ranks.
    ///
    /// # Panics
    ///
    /// If the series is longer than [`corner_max_len`].
    pub fn count(&mut self, context: Context, ranks: &[u32]) -> Result<&[u128], Cancelled> {
        assert!(ranks.len() <= self.longest, "the counts may need more than 127 bits");
        self.slots.fill(I256::ZERO);
        self.evaluator.plain(context, ranks, &mut self.slots)?;
        self.counts.iter_mut().zip(&self.slots).for_each(|(count, slot)| *count = slot.as_u128());
        Ok(&self.counts)
    }
}
