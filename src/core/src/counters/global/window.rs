//! A window that moves forward by any amounts, with a slider at one end or at both.

use std::ops::Range;

use gpe_cells::anchors::Slider;
use gpe_exec::{Cancelled, Context};
use gpe_patterns::factorial;

use super::algorithm::{Problem, new_candidate};
use super::slider::{SliderKind, SliderShape};
use super::slider_end::SliderEnd;
use crate::counters::Candidate;
use crate::driver::{Counter, Joining, Keys};

/// A window, and the sliders at its ends that count what enters and leaves it.
pub struct SliderWindow<S: ?Sized = dyn Slider> {
    shape: SliderShape,
    pub leading: SliderEnd<S>,
    /// The slider at the window's start, if the span is shorter than the window.
    pub trailing: Option<SliderEnd<S>>,
    pub window: Range<usize>,
}

/// A window and its profile.
pub struct ProfileWindow {
    sliders: SliderWindow,
    profile: Vec<u128>,
}

impl<S: Slider + ?Sized> SliderWindow<S> {
    /// An empty window that never grows past `longest`, with the sliders that `slider` makes.
    pub fn new(shape: SliderShape, longest: usize, slider: impl Fn() -> Box<S>) -> Self {
        let trailing = (shape.span < longest).then(|| SliderEnd::new(slider()));
        Self { shape, leading: SliderEnd::new(slider()), trailing, window: 0..0 }
    }

    /// Forgets all points, and goes on at `position`.
    pub fn restart(&mut self, position: usize) {
        self.ends().for_each(|end| end.restart(position));
        self.window = position..position;
    }

    pub fn ends(&mut self) -> impl Iterator<Item = &mut SliderEnd<S>> {
        std::iter::once(&mut self.leading).chain(&mut self.trailing)
    }

    /// Whether `window` is better counted from nothing than by moving there.
    pub fn prefers_restart(&self, window: &Range<usize>) -> bool {
        window.start >= self.window.end
            || self.shape.prefers_recount(self.moves_to(window) as f64, window.len() as f64)
    }

    fn moves_to(&self, window: &Range<usize>) -> usize {
        (window.start - self.window.start) + (window.end - self.window.end)
    }

    /// Moves forward to `window`, which starts no later than the present one ends.
    pub fn move_to(
        &mut self,
        context: Context,
        keys: &[i64],
        window: Range<usize>,
    ) -> Result<(), Cancelled> {
        let (span, part) = (self.shape.span, 1.0 / self.moves_to(&window) as f64);
        for oldest in self.window.start..window.start {
            match &mut self.trailing {
                Some(trailing) => {
                    trailing.cover(context, keys, oldest..self.window.end.min(oldest + span))?;
                    trailing.pop(context, keys, true)?;
                }
                None => self.leading.pop(context, keys, true)?,
            }
            context.advance(part)?;
        }
        for newest in self.window.end..window.end {
            self.leading.cover(
                context,
                keys,
                window.start.max((newest + 1).saturating_sub(span))..newest,
            )?;
            self.leading.push(context, keys, true)?;
            context.advance(part)?;
        }
        self.leading.cover(
            context,
            keys,
            window.start.max(self.leading.positions.start)..window.end,
        )?;
        self.window = window;
        Ok(())
    }
}

impl ProfileWindow {
    /// An empty window that never grows past `longest`.
    pub fn new(kind: &dyn SliderKind, longest: usize) -> Self {
        let sliders = SliderWindow::new(kind.shape(), longest, || kind.slider());
        Self { sliders, profile: vec![0; factorial(kind.shape().order)] }
    }

    /// Forgets all points, and goes on at `position`.
    pub fn restart(&mut self, position: usize) {
        self.sliders.restart(position);
        self.profile.fill(0);
    }

    /// Notes that the first `dropped` keys, none of them in the window, are gone.
    pub fn shift(&mut self, dropped: usize) {
        let shifted = |range: &Range<usize>| range.start - dropped..range.end - dropped;
        self.sliders.window = shifted(&self.sliders.window);
        self.sliders.ends().for_each(|end| end.positions = shifted(&end.positions));
    }

    /// Moves forward to `window`, by sliding or by counting anew, and returns its profile.
    pub fn advance(
        &mut self,
        context: Context,
        keys: &[i64],
        window: Range<usize>,
    ) -> Result<&[u128], Cancelled> {
        if self.sliders.prefers_restart(&window) {
            self.restart(window.start);
        }
        self.sliders.move_to(context, keys, window)?;
        self.sliders.ends().for_each(|end| end.slider.drain(&mut self.profile));
        Ok(&self.profile)
    }
}

/// The candidate that moves a [`ProfileWindow`] to each window, after `setup` nanoseconds.
pub fn candidate(
    problem: &Problem,
    kind: impl SliderKind + 'static,
    setup: f64,
) -> Option<Candidate<'static>> {
    let (job, longest) = (problem.job, problem.job.ranges.longest);
    // A window that is counted from nothing has only arrivals to drain.
    let drains = |points, moved| if moved >= points { 1.0 } else { 2.0 };
    let tasks = problem.slider_tasks(&kind, |points, moved| {
        drains(points, moved) * kind.drain_nanos(job.costs) + problem.lone_output_nanos()
    });
    let mut estimate = job.estimate(tasks, problem.threads, kind.window_bytes(longest));
    estimate.seconds += 1e-9 * setup;
    new_candidate(tasks, estimate, move || counter(ProfileWindow::new(&kind, longest)))
}

fn counter(mut moving: ProfileWindow) -> Counter<'static> {
    let mut keys = Keys::default();
    Box::new(move |context, task, sink| {
        let reading = (Joining::FORWARD, &mut keys);
        task.read_pieces(context, reading, sink, |context, piece, keys, sink| {
            let context = context.part(1.0 / piece.len() as f64);
            moving.restart(0);
            for window in piece.windows() {
                let profile = moving.advance(context, &keys.keys, window.clone())?;
                sink.profile(profile, keys.occupancy(window));
            }
            Ok(())
        })
    })
}
