//! The points that each window covers, and the row of the result that it goes in.

use std::ops::Range;

use crate::output::{Field, MinSamples};

/// The windows of one series.
#[derive(Clone, Debug)]
pub enum Windows {
    Regular(Regular),
    /// Any windows within the series. Counters are quickest if they are in the order of their starts.
    Listed(Vec<Range<usize>>),
}

/// Window `j` has the `window` positions before `first_end + j * stride`, which is at least 1.
/// Those outside the series are missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Regular {
    pub window: usize,
    pub stride: usize,
    pub first_end: usize,
    pub count: usize,
}

/// The row of each window. Rows without one are void.
#[derive(Clone, Debug)]
pub enum Placement {
    Steps { first: usize, step: usize },
    Listed(Vec<usize>),
}

/// Some windows that are alike, for estimates.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// Their part of all windows.
    pub share: f64,
    pub points: f64,
    /// How far the ends moved from the window before, on average, if that can be slid from.
    pub moved: f64,
    /// The same, in either direction.
    pub shifted: f64,
}

/// The windows of a request, on series of one length.
#[derive(Clone, Debug)]
pub struct Ranges {
    pub windows: Windows,
    /// The points in a series.
    pub length: usize,
    pub min_samples: MinSamples,
    /// The most points in a window.
    pub longest: usize,
    /// The rows of the result, for each series.
    pub rows: usize,
    pub placement: Placement,
    pub samples: Vec<Sample>,
    /// The position in the caller's series of each point, if the points were put in another order.
    pub order: Option<Vec<usize>>,
}

impl Placement {
    pub const COMPACT: Self = Self::Steps { first: 0, step: 1 };
}

/// The most points in any of `windows`, and the index of a window that has them.
fn longest_with_place(windows: &[Range<usize>]) -> (usize, usize) {
    windows.iter().enumerate().map(|(j, window)| (window.len(), j)).max().unwrap_or((0, 0))
}

impl Ranges {
    /// Windows that each have a row, in their order.
    pub fn regular(regular: Regular, length: usize, min_samples: usize) -> Self {
        let regular =
            Regular { stride: if regular.count > 1 { regular.stride } else { 1 }, ..regular };
        let min_samples = MinSamples { points: min_samples, is_complete: false };
        Self::of(Windows::Regular(regular), length, min_samples, (regular.window.min(length), 0))
    }

    /// The same for any windows within the series.
    pub fn listed(windows: Vec<Range<usize>>, length: usize, min_samples: MinSamples) -> Self {
        let longest = longest_with_place(&windows);
        if let [first, .., last] = &windows[..]
            && first.start < last.start
            && !first.is_empty()
        {
            let (window, count) = (first.len(), windows.len());
            let stride = (last.start - first.start) / (count - 1);
            if windows
                .iter()
                .enumerate()
                .all(|(j, own)| own.end == first.end + j * stride && own.len() == window)
            {
                let min_samples =
                    min_samples.points.max(if min_samples.is_complete { window } else { 0 });
                return Self::regular(
                    Regular { window, stride, first_end: first.end, count },
                    length,
                    min_samples,
                );
            }
        }
        Self::of(Windows::Listed(windows), length, min_samples, longest)
    }

    /// Windows in any order, each with its row. They are sorted, unless they nearly are.
    pub fn scattered(
        mut windows: Vec<(Range<usize>, usize)>,
        rows: usize,
        length: usize,
        min_samples: MinSamples,
    ) -> Self {
        let out_of_order =
            windows.windows(2).filter(|pair| pair[1].0.start < pair[0].0.start).count();
        if out_of_order > windows.len() / 256 {
            windows.sort_unstable_by_key(|(window, _)| (window.start, window.end));
        }
        let (windows, places): (Vec<_>, Vec<_>) = windows.into_iter().unzip();
        let placement = match places.windows(2).all(|pair| pair[0] + 1 == pair[1]) {
            true => Placement::Steps { first: places.first().copied().unwrap_or(0), step: 1 },
            false => Placement::Listed(places),
        };
        Self { rows, placement, ..Self::listed(windows, length, min_samples) }
    }

    /// Some of its windows, for a counter alone: their rows have no meaning.
    pub fn with_windows(&self, windows: Vec<Range<usize>>) -> Self {
        let longest = longest_with_place(&windows);
        Self::of(Windows::Listed(windows), self.length, self.min_samples, longest)
    }

    fn of(
        windows: Windows,
        length: usize,
        min_samples: MinSamples,
        (longest, place): (usize, usize),
    ) -> Self {
        let (placement, samples) = (Placement::COMPACT, vec![]);
        let mut ranges = Self {
            windows,
            length,
            min_samples,
            longest,
            rows: 0,
            placement,
            samples,
            order: None,
        };
        (ranges.rows, ranges.samples) = (ranges.count(), ranges.sample(place));
        ranges
    }

