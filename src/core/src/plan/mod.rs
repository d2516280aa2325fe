//! A request, laid out and costed for one input: the one way in for every front end.

mod scaled;
mod step;

use gpe_exec::{Context, Isa};

use self::step::{Setting, Step};
use crate::costs::Costs;
use crate::counters::global::Route;
use crate::error::{Result, require};
use crate::input::{Permuted, Reader, Source, lacks_keys};
use crate::limits::{Estimate, Limits};
use crate::output::Field;
use crate::ranges::{Ground, Guide, Ranges};
use crate::request::Query;

/// No series is longer, so that sums of positions cannot overflow.
const MAX_POINTS: usize = isize::MAX as usize >> 8;

/// What a request is run on.
#[derive(Clone, Copy)]
pub struct Data<'a> {
    /// The series.
    pub source: &'a dyn Source,
    /// The times or positions that the request's kind of range asks for.
    pub guides: &'a [Guide<'a>],
    /// The counts of this many consecutive series are added up.
    pub members: usize,
    /// The position of the first point in a longer series. It fixes the random draws and the phase
    /// of the stride, so that a part of a series gives the results of the whole.
    pub origin: u64,
    /// For padded windows: how many first points are only context, and get no result.
    pub skip: usize,
}

impl<'a> Data<'a> {
    /// Whole series, each by itself.
    pub fn of(source: &'a dyn Source) -> Self {
        Self { source, guides: &[], members: 1, origin: 0, skip: 0 }
    }
}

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
    /// The only route that a global count may take, if a test or a fit wants one.
    pub only: Option<Route>,
}

impl Resources<'_> {
    /// With the fitted costs, and any route.
    pub fn new(isa: Isa, threads: usize, limits: Limits) -> Self {
        Self { isa, threads, limits, costs: Costs::of(isa), only: None }
    }
}

/// A request, laid out and costed for one input. Making one reads the guides, and no series.
pub struct Plan<'a> {
    query: &'a Query,
    data: Data<'a>,
    resources: Resources<'a>,
    ranges: Ranges,
    steps: Vec<Step<'a>>,
    fields: Vec<Field>,
    estimate: Estimate,
}

impl<'a> Plan<'a> {
    /// Picks the counters that finish first.
    pub fn new(query: &'a Query, data: Data<'a>, resources: Resources<'a>) -> Result<Self> {
        let (Data { guides, members, origin, skip, .. }, (series, length)) =
            (data, data.source.shape());
        require!(length <= MAX_POINTS, "a series may have {MAX_POINTS} points, got {length}");
        require!(
            members > 0 && series.is_multiple_of(members),
            "there must be at least one series to pool"
        );
        require!(skip <= length, "cannot skip {skip} of {length} points");
        let ranges = query.request.extent.get().ranges(Ground {
            length,
            guides,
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
        };
        (plan.steps, plan.fields) = plan.with_setting(|setting| step::plan(query, setting))?;
        if series > 0 && plan.ranges.count() > 0 {
            plan.estimate =
                plan.steps.iter().map(|step| step.estimate).fold(plan.estimate, Estimate::then);
        }
        Ok(plan)
    }

    fn with_setting<T>(&self, work: impl FnOnce(Setting) -> T) -> T {
        let (Data { source, members, origin, .. }, order) =
            (self.data, self.ranges.order.as_deref());
        let permuted = order.map(|order| Permuted { source, order });
        let source = permuted.as_ref().map_or(source, |permuted| permuted);
        let reader = Reader { source, tie_seed: self.query.request.tie_seed, origin };
        let job = crate::driver::Job {
            reader,
            ranges: &self.ranges,
            series: self.series(),
            members,
            costs: self.resources.costs,
        };
        work(Setting { job, resources: self.resources })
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

    /// The route of each global count that it makes.
    pub fn routes(&self) -> impl Iterator<Item = Route> {
        self.steps.iter().filter_map(Step::route)
    }

    /// The positions that each window covers, with its row.
    pub fn windows(&self) -> impl Iterator<Item = (usize, std::ops::Range<usize>)> {
        (0..self.ranges.count()).map(|j| (self.ranges.row(j), self.ranges.window(j)))
    }

    /// The position in the source of the point that has this position in a window.
    pub fn source_position(&self, position: usize) -> usize {
        self.ranges.order.as_ref().map_or(position, |order| order[position])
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
        self.with_setting(|setting| {
            self.steps.iter().filter(|_| has_windows).try_for_each(|step| {
                let own = step
                    .fields
                    .iter()
                    .cloned()
                    .flatten()
                    .filter_map(|field| staging[field].take())
                    .collect();
                step.run(
                    context.part(step.estimate.seconds / self.estimate.seconds.max(1e-30)),
                    setting,
                    own,
                )
            })
        })?;
        out.iter_mut()
            .zip(&self.fields)
            .for_each(|(words, &field)| self.ranges.settle(words, field, series));
        Ok(())
    }

    /// The words of each field.
    pub fn collect(&self, context: Context) -> Result<Vec<Vec<u64>>> {
        let mut fields: Vec<_> =
            self.fields.iter().map(|&field| vec![0; self.words(field)]).collect();
        self.run(context, &mut fields.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>())?;
        Ok(fields)
    }
}
