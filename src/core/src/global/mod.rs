//! Global profiles: the routes to them, and the planner that picks one.

mod edge;
mod enumerated;
mod lanes;
mod planner;
mod recount;
mod sliding;

use gpe_cells::anchors;
use gpe_exec::{Cancelled, Context};
use gpe_patterns::binomial;

use self::edge::Counter;
pub(crate) use self::planner::{choose, step_nanos};
pub(crate) use self::sliding::Sliding;
use crate::job::{Job, Tasks};
use crate::output::Output;
use crate::{Estimate, Method};

/// A way to count the profiles of a job. All give the same counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    /// Enumerates the subsets that enter and leave a window.
    Enumerate,
    /// Cells, sliding through a segment in each vector lane.
    Segments,
    /// Cells, counting one window from nothing in each vector lane.
    SegmentsRecount,
    /// Cells, with a long window and a short span cut into a segment for each lane.
    SegmentsSum,
    /// Cells, with lanes over anchors, sliding or recounting as each move suggests.
    Anchors,
    /// Cells, with the arrivals of one window shared among threads.
    AnchorsSum,
    /// Cells with two free anchors, for order 5.
    FreeAnchors,
    /// Trees, for each window from nothing.
    Trees,
    /// Trees that slide in O(log window) a step, for orders 2 and 3.
    SlidingTrees,
}

impl Route {
    /// Every route.
    pub const ALL: [Self; 9] = [
        Self::Segments,
        Self::SegmentsRecount,
        Self::SegmentsSum,
        Self::Anchors,
        Self::AnchorsSum,
        Self::FreeAnchors,
        Self::Trees,
        Self::SlidingTrees,
        Self::Enumerate,
    ];

    pub(crate) fn serves(self, method: Method) -> bool {
        let family = match self {
            Self::Enumerate => Method::Enumerate,
            Self::Trees | Self::SlidingTrees => Method::Trees,
            _ => Method::Cells,
        };
        method == Method::Auto || method == family
    }
}

/// The number of subsets of `points` points that fit in `span`, if it fits 128 bits.
pub(crate) fn subsets(points: usize, k: usize, span: Option<usize>) -> Option<u128> {
    let span = span.unwrap_or(points).min(points);
    let later = binomial(span.saturating_sub(1), k - 1)?.checked_mul((points - span) as u128)?;
    binomial(span, k)?.checked_add(later)
}

/// A route with its parameters and its cost.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Choice {
    pub route: Route,
    pub estimate: Estimate,
    /// The nanoseconds until it is done, with the threads that there are.
    wall: f64,
    how: How,
}

#[derive(Clone, Copy, Debug)]
enum How {
    Lanes(lanes::Lanes),
    LaneSum(lanes::Lanes),
    Slide(Tasks, Counter),
    Sum(Tasks, Counter),
    FreeAnchors(Tasks, anchors::Layout),
    Trees(Tasks),
    SlidingTrees(Tasks),
}

impl Choice {
    pub fn run<O: Output>(
        &self,
        context: Context,
        job: &Job,
        output: &O,
        out: &mut [O::Item],
    ) -> Result<(), Cancelled> {
        let sink = (output, out);
        match self.how {
            How::Lanes(lanes) => lanes.slide(context, job, sink),
            How::LaneSum(lanes) => lanes.sum(context, job, sink),
            How::Slide(tasks, counter) => sliding::cells(context, job, tasks, counter, sink),
            How::Sum(tasks, counter) => recount::arrivals(context, job, tasks, counter, sink),
            How::FreeAnchors(tasks, layout) => {
                recount::free_anchors(context, job, tasks, layout, sink)
            }
            How::Trees(tasks) => recount::trees(context, job, tasks, sink),
            How::SlidingTrees(tasks) => sliding::trees(context, job, tasks, sink),
        }
    }
}
