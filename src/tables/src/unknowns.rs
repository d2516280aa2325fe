//! The counts that a decode solves for: those of the patterns of 1 to k points that hold the mover.

use std::ops::Range;

use gpe_patterns::{binomial, factorial, index, patterns};
use itertools::Itertools;

/// Where the mover is in a pattern.
#[derive(Clone, Copy)]
pub enum MoverPosition {
    First,
    Last,
}

/// The unknowns of the patterns of `size` points. Shorter patterns come first.
pub fn unknowns_of_size(size: usize) -> Range<usize> {
    let first = (1..size).map(factorial).sum();
    first..first + factorial(size)
}

/// The unknown of the pattern that `points` form.
pub fn unknown_of(points: &[u8]) -> usize {
    unknowns_of_size(points.len()).start + index(points)
}

/// The ways to draw `drawn` of a few `points`.
pub fn ways_to_draw(points: usize, drawn: usize) -> i64 {
    binomial(points, drawn).expect("it is small") as i64
}

/// The unknowns of one order.
pub struct Unknowns {
    /// The pattern of each.
    pub patterns: Vec<Vec<u8>>,
    /// For each, the unknowns of its proper subsets that hold the mover, with repeats.
    pub subsets: Vec<Vec<usize>>,
}

impl Unknowns {
    pub fn new(order: usize, position: MoverPosition) -> Self {
        let patterns = (1..=order).flat_map(patterns).collect_vec();
        let subsets_of = |points: &Vec<u8>| {
            let mover = match position {
                MoverPosition::First => points[0],
                MoverPosition::Last => points[points.len() - 1],
            };
            let subsets = points.iter().copied().powerset();
            let proper = subsets.filter(|own| own.contains(&mover) && own.len() < points.len());
            proper.map(|own| unknown_of(&own)).collect_vec()
        };
        Self { subsets: patterns.iter().map(subsets_of).collect(), patterns }
    }

    /// The coefficient of each unknown in a feature, from the feature's value on each pattern.
    ///
    /// A pattern is itself a short series. Its coefficient is the value on that series, less what
    /// the shorter patterns in the series explain.
    pub fn coefficients(&self, mut values: Vec<i64>) -> Vec<i64> {
        for unknown in 0..values.len() {
            values[unknown] -= self.subsets[unknown].iter().map(|&own| values[own]).sum::<i64>();
        }
        values
    }
}
