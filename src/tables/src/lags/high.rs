//! Orders 5 and 6: products of the counts in regions, with as few of them as can be in the loop over
//! pairs of anchors.
//!
//! | stage | runs over | gives |
//! | --- | --- | --- |
//! | `single` | anchors, two at a time | the features of order 5 that need one anchor |
//! | `inner` | the anchors nearer than an outer one, two at a time | sums for `outer` |
//! | `outer` | anchors | an inner sum times counts around the outer anchor; and the features of order 6 that need one anchor, whose products do not fit half a lane |
//!
//! An inner sum of low degree serves many features, one for each factor that `outer` gives it.

use std::collections::HashSet;

use fastrand::Rng;
use gpe_patterns::{factorial, patterns};
use itertools::{Itertools, iproduct};

use super::basis::{Basis, Set};
use super::emit::{self, Stage, Sum};
use super::low::draw_node;
use super::operands::Nodes;
use super::region::Height::{self, Inner, Mover, Outer};
use super::region::{Order, Patterns, Region};
use super::select::{Market, Offer, Purchase};
use crate::decode::{Equation, solve};
use crate::graph::{Graph, Id};

/// The orders that a point may be required to have with another: none, below it, or above it.
fn orders(point: Height, other: Height) -> [Option<Order>; 3] {
    [None, Some([point, other]), Some([other, point])]
}

/// A feature: what it counts, and the orders and regions that its sum is multiplied by.
struct Feature {
    counted: Set,
    orders: Vec<Order>,
    regions: Vec<Region>,
}

/// Sums for sale, with their features and whether they come out doubled.
#[derive(Default)]
struct Shelf {
    offers: Vec<Offer>,
    features: Vec<Vec<Feature>>,
    doubled: Vec<bool>,
}

impl Shelf {
    fn stock(
        &mut self,
        graph: &Graph,
        ways: &[[Id; 2]],
        regions: &[Region],
        features: Vec<Feature>,
    ) {
        let sets = features.iter().map(|feature| feature.counted).collect();
        self.offers.push(Offer::new(graph, ways, sets));
        self.features.push(features);
        self.doubled.push(!regions.iter().all_unique());
    }

    /// The sums over one anchor.
    fn single(graph: &mut Graph, patterns: &Patterns, k: usize) -> Self {
        let (mut shelf, mut nodes) = (Self::default(), Nodes { graph, anchors: 1 });
        let draws = Region::draws(&Region::all(0..2, &[Mover, Outer]), k - 2);
        for (regions, order) in iproduct!(&draws, orders(Outer, Mover)) {
            let orders = order.as_slice();
            let Some(counted) = patterns.counted(1, orders, regions) else { continue };
            let ways = match k {
                5 => nodes.ways_in_halves(orders, regions),
                _ => nodes.ways_in_lanes(orders, regions),
            };
            let feature = Feature { counted, orders: vec![], regions: vec![] };
            shelf.stock(nodes.graph, &ways, regions, vec![feature]);
        }
        shelf
    }

    /// The sums over an inner anchor.
    fn inner(graph: &mut Graph, patterns: &Patterns, k: usize) -> Self {
        let (mut shelf, mut nodes) = (Self::default(), Nodes { graph, anchors: 2 });
        let beyond = Region::all(2..3, &[Mover, Outer]);
        for degree in 1..=k - 3 {
            // A sum that will be multiplied by far regions must leave the far column to them.
            let columns = if degree == k - 3 { 0..3 } else { 0..2 };
            let draws = Region::draws(&Region::all(columns, &[Mover, Outer, Inner]), degree);
            let factors = Region::draws(&beyond, k - 3 - degree);
            for regions in &draws {
                let mut seen = HashSet::new();
                for (first, second) in iproduct!(orders(Inner, Mover), orders(Inner, Outer)) {
                    let own = first.into_iter().chain(second).collect_vec();
                    let any =
                        |far: &Vec<_>| patterns.counted(2, &own, &[&regions[..], far].concat());
                    let counted = factors.iter().map(any).collect_vec();
                    if counted.iter().all(Option::is_none) || !seen.insert(counted.clone()) {
                        continue;
                    }
                    let feature =
                        |((far, any), order): ((&Vec<_>, &Option<Set>), Option<Order>)| {
                            let near = regions.iter().chain(far).copied().collect_vec();
                            let counted = (*any)? & patterns.ordered(2, order.as_slice(), &near);
                            counted.first()?;
                            Some(Feature {
                                counted,
                                orders: Vec::from_iter(order),
                                regions: far.clone(),
                            })
                        };
                    let features = iproduct!(factors.iter().zip(&counted), orders(Outer, Mover));
                    let features = features.filter_map(feature).collect();
                    let ways = nodes.ways_in_halves(&own, regions);
                    shelf.stock(nodes.graph, &ways, regions, features);
                }
            }
        }
        shelf
    }
}

