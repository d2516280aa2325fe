//! Runs a call on the series of its columns, within the limits and until Ctrl-C.

use std::collections::BTreeMap;
use std::ops::Range;

use gpe_core::{
    Data, Distributions, Error, Estimate, Field, Guide, Kind, Plan, Resources, Result, Source,
    Stacked,
};
use gpe_exec::Context;

use super::call::Call;
use super::column::Values;
use super::interrupt::Listener;
use super::progress::Bar;
use super::result::{Results, long};
use crate::settings;
use crate::watch::{is_long, watch};

/// Runs `work` until Ctrl-C, and shows its progress.
fn run<T: Send>(
    resources: Resources,
    estimate: Estimate,
    work: impl FnOnce(Context) -> Result<T> + Send,
) -> Result<T> {
    let (mut watchers, mut stopped) =
        (is_long(estimate).then(|| (Listener::new(), Bar::new())), false);
    let result = watch(resources, estimate, work, |done| {
        if let Some((listener, bar)) = &mut watchers {
            bar.show(done);
            stopped = !listener.go_on();
        }
        !stopped
    });
    // The handler's exception travels in this error, so it is due even if the work got to its end.
    if stopped { Err(Error::Cancelled) } else { result }
}

/// The words of each field of `plan`, with counts as the `wanted` fields have them.
fn collect(context: Context, plan: &Plan, wanted: &[Field]) -> Result<Vec<Vec<u64>>> {
    let convert =
        |(words, (own, wanted)): (Vec<u64>, (&Field, &Field))| match (own.kind, wanted.kind) {
            (Kind::Integer, Kind::Long) => {
                Ok(words.into_iter().flat_map(|word| [word, (word as i64 >> 63) as u64]).collect())
            }
            (Kind::Long, Kind::Integer) => {
                Err(Error::Invalid("the counts of such windows do not fit Int64".into()))
            }
            _ => Ok(words),
        };
    plan.collect(context)?.into_iter().zip(plan.fields().iter().zip(wanted)).map(convert).collect()
}

/// The bytes for each word of a plan's result. Counts are widened, and then copied.
fn word_bytes(call: &Call) -> usize {
    if call.query.fields().any(|field| field.width.is_some()) && call.is_aggregate() {
        32
    } else {
        8
    }
}

/// The results of the series of the first column, pooled with any others.
pub fn results(call: &Call, columns: &[Values], guides: &[Guide]) -> Result<Results> {
    if !columns[0].is_flat {
        return of_lists(call, &columns[0]);
    }
    let sources = Stacked(columns.iter().map(Values::flat).collect());
    if let Some(other) = sources.0.iter().find(|other| other.shape() != sources.0[0].shape()) {
        let lengths = [&sources.0[0], other].map(|source| source.shape().1);
        return Err(Error::Invalid(format!(
            "the columns to pool must have one length, got {lengths:?}"
        )));
    }
    let source: &dyn Source = if columns.len() == 1 { &*sources.0[0] } else { &sources };
    let (data, resources) =
        (Data { guides, members: columns.len(), ..Data::of(source) }, settings::in_polars()?);
    let (plan, fields) = (Plan::new(&call.query, data, resources)?, call.fields());
    plan.check(word_bytes(call))?;
    let words = run(resources, plan.estimate(), |context| collect(context, &plan, &fields))?;
    let may_have_nan =
        call.is_aggregate() && columns.iter().any(|column| column.has_nan(0..source.shape().1));
    let windows = plan.windows().take(if may_have_nan { usize::MAX } else { 0 });
    let spoilt =
        windows.filter(|(_, window)| columns.iter().any(|column| column.has_nan(window.clone())));
    Ok(Results { words, spoilt: spoilt.map(|(row, _)| row).collect() })
}

/// The results of all lists, one after another. Lists of one length are counted as a batch.
fn of_lists(call: &Call, values: &Values) -> Result<Results> {
    let rows = |series: &Option<Range<usize>>| {
        if call.is_aggregate() { 1 } else { series.as_ref().map_or(0, Range::len) }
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
    let (resources, fields) = (settings::in_polars()?, call.fields());
    let sources: Vec<_> =
        batches.iter().map(|(&length, (starts, _))| values.source(starts, length)).collect();
    let plans = sources.iter().map(|source| Plan::new(&call.query, Data::of(&**source), resources));
    let plans = plans.collect::<Result<Vec<_>>>()?;
    let mut estimate = plans
        .iter()
        .map(|plan| plan.estimate_with_result(word_bytes(call)))
        .fold(Estimate::default(), Estimate::then);
    estimate.bytes +=
        8.0 * total as f64 * fields.iter().map(|field| field.words() as f64).sum::<f64>();
    resources.limits.check(estimate, || call.query.describe())?;
    let words = run(resources, estimate, |context| {
        let mut all: Vec<_> =
            fields.iter().map(|field| vec![field.void(); total * field.words()]).collect();
        for (plan, (_, targets)) in plans.iter().zip(batches.values()) {
            let context = context.part(plan.estimate().seconds / estimate.seconds.max(1e-30));
            for ((all, batch), field) in
                all.iter_mut().zip(collect(context, plan, &fields)?).zip(&fields)
            {
                for (result, target) in
                    batch.chunks((plan.rows() * field.words()).max(1)).zip(targets)
                {
                    all[target * field.words()..][..result.len()].copy_from_slice(result);
                }
            }
        }
        Ok(all)
    })?;
    let has_nan =
        |&row: &usize| values.series[row].clone().is_some_and(|series| values.has_nan(series));
    Ok(Results {
        words,
        spoilt: (0..if call.is_aggregate() { total } else { 0 }).filter(has_nan).collect(),
    })
}

/// The distance between the counts of each row of two columns.
pub fn distances(call: &Call, columns: [&Values; 2], guides: &[Guide]) -> Result<Results> {
    let [left, right] = columns.map(|column| results(call, std::slice::from_ref(column), guides));
    let (left, right, field, resources) = (left?, right?, call.fields()[0], settings::in_polars()?);
    let lengths = |values: &Values| {
        values.series.iter().map(|series| series.as_ref().map(Range::len)).collect::<Vec<_>>()
    };
    if left.words[0].len() != right.words[0].len()
        || (!call.is_aggregate() && lengths(columns[0]) != lengths(columns[1]))
    {
        return Err(Error::Invalid(
            "x and y must have one length, to be compared window by window".into(),
        ));
    }
    let (outcomes, mut out) =
        (field.width.unwrap_or(1), vec![0; left.words[0].len() / field.words()]);
    let seconds = 3e-9 * out.len() as f64 * Distributions::nanos(outcomes);
    let estimate = Estimate { seconds, bytes: 40.0 * left.words[0].len() as f64, keys: 0.0 };
    resources.limits.check(estimate, || call.query.describe())?;
    run(resources, estimate, |context| {
        let [left, right] = [&left, &right].map(|results| {
            let counts: Vec<_> = match field.kind {
                Kind::Long => {
                    results.words[0].as_chunks().0.iter().map(|&words| long(words) as f64).collect()
                }
                Kind::Integer | Kind::Float => {
                    results.words[0].iter().map(|&word| word as i64 as f64).collect()
                }
            };
            Distributions::new(context.isa, &counts, outcomes)
        });
        Ok(left.distances(context, &right, |row| [row; 2], bytemuck::cast_slice_mut(&mut out))?)
    })?;
    Ok(Results { words: vec![out], spoilt: [left.spoilt, right.spoilt].concat() })
}
