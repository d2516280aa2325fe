//! The points near one end of a window: those that can share a subset with the point that moves.

use std::ops::Range;

use gpe_cells::anchors::{self, Slider};
use gpe_cells::roles;
use gpe_exec::{Cancelled, Context};

use super::enumerated::Enumerated;
use crate::input::MISSING;

/// What counts the subsets at an edge.
#[derive(Clone, Copy, Debug)]
pub struct Mover {
    pub order: usize,
    /// The most consecutive positions that a subset may take.
    pub span: usize,
    pub kind: SliderKind,
}

/// The kind of slider that a [`Mover`] makes.
#[derive(Clone, Copy, Debug)]
pub enum SliderKind {
    Enumerated,
    Anchors(anchors::Layout),
    Roles(roles::Layout),
}

impl Mover {
    pub(super) fn slider(&self) -> Box<dyn Slider> {
        match self.kind {
            SliderKind::Enumerated => Box::new(Enumerated::new(self.order)),
            SliderKind::Anchors(layout) => layout.slider(),
            SliderKind::Roles(layout) => layout.without_batches().slider(),
        }
    }
}

/// A slider, and the positions that it holds. Missing points take a position and are not counted.
pub struct Edge<S: ?Sized = dyn Slider> {
    pub slider: Box<S>,
    pub held: Range<usize>,
}

impl<S: Slider + ?Sized> Edge<S> {
    pub fn new(slider: Box<S>) -> Self {
        Self { slider, held: 0..0 }
    }

    /// Holds nothing, and goes on at `position`.
    pub fn restart(&mut self, position: usize) {
        self.slider.clear();
        self.held = position..position;
    }

    /// Moves forward to hold just `range`, and counts nothing.
    pub fn cover(
        &mut self,
        context: Context,
        keys: &[i64],
        range: Range<usize>,
    ) -> Result<(), Cancelled> {
        if range.start >= self.held.end {
            self.restart(range.start);
        }
        while self.held.start < range.start {
            self.pop(context, keys, false)?;
        }
        while self.held.end < range.end {
            context.advance(0.0)?;
            self.push(context, keys, false)?;
        }
        Ok(())
    }

    /// Takes the next position.
    pub fn push(&mut self, context: Context, keys: &[i64], counted: bool) -> Result<(), Cancelled> {
        let (held, key) = (&keys[self.held.clone()], keys[self.held.end]);
        self.held.end += 1;
        if key == MISSING {
            return Ok(());
        }
        let below = context.isa.vectorize(
            #[inline(always)]
            || held.iter().filter(|&&old| old <= key).count(),
        );
        self.slider.push(context, below, counted)
    }

    /// Drops the first position.
    pub fn pop(&mut self, context: Context, keys: &[i64], counted: bool) -> Result<(), Cancelled> {
        self.held.start += 1;
        if keys[self.held.start - 1] == MISSING {
            Ok(())
        } else {
            self.slider.pop(context, counted)
        }
    }

    /// Moves what was counted into `profile`.
    pub fn drain(&mut self, profile: &mut [u128]) {
        self.slider.drain(profile);
    }
}
