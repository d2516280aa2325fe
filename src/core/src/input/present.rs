//! Keys without their gaps, for the counters that know nothing of missing points. O(1) a point.

use std::ops::Range;

use super::MISSING;

/// Scratch space for closing gaps.
#[derive(Default)]
pub struct Present {
    keys: Vec<i64>,
    before: Vec<usize>,
}

/// The keys that are present.
pub struct Closed<'a> {
    pub keys: &'a [i64],
    /// For each position, the keys present before it. Empty if there was no gap.
    before: &'a [usize],
}

impl Present {
    pub fn of<'a>(&'a mut self, keys: &'a [i64], gaps: bool) -> Closed<'a> {
        if !gaps {
            return Closed { keys, before: &[] };
        }
        self.keys.clear();
        self.before.clear();
        for &key in keys {
            self.before.push(self.keys.len());
            self.keys.extend((key != MISSING).then_some(key));
        }
        self.before.push(self.keys.len());
        Closed { keys: &self.keys, before: &self.before }
    }
}

impl Closed<'_> {
    /// Where the keys of these positions are now.
    pub fn within(&self, positions: Range<usize>) -> Range<usize> {
        if self.before.is_empty() {
            positions
        } else {
            self.before[positions.start]..self.before[positions.end]
        }
    }
}
