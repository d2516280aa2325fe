//! From a list of sums to what a move computes: the checks of the list, and its decode.

use itertools::Itertools;

use super::basis::{EchelonBasis, Set};
use super::list::{List, Stage};
use super::operands::Expressions;
use super::samples::{Draw, Samples};
use crate::decode::{DECODE_TRIES, Decode, equation};
use crate::graph::{Graph, Id};
use crate::unknowns::{unknown_of, unknowns_of_size};

/// Two places in the row of an anchor, whose product is summed over the anchors.
pub struct OuterTerm {
    pub places: [usize; 2],
    pub name: String,
}

/// A sum over anchors as the decode gets it.
struct Total {
    /// Its value on each pattern.
    values: Vec<i64>,
    /// The most points in a pattern that it counts.
    size: usize,
    is_shared: bool,
}

/// The way from the totals to the counts of the patterns that start at the mover.
pub enum Decoding {
    /// The expression of each count, for an arrival and for a departure that shares sums with it.
    Expressions([Vec<Id>; 2]),
    /// Order 6 has so many steps that a loop runs them, in place.
    Table(Decode),
}

/// The arithmetic of one order.
pub struct LagKernel {
    pub list: List,
    pub graph: Graph,
    /// The *row* of an anchor has its inner sums, and then these products around it.
    pub row_products: Vec<Id>,
    /// Those with the same first place are neighbours.
    pub outer_terms: Vec<OuterTerm>,
    pub decoding: Decoding,
}

impl LagKernel {
    /// An error unless the sums determine every count in wrapping arithmetic.
    pub fn new(list: List, samples: &Samples) -> Result<Self, String> {
        let mut totals = vec![];
        for stage in [Stage::Shared, Stage::Single] {
            totals.extend(list.sums(stage).map(|sum| Total {
                values: samples.sum(&sum.summand()),
                size: 2 + sum.summand().regions.len(),
                is_shared: stage == Stage::Shared,
            }));
        }
        let mut graph = Graph::default();
        let mut row_products = vec![];
        let mut outer_terms = vec![];
        let inner_sums = list.sums(Stage::Inner).count();
        let mut place_of = |node: Id| {
            row_products.extend(Some(node).filter(|node| !row_products.contains(node)));
            inner_sums + row_products.iter().take_while(|&&own| own != node).count()
        };
        let mut add_term = |places, name, values, size| {
            outer_terms.push(OuterTerm { places, name });
            totals.push(Total { values, size, is_shared: false });
        };
        let mut outer = Expressions { graph: &mut graph, order: list.order, stage: Stage::Outer };
        for (index, sum) in list.sums(Stage::Inner).enumerate() {
            let inner = samples.over_inner_anchors(&sum.summand());
            for factor in &sum.factors {
                add_term(
                    [index, place_of(outer.in_lanes(factor))],
                    format!("inner sum {index} times {factor}"),
                    samples.over_anchors(&inner, &samples.at_anchors(factor)),
                    3 + sum.summand().regions.len() + factor.regions.len(),
                );
            }
        }
        for sum in list.sums(Stage::Outer).sorted_by_key(|sum| &sum.operands) {
            let places = outer.operands(sum).map(&mut place_of);
            let size = 2 + sum.summand().regions.len();
            add_term(places, sum.to_string(), samples.sum(&sum.summand()), size);
        }
        if totals.iter().any(|total| total.size > list.order) {
            return Err(format!("a sum counts patterns of more than {} points", list.order));
        }
        let decoding = if list.order == 6 {
            Decoding::Table(table(&totals, samples)?)
        } else {
            let mut counts =
                |is_departure| expressions(&mut graph, list.order, &totals, samples, is_departure);
            Decoding::Expressions([counts(false)?, counts(true)?])
        };
        Ok(Self { list, graph, row_products, outer_terms, decoding })
    }

    /// The operands of each sum, loop by loop.
    pub fn loops(&self, graph: &mut Graph, stage: Stage) -> Vec<Vec<[Id; 2]>> {
        let mut expressions = Expressions { graph, order: self.list.order, stage };
        let loops = self.list.loops.iter().filter(|own| own.stage == stage);
        loops.map(|own| own.sums.iter().map(|sum| expressions.operands(sum)).collect()).collect()
    }

    /// Whether the operands of a stage are stored once, and not formed again in each loop.
    pub fn stores_operands(order: usize, stage: Stage) -> bool {
        matches!((order, stage), (5, Stage::Single) | (6, Stage::Inner))
    }
}

/// Solves for the patterns of two and more points, with one total for each.
fn table(totals: &[Total], samples: &Samples) -> Result<Decode, String> {
    let coefficients = |total: &Total| samples.coefficients(Draw::default(), &total.values);
    let all = totals.iter().map(coefficients).collect_vec();
    let mut basis = EchelonBasis::default();
    let are_independent = all.iter().all(|own| basis.insert(Set::of_odd(own)));
    if !are_independent || all.len() + 1 != samples.unknowns.patterns.len() {
        return Err("the sums are not one independent sum for each count".into());
    }
    let mut decode = Decode::new(all.iter().map(|own| equation(own[1..].to_vec())).collect(), 0);
    decode.places.drain(..unknowns_of_size(6).start - 1);
    Ok(decode)
}

/// Solves for the counts from the sparsest *features*: draws around the mover, times a total or 1.
fn expressions(
    graph: &mut Graph,
    order: usize,
    totals: &[Total],
    samples: &Samples,
    is_departure: bool,
) -> Result<Vec<Id>, String> {
    let patterns = &samples.unknowns.patterns;
    let mut features = vec![];
    for draw in Draw::up_to(order - 1) {
        features.push((draw, None, samples.coefficients(draw, &vec![1; patterns.len()])));
    }
    for (index, total) in totals.iter().enumerate() {
        let mut values = total.values.clone();
        if total.is_shared && is_departure {
            // The arrival took this sum, from the other end of the anchors.
            let turned = |points: &Vec<u8>| {
                let points = points[..1].iter().chain(points[1..].iter().rev());
                total.values[unknown_of(&points.copied().collect_vec())]
            };
            values = patterns.iter().map(turned).collect();
        }
        let sum = Some(graph.sum(index));
        for draw in Draw::up_to(order - total.size) {
            features.push((draw, sum, samples.coefficients(draw, &values)));
        }
    }
    features.sort_by_key(|(.., own)| own.iter().filter(|&&own| own != 0).count());
    let mut basis = EchelonBasis::default();
    features.retain(|(.., own)| basis.insert(Set::of_odd(own)));
    if features.len() < patterns.len() {
        return Err("the sums leave a count open".into());
    }
    let value = |&(draw, sum, _): &(Draw, Option<Id>, _)| {
        let drawn = graph.draw(draw.below, draw.above);
        graph.product(drawn.into_iter().chain(sum)).unwrap_or_else(|| graph.constant(1))
    };
    let values = features.iter().map(value).collect_vec();
    let equations = features.into_iter().map(|(.., own)| equation(own)).collect_vec();
    let first = unknowns_of_size(order).start;
    let decode = Decode::cheapest(&equations, first, DECODE_TRIES);
    Ok(decode.expressions(graph, values).split_off(first))
}
