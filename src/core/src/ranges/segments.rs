//! Ranges that the caller lists. They may overlap, nest and come in any order.

use std::ops::Range;

use serde::Deserialize;

use super::times::{Times, index_column, integers};
use super::{RangeKind, Ranges, SeriesShape, Shortest, fewest_present};
use crate::error::{Integer, Result, require};
use crate::output::MinSamples;

/// One window for each start in the last index column but one, up to its stop in the last.
#[derive(Clone, Debug, Deserialize)]
pub struct Segments {
    /// Whether missing points are left out. Otherwise they void the result.
    pub omit: bool,
    /// The fewest points present for a result.
    pub min_samples: Option<Integer>,
    /// Whether starts and stops are times, and the first index column has the time of each point.
    #[serde(default)]
    pub timed: bool,
}

/// The points of each segment, and the order that the points were put in, if they were.
type Found = (Vec<Range<usize>>, Option<Vec<usize>>);

impl Segments {
    /// Of positions, with a result for any number of points.
    pub fn new(omit: bool) -> Self {
        Self { omit, min_samples: None, timed: false }
    }
}

fn of_positions(shape: SeriesShape) -> Result<Found> {
    let (starts, stops) = (integers(shape, 0, "segments")?, integers(shape, 1, "segments")?);
    require!(starts.len() == stops.len(), "segments must have a stop for each start");
    let (length, mut windows) = (shape.length, Vec::with_capacity(starts.len()));
    for (row, (start, stop)) in starts.into_iter().zip(stops).enumerate() {
        require!(
            0 <= start && start <= stop && stop <= length as i64,
            "segments must have 0 <= start <= stop <= {length}, the length of x; \
             got ({start}, {stop}) at index {row}"
        );
        windows.push(start as usize..stop as usize);
    }
    Ok((windows, None))
}

/// A segment has the points with `start <= time < stop`.
fn of_times(shape: SeriesShape) -> Result<Found> {
    let times = Times::of_points(shape)?.complete("by")?;
    let bounds = |index| {
        times.alike(index_column(shape, index, "segments")?, "segments")?.complete("segments")
    };
    let (starts, stops) = (bounds(1)?, bounds(2)?);
    require!(starts.keys.len() == stops.keys.len(), "segments must have a stop for each start");
    let order = times.order();
    let keys = times.in_order(order.as_deref());
    let rounding = times.rounding(&keys, &starts);
    let points_before = |bounds: &Times, row: usize| match times.are_floats || bounds.are_floats {
        true => {
            let bound = bounds.float(bounds.keys[row]);
            keys.partition_point(|&key| times.float(key) < bound - rounding.near(bound, 0.0))
        }
        false => keys.partition_point(|&key| times.ticks(key) < bounds.ticks(bounds.keys[row])),
    };
    let mut windows = Vec::with_capacity(starts.keys.len());
    for (row, (&start, &stop)) in starts.keys.iter().zip(&stops.keys).enumerate() {
        let is_in_order = match starts.are_floats || stops.are_floats {
            true => starts.float(start) <= stops.float(stop),
            false => starts.ticks(start) <= stops.ticks(stop),
        };
        require!(is_in_order, "segments must have start <= stop, and that at index {row} has not");
        let first = points_before(&starts, row);
        windows.push(first..points_before(&stops, row).max(first));
    }
    Ok((windows, order))
}

impl RangeKind for Segments {
    fn check(&self, _: &Shortest) -> Result<()> {
        fewest_present(self.min_samples).map(drop)
    }

    fn ranges(&self, shape: SeriesShape) -> Result<Ranges> {
        let (windows, order) = if self.timed { of_times(shape)? } else { of_positions(shape)? };
        let min_samples =
            MinSamples { points: fewest_present(self.min_samples)?, is_complete: !self.omit };
        let rows = windows.len();
        let windows = windows.into_iter().zip(0..).collect();
        Ok(Ranges { order, ..Ranges::scattered(windows, rows, shape.length, min_samples) })
    }

    fn cheaper(&self) -> &'static str {
        "fewer or shorter `segments`"
    }
}
