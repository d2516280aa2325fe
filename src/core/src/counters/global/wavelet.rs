//! The route over a wavelet matrix, which one piece builds once for windows that lie in any way.

use gpe_trees::Ranged;

use crate::driver::{Counter, Joining, Keys};

pub fn counter(order: usize) -> Counter<'static> {
    let (joining, mut keys) = (Joining { may_nest: true, ..Joining::FORWARD }, Keys::default());
    Box::new(move |context, task, sink| {
        task.read_pieces(context, (joining, &mut keys), sink, |context, piece, keys, sink| {
            let ranks = gpe_range::ranks_in(context.part(0.1), keys.closed())?;
            let mut ranged = Ranged::new(context.part(0.1), order, &ranks)?;
            let context = context.part(0.8 / piece.len() as f64);
            for window in piece.windows() {
                sink.profile(
                    ranged.profile(context, keys.within(window.clone()))?,
                    keys.held(window),
                );
            }
            Ok(())
        })
    })
}
