//! One pass over the data. It serves one part of a request, and any whose counts follow from those.

use std::ops::Range;

use gpe_exec::Context;

use super::Resources;
use super::scaled::Scaled;
use crate::counters::global::Route;
use crate::counters::{Choice, Planning};
use crate::driver::{self, Job, Results};
use crate::error::{Error, Result};
use crate::limits::Estimate;
use crate::output::{Derivation, Field, Kind, Need, Outputs, View};
use crate::request::Query;
use crate::spaces::OutcomeSpace;

/// The job at the scale of the series itself, and what it may use.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub job: Job<'a>,
    pub resources: Resources<'a>,
}

pub struct Step<'a> {
    space: &'a (dyn OutcomeSpace + Sync),
    choice: Choice<'a>,
    views: Vec<View<'a>>,
    scaled: Option<Scaled<'a>>,
    /// The fields of the result that each view fills.
    pub fields: Vec<Range<usize>>,
    pub estimate: Estimate,
}

/// The steps for all parts, and the fields of the result.
pub fn plan<'a>(query: &'a Query, setting: Setting) -> Result<(Vec<Step<'a>>, Vec<Field>)> {
    let spaces = || query.request.parts.iter().map(|part| part.space.get());
    let mut first = 0;
    let places = query.parts.iter().map(|part| {
        first += part.outputs.field_count;
        first - part.outputs.field_count..first
    });
    let mut parts: Vec<_> = spaces().zip(&query.parts).zip(places).collect();
    // The highest order goes first, since others may follow from it, and it is the one that may be refused.
    parts.sort_by_key(|((space, _), _)| std::cmp::Reverse(space.order()));
    let (mut steps, mut fields) = (Vec::<Step>::new(), vec![Field::FLOAT; first]);
    for ((space, part), place) in parts {
        let scaled = (part.scale > 1).then(|| Scaled::new(part, setting)).transpose()?;
        let counted = part.frequencies.as_ref().unwrap_or(&part.outputs);
        let choose = |job: &Job| choose(query, (space, counted), job, setting.resources);
        let (choice, kind) = match &scaled {
            Some(scaled) => scaled.with_job(setting.job, choose)?,
            None => choose(&setting.job)?,
        };
        fields[place.clone()]
            .iter_mut()
            .zip(part.outputs.fields(kind))
            .for_each(|(field, own)| *field = own);
        let mut estimate = choice.estimate;
        estimate.bytes += scaled.as_ref().map_or(0.0, |scaled| scaled.bytes(&setting.job));
        let views = vec![View { outputs: counted, derivation: choice.derivation, kind }];
        let step = Step { space, choice, views, scaled, fields: vec![place], estimate };
        if !steps.iter_mut().rev().any(|higher| higher.adopt(&step, &setting.job)) {
            steps.push(step);
        }
    }
    Ok((steps, fields))
}

/// The cheapest counter, and the type of its counts.
fn choose<'a>(
    query: &Query,
    (space, outputs): (&'a (dyn OutcomeSpace + Sync), &Outputs),
    job: &Job,
    Resources { isa, threads, only, .. }: Resources,
) -> Result<(Choice<'a>, Kind)> {
    let (order, longest) = (space.order(), job.ranges.longest);
    let refuse = |why: &str| {
        let [_, cheaper] = query.describe();
        Error::OutOfReach(format!(
            "k={order} on {longest} points is out of reach: {why}. Cheaper: {cheaper}"
        ))
    };
    let largest =
        space.largest_count(longest).and_then(|count| count.checked_mul(job.members as u128));
    let largest = largest
        .filter(|&count| count <= i128::MAX as u128)
        .ok_or_else(|| refuse("the counts do not fit 128 bits"))?;
    let planning =
        Planning { isa, threads, passes: outputs.passes(), tables: outputs.tables() as f64, only };
    let choice = space
        .choose(job, planning)
        .ok_or_else(|| refuse("no counter of this `method` is wide enough"))?;
    Ok((choice, if largest > i64::MAX as u128 { Kind::Long } else { Kind::Integer }))
}

impl<'a> Step<'a> {
    pub fn route(&self) -> Option<Route> {
        self.choice.route
    }

    /// Takes on the outputs of `lower`, if its profile follows from this one for less than it costs.
    fn adopt(&mut self, lower: &Self, job: &Job) -> bool {
        let all_subsets = |step: &Self| {
            step.space.subsets().filter(|subsets| subsets.span.is_none() && step.scaled.is_none())
        };
        let Some((own, other)) = all_subsets(self).zip(all_subsets(lower)) else { return false };
        // Fewer points than the order have no patterns of it, but may have lower ones.
        let is_determined = job.ranges.need.min_samples >= own.order && job.members == 1;
        let fits =
            self.space.largest_count(job.ranges.longest).is_some_and(|count| count < 1 << 124);
        let derivation = Derivation::Lower(other.order);
        let additions = |view: &View| view.derivation.additions(own.order);
        let done = self.views.iter().map(additions).max().unwrap_or(0);
        let seconds = job.derive_seconds(
            derivation.additions(own.order).saturating_sub(done)
                + lower.views[0].outputs.outcomes.count,
        );
        let adopts = is_determined
            && fits
            && other.order < own.order
            && own.family == other.family
            && job.ranges.longest <= u32::MAX as usize
            && seconds < 0.6 * lower.estimate.seconds;
        if adopts {
            self.views.push(View { derivation, ..lower.views[0] });
            self.fields.extend_from_slice(&lower.fields);
            self.estimate.seconds += seconds;
        }
        adopts
    }

    /// Fills `out`, its fields, with a row for each window.
    pub fn run(&self, context: Context, setting: Setting, out: Vec<&mut [u64]>) -> Result<()> {
        let count = |job: &Job, out: Vec<&mut [u64]>| {
            let need = Need {
                min_samples: job.ranges.need.min_samples.max(self.space.min_samples()),
                ..job.ranges.need
            };
            let results = Results { views: &self.views, order: self.space.order(), need };
            driver::run(context, job, &*self.choice.counting, results, out)
        };
        Ok(match &self.scaled {
            Some(scaled) => scaled.run(context.isa, setting.job, out, count),
            None => count(&setting.job, out),
        }?)
    }
}
