//! Some consecutive windows by themselves, for work whose memory must not grow with all of them.

use std::ops::Range;

use super::{Ranges, Regular, Windows};

impl Ranges {
    /// These `windows`, each with a row.
    pub fn part(&self, windows: Range<usize>) -> Self {
        match &self.windows {
            Windows::Regular(regular) => {
                let first_end = regular.end(windows.start);
                let own = Regular { first_end, count: windows.len(), ..*regular };
                Self::regular(own, self.length, self.min_samples.points)
            }
            Windows::Listed(listed) => {
                Self::listed(listed[windows].to_vec(), self.length, self.min_samples)
            }
        }
    }

    /// The fewest windows in a part for which starting from an empty window costs little.
    pub fn worth_a_start(&self) -> usize {
        let steps = self.samples.iter().map(|own| own.share * own.points / own.moved.max(1.0));
        (4.0 * steps.sum::<f64>()) as usize
    }
}
