//! The vector expression of each operand, from the fields of `gpe_cells::lags::operands`.

use itertools::Itertools;

use super::list::{AnchorSum, Stage};
use super::product::Landmark::{self, Anchor, Inner, Mover};
use super::product::TimeStretch::{AfterInner, BeforeInner, Far, Near};
use super::product::{HeightComparison, Product, Region, TimeStretch};
use crate::graph::{Graph, Id};

/// The operations for a count that comes from the lag tables: two loads and a shuffle.
const FROM_TABLES: f64 = 3.0;
/// The same for one that is stored, and so is mostly the memory operand of another instruction.
const STORED: f64 = 0.5;

/// Builds the nodes of one stage of one order.
pub struct Expressions<'a> {
    pub graph: &'a mut Graph,
    pub order: usize,
    pub stage: Stage,
}

impl Expressions<'_> {
    /// The two operands of `sum`. They are in half lanes, but for the outer stage.
    pub fn operands(&mut self, sum: &AnchorSum) -> [Id; 2] {
        let [first, second] = &sum.operands;
        if self.stage == Stage::Outer {
            assert!(!sum.is_doubled(), "the operands of `{sum}` have a region in common");
            return [self.in_lanes(first), self.in_lanes(second)];
        }
        // The first operand may fill half a lane. The second is signed, and is -1 only beside a 0.
        let fits = first.regions.len() <= 2 && second.regions.len() <= 1;
        assert!(fits && first.regions.iter().all_unique(), "`{sum}` may not fit half a lane");
        let counts = [first, second].map(|operand| {
            let counts = operand.regions.iter().map(|&region| self.count(region)).collect_vec();
            counts.into_iter().reduce(|a, b| self.graph.call("mul_halves", &[a, b]))
        });
        let other = match counts[1] {
            Some(count) if sum.is_doubled() => Some(self.graph.call("one_less", &[count])),
            count => count,
        };
        let needs_mask = !self.is_zero_where_missing(&sum.summand());
        [self.masked(counts[0], first, false), self.masked(other, second, needs_mask)]
    }

    /// A product around one anchor, in whole lanes. It is zero where the anchor is missing.
    pub fn in_lanes(&mut self, product: &Product) -> Id {
        let factor = |(drawn, &region)| {
            let count = self.count(region);
            self.graph.choose(count, drawn)
        };
        let factors = product.regions.iter().dedup_with_count().map(factor).collect_vec();
        let value = self.graph.product(factors).unwrap_or_else(|| self.graph.constant(1));
        self.masked(Some(value), product, product.regions.is_empty())
    }

    /// All fields of a missing anchor are zero, but the counts between two anchors are not.
    fn is_zero_where_missing(&self, product: &Product) -> bool {
        let is_field = |region: &Region| {
            self.stage != Stage::Inner
                || (region.stretch == BeforeInner && region.ceiling != Some(Anchor))
        };
        !product.comparisons.is_empty() || product.regions.iter().any(is_field)
    }

    /// `value`, or else 1, where the comparisons of `product` hold.
    fn masked(&mut self, value: Option<Id>, product: &Product, needs_mask: bool) -> Id {
        let masks = product.comparisons.iter().map(|&own| self.mask(own)).collect_vec();
        let mask = masks.into_iter().reduce(|a, b| self.graph.call("and", &[a, b]));
        match (value, mask) {
            (Some(value), None) if !needs_mask => value,
            (None, None) if self.order <= 4 => self.graph.input("item.present.ones()", 0.0),
            _ => {
                let mask = mask.unwrap_or_else(|| self.field(Inner, "present"));
                match value {
                    Some(value) => self.graph.call("and", &[value, mask]),
                    None => self.graph.call("ones", &[mask]),
                }
            }
        }
    }

    /// All bits set where the comparison holds and its nearer anchor is present.
    fn mask(&mut self, comparison: HeightComparison) -> Id {
        let own = if self.stage == Stage::Inner { Inner } else { Anchor };
        assert!([comparison.lower, comparison.higher].contains(&own), "{comparison} is misplaced");
        match (comparison.lower, comparison.higher) {
            // A count below a height grows by one at an anchor that lies below that height.
            (_, Mover) if self.order <= 4 => {
                let counts = [self.below(Near, Some(Mover)), self.graph.input("item.through", 2.0)];
                self.graph.call("sub_halves", &counts)
            }
            (_, Mover) => self.field(own, "low"),
            (Mover, _) => self.field(own, "high"),
            (lower, _) => {
                let counts = [self.of_pair("below_outer"), self.of_pair("through_outer")];
                let is_lower = self.graph.call("sub_halves", &counts);
                let masks = [self.field(Inner, "present"), is_lower];
                if lower == Inner { is_lower } else { self.graph.call("and_not", &masks) }
            }
        }
    }

    fn count(&mut self, Region { stretch, floor, ceiling }: Region) -> Id {
        let below_ceiling = self.below(stretch, ceiling);
        if floor.is_none() {
            return below_ceiling;
        }
        let below_floor = self.below(stretch, floor);
        self.graph.call("excess", &[below_ceiling, below_floor])
    }

    /// The points of a stretch that lie below a landmark, or all of them.
    fn below(&mut self, stretch: TimeStretch, ceiling: Option<Landmark>) -> Id {
        let name = match ceiling {
            Some(Mover) => "mover",
            Some(Anchor | Inner) => "anchor",
            None => "all",
        };
        let (near, far) = (format!("near.{name}"), format!("far.{name}"));
        let [whole, part] = match (stretch, ceiling) {
            (Near, _) => return self.field(Anchor, &near),
            (BeforeInner, Some(Anchor)) => {
                [self.field(Anchor, &near), self.of_pair("through_outer")]
            }
            (BeforeInner, _) => return self.field(Inner, &near),
            (AfterInner, Some(Inner)) => return self.of_pair("below_inner"),
            (AfterInner, Some(Anchor)) => return self.of_pair("below_outer"),
            (AfterInner, Some(Mover)) => [self.field(Anchor, &near), self.field(Inner, "through")],
            (AfterInner, None) => {
                [self.field(Anchor, "near.all.one_less()"), self.field(Inner, &near)]
            }
            (Far, Some(Inner)) => [self.field(Inner, &far), self.of_pair("below_inner")],
            (Far, _) => return self.field(Anchor, &far),
        };
        let rest = self.graph.call("sub_halves", &[whole, part]);
        if stretch != Far {
            return rest;
        }
        // What lies beyond the inner anchor includes the other one. Adding a mask takes it away.
        let mask = self.mask(HeightComparison { lower: Anchor, higher: Inner });
        self.graph.call("add_halves", &[rest, mask])
    }

    /// What is known about one anchor. Outside the inner stage there is only one.
    fn field(&mut self, anchor: Landmark, field: &str) -> Id {
        let owner = match (self.stage, anchor) {
            (Stage::Inner, Inner) => "inner.",
            (Stage::Inner, _) => "outer.",
            _ => "",
        };
        let cost = match field {
            _ if self.order > 4 => STORED,
            "near.all" => 1.0,
            _ => FROM_TABLES,
        };
        self.graph.input(format!("item.{owner}{field}"), cost)
    }

    fn of_pair(&mut self, field: &str) -> Id {
        self.graph.input(format!("item.{field}"), FROM_TABLES)
    }
}
