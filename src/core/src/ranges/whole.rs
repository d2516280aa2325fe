//! One window: the whole series.

use serde::Deserialize;

use super::{Ground, RangeKind, Ranges, Regular, Shortest};
use crate::error::Result;

/// The whole series.
#[derive(Clone, Debug, Deserialize)]
pub struct Whole {
    /// Whether missing points are left out. Otherwise they void the result.
    pub omit: bool,
}

impl RangeKind for Whole {
    fn check(&self, _: &Shortest) -> Result<()> {
        Ok(())
    }

    fn ranges(&self, Ground { length, .. }: Ground) -> Result<Ranges> {
        let whole = Regular { window: length, stride: 1, first_end: length.max(1), count: 1 };
        Ok(Ranges::regular(whole, length, if self.omit { 0 } else { length }))
    }

    fn cheaper(&self) -> &'static str {
        "a shorter series, a rolling `window` with a `stride`"
    }
}
