//! Classical permutation entropy: the patterns of evenly spaced points.

mod coder;
mod histogram;
mod sliding;
mod sparse;
mod weighted;
mod whole;

use gpe_exec::{Cancelled, Context};
use gpe_patterns::factorial;

use self::coder::Coder;
use self::histogram::Histogram;
use self::sliding::Tally;
pub use self::sparse::SparseOutput;
use crate::job::{Job, Piece, Tasks};
use crate::measure::Evaluator;
use crate::{Delays, Estimate, Exact};

/// A window from this length on is read block by block, if sliding would gain nothing.
const LONG: usize = 1 << 13;

/// How the patterns of a job are counted, and what that costs.
#[derive(Clone, Copy, Debug)]
pub struct Choice<'a> {
    pub estimate: Estimate,
    delays: &'a Delays,
    weighted: bool,
    in_blocks: bool,
    tasks: Tasks,
}

impl Delays {
    /// How many delays there are, for windows of up to `longest` points.
    fn count(&self, k: usize, longest: usize) -> usize {
        match self {
            Self::Listed(listed) => listed.len(),
            Self::All {} => (longest.saturating_sub(1) / (k - 1)).max(1),
        }
    }

    fn get(&self, index: usize) -> usize {
        if let Self::Listed(listed) = self { listed[index] } else { index + 1 }
    }

    fn longest(&self, k: usize, longest: usize) -> usize {
        let listed =
            if let Self::Listed(listed) = self { listed.iter().max().copied() } else { None };
        listed.unwrap_or_else(|| self.count(k, longest))
    }
}

pub fn choose<'a>(
    job: &Job,
    delays: &'a Delays,
    weighted: bool,
    evaluator: Option<&Evaluator>,
    threads: usize,
) -> Choice<'a> {
    let (k, longest) = (job.order, job.frame.longest);
    let (count, change) = (delays.count(k, longest) as f64, Histogram::<u64>::nanos(k));
    let point = job.read_cost() + 1.0 + 0.8 * k as f64 + change;
    let result = |points: f64| match evaluator {
        Some(evaluator) if evaluator.shannon().is_some() && !weighted => 4.0,
        _ => {
            60.0 + points.min(factorial(k) as f64) * (10.0 + evaluator.map_or(0.0, Evaluator::cost))
        }
    };
    let in_blocks =
        !weighted && longest >= LONG && job.mean(|points, moved| moved - points / 2.0) >= 0.0;
    let each = count
        * job.mean(|points, moved| match (in_blocks, weighted) {
            (true, _) => points * point + result(points),
            (_, true) => points * (point + 2.0 * k as f64) + result(points),
            _ => moved.min(points) * (point + change) + result(points),
        });
    let histogram = Histogram::<u64>::bytes(k, longest);
    let (tasks, estimate) = if in_blocks {
        let reach = (k - 1) * delays.longest(k, longest).min(longest);
        let block = whole::block_length(reach).min(longest);
        let bytes = threads as f64 * (histogram + 2.5 * job.read_bytes(block));
        let tasks = job.recount_tasks(threads, each);
        (tasks, Estimate { seconds: tasks.nanos * 1e-9, bytes, keys: (block * threads) as f64 })
    } else {
        let tasks = job.tasks(threads, each, (count * longest as f64 * point - each).max(0.0));
        (tasks, job.cost(tasks, threads, histogram + 48.0 * job.piece_length() as f64).0)
    };
    Choice { estimate, delays, weighted, in_blocks, tasks }
}

/// A thread's scratch space for pieces.
struct Scratch {
    coder: Coder,
    tally: Tally,
    weights: Histogram<f64>,
    values: Vec<Exact>,
}

