//! Prefix sums under point updates. Space: one weight a slot. Time: log n additions an operation.
//!
//! With an array as the weight, one walk serves many sums and each addition is a vector operation.

use crate::{Weight, zero};

/// A Fenwick tree over the slots `0..len`.
#[derive(Clone, Debug)]
pub struct Fenwick<W> {
    /// Node `i` holds the sum of the slots `i & (i + 1)..=i`.
    nodes: Vec<W>,
}

impl<W: Weight> Fenwick<W> {
    /// A tree of `len` zeros.
    pub fn new(len: usize) -> Self {
        Self { nodes: vec![W::ZERO; len] }
    }

    /// Makes this a tree of `len` zeros.
    #[inline(always)]
    pub fn reset(&mut self, len: usize) {
        zero(&mut self.nodes, len);
    }

    /// Adds `weight` to `slot`.
    #[inline(always)]
    pub fn add(&mut self, mut slot: usize, weight: W) {
        debug_assert!(slot < self.nodes.len());
        while let Some(node) = self.nodes.get_mut(slot) {
            *node = node.plus(weight);
            slot |= slot + 1;
        }
    }

    /// The sum of the slots `0..end`, for `end` up to the length.
    #[inline(always)]
    pub fn sum_below(&self, mut end: usize) -> W {
        debug_assert!(end <= self.nodes.len());
        let mut sum = W::ZERO;
        while let Some(&node) = self.nodes.get(end.wrapping_sub(1)) {
            sum = sum.plus(node);
            end &= end - 1;
        }
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_equal_those_of_a_plain_array() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut tree = Fenwick::<[u32; 3]>::new(0);
        for len in [1, 2, 37, 64, 7] {
            tree.reset(len);
            let mut slots = vec![[0; 3]; len];
            for _ in 0..200 {
                let (slot, weight) = (rng.usize(..len), [1, rng.u32(..9), rng.u32(..)]);
                tree.add(slot, weight);
                slots[slot] = slots[slot].plus(weight);
                let end = rng.usize(..=len);
                let sum = |lane| slots[..end].iter().map(|s| u64::from(s[lane])).sum::<u64>();
                assert_eq!(tree.sum_below(end), [0, 1, 2].map(|lane| sum(lane) as u32));
            }
        }
    }
}
