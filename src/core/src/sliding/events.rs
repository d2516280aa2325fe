//! Outcomes in the order of time, and the windows that move over them.

use std::ops::Range;

use crate::measure::Amount;

/// The outcome of an event that does not count, such as a tuple that touches a gap.
pub const NO_OUTCOME: u64 = u64::MAX;

/// Outcomes in the order of time.
#[derive(Clone, Copy)]
pub struct Events<'a> {
    pub outcomes: &'a [u64],
    /// Whether one may be [`NO_OUTCOME`].
    pub has_gaps: bool,
    /// Whether no outcome occurs twice.
    pub are_distinct: bool,
    /// What each adds, if not 1.
    pub amounts: Option<&'a [Amount]>,
    /// Whether the amounts are weights. Otherwise they are counts.
    pub are_weights: bool,
}

impl Events<'_> {
    /// What the event with this `index` adds.
    #[inline(always)]
    pub(super) fn amount(&self, index: usize) -> Amount {
        self.amounts.map_or(Amount::count(1), |amounts| amounts[index])
    }
}

/// Windows of events. None starts or ends before the last.
#[derive(Clone, Copy)]
pub enum Moves<'a> {
    /// `count` windows of `length` events, each one event after the last, from the first event on.
    Steady {
        length: usize,
        count: usize,
    },
    Listed(&'a [Range<usize>]),
}

impl Moves<'_> {
    pub fn count(self) -> usize {
        match self {
            Self::Steady { count, .. } => count,
            Self::Listed(windows) => windows.len(),
        }
    }

    #[inline(always)]
    pub fn window(self, index: usize) -> Range<usize> {
        match self {
            Self::Steady { length, .. } => index..index + length,
            Self::Listed(windows) => windows[index].clone(),
        }
    }

    /// For each window, the events that leave and those that enter on the way to it.
    #[inline(always)]
    pub fn steps(self) -> impl Iterator<Item = [Range<usize>; 2]> {
        let mut held = 0..0;
        (0..self.count()).map(move |index| {
            let (window, held) =
                (self.window(index), std::mem::replace(&mut held, self.window(index)));
            [held.start..window.start.min(held.end), held.end.max(window.start)..window.end]
        })
    }

    pub(super) fn longest(self) -> usize {
        match self {
            Self::Steady { length, .. } => length,
            Self::Listed(windows) => windows.iter().map(Range::len).max().unwrap_or(0),
        }
    }
}
