//! The patterns of small rectangles of an image, read row by row. Ribeiro, Zunino, Lenzi, Santoro
//! and Mendes, PLoS ONE 7, e40689 (2012).

use gpe_exec::Isa;
use gpe_patterns::factorial;
use serde::Deserialize;

use super::tuples::MAX_POINTS;
use super::{OutcomeSpace, highest_order};
use crate::counters::coded::{self, Coder, Stencil, Stretch};
use crate::counters::{Candidate, Planning};
use crate::driver::Job;
use crate::error::{Integer, MAX_LENGTH, Result, require};
use crate::measure::Outcomes;
use crate::output::Output;
use crate::ranges::Shortest;
use crate::sliding::NO_OUTCOME;

/// A series is an image, one row after another.
#[derive(Clone, Debug, Deserialize)]
pub struct Pixels {
    /// The rows and the columns of a rectangle.
    pub shape: [Integer; 2],
    /// The spacing of each.
    pub delay: [Integer; 2],
    /// The columns of the image.
    pub width: Integer,
}

impl Pixels {
    /// How far the last row of a rectangle is from its first, and the last column.
    fn extent(&self) -> [usize; 2] {
        [0, 1].map(|axis| (self.shape[axis].get() - 1) * self.delay[axis].get())
    }
}

impl OutcomeSpace for Pixels {
    fn check(&self, outputs: &[Output]) -> Result<Outcomes> {
        for axis in 0..2 {
            self.shape[axis].at_least("shape", 1, "")?;
            self.delay[axis].at_least("delay", 1, "")?;
        }
        let ([rows, columns], most) =
            (self.shape.map(Integer::get), highest_order(outputs, MAX_POINTS, factorial));
        require!(
            (2..=most).contains(&rows.saturating_mul(columns)),
            "shape must have from 2 to {most} pixels, got ({rows}, {columns})"
        );
        let (width, [down, across]) = (self.width.at_least("width", 0, "")?, self.extent());
        require!(
            across < width,
            "the image has {width} columns, but {} needs at least {}",
            self.shortest().why,
            across + 1
        );
        require!(
            down.saturating_mul(width) <= MAX_LENGTH,
            "no image has the rows that {} needs",
            self.shortest().why
        );
        Ok(Outcomes { are_in_time: false, ..Outcomes::of_order(rows * columns) })
    }

    fn order(&self) -> usize {
        self.shape[0].get() * self.shape[1].get()
    }

    fn shortest(&self) -> Shortest {
        let ([rows, columns], [down, across]) =
            (self.shape.map(Integer::get), self.delay.map(Integer::get));
        let why = format!("shape=({rows}, {columns}) with delay=({down}, {across})");
        Shortest { points: (self.extent()[0] + 1).saturating_mul(self.width.get()), why }
    }

    fn choose(&self, job: &Job, planning: Planning) -> Option<Candidate<'_>> {
        Some(coded::choose(job, self, planning))
    }

    fn cheaper(&self) -> &'static str {
        "or a smaller `shape`"
    }
}

impl Stencil for Pixels {
    fn outcomes(&self) -> usize {
        factorial(self.order())
    }

    fn comparisons(&self) -> usize {
        self.order() * (self.order() - 1) / 2
    }

    fn reach(&self, _: usize) -> usize {
        self.extent()[0] * self.width.get() + self.extent()[1]
    }

    fn code<'a>(
        &self,
        coder: &'a mut Coder,
        isa: Isa,
        stretch: Stretch,
        _: usize,
    ) -> (&'a [u64], bool) {
        let (width, columns, [down, across]) =
            (self.width.get(), self.shape[1].get(), self.delay.map(Integer::get));
        let offsets: Vec<_> =
            (0..self.order()).map(|i| i / columns * down * width + i % columns * across).collect();
        let codes = coder.scattered(isa, stretch, &offsets);
        // A rectangle must not wrap around the right edge.
        for end in (width - stretch.start % width..codes.len() + width).step_by(width) {
            let wrapped =
                end.saturating_sub(self.extent()[1]).min(codes.len())..end.min(codes.len());
            codes[wrapped].fill(NO_OUTCOME);
        }
        (codes, true)
    }
}
