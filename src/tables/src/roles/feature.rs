//! The features to choose from, and the pattern counts that each one sums.
//!
//! The unknowns are the counts of the patterns of up to k points that end at the mover, shortest
//! first. A feature's *size* is that of the longest patterns in it. The counts of one size follow
//! from the features of that size, once the shorter counts are known.

use std::ops::Range;

use gpe_patterns::{binomial, factorial, index, patterns};
use itertools::{Itertools, iproduct};

use super::operand::Operand;

/// How the value of a feature is found.
#[derive(Clone, Copy, Debug)]
pub enum Source {
    /// A sum over all anchors of the product of two operands. The first is a count.
    Sum([Operand; 2]),
    /// The ways to draw so many points from below the mover and so many from above it, times the
    /// count of a shorter pattern, which is an unknown that is already solved.
    Draw { below: usize, above: usize, unknown: usize },
    /// The count of a pattern of k - 1 points in the window without the mover. A running sum of
    /// earlier moves gives it, so no sum that ignores the mover is needed at the full size.
    Window { pattern: usize },
}

/// A number that equals a fixed sum of unknowns.
pub struct Feature {
    pub source: Source,
    /// Its line in a list of features.
    pub name: String,
    pub size: usize,
    /// One for each unknown up to its size.
    pub coefficients: Vec<i64>,
    /// How often 2 divides all coefficients of its own size.
    pub halvings: u32,
    /// A bit for each pattern of its size whose coefficient is odd after those halvings.
    pub odd: u128,
}

/// The unknowns of the patterns of `size` points.
pub fn unknowns_of_size(size: usize) -> Range<usize> {
    let first = (1..size).map(factorial).sum();
    first..first + factorial(size)
}

/// The unknown of the pattern that `points` form.
pub fn unknown_of(points: &[u8]) -> usize {
    unknowns_of_size(points.len()).start + index(points)
}

/// A pattern as it is written in the manual, from 1.
fn pattern_name(ranks: &[u8]) -> String {
    ranks.iter().map(|rank| rank + 1).join("")
}

/// Every feature that the kernel of one order can compute.
pub struct Candidates {
    pub order: usize,
    pub features: Vec<Feature>,
    /// The pattern of each unknown.
    patterns: Vec<Vec<u8>>,
    /// For each unknown, those of its proper subsets that hold the mover, with repeats.
    subsets: Vec<Vec<usize>>,
}

impl Candidates {
    pub fn new(order: usize) -> Self {
        let patterns = (1..=order).flat_map(patterns).collect_vec();
        let subsets_of = |points: &Vec<u8>| {
            let (window, mover) = points.split_at(points.len() - 1);
            let proper = window.iter().copied().powerset().filter(|own| own.len() < window.len());
            proper.map(|own| unknown_of(&[&own, mover].concat())).collect_vec()
        };
        let subsets = patterns.iter().map(subsets_of).collect();
        let mut candidates = Self { order, features: vec![], patterns, subsets };
        candidates.add_draws();
        candidates.add_windows();
        candidates.add_sums();
        candidates
    }

    /// The features that a list names. Lines that start with `#` are comments.
    pub fn parse(&self, list: &str) -> Vec<usize> {
        let find = |name: &str| {
            let found = self.features.iter().position(|feature| feature.name == name);
            found.unwrap_or_else(|| panic!("order {} has no feature `{name}`", self.order))
        };
        list.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).map(find).collect()
    }

    /// Adds a feature, given its value on the series that the pattern of each unknown is.
    fn add(
        &mut self,
        source: Source,
        name: String,
        size: usize,
        value: impl Fn(&Self, usize) -> i64,
    ) {
        let own = unknowns_of_size(size);
        let mut coefficients: Vec<i64> = vec![];
        for unknown in 0..own.end {
            // The coefficient is what the shorter patterns in the series leave unexplained.
            let explained: i64 = self.subsets[unknown].iter().map(|&own| coefficients[own]).sum();
            coefficients.push(value(self, unknown) - explained);
        }
        let leading = &coefficients[own];
        let halvings = leading.iter().fold(0, |bits, own| bits | own).trailing_zeros();
        if halvings < i64::BITS {
            let bit = |(i, own): (usize, &i64)| ((own >> halvings & 1) as u128) << i;
            let odd = leading.iter().enumerate().map(bit).sum();
            self.features.push(Feature { source, name, size, coefficients, halvings, odd });
        }
    }

    fn add_draws(&mut self) {
        // Drawing four points from one side would need a division that loses bits.
        for (below, above, unknown) in iproduct!(0..=3, 0..=3, 0..self.patterns.len()) {
            let size = below + above + self.patterns[unknown].len();
            if below + above == 0 || size > self.order {
                continue;
            }
            let pattern = pattern_name(&self.patterns[unknown]);
            let name = format!("draw {below} below, {above} above, times count({pattern})");
            self.add(Source::Draw { below, above, unknown }, name, size, |this, series| {
                let points = &this.patterns[series];
                let lower = usize::from(points[points.len() - 1]);
                let ways = |from, drawn| binomial(from, drawn).expect("it is small") as i64;
                let occurrences =
                    this.subsets[series].iter().filter(|&&own| own == unknown).count()
                        + usize::from(series == unknown);
                ways(lower, below) * ways(points.len() - 1 - lower, above) * occurrences as i64
            });
        }
    }

    fn add_windows(&mut self) {
        let order = self.order;
        for (pattern, ranks) in patterns(order - 1).enumerate() {
            let name = format!("window({})", pattern_name(&ranks));
            self.add(Source::Window { pattern }, name, order, |this, series| {
                let points = &this.patterns[series];
                i64::from(points.len() == order && index(&points[..order - 1]) == pattern)
            });
        }
    }

    fn add_sums(&mut self) {
        // For each operand, its value at each anchor of each series.
        let values_of = |operand: &Operand| {
            let at_anchors = |points: &Vec<u8>| {
                (0..points.len() - 1).map(|anchor| operand.value(points, anchor)).collect_vec()
            };
            self.patterns.iter().map(at_anchors).collect_vec()
        };
        let operands = Operand::all(self.order);
        let values = operands.iter().map(values_of).collect_vec();
        let pairs = iproduct!(0..operands.len(), 0..operands.len());
        for (first, second) in pairs.filter(|(first, second)| first <= second) {
            let pair = [operands[first], operands[second]];
            let size = 2 + pair[0].degree() + pair[1].degree();
            if pair[0].degree() <= 1 && (3..=self.order).contains(&size) {
                let name = format!("sum {} * {}", pair[0], pair[1]);
                self.add(Source::Sum(pair), name, size, |_, series| {
                    let factors = values[first][series].iter().zip(&values[second][series]);
                    factors.map(|(a, b)| a * b).sum()
                });
            }
        }
    }
}