/// The functions `single`, `inner`, `outer` and `counts` of order `k`.
pub fn source(k: usize) -> String {
    let (mut graph, all) = (Graph::default(), Patterns::new(k));
    let (single, inner) = (Shelf::single(&mut graph, &all, k), Shelf::inner(&mut graph, &all, k));
    let coefficients = |set: Set| (0..factorial(k)).map(move |pattern| i64::from(set.has(pattern)));

    // The cheapest features need no anchor: the subsets in which the mover has a given rank.
    let with_rank = |rank| Set::of(patterns(k).positions(|ranks| usize::from(ranks[0]) == rank));
    let (ranks, mut free) =
        ((0..k).filter(|&rank| rank <= 3 && k - 1 - rank <= 3), Basis::default());
    ranks.clone().for_each(|rank| _ = free.insert(with_rank(rank)));

    // A step of the decode is paid once, where a sum is paid 15 times or 210 in a window of 30.
    let random = &mut Rng::with_seed(0);
    let market = Market { graph: &graph, offers: &single.offers, known: &free, per_count: 0.2 };
    let singles = market.shop(300, random);
    let market =
        Market { offers: &inner.offers, known: &singles.basis, per_count: 0.025, ..market };
    let inners = market.shop(if k == 5 { 300 } else { 40 }, random);

    // The decode reads the sums of `single`, and then those of `outer`.
    let (dots, mut outers) =
        if k == 5 { (singles.sums("dot"), vec![]) } else { (vec![], singles.sums("mul")) };
    let mut features = vec![];
    for &Purchase { offer, .. } in &singles.purchases {
        features.push((single.features[offer][0].counted, k == 5 && single.doubled[offer]));
    }
    for (i, purchase) in inners.purchases.iter().enumerate() {
        let sum = graph.sum(i, inner.doubled[purchase.offer]);
        for feature in purchase.features.iter().map(|&f| &inner.features[purchase.offer][f]) {
            let mut nodes = Nodes { graph: &mut graph, anchors: 1 };
            // With one anchor in sight, the far column is the second.
            let far = feature.regions.iter().map(|&region| Region { column: 1, ..region });
            let (factor, method) = match nodes.product(&far.collect_vec()) {
                Some(product) => (nodes.masked(product, &feature.orders, &feature.regions), "mul"),
                None => (nodes.mask(&feature.orders), "and"),
            };
            outers.push(Sum { operands: [sum, factor], method });
            features.push((feature.counted, false));
        }
    }
    let mut equations = vec![];
    for rank in ranks {
        let value = draw_node(&mut graph, [rank, k - 1 - rank]).expect("it draws points");
        equations.push(Equation::new(value, coefficients(with_rank(rank))));
    }
    for (i, &(counted, is_doubled)) in features.iter().enumerate() {
        equations.push(Equation::new(graph.sum(i, is_doubled), coefficients(counted)));
    }
    assert_eq!(equations.len(), factorial(k), "two anchors suffice");
    let counts = solve(&mut graph, equations, random);

    let stage = |name, item, sums: &[Sum], stores_operands| {
        Stage { name, item, sums, each: "each", stores_operands }.source(&graph)
    };
    [
        stage("single", "Anchor<V>", &dots, k == 5),
        stage("inner", "AnchorPair<'a, V>", &inners.sums("dot"), k == 6),
        emit::outer(&graph, inners.purchases.len(), &outers),
        emit::decode("counts", &graph, features.len(), &counts),
    ]
    .concat()
}
