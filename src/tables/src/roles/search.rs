//! Looks for the list of features whose kernel takes the fewest operations: simulated annealing.
//!
//! A round drops a few features, and greedily adds others until the rank is full again. Rank is
//! taken modulo 2, which gives an odd determinant, and so a decode in wrapping arithmetic.

use std::collections::BTreeSet;

use fastrand::Rng;
use gpe_patterns::factorial;
use itertools::Itertools;

use super::feature::{FeaturePool, Origin};
use super::feature_list;
use super::kernel::{GROUP, RoleKernel, Slot, slot_pairs};
use super::operand::Operand;
use crate::decode::DECODE_TRIES;
use crate::graph::Graph;

/// A decode runs on eight moves at once, but spills its registers.
const DECODE_WEIGHT: f64 = 1.6 / 8.0;
/// Scalar operations have their own ports, but the next move waits for them.
const SCALAR_WEIGHT: f64 = 0.4;
/// Loads and stores have their own ports.
const MEMORY_WEIGHT: f64 = 0.5;
/// Adding up the lanes of one sum, and moving the total into the lane of its move.
const REDUCTION: f64 = 3.0;

/// The vectors of anchors in a typical window: 80 points at order 5, and 320 at order 4.
fn typical_vectors(order: usize) -> f64 {
    if order == 5 { 5.0 } else { 20.0 }
}

impl RoleKernel {
    /// The arithmetic operations for one vector of anchors, to form the operands.
    pub fn operand_operations(&self) -> f64 {
        let mut graph = Graph::default();
        let operands = self.slots.iter().map(|slot| slot.operand.node(&mut graph)).collect_vec();
        graph.operations(&operands)
    }

    /// The loads of operands for one vector of anchors, in all groups of sums.
    fn operand_loads(&self) -> usize {
        let distinct = |group: &[[Slot; 2]]| BTreeSet::from_iter(group.as_flattened()).len();
        self.sums.chunks(GROUP).map(distinct).sum()
    }
}

/// The cost of one move in a typical window, in vector operations.
fn cost(kernel: &RoleKernel) -> f64 {
    let sums = kernel.sums.len() as f64;
    let memory = (kernel.slots.len() + kernel.operand_loads()) as f64;
    let vector = kernel.operand_operations() + 2.0 * sums + MEMORY_WEIGHT * memory;
    typical_vectors(kernel.order) * vector
        + REDUCTION * sums
        + DECODE_WEIGHT * kernel.graph.operations(&kernel.counts)
        + SCALAR_WEIGHT * kernel.graph.operations(&kernel.roles_of_mover())
}

fn operands_of(origin: Origin) -> Vec<Operand> {
    if let Origin::Sum(operands) = origin { operands.to_vec() } else { vec![] }
}

/// Adds features of `size` to `chosen`, the cheapest first, until they determine its counts.
fn complete(candidates: &FeaturePool, size: usize, chosen: &mut Vec<usize>, random: &mut Rng) {
    /// A candidate, with what the chosen features leave of its odd coefficients.
    struct OpenFeature {
        feature: usize,
        left: u128,
    }
    let (features, vectors) = (&candidates.features, typical_vectors(candidates.order));
    let mut kept = chosen.iter().map(|&own| &features[own]).filter(|own| own.size == size);
    let mut missing = factorial(size) - kept.clone().count();
    if missing == 0 {
        return;
    }
    let of_size = features.iter().enumerate().filter(|(_, own)| own.size == size);
    let mut open =
        of_size.map(|(feature, own)| OpenFeature { feature, left: own.odd }).collect_vec();
    let without = |row: u128, pivot: u128| {
        if row >> pivot.trailing_zeros() & 1 == 1 { row ^ pivot } else { row }
    };
    let mut pivots = vec![];
    for feature in &mut kept {
        let pivot = pivots.iter().copied().fold(feature.odd, without);
        open.iter_mut().for_each(|own| own.left = without(own.left, pivot));
        pivots.push(pivot);
    }
    let mut in_use: BTreeSet<_> =
        chosen.iter().flat_map(|&own| operands_of(features[own].origin)).collect();
    while missing > 0 {
        open.retain(|own| own.left != 0);
        let mut price = |own: &OpenFeature| {
            let feature = &features[own.feature];
            let operands = operands_of(feature.origin);
            let new = operands.iter().filter(|operand| !in_use.contains(operand)).count();
            let terms = feature.coefficients.iter().filter(|&&own| own != 0).count();
            let sums = slot_pairs(feature.origin).len();
            // Chance scales the two parts that are only guesses.
            vectors * (3.0 * sums as f64 + 2.0 * new as f64 * random.f64())
                + DECODE_WEIGHT * terms as f64 * (1.0 + 3.0 * random.f64())
        };
        let priced = open.iter().map(|own| (price(own), own));
        let (_, best) = priced.min_by(|a, b| a.0.total_cmp(&b.0)).expect("the rank can be full");
        let OpenFeature { feature, left: pivot } = *best;
        open.iter_mut().for_each(|own| own.left = without(own.left, pivot));
        in_use.extend(operands_of(features[feature].origin));
        chosen.push(feature);
        missing -= 1;
    }
}

