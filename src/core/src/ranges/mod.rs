//! Which points go together. A kind of range is one file, and one line of [`Extent`].
//!
//! Every kind comes down to [`Ranges`], which is all that counters see.

mod list;
mod part;
mod rolling;
mod segments;
mod timed;
mod times;
mod whole;

use serde::Deserialize;

pub use self::list::{Placement, Ranges, Regular, Sample, Windows};
pub use self::rolling::{Chunk, Rolling};
pub use self::segments::Segments;
pub use self::timed::{Reach, Timed};
pub use self::whole::Whole;
use crate::error::{Integer, Result, named};
use crate::input::Source;
use crate::limits::Limits;

/// A series that says where windows lie: times, or positions.
#[derive(Clone, Copy)]
pub struct IndexColumn<'a> {
    /// Its first series is read.
    pub source: &'a dyn Source,
    /// The nanoseconds in its unit, or `None` if it holds plain numbers.
    pub unit: Option<u64>,
}

/// The series that ranges are laid on.
#[derive(Clone, Copy)]
pub struct SeriesShape<'a> {
    pub length: usize,
    pub index_columns: &'a [IndexColumn<'a>],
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
    fn ranges(&self, shape: SeriesShape) -> Result<Ranges>;

    /// The fewest points in a series for which it has any result.
    fn fewest_points(&self, _shortest: &Shortest) -> usize {
        0
    }

    /// What would give less to count.
    fn cheaper(&self) -> &'static str {
        "a shorter `window`, a larger `stride`"
    }
}

registry! {
    /// The windows of a series.
    pub enum Extent: dyn RangeKind { Whole, Rolling, Timed, Segments }
}

impl Extent {
    /// Whether it sums up a series or its segments. Otherwise a window moves along the series.
    pub fn is_aggregate(&self) -> bool {
        matches!(self, Self::Whole(_) | Self::Segments(_))
    }
}

/// The `min_samples` of a range that is not rolling.
fn fewest_present(min_samples: Option<Integer>) -> Result<usize> {
    min_samples.map_or(Ok(0), |least| least.at_least("min_samples", 0, ""))
}

/// Which ends of a window belong to it: "right", "left", "both", or "none" or "neither".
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
            ("neither", [false; 2]),
        ];
        named("closed", &self.0, &choices)
    }
}
