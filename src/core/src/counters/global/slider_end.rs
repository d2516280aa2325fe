//! The points near one end of a window: those that can share a subset with the point that moves.

use std::ops::Range;

use gpe_cells::anchors::Slider;
use gpe_exec::{Cancelled, Context};

use crate::input::MISSING;

/// A slider, and the positions that it holds. Missing points take a position and are not counted.
pub struct SliderEnd<S: ?Sized = dyn Slider> {
    pub slider: Box<S>,
    pub positions: Range<usize>,
}

impl<S: Slider + ?Sized> SliderEnd<S> {
    pub fn new(slider: Box<S>) -> Self {
        Self { slider, positions: 0..0 }
    }

    /// Holds nothing, and goes on at `position`.
    pub fn restart(&mut self, position: usize) {
        self.slider.clear();
        self.positions = position..position;
    }

    /// Moves forward to hold just `range`, and counts nothing.
    pub fn cover(
        &mut self,
        context: Context,
        keys: &[i64],
        range: Range<usize>,
    ) -> Result<(), Cancelled> {
        if range.start >= self.positions.end {
            self.restart(range.start);
        }
        while self.positions.start < range.start {
            self.pop(context, keys, false)?;
        }
        while self.positions.end < range.end {
            context.advance(0.0)?;
            self.push(context, keys, false)?;
        }
        Ok(())
    }

    /// Takes the next position.
    pub fn push(&mut self, context: Context, keys: &[i64], counted: bool) -> Result<(), Cancelled> {
        let (older, key) = (&keys[self.positions.clone()], keys[self.positions.end]);
        self.positions.end += 1;
        if key == MISSING {
            return Ok(());
        }
        let below = context.isa.vectorize(
            #[inline(always)]
            || older.iter().filter(|&&old| old <= key).count(),
        );
        self.slider.push(context, below, counted)
    }

    /// Drops the first position.
    pub fn pop(&mut self, context: Context, keys: &[i64], counted: bool) -> Result<(), Cancelled> {
        self.positions.start += 1;
        if keys[self.positions.start - 1] == MISSING {
            Ok(())
        } else {
            self.slider.pop(context, counted)
        }
    }
}
