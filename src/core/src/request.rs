//! What a caller wants: what is counted, over which windows, and what is computed from it.

use std::ops::Range;

use gpe_patterns::{MAX_ORDER, factorial};
use serde::Deserialize;

use crate::error::require;
use crate::{Measure, Result};

/// The highest order of classical permutation entropy.
const MAX_DELAYED_ORDER: usize = 16;
/// The highest order of a classical profile, which has a count for each of the k! patterns.
const MAX_DELAYED_PROFILE_ORDER: usize = 10;
/// No length is above this, so that sums of lengths cannot overflow.
const MAX_LENGTH: usize = isize::MAX as usize >> 8;

/// What a caller wants.
#[derive(Clone, Debug, Deserialize)]
pub struct Request {
    /// The number of points in a pattern.
    pub order: usize,
    /// What is counted.
    pub counted: Counted,
    /// Over which windows.
    pub extent: Extent,
    /// What is computed from the counts, or `None` for the counts themselves.
    pub measure: Option<Measure>,
    /// The seed that breaks ties at random, or `None` to break them by time.
    pub tie_seed: Option<u64>,
    /// The position of the first point in a longer series. It fixes the random draws and the phase
    /// of the stride, so that a part of a series gives the results of the whole.
    #[serde(default)]
    pub origin: u64,
}

/// What is counted in a window.
#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Counted {
    /// The patterns of all subsets.
    Global {
        /// Only subsets that fit in this many consecutive positions.
        span: Option<usize>,
        /// The family of counters.
        method: Method,
    },
    /// The patterns of evenly spaced points.
    Delayed {
        /// The spacings. The measure is averaged over them.
        delays: Delays,
        /// Whether each tuple counts as its variance.
        weighted: bool,
    },
    /// The occurrences of a fixed basis of corner trees.
    CornerTrees {},
}

/// The spacings of classical permutation entropy.
#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Delays {
    /// These.
    Listed(Vec<usize>),
    /// Each that leaves a tuple in the window.
    All {},
}

/// A family of counters. All give the same counts.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    /// The cheapest.
    Auto,
    /// Subset by subset.
    Enumerate,
    /// The cell counters.
    Cells,
    /// Corner trees and their kin.
    Trees,
}

/// The windows of a series. One with too few points present gives a void result.
#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Extent {
    /// One window, the whole series.
    Whole {
        /// Whether missing points are left out. Otherwise they void the result.
        omit: bool,
    },
    /// Trailing windows of one length.
    Rolling {
        /// The positions in a window.
        window: usize,
        /// The positions from one window to the next.
        stride: usize,
        /// The fewest points present for a result.
        min_samples: usize,
        /// Whether there is a result for each position, or only for each full window.
        pad: bool,
        /// With `pad`: whether a result stands at the middle of its window, and not at its end.
        #[serde(default)]
        center: bool,
        /// With `pad`: how many first positions are only context, and get no result.
        #[serde(default)]
        skip: usize,
    },
    /// Any windows, in any order.
    Ranges {
        /// The positions in each window.
        #[serde(skip)]
        ranges: Vec<Range<usize>>,
        /// The fewest points present for a result.
        min_samples: usize,
    },
}

impl Request {
    /// The number of counts in a profile.
    pub fn outcomes(&self) -> Result<usize> {
        self.validate(MAX_LENGTH)?;
        let is_trees = matches!(self.counted, Counted::CornerTrees {});
        Ok(if is_trees { crate::corner::trees(self.order) } else { factorial(self.order) })
    }

    /// Checks all that the counters rely on, for series of `length` points.
    pub(crate) fn validate(&self, length: usize) -> Result<()> {
        let (k, is_profile) = (self.order, self.measure.is_none());
        let highest = match self.counted {
            Counted::Delayed { .. } if is_profile => MAX_DELAYED_PROFILE_ORDER,
            Counted::Delayed { .. } => MAX_DELAYED_ORDER,
            _ => MAX_ORDER,
        };
        require!((2..=highest).contains(&k), "k must be from 2 to {highest}, got {k}");
        require!(length <= MAX_LENGTH, "a series may have {MAX_LENGTH} points, got {length}");
        match &self.counted {
            &Counted::Global { span: Some(span), method } => {
                require!(span >= k, "span must be at least k={k}, got {span}");
                require!(method != Method::Trees, "method='trees' cannot count with a span");
            }
            Counted::Delayed { delays, weighted } => {
                let listed =
                    if let Delays::Listed(listed) = delays { &listed[..] } else { &[1, 2] };
                let feasible = |delay| (1..=MAX_LENGTH).contains(delay);
                require!(
                    !listed.is_empty() && listed.iter().all(feasible),
                    "bad delays {listed:?}"
                );
                let plain = listed.len() == 1 && !weighted;
                require!(plain || !is_profile, "a profile has one delay and no weights");
            }
            _ => {}
        }
        match &self.extent {
            &Extent::Rolling { window, stride, skip, .. } => {
                for (name, value, least) in [("window", window, k), ("stride", stride, 1)] {
                    let allowed = least..=MAX_LENGTH;
                    require!(
                        allowed.contains(&value),
                        "{name} must be in {allowed:?}, got {value}"
                    );
                }
                require!(skip <= length, "cannot skip {skip} of {length} points");
            }
            Extent::Ranges { ranges, .. } => {
                let inside =
                    ranges.iter().all(|range| range.start <= range.end && range.end <= length);
                require!(inside, "windows must lie within the series");
            }
            Extent::Whole { .. } => {}
        }
        let has_patterns = !matches!(self.counted, Counted::CornerTrees {});
        self.measure.map_or(Ok(()), |measure| measure.validate(has_patterns.then_some(k)))
    }
}
