//! Orders 2 to 4: sums over one anchor, of products of at most two table entries.
//!
//! The entries are taken as they are, although their regions overlap. A product then also counts
//! patterns of fewer points, which become further unknowns, but it needs no arithmetic to prepare.
//!
//! Sums that do not look at the mover describe the points between the arrival and the departure of
//! a step, and so are *shared*: they are computed once, as the arrival sees them.

use fastrand::Rng;
use gpe_patterns::{binomial, factorial, index, patterns};
use itertools::Itertools;

use super::basis::{Basis, Set};
use super::emit::{self, Stage, Sum};
use super::passes::passes;
use super::select::{Market, Offer};
use crate::decode::{Equation, solve};
use crate::graph::{Graph, Id};

/// The points in one of an anchor's columns that lie below some height.
#[derive(Clone, Copy, PartialEq)]
enum Entry {
    NearAll,
    NearAnchor,
    NearMover,
    FarAll,
    FarAnchor,
}

impl Entry {
    fn node(self, graph: &mut Graph) -> Id {
        let field = match self {
            Self::NearAll => "near.all",
            Self::NearAnchor => "near.anchor",
            Self::NearMover => "near.mover",
            Self::FarAll => "far.all",
            Self::FarAnchor => "far.anchor",
        };
        graph.input(format!("t.{field}"), if self == Self::NearAll { 1.0 } else { 3.0 })
    }

    /// Its value for one anchor of `points`, which start with the mover.
    fn value(self, points: &[u8], anchor: usize) -> usize {
        let (near, far) = (&points[1..anchor], &points[anchor + 1..]);
        let (column, height) = match self {
            Self::NearAll => (near, u8::MAX),
            Self::NearAnchor => (near, points[anchor]),
            Self::NearMover => (near, points[0]),
            Self::FarAll => (far, u8::MAX),
            Self::FarAnchor => (far, points[anchor]),
        };
        column.iter().filter(|&&point| point < height).count()
    }
}

/// A product of entries, in which a repeated one stands for `C(entry, 2)`.
struct Summand {
    entries: Vec<Entry>,
    /// Whether only anchors below the mover count.
    low: bool,
}

impl Summand {
    fn is_doubled(&self) -> bool {
        matches!(self.entries[..], [a, b] if a == b)
    }

    fn sum(&self, points: &[u8]) -> usize {
        let anchors = (1..points.len()).filter(|&a| !self.low || points[a] < points[0]);
        let term = |anchor| {
            let runs = self.entries.iter().dedup_with_count();
            runs.map(|(n, entry)| choose(entry.value(points, anchor), n)).product::<usize>()
        };
        anchors.map(term).sum()
    }

    fn ways(&self, graph: &mut Graph) -> Vec<[Id; 2]> {
        let mut operands = self.entries.iter().map(|entry| entry.node(graph)).collect_vec();
        if self.is_doubled() {
            operands[1] = graph.call("one_less", &[operands[0]]);
        }
        operands.resize(2, graph.input("t.present.ones()", 0.0));
        // The count below the mover grows by one at an anchor that lies below it.
        let counts = [Entry::NearMover.node(graph), graph.input("t.through", 2.0)];
        let low = graph.call("sub_halves", &counts);
        let [a, b] = [operands[0], operands[1]];
        match self.low {
            true => vec![[graph.call("and", &[a, low]), b], [a, graph.call("and", &[b, low])]],
            false => vec![[a, b]],
        }
    }
}

fn choose(n: usize, k: usize) -> usize {
    binomial(n, k).expect("it is small") as usize
}

/// The ways to draw up to `most` points: so many from below the mover, and so many from above.
fn draws(most: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..=most).flat_map(|count| (0..=count).map(move |above| [count - above, above]))
}

/// The number of ways to make `draw` from around the mover, or `None` for the one empty draw.
pub fn draw_node(graph: &mut Graph, draw: [usize; 2]) -> Option<Id> {
    let sides = ["mover.below", "mover.above"].into_iter().zip(draw).filter(|&(_, n)| n > 0);
    let factor = |(side, n)| {
        let count = graph.input(side, 0.0);
        graph.choose(count, n)
    };
    let factors = sides.map(factor).collect_vec();
    graph.product(factors)
}

/// The counts of the patterns of up to k points that start at the mover, shortest first.
struct Unknowns(Vec<Vec<u8>>);

impl Unknowns {
    /// The coefficient of each unknown in the product of a `draw` and a `sum`. A pattern's is the
    /// value on the pattern itself, less what its smaller patterns explain.
    fn coefficients(&self, draw: [usize; 2], sum: impl Fn(&[u8]) -> usize) -> Vec<i64> {
        let mut found: Vec<i64> = vec![];
        for points in &self.0 {
            let (below, others) = (usize::from(points[0]), points.len() - 1);
            let value = choose(below, draw[0]) * choose(others - below, draw[1]) * sum(points);
            let smaller = points[1..].iter().copied().powerset().filter(|s| s.len() < others);
            let place = |rest: Vec<u8>| {
                (1..=rest.len()).map(factorial).sum::<usize>()
                    + index(&[&points[..1], &rest].concat())
            };
            found.push(value as i64 - smaller.map(|rest| found[place(rest)]).sum::<i64>());
        }
        found
    }
}

fn odd(coefficients: &[i64]) -> Set {
    Set::of(coefficients.iter().positions(|coefficient| coefficient & 1 == 1))
}

/// Sums for sale, each with the draws that it may be multiplied by.
struct Shelf {
    summands: Vec<Summand>,
    offers: Vec<Offer>,
}

