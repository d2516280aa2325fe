//! The patterns of evenly spaced points. Bandt and Pompe, Physical Review Letters 88, 174102 (2002).

use gpe_exec::Isa;
use gpe_patterns::{factorial, weak};
use serde::Deserialize;

use super::{OutcomeSpace, Weighting, highest_order, weak_tuples};
use crate::counters::coded::{self, Coder, Stencil, Stretch};
use crate::counters::{Candidate, Planning};
use crate::driver::{Job, Variants};
use crate::error::{Integer, Result, require};
use crate::input::Exact;
use crate::measure::{Amount, Outcomes};
use crate::output::Output;
use crate::ranges::Shortest;

/// The most points in a tuple. The index of its pattern fits 45 bits.
pub const MAX_POINTS: usize = gpe_patterns::MAX_POINTS;

/// The patterns of evenly spaced points.
#[derive(Clone, Debug, Deserialize)]
pub struct Tuples {
    /// The points in a tuple.
    pub order: Integer,
    /// The spacings. Results are averaged over them.
    pub delays: Delays,
    /// What a tuple counts as, if not 1.
    pub weighting: Option<Weighting>,
    /// Whether equal values share a rank, which makes the outcomes those of [`weak`].
    #[serde(default)]
    pub keeps_ties: bool,
}

/// The spacings of tuples.
#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Delays {
    /// These.
    Listed(Vec<Integer>),
    /// Each that leaves a tuple in the window.
    All {},
}

impl Tuples {
    /// With one delay, and no weights.
    pub fn new(order: usize, delay: usize) -> Self {
        let delays = Delays::Listed(vec![delay.into()]);
        Self { order: order.into(), delays, weighting: None, keeps_ties: false }
    }

    /// The number of patterns of an `order`.
    fn patterns(&self, order: usize) -> usize {
        if self.keeps_ties { weak::count(order) } else { factorial(order) }
    }

    fn delay(&self, variant: usize) -> usize {
        if let Delays::Listed(listed) = &self.delays { listed[variant].get() } else { variant + 1 }
    }

    fn longest_listed(&self) -> Option<usize> {
        if let Delays::Listed(listed) = &self.delays {
            listed.iter().map(|delay| delay.get()).max()
        } else {
            None
        }
    }
}

impl OutcomeSpace for Tuples {
    fn check(&self, outputs: &[Output]) -> Result<Outcomes> {
        let highest = highest_order(outputs, MAX_POINTS, |order| self.patterns(order));
        let why = if self.keeps_ties && highest < MAX_POINTS { "with ties='equal'" } else { "" };
        let k = self.order.within("k", 2..=highest, why)?;
        if let Delays::Listed(listed) = &self.delays {
            require!(!listed.is_empty(), "delay must hold at least one integer, got none");
            listed.iter().try_for_each(|delay| delay.at_least("delay", 1, "").map(drop))?;
        }
        let is_single = matches!(&self.delays, Delays::Listed(listed) if listed.len() == 1);
        require!(
            is_single || outputs.iter().all(Output::is_float),
            "counts and symbols have one delay"
        );
        if let Some(weighting) = &self.weighting {
            require!(
                outputs.iter().all(|output| output.measure().is_some()),
                "weights give measures, and no counts or frequencies"
            );
            weighting.get().check()?;
        }
        Ok(if self.keeps_ties { Outcomes::with_ties(k) } else { Outcomes::of_order(k) })
    }

    fn order(&self) -> usize {
        self.order.get()
    }

    fn shortest(&self) -> Shortest {
        let (k, delay) = (self.order(), self.longest_listed().unwrap_or(1));
        let why = if delay > 1 { format!("k={k} with delay={delay}") } else { format!("k={k}") };
        Shortest { points: (k - 1) * delay + 1, why }
    }

    fn choose(&self, job: &Job, planning: Planning) -> Option<Candidate<'_>> {
        Some(coded::choose(job, self, planning))
    }

    fn has_weights(&self) -> bool {
        self.is_weighted()
    }

    fn cheaper(&self) -> &'static str {
        "fewer delays, or a lower `k`"
    }
}

impl Stencil for Tuples {
    fn outcomes(&self) -> usize {
        self.patterns(self.order())
    }

    fn comparisons(&self) -> usize {
        if self.keeps_ties { weak_tuples::cost(self.order()) } else { self.order() - 1 }
    }

    fn variants(&self, longest: usize) -> Variants {
        match &self.delays {
            Delays::Listed(listed) => Variants { count: listed.len(), are_optional: false },
            Delays::All {} => Variants {
                count: (longest.saturating_sub(1) / (self.order() - 1)).max(1),
                are_optional: true,
            },
        }
    }

    fn reach(&self, variant: usize) -> usize {
        (self.order() - 1) * self.delay(variant)
    }

    fn farthest(&self, longest: usize) -> usize {
        self.longest_listed().map_or(longest, |delay| longest.min((self.order() - 1) * delay))
    }

    fn code<'a>(
        &self,
        coder: &'a mut Coder,
        isa: Isa,
        stretch: Stretch,
        variant: usize,
    ) -> (&'a [u64], bool) {
        let (k, delay) = (self.order(), self.delay(variant));
        let codes = match self.keeps_ties {
            true => weak_tuples::code(coder, isa, stretch, k, delay),
            false => coder.evenly(isa, stretch, k, delay),
        };
        (codes, stretch.gaps)
    }

    fn is_weighted(&self) -> bool {
        self.weighting.is_some()
    }

    fn weigh(&self, values: &[Exact], variant: usize, out: &mut Vec<Amount>) {
        if let Some(weighting) = &self.weighting {
            weighting.get().weigh(values, (self.order(), self.delay(variant)), out);
        }
    }
}
