//! What every step of a plan is given.

use gpe_exec::Isa;

use crate::costs::Costs;
use crate::counters::global::Algorithm;
use crate::driver::Job;
use crate::input::{NearTies, Reader, Selected};
use crate::limits::Limits;
use crate::ranges::Ranges;

/// What a call may use.
#[derive(Clone, Copy)]
pub struct Resources<'a> {
    /// The instruction set.
    pub isa: Isa,
    /// The most threads.
    pub threads: usize,
    /// The most time and memory.
    pub limits: Limits,
    /// What the planner goes by.
    pub costs: &'a Costs,
    /// The only algorithm that may count global profiles, if a test or a fit wants one.
    pub only: Option<Algorithm>,
}

impl Resources<'_> {
    /// With the fitted costs, and any algorithm.
    pub fn new(isa: Isa, threads: usize, limits: Limits) -> Self {
        Self { isa, threads, limits, costs: Costs::of(isa), only: None }
    }
}

/// The job at the scale of the series itself, and what it may use.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub job: Job<'a>,
    pub resources: Resources<'a>,
    pub near_ties: &'a NearTies,
}

impl Setting<'_> {
    /// Runs `work` in the setting of some `series` with other `ranges`.
    pub fn narrowed<T>(
        self,
        series: impl Iterator<Item = usize>,
        ranges: &Ranges,
        work: impl FnOnce(Setting) -> T,
    ) -> T {
        let members = self.job.members;
        let read: Vec<_> = series.flat_map(|own| own * members..(own + 1) * members).collect();
        let source = Selected { source: self.job.reader.source, series: &read };
        let reader = Reader { source: &source, ..self.job.reader };
        let job = Job { reader, ranges, series: read.len() / members, ..self.job };
        work(Setting { job, ..self })
    }
}
