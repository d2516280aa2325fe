//! The role counter of [`gpe_cells::roles`], at orders 4 and 5. A step costs the span.

use std::ops::Range;

use gpe_cells::anchors::Slider;
use gpe_cells::roles::{BatchSlider, RoleLayout};
use gpe_exec::{Cancelled, Context, Isa};
use gpe_patterns::{factorial, subsets};

use super::algorithm::{Algorithm, LARGEST_IN_LANES, Method, Problem, new_candidate};
use super::lags::counts;
use super::slider::{SliderKind, SliderShape};
use super::window::{self, SliderWindow};
use crate::costs::Costs;
use crate::counters::Candidate;
use crate::driver::{Counter, Joining, Keys, Piece};
use crate::measure::{Counts, Number};
use crate::output::{Occupancy, Sink};
use crate::ranges::Windows;

/// Up to this many anchors no role has a high digit. From about twice as many, most stretches do.
const SHORT_ROLES: f64 = 256.0;

impl Algorithm {
    /// Each anchor remembers its roles, so that no step loops over pairs of anchors.
    pub const ROLES: Self = Self { name: "roles", method: Method::Cells, candidate };
}

fn candidate(problem: &Problem) -> Option<Candidate<'static>> {
    let (job, costs, longest) = (problem.job, problem.job.costs, problem.job.ranges.longest);
    let span = problem.slider_span();
    let largest_count = subsets(longest, problem.order, Some(span))?;
    let roles = Roles::new(problem.isa, problem.order, span, largest_count)?;
    let setup = costs.roles.setup + costs.scratch_byte * roles.bytes();
    if largest_count >= LARGEST_IN_LANES {
        return window::candidate(
            problem,
            Roles::without_batches(problem.isa, problem.order, span)?,
            setup,
        );
    }
    let is_regular = matches!(job.ranges.windows, Windows::Regular(_));
    let tasks = problem.slider_tasks(&roles, |points, moved| {
        let is_in_run = is_regular && moved == 1.0 && span == longest;
        let saved = if is_in_run { 2.0 * costs.roles.single_move } else { 0.0 };
        match moved >= points {
            true => problem.batched_output_nanos(points, 1) + roles.drain_nanos(costs),
            false => problem.batched_output_nanos(points, job.ranges.count()) - saved,
        }
    });
    // With a span, a third batch takes the sum of those of the two sliders.
    let mut estimate = job.estimate(tasks, problem.threads, 3.0 * roles.bytes());
    estimate.seconds += 1e-9 * setup;
    new_candidate(tasks, estimate, move || roles.batch_counter(longest))
}

#[derive(Clone, Copy)]
pub struct Roles {
    shape: SliderShape,
    layout: RoleLayout,
}

impl Roles {
    /// `largest_count` bounds the profiles that it hands over in batches.
    fn new(isa: Isa, order: usize, span: usize, largest_count: u128) -> Option<Self> {
        let layout = RoleLayout::new(isa, order, span, largest_count)?;
        Some(Self { shape: SliderShape { order, span, exponent: 1 }, layout })
    }

    /// For sliders that are only drained, one profile at a time.
    pub fn without_batches(isa: Isa, order: usize, span: usize) -> Option<Self> {
        let roles = Self::new(isa, order, span, 0)?;
        Some(Self { layout: roles.layout.without_batches(), ..roles })
    }

    /// A counted move past so many `anchors`, within a run of windows.
    fn kernel_nanos(&self, costs: &Costs, anchors: f64) -> f64 {
        let (own, layout) = (&costs.roles, self.layout);
        if layout.has_long_roles() {
            let with_high_digit = (2.0 * (anchors - SHORT_ROLES)).min(anchors).max(0.0);
            return own.long_move.nanos(anchors) + own.high_digit_anchor * with_high_digit;
        }
        let of_width = if layout.is_wide { own.wide_move } else { own.narrow_move };
        of_width[layout.order - 4].nanos(anchors)
    }

    /// Hands over the profiles of many windows at once. None has more than `longest` points.
    fn batch_counter(self, longest: usize) -> Counter<'static> {
        let sliders = SliderWindow::new(self.shape, longest, || self.layout.slider());
        let mut worker = RoleWorker { roles: self, sliders, waiting: vec![], both_ends: vec![] };
        let mut keys = Keys::default();
        Box::new(move |context, task, sink| {
            let reading = (Joining::FORWARD, &mut keys);
            task.read_pieces(context, reading, sink, |context, piece, keys, sink| {
                worker.count(context.part(1.0 / piece.len() as f64), piece, keys, sink)
            })
        })
    }
}

impl SliderKind for Roles {
    fn shape(&self) -> SliderShape {
        self.shape
    }

    fn slider(&self) -> Box<dyn Slider> {
        self.layout.slider()
    }

