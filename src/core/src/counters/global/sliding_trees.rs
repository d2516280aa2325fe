//! The route that slides a tree over the ranks of each piece, at orders 2 and 3.

use gpe_patterns::{binomial, factorial};

use crate::driver::{Counter, Joining, Keys};
use crate::measure::Counts;

/// The windows whose profiles are handed on at once.
const BATCH: usize = 256;

/// Whether the profiles of windows of up to `longest` points can be handed on side by side.
pub fn fits_lanes(order: usize, longest: usize) -> bool {
    binomial(longest, order).is_some_and(|total| total < super::LARGEST_IN_LANES)
}

pub fn counter(order: usize) -> Counter<'static> {
    let (mut keys, mut counts) = (Keys::default(), vec![0; factorial(order) * BATCH]);
    let (mut windows, mut held) = (vec![], vec![]);
    Box::new(move |context, task, sink| {
        let longest = task.job.ranges.longest;
        let batch = if fits_lanes(order, longest) { BATCH } else { 1 };
        let reading = (Joining::FORWARD, &mut keys);
        task.read_pieces(context, reading, sink, |context, piece, keys, sink| {
            let ranks = gpe_range::ranks_in(context.part(0.2), keys.closed())?;
            let mut sliding = gpe_trees::sliding(order, &ranks, longest);
            for first in (0..piece.len()).step_by(batch) {
                let own = (first..piece.len().min(first + batch)).map(|index| piece.window(index));
                windows.clear();
                windows.extend(own.clone().map(|window| keys.within(window)));
                held.clear();
                held.extend(own.map(|window| keys.held(window)));
                sliding.advance(context.part(0.8), &windows, &mut counts, BATCH)?;
                match batch {
                    1 => sink.profile(&sliding.profile(), held[0]),
                    _ => sink.batch(Counts::U64(&counts), BATCH, &held, |n| binomial(n, order)),
                }
            }
            Ok(())
        })
    })
}
