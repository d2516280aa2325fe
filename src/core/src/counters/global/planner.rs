//! Asks every algorithm what a job would cost, and picks the one that finishes first.

use std::sync::Arc;

use gpe_exec::Isa;

use super::algorithm::{Algorithm, Problem, ProfileKind};
use super::anchors::Anchors;
use super::roles::Roles;
use super::slider::SliderKind;
use super::{cache, split};
use crate::costs::Costs;
use crate::counters::{Candidate, Planning};
use crate::driver::Job;

/// The quickest candidate that is allowed, and that can count `job`.
pub fn choose(job: &Job, kind: ProfileKind, planning: Planning) -> Option<Candidate<'static>> {
    let quickest = |job: &Job| quickest(job, kind, planning);
    split::candidate(job, kind, planning.threads, quickest)
        .or_else(|| cache::get_or_plan(job, kind, planning, quickest))
}

fn quickest(job: &Job, kind: ProfileKind, planning: Planning) -> Option<Candidate<'static>> {
    let Planning { isa, threads, passes, only, .. } = planning;
    let span = kind.span.unwrap_or(usize::MAX);
    let problem = Problem { job, order: kind.order, span, passes, isa, threads };
    let is_allowed = |algorithm: &&Algorithm| {
        kind.method.is_none_or(|method| method == algorithm.method)
            && only.is_none_or(|only| only == algorithm.name)
    };
    let timed = |algorithm: &Algorithm| {
        let candidate = (algorithm.candidate)(&problem)?.named(algorithm.name);
        let tasks = candidate.counting.tasks();
        // What an estimate has beyond its tasks is setup, which threads do not shorten.
        let setup = 1e9 * candidate.estimate.seconds - tasks.nanos;
        let nanos = setup + job.wall_nanos(tasks, threads);
        nanos.is_finite().then_some((nanos, candidate))
    };
    let all = Algorithm::ALL.iter().filter(is_allowed).filter_map(timed);
    all.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, candidate)| candidate)
}

/// The slider with the quickest single step, for a stream's window of up to `longest` points.
pub fn choose_slider(isa: Isa, kind: ProfileKind, longest: usize) -> Option<Arc<dyn SliderKind>> {
    let span = kind.span.unwrap_or(longest).min(longest);
    let kinds: [Option<Arc<dyn SliderKind>>; 2] = [
        Anchors::new(isa, kind.order, span).map(|own| Arc::new(own) as _),
        Roles::without_batches(isa, kind.order, span).map(|own| Arc::new(own) as _),
    ];
    let nanos = |own: &Arc<dyn SliderKind>| own.step_nanos(Costs::of(isa), longest as f64);
    kinds.into_iter().flatten().min_by(|a, b| nanos(a).total_cmp(&nanos(b)))
}
