//! Global profiles: the routes to them, and the planner that picks one.

mod edge;
mod enumerated;
mod lags;
mod planner;
mod recount;
mod roles;
mod sliding;
mod sliding_trees;
mod split;
mod wavelet;

pub use gpe_cells::lags::Kernel;

pub use self::edge::Mover;
pub use self::planner::{choose, step_nanos};
pub use self::sliding::Sliding;
use crate::driver::{Counter, Counting, Tasks};

/// The profiles that a sink takes side by side stay below this, and so convert to floats exactly.
const LARGEST_IN_LANES: u128 = 1 << 52;

/// Which subsets are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Subsets {
    pub order: usize,
    /// Only those that fit in this many consecutive positions.
    pub span: Option<usize>,
    /// The only family of routes that may be taken.
    pub family: Option<Family>,
}

/// A family of routes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Enumerate,
    Cells,
    Trees,
    Wavelet,
}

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
    /// Cells with lanes over anchors that remember their roles, for orders 4 and 5.
    Roles,
    /// Trees, for each window from nothing.
    Trees,
    /// Trees that slide in O(log window) a step, for orders 2 and 3.
    SlidingTrees,
    /// Counts of boxes in a wavelet matrix, for orders 2 and 3. Its windows may move in any way.
    Wavelet,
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
    /// Nothing: windows that lie apart have a lane each.
    Abreast,
    /// Part of a long window with a short span, so that threads can share it.
    Parts,
}

impl Route {
    /// Every route.
    pub const ALL: [Self; 17] = [
        Self::Lags(Tape::Series, Kernel::Sums),
        Self::Lags(Tape::JoinedSeries, Kernel::Sums),
        Self::Lags(Tape::Window, Kernel::Sums),
        Self::Lags(Tape::Abreast, Kernel::Sums),
        Self::Lags(Tape::Parts, Kernel::Sums),
        Self::Lags(Tape::Series, Kernel::Direct),
        Self::Lags(Tape::JoinedSeries, Kernel::Direct),
        Self::Lags(Tape::Window, Kernel::Direct),
        Self::Lags(Tape::Abreast, Kernel::Direct),
        Self::Lags(Tape::Parts, Kernel::Direct),
        Self::Anchors,
        Self::AnchorsSum,
        Self::Roles,
        Self::Trees,
        Self::SlidingTrees,
        Self::Wavelet,
        Self::Enumerate,
    ];

    fn family(self) -> Family {
        match self {
            Self::Enumerate => Family::Enumerate,
            Self::Lags(..) | Self::Anchors | Self::AnchorsSum | Self::Roles => Family::Cells,
            Self::Trees | Self::SlidingTrees => Family::Trees,
            Self::Wavelet => Family::Wavelet,
        }
    }
}

/// A route with its parameters.
#[derive(Clone, Copy, Debug)]
struct Way {
    order: usize,
    tasks: Tasks,
    how: How,
}

#[derive(Clone, Copy, Debug)]
enum How {
    Tapes(lags::Tapes),
    Parts(lags::Parts),
    Uneven(lags::Uneven),
    Abreast(gpe_cells::lags::Layout),
    /// With the most points in a window.
    Slide(Mover, usize),
    Sum(Mover),
    Roles(roles::Batches),
    Trees,
    SlidingTrees,
    Wavelet,
}

impl Counting for Way {
    fn tasks(&self) -> Tasks {
        self.tasks
    }

    fn counter(&self) -> Counter<'_> {
        match &self.how {
            How::Tapes(tapes) => tapes.counter(),
            How::Parts(parts) => parts.counter(),
            How::Uneven(uneven) => uneven.counter(),
            &How::Abreast(layout) => lags::abreast::counter(layout),
            &How::Slide(mover, longest) => sliding::cells(mover, longest),
            &How::Sum(mover) => recount::arrivals(mover),
            How::Roles(batches) => batches.counter(),
            How::Trees => recount::trees(self.order),
            How::SlidingTrees => sliding_trees::counter(self.order),
            How::Wavelet => wavelet::counter(self.order),
        }
    }
}
