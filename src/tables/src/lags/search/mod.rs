//! Looks for the list of sums whose kernel takes the fewest operations.
//!
//! The stages are chosen in turn, from the cheapest: each takes all the rank that it can give, and
//! leaves the rest to the next. Several attempts are then compared by the cost of the whole kernel.

mod candidates;
mod loops;
mod operations;
mod select;

use fastrand::Rng;
use itertools::Itertools;

use self::candidates::{StagePool, StagePools};
use self::loops::loops;
pub(super) use self::operations::Operations;
use super::basis::EchelonBasis;
use super::kernel::LagKernel;
use super::list::{AnchorSum, List, Loop, Stage};
use super::{committed_kernel, samples::Samples};

/// The best list that so many `attempts` find, each of so many `rounds` in each stage. If none is
/// cheaper than the committed list of `order`, it is that one.
pub fn search(order: usize, attempts: u64, rounds: usize) -> String {
    let samples = Samples::new(order);
    let pools = StagePools::new(order, &samples);
    let found = (0..attempts).filter_map(|seed| {
        LagKernel::new(attempt(&pools, rounds, &mut Rng::with_seed(seed)), &samples).ok()
    });
    let kernels = committed_kernel(order).into_iter().chain(found);
    let (operations, kernel) = kernels
        .map(|kernel| (Operations::of(&kernel), kernel))
        .inspect(|(operations, _)| {
            eprintln!("{:.0} in all. {operations}", operations.typical(order))
        })
        .min_by(|a, b| a.0.typical(order).total_cmp(&b.0.typical(order)))
        .expect("an attempt determines every count");
    format!(
        "# The sums of the lag-table counter of order {order}. `make search` writes this file.\n\
         # {operations}\n{}",
        kernel.list
    )
}

fn attempt(pools: &StagePools, rounds: usize, random: &mut Rng) -> List {
    let order = pools.order;
    let mut known = pools.draws.clone();
    let mut select =
        |pool: &StagePool, known: &mut EchelonBasis| pool.select(known, rounds, random);
    let mut stages = vec![];
    if order <= 4 {
        stages.push((Stage::Shared, select(&pools.shared, &mut known)));
    }
    if order <= 5 {
        stages.push((Stage::Single, select(&pools.single, &mut known)));
    }
    if order >= 5 {
        let mut inner = select(&pools.inner, &mut pools.one_anchor_span.clone());
        // The factors of the inner sums are chosen along with the other sums of the outer stage.
        let (terms, outer): (Vec<_>, _) = select(&pools.outer(&inner), &mut known)
            .into_iter()
            .partition(|sum: &AnchorSum| !sum.factors.is_empty());
        for sum in &mut inner {
            let own = terms.iter().filter(|term| term.operands == sum.operands);
            sum.factors = own.flat_map(|term| term.factors.clone()).sorted().collect();
        }
        inner.retain(|sum| !sum.factors.is_empty());
        stages.extend([(Stage::Inner, inner), (Stage::Outer, outer)]);
    }
    let in_loops = |(stage, sums): (Stage, Vec<AnchorSum>)| {
        loops(order, stage, &sums).into_iter().map(move |sums| Loop { stage, sums })
    };
    List { order, loops: stages.into_iter().flat_map(in_loops).collect() }
}
