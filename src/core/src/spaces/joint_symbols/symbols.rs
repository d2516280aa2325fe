//! The symbols of one series, kept in two bytes each so that all its pairs can share them.

use std::ops::Range;

use gpe_exec::{Cancelled, Context};

use crate::counters::coded::{Coder, Stretch};
use crate::input::{MISSING, Reader};
use crate::output::Occupancy;

/// The symbol of a tuple that touches a gap. It is the end of `NO_OUTCOME`, and above 7!.
pub const NO_SYMBOL: u16 = u16::MAX;
/// The tuples that are coded at once, unless a tuple is long.
const BLOCK: usize = 1 << 10;

/// Which points make up a step.
#[derive(Clone, Copy)]
pub struct Embedding {
    pub order: usize,
    pub delay: usize,
    pub lag: isize,
}

impl Embedding {
    /// How far the last point of a tuple is from its first.
    fn tuple_reach(self) -> usize {
        (self.order - 1) * self.delay
    }

    /// The same for a step.
    pub fn reach(self) -> usize {
        self.tuple_reach() + self.lag.unsigned_abs()
    }

    /// The most keys that are read at once.
    pub fn keys_at_once(self) -> usize {
        BLOCK.max(4 * self.tuple_reach()) + self.tuple_reach()
    }

    /// The steps within some `points`, each numbered by its first point.
    #[inline(always)]
    pub fn steps_within(self, points: Range<usize>) -> Range<usize> {
        let end = points.end.saturating_sub(self.reach());
        points.start.min(end)..end
    }
}

/// The symbols of consecutive steps.
#[derive(Clone, Copy)]
pub struct Steps<'a> {
    pub x: &'a [u16],
    /// Those of y, `lag` positions after those of x.
    pub y: &'a [u16],
    /// Those of y at the positions of x.
    pub given: &'a [u16],
    pub has_gaps: bool,
}

impl<'a> Steps<'a> {
    /// All that lie within the points which `x` and `y` have read.
    pub fn new(x: &'a Symbols, y: &'a Symbols, lag: isize) -> Self {
        let count = x.symbols.len().saturating_sub(lag.unsigned_abs());
        let first = |own: &'a Symbols| &own.symbols[..count];
        let last = |own: &'a Symbols| &own.symbols[own.symbols.len() - count..];
        let has_gaps = !(x.gaps.is_empty() && y.gaps.is_empty());
        match lag >= 0 {
            true => Self { x: first(x), y: last(y), given: first(y), has_gaps },
            false => Self { x: last(x), y: first(y), given: last(y), has_gaps },
        }
    }

    #[inline(always)]
    pub fn part(self, steps: Range<usize>) -> Self {
        let Self { x, y, given, has_gaps } = self;
        Self { x: &x[steps.clone()], y: &y[steps.clone()], given: &given[steps], has_gaps }
    }
}

/// A thread's scratch space for finding symbols.
#[derive(Default)]
pub struct Finder {
    keys: Vec<i64>,
    coder: Coder,
}

/// The symbol of the tuple that starts at each of some consecutive points.
#[derive(Default)]
pub struct Symbols {
    symbols: Vec<u16>,
    /// Which of the points are missing, in their order.
    gaps: Vec<usize>,
}

impl Symbols {
    /// The most bytes for each point: its symbol, and its place in a growing list if it is missing.
    pub const BYTES: f64 = 2.0 + 16.0;

    pub fn read(
        &mut self,
        context: Context,
        Finder { keys, coder }: &mut Finder,
        embedding: Embedding,
        reader: Reader,
        series: usize,
        points: Range<usize>,
    ) -> Result<(), Cancelled> {
        self.symbols.clear();
        self.symbols.reserve_exact(points.len());
        self.gaps.clear();
        let block = embedding.keys_at_once() - embedding.tuple_reach();
        for start in points.clone().step_by(block) {
            keys.resize(embedding.keys_at_once().min(points.end - start), 0);
            let gaps = reader.read(context, series, start, keys)?;
            if gaps {
                let own = (start - points.start..).zip(keys.iter().take(block));
                self.gaps.extend(own.filter(|&(_, &key)| key == MISSING).map(|(place, _)| place));
            }
            let stretch = Stretch { start, keys, gaps };
            let codes = coder.evenly(context.isa, stretch, embedding.order, embedding.delay);
            self.symbols.extend(codes.iter().map(|&code| code as u16));
        }
        Ok(())
    }

    /// The gaps among the first `points`.
    pub fn gaps_before(&self, points: usize) -> usize {
        self.gaps.partition_point(|&gap| gap < points)
    }
}

/// Tells what the windows of a series hold, as long as they move forward.
pub struct GapsAhead<'a> {
    /// The gaps from the start of the last window on, and from its end on.
    from_start: &'a [usize],
    from_end: &'a [usize],
}

impl<'a> GapsAhead<'a> {
    pub fn of(Symbols { gaps, .. }: &'a Symbols) -> Self {
        Self { from_start: gaps, from_end: gaps }
    }

    #[inline(always)]
    pub fn occupancy(&mut self, window: Range<usize>) -> Occupancy {
        for (gaps, border) in
            [(&mut self.from_start, window.start), (&mut self.from_end, window.end)]
        {
            while gaps.first().is_some_and(|&gap| gap < border) {
                gaps.split_off_first();
            }
        }
        let missing = self.from_start.len() - self.from_end.len();
        Occupancy { points: window.len() - missing, has_gap: missing > 0 }
    }
}
