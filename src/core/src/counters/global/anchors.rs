//! The anchors counter of [`gpe_cells::anchors`]: one window at a time, at any order.
//!
//! A step costs the span up to order 4, its square at orders 5 and 6, and its cube at order 7.

use gpe_cells::anchors::{AnchorLayout, Slider};
use gpe_exec::{Cancelled, Context, Isa};
use gpe_patterns::factorial;

use super::algorithm::{Algorithm, Method, Problem, new_candidate};
use super::slider::{SliderKind, SliderShape};
use super::slider_end::SliderEnd;
use super::window;
use crate::costs::Costs;
use crate::counters::Candidate;
use crate::driver::{Counter, Joining, Keys};

/// A window that threads share is cut into about this many tasks.
const PARTS: usize = 256;

impl Algorithm {
    /// Slides or counts anew, as each move suggests.
    pub const ANCHORS: Self = Self { name: "anchors", method: Method::Cells, candidate };
    /// Counts each window from nothing, and shares its arrivals among the threads.
    pub const SHARED_ANCHORS: Self = Self {
        name: "anchors, shared by threads",
        method: Method::Cells,
        candidate: shared_candidate,
    };
}

fn candidate(problem: &Problem) -> Option<Candidate<'static>> {
    let kind = Anchors::new(problem.isa, problem.order, problem.slider_span())?;
    window::candidate(problem, kind, problem.job.costs.scratch_byte * kind.bytes())
}

fn shared_candidate(problem: &Problem) -> Option<Candidate<'static>> {
    let (job, costs, threads) = (problem.job, problem.job.costs, problem.threads as f64);
    let kind = Anchors::new(problem.isa, problem.order, problem.slider_span())?;
    // Without a span, every thread keeps the ranks of all points.
    let other_threads = if kind.shape.span == job.ranges.longest { threads - 1.0 } else { 0.0 };
    let passing = other_threads * kind.uncounted_nanos(costs, kind.shape.span as f64 / 2.0);
    let setup = threads * (costs.scratch_byte * kind.bytes() + kind.drain_nanos(costs));
    let tasks = problem
        .recount_tasks(|points| kind.recount_nanos(costs, points) + setup + points * passing);
    let estimate = job.estimate(tasks, problem.threads, threads * kind.bytes());
    new_candidate(tasks, estimate, move || kind.shared_counter())
}

#[derive(Clone, Copy)]
pub struct Anchors {
    shape: SliderShape,
    layout: AnchorLayout,
}

impl Anchors {
    /// `None` if its products may not fit 64 bits.
    pub fn new(isa: Isa, order: usize, span: usize) -> Option<Self> {
        let shape = SliderShape { order, span, exponent: gpe_cells::older_anchors(order).max(1) };
        Some(Self { shape, layout: AnchorLayout::sliding(isa, order, span)? })
    }

    fn shared_counter(self) -> Counter<'static> {
        let mut keys = Keys::default();
        Box::new(move |context, task, sink| {
            let reading = (Joining::FORWARD, &mut keys);
            task.read_pieces(context, reading, sink, |context, piece, keys, sink| {
                let context = context.part(1.0 / piece.len() as f64);
                for window in piece.windows() {
                    let profile = self.sum_arrivals(context, &keys.keys[window.clone()])?;
                    sink.profile(&profile, keys.occupancy(window));
                }
                Ok(())
            })
        })
    }

    /// The profile of `keys`: the sum, over all points, of the subsets that end at each.
    fn sum_arrivals(self, context: Context, keys: &[i64]) -> Result<Vec<u128>, Cancelled> {
        let size = keys.len().div_ceil(PARTS).max(1);
        let add = |end: &mut SliderEnd, first: usize| {
            for newest in first..keys.len().min(first + size) {
                end.cover(context, keys, (newest + 1).saturating_sub(self.shape.span)..newest)?;
                end.push(context, keys, true)?;
                context.advance(1.0 / keys.len() as f64)?;
            }
            Ok(())
        };
        let firsts = (0..keys.len()).step_by(size);
        let mut profile = vec![0; factorial(self.shape.order)];
        for mut end in context.spread(firsts, || SliderEnd::new(self.slider()), add)? {
            end.slider.drain(&mut profile);
        }
        Ok(profile)
    }
}

impl SliderKind for Anchors {
    fn shape(&self) -> SliderShape {
        self.shape
    }

    fn slider(&self) -> Box<dyn Slider> {
        self.layout.slider()
    }

    /// A few columns with an entry for each point, the sums of all features, and their queues.
    fn bytes(&self) -> f64 {
        64.0 * self.shape.span as f64 + 250.0 * factorial(self.shape.order) as f64 + 40_000.0
    }

    fn uncounted_nanos(&self, costs: &Costs, others: f64) -> f64 {
        costs.anchors.ranks.nanos(others)
    }

    fn counted_nanos(&self, costs: &Costs, others: f64) -> f64 {
        let (own, order, work) = (&costs.anchors, self.shape.order, self.layout.work(others));
        let operation =
            own.operation.nanos(self.layout.bits as usize) * own.operation_factor[order - 2];
        own.ranks.nanos(others) + work.sweeps * own.sweep[order - 2] + work.operations * operation
    }

    fn drain_nanos(&self, costs: &Costs) -> f64 {
        costs.anchors.drain + costs.anchors.drain_pattern * factorial(self.shape.order) as f64
    }
}
