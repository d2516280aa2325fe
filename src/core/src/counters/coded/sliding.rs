//! The outcomes of the windows of a piece, as events that those windows move over.

use std::ops::Range;

use gpe_exec::{Cancelled, Context};

use super::{Coder, Stencil, Stretch};
use crate::driver::{Counter, Joining, Keys, Piece};
use crate::input::Exact;
use crate::measure::{Amount, Events, Moves};
use crate::output::{Held, Presence, Sink};
use crate::ranges::Windows;

#[derive(Default)]
struct Slider {
    /// Of each pooled series.
    keys: Vec<Keys>,
    coder: Coder,
    values: Vec<Exact>,
    amounts: Vec<Amount>,
    /// The events of pooled series, in turns.
    pooled: (Vec<u64>, Vec<Amount>),
    windows: Vec<Range<usize>>,
}

pub fn counter(stencil: &dyn Stencil) -> Counter<'_> {
    let mut slider = Slider::default();
    Box::new(move |context, task, sink| {
        task.pieces(context, Joining::FORWARD, |context, piece| {
            slider.slide(context, (stencil, task.variant), piece, sink)?;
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

impl Slider {
    fn slide(
        &mut self,
        context: Context,
        (stencil, variant): (&dyn Stencil, usize),
        piece: &Piece,
        sink: &mut Sink,
    ) -> Result<(), Cancelled> {
        let Self { keys, coder, values, amounts, pooled, windows } = self;
        let (job, are_weights, reach) = (piece.job, stencil.is_weighted(), stencil.reach(variant));
        let (members, start) = (job.members, piece.points.start);
        keys.resize_with(members, Keys::default);
        let (mut outcomes, mut has_gaps) = (&[][..], false);
        for (member, own) in keys.iter_mut().enumerate() {
            own.read(context, job, piece.series + member, piece.points.clone())?;
            let stretch = Stretch { start, keys: &own.keys, gaps: own.gaps };
            if are_weights {
                values.resize(own.keys.len(), Exact::MISSING);
                job.reader.source.values(piece.series + member, start, values);
                amounts.clear();
                stencil.weigh(values, variant, amounts);
            }
            if members == 1 {
                (outcomes, has_gaps) = stencil.code(coder, context.isa, stretch, variant);
                break;
            }
            let (codes, gaps) = stencil.code(coder, context.isa, stretch, variant);
            has_gaps |= gaps;
            interleave(&mut pooled.0, codes, member, members);
            interleave(&mut pooled.1, amounts, member, members);
        }
        let (outcomes, amounts) =
            if members == 1 { (outcomes, &*amounts) } else { (&pooled.0[..], &pooled.1) };

        let (first, last) = (piece.window(0), piece.window(piece.len() - 1));
        let is_regular =
            matches!(job.ranges.windows, Windows::Regular(regular) if regular.stride == 1);
        let is_steady = piece.len() == 1
            || (is_regular
                && members == 1
                && first.len() == last.len()
                && last.start + 1 == piece.len());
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
        let each = |index: usize| {
            let all = keys.iter().map(|keys| keys.held(piece.window(index)));
            all.fold(Held { points: usize::MAX, has_gap: false }, Held::least)
        };
        let is_sure = is_steady && keys.iter().all(|keys| !keys.gaps);
        let least = if is_sure { each(0) } else { Held { points: 0, has_gap: true } };
        let events = Events {
            outcomes,
            has_gaps,
            are_distinct: false,
            amounts: are_weights.then_some(amounts),
            are_weights,
        };
        sink.events(context, events, moves, Presence { least, each: &each })
    }
}
