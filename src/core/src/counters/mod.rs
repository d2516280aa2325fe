//! What turns the points of windows into counts. A counter knows no measure.

pub mod coded;
pub mod corner;
pub mod global;

use std::sync::Arc;

use gpe_exec::Isa;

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
    /// The name of the only algorithm that may count global profiles, if a test or a fit wants one.
    pub only: Option<&'static str>,
}

/// An algorithm that is set up for a job, and what it costs.
#[derive(Clone)]
pub struct Candidate<'a> {
    /// What users are told that it is.
    pub name: &'static str,
    /// That of a second algorithm, if one takes the longest windows.
    pub second_name: Option<&'static str>,
    pub counting: Arc<dyn Counting + 'a>,
    pub estimate: Estimate,
    /// How the wanted counts follow from those that it gives.
    pub derivation: Derivation,
}

impl<'a> Candidate<'a> {
    pub fn new(counting: impl Counting + 'a, estimate: Estimate) -> Self {
        let (counting, derivation) = (Arc::new(counting), Derivation::Same);
        Self { name: "one pass over the values", second_name: None, counting, estimate, derivation }
    }

    pub fn named(self, name: &'static str) -> Self {
        Self { name, ..self }
    }
}
