//! The windows of a piece slide over its symbols, one pair of series at a time.

use std::sync::{Mutex, PoisonError};

use gpe_exec::{Cancelled, Context};
use gpe_patterns::factorial;

use super::JointCounting;
use crate::driver::Piece;
use crate::output::Occupancy;
use crate::spaces::joint_symbols::logs::Logs;
use crate::spaces::joint_symbols::pairs::ChannelPairs;
use crate::spaces::joint_symbols::symbols::{Finder, GapsAhead, Steps, Symbols};
use crate::spaces::joint_symbols::table::{Information, JointTable};

/// The steps between two looks at the stop flag.
const POLL: usize = 1 << 16;

/// What a thread needs to slide the windows of one pair.
struct PairSlider {
    table: JointTable,
    values: Vec<f64>,
}

/// What a counter keeps from one piece to the next.
#[derive(Default)]
pub struct PieceScratch {
    logs: Logs,
    finder: Finder,
    symbols: Vec<Symbols>,
    slider: Option<PairSlider>,
}

impl JointCounting {
    /// Fills the `rows` of the windows of a piece.
    pub(super) fn count_piece(
        &self,
        context: Context,
        PieceScratch { logs, finder, symbols, slider }: &mut PieceScratch,
        piece: &Piece,
        rows: &mut [f64],
    ) -> Result<(), Cancelled> {
        symbols.resize_with(self.pairs.series(), Symbols::default);
        let read = |finder: &mut Finder, (series, own): (usize, &mut Symbols)| {
            let (reader, points) = (piece.job.reader, piece.points.clone());
            own.read(context.serial(), finder, self.embedding, reader, series, points)
        };
        let longest = piece.job.ranges.longest.min(piece.points.len());
        logs.extend_to(longest);
        let new_slider = || PairSlider { table: self.new_table(), values: vec![] };
        let mut members = (piece.series..).zip(symbols.iter_mut());
        if context.threads() == 1 {
            members.try_for_each(|member| read(finder, member))?;
            let slider = slider.get_or_insert_with(new_slider);
            for [x, y] in self.pairs.counted() {
                self.slide(context, slider, logs, piece, [&symbols[x], &symbols[y]])?;
                self.pairs.write([x, y], &slider.values, rows);
                context.advance(self.share_of_pair())?;
            }
            return Ok(());
        }
        context.spread(members, Finder::default, read)?;
        let rows = Mutex::new(rows);
        let count = |slider: &mut PairSlider, [x, y]: [usize; 2]| {
            self.slide(context, slider, logs, piece, [&symbols[x], &symbols[y]])?;
            let mut rows = rows.lock().unwrap_or_else(PoisonError::into_inner);
            self.pairs.write([x, y], &slider.values, &mut rows);
            context.advance(self.share_of_pair())
        };
        context.spread(self.pairs.counted(), new_slider, count).map(drop)
    }

    /// The part of the work on a window that one pair is.
    fn share_of_pair(&self) -> f64 {
        match self.pairs {
            ChannelPairs::All { channels, is_symmetric: true } => {
                2.0 / (channels * (channels + 1)) as f64
            }
            pairs => 1.0 / pairs.width() as f64,
        }
    }

    /// Leaves the result of each window of a piece in the slider, and its table empty.
    fn slide(
        &self,
        context: Context,
        slider: &mut PairSlider,
        logs: &Logs,
        piece: &Piece,
        pair: [&Symbols; 2],
    ) -> Result<(), Cancelled> {
        let slide = [Self::slide_kind::<0>, Self::slide_kind::<1>, Self::slide_kind::<2>];
        slide[self.kind as usize](self, context, slider, logs, piece, pair)
    }

    fn slide_kind<const KIND: usize>(
        &self,
        context: Context,
        PairSlider { table, values }: &mut PairSlider,
        logs: &Logs,
        piece: &Piece,
        [x, y]: [&Symbols; 2],
    ) -> Result<(), Cancelled> {
        let kind = Information::ALL[KIND];
        let steps = Steps::new(x, y, self.embedding.lag);
        let (min_samples, cells) =
            (piece.job.ranges.min_samples, kind.cells(factorial(self.embedding.order)));
        values.clear();
        let first = piece.window(0);
        let is_admitted = min_samples.admits(Occupancy { points: first.len(), has_gap: false });
        let first = self.embedding.steps_within(first);
        if piece.is_steady() && !steps.has_gaps && is_admitted && !first.is_empty() {
            // The usual case needs no look at each window: one step leaves, and one enters.
            let steps = Steps { has_gaps: false, ..steps.part(0..steps.x.len()) };
            self.count_anew(context, table, logs, steps.part(first.clone()))?;
            values.resize(piece.len(), table.value(kind, logs, self.unit, self.most));
            for (start, values) in (0..).step_by(POLL).zip(values[1..].chunks_mut(POLL)) {
                context.advance(0.0)?;
                for (leaving, value) in (start..).zip(values) {
                    table.leave(kind, logs, steps, leaving);
                    table.enter(kind, logs, steps, leaving + first.len());
                    *value = table.value(kind, logs, self.unit, self.most);
                }
            }
            table.clear(kind, steps.part(piece.len() - 1..piece.len() - 1 + first.len()));
            return Ok(());
        }

        let mut presence = [x, y].map(GapsAhead::of);
        let mut counted = 0..0;
        for points in piece.windows() {
            let wanted = self.embedding.steps_within(points.clone());
            let moves = wanted.start.abs_diff(counted.start) + (wanted.end - counted.end);
            if wanted.start >= counted.end || 4 * moves > wanted.len() + 4 * cells {
                table.clear(kind, steps.part(counted));
                self.count_anew(context, table, logs, steps.part(wanted.clone()))?;
            } else {
                (counted.start..wanted.start).for_each(|step| table.leave(kind, logs, steps, step));
                (counted.end..wanted.end).for_each(|step| table.enter(kind, logs, steps, step));
            }
            counted = wanted;
            let occupancy =
                presence[0].occupancy(points.clone()).least(presence[1].occupancy(points));
            let value = table.value(kind, logs, self.unit, self.most);
            values.push(if min_samples.admits(occupancy) { value } else { f64::NAN });
            if values.len() % POLL == 0 {
                context.advance(0.0)?;
            }
        }
        table.clear(kind, steps.part(counted));
        Ok(())
    }

    /// Counts `steps` in an empty table. Few enter one by one, which spares a pass over all cells.
    #[inline(never)]
    fn count_anew(
        &self,
        context: Context,
        table: &mut JointTable,
        logs: &Logs,
        steps: Steps,
    ) -> Result<(), Cancelled> {
        let (kind, count) = (self.kind, steps.x.len());
        let are_few = count < kind.cells(factorial(self.embedding.order));
        for first in (0..count).step_by(POLL) {
            let own = first..count.min(first + POLL);
            context.advance(0.0)?;
            match are_few {
                true => own.for_each(|step| table.enter(kind, logs, steps, step)),
                false => table.tally(kind, context.isa, steps.part(own)),
            }
        }
        if !are_few {
            table.sum_up(kind, logs);
        }
        Ok(())
    }
}
