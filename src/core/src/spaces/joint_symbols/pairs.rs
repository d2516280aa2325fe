//! Which pairs of series are counted, and where their results go.

use std::ops::Range;

/// The pairs of series that have results.
#[derive(Clone, Copy)]
pub enum ChannelPairs {
    /// The first series with the second.
    One,
    /// Each channel with each. Of a symmetric matrix, only the upper half is counted.
    All { channels: usize, is_symmetric: bool },
}

impl ChannelPairs {
    pub fn series(self) -> usize {
        if let Self::All { channels, .. } = self { channels } else { 2 }
    }

    /// The numbers in a row of the result.
    pub fn width(self) -> usize {
        if let Self::All { channels, .. } = self { channels * channels } else { 1 }
    }

    /// The series that `x` is counted with.
    pub fn partners(self, x: usize) -> Range<usize> {
        match self {
            Self::One => x + 1..2,
            Self::All { channels, is_symmetric } => (if is_symmetric { x } else { 0 })..channels,
        }
    }

    /// The pairs that are counted.
    pub fn counted(self) -> impl Iterator<Item = [usize; 2]> {
        (0..self.series()).flat_map(move |x| self.partners(x).map(move |y| [x, y]))
    }

    /// Writes the `values` of a pair into consecutive `rows`.
    pub fn write(self, [x, y]: [usize; 2], values: &[f64], rows: &mut [f64]) {
        let Self::All { channels, is_symmetric } = self else {
            return rows.copy_from_slice(values);
        };
        for (row, &value) in rows.chunks_exact_mut(self.width()).zip(values) {
            row[x * channels + y] = value;
            if is_symmetric {
                row[y * channels + x] = value;
            }
        }
    }
}
