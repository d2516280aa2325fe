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

    /// A counter in words of at least `bits` bits.
    pub(crate) fn with_bits(k: usize, bits: u32) -> Self {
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

#[cfg(test)]
mod tests {
    use gpe_exec::Isa;
    use gpe_patterns::binomial;

    use super::*;
    use crate::testing::{contexts, shuffled, varied};

    /// The ways to place the remaining vertices, by trying every point for each.
    fn occurrences(edges: &[(usize, Direction)], ranks: &[u32], placed: &mut Vec<usize>) -> u128 {
        let Some(&(parent, direction)) = edges.get(placed.len() - 1) else { return 1 };
        let (from, name) = (placed[parent], direction.name());
        let fits = |&x: &usize| {
            (x > from) == name.ends_with('E') && (ranks[x] > ranks[from]) == name.starts_with('N')
        };
        let choices = (0..ranks.len()).filter(|&x| x != from).filter(fits);
        let completions = |x| {
            placed.push(x);
            let count = occurrences(edges, ranks, placed);
            placed.pop();
            count
        };
        choices.map(completions).sum()
    }

    fn counts_equal_a_direct_count(isa: Isa) {
        for k in 2..=7 {
            let trees = corner_trees(k);
            let mut counters = [32, 64, 128].map(|bits| CornerCounter::with_bits(k, bits));
            for ranks in [if k < 6 { 19 } else { 10 }, 0, 1, 8].into_iter().flat_map(varied) {
                let roots = 0..ranks.len();
                let count = |tree: &Vec<_>| {
                    roots.clone().map(|root| occurrences(tree, &ranks, &mut vec![root])).sum()
                };
                let expected: Vec<u128> = trees.iter().map(count).collect();
                for context in contexts(isa) {
                    for counter in &mut counters {
                        assert_eq!(counter.count(context, &ranks), Ok(&expected[..]));
                    }
                }
            }
        }
    }

    fn threads_and_widths_agree_on_a_long_series(isa: Isa) {
        let ranks = shuffled(5000, 8);
        for k in [4, 6] {
            let mut widest = CornerCounter::with_bits(k, 128);
            let expected = widest.count(Context::unwatched(Isa::Portable, 1), &ranks);
            for context in contexts(isa) {
                assert_eq!(CornerCounter::new(k).count(context, &ranks), expected);
            }
        }
    }

    #[test]
    fn the_longest_series_fits() {
        // The first tree is a star to the north-east, which a rising series makes as large as any.
        let n = corner_max_len(7);
        let (rising, mut counter): (Vec<_>, _) = ((0..n as u32).collect(), CornerCounter::new(7));
        let counts = counter.count(Context::unwatched(Isa::best(), 2), &rising).unwrap();
        assert_eq!(counts[0], (0..n as u128).map(|later| later.pow(6)).sum::<u128>());
        let sum = counts.iter().try_fold(0i128, |sum, &count| sum.checked_add_unsigned(count));
        assert!(sum.unwrap() as u128 > binomial(n, 7).unwrap());
    }

    #[test]
    fn the_basis_never_changes() {
        let written = |tree: &Vec<(usize, Direction)>| {
            tree.iter().map(|(parent, way)| format!("{parent}{}", way.name())).collect::<String>()
        };
        let third: Vec<_> = corner_trees(3).iter().map(written).collect();
        assert_eq!(third, ["0NE0NE", "0NE0NW", "0NE0SE", "0NE0SW", "0NE1NW", "0NW0NW"]);
        let bases = [2, 3, 4, 5, 6, 7].map(corner_trees);
        assert_eq!(bases.each_ref().map(Vec::len), [2, 6, 23, 100, 463, 2323]);
        let text: String = bases.iter().flatten().map(written).collect();
        let fnv = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        assert_eq!(text.bytes().fold(0xcbf2_9ce4_8422_2325, fnv), 0x95cd_68f4_fcdc_ce66);
    }

    gpe_exec::test_each_isa!(
        counts_equal_a_direct_count,
        threads_and_widths_agree_on_a_long_series
    );
}
