//! Regions of the plane that anchors bound, and the patterns that a product of their counts sums.
//!
//! The regions of a product never overlap, unless they are the same and it draws two points from
//! them. So it counts each subset of k points once or not at all, and no smaller subset.

use gpe_patterns::{factorial, patterns};
use itertools::Itertools;

use super::basis::Set;

/// The height of a point, or one below or above all points.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Height {
    Floor,
    Mover,
    /// The anchor, or of two the one further from the mover.
    Outer,
    Inner,
    Ceiling,
}

/// The points of one column between two heights. It is empty if those come in the other order.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Region {
    /// Counted from the mover.
    pub column: usize,
    pub low: Height,
    pub high: Height,
}

impl Region {
    /// Every region of these columns that the `points` bound.
    pub fn all(columns: impl Iterator<Item = usize>, points: &[Height]) -> Vec<Self> {
        let with = |edge| points.iter().copied().chain([edge]).collect_vec();
        itertools::iproduct!(columns, with(Height::Floor), with(Height::Ceiling))
            .filter(|(_, low, high)| low != high)
            .map(|(column, low, high)| Self { column, low, high })
            .collect()
    }

    /// The ways to draw `count` points from `regions`, at most two from each.
    pub fn draws(regions: &[Self], count: usize) -> Vec<Vec<Self>> {
        let draws = regions.iter().copied().combinations_with_replacement(count);
        draws.filter(|draw| draw.iter().dedup_with_count().all(|(n, _)| n <= 2)).collect()
    }
}

/// That the first height lies below the second.
pub type Order = [Height; 2];

/// The patterns of one order.
pub struct Patterns {
    k: usize,
    all: Set,
    /// For two positions, the patterns in which the first point lies below the second.
    below: Vec<Set>,
}

impl Patterns {
    pub fn new(k: usize) -> Self {
        let all = patterns(k).collect_vec();
        let below = |(i, j): (usize, usize)| Set::of(all.iter().positions(|p| p[i] < p[j]));
        let below = (0..k).cartesian_product(0..k).map(below).collect();
        Self { k, all: Set::of(0..factorial(k)), below }
    }

    /// The patterns in which the mover and `anchors` anchors have these `orders`, if each of
    /// `regions` adds a point to its column.
    pub fn ordered(&self, anchors: usize, orders: &[Order], regions: &[Region]) -> Set {
        let position = |height| position(anchors, regions, height);
        let ordered = |set, &[low, high]: &Order| set & self.below(position(low), position(high));
        orders.iter().fold(self.all, ordered)
    }

    /// Those of them in which these points lie in their regions. `None` if there are none, or if
    /// two regions overlap.
    pub fn counted(&self, anchors: usize, orders: &[Order], regions: &[Region]) -> Option<Set> {
        let position = |height| position(anchors, regions, height);
        let inside = |set, (point, region): (usize, &Region)| {
            let (low, high) = (position(region.low), position(region.high));
            set & self.below(low, Some(point)) & self.below(Some(point), high)
        };
        let mut counted = self.ordered(anchors, orders, regions);
        for column in regions.chunk_by(|a, b| a.column == b.column) {
            let (start, mut any) = (start(regions, column[0].column), Set::default());
            for regions in column.iter().permutations(column.len()).unique() {
                let own = (start..).zip(regions).fold(self.all, inside);
                if (any & own).first().is_some() {
                    return None;
                }
                any = any | own;
            }
            counted = counted & any;
        }
        counted.first().map(|_| counted)
    }

    /// The floor and the ceiling have no position, and every point lies between them.
    fn below(&self, low: Option<usize>, high: Option<usize>) -> Set {
        low.zip(high).map_or(self.all, |(low, high)| self.below[low * self.k + high])
    }
}

/// The position of a column's first point.
fn start(regions: &[Region], column: usize) -> usize {
    1 + column + regions.iter().filter(|region| region.column < column).count()
}

fn position(anchors: usize, regions: &[Region], height: Height) -> Option<usize> {
    match height {
        Height::Floor | Height::Ceiling => None,
        Height::Mover => Some(0),
        Height::Inner => Some(start(regions, 1) - 1),
        Height::Outer => Some(start(regions, anchors) - 1),
    }
}
