//! A tree that slides over the ranks of each piece, at orders 2 and 3. A step costs O(log window).

use gpe_patterns::{binomial, factorial};

use super::algorithm::{Algorithm, LARGEST_IN_LANES, Method, Problem, new_candidate};
use crate::counters::Candidate;
use crate::driver::{Counter, Joining, Keys};
use crate::measure::Counts;

/// The windows whose profiles are handed on at once.
const BATCH: usize = 256;
/// The walk up the tree is unrolled for at least the levels of this many points.
const SHORTEST_TREE: f64 = 4_096.0;
/// For each point of a piece: the tree, the ranks and their sort.
const POINT_BYTES: f64 = 130.0;
/// A batch, and the top of the tree.
const FIXED_BYTES: f64 = 40_000.0;

impl Algorithm {
    /// The algorithm for long windows of orders 2 and 3.
    pub const SLIDING_TREES: Self =
        Self { name: "sliding trees", method: Method::Trees, candidate };
}

fn candidate(problem: &Problem) -> Option<Candidate<'static>> {
    (problem.order <= 3 && problem.is_rankable()).then_some(())?;
    let &Problem { job, order, threads, .. } = problem;
    let (costs, longest, piece) =
        (&job.costs.sliding_trees, job.ranges.longest, job.piece_length() as f64);
    let one_move = costs.move_doubling[order - 2] * piece.max(SHORTEST_TREE).log2();
    let arrival = job.costs.ranking.nanos(piece) / piece.max(1.0) + job.read_cost() + one_move;
    let each = job.mean(|points, moved| moved.min(points) * (arrival + one_move));
    let warm_up = costs.piece + (longest as f64 * arrival - each).max(0.0);
    let is_batched = binomial(longest, order).is_some_and(|total| total < LARGEST_IN_LANES);
    let output = match is_batched {
        true => problem.batched_output_nanos(longest as f64, job.ranges.count()),
        false => problem.lone_output_nanos(),
    };
    let tasks = job.tasks(threads, each + output, warm_up);
    let estimate = job.estimate(tasks, threads, POINT_BYTES * piece + FIXED_BYTES);
    new_candidate(tasks, estimate, move || counter(order, if is_batched { BATCH } else { 1 }))
}

fn counter(order: usize, batch: usize) -> Counter<'static> {
    let (mut keys, mut counts) = (Keys::default(), vec![0; factorial(order) * BATCH]);
    let (mut windows, mut occupancy) = (vec![], vec![]);
    Box::new(move |context, task, sink| {
        let reading = (Joining::FORWARD, &mut keys);
        task.read_pieces(context, reading, sink, |context, piece, keys, sink| {
            let ranks = gpe_range::ranks_in(context.part(0.2), keys.closed())?;
            let mut sliding = gpe_trees::sliding(order, &ranks, task.job.ranges.longest);
            for first in (0..piece.len()).step_by(batch) {
                piece.list_windows(first..piece.len().min(first + batch), &mut windows);
                occupancy.clear();
                occupancy.extend(windows.iter().map(|window| keys.occupancy(window.clone())));
                if keys.gaps {
                    windows.iter_mut().for_each(|window| *window = keys.within(window.clone()));
                }
                sliding.advance(context.part(0.8), &windows, &mut counts, BATCH)?;
                match batch {
                    1 => sink.profile(&sliding.profile(), occupancy[0]),
                    _ => {
                        sink.batch(Counts::U64(&counts), BATCH, &occupancy, |n| binomial(n, order))
                    }
                }
            }
            Ok(())
        })
    })
}
