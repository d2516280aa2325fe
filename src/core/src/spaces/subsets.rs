//! The patterns of all subsets, or of those within a span. Avhale, Diehl, Velankar and Verri, Global
//! Permutation Entropy, arXiv:2508.19955 (2025).

use gpe_patterns::{MAX_ORDER, subsets};
use serde::Deserialize;

use super::OutcomeSpace;
use crate::counters::global::{self, Method};
use crate::counters::{Candidate, Planning};
use crate::driver::Job;
use crate::error::{Integer, Result, named, require};
use crate::measure::Outcomes;
use crate::output::Output;

const METHODS: [(&str, Option<Method>); 5] = [
    ("auto", None),
    ("enumerate", Some(Method::Enumerate)),
    ("cells", Some(Method::Cells)),
    ("trees", Some(Method::Trees)),
    ("wavelet", Some(Method::Wavelet)),
];

/// The patterns of subsets.
#[derive(Clone, Debug, Deserialize)]
pub struct Subsets {
    /// The points in a subset.
    pub order: Integer,
    /// Only subsets that fit in this many consecutive positions.
    pub span: Option<Integer>,
    /// The family of counters, or "auto". All give the same counts.
    pub method: String,
}

impl Subsets {
    /// With the cheapest counter.
    pub fn new(order: usize, span: Option<usize>) -> Self {
        Self { order: order.into(), span: span.map(Integer::from), method: "auto".into() }
    }
}

impl OutcomeSpace for Subsets {
    fn check(&self, outputs: &[Output]) -> Result<Outcomes> {
        let (k, method) = (self.order.within("k", 2..=MAX_ORDER, "")?, &self.method);
        let family = named("method", method, &METHODS)?;
        if let Some(span) = self.span {
            let span = span.at_least("span", k, &format!("for k={k}"))?;
            require!(
                !matches!(family, Some(Method::Trees | Method::Wavelet)),
                "method='{method}' cannot count with span={span}; use 'auto' or 'cells'"
            );
        }
        require!(
            family != Some(Method::Wavelet) || k <= 3,
            "method='wavelet' counts k=2 and k=3, got k={k}"
        );
        require!(!outputs.iter().any(Output::is_symbol), "subsets have no order in time");
        Ok(Outcomes::of_order(k))
    }

    fn order(&self) -> usize {
        self.order.get()
    }

    fn largest_count(&self, points: usize) -> Option<u128> {
        subsets(points, self.order(), self.span.map(Integer::get))
    }

    fn choose(&self, job: &Job, planning: Planning) -> Option<Candidate<'_>> {
        global::choose(job, self.subsets()?, planning)
    }

    fn subsets(&self) -> Option<global::ProfileKind> {
        let method = named("method", &self.method, &METHODS).ok()?;
        Some(global::ProfileKind { order: self.order(), span: self.span.map(Integer::get), method })
    }

    fn cheaper(&self) -> &'static str {
        "a short `span`, or a lower `k`"
    }
}
