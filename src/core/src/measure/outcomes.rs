//! What the counts are counts of.

use gpe_patterns::{factorial, weak};

use crate::error::{Error, Result};

/// What can be counted in a window.
#[derive(Clone, Copy, Debug)]
pub struct Outcomes {
    pub count: usize,
    /// Their order, if they are ordinal patterns.
    pub order: Option<usize>,
    /// Whether the points of a pattern follow one another in time.
    pub are_in_time: bool,
    /// Whether equal values share a rank in a pattern.
    pub keep_ties: bool,
}

impl Outcomes {
    pub fn of_order(order: usize) -> Self {
        Self { count: factorial(order), order: Some(order), are_in_time: true, keep_ties: false }
    }

    /// The patterns of [`weak`].
    pub fn with_ties(order: usize) -> Self {
        Self { count: weak::count(order), keep_ties: true, ..Self::of_order(order) }
    }

    /// Outcomes that are no patterns.
    pub fn other(count: usize) -> Self {
        Self { count, order: None, are_in_time: false, keep_ties: false }
    }

    pub(super) fn ln_count(self) -> f64 {
        libm::log(self.count as f64)
    }

    /// Their order, for a `measure` that needs patterns.
    pub(super) fn patterns(self, measure: &str) -> Result<usize> {
        let message =
            || format!("measure='{measure}' needs patterns, and what is counted here is none");
        self.order.ok_or_else(|| Error::Invalid(message()))
    }
}
