//! The vector expressions for products of regions, from what is stored about their anchors.

use itertools::Itertools;

use super::region::Height::{self, Ceiling, Floor, Inner, Mover, Outer};
use super::region::{Order, Region};
use crate::graph::{Graph, Id};

/// Builds the nodes of a stage whose items have one anchor, or two.
pub struct Nodes<'a> {
    pub graph: &'a mut Graph,
    pub anchors: usize,
}

impl Nodes<'_> {
    fn count(&mut self, Region { column, low, high }: Region) -> Id {
        if low == Floor {
            return self.below(column, high);
        }
        let counts = [self.below(column, high), self.below(column, low)];
        self.graph.call("excess", &counts)
    }

    /// What is stored about one anchor.
    fn field(&mut self, anchor: Height, field: &str) -> Id {
        let owner = match (self.anchors, anchor) {
            (1, _) => "",
            (_, Inner) => "inner.",
            _ => "outer.",
        };
        self.graph.input(format!("t.{owner}{field}"), 0.5)
    }

    /// What is read from the tables for each pair of anchors.
    fn between(&mut self, field: &str) -> Id {
        self.graph.input(format!("t.{field}"), 3.0)
    }

    /// The points of `column` that lie below `height`.
    fn below(&mut self, column: usize, height: Height) -> Id {
        let name = match height {
            Mover => "mover",
            Outer | Inner => "anchor",
            Floor | Ceiling => "all",
        };
        let (near, far) = (format!("near.{name}"), format!("far.{name}"));
        let less = |this: &mut Self, a, b| this.graph.call("sub_halves", &[a, b]);
        match (self.anchors - column, column, height) {
            (1, 0, _) => self.field(Outer, &near),
            (_, 0, Outer) => {
                let counts = (self.field(Outer, &near), self.between("through_outer"));
                less(self, counts.0, counts.1)
            }
            (_, 0, _) => self.field(Inner, &near),
            (0, _, Inner) => {
                let counts = (self.field(Inner, &far), self.between("below_inner"));
                // Adding a mask takes away the anchor that it marks.
                let terms = [less(self, counts.0, counts.1), self.mask(&[[Outer, Inner]])];
                self.graph.call("add_halves", &terms)
            }
            (0, ..) => self.field(Outer, &far),
            (.., Inner) => self.between("below_inner"),
            (.., Outer) => self.between("below_outer"),
            (.., Mover) => {
                let counts = (self.field(Outer, &near), self.field(Inner, "through"));
                less(self, counts.0, counts.1)
            }
            (.., Floor | Ceiling) => {
                let counts = (self.field(Outer, "near.all.one_less()"), self.field(Inner, &near));
                less(self, counts.0, counts.1)
            }
        }
    }

    /// All bits set for the anchors that are present and have these orders. Of two anchors it is
    /// about the inner.
    pub fn mask(&mut self, orders: &[Order]) -> Id {
        let one = |order: &Order| match order {
            [_, Mover] => self.field(Inner, "low"),
            [Mover, _] => self.field(Inner, "high"),
            [first, _] => {
                let counts = [self.between("below_outer"), self.between("through_outer")];
                let masks = [self.field(Inner, "present"), self.graph.call("sub_halves", &counts)];
                if *first == Inner { masks[1] } else { self.graph.call("and_not", &masks) }
            }
        };
        let masks = orders.iter().map(one).collect_vec();
        let both = masks.into_iter().reduce(|a, b| self.graph.call("and", &[a, b]));
        both.unwrap_or_else(|| self.field(Inner, "present"))
    }

    /// `value`, a product of `regions`, for the anchors that are present and have these `orders`.
    pub fn masked(&mut self, value: Id, orders: &[Order], regions: &[Region]) -> Id {
        // All that is stored about a missing anchor is 0 already.
        let is_stored =
            |region: &Region| self.anchors == 1 || (region.column == 0 && region.high != Outer);
        if orders.is_empty() && regions.iter().any(is_stored) {
            return value;
        }
        let mask = self.mask(orders);
        self.graph.call("and", &[value, mask])
    }

    /// Operands in half lanes for up to three regions. A repeated one gives twice the product.
    pub fn ways_in_halves(&mut self, orders: &[Order], regions: &[Region]) -> Vec<[Id; 2]> {
        let mut counts = regions.iter().map(|&region| self.count(region)).collect_vec();
        if let [count] = counts[..] {
            let mask = self.mask(orders);
            return vec![[count, self.graph.call("ones", &[mask])]];
        }
        let repeated = counts.iter().copied().duplicates().next();
        let mut way = |last: usize| {
            counts.rotate_left(1);
            let (&second, first) = counts.split_last()?;
            // Only the second operand may be negative, and a square may not fit half a lane.
            if repeated.is_some_and(|repeated| repeated != second) || last >= counts.len() {
                return None;
            }
            let first =
                if let [only] = first { *only } else { self.graph.call("mul_halves", first) };
            let second = repeated.map_or(second, |count| self.graph.call("one_less", &[count]));
            Some([first, self.masked(second, orders, regions)])
        };
        (0..3).filter_map(&mut way).collect()
    }

    /// The product of `regions` in whole lanes, or `None` if there are none.
    pub fn product(&mut self, regions: &[Region]) -> Option<Id> {
        let factor = |(n, &region)| {
            let count = self.count(region);
            self.graph.choose(count, n)
        };
        let factors = regions.iter().dedup_with_count().map(factor).collect_vec();
        self.graph.product(factors)
    }

    /// Operands in whole lanes for four regions.
    pub fn ways_in_lanes(&mut self, orders: &[Order], regions: &[Region]) -> Vec<[Id; 2]> {
        let way = |places: Vec<usize>| {
            let (first, second): (Vec<_>, Vec<_>) = (0..4).partition(|i| places.contains(i));
            let [first, second] =
                [first, second].map(|own| own.iter().map(|&i| regions[i]).collect_vec());
            if first.iter().any(|region| second.contains(region)) {
                return None;
            }
            let (first, second) = (self.product(&first)?, self.product(&second)?);
            Some([first, self.masked(second, orders, regions)])
        };
        (0..4).combinations(2).filter_map(way).collect()
    }
}
