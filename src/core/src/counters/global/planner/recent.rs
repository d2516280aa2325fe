//! Each thread remembers its last plans. Planning is a good part of a short call, and streams, groups
//! and loops bring thousands of jobs of a few shapes.

use std::cell::RefCell;

use super::{Costed, Subsets};
use crate::counters::Planning;
use crate::driver::Job;
use crate::ranges::{Regular, Windows};

/// A plan's place follows from the length of its series.
const PLACES: usize = 128;

/// All that a plan depends on.
#[derive(Clone, Copy, PartialEq)]
struct Shape {
    subsets: Subsets,
    windows: Regular,
    /// The series, their members and their length; then the vectors' bytes and the threads.
    sizes: [usize; 5],
    /// The cost of a key in time and in bytes, and the passes over the outcomes.
    costs: [f64; 3],
}

thread_local! {
    static RECENT: RefCell<Vec<Option<(Shape, Costed)>>> = const { RefCell::new(vec![]) };
}

/// What `plan` gives, or gave for a job of this shape.
pub fn or_else(
    (job, subsets, planning): (&Job, Subsets, Planning),
    plan: impl FnOnce() -> Option<Costed>,
) -> Option<Costed> {
    // A fit forces its routes, and changes the costs between plans.
    let (&Windows::Regular(windows), None) = (&job.ranges.windows, planning.only) else {
        return plan();
    };
    let (length, Planning { isa, threads, passes, .. }) = (job.ranges.length, planning);
    let sizes = [job.series, job.members, length, isa.vector_bytes(), threads];
    let shape =
        Shape { subsets, windows, sizes, costs: [job.read_cost(), job.read_bytes(1), passes] };
    RECENT.with_borrow_mut(|recent| {
        recent.resize(PLACES, None);
        let place = &mut recent[length % PLACES];
        if place.as_ref().is_none_or(|(known, _)| *known != shape) {
            *place = plan().map(|costed| (shape, costed));
        }
        place.as_ref().map(|(_, costed)| *costed)
    })
}
