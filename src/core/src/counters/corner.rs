//! The counts of the basis of corner trees: O(n log n) for each window, from nothing.

use gpe_trees::{CornerCounter, corner_cost};

use super::{Choice, Planning};
use crate::driver::{Counter, Counting, Job, Keys, Tasks};

struct Corners {
    order: usize,
    tasks: Tasks,
}

pub fn choose(job: &Job, order: usize, Planning { threads, .. }: Planning) -> Choice<'static> {
    let cost = |points: f64| corner_cost(points as usize, order);
    let (call, step) = (job.costs.corner_call[order - 2], job.costs.corner_point[order - 2]);
    let each = job.mean(|points, _| job.costs.ranking(points) + call + step * cost(points).points);
    let (tasks, longest) = (job.recount_tasks(threads, each), job.ranges.longest as f64);
    Choice::new(
        Corners { order, tasks },
        job.cost(tasks, threads, cost(longest).bytes + 40.0 * longest).0,
    )
}

impl Counting for Corners {
    fn tasks(&self) -> Tasks {
        self.tasks
    }

    fn counter(&self) -> Counter<'_> {
        let (mut counter, mut keys) = (CornerCounter::new(self.order), Keys::default());
        Box::new(move |context, task, sink| {
            task.ranked(context, (0.0, &mut keys), sink, |context, ranks, held, sink| {
                sink.profile(counter.count(context, ranks)?, held);
                Ok(())
            })
        })
    }
}
