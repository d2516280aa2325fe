//! The counts of the basis of corner trees: O(n log n) for each window, from nothing.

use gpe_trees::{CornerCounter, corner_cost};

use super::{Candidate, Planning};
use crate::driver::{Counter, Counting, Job, Keys, Task, Tasks};

struct CornerCounting {
    order: usize,
    tasks: Tasks,
}

pub fn choose(job: &Job, order: usize, Planning { threads, .. }: Planning) -> Candidate<'static> {
    let costs = &job.costs.corner_trees[order - 2];
    let each = job.mean(|points, _| {
        job.costs.ranking.nanos(points) + costs.nanos(corner_cost(points as usize, order).points)
    });
    let (tasks, longest) = (job.recount_tasks(threads, each), job.ranges.longest);
    let bytes = corner_cost(longest, order).bytes + Task::RANKING_BYTES * longest as f64;
    Candidate::new(CornerCounting { order, tasks }, job.estimate(tasks, threads, bytes))
        .named("corner trees")
}

impl Counting for CornerCounting {
    fn tasks(&self) -> Tasks {
        self.tasks
    }

    fn counter(&self) -> Counter<'_> {
        let (mut counter, mut keys) = (CornerCounter::new(self.order), Keys::default());
        Box::new(move |context, task, sink| {
            task.ranked(context, (0.0, &mut keys), sink, |context, ranks, occupancy, sink| {
                sink.profile(counter.count(context, ranks)?, occupancy);
                Ok(())
            })
        })
    }
}