/// `chosen` with a few features, or all that use one operand, replaced by others.
fn neighbour(candidates: &FeaturePool, chosen: &[usize], random: &mut Rng) -> Vec<usize> {
    let operands = |feature: usize| operands_of(candidates.features[feature].origin);
    let mut other = chosen.to_vec();
    if random.u8(..3) == 0 {
        let in_use = chosen.iter().flat_map(|&own| operands(own)).sorted().dedup().collect_vec();
        let dropped = random.choice(in_use);
        other.retain(|&own| dropped.is_none_or(|dropped| !operands(own).contains(&dropped)));
    }
    for _ in 0..random.usize(1..4).min(other.len()) {
        other.remove(random.usize(..other.len()));
    }
    (2..=candidates.order).for_each(|size| complete(candidates, size, &mut other, random));
    other.sort_by_key(|&feature| (candidates.features[feature].size, feature));
    other
}

/// The best list that so many `attempts` of so many `rounds` find, from the committed list on.
pub fn search(order: usize, attempts: u64, rounds: usize) -> String {
    let (candidates, mut random) = (FeaturePool::new(order), Rng::with_seed(1));
    let cost_of = |chosen: &[usize]| cost(&RoleKernel::new(&candidates, chosen, 1));
    let mut current = candidates.parse(feature_list(order));
    if current.is_empty() {
        current = neighbour(&candidates, &[], &mut random);
    }
    let mut current_cost = cost_of(&current);
    let (mut best, mut best_cost) = (current.clone(), current_cost);
    for round in (0..attempts).flat_map(|_| 0..rounds) {
        let other = neighbour(&candidates, &current, &mut random);
        let other_cost = if other == current { current_cost } else { cost_of(&other) };
        let temperature = 0.6 * typical_vectors(order) * (1.0 - round as f64 / rounds as f64);
        if other_cost <= current_cost - temperature * random.f64().ln() {
            (current, current_cost) = (other, other_cost);
        }
        if current_cost < best_cost {
            (best, best_cost) = (current.clone(), current_cost);
        }
    }
    list(&candidates, &best)
}

/// The text of a list of features.
fn list(candidates: &FeaturePool, chosen: &[usize]) -> String {
    let kernel = RoleKernel::new(candidates, chosen, DECODE_TRIES);
    let mut text = format!(
        "# The features of the role counter of order {}. `make search` writes this file.\n\
         # {} sums of {} operands, which take {} operations and {} loads. The decode takes {}.\n",
        kernel.order,
        kernel.sums.len(),
        kernel.slots.len(),
        kernel.operand_operations(),
        kernel.operand_loads(),
        kernel.graph.operations(&kernel.counts),
    );
    let features = chosen.iter().map(|&feature| &candidates.features[feature]);
    for (size, own) in &features.chunk_by(|feature| feature.size) {
        text += &format!("\n# Patterns of {size} points.\n");
        own.for_each(|feature| text += &format!("{}\n", feature.name));
    }
    text
}
