//! The Jensen-Shannon divergence between the patterns of a series and those of its time reversal.
//! Zunino, Olivares, Ribeiro and Rosso, Physical Review E 105, 045310 (2022).

use std::f64::consts::LN_2;

use gpe_patterns::index;

use crate::measure::Outcomes;
use crate::measure::formula::{Formula, Most, NewFormula, Sum};
use crate::measure::grouping::Grouping;
use crate::measure::term::CLogC;

/// Each pattern with its reversal, which is never the pattern itself.
static MIRRORED: Grouping = Grouping::new(|ranks| {
    let mut reversed = [0; 16];
    reversed.iter_mut().zip(ranks.iter().rev()).for_each(|(out, &rank)| *out = rank);
    Some(index(ranks).min(index(&reversed[..ranks.len()])) as u64)
});

struct Irreversibility;

pub fn new(outcomes: Outcomes) -> NewFormula {
    outcomes.patterns("irreversibility")?;
    Ok(Box::new(Irreversibility))
}

impl Formula for Irreversibility {
    fn sums(&self) -> Vec<Sum> {
        vec![Sum::of(CLogC), Sum::grouped(&MIRRORED, CLogC)]
    }

    fn most(&self) -> Most {
        Most::Nats(LN_2)
    }

    /// The mixture has the entropy of the pairs plus `ln 2`, and both of its parts have the same.
    #[inline(always)]
    fn value(&self, total: f64, [patterns, pairs, _]: [f64; 3], unit: f64) -> f64 {
        (LN_2 + (patterns - pairs) / total) / unit
    }
}
