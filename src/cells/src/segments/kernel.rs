//! Slides a window through every lane, and keeps its profile.

use gpe_exec::{Cancelled, Context};

use super::features::{TwoAnchors, View, no_anchor, one_anchor};
use super::sum::Sum;
use super::window::Window;
use super::{Counter, Schedule};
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

/// The subsets that one step removes and adds.
struct Step<V: Vector, S, const K: usize> {
    simd: V::Simd,
    room: usize,
    two_anchors: Option<TwoAnchors<V>>,
    /// The decoded features of the arrival, then of the departure.
    counts: [Vec<S>; 2],
}

impl<V: Vector, S: Sum<V>, const K: usize> Step<V, S, K> {
    const TABLE: &'static Table = Table::sliding(K);

    #[inline(always)]
    fn count(&mut self, context: Context, view: View<V>) -> Result<(), Cancelled> {
        let features = &mut self.counts[usize::from(view.mirrored)][..Self::TABLE.feature_count()];
        if K == 2 {
            no_anchor(view, features);
        } else if K <= 4 {
            one_anchor::<V, S, K>(view, self.room, features);
        } else if let Some(two_anchors) = &mut self.two_anchors {
            two_anchors.count::<S, K>(context, view, self.room, features)?;
        }
        for &(a, b) in Self::TABLE.subtractions {
            features[usize::from(a)] = features[usize::from(a)].sub(features[usize::from(b)]);
        }
        Ok(())
    }

    #[inline(always)]
    fn apply(&self, totals: &mut [u64]) {
        let table = Self::TABLE;
        let (added, removed) = (&self.counts[0][..], &self.counts[1][..]);
        for (pattern, totals) in totals.chunks_exact_mut(V::LANES).enumerate() {
            let mirrored = table.features[usize::from(table.reversed[pattern])];
            let change =
                added[usize::from(table.features[pattern])].sub(removed[usize::from(mirrored)]);
            for (lane, total) in totals.iter_mut().enumerate() {
                *total = total.wrapping_add_signed(change.signed(lane));
            }
        }
    }
}

impl<V: Vector, S: Sum<V>, const K: usize> Kernel<V, S, K> {
    pub fn new(simd: V::Simd, schedule: Schedule, room: usize) -> Self {
        let (table, span) = (Table::sliding(K), schedule.span);
        let features = vec![S::zero(simd); table.feature_count()];
        let registers = table.features.len() * V::LANES / V::Long::LANES;
        Self {
            schedule,
            leading: Window::new(simd, span),
            trailing: (span < schedule.window).then(|| Window::new(simd, span)),
            step: Step {
                simd,
                room,
                two_anchors: (K > 4).then(|| TwoAnchors::new(simd, table, span)),
                counts: [features.clone(), features],
            },
            totals: vec![bytemuck::Zeroable::zeroed(); registers],
        }
    }

    #[inline(always)]
    fn slide(
        &mut self,
        context: Context,
        keys: &[i64],
        steps: usize,
        emit: &mut dyn FnMut(&[u64]),
    ) -> Result<(), Cancelled> {
        let Self { schedule, leading, trailing, step, totals } = self;
        let Schedule { window, span, stride, uncounted, .. } = *schedule;
        let (pitch, part) = (keys.len() / V::LANES, 1.0 / steps as f64);
        let totals = &mut V::Long::lanes_mut(totals)[..Table::sliding(K).features.len() * V::LANES];
        totals.fill(0);
        step.counts[1].fill(S::zero(step.simd));
        leading.clear();
        trailing.iter_mut().for_each(Window::clear);
        let (mut next_emit, mut trailing_end) = (window - 1, 0);
        for time in 0..steps {
            context.advance(part)?;
            let mut departure = (time >= span).then(
                #[inline(always)]
                || leading.depart(),
            );
            if time >= window {
                let mut points = &leading.points;
                if let Some(trailing) = trailing {
                    while trailing_end < time - window + span {
                        let mover = trailing.read(&keys[trailing_end..], pitch);
                        trailing.push(mover);
                        trailing_end += 1;
                    }
                    departure = Some(trailing.depart());
                    points = &trailing.points;
                }
                if let Some(mover) = departure {
                    step.count(context, View { points, mover, mirrored: true })?;
                }
            }
            let arrival = leading.read(&keys[time..], pitch);
            if time >= uncounted {
                step.count(
                    context,
                    View { points: &leading.points, mover: arrival.mover, mirrored: false },
                )?;
                step.apply(totals);
            }
            leading.push(arrival);
            if time == next_emit {
                emit(totals);
                next_emit = next_emit.saturating_add(stride);
            }
        }
        Ok(())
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
        V::vectorize(
            self.step.simd,
            #[inline(always)]
            || self.slide(context, keys, steps, emit),
        )
    }
}
