//! Shannon entropy, `-sum of p ln p`. Of ordinal patterns: Bandt and Pompe, Physical Review Letters
//! 88, 174102 (2002).

use crate::measure::Outcomes;
use crate::measure::formula::{Formula, Most, NewFormula, Sum};
use crate::measure::term::CLogC;

struct Shannon(Outcomes);

pub fn new(outcomes: Outcomes) -> NewFormula {
    Ok(Box::new(Shannon(outcomes)))
}

impl Formula for Shannon {
    fn sums(&self) -> Vec<Sum> {
        vec![Sum::of_total(CLogC), Sum::of(CLogC)]
    }

    fn most(&self) -> Most {
        Most::Nats(self.0.ln_count())
    }

    /// `(N ln N - sum of c ln c) / N`, which is exactly 0 for a single outcome.
    #[inline(always)]
    fn value(&self, total: f64, [whole, parts, _]: [f64; 3], unit: f64) -> f64 {
        (whole - parts) * (1.0 / (total * unit))
    }
}
