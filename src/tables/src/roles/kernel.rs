//! From a list of features to what a move computes: operands, sums in groups, and the decode.

use gpe_patterns::factorial;
use itertools::Itertools;

use super::feature::{Feature, FeaturePool, Origin};
use super::operand::{ENDING_AT_ANCHOR, Operand};
use crate::decode::{Decode, Equation, equation};
use crate::graph::{Graph, Id};
use crate::unknowns::{unknown_of, unknowns_of_size};

/// The sums that one loop over the anchors keeps in registers.
pub const GROUP: usize = 8;
/// The bits in a digit of a long operand, as in `gpe_cells::roles`.
const DIGIT_BITS: u32 = 15;

/// One vector of 16-bit lanes in the row of operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot {
    /// Whether long windows add one more digit above this one.
    pub has_high_digit: bool,
    pub operand: Operand,
    /// A role of four points has two digits even in a short window, and so two slots.
    pub digit: usize,
}

impl Slot {
    fn all_of(operand: Operand) -> Vec<Self> {
        let digits = operand.degree().max(2) - 1;
        let slot = |digit| {
            let has_high_digit = operand.degree() > 1 && digit + 1 == digits;
            Self { has_high_digit, operand, digit }
        };
        (0..digits).map(slot).collect()
    }
}

/// The arithmetic of one order.
pub struct RoleKernel {
    pub order: usize,
    pub graph: Graph,
    /// Those without a high digit come first.
    pub slots: Vec<Slot>,
    /// The two factors of each sum.
    pub sums: Vec<[Slot; 2]>,
    /// How many of the first sums determine the counts of fewer than `order` points.
    pub shorter_sums: usize,
    /// The expression of each unknown.
    pub counts: Vec<Id>,
}

impl RoleKernel {
    /// # Panics
    ///
    /// Unless the `chosen` features determine every count in wrapping arithmetic.
    pub fn new(candidates: &FeaturePool, chosen: &[usize], decode_tries: u64) -> Self {
        let order = candidates.order;
        let features = chosen.iter().map(|&feature| &candidates.features[feature]).collect_vec();
        let sums_of = |is_full_size: bool| {
            let own = features.iter().filter(|feature| (feature.size == order) == is_full_size);
            own.flat_map(|feature| slot_pairs(feature.origin)).collect_vec()
        };
        let mut sums = vec![];
        append_in_groups(&mut sums, sums_of(false));
        let shorter_sums = sums.len();
        append_in_groups(&mut sums, sums_of(true));
        let slots = sums.as_flattened().iter().copied().sorted().dedup().collect();

        let mut graph = Graph::default();
        // The mover alone is a pattern of one point.
        let counts = vec![graph.constant(1)];
        let mut kernel = Self { order, graph, slots, sums, shorter_sums, counts };
        for size in 2..=order {
            let own = features.iter().filter(|feature| feature.size == size);
            let (values, equations): (_, Vec<_>) = own.map(|own| kernel.equation(own)).unzip();
            assert_eq!(equations.len(), factorial(size), "the features of size {size}");
            kernel.counts.extend(
                Decode::cheapest(&equations, 0, decode_tries)
                    .expressions(&mut kernel.graph, values),
            );
        }
        kernel
    }

    /// A feature less its shorter patterns, and that as a sum of the patterns of its own size.
    fn equation(&mut self, feature: &Feature) -> (Id, Equation) {
        let own = unknowns_of_size(feature.size);
        let mut value = self.value(feature.origin);
        for (&count, &coefficient) in self.counts.iter().zip(&feature.coefficients[..own.start]) {
            if coefficient != 0 {
                value = self.graph.plus(value, -coefficient, count);
            }
        }
        // What is left counts tuples of points and fits its lane, so halving it is exact.
        for _ in 0..feature.halvings {
            value = self.graph.call("half", &[value]);
        }
        (value, equation(feature.coefficients[own].iter().map(|own| own >> feature.halvings)))
    }

    fn value(&mut self, origin: Origin) -> Id {
        let graph = &mut self.graph;
        match origin {
            Origin::Sum(_) => {
                let mut digits = slot_pairs(origin).into_iter().map(|pair| {
                    self.sums.iter().position(|&sum| sum == pair).expect("every sum is listed")
                });
                let low = graph.sum(digits.next().expect("there is a digit"));
                digits.fold(low, |low, high| {
                    let high = graph.sum(high);
                    graph.plus(low, 1 << DIGIT_BITS, high)
                })
            }
            Origin::Draw { below, above, unknown } => {
                let drawn = graph.draw(below, above);
                let count = Some(self.counts[unknown]).filter(|_| unknown > 0);
                graph.product(drawn.into_iter().chain(count)).expect("a draw has a point")
            }
            Origin::Window { pattern } => graph.input(format!("window[{pattern}]"), 0.0),
        }
    }

    /// The counts that an arriving point keeps as its roles, and that cannot wait for the decode.
    pub fn roles_of_mover(&self) -> Vec<Id> {
        let patterns = ENDING_AT_ANCHOR.iter().filter(|_| self.order == 5);
        patterns.map(|pattern| self.counts[unknown_of(pattern)]).collect()
    }
}

/// The sums over anchors that a feature needs: one for each digit of its second operand.
pub fn slot_pairs(origin: Origin) -> Vec<[Slot; 2]> {
    let Origin::Sum([first, second]) = origin else { return vec![] };
    Slot::all_of(second).into_iter().map(|slot| [Slot::all_of(first)[0], slot]).collect()
}

/// Moves `rest` to the end of `sums`, so that the sums of a group share many operands.
fn append_in_groups(sums: &mut Vec<[Slot; 2]>, mut rest: Vec<[Slot; 2]>) {
    rest.sort_unstable();
    while !rest.is_empty() {
        let loaded = sums[sums.len() / GROUP * GROUP..].as_flattened();
        let further_loads =
            |sum: &[Slot; 2]| sum.iter().filter(|own| !loaded.contains(own)).count();
        let next = rest.iter().position_min_by_key(|sum| further_loads(sum)).expect("one is left");
        sums.push(rest.remove(next));
    }
}
