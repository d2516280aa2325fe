//! A window that grows at its end and shrinks at its start: each move is a pass and its sums.

use std::ops::Range;

use gpe_exec::{Cancelled, Context};

use super::generated::{Generated, ScalarLane};
use super::products::{Products, Transpose};
use super::queue::StepQueue;
use super::sums::{GROUP, add_sums, stretch_vectors};
use super::window::{PassProgress, RoleWindow};
use super::{BatchSlider, RoleLayout};
use crate::anchors::Slider;
use crate::lags::{Counts, Width};
use crate::vector::{Lane, Vector};

/// The sums of the patterns of up to four points are at most this many.
const MOST_SHORTER_SUMS: usize = 24;

/// The arrivals of a slide whose heights are found at once, one in each lane.
const MOVERS: usize = 16;

/// For each of `keys` after the first `anchors`, how many of the `anchors` before it lie above it.
#[inline(always)]
fn count_above(keys: &[i64], anchors: usize) -> [u64; MOVERS] {
    let mut above = [0; MOVERS];
    if let Ok(movers) = <[i64; MOVERS]>::try_from(&keys[anchors..]) {
        for earlier in keys.windows(MOVERS).take(anchors) {
            // This keeps the compiler from vectorising the outer loop in place of the inner.
            std::hint::black_box(());
            for lane in 0..MOVERS {
                above[lane] += u64::from(earlier[lane] > movers[lane]);
            }
        }
    } else {
        for (above, keys) in above.iter_mut().zip(keys.windows(anchors + 1)) {
            *above = keys.iter().filter(|&&key| key > keys[anchors]).count() as u64;
        }
    }
    above
}

/// `V` holds anchors, `G` is the kernel of the order, and `D` decodes.
pub struct RoleSlider<V: Products, G, D: Vector, const IS_LONG: bool> {
    simd: V::Simd,
    window: RoleWindow<G, IS_LONG>,
    /// The operands of a stretch of anchors, a row for each vector.
    rows: Vec<V::Raw>,
    stretch_vectors: usize,
    queue: StepQueue<D, G>,
}

/// Sums the operands of a stretch. Both directions share one copy of its long code.
///
/// If `IS_HIGH` it sums the high digits, in the rows whose bit is set in `high_rows`.
#[inline(never)]
fn sum_stretch<V: Products, G: Generated, T: Lane, const IS_LONG: bool, const IS_HIGH: bool>(
    simd: V::Simd,
    rows: &[V::Raw],
    high_rows: u64,
    groups: Range<usize>,
    totals: &mut [[T; GROUP]],
) {
    vectorized!(V, simd, {
        let row = RoleWindow::<G, IS_LONG>::ROW;
        if IS_HIGH {
            let rests =
                std::iter::successors(Some(high_rows), |rest| Some(rest & rest.wrapping_sub(1)));
            let indices = rests.take_while(|&rest| rest != 0).map(u64::trailing_zeros);
            let rows = indices.map(|index| &rows[index as usize * row..][..row]);
            add_sums::<V, G, T, IS_HIGH>(simd, rows, groups, totals);
        } else {
            add_sums::<V, G, T, IS_HIGH>(simd, rows.chunks_exact(row), groups, totals);
        }
    });
}

/// The roles that end at an arriving point, from the first of its sums.
#[inline(always)]
fn roles_of_mover<G: Generated, T: Lane>(
    below: usize,
    above: usize,
    totals: &[[T; GROUP]],
) -> [ScalarLane; 5] {
    let (mut sums, mut roles) = ([ScalarLane(0); MOST_SHORTER_SUMS], [ScalarLane(0); 5]);
    for (sum, &total) in sums.iter_mut().zip(&totals.as_flattened()[..G::SHORTER_SUMS]) {
        *sum = ScalarLane(total.into());
    }
    G::roles_of_mover(ScalarLane(below as u64), ScalarLane(above as u64), &sums, &mut roles);
    roles
}

