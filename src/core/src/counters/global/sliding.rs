//! The routes of the cell counters and of enumeration that move one window by any amounts.

use std::ops::Range;

use gpe_cells::anchors::Slider;
use gpe_exec::{Cancelled, Context};
use gpe_patterns::factorial;

use super::edge::{Edge, Mover, SliderKind};
use crate::driver::{Counter, Joining, Keys};

/// A window, and the sliders at its ends that count what enters and leaves it.
pub struct Ends<S: ?Sized = dyn Slider> {
    mover: Mover,
    pub leading: Edge<S>,
    /// The edge at the window's start, if the span is shorter than the window.
    pub trailing: Option<Edge<S>>,
    pub window: Range<usize>,
}

/// A window and its profile.
pub struct Sliding {
    ends: Ends,
    profile: Vec<u128>,
}

impl Mover {
    /// Whether counting `points` points from nothing is cheaper than so many `moves`.
    pub(super) fn prefers_recount(&self, moves: f64, points: f64) -> bool {
        let power = match self.kind {
            SliderKind::Roles(_) => 1,
            SliderKind::Anchors(_) => gpe_cells::older_anchors(self.order).max(1),
            SliderKind::Enumerated => self.order - 1,
        };
        let growing = points.min(self.span as f64);
        moves > (growing / (power + 1) as f64 + (points - growing)).max(2.0)
    }
}

impl<S: Slider + ?Sized> Ends<S> {
    /// An empty window that never grows past `longest`, with the sliders that `slider` makes.
    pub fn new(mover: Mover, longest: usize, slider: impl Fn() -> Box<S>) -> Self {
        let trailing = (mover.span < longest).then(|| Edge::new(slider()));
        Self { mover, leading: Edge::new(slider()), trailing, window: 0..0 }
    }

    /// Forgets all points, and goes on at `position`.
    pub fn restart(&mut self, position: usize) {
        self.edges().for_each(|edge| edge.restart(position));
        self.window = position..position;
    }

    pub fn edges(&mut self) -> impl Iterator<Item = &mut Edge<S>> {
        std::iter::once(&mut self.leading).chain(&mut self.trailing)
    }

    /// Whether `window` is better counted from nothing than by moving there.
    pub fn prefers_restart(&self, window: &Range<usize>) -> bool {
        window.start >= self.window.end
            || self.mover.prefers_recount(self.moves_to(window) as f64, window.len() as f64)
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
        let (span, part) = (self.mover.span, 1.0 / self.moves_to(&window) as f64);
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
        self.leading.cover(context, keys, window.start.max(self.leading.held.start)..window.end)?;
        self.window = window;
        Ok(())
    }
}

impl Sliding {
    /// An empty window that never grows past `longest`.
    pub fn new(mover: Mover, longest: usize) -> Self {
        let ends = Ends::new(mover, longest, || mover.slider());
        Self { ends, profile: vec![0; factorial(mover.order)] }
    }

    /// Forgets all points, and goes on at `position`.
    pub fn restart(&mut self, position: usize) {
        self.ends.restart(position);
        self.profile.fill(0);
    }

    /// Notes that the first `dropped` keys, none of them in the window, are gone.
    pub fn shift(&mut self, dropped: usize) {
        let shifted = |range: &Range<usize>| range.start - dropped..range.end - dropped;
        self.ends.window = shifted(&self.ends.window);
        self.ends.edges().for_each(|edge| edge.held = shifted(&edge.held));
    }

    /// Moves forward to `window`, by sliding or by counting anew, and returns its profile.
    pub fn advance(
        &mut self,
        context: Context,
        keys: &[i64],
        window: Range<usize>,
    ) -> Result<&[u128], Cancelled> {
        if self.ends.prefers_restart(&window) {
            self.restart(window.start);
        }
        self.ends.move_to(context, keys, window)?;
        self.ends.edges().for_each(|edge| edge.drain(&mut self.profile));
        Ok(&self.profile)
    }
}

/// Slides cells, or enumeration, for windows of up to `longest` points.
pub fn cells(mover: Mover, longest: usize) -> Counter<'static> {
    let (mut sliding, mut keys) = (Sliding::new(mover, longest), Keys::default());
    Box::new(move |context, task, sink| {
        task.read_pieces(
            context,
            (Joining::FORWARD, &mut keys),
            sink,
            |context, piece, keys, sink| {
                let context = context.part(1.0 / piece.len() as f64);
                sliding.restart(0);
                for window in piece.windows() {
                    sink.profile(
                        sliding.advance(context, &keys.keys, window.clone())?,
                        keys.held(window),
                    );
                }
                Ok(())
            },
        )
    })
}