impl Shelf {
    fn new(
        graph: &mut Graph,
        unknowns: &Unknowns,
        k: usize,
        entries: &[Entry],
        low: &[bool],
    ) -> Self {
        let words =
            (1..=k - 2).flat_map(|n| entries.iter().copied().combinations_with_replacement(n));
        let summand = |(entries, &low)| Summand { entries, low };
        let summands = words.cartesian_product(low).map(summand).collect_vec();
        let offer = |summand: &Summand| {
            let feature = |draw| odd(&unknowns.coefficients(draw, |points| summand.sum(points)));
            let features = draws(k - 2 - summand.entries.len()).map(feature).collect();
            let ways = summand.ways(graph);
            Offer::new(graph, &ways, features)
        };
        Self { offers: summands.iter().map(offer).collect(), summands }
    }
}

/// The pattern counts from the shared sums and then the mover's own, or `None` if they do not
/// suffice. A departure is `mirrored`: it gets shared sums that were taken from the other end.
fn counts(
    graph: &mut Graph,
    (k, unknowns): (usize, &Unknowns),
    [shared, own]: &[Vec<&Summand>; 2],
    mirrored: bool,
    random: &mut Rng,
) -> Option<Vec<Id>> {
    let (mut basis, mut equations) = (Basis::default(), vec![]);
    let mut offer = |graph: &mut Graph, draw, sum: Option<Id>, coefficients: Vec<i64>| {
        if basis.insert(odd(&coefficients)) {
            let factors = draw_node(graph, draw).into_iter().chain(sum);
            let value = graph.product(factors).unwrap_or_else(|| graph.constant(1));
            equations.push(Equation::new(value, coefficients));
        }
    };
    draws(k - 1).for_each(|draw| offer(graph, draw, None, unknowns.coefficients(draw, |_| 1)));
    // Sums alone go first, since a product with a draw has more coefficients.
    for draw in draws(k - 2) {
        for (i, summand) in shared.iter().chain(own).enumerate() {
            let sum = |points: &[u8]| {
                let mut points = points.to_vec();
                if mirrored && i < shared.len() {
                    points[1..].reverse();
                }
                summand.sum(&points)
            };
            if draw[0] + draw[1] + summand.entries.len() <= k - 2 {
                let node = graph.sum(i, summand.is_doubled());
                offer(graph, draw, Some(node), unknowns.coefficients(draw, sum));
            }
        }
    }
    let count = unknowns.0.len();
    if equations.len() < count {
        return None;
    }
    let tries =
        (0..16).map(|_| solve(graph, equations.clone(), random).split_off(count - factorial(k)));
    tries.collect_vec().into_iter().min_by_key(|counts| graph.closure(counts).len())
}

/// The functions `shared`, `own`, `arrivals` and `departures` of order `k`.
pub fn source(k: usize) -> String {
    use Entry::{FarAll, FarAnchor, NearAll, NearAnchor, NearMover};
    let (mut graph, unknowns) = (Graph::default(), Unknowns((1..=k).flat_map(patterns).collect()));
    let mut shelf = |entries, low| Shelf::new(&mut graph, &unknowns, k, entries, low);
    let shelves = [
        shelf(&[NearAll, NearAnchor, FarAll, FarAnchor], &[false]),
        shelf(&[NearAll, NearAnchor, NearMover, FarAnchor], &[false, true]),
    ];
    let mut free = Basis::default();
    draws(k - 1).for_each(|draw| _ = free.insert(odd(&unknowns.coefficients(draw, |_| 1))));

    let attempt = |seed| {
        let (mut graph, random) = (graph.clone(), &mut Rng::with_seed(seed));
        let mut shop = |shelf: &Shelf, known| {
            Market { graph: &graph, offers: &shelf.offers, known, per_count: 0.01 }
                .shop(seed as usize % 16, random)
        };
        let shared = shop(&shelves[0], &free);
        let own = shop(&shelves[1], &shared.basis);
        let carts = [&shared, &own];
        let summands = [0, 1].map(|i| {
            carts[i].purchases.iter().map(|purchase| &shelves[i].summands[purchase.offer]).collect()
        });
        let arrivals = counts(&mut graph, (k, &unknowns), &summands, false, random)?;
        let departures = counts(&mut graph, (k, &unknowns), &summands, true, random)?;
        let decoding = graph.closure(&arrivals).len() + graph.closure(&departures).len();
        // A window of 30 points takes 15 steps, each over two anchors.
        let sums = carts.map(|cart| cart.sums("dot"));
        let step =
            |sums: &[Sum]| passes(&graph, &sums.iter().map(|sum| sum.operands).collect_vec(), 20).0;
        let cost = 15.0 * (step(&sums[0]) + 2.0 * step(&sums[1])) + decoding as f64;
        Some((cost, graph, sums, arrivals, departures))
    };
    let attempts = (0..if k == 4 { 96 } else { 8 }).filter_map(attempt);
    let best = attempts.min_by(|a, b| a.0.total_cmp(&b.0)).expect("one anchor suffices");
    let (_, graph, [shared, own], arrivals, departures) = best;
    let stage = |name, sums| {
        Stage { name, item: "Anchor<V>", sums, each: "each_quickly", stores_operands: false }
            .source(&graph)
    };
    let decode = |name, counts| emit::decode(name, &graph, shared.len() + own.len(), counts);
    [
        stage("shared", &shared),
        stage("own", &own),
        decode("arrivals", &arrivals),
        decode("departures", &departures),
    ]
    .concat()
}
