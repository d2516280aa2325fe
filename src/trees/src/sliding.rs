//! The profile of order 2 or 3 of a sliding window. Time: log n a step, in a block of n points.
//!
//! The triples that a point forms with the rest of the window depend on how many pairs rise below
//! it, above it and across it. All three follow from sums, over ranges of ranks, of each point's
//! time and of its number of earlier and lower points. A departure lowers that number for every
//! higher point, which a tree over the ranks absorbs as a count of (departed, higher) pairs.

use gpe_range::RankSet;

/// A window that moves through a block of the series, and its profile.
#[derive(Clone, Debug)]
pub struct Sliding<'a> {
    ranks: &'a [u32],
    /// The window is `oldest..next`.
    oldest: usize,
    next: usize,
    index: Index,
    profile: [u128; 6],
}

#[derive(Clone, Debug)]
enum Index {
    Pairs(RankSet),
    /// Also the ranks of all points that have arrived.
    Triples(Tree, RankSet),
}

impl<'a> Sliding<'a> {
    /// An empty window at the start of a block with these ranks.
    ///
    /// # Panics
    ///
    /// Unless `k` is 2 or 3.
    pub fn new(k: usize, ranks: &'a [u32]) -> Self {
        let set = RankSet::new(ranks.len());
        let index = match k {
            2 => Index::Pairs(set),
            3 => Index::Triples(Tree::new(ranks.len()), set),
            _ => panic!("no sliding tree counter for order {k}"),
        };
        Self { ranks, oldest: 0, next: 0, index, profile: [0; 6] }
    }

    /// The next point of the block arrives. At the end of the block nothing happens.
    pub fn push(&mut self) {
        let Some(&rank) = self.ranks.get(self.next) else { return };
        let others = (self.next - self.oldest) as u64;
        match &mut self.index {
            Index::Pairs(window) => {
                let below = u64::from(window.count_below(rank));
                window.insert(rank);
                self.profile[0] += u128::from(below);
                self.profile[1] += u128::from(others - below);
            }
            Index::Triples(tree, arrived) => {
                let all = tree.root();
                let (time, lower) = (self.next as u64, arrived.count_below(rank).into());
                let below = tree.set(rank, Node { present: 1, departed: 0, time, lower });
                arrived.insert(rank);
                let pairs = Pairs::around(below, all, self.oldest);
                let formed = [pairs.below, pairs.across, pairs.above];
                for (patterns, counts) in [[0, 2], [1, 4], [3, 5]].into_iter().zip(formed) {
                    self.profile[patterns[0]] += u128::from(counts[0]);
                    self.profile[patterns[1]] += u128::from(counts[1]);
                }
            }
        }
        self.next += 1;
    }

    /// The oldest point of the window departs. In an empty window nothing happens.
    pub fn pop(&mut self) {
        if self.oldest == self.next {
            return;
        }
        let rank = self.ranks[self.oldest];
        self.oldest += 1;
        let others = (self.next - self.oldest) as u64;
        match &mut self.index {
            Index::Pairs(window) => {
                let below = u64::from(window.count_below(rank));
                window.remove(rank);
                self.profile[0] -= u128::from(others - below);
                self.profile[1] -= u128::from(below);
            }
            Index::Triples(tree, _) => {
                let below = tree.set(rank, Node { departed: 1, ..Node::default() });
                let pairs = Pairs::around(below, tree.root(), self.oldest);
                let formed = [pairs.above, pairs.across, pairs.below];
                for (count, lost) in self.profile.iter_mut().zip(formed.as_flattened()) {
                    *count -= u128::from(*lost);
                }
            }
        }
    }

    /// The profile of the window.
    pub fn profile(&self) -> &[u128] {
        match self.index {
            Index::Pairs(_) => &self.profile[..2],
            Index::Triples(..) => &self.profile,
        }
    }
}

/// The rising and the falling pairs of the window, by where they lie from a rank outside it.
struct Pairs {
    below: [u64; 2],
    across: [u64; 2],
    above: [u64; 2],
}

