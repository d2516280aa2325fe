//! What turns the points of windows into counts. A counter knows no measure.

pub mod coded;
pub mod corner;
pub mod global;

use gpe_exec::Isa;

use self::global::Route;
use crate::driver::Counting;
use crate::limits::Estimate;
use crate::output::Derivation;

/// What a choice among counters depends on, beside the job.
#[derive(Clone, Copy)]
pub struct Planning {
    pub isa: Isa,
    pub threads: usize,
    /// The passes over the outcomes that the outputs take.
    pub passes: f64,
    /// Those of the outputs that have an item for each outcome.
    pub tables: f64,
    /// The passes that a sliding count repeats whenever the total of a window changes.
    pub repeated_passes: f64,
    /// The only route that may be taken, if a test or a fit wants one.
    pub only: Option<Route>,
}

/// A way to count a job, and what it costs.
pub struct Choice<'a> {
    pub counting: Box<dyn Counting + 'a>,
    pub estimate: Estimate,
    /// How the wanted counts follow from those that it gives.
    pub derivation: Derivation,
    /// The route of a global count.
    pub route: Option<Route>,
}

impl<'a> Choice<'a> {
    pub fn new(counting: impl Counting + 'a, estimate: Estimate) -> Self {
        Self { counting: Box::new(counting), estimate, derivation: Derivation::Same, route: None }
    }
}
