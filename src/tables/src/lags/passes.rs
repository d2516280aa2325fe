//! Deals sums out to loops over the anchors, so that no loop runs out of registers.
//!
//! Sums in one loop share their operands. But a loop that spills costs more than two that do not.

use fastrand::Rng;
use itertools::Itertools;

use crate::graph::{Graph, Id, Paid};

/// Those of AVX2, less one for a product on its way into a sum.
const REGISTERS: usize = 15;
/// The operations that step a loop.
const STEPPING: f64 = 4.0;

/// The operations for one anchor and the members of each loop, in the best of some `tries`. A sum
/// is given by its operands, and named by its index.
pub fn passes(graph: &Graph, sums: &[[Id; 2]], tries: usize) -> (f64, Vec<Vec<usize>>) {
    let needs = sums.iter().map(|operands| graph.closure(operands)).collect_vec();
    // Each sum takes a register, and so does each value that is used twice.
    let registers = |pass: &[usize]| {
        let operands = pass.iter().flat_map(|&i| sums[i]).collect_vec();
        let inner = graph.closure(&operands).into_iter().flat_map(|id| graph.operands(id));
        pass.len() + inner.chain(&operands).duplicates().count()
    };
    let attempt = |seed| {
        let (mut left, mut passes, mut total) = ((0..sums.len()).collect_vec(), vec![], 0.0);
        Rng::with_seed(seed).shuffle(&mut left);
        while !left.is_empty() {
            let (mut paid, mut pass) = (Paid::default(), vec![]);
            total += STEPPING;
            loop {
                let cost =
                    |&i: &usize| if pass.is_empty() { 0.0 } else { graph.cost(&needs[i], &paid) };
                left.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
                let fits = |&i: &usize| registers(&[&pass[..], &[i]].concat()) <= REGISTERS;
                let Some(next) = left.iter().take(12).position(fits).map(|i| left.remove(i)) else {
                    break;
                };
                total += 2.0 + graph.cost(&needs[next], &paid);
                paid.extend(&needs[next]);
                pass.push(next);
            }
            passes.push(pass);
        }
        (total, passes)
    };
    let attempts = (0..tries as u64).map(attempt);
    attempts.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is an attempt")
}
