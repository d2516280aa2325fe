//! What the driver asks of a counter.

use std::ops::Range;

use gpe_exec::{Cancelled, Context};

use super::job::{Job, Tasks};
use crate::output::Sink;

/// Hands a sink the counts of each window of a task, in their order. It keeps its scratch space.
pub type Counter<'a> =
    Box<dyn FnMut(Context, &Task, &mut Sink) -> Result<(), Cancelled> + Send + 'a>;

/// A way to count a job.
pub trait Counting: Send + Sync {
    fn tasks(&self) -> Tasks;

    /// A counter for one thread.
    fn counter(&self) -> Counter<'_>;

    fn variants(&self) -> Variants {
        Variants { count: 1, are_optional: false }
    }

    /// The fewest points in a window that has an outcome of this `variant`. Of optional variants, none
    /// needs fewer than the one before.
    fn fewest_points(&self, _variant: usize) -> usize {
        0
    }

    /// Whether its counter takes all pooled series at once. Otherwise it gets a task for each.
    fn pools(&self) -> bool {
        false
    }
}

/// Consecutive windows, numbered through all series.
pub struct Task<'a> {
    pub job: &'a Job<'a>,
    pub windows: Range<usize>,
    /// Which of the series that are pooled.
    pub member: usize,
    pub variant: usize,
}

/// The counts that each result is the mean over.
#[derive(Clone, Copy, Debug)]
pub struct Variants {
    pub count: usize,
    /// Whether one that leaves a window no outcome is left out. Otherwise it voids the result.
    pub are_optional: bool,
}
