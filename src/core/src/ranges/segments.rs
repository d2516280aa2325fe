//! Ranges that the caller lists. They may overlap, nest and come in any order.

use serde::Deserialize;

use super::times::integers;
use super::{Ground, RangeKind, Ranges, Shortest};
use crate::error::{Result, require};
use crate::output::Need;

/// One window for each start in the first guide, up to its stop in the second.
#[derive(Clone, Debug, Deserialize)]
pub struct Segments {
    /// Whether missing points are left out. Otherwise they void the result.
    pub omit: bool,
}

impl RangeKind for Segments {
    fn check(&self, _: &Shortest) -> Result<()> {
        Ok(())
    }

    fn ranges(&self, ground: Ground) -> Result<Ranges> {
        let (starts, stops) = (integers(ground, 0, "segments")?, integers(ground, 1, "segments")?);
        require!(starts.len() == stops.len(), "segments must have a stop for each start");
        let (length, mut windows) = (ground.length, Vec::with_capacity(starts.len()));
        for (row, (start, stop)) in starts.into_iter().zip(stops).enumerate() {
            require!(
                0 <= start && start <= stop && stop <= length as i64,
                "segments must have 0 <= start <= stop <= {length}, the length of x; \
                 got ({start}, {stop}) at index {row}"
            );
            windows.push((start as usize..stop as usize, row));
        }
        let rows = windows.len();
        Ok(Ranges::scattered(
            windows,
            rows,
            length,
            Need { min_samples: 0, is_complete: !self.omit },
        ))
    }

    fn cheaper(&self) -> &'static str {
        "fewer or shorter `segments`"
    }
}
