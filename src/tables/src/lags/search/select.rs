//! The choice of sums within one stage: greedily by rank for cost, and then by local search.
//!
//! Rank is taken modulo 2, which gives the chosen features an odd determinant. Costs are vector
//! operations for each step of the loop over anchors.

use fastrand::Rng;
use itertools::Itertools;

use super::super::basis::{EchelonBasis, Set};
use super::operations::SUMMING;
use crate::graph::{Graph, Id, Paid};

/// One way to write a summand as a product of two operands.
struct OperandSplit {
    operands: [Id; 2],
    /// All that they need.
    nodes: Vec<Id>,
}

/// A sum over anchors that may be chosen.
pub struct SumCandidate {
    ways: Vec<OperandSplit>,
    /// For each feature that it serves, the counts with an odd coefficient.
    features: Vec<Set>,
    /// The mean size of those sets.
    density: f64,
}

impl SumCandidate {
    pub fn new(graph: &Graph, ways: &[[Id; 2]], features: Vec<Set>) -> Self {
        let split =
            |&operands: &[Id; 2]| OperandSplit { operands, nodes: graph.closure(&operands) };
        let density = features.iter().map(Set::len).sum::<usize>() as f64 / features.len() as f64;
        Self { ways: ways.iter().map(split).collect(), features, density }
    }
}

/// A candidate that was taken, in one of its ways.
#[derive(Clone, Copy)]
pub struct ChosenSum {
    pub candidate: usize,
    pub way: usize,
}

/// Choices, what they span together with what was known, and their cost.
#[derive(Clone)]
pub struct Selection {
    pub choices: Vec<ChosenSum>,
    pub basis: EchelonBasis,
    cost: f64,
}

/// A candidate that can still add to the rank.
struct OpenCandidate {
    candidate: usize,
    /// A factor on its cost, which varies the outcome from round to round.
    jitter: f64,
    /// What the basis leaves of its features. They are independent, so their number is the gain.
    left: Vec<Set>,
}

impl OpenCandidate {
    /// Takes what `basis` spans out of `left`, and says whether anything remains.
    fn reduce(&mut self, basis: &EchelonBasis) -> bool {
        let left = &mut self.left;
        left.iter_mut().for_each(|set| *set = basis.reduce(*set));
        for i in 0..left.len() {
            let (own, Some(pivot)) = (left[i], left[i].first()) else { continue };
            left[i + 1..].iter_mut().filter(|set| set.has(pivot)).for_each(|set| *set = *set ^ own);
        }
        left.retain(|set| set.first().is_some());
        !left.is_empty()
    }
}

pub struct Search<'a> {
    pub graph: &'a Graph,
    pub candidates: &'a [SumCandidate],
    /// What is known without any of them.
    pub known: &'a EchelonBasis,
    /// The cost of each count in a feature, since the decode has to take it out again.
    pub per_count: f64,
}

impl Search<'_> {
    /// Spans all that the candidates can. Each of `rounds` drops the sums that use a random operand
    /// or two, and chooses anew. Early rounds may keep a slightly dearer outcome.
    pub fn run(&self, rounds: usize, random: &mut Rng) -> Selection {
        let mut best = self.complete(vec![], random);
        let mut current = best.clone();
        for round in 0..if best.choices.is_empty() { 0 } else { rounds } {
            let any_operand = |_| {
                let choice = current.choices[random.usize(..current.choices.len())];
                self.split(choice).operands[random.usize(..2)]
            };
            let dropped = [0; 2].map(any_operand);
            let mut kept = current.choices.clone();
            kept.retain(|&own| !self.split(own).operands.iter().any(|own| dropped.contains(own)));
            let other = self.complete(kept, random);
            let temperature = 1.0 - round as f64 / rounds as f64;
            if other.cost <= current.cost - temperature * random.f64().ln() {
                current = other;
            }
            if current.cost < best.cost {
                best = current.clone();
            }
        }
        best
    }

    /// Adds to `choices` until no candidate adds to the rank.
    fn complete(&self, choices: Vec<ChosenSum>, random: &mut Rng) -> Selection {
        let Selection { mut choices, mut basis, .. } = self.pruned(choices);
        let mut paid = Paid::default();
        choices.iter().for_each(|&choice| paid.extend(&self.split(choice).nodes));
        let mut open = vec![];
        for (candidate, own) in self.candidates.iter().enumerate() {
            let left = own.features.iter().map(|&set| basis.reduce(set));
            let left = left.filter(|set| set.first().is_some()).collect();
            open.push(OpenCandidate { candidate, jitter: 1.0 + 0.3 * random.f64(), left });
        }
        loop {
            open.retain_mut(|own| own.reduce(&basis));
            let mut best = None;
            for &OpenCandidate { candidate, jitter, ref left } in &open {
                let SumCandidate { ways, density, .. } = &self.candidates[candidate];
                for (way, split) in ways.iter().enumerate() {
                    let cost = SUMMING + self.graph.cost(&split.nodes, &paid);
                    let price = jitter * (cost / left.len() as f64 + self.per_count * density);
                    if best.is_none_or(|(lowest, _)| price < lowest) {
                        best = Some((price, ChosenSum { candidate, way }));
                    }
                }
            }
            let Some((_, choice)) = best else { return self.pruned(choices) };
            self.candidates[choice.candidate]
                .features
                .iter()
                .for_each(|&set| _ = basis.insert(set));
            paid.extend(&self.split(choice).nodes);
            choices.push(choice);
        }
    }

    fn split(&self, choice: ChosenSum) -> &OperandSplit {
        &self.candidates[choice.candidate].ways[choice.way]
    }

    /// Picks the sparsest features of `choices` that are independent, and drops what is not used.
    fn pruned(&self, choices: Vec<ChosenSum>) -> Selection {
        let features_of = |(index, choice): (usize, &ChosenSum)| {
            self.candidates[choice.candidate].features.iter().map(move |set| (index, set))
        };
        let features = choices.iter().enumerate().flat_map(features_of);
        let mut basis = self.known.clone();
        let mut used = vec![];
        let mut cost = 0.0;
        for (index, &set) in features.sorted_by_cached_key(|(_, set)| set.len()) {
            if basis.insert(set) {
                used.push(index);
                cost += self.per_count * set.len() as f64;
            }
        }
        let choices = used.into_iter().sorted().dedup().map(|index| choices[index]).collect_vec();
        let operands = choices.iter().flat_map(|&own| self.split(own).operands).collect_vec();
        cost += SUMMING * choices.len() as f64 + self.graph.operations(&operands);
        Selection { choices, basis, cost }
    }
}
