//! A request, laid out and costed for one input: the one way in for every front end.

pub mod comparison;
mod layings;
mod memory;
mod pass;
mod scaled;
mod setting;
mod sliding_comparison;
mod step;

use std::ops::Range;

use gpe_exec::Context;

use self::pass::Pass;
pub use self::setting::Resources;
use self::setting::Setting;
use self::step::PlanStep;
use crate::driver::Job;
use crate::error::{Result, require};
use crate::input::{GapCursor, Independent, NearTies, Permuted, Reader, Source, lacks_keys};
use crate::limits::Estimate;
use crate::output::Field;
use crate::ranges::{IndexColumn, Ranges, SeriesShape};
use crate::request::Query;

/// No series is longer, so that sums of positions cannot overflow.
const MAX_POINTS: usize = isize::MAX as usize >> 8;
/// What the fingerprints of independent draws take for a point. Measured on an AMD Zen 5.
const FINGERPRINT_SECONDS: f64 = 8e-9;

/// What a request is run on.
#[derive(Clone, Copy)]
pub struct Data<'a> {
    /// The series.
    pub source: &'a dyn Source,
    /// The times or positions that the request's kind of range asks for.
    pub index_columns: &'a [IndexColumn<'a>],
    /// The counts of this many consecutive series are added up.
    pub members: usize,
    /// The position of the first point in a longer series. It fixes the random draws and the phase
    /// of the stride, so that a part of a series gives the results of the whole.
    pub origin: u64,
    /// For padded windows: how many first points are only context, and get no result.
    pub skip: usize,
    /// For independent draws: a number for each series that tells it from the others, such as its
    /// place in a larger batch. If there are none, the series are numbered from 0.
    pub fingerprints: &'a [u64],
}

impl<'a> Data<'a> {
    /// Whole series, each by itself.
    pub fn of(source: &'a dyn Source) -> Self {
        Self { source, index_columns: &[], members: 1, origin: 0, skip: 0, fingerprints: &[] }
    }
}

/// How one part of a request is counted.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Explanation {
    /// The plain name of its algorithm, and that of a second if one takes the longest windows. There
    /// is none if there is no window to count.
    pub algorithms: Vec<&'static str>,
    /// Whether they count a part of a higher order, from whose profile this one follows.
    pub is_derived: bool,
    /// The most threads that they keep busy.
    pub threads: usize,
}

/// A request, laid out and costed for one input. Making one reads the index columns, and no series.
pub struct Plan<'a> {
    query: &'a Query,
    data: Data<'a>,
    resources: Resources<'a>,
    ranges: Ranges,
    steps: Vec<PlanStep<'a>>,
    fields: Vec<Field>,
    estimate: Estimate,
    near_ties: NearTies,
}

impl<'a> Plan<'a> {
    /// Picks the counters that finish first.
    pub fn new(query: &'a Query, data: Data<'a>, resources: Resources<'a>) -> Result<Self> {
        let (Data { index_columns, members, origin, skip, .. }, (series, length)) =
            (data, data.source.shape());
        require!(length <= MAX_POINTS, "a series may have {MAX_POINTS} points, got {length}");
        require!(
            members > 0 && series.is_multiple_of(members),
            "there must be at least one series to pool"
        );
        require!(skip <= length, "cannot skip {skip} of {length} points");
        let ranges = query.request.extent.get().ranges(SeriesShape {
            length,
            index_columns,
            origin,
            skip,
            limits: &resources.limits,
        })?;
        let mut plan = Self {
            query,
            data,
            resources,
            ranges,
            steps: vec![],
            fields: vec![],
            estimate: Estimate::default(),
            near_ties: NearTies::default(),
        };
        (plan.steps, plan.fields) = plan.with_setting(|setting| step::plan(query, setting))?;
        if series > 0 && plan.ranges.count() > 0 {
            plan.estimate =
                plan.steps.iter().map(PlanStep::estimate).fold(plan.estimate, Estimate::then);
            if query.request.independent_draws {
                plan.estimate.seconds += FINGERPRINT_SECONDS * series as f64 * length as f64;
                plan.estimate.bytes += Independent::bytes(data.source);
            }
        }
        Ok(plan)
    }

