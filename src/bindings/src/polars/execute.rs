//! Runs a request on the series of a column, within the limits and until Ctrl-C.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use gpe_core::{Coarse, Error, Estimate, Extent, Plan, Request, Result, Source};
use gpe_exec::Context;

use super::column::Values;
use super::result::Item;
use crate::settings::{Settings, thread_cap};
use crate::watch::{is_long, watch};

fn settings() -> Result<Settings> {
    static CAP: OnceLock<usize> = OnceLock::new();
    let (settings, cap) = (
        Settings::current()?,
        CAP.get_or_init(|| thread_cap("POLARS_MAX_THREADS").unwrap_or(usize::MAX)),
    );
    Ok(Settings { threads: settings.threads.min(*cap), ..settings })
}

/// Runs `work` if the limits admit it. Python cannot be asked about signals from Polars' threads,
/// so long work listens for Ctrl-C itself, beside the handlers that are already there.
fn run(
    settings: Settings,
    request: &Request,
    estimate: Estimate,
    work: impl FnOnce(Context) -> Result<()> + Send,
) -> Result<()> {
    settings.limits.check(request, estimate)?;
    let interrupted = is_long(estimate).then(|| Arc::new(AtomicBool::new(false)));
    let listen = |flag: &Arc<_>| {
        signal_hook::flag::register(signal_hook::consts::SIGINT, Arc::clone(flag)).ok()
    };
    let listener = interrupted.as_ref().and_then(listen);
    let result = watch(settings, estimate, work, |_| {
        !interrupted.as_ref().is_some_and(|flag| flag.load(Relaxed))
    });
    listener.map(signal_hook::low_level::unregister);
    result
}

/// The result of one source.
pub fn one<T: Item>(request: &Request, source: &dyn Source) -> Result<Vec<T>> {
    let settings = settings()?;
    let plan = Plan::new(request, source, settings.isa, settings.threads)?;
    let mut out = vec![];
    run(settings, request, plan.estimate_with_result(size_of::<T>()), |context| {
        out = vec![T::default(); plan.shape().iter().product()];
        T::compute(&plan, context, &mut out)
    })?;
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
        return one(request, &*Coarse::wrap(values.source(&[only.start], only.len()), scale));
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
    let settings = settings()?;
    let sources: Vec<_> = batches
        .iter()
        .map(|(&length, (starts, _))| Coarse::wrap(values.source(starts, length), scale))
        .collect();
    let plans =
        sources.iter().map(|source| Plan::new(request, &**source, settings.isa, settings.threads));
    let plans = plans.collect::<Result<Vec<_>, Error>>()?;
    let mut estimate = Estimate::default();
    for own in plans.iter().map(|plan| plan.estimate_with_result(size_of::<T>())) {
        estimate = Estimate {
            seconds: estimate.seconds + own.seconds,
            bytes: estimate.bytes.max(own.bytes),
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
