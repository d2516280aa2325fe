//! The trees of [`gpe_trees`], for each window from nothing, with all threads if windows are few.

use super::algorithm::{Algorithm, Method, Problem, new_candidate};
use crate::counters::Candidate;
use crate::driver::{Counter, Keys, Task};

impl Algorithm {
    /// The algorithm for long series.
    pub const TREES: Self = Self { name: "trees", method: Method::Trees, candidate };
}

fn candidate(problem: &Problem) -> Option<Candidate<'static>> {
    problem.is_rankable().then_some(())?;
    let &Problem { job, order, threads, .. } = problem;
    let costs = &job.costs.trees[order - 2];
    let tasks = problem.recount_tasks(|points| {
        let steps = gpe_trees::cost(points as usize, order, 1);
        job.costs.ranking.nanos(points)
            + costs.call
            + costs.point * steps.points
            + costs.bulk * steps.bulk
    });
    let longest = job.ranges.longest;
    let threads_in_window = if tasks.one_at_a_time { threads } else { 1 };
    let bytes = gpe_trees::cost(longest, order, threads_in_window).bytes
        + Task::RANKING_BYTES * longest as f64;
    new_candidate(tasks, job.estimate(tasks, threads, bytes), move || counter(order))
}

fn counter(order: usize) -> Counter<'static> {
    // Sorting is a good part of the work only for the orders that are counted as quickly.
    let sorting = if order <= 3 { 0.5 } else { 0.0 };
    let mut keys = Keys::default();
    Box::new(move |context, task, sink| {
        task.ranked(context, (sorting, &mut keys), sink, |context, ranks, occupancy, sink| {
            sink.profile(&gpe_trees::profiles(context, ranks, order)?[order - 2], occupancy);
            Ok(())
        })
    })
}
