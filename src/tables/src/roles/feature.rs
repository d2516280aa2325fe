//! The features to choose from, and the pattern counts that each one sums.
//!
//! The unknowns are the counts of the patterns of up to k points that end at the mover, shortest
//! first. A feature's *size* is that of the longest patterns in it. The counts of one size follow
//! from the features of that size, once the shorter counts are known.

use gpe_patterns::{index, patterns};
use itertools::{Itertools, iproduct};

use super::operand::Operand;
use crate::unknowns::{MoverPosition, Unknowns, unknowns_of_size, ways_to_draw};

/// How the value of a feature is found.
#[derive(Clone, Copy, Debug)]
pub enum Origin {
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
    pub origin: Origin,
    /// Its line in a list of features.
    pub name: String,
    pub size: usize,
    /// One for each unknown up to its size.
    pub coefficients: Vec<i64>,
    /// How often 2 divides all coefficients of its own size.
    pub halvings: u32,
    /// A bit for each pattern of its size whose coefficient is odd after those halvings.
    #[cfg_attr(not(any(test, feature = "search")), expect(dead_code))]
    pub odd: u128,
}

/// A pattern as it is written in the manual, from 1.
fn pattern_name(ranks: &[u8]) -> String {
    ranks.iter().map(|rank| rank + 1).join("")
}

/// Every feature that the kernel of one order can compute.
pub struct FeaturePool {
    pub order: usize,
    pub features: Vec<Feature>,
    unknowns: Unknowns,
}

impl FeaturePool {
    pub fn new(order: usize) -> Self {
        let unknowns = Unknowns::new(order, MoverPosition::Last);
        let mut candidates = Self { order, features: vec![], unknowns };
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
        origin: Origin,
        name: String,
        size: usize,
        value: impl Fn(&Self, usize) -> i64,
    ) {
        let own = unknowns_of_size(size);
        let values = (0..own.end).map(|unknown| value(self, unknown)).collect();
        let coefficients = self.unknowns.coefficients(values);
        let leading = &coefficients[own];
        let halvings = leading.iter().fold(0, |bits, own| bits | own).trailing_zeros();
        if halvings < i64::BITS {
            let bit = |(i, own): (usize, &i64)| ((own >> halvings & 1) as u128) << i;
            let odd = leading.iter().enumerate().map(bit).sum();
            self.features.push(Feature { origin, name, size, coefficients, halvings, odd });
        }
    }

    fn add_draws(&mut self) {
        // Drawing four points from one side would need a division that loses bits.
        for (below, above, unknown) in iproduct!(0..=3, 0..=3, 0..self.unknowns.patterns.len()) {
            let size = below + above + self.unknowns.patterns[unknown].len();
            if below + above == 0 || size > self.order {
                continue;
            }
            let pattern = pattern_name(&self.unknowns.patterns[unknown]);
            let name = format!("draw {below} below, {above} above, times count({pattern})");
            self.add(Origin::Draw { below, above, unknown }, name, size, |this, series| {
                let points = &this.unknowns.patterns[series];
                let lower = usize::from(points[points.len() - 1]);
                let occurrences =
                    this.unknowns.subsets[series].iter().filter(|&&own| own == unknown).count()
                        + usize::from(series == unknown);
                ways_to_draw(lower, below)
                    * ways_to_draw(points.len() - 1 - lower, above)
                    * occurrences as i64
            });
        }
    }

    fn add_windows(&mut self) {
        let order = self.order;
        for (pattern, ranks) in patterns(order - 1).enumerate() {
            let name = format!("window({})", pattern_name(&ranks));
            self.add(Origin::Window { pattern }, name, order, |this, series| {
                let points = &this.unknowns.patterns[series];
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
            self.unknowns.patterns.iter().map(at_anchors).collect_vec()
        };
        let operands = Operand::all(self.order);
        let values = operands.iter().map(values_of).collect_vec();
        let pairs = iproduct!(0..operands.len(), 0..operands.len());
        for (first, second) in pairs.filter(|(first, second)| first <= second) {
            let pair = [operands[first], operands[second]];
            let size = 2 + pair[0].degree() + pair[1].degree();
            if pair[0].degree() <= 1 && (3..=self.order).contains(&size) {
                let name = format!("sum {} * {}", pair[0], pair[1]);
                self.add(Origin::Sum(pair), name, size, |_, series| {
                    let factors = values[first][series].iter().zip(&values[second][series]);
                    factors.map(|(a, b)| a * b).sum()
                });
            }
        }
    }
}
