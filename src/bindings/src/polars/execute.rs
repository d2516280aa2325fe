//! Runs a call on the series of its columns, within the limits and until Ctrl-C.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use gpe_core::{
    Comparison, Data, Error, Estimate, Field, IndexColumn, Kind, PairAxis, PairedSeries, Plan,
    Resources, Result, Source, Stacked,
};
use gpe_exec::Context;
use gpe_pickles::Packing;

use super::call::Call;
use super::column::Values;
use super::interrupt::Listener;
use super::later::WARN_OF_NEAR_TIES;
use super::progress::Progress;
use super::result::Results;
use crate::settings;
use crate::watch::{is_long, watch};

/// What is added to the fingerprints of the second of two series, as for NumPy's arrays.
const SECOND_INPUT: u64 = 1 << 62;

/// Runs `work` until Ctrl-C, and shows its progress.
fn run<T: Send>(
    resources: Resources,
    estimate: Estimate,
    work: impl FnOnce(Context) -> Result<T> + Send,
) -> Result<T> {
    let start = || (Listener::new(), Progress::new());
    let mut watchers = is_long(estimate).then(start);
    watch(resources, estimate, work, |done| {
        let (listener, progress) = watchers.get_or_insert_with(start);
        progress.show(done);
        listener.go_on()
    })
}

/// The fingerprints of the series with these `places`, if their draws are independent.
fn fingerprints(call: &Call, places: impl Iterator<Item = u64>) -> Vec<u64> {
    static CALLS: AtomicU64 = AtomicU64::new(1);
    if !call.query.request().independent_draws {
        return vec![];
    }
    let own = if call.options.draws_anew { CALLS.fetch_add(1, Relaxed) << 32 } else { 0 };
    places.map(|place| place.wrapping_add(own)).collect()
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
    let words = plan.collect(context)?;
    if plan.met_near_ties() {
        WARN_OF_NEAR_TIES.queue();
    }
    words.into_iter().zip(plan.fields().iter().zip(wanted)).map(convert).collect()
}

/// The bytes for each word of a plan's result.
fn word_bytes(call: &Call) -> usize {
    match call.options.packing {
        // Counts are widened, and then copied.
        _ if call.is_aggregate() && call.query.fields().any(|field| field.width.is_some()) => 32,
        // The fields are copied side by side.
        Packing::Array => 16,
        Packing::Single | Packing::Struct(_) => 8,
    }
}

/// The results of the first of some flat columns, pooled or paired with any others.
pub fn of_columns(
    call: &Call,
    columns: &[Values],
    index_columns: &[IndexColumn],
) -> Result<Results> {
    let sources = Stacked(columns.iter().map(Values::flat).collect());
    if let Some(other) = sources.0.iter().find(|other| other.shape() != sources.0[0].shape()) {
        let lengths = [&sources.0[0], other].map(|source| source.shape().1);
        let names = if call.is_joint() { "x and y" } else { "the columns to pool" };
        return Err(Error::Invalid(format!("{names} must have one length, got {lengths:?}")));
    }
    let source: &dyn Source = if columns.len() == 1 { &*sources.0[0] } else { &sources };
    let spacing = if call.is_joint() { SECOND_INPUT } else { 1 };
    let fingerprints = &fingerprints(call, (0..columns.len() as u64).map(|own| own * spacing));
    let data = Data { index_columns, members: columns.len(), fingerprints, ..Data::of(source) };
    let resources = settings::in_polars()?;
    let (plan, fields) = (Plan::new(&call.query, data, resources)?, call.fields());
    plan.check(word_bytes(call))?;
    let words = run(resources, plan.estimate(), |context| collect(context, &plan, &fields))?;
    let spoilt = columns.iter().flat_map(|column| rows_with_nan(call, &plan, column)).collect();
    Ok(Results { words, spoilt })
}

/// The rows of an aggregation that hold a NaN of a flat `column`.
fn rows_with_nan(call: &Call, plan: &Plan, column: &Values) -> Vec<usize> {
    if !call.is_aggregate() || !column.has_nan(0..column.len()) {
        return vec![];
    }
    let is_nan = |position| column.has_nan(position..position + 1);
    let has_nan = |window: Range<usize>| window.map(|own| plan.source_position(own)).any(is_nan);
    plan.windows().filter(|(_, window)| has_nan(window.clone())).map(|(row, _)| row).collect()
}

/// The lists of one or two columns that have the same lengths, which are counted as a batch.
struct ListBatch<const N: usize> {
    lengths: [usize; N],
    /// For each column, where each list starts in it, and the fingerprint of each.
    starts: [Vec<usize>; N],
    fingerprints: [Vec<u64>; N],
    /// The first row of the result of each.
    targets: Vec<usize>,
}

impl<const N: usize> ListBatch<N> {
    fn sources<'a>(&'a self, columns: [&'a Values; N]) -> [Box<dyn Source + 'a>; N] {
        std::array::from_fn(|side| columns[side].source(&self.starts[side], self.lengths[side]))
    }

    /// The fingerprints of all columns, row after row.
    fn fingerprints_in_turns(&self) -> Vec<u64> {
        let rows = 0..self.fingerprints[0].len();
        rows.flat_map(|row| self.fingerprints.iter().map(move |own| own[row])).collect()
    }
}

