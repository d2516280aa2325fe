//! A wavelet matrix, at orders 2 and 3. A piece builds it once, for windows that lie in any way.

use gpe_trees::Ranged;

use super::algorithm::{Algorithm, Method, Problem, new_candidate};
use crate::counters::Candidate;
use crate::driver::{Counter, Joining, Keys};
use crate::ranges::Sample;

/// For each point of a piece: the matrix, the ranks and their sort.
const POINT_BYTES: f64 = 50.0;

impl Algorithm {
    /// The algorithm for long windows that nest or move back.
    pub const WAVELET: Self = Self { name: "wavelet matrix", method: Method::Wavelet, candidate };
}

fn candidate(problem: &Problem) -> Option<Candidate<'static>> {
    (problem.order <= 3 && problem.is_rankable()).then_some(())?;
    let &Problem { job, order, threads, .. } = problem;
    let (ranges, piece) = (job.ranges, job.piece_length() as f64);
    let levels = piece.max(2.0).log2();
    let query = job.costs.wavelet.query * levels;
    let point = job.costs.ranking.nanos(piece) / piece.max(1.0)
        + job.read_cost()
        + job.costs.wavelet.build * levels;
    // Order 2 can go on from the last window. Order 3 asks twice for each point.
    let queries = |sample: &Sample| match order {
        2 => sample.share * sample.points.min(2.0 * sample.shifted),
        _ => sample.share * 2.0 * sample.points,
    };
    let queries: f64 = ranges.samples.iter().map(queries).sum();
    // A piece builds its matrix once, however many of its windows share a point.
    let new_points =
        job.mean(|points, _| points).min(ranges.length as f64 / ranges.count().max(1) as f64);
    let each = new_points * point + queries * query + problem.lone_output_nanos();
    let warm_up = if ranges.count() > 1 { ranges.longest as f64 * (point + query) } else { 0.0 };
    let tasks = job.tasks(threads, each, warm_up);
    new_candidate(tasks, job.estimate(tasks, threads, POINT_BYTES * piece), move || counter(order))
}

fn counter(order: usize) -> Counter<'static> {
    let (joining, mut keys) = (Joining { may_nest: true, ..Joining::FORWARD }, Keys::default());
    Box::new(move |context, task, sink| {
        task.read_pieces(context, (joining, &mut keys), sink, |context, piece, keys, sink| {
            let ranks = gpe_range::ranks_in(context.part(0.1), keys.closed())?;
            let mut ranged = Ranged::new(context.part(0.1), order, &ranks)?;
            let context = context.part(0.8 / piece.len() as f64);
            for window in piece.windows() {
                sink.profile(
                    ranged.profile(context, keys.within(window.clone()))?,
                    keys.occupancy(window),
                );
            }
            Ok(())
        })
    })
}
