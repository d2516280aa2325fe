//! What the counts are counts of.

use gpe_patterns::factorial;

use crate::error::{Error, Result};

/// What can be counted in a window.
#[derive(Clone, Copy, Debug)]
pub struct Outcomes {
    pub count: usize,
    /// Their order, if they are ordinal patterns.
    pub order: Option<usize>,
    /// Whether the points of a pattern follow one another in time.
    pub are_in_time: bool,
}

impl Outcomes {
    pub fn of_order(order: usize) -> Self {
        Self { count: factorial(order), order: Some(order), are_in_time: true }
    }

    /// Outcomes that are no patterns.
    pub fn other(count: usize) -> Self {
        Self { count, order: None, are_in_time: false }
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
