//! One window at a time, with an anchor in each vector lane. Orders 2 to 7.
//!
//! This serves few or long windows, windows of changing length, and live data. Memory is
//! O(window + k!).

mod products;
mod slider;
mod tally;

use gpe_exec::{Cancelled, Context, Isa};

use self::products::BATCH;
use self::slider::CellSlider;
use crate::table::CellTable;
use crate::vector::{LaneWidth, Vector, WithVector};

/// A window of points that knows how each arrival and departure changes its profile.
///
/// It sees ranks alone. After [`Cancelled`] its counts mean nothing.
pub trait Slider: Send {
    /// Appends a point that has `below` of the window's points under it. If `counted`, adds the
    /// subsets that end at it.
    fn push(&mut self, context: Context, below: usize, counted: bool) -> Result<(), Cancelled>;

    /// Drops the oldest point. If `counted`, subtracts the subsets that start at it.
    fn pop(&mut self, context: Context, counted: bool) -> Result<(), Cancelled>;

    /// Drops all points, and counts nothing.
    fn clear(&mut self);

    /// Moves what was counted since the last call into `profile`, in wrapping arithmetic.
    fn drain(&mut self, profile: &mut [u128]);
}

/// The operations of a count.
#[derive(Clone, Copy, Debug)]
pub struct Work {
    /// The passes over the inner anchors.
    pub sweeps: f64,
    /// The vector operations in all of them.
    pub operations: f64,
}

/// The narrowest lanes that hold the products of so many points.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub(crate) isa: Isa,
    pub(crate) order: usize,
    capacity: usize,
    /// The bits in a lane: 16, 32 or 64.
    pub bits: u32,
    /// How many products a lane sums before the lanes are added up.
    pub(crate) room: usize,
}

impl Layout {
    /// For a [`Slider`] of up to `capacity` points. `None` if a product may pass 64 bits.
    pub fn sliding(isa: Isa, order: usize, capacity: usize) -> Option<Self> {
        let table = CellTable::sliding(order);
        // Eight 64-bit lanes must have a sum that fits one. With little room, adding up narrow
        // lanes costs more than wider ones do.
        [(16, 16, 6), (32, 32, 2), (64, 61, 1)].into_iter().find_map(|(bits, usable, least)| {
            let room = table.room(capacity.saturating_sub(2), usable).min(BATCH);
            (room >= least).then_some(Self { isa, order, capacity, bits, room })
        })
    }

    /// The number of anchors in a vector.
    pub fn lanes(&self) -> usize {
        self.isa.vector_bytes() * 8 / self.bits as usize
    }

    /// A new slider.
    pub fn slider(self) -> Box<dyn Slider> {
        let work = NewSlider(self);
        match self.bits {
            16 => u16::dispatch(self.isa, work),
            32 => u32::dispatch(self.isa, work),
            _ => u64::dispatch(self.isa, work),
        }
    }
}

struct NewSlider(Layout);

impl WithVector for NewSlider {
    type Output = Box<dyn Slider>;

    fn with<V: Vector>(self, simd: V::Simd) -> Self::Output {
        let Layout { order, capacity, room, .. } = self.0;
        match order {
            ..=4 => Box::new(CellSlider::<V, 1>::new(simd, order, capacity, room)),
            5 | 6 => Box::new(CellSlider::<V, 2>::new(simd, order, capacity, room)),
            _ => Box::new(CellSlider::<V, 3>::new(simd, order, capacity, room)),
        }
    }
}