    /// Runs `work` in the setting for planning, where no series is read.
    fn with_setting<T>(&self, work: impl FnOnce(Setting) -> T) -> T {
        let (Data { source, members, origin, .. }, order) =
            (self.data, self.ranges.order.as_deref());
        let permuted = order.map(|order| Permuted { source, order });
        let source = permuted.as_ref().map_or(source, |permuted| permuted);
        let reader = Reader { source, tie_seed: self.query.request.tie_seed, origin };
        let job = Job {
            reader,
            ranges: &self.ranges,
            series: self.series(),
            members,
            costs: self.resources.costs,
        };
        work(Setting { job, resources: self.resources, near_ties: &self.near_ties })
    }

    /// Runs `work` in the setting for counting.
    fn with_draws(&self, context: Context, work: impl FnOnce(Setting) -> Result<()>) -> Result<()> {
        self.with_setting(|setting| {
            if !self.query.request.independent_draws {
                return work(setting);
            }
            let Reader { source, origin, .. } = setting.job.reader;
            let source = Independent::new(context, source, origin, self.data.fingerprints)?;
            let reader = Reader { source: &source, ..setting.job.reader };
            work(Setting { job: Job { reader, ..setting.job }, ..setting })
        })
    }

    /// The series that have results.
    pub fn series(&self) -> usize {
        self.data.source.shape().0 / self.data.members
    }

    /// The rows of the result, for each series.
    pub fn rows(&self) -> usize {
        self.ranges.rows
    }

    /// The arrays of the result.
    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// The words in one of them. It cannot overflow once [`Plan::check`] has passed.
    pub fn words(&self, field: Field) -> usize {
        self.series().saturating_mul(self.rows()).saturating_mul(field.words())
    }

    /// What the plan will cost, without its result.
    pub fn estimate(&self) -> Estimate {
        self.estimate
    }

    /// How each part of the request would be counted, in the order of the parts. It reads no series.
    pub fn explain(&self) -> Result<Vec<Explanation>> {
        let has_windows = self.series() > 0 && self.ranges.count() > 0;
        let explain = |fields: Range<usize>| {
            let step = self.steps.iter().find(|step| has_windows && step.fields.contains(&fields));
            let Some(step) = step else { return Ok(Explanation::default()) };
            let of_pass = |pass: &Pass| Explanation {
                algorithms: pass.algorithms().collect(),
                is_derived: step.fields[0] != fields,
                threads: pass.threads,
            };
            self.with_setting(|setting| step.with_pass(setting, of_pass))
        };
        self.query.parts_with_fields().map(|(_, fields)| explain(fields)).collect()
    }

    /// The positions that each window covers, with its row.
    pub fn windows(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        (0..self.ranges.count()).map(|j| (self.ranges.row(j), self.ranges.window(j)))
    }

    /// The position in the source of the point that has this position in a window.
    pub fn source_position(&self, position: usize) -> usize {
        self.ranges.order.as_ref().map_or(position, |order| order[position])
    }

    /// The series and the position of the first missing point that a result depends on.
    pub fn first_missing(&self, context: Context) -> Result<Option<(usize, usize)>> {
        let mut covered: Vec<Range<usize>> = match self.query.request.extent.is_aggregate() {
            true => self.windows().map(|(_, window)| window).collect(),
            false => std::iter::once(0..self.ranges.length).collect(),
        };
        covered.sort_unstable_by_key(|points| points.start);
        self.with_setting(|Setting { job, .. }| {
            for series in 0..job.series * job.members {
                let (mut cursor, mut searched) = (GapCursor::new(job.reader.source, series), 0);
                for points in &covered {
                    if let Some(found) =
                        cursor.find(context, points.start.max(searched)..points.end)?
                    {
                        return Ok(Some((series, self.source_position(found))));
                    }
                    searched = searched.max(points.end);
                }
            }
            Ok(None)
        })
    }

