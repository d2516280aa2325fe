//! The routes that count each window from nothing, with all threads if there are few windows.

use gpe_patterns::factorial;

use super::edge::{Edge, Mover};
use crate::driver::{Counter, Joining, Keys};

/// A window is cut into about this many tasks.
const PARTS: usize = 256;

/// Counts with trees.
pub fn trees(order: usize) -> Counter<'static> {
    // Sorting is a good part of the work only for the orders that are counted as quickly.
    let (sorting, mut keys) = (if order <= 3 { 0.5 } else { 0.0 }, Keys::default());
    Box::new(move |context, task, sink| {
        task.ranked(context, (sorting, &mut keys), sink, |context, ranks, held, sink| {
            sink.profile(&gpe_trees::profiles(context, ranks, order)?[order - 2], held);
            Ok(())
        })
    })
}

/// Sums, over the points of a window, the subsets that end at each.
pub fn arrivals(mover: Mover) -> Counter<'static> {
    let mut keys = Keys::default();
    Box::new(move |context, task, sink| {
        task.read_pieces(
            context,
            (Joining::FORWARD, &mut keys),
            sink,
            |context, piece, keys, sink| {
                for window in piece.windows() {
                    let (held, keys) = (keys.held(window.clone()), &keys.keys[window]);
                    let context = context.part(1.0 / (piece.len() as f64 * keys.len() as f64));
                    let size = keys.len().div_ceil(PARTS).max(1);
                    let add = |edge: &mut Edge, first: usize| {
                        (first..keys.len().min(first + size)).try_for_each(|newest| {
                            edge.cover(
                                context,
                                keys,
                                (newest + 1).saturating_sub(mover.span)..newest,
                            )?;
                            edge.push(context, keys, true)?;
                            context.advance(1.0)
                        })
                    };
                    let mut profile = vec![0; factorial(mover.order)];
                    let mut edges = context.spread(
                        (0..keys.len()).step_by(size),
                        || Edge::new(mover.slider()),
                        add,
                    )?;
                    edges.iter_mut().for_each(|edge| edge.drain(&mut profile));
                    sink.profile(&profile, held);
                }
                Ok(())
            },
        )
    })
}
