//! Many windows at once: each vector lane slides through a segment of its own, of one series or of
//! several. Orders 2 to 6.
//!
//! Every lane runs the same instructions, so nothing is ever summed across lanes. A lane pays one
//! window of warm-up. Memory is O(span + k!) vectors.

mod kernel;
mod one_anchor;
mod sum;
mod two_anchors;
mod unrolled;
mod window;

use gpe_exec::{Cancelled, Context, Isa};
use gpe_patterns::rough_binomial;

use self::kernel::Kernel;
use self::sum::{Narrow, Sum, Wide};
use crate::table::Table;
use crate::vector::{Vector, Width, WithVector};

/// Every count stays below this, so that it converts to a float exactly.
pub const MAX_COUNT: f64 = (1u64 << 52) as f64;

/// What every lane does with its points.
#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    /// The order of the patterns.
    pub order: usize,
    /// The points in a window. The first profile is emitted when that many have arrived.
    pub window: usize,
    /// A subset counts if it fits in this many consecutive points: from `order` to `window`.
    pub span: usize,
    /// The points from one emitted profile to the next.
    pub stride: usize,
    /// Subsets that end in this many first points are left out. Only for a lane of one window.
    pub uncounted: usize,
}

/// A counter for one [`Schedule`], with its scratch space.
pub trait Counter: Send {
    /// Slides over the first `steps` points of each lane. The lanes share `keys` in equal parts.
    ///
    /// `emit` gets each profile, with the count of pattern `p` in lane `i` at `p * lanes + i`.
    fn run(
        &mut self,
        context: Context,
        keys: &[i64],
        steps: usize,
        emit: &mut dyn FnMut(&[u64]),
    ) -> Result<(), Cancelled>;
}

/// A schedule with the narrowest counters that hold it.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub(crate) schedule: Schedule,
    pub(crate) isa: Isa,
    /// The bits in a lane: 16 or 32.
    pub bits: u32,
    /// Whether a step's counts take two lanes' worth of bits.
    pub wide: bool,
    /// How many products a lane can sum.
    pub(crate) room: usize,
}

impl Layout {
    /// The layout for `schedule`, or `None` if its order or its counts are too high.
    pub fn new(isa: Isa, schedule: Schedule) -> Option<Self> {
        let Schedule { order, window, span, .. } = schedule;
        // A step changes a count by at most this, up or down.
        let change = rough_binomial(span as f64 - 1.0, order - 1);
        let total = rough_binomial(window as f64, order).min(change * window as f64);
        if order > 6 || total >= MAX_COUNT {
            return None;
        }
        let fits = |bits: u32| change < 0.9999 * 2f64.powi(bits as i32 - 1);
        [(16, false), (16, true), (32, false), (32, true)].into_iter().find_map(|(bits, wide)| {
            let room = Table::segments(order).room(span.saturating_sub(2), bits);
            // With less room the carries cost more than lanes of twice the width.
            let holds = if wide { fits(2 * bits) && room >= 4 } else { fits(bits) && room > 0 };
            let room = if wide { room } else { usize::MAX };
            holds.then_some(Self { schedule, isa, bits, wide, room })
        })
    }

    /// The number of segments that a counter takes at once.
    pub fn lanes(&self) -> usize {
        self.isa.vector_bytes() * 8 / self.bits as usize
    }

    /// A new counter.
    pub fn counter(self) -> Box<dyn Counter> {
        if self.bits == 16 { u16::dispatch(self.isa, self) } else { u32::dispatch(self.isa, self) }
    }

    fn kernel<V: Vector, S: Sum<V>>(self, simd: V::Simd) -> Box<dyn Counter> {
        let Self { schedule, room, .. } = self;
        match schedule.order {
            2 => Box::new(Kernel::<V, Narrow<V>, 2>::new(simd, schedule, room)),
            3 => Box::new(Kernel::<V, S, 3>::new(simd, schedule, room)),
            4 => Box::new(Kernel::<V, S, 4>::new(simd, schedule, room)),
            5 => Box::new(Kernel::<V, S, 5>::new(simd, schedule, room)),
            _ => Box::new(Kernel::<V, S, 6>::new(simd, schedule, room)),
        }
    }
}

impl WithVector for Layout {
    type Output = Box<dyn Counter>;

    fn with<V: Vector>(self, simd: V::Simd) -> Self::Output {
        // A step of order 2 changes a count by less than a rank can be, so it is never wide.
        if self.wide { self.kernel::<V, Wide<V>>(simd) } else { self.kernel::<V, Narrow<V>>(simd) }
    }
}
