//! Windows of a fixed number of positions.

use std::ops::Range;

use serde::Deserialize;

use super::times::integers;
use super::{Closed, Placement, RangeKind, Ranges, Regular, SeriesShape, Shortest};
use crate::error::{Integer, Result, require};
use crate::output::MinSamples;

/// Windows of one length.
#[derive(Clone, Debug, Deserialize)]
pub struct Rolling {
    /// The positions in a window that is closed at one end.
    pub window: Integer,
    /// The positions from one window to the next.
    pub stride: Integer,
    /// The fewest points present for a result. Default: all.
    pub min_samples: Option<Integer>,
    /// Whether there is a result for each position, or only for each full window.
    pub pad: bool,
    /// Whether a result stands at the middle of its window, and not at its end. It implies `pad`.
    pub center: bool,
    /// Whether the position before the window belongs to it, and whether its last one does.
    pub closed: Closed,
    /// Whether a window that passes an end of the series is void.
    pub full: bool,
    /// Whether the first index column lists the positions that get a result.
    pub at: bool,
}

/// A window for each position: the `window` positions before the one that is `ahead` of it.
#[derive(Clone, Copy)]
pub struct Fixed {
    pub window: usize,
    pub ahead: usize,
    pub stride: usize,
    pub min_samples: usize,
    /// How many positions of the series must lie before a window's end, and how many after it may
    /// be missing.
    pub earliest: usize,
    pub overhang: usize,
}

/// Some rows of a result, which can be computed from a part of the series.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chunk {
    /// The rows. The result of `points` may have further rows after them.
    pub rows: Range<usize>,
    /// The points that they need.
    pub points: Range<usize>,
    /// How many first of those are only context.
    pub skip: usize,
}

impl Fixed {
    /// With a row for each position.
    pub fn padded(self, shape: SeriesShape) -> Ranges {
        let SeriesShape { length, skip, .. } = shape;
        // Windows with fewer positions than `min_samples` are never counted.
        let earliest = self.earliest.max(self.min_samples).max(skip + self.ahead).max(1);
        let latest = (length + self.ahead).saturating_sub(1).min(length + self.overhang);
        let ranges = self.ending(
            shape,
            earliest,
            if self.min_samples > length || length == 0 { 0 } else { latest },
        );
        let placement = match ranges.windows {
            super::Windows::Regular(Regular { first_end, stride, count: 1.., .. }) => {
                Placement::Steps { first: first_end - self.ahead - skip, step: stride }
            }
            _ => Placement::COMPACT,
        };
        Ranges { rows: length - skip, placement, ..ranges }
    }

    /// The windows that end from `earliest` to `latest`, in step with the first full one.
    fn ending(self, shape: SeriesShape, earliest: usize, latest: usize) -> Ranges {
        let Self { window, stride, .. } = self;
        let position = (shape.origin % stride as u64) as usize + earliest;
        let first_end = earliest + (stride + window % stride - position % stride) % stride;
        let count = latest.checked_sub(first_end).map_or(0, |distance| distance / stride + 1);
        Ranges::regular(
            Regular { window, stride, first_end, count },
            shape.length,
            self.min_samples,
        )
    }
}

impl Rolling {
    /// Trailing windows at every position, or if `pad` is false only the full ones.
    pub fn new(window: usize, pad: bool) -> Self {
        let (window, stride, closed) = (window.into(), Integer(1), Closed::default());
        Self {
            window,
            stride,
            min_samples: None,
            pad,
            center: false,
            closed,
            full: false,
            at: false,
        }
    }

    /// For a series that is cut at these ascending `borders`, from 0 to its length: a chunk with
    /// the rows that end in each of its parts, if any do.
    pub(crate) fn chunks(&self, borders: &[usize]) -> Result<Vec<Chunk>> {
        let Fixed { window, ahead, stride, .. } = self.fixed(&Shortest::default())?;
        let (length, is_padded) = (borders.last().copied().unwrap_or(0), self.pad || self.center);
        let rows_within = |points: usize| match is_padded {
            true => points,
            false => (points + ahead).checked_sub(window + 1).map_or(0, |room| room / stride + 1),
        };
        let chunk = |rows: Range<usize>| match is_padded {
            true => {
                let start = (rows.start + ahead).saturating_sub(window).min(rows.start);
                let end = length.min(rows.end + ahead.saturating_sub(1));
                Chunk { skip: rows.start - start, points: start..end, rows }
            }
            false => {
                let end = (rows.end - 1) * stride + window + 1 - ahead;
                Chunk { points: rows.start * stride..end, skip: 0, rows }
            }
        };
        let rows = borders.windows(2).map(|pair| rows_within(pair[0])..rows_within(pair[1]));
        Ok(rows.filter(|rows| !rows.is_empty()).map(chunk).collect())
    }

    pub(crate) fn fixed(&self, shortest: &Shortest) -> Result<Fixed> {
        let [left, right] = self.closed.ends()?.map(usize::from);
        let least = (shortest.points + 1).saturating_sub(left + right).max(1);
        let given = self.window.at_least("window", least, &format!("for {}", shortest.why))?;
        let window = given + left + right - 1;
        let min_samples =
            self.min_samples.map(|least| least.within("min_samples", 0..=window, "the window"));
        let ahead = right + if self.center { (given - 1) / 2 } else { 0 };
        Ok(Fixed {
            window,
            ahead,
            stride: self.stride.at_least("stride", 1, "")?,
            min_samples: min_samples.unwrap_or(Ok(window.min(given)))?,
            earliest: if self.full { window } else { 0 },
            overhang: if self.full { 0 } else { ahead },
        })
    }
}

impl RangeKind for Rolling {
    fn check(&self, shortest: &Shortest) -> Result<()> {
        let Fixed { stride, .. } = self.fixed(shortest)?;
        require!(
            stride == 1 || !self.at,
            "stride must be 1 where `at` says which windows are wanted, got {stride}"
        );
        Ok(())
    }

    fn fewest_points(&self, _: &Shortest) -> usize {
        if self.pad || self.center || self.at { 0 } else { self.window.get() }
    }

    fn ranges(&self, shape: SeriesShape) -> Result<Ranges> {
        let (fixed, length) = (self.fixed(&Shortest::default())?, shape.length);
        if !self.at {
            return Ok(match self.pad || self.center {
                true => fixed.padded(shape),
                false => {
                    fixed.ending(shape, fixed.window, (length + fixed.ahead).saturating_sub(1))
                }
            });
        }
        let (positions, mut windows) = (integers(shape, 0, "at")?, vec![]);
        for (row, &position) in positions.iter().enumerate() {
            require!(
                (0..length as i64).contains(&position),
                "without `by`, `at` must hold positions from 0 to below {length}; got {position} at index {row}"
            );
            let end = position as usize + fixed.ahead;
            if end >= fixed.earliest && end <= length + fixed.overhang {
                windows.push((end.saturating_sub(fixed.window)..end.min(length), row));
            }
        }
        let min_samples = MinSamples { points: fixed.min_samples, is_complete: false };
        Ok(Ranges::scattered(windows, positions.len(), length, min_samples))
    }
}
