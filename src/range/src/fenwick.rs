//! Prefix sums under point updates. Space: one weight a slot. Time: log n additions an operation.
//!
//! With an array as the weight, one walk serves many sums and each addition is a vector operation.

use gpe_exec::{Cancelled, Context};

use crate::{Weight, zero};

/// A Fenwick tree over the slots `0..len`.
#[derive(Clone, Debug)]
pub struct Fenwick<W> {
    /// Node `i`, at `place(i)`, holds the sum of the slots `i & (i + 1)..=i`.
    nodes: Vec<W>,
}

/// The busiest nodes lie at multiples of large powers of two, where they would all compete for one
/// set of the cache. Gaps spread them out.
#[inline(always)]
fn place(node: usize) -> usize {
    node + (node >> 7)
}

impl<W: Weight> Fenwick<W> {
    /// A tree of `len` zeros.
    pub fn new(len: usize) -> Self {
        Self { nodes: vec![W::ZERO; place(len)] }
    }

    /// Makes this a tree of `len` zeros.
    pub fn reset(&mut self, context: Context, len: usize) -> Result<(), Cancelled> {
        zero(context, &mut self.nodes, place(len))
    }

    /// Adds `weight` to `slot`, which is below the length.
    #[inline(always)]
    pub fn add(&mut self, mut slot: usize, weight: W) {
        let nodes = &mut self.nodes[..];
        while let Some(node) = nodes.get_mut(place(slot)) {
            *node = node.plus(weight);
            slot |= slot + 1;
        }
    }

    /// The sum of the slots `0..end`, for `end` up to the length.
    #[inline(always)]
    pub fn sum_below(&self, mut end: usize) -> W {
        let mut sum = W::ZERO;
        while end > 0 {
            sum = sum.plus(self.nodes[place(end - 1)]);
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
        for len in [1, 2, 37, 128, 129, 700, 7] {
            tree.reset(Context::unwatched(gpe_exec::Isa::best(), 1), len).unwrap();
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