    /// Whether the run met many means of blocks that differ by no more than their rounding.
    pub fn met_near_ties(&self) -> bool {
        self.near_ties.are_common()
    }

    /// What the plan will cost, if each word of its result takes `word_bytes` of memory.
    ///
    /// Values without 64-bit keys have to be ranked. Where the memory for that could pass the limit,
    /// and only there, the data is read to see whether it has such values.
    pub fn estimate_with_result(&self, word_bytes: usize) -> Estimate {
        let words = self.series() as f64
            * self.rows() as f64
            * self.fields.iter().map(|field| field.words() as f64).sum::<f64>();
        let (Estimate { seconds, bytes, keys }, limits) = (self.estimate, self.resources.limits);
        let (seconds, bytes) = (seconds + words * 1e-9, bytes + words * word_bytes as f64);
        let ranked = bytes + keys * Reader::RANKING_BYTES;
        let matters =
            (bytes..ranked).contains(&limits.max_bytes) && seconds <= 3600.0 * limits.max_hours;
        let ranks = matters && lacks_keys(self.data.source, self.resources.isa);
        Estimate { seconds, bytes: if ranks { ranked } else { bytes }, keys }
    }

    /// Refuses the plan if, with its result, it passes a limit.
    pub fn check(&self, word_bytes: usize) -> Result<()> {
        self.resources.limits.check(self.estimate_with_result(word_bytes), || {
            let [work, cheaper] = self.query.describe();
            let rows = self.series() as u128 * self.rows() as u128;
            let columns: usize = self.fields.iter().map(|field| field.width.unwrap_or(1)).sum();
            [
                if columns > 1 {
                    format!("{work}, for a table of {rows} rows and {columns} columns,")
                } else {
                    work
                },
                cheaper,
            ]
        })
    }

    /// Fills each of `out`, which has the words of one field.
    pub fn run(&self, context: Context, out: &mut [&mut [u64]]) -> Result<()> {
        let sizes = self.fields.iter().map(|&field| self.words(field));
        require!(
            out.iter().map(|words| words.len()).eq(sizes),
            "the result does not have the plan's shape"
        );
        let (series, has_windows) = (self.series(), self.series() > 0 && self.ranges.count() > 0);
        let staging = out
            .iter_mut()
            .zip(&self.fields)
            .map(|(words, &field)| Some(self.ranges.staging(words, field, series)));
        let mut staging: Vec<_> = staging.collect();
        self.with_draws(context, |setting| {
            self.steps.iter().filter(|_| has_windows).try_for_each(|step| {
                let own = step
                    .fields
                    .iter()
                    .cloned()
                    .flatten()
                    .filter_map(|field| staging[field].take())
                    .collect();
                step.run(
                    context.part(step.estimate().seconds / self.estimate.seconds.max(1e-30)),
                    setting,
                    own,
                )
            })
        })?;
        out.iter_mut()
            .zip(&self.fields)
            .for_each(|(words, &field)| self.ranges.settle(words, field, series));
        if self.query.request.extent.is_aggregate() {
            self.void_short_counts(out);
        }
        Ok(())
    }

    /// A series or a segment that is too short for one outcome has no counts, rather than zeros.
    fn void_short_counts(&self, out: &mut [&mut [u64]]) {
        for (part, indices) in self.query.parts_with_fields() {
            for index in indices.filter(|&index| self.fields[index].width.is_some()) {
                let field = self.fields[index];
                for (row, _) in self.windows().filter(|(_, window)| window.len() < part.shortest) {
                    let own =
                        out[index].chunks_exact_mut(field.words()).skip(row).step_by(self.rows());
                    own.for_each(|words| words.fill(field.void()));
                }
            }
        }
    }

    /// The words of each field.
    pub fn collect(&self, context: Context) -> Result<Vec<Vec<u64>>> {
        let mut fields: Vec<_> =
            self.fields.iter().map(|&field| vec![0; self.words(field)]).collect();
        self.run(context, &mut fields.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>())?;
        Ok(fields)
    }
}
