//! Global profiles: the routes to them, and the planner that picks one.

mod edge;
mod enumerated;
mod lags;
mod planner;
mod recount;
mod sliding;

use gpe_cells::anchors;
pub use gpe_cells::lags::Kernel;
use gpe_exec::{Cancelled, Context};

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
    /// Cells over lag tables, with consecutive windows in the lanes.
    Lags(Tape, Kernel),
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

/// What lies on a tape of the lag-table counter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tape {
    /// Consecutive windows of one series.
    Series,
    /// Those of many short series, end to end.
    JoinedSeries,
    /// One window, which is counted from nothing.
    Window,
    /// Many windows that lie apart, end to end.
    JoinedWindows,
    /// Part of a long window with a short span, so that threads can share it.
    Parts,
}

impl Route {
    /// Every route.
    pub const ALL: [Self; 16] = [
        Self::Lags(Tape::Series, Kernel::Sums),
        Self::Lags(Tape::JoinedSeries, Kernel::Sums),
        Self::Lags(Tape::Window, Kernel::Sums),
        Self::Lags(Tape::JoinedWindows, Kernel::Sums),
        Self::Lags(Tape::Parts, Kernel::Sums),
        Self::Lags(Tape::Series, Kernel::Direct),
        Self::Lags(Tape::JoinedSeries, Kernel::Direct),
        Self::Lags(Tape::Window, Kernel::Direct),
        Self::Lags(Tape::JoinedWindows, Kernel::Direct),
        Self::Lags(Tape::Parts, Kernel::Direct),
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
            Self::Lags(..) | Self::Anchors | Self::AnchorsSum | Self::FreeAnchors => Method::Cells,
        };
        method == Method::Auto || method == family
    }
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
    Tapes(lags::Tapes),
    TapeSum(lags::Tapes),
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
            How::Tapes(tapes) => tapes.slide(context, job, sink),
            How::TapeSum(tapes) => tapes.sum(context, job, sink),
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
