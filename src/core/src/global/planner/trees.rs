//! What the routes over trees cost.

use super::Planner;
use crate::global::{Choice, How, Route};

impl Planner<'_> {
    pub(super) fn trees(&self) -> Option<Choice> {
        let Self { job, threads, .. } = *self;
        let (costs, order, longest) = (job.costs, job.order, job.frame.longest);
        self.is_rankable().then_some(())?;
        let tasks = self.recount(|points| {
            let own = gpe_trees::cost(points as usize, order, 1);
            costs.ranking(points)
                + costs.tree_call[order - 2]
                + costs.tree_point[order - 2] * own.points
                + costs.tree_bulk[order - 2] * own.bulk
        });
        let own = gpe_trees::cost(longest, order, if tasks.one_at_a_time { threads } else { 1 });
        let bytes = own.bytes + 40.0 * longest as f64;
        Some(self.choice(Route::Trees, How::Trees(tasks), tasks, bytes, 0.0))
    }

    pub(super) fn sliding_trees(&self) -> Option<Choice> {
        let (job, piece) = (self.job, self.job.piece_length() as f64);
        let level = job.costs.tree_slide.get(job.order - 2).filter(|_| self.is_rankable())?;
        let step = level * piece.max(2.0).log2();
        let point = job.costs.ranking(piece) / piece.max(1.0) + job.read_cost() + step;
        let each = job.mean(|points, moved| moved.min(points) * (point + step));
        let warm_up = (job.frame.longest as f64 * point - each).max(0.0);
        let tasks = job.tasks(self.threads, each + self.write_nanos(), warm_up);
        Some(self.choice(Route::SlidingTrees, How::SlidingTrees(tasks), tasks, 100.0 * piece, 0.0))
    }
}
