//! A window that grows at its end and shrinks at its start: each move is a pass and its sums.

use gpe_exec::{Cancelled, Context};

use super::generated::{Generated, Scalar};
use super::products::{Products, Transpose};
use super::queue::Queue;
use super::sums::{GROUP, add_sums, stretch_vectors};
use super::window::{Pass, Window};
use super::{BatchSlider, Layout};
use crate::anchors::Slider;
use crate::lags::{Counts, Width};
use crate::vector::{Lane, Vector};

/// The sums of the patterns of up to four points are at most this many.
const MOST_SHORTER_SUMS: usize = 24;

/// `V` holds anchors, `G` is the kernel of the order, and `D` decodes.
pub struct RoleSlider<V: Products, G, D: Vector, const IS_WIDE: bool> {
    simd: V::Simd,
    window: Window<G, IS_WIDE>,
    /// The operands of a stretch of anchors, a row for each vector.
    rows: Vec<V::Raw>,
    queue: Queue<D, G>,
}

/// Sums the operands of a stretch. Both directions share one copy of its long code.
#[inline(never)]
fn sum_stretch<V: Products, G: Generated, T: Lane, const IS_WIDE: bool, const IS_HIGH: bool>(
    simd: V::Simd,
    rows: &[V::Raw],
    groups: usize,
    totals: &mut [[T; GROUP]],
) {
    V::vectorize(
        simd,
        #[inline(always)]
        || add_sums::<V, G, T, IS_HIGH>(simd, (rows, Window::<G, IS_WIDE>::ROW), groups, totals),
    );
}

impl<V, G, D, const IS_WIDE: bool> RoleSlider<V, G, D, IS_WIDE>
where
    V: Products,
    G: Generated,
    D: Transpose<Simd = <V::Narrow as Vector>::Simd>,
{
    const ROW: usize = Window::<G, IS_WIDE>::ROW;

    pub fn new(simd: V::Simd, layout: Layout) -> Self {
        let vectors = stretch_vectors::<V, G>(Self::ROW, layout.capacity);
        Self {
            simd,
            window: Window::new(layout.capacity),
            rows: vec![bytemuck::Zeroable::zeroed(); vectors * Self::ROW],
            queue: Queue::new(V::decoding_simd(simd), layout.pitch()),
        }
    }

    /// Takes a mover with `below` anchors under it past all anchors, and queues its sums.
    #[inline(always)]
    fn count_move<const IS_DEPARTURE: bool>(&mut self, below: usize, counted: bool) {
        let (simd, anchors) = (self.simd, self.window.len());
        let above = anchors - below;
        let totals = self.queue.add_move(IS_DEPARTURE, counted, [below, above]);
        // A move that is not counted still changes the profile of the next lower order.
        let groups = if counted { G::SUMS.len() } else { G::SHORTER_SUMS }.div_ceil(GROUP);
        let (mut pass, mut first) = (Pass::<V>::new(simd, below), 0);
        while first < anchors {
            let vectors = (anchors - first).div_ceil(V::LANES).min(self.rows.len() / Self::ROW);
            let rows = &mut self.rows[..vectors * Self::ROW];
            let has_high_digits = self.window.pass::<V, IS_DEPARTURE>(&mut pass, first, rows);
            sum_stretch::<V, G, _, IS_WIDE, false>(simd, rows, groups, totals);
            if const { Self::ROW > G::SLOTS } && has_high_digits {
                sum_stretch::<V, G, _, IS_WIDE, true>(simd, rows, groups, totals);
            }
            first += vectors * V::LANES;
        }
        if !IS_DEPARTURE {
            let (mut sums, mut roles) = ([Scalar(0); MOST_SHORTER_SUMS], [Scalar(0); 5]);
            for (sum, &total) in sums[..G::SHORTER_SUMS].iter_mut().zip(totals.as_flattened()) {
                *sum = Scalar(total.into());
            }
            G::roles_of_mover(Scalar(below as u64), Scalar(above as u64), &sums, &mut roles);
            self.window.append(below, roles);
        }
    }

    #[inline(never)]
    fn arrive(&mut self, below: usize, counted: bool) {
        V::vectorize(
            self.simd,
            #[inline(always)]
            || self.count_move::<false>(below, counted),
        );
    }

    #[inline(never)]
    fn depart(&mut self, counted: bool) {
        let below = self.window.remove_oldest();
        V::vectorize(
            self.simd,
            #[inline(always)]
            || self.count_move::<true>(below, counted),
        );
    }
}

// A move takes less than a millisecond, so those who call `push` and `pop` poll often enough.
impl<V, G, D, const IS_WIDE: bool> Slider for RoleSlider<V, G, D, IS_WIDE>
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

impl<V, G, D, const IS_WIDE: bool> BatchSlider for RoleSlider<V, G, D, IS_WIDE>
where
    V: Products,
    G: Generated,
    D: Transpose<Simd = <V::Narrow as Vector>::Simd>,
{
    fn mark(&mut self) {
        self.queue.mark();
    }

    fn slide(&mut self, keys: &[i64], window: usize) {
        V::vectorize(
            self.simd,
            #[inline(always)]
            || {
                for next in keys[1..].windows(window) {
                    let (staying, mover) = (&next[..window - 1], next[window - 1]);
                    let above = staying.iter().filter(|&&key| key > mover).count();
                    self.depart(true);
                    self.arrive(staying.len() - above, true);
                    self.queue.mark();
                }
            },
        );
    }

    fn take_marked(&mut self) -> Counts<'_> {
        Counts::of(self.queue.take_marked(), if IS_WIDE { Width::U64 } else { Width::U32 })
    }

    fn reset_totals(&mut self) {
        self.queue.reset_totals();
    }
}
