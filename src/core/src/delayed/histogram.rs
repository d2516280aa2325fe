//! A value for each pattern: in an array while k! is small, else for the patterns that occur.

use gpe_patterns::factorial;
use rustc_hash::FxHashMap;

/// The highest order that gets an array.
const DENSE: usize = 8;

/// A count or a weight for each pattern, zero until it is changed.
pub struct Histogram<T> {
    dense: Vec<T>,
    sparse: FxHashMap<u64, T>,
}

impl<T: Copy + Default + PartialEq> Histogram<T> {
    pub fn new(k: usize) -> Self {
        Self {
            dense: vec![T::default(); if k <= DENSE { factorial(k) } else { 0 }],
            sparse: FxHashMap::default(),
        }
    }

    /// The bytes for `tuples` tuples of order `k`, listing them included.
    pub fn bytes(k: usize, tuples: usize) -> f64 {
        if k <= DENSE {
            48.0 * factorial(k) as f64
        } else {
            100.0 * tuples.min(factorial(k)) as f64
        }
    }

    /// The nanoseconds for a change.
    pub fn nanos(k: usize) -> f64 {
        if k <= DENSE { 1.5 } else { 60.0 }
    }

    /// Changes the value of a pattern, and returns the old one.
    #[inline(always)]
    pub fn change(&mut self, code: u64, change: impl FnOnce(T) -> T) -> T {
        match self.dense.get_mut(code as usize) {
            Some(value) => std::mem::replace(value, change(*value)),
            None => self.change_sparse(code, change),
        }
    }

    #[inline(never)]
    fn change_sparse(&mut self, code: u64, change: impl FnOnce(T) -> T) -> T {
        let value = self.sparse.entry(code).or_default();
        let old = std::mem::replace(value, change(*value));
        if *value == T::default() {
            self.sparse.remove(&code);
        }
        old
    }

    /// The patterns whose value is not zero, in ascending order. `codes`, if given, holds them all.
    pub fn entries(&self, codes: Option<&[u64]>) -> Vec<(u64, T)> {
        let mut entries: Vec<_> = match codes.filter(|codes| 8 * codes.len() < self.dense.len()) {
            Some(codes) => codes
                .iter()
                .filter_map(|&code| Some((code, *self.dense.get(code as usize)?)))
                .collect(),
            None => {
                let all = (0..)
                    .zip(self.dense.iter().copied())
                    .chain(self.sparse.iter().map(|(&c, &v)| (c, v)));
                all.filter(|&(_, value)| value != T::default()).collect()
            }
        };
        entries.sort_unstable_by_key(|&(code, _)| code);
        entries.dedup_by_key(|&mut (code, _)| code);
        entries
    }
}