impl<V, G, D, const IS_LONG: bool> RoleSlider<V, G, D, IS_LONG>
where
    V: Products,
    G: Generated,
    D: Transpose<Simd = <V::Narrow as Vector>::Simd>,
{
    const ROW: usize = RoleWindow::<G, IS_LONG>::ROW;
    const SHORTER_GROUPS: usize = G::SHORTER_SUMS.div_ceil(GROUP);

    pub fn new(simd: V::Simd, layout: RoleLayout) -> Self {
        let vectors = stretch_vectors::<V, G>(Self::ROW, layout.capacity);
        Self {
            simd,
            window: RoleWindow::new(layout.capacity),
            rows: vec![bytemuck::Zeroable::zeroed(); vectors * Self::ROW],
            stretch_vectors: vectors,
            queue: StepQueue::new(V::decoding_simd(simd), layout.capacity, layout.pitch()),
        }
    }

    /// Takes a mover with `below` anchors under it past all anchors, and queues its sums.
    #[inline(always)]
    fn count_move<const IS_DEPARTURE: bool>(&mut self, below: usize, counted: bool) {
        let (simd, anchors) = (self.simd, self.window.len());
        let above = anchors - below;
        let totals = self.queue.add_move(IS_DEPARTURE, counted, [below, above]);
        // A move that is not counted still changes the profile of the next lower order.
        let groups = if counted { G::SUMS.len().div_ceil(GROUP) } else { Self::SHORTER_GROUPS };
        let (mut pass, mut first) = (PassProgress::<V>::new(simd, below), 0);
        let all_vectors = self.window.vectors::<V>();
        loop {
            let vectors = (all_vectors - first).min(self.stretch_vectors);
            let rows = &mut self.rows[..vectors * Self::ROW];
            let high_rows = self.window.pass::<V, IS_DEPARTURE>(&mut pass, first, rows);
            let sum = |groups: Range<usize>, totals: &mut [_]| {
                if !groups.is_empty() {
                    sum_stretch::<V, G, _, IS_LONG, false>(simd, rows, 0, groups.clone(), totals);
                    if const { Self::ROW > G::SLOTS } && high_rows != 0 {
                        sum_stretch::<V, G, _, IS_LONG, true>(
                            simd, rows, high_rows, groups, totals,
                        );
                    }
                }
            };
            first += vectors;
            let is_last = first == all_vectors;
            let mut summed = 0;
            // The next pass cannot load the new point until its stores are done, so they come early.
            if is_last && !IS_DEPARTURE {
                summed = if G::ORDER == 5 { Self::SHORTER_GROUPS } else { 0 };
                sum(0..summed, totals);
                self.window.append(below, roles_of_mover::<G, _>(below, above, totals));
            }
            sum(summed..groups, totals);
            if is_last {
                return;
            }
        }
    }

    #[inline(never)]
    fn arrive(&mut self, below: usize, counted: bool) {
        vectorized!(V, self.simd, { self.count_move::<false>(below, counted) });
    }

    #[inline(never)]
    fn depart(&mut self, counted: bool) {
        let below = self.window.remove_oldest();
        vectorized!(V, self.simd, { self.count_move::<true>(below, counted) });
    }
}

// A move takes less than a millisecond, so those who call `push` and `pop` poll often enough.
impl<V, G, D, const IS_LONG: bool> Slider for RoleSlider<V, G, D, IS_LONG>
where
    V: Products,
    G: Generated,
    D: Transpose<Simd = <V::Narrow as Vector>::Simd>,
{
    fn push(&mut self, _: Context, below: usize, counted: bool) -> Result<(), Cancelled> {
        self.arrive(below, counted);
        Ok(())
    }

    fn pop(&mut self, _: Context, counted: bool) -> Result<(), Cancelled> {
        self.depart(counted);
        Ok(())
    }

    fn clear(&mut self) {
        self.queue.clear_window();
        self.window.clear();
    }

    fn drain(&mut self, profile: &mut [u128]) {
        self.queue.drain(profile);
    }
}

impl<V, G, D, const IS_LONG: bool> BatchSlider for RoleSlider<V, G, D, IS_LONG>
where
    V: Products,
    G: Generated,
    D: Transpose<Simd = <V::Narrow as Vector>::Simd>,
{
    fn mark(&mut self) {
        self.queue.mark();
    }

    fn slide(&mut self, keys: &[i64], window: usize) {
        vectorized!(V, self.simd, {
            for first in (window..keys.len()).step_by(MOVERS) {
                let keys = &keys[first + 1 - window..keys.len().min(first + MOVERS)];
                for &above in &count_above(keys, window - 1)[..keys.len() + 1 - window] {
                    self.depart(true);
                    self.arrive(window - 1 - above as usize, true);
                    self.queue.mark();
                }
            }
        });
    }

    fn take_marked(&mut self) -> Counts<'_> {
        Counts::of(
            self.queue.take_marked(),
            if D::Lane::BITS == u64::BITS { Width::U64 } else { Width::U32 },
        )
    }

    fn reset_totals(&mut self) {
        self.queue.reset_totals();
    }
}