/// The batches of all rows without a null list, and the rows of the result.
fn batches<const N: usize>(
    call: &Call,
    columns: [&Values; N],
) -> Result<(Vec<ListBatch<N>>, usize)> {
    let [first, last] = [0, N - 1].map(|side| columns[side].series.len());
    if first != last {
        return Err(Error::Invalid(format!(
            "x and y must have one length, got {first} and {last}"
        )));
    }
    let mut by_length = BTreeMap::<[usize; N], Vec<(usize, usize)>>::new();
    let mut total = 0;
    for (row, first) in columns[0].series.iter().enumerate() {
        let lengths = columns.map(|column| column.series[row].as_ref().map(Range::len));
        if !lengths.contains(&None) {
            by_length.entry(lengths.map(Option::unwrap_or_default)).or_default().push((row, total));
        }
        total += if call.is_aggregate() { 1 } else { first.as_ref().map_or(0, Range::len) };
    }
    let batch = |(lengths, rows): ([usize; N], Vec<(usize, usize)>)| ListBatch {
        lengths,
        starts: columns.map(|column| {
            rows.iter().filter_map(|&(row, _)| Some(column.series[row].as_ref()?.start)).collect()
        }),
        fingerprints: std::array::from_fn(|side| {
            fingerprints(call, rows.iter().map(|&(row, _)| row as u64 + side as u64 * SECOND_INPUT))
        }),
        targets: rows.iter().map(|&(_, target)| target).collect(),
    };
    Ok((by_length.into_iter().map(batch).collect(), total))
}

/// Copies the `words` of a batch, so many for `each` series, to the rows that start at `targets`.
fn scatter(words: &[u64], each: usize, field: Field, targets: &[usize], all: &mut [u64]) {
    for (result, target) in words.chunks((each * field.words()).max(1)).zip(targets) {
        all[target * field.words()..][..result.len()].copy_from_slice(result);
    }
}

/// The rows of an aggregation of lists that hold a NaN.
fn lists_with_nan(call: &Call, column: &Values) -> Vec<usize> {
    let has_nan = |&row: &usize| column.series[row].clone().is_some_and(|own| column.has_nan(own));
    (0..if call.is_aggregate() { column.series.len() } else { 0 }).filter(has_nan).collect()
}

/// The results of all lists of a column, or of all pairs of lists of two, one after another.
pub fn of_lists<const N: usize>(call: &Call, columns: [&Values; N]) -> Result<Results> {
    let (batches, total) = batches(call, columns)?;
    let (resources, fields) = (settings::in_polars()?, call.fields());
    let sources: Vec<_> = batches.iter().map(|batch| batch.sources(columns)).collect();
    let pairs =
        sources.iter().filter(|_| N == 2).map(|own| PairedSeries::new(&*own[0], &*own[N - 1]));
    let pairs = pairs.collect::<Result<Vec<_>>>()?;
    let fingerprints: Vec<_> = batches.iter().map(ListBatch::fingerprints_in_turns).collect();
    let plans = (0..batches.len()).map(|index| {
        let source = pairs.get(index).map_or(&*sources[index][0], |paired| paired);
        let data = Data { members: N, fingerprints: &fingerprints[index], ..Data::of(source) };
        Plan::new(&call.query, data, resources)
    });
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
        for (plan, batch) in plans.iter().zip(&batches) {
            let context = context.part(plan.estimate().seconds / estimate.seconds.max(1e-30));
            let words = collect(context, plan, &fields)?;
            for ((all, words), &field) in all.iter_mut().zip(words).zip(&fields) {
                scatter(&words, plan.rows(), field, &batch.targets, all);
            }
        }
        Ok(all)
    })?;
    let spoilt = columns.iter().flat_map(|column| lists_with_nan(call, column)).collect();
    Ok(Results { words, spoilt })
}

/// The distances between two columns, or between their lists row by row.
pub fn distances(
    call: &Call,
    columns: [&Values; 2],
    index_columns: &[IndexColumn],
) -> Result<Results> {
    let (batches, total) = batches(call, columns)?;
    let resources = settings::in_polars()?;
    let sources: Vec<_> = batches.iter().map(|batch| batch.sources(columns)).collect();
    let comparisons = sources.iter().zip(&batches).map(|(sources, batch)| {
        let [left, right] = [0, 1].map(|side| {
            let fingerprints = &batch.fingerprints[side];
            let data = Data { index_columns, fingerprints, ..Data::of(&*sources[side]) };
            Plan::new(&call.query, data, resources)
        });
        Comparison::new(
            [left?, right?],
            vec![PairAxis { size: batch.targets.len(), steps: [1, 1] }],
        )
    });
    let comparisons = comparisons.collect::<Result<Vec<_>>>()?;
    let total = if columns[0].is_flat { comparisons[0].rows() } else { total };
    let mut estimate =
        comparisons.iter().map(Comparison::estimate).fold(Estimate::default(), Estimate::then);
    estimate.bytes += 8.0 * total as f64;
    resources.limits.check(estimate, || call.query.describe())?;
    let words = run(resources, estimate, |context| {
        let mut all = vec![Field::FLOAT.void(); total];
        for (comparison, batch) in comparisons.iter().zip(&batches) {
            let context = context.part(comparison.estimate().seconds / estimate.seconds.max(1e-30));
            let mut words = vec![0; comparison.count() * comparison.rows()];
            comparison.run(context, &mut words)?;
            scatter(&words, comparison.rows(), Field::FLOAT, &batch.targets, &mut all);
        }
        Ok(all)
    })?;
    let spoilt = [0, 1].map(|side| match columns[side].is_flat {
        true => rows_with_nan(call, &comparisons[0].plans()[side], columns[side]),
        false => lists_with_nan(call, columns[side]),
    });
    Ok(Results { words: vec![words], spoilt: spoilt.concat() })
}
