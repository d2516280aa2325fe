//! Which points each window covers, and in which row of the result it goes.

use std::ops::Range;

use crate::{Extent, Request};

/// The windows of one series.
#[derive(Clone, Copy, Debug)]
pub enum Windows<'a> {
    Regular(Regular),
    Ranges(&'a [Range<usize>]),
}

/// Window `j` has the `window` positions before `first_end + j * stride`. Those outside the series
/// are missing.
#[derive(Clone, Copy, Debug)]
pub struct Regular {
    pub window: usize,
    pub stride: usize,
    pub first_end: usize,
    pub count: usize,
}

/// The windows of a request, on series of one length.
#[derive(Clone, Copy, Debug)]
pub struct Frame<'a> {
    pub windows: Windows<'a>,
    /// The points in a series.
    pub length: usize,
    /// The fewest points present for a result.
    pub min_samples: usize,
    /// The most points in a window.
    pub longest: usize,
    /// The rows of the result, for each series.
    pub rows: usize,
    /// Window `j` goes in row `first_row + j * row_step`. Other rows are void.
    first_row: usize,
    row_step: usize,
}

impl<'a> Frame<'a> {
    pub fn new(request: &'a Request, length: usize) -> Self {
        let compact = |windows, rows, longest, min_samples| Self {
            windows,
            length,
            min_samples,
            longest,
            rows,
            first_row: 0,
            row_step: 1,
        };
        match request.extent {
            Extent::Whole { omit } => {
                let whole = Regular { window: length, stride: 1, first_end: length, count: 1 };
                compact(Windows::Regular(whole), 1, length, if omit { 0 } else { length })
            }
            Extent::Ranges { ref ranges, min_samples } => {
                let longest = ranges.iter().map(Range::len).max().unwrap_or(0);
                compact(Windows::Ranges(ranges), ranges.len(), longest, min_samples)
            }
            Extent::Rolling { window, stride, min_samples, pad, center, skip } => {
                let ahead = if pad && center { (window - 1) / 2 } else { 0 };
                // Windows with fewer positions than `min_samples` are never counted.
                let earliest = if pad { min_samples.max(skip + 1 + ahead) } else { window };
                let latest = if min_samples > length { 0 } else { length + ahead };
                let position = (request.origin % stride as u64) as usize + earliest;
                let first_end = earliest + (stride + window % stride - position % stride) % stride;
                let ending_by =
                    |end: usize| end.checked_sub(first_end).map_or(0, |d| d / stride + 1);
                let count = ending_by(if pad { latest } else { length });
                let stride = if count > 1 { stride } else { 1 };
                let windows = Windows::Regular(Regular { window, stride, first_end, count });
                let frame = compact(windows, count, window.min(length), min_samples);
                if !pad {
                    return frame;
                }
                let first_row = if count > 0 { first_end - 1 - ahead - skip } else { 0 };
                Self { rows: length - skip, first_row, row_step: stride, ..frame }
            }
        }
    }

    /// The number of windows in a series.
    pub fn count(&self) -> usize {
        match self.windows {
            Windows::Regular(regular) => regular.count,
            Windows::Ranges(ranges) => ranges.len(),
        }
    }

    /// The position after window `j`, which may be past the series.
    #[inline]
    pub fn end(&self, j: usize) -> usize {
        match self.windows {
            Windows::Regular(Regular { stride, first_end, .. }) => first_end + j * stride,
            Windows::Ranges(ranges) => ranges[j].end,
        }
    }

    /// The points of the series that window `j` covers.
    #[inline]
    pub fn window(&self, j: usize) -> Range<usize> {
        let start = match self.windows {
            Windows::Regular(Regular { window, .. }) => self.end(j).saturating_sub(window),
            Windows::Ranges(ranges) => ranges[j].start,
        };
        start.min(self.length)..self.end(j).min(self.length)
    }

    /// Whether all windows lie within the series, with one length of at least `min_samples`.
    pub fn is_uniform(&self) -> bool {
        matches!(self.windows, Windows::Regular(Regular { window, stride, first_end, count })
            if (self.min_samples..=first_end).contains(&window)
                && first_end + count.saturating_sub(1) * stride <= self.length)
    }

    /// Up to 16 windows spread evenly, each with how far its end moved from the one before.
    pub fn sample(&self) -> impl ExactSizeIterator<Item = (usize, usize)> {
        let (count, frame) = (self.count(), *self);
        let samples = count.min(if self.is_uniform() { 1 } else { 16 });
        let moved = (count > 1)
            .then(|| self.window(count - 1).end.abs_diff(self.window(0).end).div_ceil(count - 1));
        (0..samples).map(move |i| {
            let points = frame.window((2 * i + 1) * count / (2 * samples)).len();
            (points, moved.unwrap_or(points))
        })
    }

    /// Lets `compute` write one result of `width` items for each window, and puts each in its row.
    pub fn place<T: Copy, E>(
        &self,
        out: &mut [T],
        width: usize,
        void: T,
        compute: impl FnOnce(&mut [T]) -> Result<(), E>,
    ) -> Result<(), E> {
        let (count, first) = (self.count(), self.first_row * width);
        if count == 0 || out.is_empty() {
            out.fill(void);
            return Ok(());
        }
        let series = out.len() / (self.rows * width);
        if count == self.rows || (series == 1 && self.row_step == 1) {
            let end = first + series * count * width;
            out[..first].fill(void);
            out[end..].fill(void);
            return compute(&mut out[first..end]);
        }
        // Results start at the front and move back, last first, so none is overwritten unread.
        compute(&mut out[..series * count * width])?;
        let run = if self.row_step == 1 { count } else { 1 };
        let mut placed = out.len();
        for window in (0..series * count / run).rev().map(|i| i * run) {
            let row = window / count * self.rows + self.first_row + window % count * self.row_step;
            out.copy_within(window * width..(window + run) * width, row * width);
            out[(row + run) * width..placed].fill(void);
            placed = row * width;
        }
        out[..placed].fill(void);
        Ok(())
    }
}
