//! The choice of sums that determine a profile: greedily by rank for cost, and then by local search.
//!
//! Rank is taken modulo 2, which gives the chosen features an odd determinant. Costs are vector
//! operations for each step of the loop over anchors. The search is seeded, so a build repeats it.

use fastrand::Rng;
use itertools::Itertools;

use super::basis::{Basis, Set, make_independent};
use super::emit::Sum;
use crate::graph::{Graph, Id, Paid};

/// A multiplication and an addition.
const SUMMING: f64 = 2.0;

/// A sum over anchors that is for sale.
pub struct Offer {
    /// The ways to write its summand as a product of two operands, with the nodes that each needs.
    ways: Vec<([Id; 2], Vec<Id>)>,
    /// For each feature that it serves, the counts with an odd coefficient.
    features: Vec<Set>,
    /// The mean size of those sets.
    density: f64,
}

impl Offer {
    pub fn new(graph: &Graph, ways: &[[Id; 2]], features: Vec<Set>) -> Self {
        let ways = ways.iter().map(|way| (*way, graph.closure(way))).collect();
        let density = features.iter().map(Set::len).sum::<usize>() as f64 / features.len() as f64;
        Self { ways, features, density }
    }
}

/// An offer that was taken.
#[derive(Clone)]
pub struct Purchase {
    pub offer: usize,
    way: usize,
    operands: [Id; 2],
    /// Which of its features add to the rank.
    pub features: Vec<usize>,
}

/// Purchases, what they span together with what was known, and their cost.
#[derive(Clone)]
pub struct Cart {
    pub purchases: Vec<Purchase>,
    pub basis: Basis,
    pub cost: f64,
}

impl Cart {
    /// The sums, whose products `method` forms.
    pub fn sums(&self, method: &'static str) -> Vec<Sum> {
        self.purchases.iter().map(|purchase| Sum { operands: purchase.operands, method }).collect()
    }
}

pub struct Market<'a> {
    pub graph: &'a Graph,
    pub offers: &'a [Offer],
    /// What is known without a purchase.
    pub known: &'a Basis,
    /// The cost of each count in a feature, since the decode has to take it out again.
    pub per_count: f64,
}

impl Market<'_> {
    /// Spans all that the offers can. Each of `rounds` gives a few purchases back and buys anew.
    pub fn shop(&self, rounds: usize, random: &mut Rng) -> Cart {
        let mut best = self.complete(vec![], random);
        for _ in 0..if best.purchases.is_empty() { 0 } else { rounds } {
            let any = |_| {
                best.purchases[random.usize(..best.purchases.len())].operands[random.usize(..2)]
            };
            let dropped = [0; 2].map(any);
            let keeps =
                |purchase: &&Purchase| !purchase.operands.iter().any(|o| dropped.contains(o));
            let other =
                self.complete(best.purchases.iter().filter(keeps).cloned().collect(), random);
            if other.cost <= best.cost {
                best = other;
            }
        }
        best
    }

    /// Adds to `purchases` until no offer adds to the rank.
    fn complete(&self, purchases: Vec<Purchase>, random: &mut Rng) -> Cart {
        let Cart { mut purchases, mut basis, .. } = self.tally(purchases);
        let mut paid = Paid::default();
        purchases.iter().for_each(|purchase| paid.extend(self.nodes(purchase)));
        // What is left of an offer's features is kept independent, so its length is the gain.
        let reduce = |basis: &Basis, left: &mut Vec<Set>| {
            left.iter_mut().for_each(|set| *set = basis.reduce(*set));
            make_independent(left);
            !left.is_empty()
        };
        let is_new =
            |offer: &Offer| offer.features.iter().any(|&set| basis.reduce(set).first().is_some());
        let open = self.offers.iter().enumerate().filter(|(_, offer)| is_new(offer));
        // A whim varies the outcome from round to round.
        let mut open = open
            .map(|(i, offer)| (i, 1.0 + 0.3 * random.f64(), offer.features.clone()))
            .collect_vec();
        loop {
            open.retain_mut(|(_, _, left)| reduce(&basis, left));
            let ways = open.iter().flat_map(|&(i, whim, ref left)| {
                let (offer, gain, paid) = (&self.offers[i], left.len() as f64, &paid);
                offer.ways.iter().enumerate().map(move |(way, (_, nodes))| {
                    let cost = SUMMING + self.graph.cost(nodes, paid);
                    (whim * (cost / gain + self.per_count * offer.density), i, way)
                })
            });
            let Some((_, offer, way)) = ways.min_by(|a, b| a.0.total_cmp(&b.0)) else {
                return self.tally(purchases);
            };
            let (operands, nodes) = &self.offers[offer].ways[way];
            self.offers[offer].features.iter().for_each(|&set| _ = basis.insert(set));
            purchases.push(Purchase { offer, way, operands: *operands, features: vec![] });
            paid.extend(nodes);
        }
    }

    fn nodes(&self, purchase: &Purchase) -> &[Id] {
        &self.offers[purchase.offer].ways[purchase.way].1
    }

    /// Picks the sparsest features of `purchases` that are independent, and drops what is not used.
    fn tally(&self, mut purchases: Vec<Purchase>) -> Cart {
        let of_purchase = |(p, purchase): (usize, &Purchase)| {
            self.offers[purchase.offer].features.iter().enumerate().map(move |(f, set)| (set, p, f))
        };
        let features = purchases.iter().enumerate().flat_map(of_purchase);
        let features = features.sorted_by_cached_key(|(set, ..)| set.len());
        purchases.iter_mut().for_each(|purchase| purchase.features.clear());
        let (mut basis, mut paid, mut cost) = (self.known.clone(), Paid::default(), 0.0);
        for (set, p, f) in features.filter(|&(&set, ..)| basis.insert(set)) {
            purchases[p].features.push(f);
            cost += self.per_count * set.len() as f64;
        }
        purchases.retain(|purchase| !purchase.features.is_empty());
        for purchase in &purchases {
            cost += SUMMING + self.graph.cost(self.nodes(purchase), &paid);
            paid.extend(self.nodes(purchase));
        }
        Cart { purchases, basis, cost }
    }
}
