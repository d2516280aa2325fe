//! The route of the role counter that hands over the profiles of many windows at once.

use std::ops::Range;

use gpe_cells::roles::{BatchSlider, Layout};
use gpe_exec::{Cancelled, Context};
use gpe_patterns::subsets;

use super::edge::{Mover, SliderKind};
use super::lags::counts;
use super::sliding::Ends;
use crate::driver::{Counter, Joining, Keys, Piece};
use crate::measure::{Counts, Number};
use crate::output::{Held, Sink};

#[derive(Clone, Copy, Debug)]
pub struct Batches {
    mover: Mover,
    layout: Layout,
    /// The most points in a window.
    longest: usize,
}

/// A thread's sliders, and the windows whose profiles wait in them.
struct Worker {
    batches: Batches,
    ends: Ends<dyn BatchSlider>,
    waiting: Vec<Held>,
    /// With a span, the profiles: what has arrived at one edge and departed at the other.
    both_edges: Vec<u64>,
}

impl Batches {
    /// `None` unless `mover` is the role counter, and its profiles fit a batch.
    pub fn new(mover: Mover, longest: usize) -> Option<Self> {
        let SliderKind::Roles(layout) = mover.kind else { return None };
        let fits = subsets(longest, mover.order, Some(mover.span))? < super::LARGEST_IN_LANES;
        fits.then_some(Self { mover, layout, longest })
    }

    pub fn counter(self) -> Counter<'static> {
        let ends = Ends::new(self.mover, self.longest, || self.layout.slider());
        let mut worker = Worker { batches: self, ends, waiting: vec![], both_edges: vec![] };
        let mut keys = Keys::default();
        Box::new(move |context, task, sink| {
            let reading = (Joining::FORWARD, &mut keys);
            task.read_pieces(context, reading, sink, |context, piece, keys, sink| {
                worker.count(context.part(1.0 / piece.len() as f64), piece, keys, sink)
            })
        })
    }
}

impl Worker {
    /// Counts the windows of a piece. `context` is that of one window.
    fn count(
        &mut self,
        context: Context,
        piece: &Piece,
        keys: &Keys,
        sink: &mut Sink,
    ) -> Result<(), Cancelled> {
        let batch = self.batches.layout.batch();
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
        self.ends.restart(position);
        self.ends.edges().for_each(|edge| edge.slider.reset_totals());
    }

    /// How many of `windows` each follow the last by one point, with no gap or span to mind.
    fn run_length(&self, piece: &Piece, keys: &Keys, windows: Range<usize>) -> usize {
        let Range { start, end } = self.ends.window;
        let follows = |&(shift, index): &(usize, usize)| {
            let window = piece.window(index);
            window == (start + shift..end + shift) && !keys.held(start..window.end).has_gap
        };
        let can_slide = self.ends.trailing.is_none() && start < end;
        if can_slide { (1..).zip(windows).take_while(follows).count() } else { 0 }
    }

    fn slide(&mut self, keys: &Keys, steps: usize) {
        let Ends { leading, window, .. } = &mut self.ends;
        leading.slider.slide(&keys.keys[window.start..window.end + steps], window.len());
        *window = window.start + steps..window.end + steps;
        leading.held = window.clone();
        let held = Held { points: window.len(), has_gap: false };
        self.waiting.extend(std::iter::repeat_n(held, steps));
    }

    fn move_to(
        &mut self,
        context: Context,
        keys: &Keys,
        window: Range<usize>,
    ) -> Result<(), Cancelled> {
        if self.ends.prefers_restart(&window) {
            self.restart(window.start);
        }
        self.waiting.push(keys.held(window.clone()));
        self.ends.move_to(context, &keys.keys, window)?;
        self.ends.edges().for_each(|edge| edge.slider.mark());
        Ok(())
    }

    /// Hands the waiting profiles to `sink`.
    fn write(&mut self, sink: &mut Sink) {
        let Self { batches: Batches { mover, layout, .. }, ends, waiting, both_edges } = self;
        let arrived = counts(ends.leading.slider.take_marked());
        let departed = ends.trailing.as_mut().map(|edge| counts(edge.slider.take_marked()));
        let counts = match (arrived, departed) {
            (Counts::U32(a), Some(Counts::U32(b))) => Counts::U32(add(a, b, both_edges)),
            (Counts::U64(a), Some(Counts::U64(b))) => Counts::U64(add(a, b, both_edges)),
            _ => arrived,
        };
        let subsets = |points| subsets(points, mover.order, Some(mover.span));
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
