//! The counts from which each profile is solved.

use gpe_patterns::factorial;
use itertools::{Itertools, iproduct};

use super::shape::{CountedShape, Expander};
use super::solve::{BasisCandidate, Solution, solve};
use super::tree::{Quadrant, Tree, centred_trees};

/// Anchored trees with more occurrences than this in patterns of their size are not needed.
const HEAVIEST: usize = 20;

/// A descending chain capped by a later, higher point, perhaps with a leaf on one of its points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Chain {
    /// The axes along which the series is reversed first.
    pub mirror: Quadrant,
    /// The length of the descent: 3 for the pattern 3214, and 4 for 43215.
    pub links: usize,
    /// The point that bears the leaf, counted in time, and the leaf's quadrant.
    pub leaf: Option<(usize, Quadrant)>,
}

impl Chain {
    fn candidate(self) -> BasisCandidate {
        let bare = CountedShape::capped_chain(self.links);
        let shape = self.leaf.map_or(bare, |(point, direction)| bare.hang(point, direction));
        // Leaves on the cap share one pass for each mirror. Any other chain needs its own.
        let tier = match self.leaf {
            Some((point, _)) if point == self.links => 1,
            _ => self.links,
        };
        BasisCandidate { shape: shape.mirrored(self.mirror), tier, price: self.mirror.into() }
    }
}

/// A basis of one order: each member with the slot of its count, and the way to the profile.
#[derive(Clone, Debug)]
pub struct TreeBasis {
    /// The trees, rooted at a centroid.
    pub trees: Vec<(Tree, u16)>,
    /// The chains.
    pub chains: Vec<(Chain, u16)>,
    /// The decoding.
    pub solution: Solution,
}

impl TreeBasis {
    /// Plain corner trees as far as they reach, then chains. For `k` up to 5.
    pub fn chained(k: usize) -> Self {
        let trees = centred_trees(k, 1);
        let kinds = match k {
            4 => vec![(3, None)],
            5 => iproduct!(0..4, 0..4).map(|leaf| (3, Some(leaf))).chain([(4, None)]).collect(),
            _ => vec![],
        };
        let chains: Vec<_> = iproduct!(0..4, kinds)
            .map(|(mirror, (links, leaf))| Chain { mirror, links, leaf })
            .collect();
        let plain = trees.iter().map(|t| BasisCandidate {
            shape: CountedShape::plain(t),
            tier: 0,
            price: 0,
        });
        let candidates: Vec<_> = plain.chain(chains.iter().map(|c| c.candidate())).collect();
        Self::pick(k, &trees, &chains, &candidates, &mut Expander::default())
    }

    /// Anchored corner trees alone.
    pub fn anchored(k: usize) -> Self {
        let mut expander = Expander::default();
        let mut trees = centred_trees(k - 1, 4);
        trees.retain(|tree| expander.weight(&CountedShape::anchored(tree)) <= HEAVIEST);
        // Most of the work goes into the longest branches. Preferring those that many trees have
        // keeps the number of distinct ones low.
        let longest = |tree: &Tree| tree.branches(0).into_iter().map(|(_, branch)| branch).max();
        let longest: Vec<_> = trees.iter().map(longest).collect();
        let users = longest.iter().counts();
        let candidate = |(tree, branch): (_, &Option<Tree>)| {
            let price = branch.map_or(0, |b| b.vertices().len() * trees.len() - users[branch]);
            BasisCandidate { shape: CountedShape::anchored(tree), tier: 0, price }
        };
        let candidates: Vec<_> = trees.iter().zip(&longest).map(candidate).collect();
        Self::pick(k, &trees, &[], &candidates, &mut expander)
    }

    /// The candidates are the trees, then the chains.
    fn pick(
        k: usize,
        trees: &[Tree],
        chains: &[Chain],
        candidates: &[BasisCandidate],
        expander: &mut Expander,
    ) -> Self {
        let solution = solve(k, candidates, expander);
        assert_eq!(solution.chosen.len(), factorial(k), "the candidates span order {k}");
        let (trees, chains) =
            solution.chosen.iter().partition_map(|&(i, slot)| match trees.get(i) {
                Some(&tree) => itertools::Either::Left((tree, slot)),
                None => itertools::Either::Right((chains[i - trees.len()], slot)),
            });
        Self { trees, chains, solution }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chains_fill_only_what_plain_trees_leave() {
        let sizes = [2, 3, 4, 5].map(TreeBasis::chained).map(|b| (b.trees.len(), b.chains.len()));
        assert_eq!(sizes, [(2, 0), (6, 0), (23, 1), (100, 20)]);
    }
}
