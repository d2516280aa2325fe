//! How uncertain the pattern of the last k - 1 points is, given that of the first k - 1. Unakafov
//! and Keller, Physica D 269, 94 (2014).

use gpe_patterns::{factorial, index};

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

struct Conditional {
    order: usize,
}

pub fn new(outcomes: Outcomes) -> NewFormula {
    let order = outcomes.patterns("conditional")?;
    require!(
        outcomes.are_in_time,
        "measure='conditional' needs patterns whose points follow in time"
    );
    require!(order >= 3, "k must be at least 3 (for measure='conditional'), got {order}");
    Ok(Box::new(Conditional { order }))
}

impl Formula for Conditional {
    fn sums(&self) -> Vec<Sum> {
        vec![Sum::grouped(&FIRST, CLogC), Sum::grouped(&FIRST_AND_LAST, CLogC)]
    }

    fn most(&self) -> Most {
        Most::Nats(libm::log(self.order as f64 - 1.0))
    }

    #[inline(always)]
    fn value(&self, total: f64, [first, both, _]: [f64; 3], unit: f64) -> f64 {
        (first - both) / (total * unit)
    }
}
