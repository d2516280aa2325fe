//! A request, checked and costed for one input: the one way in for every front end.

use std::marker::PhantomData;

use gpe_exec::{Context, Isa};

use crate::error::require;
use crate::input::{Reader, lacks_keys};
use crate::job::Job;
use crate::limits::cheaper_choices;
use crate::measure::Evaluator;
use crate::output::Counts;
use crate::windows::Frame;
use crate::{Costs, Count, Counted, Error, Estimate, Limits, Request, Result, Source};
use crate::{corner, delayed, global};

/// A request, checked and costed for one input. Making one reads no data.
pub struct Plan<'a> {
    request: &'a Request,
    job: Job<'a>,
    counter: Counter<'a>,
    evaluator: Option<Evaluator>,
    outcomes: usize,
    largest_count: u128,
    estimate: Estimate,
}

enum Counter<'a> {
    Global(global::Choice),
    Delayed(delayed::Choice<'a>),
    CornerTrees(corner::Choice),
}

impl<'a> Plan<'a> {
    /// Picks the counter that finishes first with this instruction set and this many threads.
    pub fn new(
        request: &'a Request,
        source: &'a dyn Source,
        isa: Isa,
        threads: usize,
    ) -> Result<Self> {
        Self::among(request, source, (isa, Costs::of(isa)), threads, |_| true)
    }

    /// As [`Plan::new`], but by these `costs`, and a global count may only take an `allowed` route.
    pub fn among(
        request: &'a Request,
        source: &'a dyn Source,
        (isa, costs): (Isa, &'a Costs),
        threads: usize,
        allowed: impl Fn(global::Route) -> bool,
    ) -> Result<Self> {
        let ((series, length), order) = (source.shape(), request.order);
        request.validate(length)?;
        let reader = Reader { source, tie_seed: request.tie_seed, origin: request.origin };
        let job = Job { reader, frame: Frame::new(request, length), series, order, costs };
        let longest = job.frame.longest;
        let outcomes = request.outcomes()?;
        let largest_count = match request.counted {
            Counted::Global { span, .. } => gpe_patterns::subsets(longest, order, span),
            Counted::Delayed { .. } => Some(longest as u128),
            Counted::CornerTrees {} => corner::largest_count(longest, order),
        };
        let refuse = |why: &str| {
            let cheaper = cheaper_choices(request);
            Error::Limit(format!(
                "k={order} on {longest} points is out of reach: {why}. Cheaper: {cheaper}"
            ))
        };
        let largest_count = largest_count.filter(|&count| count <= <i128 as Count>::MAX);
        let largest_count =
            largest_count.ok_or_else(|| refuse("the counts do not fit 128 bits"))?;
        let evaluator = request.measure.map(|measure| Evaluator::new(measure, order, outcomes));
        let (counter, estimate) = match request.counted {
            Counted::Global { span, method } => {
                let allowed = |route: global::Route| route.serves(method) && allowed(route);
                let choice = global::choose(&job, span, evaluator.as_ref(), isa, threads, allowed)
                    .ok_or_else(|| refuse("no counter of this `method` is wide enough"))?;
                (Counter::Global(choice), choice.estimate)
            }
            Counted::Delayed { ref delays, weighted } => {
                let choice = delayed::choose(&job, delays, weighted, evaluator.as_ref(), threads);
                (Counter::Delayed(choice), choice.estimate)
            }
            Counted::CornerTrees {} => {
                let choice = corner::choose(&job, threads);
                (Counter::CornerTrees(choice), choice.estimate)
            }
        };
        let estimate = if job.windows() == 0 { Estimate::default() } else { estimate };
        Ok(Self { request, job, counter, evaluator, outcomes, largest_count, estimate })
    }

    /// The shape of the result: series, rows in each, and items in a row.
    pub fn shape(&self) -> [usize; 3] {
        [
            self.job.series,
            self.job.frame.rows,
            if self.evaluator.is_some() { 1 } else { self.outcomes },
        ]
    }

    /// Whether every count fits `T`.
    pub fn fits<T: Count>(&self) -> bool {
        self.largest_count <= T::MAX
    }

    /// What the plan will cost.
    pub fn estimate(&self) -> Estimate {
        self.estimate
    }

    /// The route of a global count.
    pub fn route(&self) -> Option<global::Route> {
        if let Counter::Global(choice) = self.counter { Some(choice.route) } else { None }
    }

    /// What the plan will cost, if each item of its result takes `item_bytes` of memory.
    ///
    /// Values without 64-bit keys have to be ranked. Where the memory for that could pass `limits`,
    /// and only there, the data is read to see whether it has such values.
    pub fn estimate_with_result(&self, limits: &Limits, item_bytes: usize) -> Estimate {
        let items: f64 = self.shape().iter().map(|&size| size as f64).product();
        let Estimate { seconds, bytes, keys } = self.estimate;
        let (seconds, bytes) = (seconds + items * 1e-9, bytes + items * item_bytes as f64);
        let ranked = bytes + keys * Reader::RANKING_BYTES;
        let matters =
            (bytes..ranked).contains(&limits.max_bytes) && seconds <= 3600.0 * limits.max_hours;
        let ranks = matters && lacks_keys(self.job.reader.source, Isa::best());
        Estimate { seconds, bytes: if ranks { ranked } else { bytes }, keys }
    }

    /// Refuses the plan if, with its result, it passes a limit.
    pub fn check(&self, limits: &Limits, item_bytes: usize) -> Result<()> {
        limits.check(self.request, self.estimate_with_result(limits, item_bytes))
    }

    /// Computes the measure of each window into `out`: NaN where a window has too few points.
    pub fn measure(&self, context: Context, out: &mut [f64]) -> Result<()> {
        let evaluator =
            self.evaluator.ok_or(Error::Invalid("the request has no measure".into()))?;
        self.run(context, &evaluator, out)
    }

    /// Computes the counts of each window into `out`: -1 where a window has too few points.
    pub fn counts<T: Count>(&self, context: Context, out: &mut [T]) -> Result<()> {
        require!(self.evaluator.is_none(), "the request has a measure");
        require!(
            self.fits::<T>(),
            "counts up to {} do not fit the result's type",
            self.largest_count
        );
        self.run(context, &Counts(self.outcomes, PhantomData), out)
    }

    fn run<O: delayed::SparseOutput>(
        &self,
        context: Context,
        output: &O,
        out: &mut [O::Item],
    ) -> Result<()> {
        let items = self.shape().iter().try_fold(1usize, |items, &size| items.checked_mul(size));
        require!(items == Some(out.len()), "the result needs the shape {:?}", self.shape());
        let job = &self.job;
        Ok(job.frame.place(out, output.width(), O::VOID, |out| match &self.counter {
            Counter::Global(choice) => choice.run(context, job, output, out),
            Counter::Delayed(choice) => choice.run(context, job, output, out),
            Counter::CornerTrees(choice) => choice.run(context, job, output, out),
        })?)
    }
}
