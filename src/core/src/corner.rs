//! The counts behind corner-tree entropy: O(n log n) for each window, from nothing.

use gpe_exec::{Cancelled, Context};
use gpe_trees::{CornerCounter, corner_cost, corner_max_len};

use crate::Estimate;
use crate::job::{Job, Tasks};
use crate::output::Output;

/// The number of trees in the basis of order `k`.
pub fn trees(k: usize) -> usize {
    [2, 6, 23, 100, 463, 2323][k - 2]
}

/// A bound on the count of any tree in `points` points, if all counts fit 128 bits.
pub fn largest_count(points: usize, k: usize) -> Option<u128> {
    let bound = (points as u128).saturating_pow(k as u32).min(i128::MAX as u128);
    (points <= corner_max_len(k).min(gpe_range::MAX_LEN)).then_some(bound)
}

#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub estimate: Estimate,
    tasks: Tasks,
}

pub fn choose(job: &Job, threads: usize) -> Choice {
    let cost = |points: f64| corner_cost(points as usize, job.order);
    let (call, step) =
        (job.costs.corner_call[job.order - 2], job.costs.corner_point[job.order - 2]);
    let each = job.mean(|points, _| job.costs.ranking(points) + call + step * cost(points).points);
    let (tasks, longest) = (job.recount_tasks(threads, each), job.frame.longest as f64);
    Choice { estimate: job.cost(tasks, threads, cost(longest).bytes + 40.0 * longest).0, tasks }
}

impl Choice {
    pub fn run<O: Output>(
        &self,
        context: Context,
        job: &Job,
        output: &O,
        out: &mut [O::Item],
    ) -> Result<(), Cancelled> {
        let count =
            |counter: &mut CornerCounter, context: Context, ranks: &[u32], out: &mut [O::Item]| {
                // Vertices may share a point, so fewer than k points do hold trees, but no pattern.
                match (ranks.len() < job.order).then_some(O::VOID) {
                    Some(void) => out.fill(void),
                    None => output.write(counter.count(context, ranks)?, out),
                }
                Ok(())
            };
        job.for_each_ranked(
            context,
            self.tasks,
            (output, out),
            || CornerCounter::new(job.order),
            count,
        )
    }
}
