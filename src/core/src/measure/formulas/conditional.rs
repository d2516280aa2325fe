//! How uncertain the pattern of the last k - 1 points is, given that of the first k - 1. Unakafov
//! and Keller, Physica D 269, 94 (2014).

use gpe_patterns::{factorial, index, weak};

use crate::error::require;
use crate::measure::Outcomes;
use crate::measure::formula::{Formula, Most, NewFormula, Sum};
use crate::measure::grouping::Grouping;
use crate::measure::term::CLogC;

static FIRST: Grouping = Grouping::new(|ranks| Some(index(&ranks[..ranks.len() - 1]) as u64));

/// Only the rank of the last point among the others is news, once the first pattern is known.
static FIRST_AND_LAST: Grouping = Grouping::new(|ranks| {
    let k = ranks.len();
    let below = ranks[1..].iter().filter(|&&rank| rank < ranks[k - 1]).count();
    Some((index(&ranks[..k - 1]) + factorial(k - 1) * below) as u64)
});

static FIRST_WITH_TIES: Grouping =
    Grouping::with_ties(|ranks| Some(weak::index(&ranks[..ranks.len() - 1]) as u64));

/// The last point may also equal one of the others.
static FIRST_AND_LAST_WITH_TIES: Grouping = Grouping::with_ties(|ranks| {
    let (k, last) = (ranks.len(), ranks[ranks.len() - 1]);
    let between = &ranks[1..k - 1];
    let below = between.iter().filter(|&&rank| rank < last).count();
    let place = 2 * below + usize::from(between.contains(&last));
    Some((2 * k * weak::index(&ranks[..k - 1]) + place) as u64)
});

struct Conditional {
    first: &'static Grouping,
    first_and_last: &'static Grouping,
    /// The most patterns that can follow one.
    successors: usize,
}

pub fn new(outcomes: Outcomes) -> NewFormula {
    let order = outcomes.patterns("conditional")?;
    require!(
        outcomes.are_in_time,
        "measure='conditional' needs patterns whose points follow in time"
    );
    require!(order >= 3, "k must be at least 3 (for measure='conditional'), got {order}");
    Ok(Box::new(match outcomes.keep_ties {
        true => Conditional {
            first: &FIRST_WITH_TIES,
            first_and_last: &FIRST_AND_LAST_WITH_TIES,
            successors: 2 * order - 3,
        },
        false => {
            Conditional { first: &FIRST, first_and_last: &FIRST_AND_LAST, successors: order - 1 }
        }
    }))
}

impl Formula for Conditional {
    fn sums(&self) -> Vec<Sum> {
        vec![Sum::grouped(self.first, CLogC), Sum::grouped(self.first_and_last, CLogC)]
    }

    fn most(&self) -> Most {
        Most::Nats(libm::log(self.successors as f64))
    }

    #[inline(always)]
    fn value(&self, total: f64, [first, both, _]: [f64; 3], unit: f64) -> f64 {
        (first - both) / (total * unit)
    }
}
