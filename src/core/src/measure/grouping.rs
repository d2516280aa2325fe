//! Outcomes whose counts are added up before a term is taken of them.

use std::sync::OnceLock;

use gpe_patterns::{factorial, ranks, weak};

/// The highest order whose groups are kept in tables.
pub const MAX_TABLED_ORDER: usize = 8;
/// The group of an outcome that is in none.
pub const NO_GROUP: u32 = u32::MAX;

/// A rule that puts each pattern in a group, or in none.
pub struct Grouping {
    key: fn(&[u8]) -> Option<u64>,
    keeps_ties: bool,
    tables: [OnceLock<Groups>; MAX_TABLED_ORDER + 1],
}

/// The groups of all patterns of one order, numbered in the order of their keys.
pub struct Groups {
    /// The group of each pattern.
    pub ids: Vec<u32>,
    /// The patterns of each group.
    pub members: Vec<Vec<u32>>,
}

impl Grouping {
    /// Patterns, given as their ranks, are in one group if they have the same `key`.
    pub const fn new(key: fn(&[u8]) -> Option<u64>) -> Self {
        Self { key, keeps_ties: false, tables: [const { OnceLock::new() }; _] }
    }

    /// The same for the patterns of [`weak`].
    pub const fn with_ties(key: fn(&[u8]) -> Option<u64>) -> Self {
        Self { key, keeps_ties: true, tables: [const { OnceLock::new() }; _] }
    }

    /// The key of the group of a pattern of this `order`.
    pub fn key(&self, order: usize, pattern: u64) -> Option<u64> {
        let ranks = if self.keeps_ties { weak::ranks } else { ranks };
        (self.key)(&ranks(order, pattern as usize)[..order])
    }

    /// `None` above [`MAX_TABLED_ORDER`].
    pub fn table(&self, order: usize) -> Option<&Groups> {
        let derive = || {
            let count = if self.keeps_ties { weak::count(order) } else { factorial(order) };
            let patterns: Vec<_> = (0..count as u64).collect();
            let (ids, count) = self.number(order, &patterns, false);
            let mut members = vec![vec![]; count];
            for (pattern, &id) in (0..).zip(&ids).filter(|&(_, &id)| id != NO_GROUP) {
                members[id as usize].push(pattern);
            }
            Groups { ids, members }
        };
        Some(self.tables.get(order)?.get_or_init(derive))
    }

    /// The group of each of `patterns`, and the number of groups. With `spaced`, two groups are
    /// neighbours only if their keys are.
    pub fn number(&self, order: usize, patterns: &[u64], spaced: bool) -> (Vec<u32>, usize) {
        let key = |&pattern: &u64| self.key(order, pattern);
        let mut keys: Vec<_> =
            patterns.iter().map(key).enumerate().filter_map(|(i, key)| Some((key?, i))).collect();
        keys.sort_unstable();
        let (mut ids, mut count, mut expected) = (vec![NO_GROUP; patterns.len()], 0, 0);
        for group in keys.chunk_by(|a, b| a.0 == b.0) {
            count += u32::from(spaced && group[0].0 != expected);
            group.iter().for_each(|&(_, i)| ids[i] = count);
            (count, expected) = (count + 1, group[0].0 + 1);
        }
        (ids, count as usize)
    }
}
