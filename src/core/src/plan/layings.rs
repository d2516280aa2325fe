//! Windows of points, as ranges of the series of their blocks.
//!
//! A *laying* is one way to cut a window into blocks: from its first point, from its second, and so
//! on. The second laying of one window is most often the first of the next, and is listed once.

use std::ops::Range;

use crate::output::MinSamples;
use crate::ranges::Ranges;

pub struct Layings {
    /// The distinct layings, as ranges of the coarse series.
    pub ranges: Ranges,
    /// For each window in turn, the row in `ranges` of each of its layings.
    pub rows: Vec<u32>,
    /// The phases of the coarse series that they reach into.
    pub phases: usize,
}

impl Layings {
    /// The first `each` layings of these `windows` of `fine`. There must be fewer than 2^32 in all.
    pub fn new(fine: &Ranges, windows: Range<usize>, scale: usize, each: usize) -> Self {
        let blocks_per_phase = fine.length / scale;
        let mut rows = Vec::with_capacity(windows.len() * each);
        let mut distinct: Vec<(Range<usize>, usize)> = vec![];
        let (mut phases, mut last_start) = (1, None);
        for window in windows.map(|j| fine.window(j)) {
            let points = if window.len() >= fine.min_samples.points { window.len() } else { 0 };
            let (most_blocks, spare_points) = (points / scale, points % scale);
            let first_row = rows.len();
            let shift =
                last_start.replace(window.start).and_then(|last| window.start.checked_sub(last));
            for offset in 0..each {
                let blocks = most_blocks.saturating_sub(usize::from(offset > spare_points));
                // The laying of the last window that starts at the same point.
                let known = shift.filter(|shift| offset + shift < each);
                let known = known.map(|shift| rows[first_row - each + offset + shift]);
                if let Some(row) =
                    known.filter(|&row: &u32| distinct[row as usize].0.len() == blocks)
                {
                    rows.push(row);
                    continue;
                }
                let start = if blocks > 0 { window.start + offset } else { 0 };
                let first = start % scale * blocks_per_phase + start / scale;
                phases = phases.max(start % scale + 1);
                rows.push(distinct.len() as u32);
                distinct.push((first..first + blocks, distinct.len()));
            }
        }
        // A window that may have no gap is not worth counting if a block is missing.
        let is_complete =
            fine.min_samples.is_complete || fine.min_samples.points >= fine.longest.max(1);
        let (count, min_samples) = (distinct.len(), MinSamples { points: 0, is_complete });
        let ranges = Ranges::scattered(distinct, count, phases * blocks_per_phase, min_samples);
        Self { ranges, rows, phases }
    }

    /// The memory that making it takes.
    pub fn bytes(&self) -> f64 {
        4.0 * self.rows.len() as f64 + 96.0 * self.ranges.rows as f64
    }
}
