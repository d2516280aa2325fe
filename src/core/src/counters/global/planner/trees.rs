//! What the routes over trees cost.

use super::{Costed, Planner};
use crate::counters::global::sliding_trees::fits_lanes;
use crate::counters::global::{How, Route};

impl Planner<'_> {
    pub(super) fn trees(&self) -> Option<Costed> {
        let Self { job, threads, .. } = *self;
        let (costs, order, longest) = (job.costs, self.order, job.ranges.longest);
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
        Some(self.costed(Route::Trees, How::Trees, tasks, bytes, 0.0))
    }

    pub(super) fn sliding_trees(&self) -> Option<Costed> {
        let (job, piece) = (self.job, self.job.piece_length() as f64);
        let level = job.costs.tree_slide.get(self.order - 2).filter(|_| self.is_rankable())?;
        // The walk is unrolled for at least the levels of 4,096 points.
        let step = level * piece.max(4_096.0).log2();
        let point = job.costs.ranking(piece) / piece.max(1.0) + job.read_cost() + step;
        let each = job.mean(|points, moved| moved.min(points) * (point + step));
        let warm_up =
            job.costs.tree_slide_piece + (job.ranges.longest as f64 * point - each).max(0.0);
        let longest = job.ranges.longest;
        let write = match fits_lanes(self.order, longest) {
            true => self.batched_write_nanos(longest as f64, longest, job.ranges.count()),
            false => self.write_nanos(),
        };
        let tasks = job.tasks(self.threads, each + write, warm_up);
        // The tree, the ranks and their sort; and a batch with the top of the tree.
        let bytes = 130.0 * piece + 40_000.0;
        Some(self.costed(Route::SlidingTrees, How::SlidingTrees, tasks, bytes, 0.0))
    }

    pub(super) fn wavelet(&self) -> Option<Costed> {
        let (job, piece) = (self.job, self.job.piece_length() as f64);
        (self.order <= 3 && self.is_rankable()).then_some(())?;
        let [build, query] = job.costs.wavelet.map(|level| level * piece.max(2.0).log2());
        let point = job.costs.ranking(piece) / piece.max(1.0) + job.read_cost() + build;
        let samples = job.ranges.samples.iter();
        let queries = samples.map(|s| {
            s.share * if self.order == 2 { s.points.min(2.0 * s.shifted) } else { 2.0 * s.points }
        });
        let queries = query * queries.sum::<f64>();
        // A piece builds its matrix once, however many of its windows share a point.
        let new = job
            .mean(|points, _| points)
            .min(job.ranges.length as f64 / job.ranges.count().max(1) as f64);
        let first = job.ranges.longest as f64 * (point + query);
        let warm_up = if job.ranges.count() > 1 { first } else { 0.0 };
        let tasks = job.tasks(self.threads, new * point + queries + self.write_nanos(), warm_up);
        Some(self.costed(Route::Wavelet, How::Wavelet, tasks, 50.0 * piece, 0.0))
    }
}
