//! Deals sums out to loops over the anchors, so that no loop runs out of registers.
//!
//! Sums in one loop share their operands. But a loop that spills costs more than two that do not.

use fastrand::Rng;
use itertools::Itertools;

use super::super::emit::stored_operands;
use super::super::kernel::LagKernel;
use super::super::list::{AnchorSum, Stage};
use super::super::operands::Expressions;
use super::operations::STEPPING;
use crate::graph::{Graph, Id, Paid};

/// Those of AVX2, less one for a product on its way into a sum.
const REGISTERS: usize = 15;
/// The shuffled orders from which loops are filled.
const TRIES: u64 = 100;

/// The cheapest loops for `sums`. The outer stage runs from a table, and is one loop.
pub fn loops(order: usize, stage: Stage, sums: &[AnchorSum]) -> Vec<Vec<AnchorSum>> {
    if stage == Stage::Outer && !sums.is_empty() {
        return vec![sums.iter().sorted_by_key(|sum| &sum.operands).cloned().collect()];
    }
    let mut graph = Graph::default();
    let mut expressions = Expressions { graph: &mut graph, order, stage };
    let operands = sums.iter().map(|sum| expressions.operands(sum)).collect_vec();
    if LagKernel::stores_operands(order, stage) {
        for operand in stored_operands(&graph, std::slice::from_ref(&operands)) {
            graph.replace(operand, String::new(), 1.0);
        }
    }
    let tries = (0..TRIES).map(|seed| fill(&graph, &operands, seed));
    let (_, best) = tries.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is a try");
    best.iter().map(|members| members.iter().map(|&own| sums[own].clone()).collect()).collect()
}

/// Fills one loop after another with the sum that adds the fewest operations. Returns the
/// operations beside the sums themselves, and the index of each member of each loop.
fn fill(graph: &Graph, sums: &[[Id; 2]], seed: u64) -> (f64, Vec<Vec<usize>>) {
    let needs = sums.iter().map(|operands| graph.closure(operands)).collect_vec();
    // Each sum takes a register, and so does each value that is used twice.
    let registers = |members: &[usize]| {
        let operands = members.iter().flat_map(|&own| sums[own]).collect_vec();
        let inner = graph.closure(&operands).into_iter().flat_map(|id| graph.operands(id));
        members.len() + inner.chain(&operands).duplicates().count()
    };
    let mut left = (0..sums.len()).collect_vec();
    Rng::with_seed(seed).shuffle(&mut left);
    let mut loops = vec![];
    let mut total = 0.0;
    while let Some(first) = left.pop() {
        let mut members = vec![first];
        let mut paid = Paid::default();
        loop {
            paid.extend(&needs[members[members.len() - 1]]);
            left.sort_by_cached_key(|&own| (2.0 * graph.cost(&needs[own], &paid)) as u32);
            let fits = |&own: &usize| registers(&[&members[..], &[own]].concat()) <= REGISTERS;
            let Some(next) = left.iter().take(REGISTERS).position(fits) else { break };
            members.push(left.remove(next));
        }
        total +=
            STEPPING + graph.operations(&members.iter().flat_map(|&own| sums[own]).collect_vec());
        loops.push(members);
    }
    (total, loops)
}
