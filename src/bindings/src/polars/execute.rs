//! Runs a request on the series of a column, within the limits and until Ctrl-C.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::ops::Range;

use gpe_core::{Error, Estimate, Extent, Plan, Request, Result, Source, coarse};
use gpe_exec::Context;

use super::column::Values;
use super::interrupt::Listener;
use super::result::Item;
use crate::settings::Settings;
use crate::watch::{is_long, watch};

/// Runs `work` if the limits admit it.
fn run(
    settings: Settings,
    request: &Request,
    estimate: Estimate,
    work: impl FnOnce(Context) -> Result<()> + Send,
) -> Result<()> {
    settings.limits.check(request, estimate)?;
    let (listener, mut stopped) = (is_long(estimate).then(Listener::new), false);
    let result = watch(settings, estimate, work, |_| {
        stopped = !listener.as_ref().is_none_or(Listener::go_on);
        !stopped
    });
    // The handler's exception travels in this error, so it is due even if the work got to its end.
    if stopped { Err(Error::Cancelled) } else { result }
}

/// The result of one source.
pub fn one<T: Item>(request: &Request, source: &dyn Source) -> Result<Vec<T>> {
    let settings = Settings::in_polars()?;
    let plan = Plan::new(request, source, settings.isa, settings.threads)?;
    let mut out = vec![];
    run(
        settings,
        request,
        plan.estimate_with_result(&settings.limits, size_of::<T>()),
        |context| {
            out = vec![T::default(); plan.shape().iter().product()];
            T::compute(&plan, context, &mut out)
        },
    )?;
    Ok(out)
}

/// The results of all series of `values`, one after another, with `width` items for each window.
/// Series of one length are counted as a batch.
pub fn each<T: Item>(
    request: &Request,
    (values, scale): (&Values, NonZero<usize>),
    width: usize,
) -> Result<Vec<T>> {
    if let [Some(only)] = &values.series[..] {
        return one(request, &*coarse(values.source(&[only.start], only.len()), scale));
    }
    let is_whole = matches!(request.extent, Extent::Whole { .. });
    let rows = |series: &Option<Range<usize>>| {
        if is_whole { 1 } else { series.as_ref().map_or(0, Range::len) }
    };
    // For each length: where its series start in the column, and in the result.
    let (mut batches, mut total) = (BTreeMap::<usize, (Vec<usize>, Vec<usize>)>::new(), 0);
    for series in &values.series {
        if let Some(series) = series {
            let (starts, targets) = batches.entry(series.len()).or_default();
            starts.push(series.start);
            targets.push(total);
        }
        total += rows(series);
    }
    let settings = Settings::in_polars()?;
    let sources: Vec<_> = batches
        .iter()
        .map(|(&length, (starts, _))| coarse(values.source(starts, length), scale))
        .collect();
    let plans =
        sources.iter().map(|source| Plan::new(request, &**source, settings.isa, settings.threads));
    let plans = plans.collect::<Result<Vec<_>, Error>>()?;
    let mut estimate = Estimate::default();
    for own in plans.iter().map(|plan| plan.estimate_with_result(&settings.limits, size_of::<T>()))
    {
        estimate = Estimate {
            seconds: estimate.seconds + own.seconds,
            bytes: estimate.bytes.max(own.bytes),
            keys: estimate.keys.max(own.keys),
        };
    }
    estimate.bytes += total as f64 * (width * size_of::<T>()) as f64;
    let mut out = vec![];
    run(settings, request, estimate, |context| {
        out = vec![T::VOID; total * width];
        for (plan, (_, targets)) in plans.iter().zip(batches.values()) {
            let mut batch = vec![T::default(); plan.shape().iter().product()];
            T::compute(plan, context, &mut batch)?;
            for (result, target) in batch.chunks((plan.shape()[1] * width).max(1)).zip(targets) {
                out[target * width..][..result.len()].copy_from_slice(result);
            }
        }
        Ok(())
    })?;
    Ok(out)
}
