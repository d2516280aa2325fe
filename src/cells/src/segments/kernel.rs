//! Slides a window through every lane, and keeps its profile.

use gpe_exec::{Cancelled, Context};

use super::sum::Sum;
use super::two_anchors::TwoAnchors;
use super::window::Window;
use super::{Counter, Schedule, one_anchor};
use crate::table::Table;
use crate::vector::Vector;

/// The counter for one vector type, counter width and order.
pub struct Kernel<V: Vector, S, const K: usize> {
    schedule: Schedule,
    /// The points that the newest one may share a subset with.
    leading: Window<V>,
    /// The same for the oldest, if the span is shorter than the window.
    trailing: Option<Window<V>>,
    step: Step<V, S, K>,
    totals: Vec<<V::Long as Vector>::Raw>,
}

/// The subsets that one step adds and removes.
struct Step<V: Vector, S, const K: usize> {
    simd: V::Simd,
    room: usize,
    two_anchors: Option<TwoAnchors<V, K>>,
    /// The decoded features of the arrival, then of the departure.
    counts: [Vec<S>; 2],
}

impl<V: Vector, S: Sum<V>, const K: usize> Step<V, S, K> {
    const TABLE: &'static Table = Table::segments(K);
    const FEATURES: usize = Self::TABLE.feature_count() + K;

    #[inline(never)]
    fn count<const MIRRORED: bool>(
        &mut self,
        context: Context,
        window: &Window<V>,
    ) -> Result<(), Cancelled> {
        let (features, room) = (&mut self.counts[usize::from(MIRRORED)][..], self.room);
        if const { K > 4 }
            && let Some(two_anchors) = &mut self.two_anchors
        {
            two_anchors.count(context, (window, MIRRORED), room, features)?;
        }
        V::vectorize(
            self.simd,
            #[inline(always)]
            || {
                let features = &mut features[..Self::FEATURES];
                if const { K <= 4 } {
                    return one_anchor::count::<V, S, K, MIRRORED>(window, room, features);
                }
                for &(a, b) in Self::TABLE.subtractions {
                    features[usize::from(a)] =
                        features[usize::from(a)].sub(features[usize::from(b)]);
                }
            },
        );
        Ok(())
    }

    #[inline(never)]
    fn apply(&self, totals: &mut [u64]) {
        V::vectorize(
            self.simd,
            #[inline(always)]
            || {
                let Table { features, reversed, .. } = Self::TABLE;
                let (added, removed) =
                    (&self.counts[0][..Self::FEATURES], &self.counts[1][..Self::FEATURES]);
                let totals = totals[..features.len() * V::LANES].chunks_exact_mut(V::LANES);
                for ((totals, &feature), &reversed) in totals.zip(*features).zip(*reversed) {
                    let mirrored = features[usize::from(reversed)];
                    added[usize::from(feature)].sub(removed[usize::from(mirrored)]).add_to(totals);
                }
            },
        );
    }
}

impl<V: Vector, S: Sum<V>, const K: usize> Kernel<V, S, K> {
    pub fn new(simd: V::Simd, schedule: Schedule, room: usize) -> Self {
        let (table, span) = (Table::segments(K), schedule.span);
        let features = vec![S::zero(simd); Step::<V, S, K>::FEATURES];
        let registers = table.features.len() * V::LANES / V::Long::LANES;
        let two_anchors = (K > 4).then(|| TwoAnchors::new(simd));
        Self {
            schedule,
            leading: Window::new(simd, span),
            trailing: (span < schedule.window).then(|| Window::new(simd, span)),
            step: Step { simd, room, two_anchors, counts: [features.clone(), features] },
            totals: vec![bytemuck::Zeroable::zeroed(); registers],
        }
    }
}

impl<V: Vector, S: Sum<V>, const K: usize> Counter for Kernel<V, S, K> {
    fn run(
        &mut self,
        context: Context,
        keys: &[i64],
        steps: usize,
        emit: &mut dyn FnMut(&[u64]),
    ) -> Result<(), Cancelled> {
        let Self { schedule, leading, trailing, step, totals } = self;
        let Schedule { window, span, stride, uncounted, .. } = *schedule;
        let totals = V::Long::lanes_mut(totals);
        totals.fill(0);
        step.counts[1].fill(S::zero(step.simd));
        leading.clear();
        trailing.iter_mut().for_each(Window::clear);
        let (mut next_emit, part) = (window - 1, 1.0 / steps as f64);
        for time in 0..steps {
            context.advance(part)?;
            // The last arrival joins only now, in one pass with this step's departure.
            match (time > 0, time >= span) {
                (_, true) => leading.push_and_depart::<K>(),
                (true, _) => leading.push(),
                _ => {}
            }
            if time >= window {
                if let Some(trailing) = trailing {
                    trailing.read(keys);
                    while trailing.read + 1 < time - window + span {
                        trailing.push();
                        trailing.read(keys);
                    }
                    trailing.push_and_depart::<K>();
                }
                step.count::<true>(context, trailing.as_ref().unwrap_or(leading))?;
            }
            leading.read(keys);
            if time >= uncounted {
                step.count::<false>(context, leading)?;
                step.apply(totals);
            }
            if time == next_emit {
                emit(totals);
                next_emit = next_emit.saturating_add(stride);
            }
        }
        Ok(())
    }
}