    fn bytes(&self) -> f64 {
        self.layout.bytes() as f64
    }

    fn uncounted_nanos(&self, costs: &Costs, others: f64) -> f64 {
        costs.roles.single_move + costs.roles.uncounted_share * self.kernel_nanos(costs, others)
    }

    fn counted_nanos(&self, costs: &Costs, others: f64) -> f64 {
        costs.roles.single_move + self.kernel_nanos(costs, others)
    }

    /// A drain decodes a whole vector of steps for one. Only streams do that often, and the fit
    /// does not time them, so it is taken as half the drain of the anchors counter.
    fn drain_nanos(&self, costs: &Costs) -> f64 {
        0.5 * costs.anchors.drain_pattern * factorial(self.shape.order) as f64
    }
}

/// A thread's sliders, and the windows whose profiles wait in them.
struct RoleWorker {
    roles: Roles,
    sliders: SliderWindow<dyn BatchSlider>,
    waiting: Vec<Occupancy>,
    /// With a span, the profiles: what has arrived at one end and departed at the other.
    both_ends: Vec<u64>,
}

impl RoleWorker {
    /// Counts the windows of a piece. `context` is that of one window.
    fn count(
        &mut self,
        context: Context,
        piece: &Piece,
        keys: &Keys,
        sink: &mut Sink,
    ) -> Result<(), Cancelled> {
        let batch = self.roles.layout.batch();
        self.restart(0);
        let mut next = 0;
        while next < piece.len() {
            let room = next..piece.len().min(next + batch - self.waiting.len());
            let run = self.run_length(piece, keys, room);
            if run > 0 {
                self.slide(keys, run);
                context.advance(run as f64)?;
            } else {
                self.move_to(context, keys, piece.window(next))?;
            }
            next += run.max(1);
            if self.waiting.len() == batch || next == piece.len() {
                self.write(sink);
            }
        }
        Ok(())
    }

    fn restart(&mut self, position: usize) {
        self.sliders.restart(position);
        self.sliders.ends().for_each(|end| end.slider.reset_totals());
    }

    /// How many of `windows` each follow the last by one point, with no gap or span to mind.
    fn run_length(&self, piece: &Piece, keys: &Keys, windows: Range<usize>) -> usize {
        let Range { start, end } = self.sliders.window;
        let follows = |&(shift, index): &(usize, usize)| {
            let window = piece.window(index);
            window == (start + shift..end + shift) && !keys.occupancy(start..window.end).has_gap
        };
        let can_slide = self.sliders.trailing.is_none() && start < end;
        if can_slide { (1..).zip(windows).take_while(follows).count() } else { 0 }
    }

    fn slide(&mut self, keys: &Keys, steps: usize) {
        let SliderWindow { leading, window, .. } = &mut self.sliders;
        leading.slider.slide(&keys.keys[window.start..window.end + steps], window.len());
        *window = window.start + steps..window.end + steps;
        leading.positions = window.clone();
        let occupancy = Occupancy { points: window.len(), has_gap: false };
        self.waiting.extend(std::iter::repeat_n(occupancy, steps));
    }

    fn move_to(
        &mut self,
        context: Context,
        keys: &Keys,
        window: Range<usize>,
    ) -> Result<(), Cancelled> {
        if self.sliders.prefers_restart(&window) {
            self.restart(window.start);
        }
        self.waiting.push(keys.occupancy(window.clone()));
        self.sliders.move_to(context, &keys.keys, window)?;
        self.sliders.ends().for_each(|end| end.slider.mark());
        Ok(())
    }

    /// Hands the waiting profiles to `sink`.
    fn write(&mut self, sink: &mut Sink) {
        let Self { roles: Roles { shape, layout }, sliders, waiting, both_ends } = self;
        let arrived = counts(sliders.leading.slider.take_marked());
        let departed = sliders.trailing.as_mut().map(|end| counts(end.slider.take_marked()));
        let counts = match (arrived, departed) {
            (Counts::U32(a), Some(Counts::U32(b))) => Counts::U32(add(a, b, both_ends)),
            (Counts::U64(a), Some(Counts::U64(b))) => Counts::U64(add(a, b, both_ends)),
            _ => arrived,
        };
        let subsets = |points| subsets(points, shape.order, Some(shape.span));
        sink.batch(counts, layout.pitch(), waiting, subsets);
        waiting.clear();
    }
}

/// The wrapping sums of two lists of counts, in `space`.
fn add<'a, T: Number>(first: &[T], second: &[T], space: &'a mut Vec<u64>) -> &'a [T] {
    space.resize(first.len(), 0);
    let sums = &mut bytemuck::cast_slice_mut(space)[..first.len()];
    for (sum, (&first, &second)) in sums.iter_mut().zip(first.iter().zip(second)) {
        *sum = first.plus(second);
    }
    sums
}
