//! The number of patterns that never occur. Amigó, Zambrano and Sanjuán, EPL 79, 50001 (2007).

use crate::measure::Outcomes;
use crate::measure::formula::{Formula, Most, NewFormula, Sum};
use crate::measure::term::Occurs;

struct Missing {
    outcomes: f64,
}

pub fn new(outcomes: Outcomes) -> NewFormula {
    Ok(Box::new(Missing { outcomes: outcomes.count as f64 }))
}

impl Formula for Missing {
    fn sums(&self) -> Vec<Sum> {
        vec![Sum::of(Occurs)]
    }

    fn most(&self) -> Most {
        Most::Plain(self.outcomes)
    }

    #[inline(always)]
    fn value(&self, _: f64, [occurring, ..]: [f64; 3], unit: f64) -> f64 {
        (self.outcomes - occurring) / unit
    }
}
