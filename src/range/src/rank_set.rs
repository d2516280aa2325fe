//! A set of ranks that counts its members below any rank: a Fenwick tree's job for unit weights.
//!
//! Space: 1.5 bits a rank, so a million ranks stay in cache. Time: log16(n / 64) steps an
//! operation, with no branch that depends on the rank.

use crate::{Aligned, Weight};

const FAN: usize = 16;

/// For each child, the number of members in the earlier children.
type Node = Aligned<[u32; FAN]>;

/// `AFTER[child]` has a 1 for every later child.
static AFTER: [Node; FAN] = {
    let mut rows = [Node::ZERO; FAN];
    let mut cell = 0;
    while cell < FAN * FAN {
        rows[cell / FAN].0[cell % FAN] = (cell % FAN > cell / FAN) as u32;
        cell += 1;
    }
    rows
};

/// A subset of `0..len`.
#[derive(Clone, Debug)]
pub struct RankSet {
    bits: Vec<u64>,
    /// The levels one after another, from the one above `bits` to the root.
    nodes: Vec<Node>,
    level_starts: Vec<usize>,
}

impl RankSet {
    /// The empty subset of `0..len`.
    pub fn new(len: usize) -> Self {
        let bits = vec![0; len.div_ceil(64)];
        let (mut level_starts, mut nodes, mut width) = (Vec::new(), 0, bits.len());
        while width > 1 {
            width = width.div_ceil(FAN);
            level_starts.push(nodes);
            nodes += width;
        }
        Self { bits, nodes: vec![Node::ZERO; nodes], level_starts }
    }

    /// Adds a rank that is not a member.
    #[inline(always)]
    pub fn insert(&mut self, rank: u32) {
        self.toggle(rank, Weight::plus);
    }

    /// Removes a member.
    #[inline(always)]
    pub fn remove(&mut self, rank: u32) {
        self.toggle(rank, Weight::minus);
    }

    /// The number of members below `rank`, for `rank` in `0..len`.
    #[inline(always)]
    pub fn count_below(&self, rank: u32) -> u32 {
        let mut child = rank as usize / 64;
        let mut count = (self.bits[child] & ((1 << (rank % 64)) - 1)).count_ones();
        for start in &self.level_starts {
            count += self.nodes[start + child / FAN].0[child % FAN];
            child /= FAN;
        }
        count
    }

    #[inline(always)]
    fn toggle(&mut self, rank: u32, apply: impl Fn(Node, Node) -> Node) {
        let mut child = rank as usize / 64;
        self.bits[child] ^= 1 << (rank % 64);
        let nodes = &mut self.nodes[..];
        for start in &self.level_starts {
            let node = &mut nodes[start + child / FAN];
            *node = apply(*node, AFTER[child % FAN]);
            child /= FAN;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_equal_those_of_a_plain_array() {
        let mut rng = fastrand::Rng::with_seed(2);
        for len in [1, 64, 65, 1024, 1025, 20_000] {
            let (mut set, mut member) = (RankSet::new(len), vec![false; len]);
            for _ in 0..3000 {
                let rank = rng.usize(..len);
                member[rank] ^= true;
                if member[rank] {
                    set.insert(rank as u32)
                } else {
                    set.remove(rank as u32)
                }
                let end = rng.usize(..len);
                let count = member[..end].iter().filter(|&&is| is).count();
                assert_eq!(set.count_below(end as u32) as usize, count);
            }
        }
    }
}
