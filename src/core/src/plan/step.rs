//! The steps that serve the parts of a request.

use std::ops::Range;

use gpe_exec::Context;

use super::pass::{CountedPart, Pass};
use super::scaled::Scaled;
use super::setting::Setting;
use crate::error::Result;
use crate::limits::Estimate;
use crate::output::{Field, Kind};
use crate::request::Query;

pub struct PlanStep<'a> {
    work: StepWork<'a>,
    /// The fields of the result that it fills, in their order.
    pub fields: Vec<Range<usize>>,
}

enum StepWork<'a> {
    Pass(Pass<'a>),
    Scaled(Scaled<'a>),
}

/// The steps for all parts, and the fields of the result.
pub fn plan<'a>(query: &'a Query, setting: Setting) -> Result<(Vec<PlanStep<'a>>, Vec<Field>)> {
    let spaces = query.request.parts.iter().map(|part| part.space.get());
    let mut parts: Vec<_> = spaces.zip(query.parts_with_fields()).collect();
    // The highest order goes first, since others may follow from it, and it is the one that may be refused.
    parts.sort_by_key(|(space, _)| std::cmp::Reverse(space.order()));
    let count = query.parts.iter().map(|part| part.outputs.field_count).sum();
    let (mut steps, mut fields) = (Vec::<PlanStep>::new(), vec![Field::FLOAT; count]);
    for (space, (part, place)) in parts {
        let outputs = part.frequencies.as_ref().unwrap_or(&part.outputs);
        let counted = CountedPart { query, space, outputs };
        let (work, kind) = if part.scale > 1 {
            (StepWork::Scaled(Scaled::new(counted, part, setting)?), Kind::Integer)
        } else {
            let pass = Pass::new(counted, &setting.job, setting.resources)?;
            let kind = pass.kind();
            (StepWork::Pass(pass), kind)
        };
        for (field, own) in fields[place.clone()].iter_mut().zip(part.outputs.fields(kind)) {
            *field = own;
        }
        let step = PlanStep { work, fields: vec![place] };
        if !steps.iter_mut().rev().any(|higher| higher.adopt(&step, setting)) {
            steps.push(step);
        }
    }
    Ok((steps, fields))
}

impl PlanStep<'_> {
    /// Runs `work` with its pass, or with a typical one if it has many.
    pub fn with_pass<T>(&self, setting: Setting, work: impl FnOnce(&Pass) -> T) -> Result<T> {
        match &self.work {
            StepWork::Pass(pass) => Ok(work(pass)),
            StepWork::Scaled(scaled) => scaled.with_typical_pass(setting, work),
        }
    }

    pub fn estimate(&self) -> Estimate {
        match &self.work {
            StepWork::Pass(pass) => pass.estimate,
            StepWork::Scaled(scaled) => scaled.estimate,
        }
    }

    /// Takes on the fields of `lower`, if that is cheaper than running it.
    fn adopt(&mut self, lower: &Self, setting: Setting) -> bool {
        let (StepWork::Pass(own), StepWork::Pass(other)) = (&mut self.work, &lower.work) else {
            return false;
        };
        let adopts = own.adopt(other, &setting.job);
        if adopts {
            self.fields.extend_from_slice(&lower.fields);
        }
        adopts
    }

    /// Fills `out`, its fields, with a row for each window.
    pub fn run(&self, context: Context, setting: Setting, out: Vec<&mut [u64]>) -> Result<()> {
        match &self.work {
            StepWork::Pass(pass) => pass.run(context, &setting.job, out),
            StepWork::Scaled(scaled) => scaled.run(context, setting, out),
        }
    }
}
