//! One window: the whole series.

use serde::Deserialize;

use super::{RangeKind, Ranges, Regular, SeriesShape, Shortest, fewest_present};
use crate::error::{Integer, Result};

/// The whole series.
#[derive(Clone, Debug, Deserialize)]
pub struct Whole {
    /// Whether missing points are left out. Otherwise they void the result.
    pub omit: bool,
    /// The fewest points present for a result.
    pub min_samples: Option<Integer>,
}

impl Whole {
    /// With a result for any number of points.
    pub fn new(omit: bool) -> Self {
        Self { omit, min_samples: None }
    }
}

impl RangeKind for Whole {
    fn check(&self, _: &Shortest) -> Result<()> {
        fewest_present(self.min_samples).map(drop)
    }

    fn ranges(&self, SeriesShape { length, .. }: SeriesShape) -> Result<Ranges> {
        let whole = Regular { window: length, stride: 1, first_end: length.max(1), count: 1 };
        let least = fewest_present(self.min_samples)?.max(if self.omit { 0 } else { length });
        Ok(Ranges::regular(whole, length, least))
    }

    fn fewest_points(&self, shortest: &Shortest) -> usize {
        shortest.points
    }

    fn cheaper(&self) -> &'static str {
        "a shorter series, a rolling `window` with a `stride`"
    }
}
