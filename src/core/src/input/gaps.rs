//! Finds the missing points of a series, in constant memory.

use std::ops::Range;

use gpe_exec::{Cancelled, Context};

use super::{MISSING, Source};

/// The points that are read at once.
const BUFFER: usize = 256;

/// Reads a series forward, and counts the missing points that it passes.
pub struct GapCursor<'a> {
    source: &'a dyn Source,
    series: usize,
    position: usize,
    passed: usize,
    /// The positions that were read last, and which of them are missing, if any is.
    held: Range<usize>,
    is_missing: Option<[bool; BUFFER]>,
}

impl<'a> GapCursor<'a> {
    /// At the first point of `series`.
    pub fn new(source: &'a dyn Source, series: usize) -> Self {
        Self { source, series, position: 0, passed: 0, held: 0..0, is_missing: None }
    }

    /// Counts anew from `position`.
    pub fn restart(&mut self, position: usize) {
        (self.position, self.passed) = (position, 0);
    }

    /// Moves on to `position`, and returns the missing points passed since the last restart.
    pub fn advance(&mut self, context: Context, position: usize) -> Result<usize, Cancelled> {
        while self.position < position {
            if !self.held.contains(&self.position) {
                context.advance(0.0)?;
                self.read(context);
            }
            let end = position.min(self.held.end);
            if let Some(is_missing) = &self.is_missing {
                let own = &is_missing[self.position - self.held.start..end - self.held.start];
                self.passed += own.iter().filter(|&&is_missing| is_missing).count();
            }
            self.position = end;
        }
        Ok(self.passed)
    }

    /// The first missing point among `points`.
    pub fn find(
        &mut self,
        context: Context,
        points: Range<usize>,
    ) -> Result<Option<usize>, Cancelled> {
        self.restart(points.start);
        while self.position < points.end {
            let start = self.position;
            if self.advance(context, points.end.min(start + BUFFER))? > 0 {
                self.restart(start);
                while self.advance(context, self.position + 1)? == 0 {}
                return Ok(Some(self.position - 1));
            }
        }
        Ok(None)
    }

    fn read(&mut self, context: Context) {
        let Self { source, series, position, .. } = *self;
        self.held = position..source.shape().1.min(position + BUFFER);
        let mut keys = [0; BUFFER];
        self.is_missing =
            match source.keys(context.isa, series, position, &mut keys[..self.held.len()]) {
                Some(has_gap) => has_gap.then(|| keys.map(|key| key == MISSING)),
                None => {
                    let mut keys = [None; BUFFER];
                    source.wide_keys(series, position, &mut keys[..self.held.len()]);
                    Some(keys.map(|key| key.is_none()))
                }
            };
    }
}
