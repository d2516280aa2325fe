//! The numbers that belong to one anchor, and that a sum multiplies in pairs.
//!
//! Each has a name for the lists, a definition on a short series, and a vector expression.

use std::fmt;

use gpe_patterns::index;
use itertools::{Itertools, iproduct};

use crate::graph::{Graph, Id};

/// The roles that an anchor keeps. `312.0` counts the occurrences of the pattern 312 that have the
/// anchor at position 0. With each comes its accessor in `gpe_cells::roles`.
const ROLES: [(&str, &str); 12] = [
    ("312.0", "triple(Near, 0)"),
    ("123.0", "triple(Near, 1)"),
    ("213.0", "triple(Near, 2)"),
    ("213.2", "triple(Far, 0)"),
    ("321.2", "triple(Far, 1)"),
    ("312.2", "triple(Far, 2)"),
    ("132.1", "middle(0)"),
    ("213.1", "middle(1)"),
    ("3124.0", "quadruple(Near, 0)"),
    ("2341.0", "quadruple(Near, 1)"),
    ("4213.3", "quadruple(Far, 0)"),
    ("1432.3", "quadruple(Far, 1)"),
];

/// The patterns of the roles on the far side, which end at the anchor.
pub const ENDING_AT_ANCHOR: [&[u8]; 5] =
    [&[2, 1, 3], &[3, 2, 1], &[3, 1, 2], &[4, 2, 1, 3], &[1, 4, 3, 2]];

/// The points between an anchor and the mover, or those beyond the anchor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Near,
    Far,
}

/// A range of heights.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Band {
    All,
    BelowAnchor,
    BelowMover,
    AboveAnchor,
    AboveMover,
    BelowBoth,
    Between,
    AboveBoth,
}

impl Band {
    const NAMED: [(Self, &str); 8] = [
        (Self::All, "all"),
        (Self::BelowAnchor, "below_anchor"),
        (Self::BelowMover, "below_mover"),
        (Self::AboveAnchor, "above_anchor"),
        (Self::AboveMover, "above_mover"),
        (Self::BelowBoth, "below_both"),
        (Self::Between, "between"),
        (Self::AboveBoth, "above_both"),
    ];

    fn holds(self, below_anchor: bool, below_mover: bool) -> bool {
        match self {
            Self::All => true,
            Self::BelowAnchor => below_anchor,
            Self::BelowMover => below_mover,
            Self::AboveAnchor => !below_anchor,
            Self::AboveMover => !below_mover,
            Self::BelowBoth => below_anchor && below_mover,
            Self::Between => below_anchor != below_mover,
            Self::AboveBoth => !below_anchor && !below_mover,
        }
    }

    fn overlaps(self, other: Self) -> bool {
        iproduct!([false, true], [false, true]).any(|(a, m)| self.holds(a, m) && other.holds(a, m))
    }
}

/// The points on one side of the anchor that lie in a band.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SideRegion {
    side: Side,
    band: Band,
}

impl SideRegion {
    fn all() -> impl Iterator<Item = Self> + Clone {
        iproduct!([Side::Near, Side::Far], Band::NAMED).map(|(side, (band, _))| Self { side, band })
    }

    fn count(self, points: &[u8], anchor: usize) -> i64 {
        let mover = points.len() - 1;
        let side = match self.side {
            Side::Near => &points[anchor + 1..mover],
            Side::Far => &points[..anchor],
        };
        let holds = |&&point: &&u8| self.band.holds(point < points[anchor], point < points[mover]);
        side.iter().filter(holds).count() as i64
    }

    fn node(self, graph: &mut Graph) -> Id {
        use Band::{AboveAnchor, AboveBoth, AboveMover, All, BelowAnchor, BelowBoth, BelowMover};
        let mut combine = |method, first, second| {
            let counts = [first, second].map(|band| Self { band, ..self }.node(graph));
            graph.call(method, &counts)
        };
        match self.band {
            AboveAnchor => combine("sub", All, BelowAnchor),
            AboveMover => combine("sub", All, BelowMover),
            BelowBoth => combine("min", BelowAnchor, BelowMover),
            AboveBoth | Band::Between => {
                let below_either = combine("max", BelowAnchor, BelowMover);
                let band = if self.band == AboveBoth { All } else { BelowBoth };
                let other = Self { band, ..self }.node(graph);
                let counts =
                    if band == All { [other, below_either] } else { [below_either, other] };
                graph.call("sub", &counts)
            }
            // The count below the anchor is stored, and the others take about one operation.
            BelowAnchor => graph.input(format!("anchor.{self}"), 0.0),
            All | BelowMover => graph.input(format!("anchor.{self}"), 1.0),
        }
    }
}