    /// The number of windows in a series.
    pub fn count(&self) -> usize {
        match &self.windows {
            Windows::Regular(regular) => regular.count,
            Windows::Listed(windows) => windows.len(),
        }
    }

    /// The points of the series that window `j` covers.
    #[inline]
    pub fn window(&self, j: usize) -> Range<usize> {
        match &self.windows {
            Windows::Regular(regular) => {
                let end = regular.end(j);
                end.saturating_sub(regular.window).min(self.length)..end.min(self.length)
            }
            Windows::Listed(windows) => windows[j].clone(),
        }
    }

    /// The row of window `j`.
    pub fn row(&self, j: usize) -> usize {
        match &self.placement {
            Placement::Steps { first, step } => first + j * step,
            Placement::Listed(rows) => rows[j],
        }
    }

    /// Whether a counter can go from `last` to `next` by moving both ends forward, and not far.
    #[inline]
    pub fn follows(last: &Range<usize>, next: &Range<usize>) -> bool {
        (last.start..=last.end + 32).contains(&next.start) && next.end >= last.end
    }

    /// Windows spread evenly. Of listed ones, the one at `longest` may be far longer than any of those.
    fn sample(&self, longest: usize) -> Vec<Sample> {
        let count = self.count();
        let sample = |j: usize, share: f64| {
            let points = self.window(j).len() as f64;
            let near = j.saturating_sub(3).max(1)..count.min(j + 5);
            let (mut moved, mut shifted, pairs) = (0.0, 0.0, near.len() as f64);
            for (last, next) in near.map(|j| (self.window(j - 1), self.window(j))) {
                let shift =
                    ((last.start.abs_diff(next.start) + last.end.abs_diff(next.end)) as f64 / 2.0)
                        .min(points);
                (moved, shifted) = (
                    moved + if Self::follows(&last, &next) { shift } else { points },
                    shifted + shift,
                );
            }
            let mean = |sum: f64| if pairs > 0.0 { sum / pairs } else { points };
            Sample { share, points, moved: mean(moved), shifted: mean(shifted) }
        };
        let (size, outlier) = match &self.windows {
            Windows::Regular(Regular { window, first_end, .. }) => {
                (if 16 * window.saturating_sub(*first_end) > count { 8 } else { 1 }, None)
            }
            Windows::Listed(_) => (16, Some(longest).filter(|_| count > 16)),
        };
        let size = size.min(count);
        let even = (0..size).map(|i| sample((2 * i + 1) * count / (2 * size), 1.0 / size as f64));
        even.chain(outlier.map(|j| sample(j, 1.0 / count as f64))).collect()
    }

    /// The part of a field, with rows for `series` series, that takes the windows one after another.
    pub fn staging<'a>(&self, words: &'a mut [u64], field: Field, series: usize) -> &'a mut [u64] {
        let first = match self.placement {
            Placement::Steps { first, step: 1 } if series == 1 && self.count() > 0 => first,
            _ => 0,
        };
        &mut words[first * field.words()..][..series * self.count() * field.words()]
    }

    /// Moves each window from [`Ranges::staging`] to its row, and voids the other rows.
    pub fn settle(&self, words: &mut [u64], field: Field, series: usize) {
        let (count, width, void) = (self.count(), field.words(), field.void());
        match &self.placement {
            _ if count == 0 => words.fill(void),
            Placement::Steps { .. } if count == self.rows => {}
            &Placement::Steps { first, step: 1 } if series == 1 => {
                words[..first * width].fill(void);
                words[(first + count) * width..].fill(void);
            }
            // Results start at the front and move back, last first, so none is overwritten unread.
            &Placement::Steps { first, step } => {
                let (run, mut placed) = (if step == 1 { count } else { 1 }, words.len());
                for window in (0..series * count / run).rev().map(|i| i * run) {
                    let row = window / count * self.rows + first + window % count * step;
                    words.copy_within(window * width..(window + run) * width, row * width);
                    words[(row + run) * width..placed].fill(void);
                    placed = row * width;
                }
                words[..placed].fill(void);
            }
            Placement::Listed(rows) => {
                for series in (0..series).rev() {
                    let results = words[series * count * width..][..count * width].to_vec();
                    let own = &mut words[series * self.rows * width..][..self.rows * width];
                    own.fill(void);
                    for (&row, result) in rows.iter().zip(results.chunks_exact(width)) {
                        own[row * width..][..width].copy_from_slice(result);
                    }
                }
            }
        }
    }
}

impl Regular {
    /// The position after window `j`, which may be past the series.
    #[inline]
    pub fn end(&self, j: usize) -> usize {
        self.first_end + j * self.stride
    }
}
