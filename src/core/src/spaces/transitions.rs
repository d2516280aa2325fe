//! Pairs of the patterns of two tuples: the links of an ordinal network. Small, ISCAS 2013, 2509.

use gpe_exec::Isa;
use gpe_patterns::factorial;
use serde::Deserialize;

use super::{OutcomeSpace, highest_order};
use crate::counters::coded::{self, Coder, Stencil, Stretch};
use crate::counters::{Candidate, Planning};
use crate::driver::Job;
use crate::error::{Integer, Result};
use crate::measure::Outcomes;
use crate::output::Output;
use crate::ranges::Shortest;
use crate::sliding::NO_OUTCOME;

/// The outcome of the patterns `from` and `to` is `from * k! + to`.
#[derive(Clone, Debug, Deserialize)]
pub struct Transitions {
    /// The points in a tuple.
    pub order: Integer,
    /// Their spacing.
    pub delay: Integer,
    /// The positions from the first tuple to the second.
    pub lag: Integer,
}

impl OutcomeSpace for Transitions {
    fn check(&self, outputs: &[Output]) -> Result<Outcomes> {
        let highest = highest_order(outputs, 6, |order| factorial(order).pow(2));
        self.order.within("k", 2..=highest, "for transitions, of which there are k! times k!")?;
        self.delay.at_least("delay", 1, "")?;
        self.lag.at_least("lag", 1, "")?;
        Ok(Outcomes::other(self.outcomes()))
    }

    fn order(&self) -> usize {
        self.order.get()
    }

    fn shortest(&self) -> Shortest {
        let why = format!(
            "k={} with delay={} and lag={}",
            self.order(),
            self.delay.get(),
            self.lag.get()
        );
        Shortest { points: self.reach(0) + 1, why }
    }

    fn choose(&self, job: &Job, planning: Planning) -> Option<Candidate<'_>> {
        Some(coded::choose(job, self, planning))
    }
}

impl Stencil for Transitions {
    fn outcomes(&self) -> usize {
        factorial(self.order()).pow(2)
    }

    fn comparisons(&self) -> usize {
        self.order()
    }

    fn reach(&self, _: usize) -> usize {
        (self.order() - 1) * self.delay.get() + self.lag.get()
    }

    fn code<'a>(
        &self,
        coder: &'a mut Coder,
        isa: Isa,
        stretch: Stretch,
        _: usize,
    ) -> (&'a [u64], bool) {
        let (codes, lag) =
            (coder.evenly(isa, stretch, self.order(), self.delay.get()), self.lag.get());
        let (pairs, patterns) = (codes.len().saturating_sub(lag), factorial(self.order()) as u64);
        for i in 0..pairs {
            let (from, to) = (codes[i], codes[i + lag]);
            codes[i] = if from.max(to) == NO_OUTCOME { NO_OUTCOME } else { from * patterns + to };
        }
        (&codes[..pairs], stretch.gaps)
    }
}
