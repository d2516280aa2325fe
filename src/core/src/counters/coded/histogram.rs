//! A value for each outcome: in an array while that is worth clearing, else for those that occur.

use rustc_hash::FxHashMap;

use crate::sliding::NO_OUTCOME;

pub struct Histogram<T> {
    dense: Vec<T>,
    sparse: FxHashMap<u64, T>,
}

impl<T: Clone + Default> Histogram<T> {
    /// For about so many `events`.
    pub fn new(outcomes: usize, events: usize) -> Self {
        let is_dense = outcomes <= events.clamp(5_040, (8 << 20) / size_of::<T>());
        Self {
            dense: vec![T::default(); if is_dense { outcomes } else { 0 }],
            sparse: FxHashMap::default(),
        }
    }

    #[inline(always)]
    pub fn get(&mut self, outcome: u64) -> &mut T {
        #[inline(never)]
        fn sparse<T: Default>(values: &mut FxHashMap<u64, T>, outcome: u64) -> &mut T {
            values.entry(outcome).or_default()
        }
        self.dense.get_mut(outcome as usize).unwrap_or_else(|| sparse(&mut self.sparse, outcome))
    }

    /// Changes the value of each of `outcomes` but [`NO_OUTCOME`].
    #[inline(always)]
    pub fn tally(&mut self, outcomes: &[u64], change: impl Fn(&mut T)) {
        if self.dense.is_empty() {
            outcomes
                .iter()
                .filter(|&&own| own != NO_OUTCOME)
                .for_each(|&own| change(self.get(own)));
        } else {
            let dense = &mut self.dense[..];
            outcomes.iter().for_each(|&own| dense.get_mut(own as usize).map_or((), &change));
        }
    }

    /// Every outcome that has a value, and perhaps others, in any order.
    pub fn entries(&self) -> impl Iterator<Item = (u64, &T)> {
        (0..).zip(&self.dense).chain(self.sparse.iter().map(|(&outcome, value)| (outcome, value)))
    }
}
