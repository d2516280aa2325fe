//! Which points go together. A kind of range is one file, and one line of [`Extent`].
//!
//! Every kind comes down to [`Ranges`], which is all that counters see.

mod list;
mod rolling;
mod segments;
mod timed;
mod times;
mod whole;

use serde::Deserialize;

pub use self::list::{Placement, Ranges, Regular, Windows};
pub use self::rolling::Rolling;
pub use self::segments::Segments;
pub use self::timed::{Reach, Timed};
pub use self::whole::Whole;
use crate::error::{Result, named};
use crate::input::Source;
use crate::limits::Limits;

/// A series that says where windows lie: times, or positions.
#[derive(Clone, Copy)]
pub struct Guide<'a> {
    /// Its first series is read.
    pub source: &'a dyn Source,
    /// The nanoseconds in its unit, or `None` if it holds plain numbers.
    pub unit: Option<u64>,
}

/// The series that ranges are laid on.
#[derive(Clone, Copy)]
pub struct Ground<'a> {
    pub length: usize,
    pub guides: &'a [Guide<'a>],
    /// The position of the first point in a longer series, which fixes the phase of a stride.
    pub origin: u64,
    /// How many first points are only context, and get no result.
    pub skip: usize,
    pub limits: &'a Limits,
}

/// The fewest consecutive points that hold an outcome.
#[derive(Clone, Debug, Default)]
pub struct Shortest {
    /// Their number.
    pub points: usize,
    /// The arguments that set it.
    pub why: String,
}

/// A kind of range, as the caller states it.
pub trait RangeKind {
    /// Checks all that needs no data.
    fn check(&self, shortest: &Shortest) -> Result<()>;

    /// It may rely on [`RangeKind::check`].
    fn ranges(&self, ground: Ground) -> Result<Ranges>;

    /// What would give less to count.
    fn cheaper(&self) -> &'static str {
        "a shorter `window`, a larger `stride`"
    }
}

registry! {
    /// The windows of a series.
    pub enum Extent: dyn RangeKind { Whole, Rolling, Timed, Segments }
}

/// Which ends of a window belong to it: "right", "left", "both" or "none".
#[derive(Clone, Debug, Deserialize)]
pub struct Closed(pub String);

impl Default for Closed {
    fn default() -> Self {
        Self("right".into())
    }
}

impl Closed {
    /// Whether the left end does, and the right.
    fn ends(&self) -> Result<[bool; 2]> {
        let choices = [
            ("right", [false, true]),
            ("left", [true, false]),
            ("both", [true; 2]),
            ("none", [false; 2]),
        ];
        named("closed", &self.0, &choices)
    }
}