impl Pairs {
    #[inline(always)]
    fn around(below: Node, all: Node, oldest: usize) -> Self {
        let (low, high) = (u64::from(below.present), u64::from(all.present - below.present));
        let pairs = |count: u64| count * count.wrapping_sub(1) / 2;
        // A higher point's earlier points are lower, or higher still and so form a falling pair.
        let earlier = all.time - below.time - high * oldest as u64;
        let rising_to_high = all.lower - below.lower;
        let falling_above = earlier - rising_to_high;
        let rising_above = pairs(high) - falling_above;
        let rising_across = rising_to_high - rising_above;
        Self {
            below: [below.lower, pairs(low) - below.lower],
            across: [rising_across, low * high - rising_across],
            above: [rising_above, falling_above],
        }
    }
}

/// Sums over a range of ranks.
#[derive(Clone, Copy, Debug, Default)]
struct Node {
    present: u32,
    departed: u32,
    /// The times of the points present.
    time: u64,
    /// Their earlier and lower points, less those that have departed from within this range. Over a
    /// range that starts at rank 0, that is the number of rising pairs.
    lower: u64,
}

impl Node {
    #[inline(always)]
    fn join(self, higher: Self) -> Self {
        Self {
            present: self.present + higher.present,
            departed: self.departed + higher.departed,
            time: self.time + higher.time,
            lower: self.lower + higher.lower - u64::from(self.departed) * u64::from(higher.present),
        }
    }
}

/// A complete binary tree over the ranks. The root is node 1, and node 0 stays empty.
#[derive(Clone, Debug)]
struct Tree(Vec<Node>);

impl Tree {
    fn new(len: usize) -> Self {
        Self(vec![Node::default(); 2 * len.next_power_of_two()])
    }

    fn root(&self) -> Node {
        self.0[1]
    }

    /// Replaces the leaf of `rank`, and returns the sums over all lower ranks.
    #[inline(always)]
    fn set(&mut self, rank: u32, mut node: Node) -> Node {
        let (mut at, mut below) = (self.0.len() / 2 + rank as usize, Node::default());
        while at > 1 {
            // Which child this is would be a coin toss, so the side picks an index, not a branch.
            let is_right = at & 1;
            let (sibling, lower) = (self.0[at ^ 1], self.0[(at - 1) * is_right]);
            self.0[at] = node;
            below = lower.join(below);
            let crossing = [(node.departed, sibling.present), (sibling.departed, node.present)];
            let (departed, present) = crossing[is_right];
            node = Node {
                present: node.present + sibling.present,
                departed: node.departed + sibling.departed,
                time: node.time + sibling.time,
                lower: node.lower + sibling.lower - u64::from(departed) * u64::from(present),
            };
            at /= 2;
        }
        self.0[1] = node;
        below
    }
}

#[cfg(test)]
mod tests {
    use gpe_exec::{Context, Isa};
    use gpe_patterns::enumerate;

    use super::*;
    use crate::testing::{shuffled, varied};

    #[test]
    fn any_interleaving_equals_enumeration() {
        let mut rng = fastrand::Rng::with_seed(6);
        for ranks in [0, 1, 2, 16, 33, 90].into_iter().flat_map(varied) {
            for (k, eagerness) in [(2, 5), (2, 8), (3, 4), (3, 6), (3, 9)] {
                let (mut sliding, mut window) = (Sliding::new(k, &ranks), 0..0);
                while window.start < ranks.len() {
                    if rng.u8(..10) < eagerness {
                        sliding.push();
                        window.end = ranks.len().min(window.end + 1);
                    } else {
                        sliding.pop();
                        window.start = window.end.min(window.start + 1);
                    }
                    assert_eq!(sliding.profile(), enumerate(&ranks[window.clone()], k));
                }
            }
        }
    }

    #[test]
    fn a_long_window_equals_a_recount() {
        let (ranks, window) = (shuffled(200_000, 7), 90_000);
        let last: Vec<_> = ranks[ranks.len() - window..].iter().map(|&y| y.into()).collect();
        let context = Context::unwatched(Isa::best(), 1);
        let expected = crate::profiles(context, &gpe_range::ranks(&last), 3).unwrap();
        for (k, expected) in (2..).zip(expected) {
            let mut sliding = Sliding::new(k, &ranks);
            for x in 0..ranks.len() {
                sliding.push();
                if x >= window {
                    sliding.pop();
                }
            }
            assert_eq!(sliding.profile(), expected);
        }
    }
}