impl fmt::Display for SideRegion {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let side = if self.side == Side::Near { "near" } else { "far" };
        write!(out, "{side}.{}", Band::NAMED[self.band as usize].1)
    }
}

/// The anchors that count: all, those below the mover, or those above it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Filter {
    Any,
    Low,
    High,
}

/// A factor of a sum over anchors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operand {
    /// The points in a region, or else 1. It is 0 for the anchors that the filter leaves out.
    Count(Filter, Option<SideRegion>),
    /// The product of the counts of two regions that do not overlap.
    Product(SideRegion, SideRegion),
    /// The pairs of points in a region.
    Pairs(SideRegion),
    /// An index into [`ROLES`].
    Role(usize),
}

impl Operand {
    /// Those that the kernel of `order` can use, the counts first.
    pub fn all(order: usize) -> Vec<Self> {
        let regions = [None].into_iter().chain(SideRegion::all().map(Some));
        let counts = iproduct!([Filter::Any, Filter::Low, Filter::High], regions);
        let mut all = counts.map(|(filter, region)| Self::Count(filter, region)).collect_vec();
        if order == 5 {
            let are_apart =
                |(a, b): &(SideRegion, SideRegion)| a.side != b.side || !a.band.overlaps(b.band);
            let pairs = SideRegion::all().tuple_combinations().filter(are_apart);
            all.extend(pairs.map(|(a, b)| Self::Product(a, b)));
            all.extend(SideRegion::all().map(Self::Pairs));
            all.extend((0..ROLES.len()).map(Self::Role));
        }
        all
    }

    /// The points beside the anchor that it counts at once.
    pub fn degree(self) -> usize {
        match self {
            Self::Count(_, region) => usize::from(region.is_some()),
            Self::Product(..) | Self::Pairs(_) => 2,
            Self::Role(role) => ROLES[role].0.len() - ".0".len() - 1,
        }
    }

    /// Its value by definition, for one anchor of `points`, which end with the mover.
    pub fn value(self, points: &[u8], anchor: usize) -> i64 {
        let count = |region: SideRegion| region.count(points, anchor);
        let mover = points.len() - 1;
        match self {
            Self::Count(Filter::Low, _) if points[anchor] > points[mover] => 0,
            Self::Count(Filter::High, _) if points[anchor] < points[mover] => 0,
            Self::Count(_, region) => region.map_or(1, count),
            Self::Product(a, b) => count(a) * count(b),
            Self::Pairs(region) => count(region) * (count(region) - 1) / 2,
            Self::Role(role) => {
                let (pattern, position) = ROLES[role].0.split_once('.').expect("it has a position");
                let position: usize = position.parse().expect("the position is a digit");
                let plays_role = |subset: &Vec<usize>| {
                    let values = subset.iter().map(|&point| points[point]).collect_vec();
                    subset[position] == anchor && index(&values) == index(pattern.as_bytes())
                };
                (0..mover).combinations(pattern.len()).filter(plays_role).count() as i64
            }
        }
    }

    /// Its expression: a vector for a count, and otherwise a number in digits.
    pub fn node(self, graph: &mut Graph) -> Id {
        match self {
            Self::Count(filter, region) => {
                let count = match region {
                    Some(region) => region.node(graph),
                    None => graph.input("anchor.one", 0.0),
                };
                let mask = match filter {
                    Filter::Any => return count,
                    Filter::Low => graph.input("anchor.is_low", 0.0),
                    Filter::High => graph.input("anchor.is_high", 0.0),
                };
                graph.call("keep", &[count, mask])
            }
            Self::Product(a, b) => {
                let counts = [a.node(graph), b.node(graph)];
                graph.call("long_product::<IS_LONG>", &counts)
            }
            Self::Pairs(region) => {
                let count = region.node(graph);
                graph.call("long_pairs::<IS_LONG>", &[count])
            }
            Self::Role(role) => graph.input(format!("anchor.{}", ROLES[role].1), 0.0),
        }
    }
}

impl fmt::Display for Operand {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Count(filter, region) => {
                let count = region.map_or("1".into(), |region| region.to_string());
                match filter {
                    Filter::Any => write!(out, "{count}"),
                    Filter::Low => write!(out, "if_low({count})"),
                    Filter::High => write!(out, "if_high({count})"),
                }
            }
            Self::Product(a, b) => write!(out, "({a} * {b})"),
            Self::Pairs(region) => write!(out, "pairs({region})"),
            Self::Role(role) => write!(out, "role({})", ROLES[role].0),
        }
    }
}
