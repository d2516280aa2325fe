//! The outcomes of the windows of a piece, as events that those windows move over.

use std::ops::Range;

use gpe_exec::{Cancelled, Context};

use super::coder::{Coder, Stretch};
use super::stencil::Stencil;
use crate::driver::{Counter, Keys, Piece};
use crate::input::Exact;
use crate::measure::Amount;
use crate::output::{Occupancy, Presence};
use crate::sliding::{Events, Moves};

/// A thread's space for the events of a piece.
#[derive(Default)]
pub struct PieceCoder {
    /// Of each pooled series.
    keys: Vec<Keys>,
    coder: Coder,
    values: Vec<Exact>,
    amounts: Vec<Amount>,
    /// The events of pooled series, in turns.
    pooled: (Vec<u64>, Vec<Amount>),
    windows: Vec<Range<usize>>,
}

/// The events of a piece, and its windows as ranges of those.
pub struct PieceEvents<'a> {
    pub events: Events<'a>,
    pub moves: Moves<'a>,
    /// No window holds less.
    pub least: Occupancy,
    piece: &'a Piece<'a>,
    keys: &'a [Keys],
}

impl PieceEvents<'_> {
    /// What the window with this `index` holds, in the pooled series that holds least.
    #[inline]
    pub fn occupancy(&self, index: usize) -> Occupancy {
        let all = self.keys.iter().map(|keys| keys.occupancy(self.piece.window(index)));
        all.fold(Occupancy { points: usize::MAX, has_gap: false }, Occupancy::least)
    }
}

pub fn counter(stencil: &dyn Stencil) -> Counter<'_> {
    let mut coder = PieceCoder::default();
    Box::new(move |context, task, sink| {
        task.steady_pieces(context, |context, piece| {
            let coded = coder.code(context, (stencil, task.variant), piece)?;
            let presence = Presence { least: coded.least, each: &|index| coded.occupancy(index) };
            sink.events(context, coded.events, coded.moves, presence)?;
            context.advance(1.0)
        })
    })
}

/// Puts `own` in every `members`-th place of `all`, from `member` on.
fn interleave<T: Copy>(all: &mut Vec<T>, own: &[T], member: usize, members: usize) {
    if let Some(&first) = own.first() {
        all.resize(own.len() * members, first);
        all[member..].iter_mut().step_by(members).zip(own).for_each(|(all, &own)| *all = own);
    } else {
        all.clear();
    }
}

impl PieceCoder {
    /// Reads `piece`, and finds its events.
    pub fn code<'a>(
        &'a mut self,
        context: Context,
        (stencil, variant): (&dyn Stencil, usize),
        piece: &'a Piece<'a>,
    ) -> Result<PieceEvents<'a>, Cancelled> {
        let Self { keys, coder, values, amounts, pooled, windows } = self;
        let (job, are_weights, reach) = (piece.job, stencil.is_weighted(), stencil.reach(variant));
        let (members, start) = (job.members, piece.points.start);
        keys.resize_with(members, Keys::default);
        let mut has_gaps = false;
        let mut read = |member: usize, own: &mut Keys, amounts: &mut Vec<Amount>| {
            if are_weights {
                values.resize(piece.points.len(), Exact::MISSING);
                job.reader.source.values(piece.series + member, start, values);
                amounts.clear();
                stencil.weigh(values, variant, amounts);
            }
            own.read(context, job, piece.series + member, piece.points.clone())
        };
        let (outcomes, amounts) = if let [own] = &mut keys[..] {
            read(0, own, amounts)?;
            let stretch = Stretch { start, keys: &own.keys, gaps: own.gaps };
            let codes;
            (codes, has_gaps) = stencil.code(coder, context.isa, stretch, variant);
            (codes, &amounts[..])
        } else {
            for (member, own) in keys.iter_mut().enumerate() {
                read(member, own, amounts)?;
                let stretch = Stretch { start, keys: &own.keys, gaps: own.gaps };
                let (codes, gaps) = stencil.code(coder, context.isa, stretch, variant);
                has_gaps |= gaps;
                interleave(&mut pooled.0, codes, member, members);
                interleave(&mut pooled.1, amounts, member, members);
            }
            (&pooled.0[..], &pooled.1[..])
        };

        let first = piece.window(0);
        let is_steady = piece.len() == 1 || (members == 1 && piece.is_steady());
        let moves = if is_steady && first.len() > reach {
            Moves::Steady { length: (first.len() - reach) * members, count: piece.len() }
        } else {
            // The tuples that lie within a window, by their first point.
            let tuples = |window: Range<usize>| {
                let start = (window.start * members).min(outcomes.len());
                start..(window.end.saturating_sub(reach) * members).max(start)
            };
            windows.clear();
            windows.extend(piece.windows().map(tuples));
            Moves::Listed(windows)
        };
        let is_sure = is_steady && keys.iter().all(|keys| !keys.gaps);
        let least = Occupancy { points: if is_sure { first.len() } else { 0 }, has_gap: !is_sure };
        let events = Events {
            outcomes,
            has_gaps,
            are_distinct: false,
            amounts: are_weights.then_some(amounts),
            are_weights,
        };
        Ok(PieceEvents { events, moves, least, piece, keys })
    }
}
