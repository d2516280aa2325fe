//! The profile of order 2 or 3 of a sliding window.
//!
//! In a block of n points: log n a step, and space linear in n.

mod pairs;

use gpe_range::RankSet;

use pairs::{PairTree, Pairs};

/// The longest block whose sums of times fit 32 bits.
const NARROW: usize = 1 << 16;

/// A window that moves through a block of the series, and its profile.
#[derive(Clone, Debug)]
pub struct Sliding<'a> {
    ranks: &'a [u32],
    /// The window is `oldest..next`.
    oldest: u32,
    next: u32,
    index: Index,
    profile: [u128; 6],
}

#[derive(Clone, Debug)]
enum Index {
    Points(RankSet),
    Narrow(Box<PairTree<u32>>),
    Wide(Box<PairTree<u64>>),
}

impl<'a> Sliding<'a> {
    /// An empty window at the start of a block with these ranks.
    ///
    /// # Panics
    ///
    /// Unless `k` is 2 or 3.
    pub fn new(k: usize, ranks: &'a [u32]) -> Self {
        let index = match (k, ranks.len()) {
            (2, len) => Index::Points(RankSet::new(len)),
            (3, len @ ..=NARROW) => Index::Narrow(Box::new(PairTree::new(len))),
            (3, len) => Index::Wide(Box::new(PairTree::new(len))),
            _ => panic!("no sliding tree counter for order {k}"),
        };
        Self { ranks, oldest: 0, next: 0, index, profile: [0; 6] }
    }

    /// The next point of the block arrives. At the end of the block nothing happens.
    pub fn push(&mut self) {
        let Some(&rank) = self.ranks.get(self.next as usize) else { return };
        let window = self.oldest..self.next;
        self.next += 1;
        let Pairs { below, across, above } = match &mut self.index {
            Index::Points(points) => {
                let below = points.count_below(rank);
                points.insert(rank);
                self.profile[0] += u128::from(below);
                self.profile[1] += u128::from(window.end - window.start - below);
                return;
            }
            Index::Narrow(tree) => tree.arrive(rank, window),
            Index::Wide(tree) => tree.arrive(rank, window),
        };
        let formed = [below[0], across[0], below[1], above[0], across[1], above[1]];
        self.profile.iter_mut().zip(formed).for_each(|(count, new)| *count += u128::from(new));
    }

    /// The oldest point of the window departs. In an empty window nothing happens.
    pub fn pop(&mut self) {
        if self.oldest == self.next {
            return;
        }
        let rank = self.ranks[self.oldest as usize];
        self.oldest += 1;
        let window = self.oldest..self.next;
        let Pairs { below, across, above } = match &mut self.index {
            Index::Points(points) => {
                let below = points.count_below(rank);
                points.remove(rank);
                self.profile[0] -= u128::from(window.end - window.start - below);
                self.profile[1] -= u128::from(below);
                return;
            }
            Index::Narrow(tree) => tree.depart(rank, window),
            Index::Wide(tree) => tree.depart(rank, window),
        };
        let formed = [above[0], above[1], across[0], across[1], below[0], below[1]];
        self.profile.iter_mut().zip(formed).for_each(|(count, old)| *count -= u128::from(old));
    }

    /// The profile of the window.
    pub fn profile(&self) -> &[u128] {
        match self.index {
            Index::Points(_) => &self.profile[..2],
            _ => &self.profile,
        }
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
        for (len, window) in [(NARROW, NARROW - 9), (200_000, 130_000)] {
            check_last_window(&shuffled(len, 7), window);
            check_last_window(&(0..len as u32).collect::<Vec<_>>(), window);
        }
    }

    fn check_last_window(ranks: &[u32], window: usize) {
        let last: Vec<_> = ranks[ranks.len() - window..].iter().map(|&y| y.into()).collect();
        let context = Context::unwatched(Isa::best(), 1);
        let expected = crate::profiles(context, &gpe_range::ranks(&last), 3).unwrap();
        for (k, expected) in (2..).zip(expected) {
            let mut sliding = Sliding::new(k, ranks);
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
