//! What a sum counts: its value on each pattern, from which its coefficients follow.

use std::collections::HashMap;

use itertools::Itertools;

use super::product::{Landmark, Product, Region, TimeStretch};
use crate::unknowns::{MoverPosition, Unknowns, ways_to_draw};

/// So many points from below the mover, and so many from above it.
#[derive(Clone, Copy, Default)]
pub struct Draw {
    pub below: usize,
    pub above: usize,
}

impl Draw {
    /// Those of up to `most` points. Four from one side would need a division that loses bits.
    pub fn up_to(most: usize) -> impl Iterator<Item = Self> {
        let all = (0..=3).cartesian_product(0..=3).map(|(below, above)| Self { below, above });
        all.filter(move |draw| draw.below + draw.above <= most)
    }
}

/// Every way to put the landmarks on the points of each pattern.
struct Placements {
    /// The item that each one is summed into: its pattern, or with an inner anchor its placement
    /// without that.
    owners: Vec<usize>,
    heights: Vec<[u8; 3]>,
    counts: HashMap<Region, Vec<u8>>,
}

impl Placements {
    /// Each of `all` is an owner, the points of a pattern, and the position of each landmark.
    fn new(all: Vec<(usize, &[u8], [usize; 3])>, regions: Vec<Region>) -> Self {
        let heights = all.iter().map(|(_, points, at)| at.map(|own| points[own])).collect_vec();
        let count = |region: Region, placement: usize| {
            let (_, points, [_, anchor, inner]) = all[placement];
            let stretch = match region.stretch {
                TimeStretch::Near => &points[1..anchor],
                TimeStretch::BeforeInner => &points[1..inner],
                TimeStretch::AfterInner => &points[inner + 1..anchor],
                TimeStretch::Far => &points[anchor + 1..],
            };
            stretch.iter().filter(|&&value| region.holds(value, heights[placement])).count() as u8
        };
        let counts_of = |region| (region, (0..all.len()).map(|own| count(region, own)).collect());
        let counts = regions.into_iter().map(counts_of).collect();
        Self { owners: all.iter().map(|own| own.0).collect(), heights, counts }
    }

    fn values(&self, product: &Product) -> Vec<i64> {
        let holds = |&heights| product.comparisons.iter().all(|own| own.holds(heights));
        let mut values = self.heights.iter().map(|own| i64::from(holds(own))).collect_vec();
        for (drawn, region) in product.regions.iter().dedup_with_count() {
            let counts = self.counts.get(region).unwrap_or_else(|| panic!("{region} is misplaced"));
            let ways: [i64; 8] = std::array::from_fn(|count| ways_to_draw(count, drawn));
            for (value, &count) in values.iter_mut().zip(counts) {
                *value *= ways[usize::from(count)];
            }
        }
        values
    }

    fn totals(&self, values: impl IntoIterator<Item = i64>, owners: usize) -> Vec<i64> {
        let mut totals = vec![0; owners];
        self.owners.iter().zip(values).for_each(|(&owner, value)| totals[owner] += value);
        totals
    }
}

/// The patterns of up to k points that start at the mover, as series to try sums on.
pub struct Samples {
    pub unknowns: Unknowns,
    anchors: Placements,
    pairs: Placements,
}

impl Samples {
    pub fn new(order: usize) -> Self {
        use TimeStretch::{AfterInner, BeforeInner, Far, Near};
        let unknowns = Unknowns::new(order, MoverPosition::First);
        let mut anchors = vec![];
        let mut pairs = vec![];
        for (pattern, points) in unknowns.patterns.iter().enumerate() {
            for anchor in 1..points.len() {
                pairs.extend((1..anchor).map(|own| (anchors.len(), &points[..], [0, anchor, own])));
                anchors.push((pattern, &points[..], [0, anchor, 0]));
            }
        }
        Self {
            anchors: Placements::new(anchors, Region::all(&[Near, Far], &Landmark::ALL[..2])),
            pairs: Placements::new(
                pairs,
                Region::all(&[BeforeInner, AfterInner, Far], &Landmark::ALL),
            ),
            unknowns,
        }
    }

    /// The value of `product` at each anchor of each pattern.
    pub fn at_anchors(&self, product: &Product) -> Vec<i64> {
        self.anchors.values(product)
    }

    /// Likewise its sum over the inner anchors.
    pub fn over_inner_anchors(&self, product: &Product) -> Vec<i64> {
        self.pairs.totals(self.pairs.values(product), self.anchors.owners.len())
    }

    /// For each pattern, the sum over its anchors of the product of two such values.
    pub fn over_anchors(&self, first: &[i64], second: &[i64]) -> Vec<i64> {
        let products = first.iter().zip(second).map(|(first, second)| first * second);
        self.anchors.totals(products, self.unknowns.patterns.len())
    }

    /// For each pattern, the sum of `product` over its anchors.
    pub fn sum(&self, product: &Product) -> Vec<i64> {
        self.anchors.totals(self.at_anchors(product), self.unknowns.patterns.len())
    }

    /// The coefficients of a `draw` times a sum with these `values` on the patterns.
    pub fn coefficients(&self, draw: Draw, values: &[i64]) -> Vec<i64> {
        let times_draw = |(points, value): (&Vec<u8>, &i64)| {
            let below = usize::from(points[0]);
            let above = points.len() - 1 - below;
            ways_to_draw(below, draw.below) * ways_to_draw(above, draw.above) * value
        };
        let mut values = values.to_vec();
        if draw.below + draw.above > 0 {
            values = self.unknowns.patterns.iter().zip(&values).map(times_draw).collect();
        }
        self.unknowns.coefficients(values)
    }
}