impl Choice<'_> {
    pub fn run<O: SparseOutput>(
        &self,
        context: Context,
        job: &Job,
        output: &O,
        out: &mut [O::Item],
    ) -> Result<(), Cancelled> {
        if self.in_blocks {
            return self.run_in_blocks(context, job, output, out);
        }
        let k = job.order;
        let weights = || Histogram::new(if self.weighted { k } else { 0 });
        let init = || Scratch {
            coder: Coder::default(),
            tally: Tally::new(k),
            weights: weights(),
            values: vec![],
        };
        let work = |scratch: &mut Scratch, context: Context, piece: &Piece, out: &mut [O::Item]| {
            let Scratch { coder, tally, weights, values } = scratch;
            if self.weighted {
                values.resize(piece.keys.len(), Exact::MISSING);
                job.reader.source.values(piece.series, piece.start, values);
            }
            self.mean_over_delays(context, job, (output, out), |context, delay, out| {
                let codes = coder.code(context.isa, piece.keys, piece.gaps, k, delay);
                let reach = (k - 1) * delay;
                // The tuples that lie within a window, by their first point.
                let tuples = |window: std::ops::Range<usize>| {
                    let start = window.start.min(codes.len());
                    start..window.end.saturating_sub(reach).max(start)
                };
                match output.as_measure(out).filter(|_| self.weighted) {
                    Some((evaluator, out)) => {
                        for (window, out) in piece.windows().zip(out) {
                            let own = (&values[window.clone()], &codes[tuples(window)]);
                            *out = weighted::measure(context, evaluator, weights, own, (k, delay))?;
                        }
                    }
                    None => {
                        let longest = job.frame.longest.saturating_sub(reach);
                        // Windows of one length, each a step after the last, with no gap.
                        let steady = !piece.gaps
                            && job.frame.is_uniform()
                            && longest > 0
                            && codes.len() + 1 == longest + out.len();
                        if steady && let Some((scale, out)) = sliding::shannon(output, out, longest)
                        {
                            tally.slide_steadily(context.isa, codes, longest, scale, out);
                            return context.advance(1.0);
                        }
                        tally.slide(
                            context,
                            (codes, longest),
                            piece.windows().map(tuples),
                            (output, out),
                        )?;
                    }
                }
                context.advance(1.0)
            })
        };
        job.for_each_piece(context, self.tasks, (output, out), init, work)
    }

    fn run_in_blocks<O: SparseOutput>(
        &self,
        context: Context,
        job: &Job,
        output: &O,
        out: &mut [O::Item],
    ) -> Result<(), Cancelled> {
        let (outer, inner) = self.tasks.contexts(context);
        let (count, inner) = (job.frame.count(), inner.part(1.0 / job.windows() as f64));
        let task = |(): &mut (), (index, out): (usize, &mut [O::Item])| {
            self.mean_over_delays(inner, job, (output, out), |context, delay, out| {
                match whole::count(
                    context,
                    job,
                    (index / count, job.frame.window(index % count)),
                    delay,
                )? {
                    Some(entries) => output.write_sparse(&entries, out),
                    None => out.fill(O::VOID),
                }
                Ok(())
            })
        };
        outer.spread(out.chunks_mut(output.width()).enumerate(), || (), task).map(drop)
    }

    /// Fills `out` with the mean of what `compute` writes for each delay. Of all delays, those that
    /// leave a window no tuple do not count; of listed ones, they void its result. So does
    /// [`weighted::UNDEFINED`] from any.
    fn mean_over_delays<O: SparseOutput>(
        &self,
        context: Context,
        job: &Job,
        (output, out): (&O, &mut [O::Item]),
        mut compute: impl FnMut(Context, usize, &mut [O::Item]) -> Result<(), Cancelled>,
    ) -> Result<(), Cancelled> {
        let count = self.delays.count(job.order, job.frame.longest);
        if count == 1 && !self.weighted {
            return compute(context, self.delays.get(0), out);
        }
        let mut sums = vec![(0.0, 0.0); out.len()];
        for index in 0..count {
            compute(context.part(1.0 / count as f64), self.delays.get(index), out)?;
            let values = output.as_measure(out).into_iter().flat_map(|(_, values)| values);
            for ((sum, terms), &mut value) in sums.iter_mut().zip(values) {
                if !value.is_nan() || matches!(self.delays, Delays::Listed(_)) {
                    (*sum, *terms) = (*sum + value, *terms + 1.0);
                }
            }
        }
        let values = output.as_measure(out).into_iter().flat_map(|(_, values)| values);
        for (value, (sum, terms)) in values.zip(sums) {
            *value = Some(sum / terms).filter(|mean| mean.is_finite()).unwrap_or(f64::NAN);
        }
        Ok(())
    }
}
