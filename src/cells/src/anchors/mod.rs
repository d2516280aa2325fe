//! The anchors counter: one window at a time, with an anchor in each vector lane. Orders 2 to 7.
//!
//! It serves what neither lag tables nor roles do: order 7, and the longest windows. Memory is
//! O(window + k!). A step costs the window at orders 3 and 4, its square at 5 and 6, and its cube at 7.
//!
//! The moving point and up to three older anchors cut the window into a grid of *cells*. A *monomial* is
//! a product of cell counts, and a *shape* is the pattern of the anchors. An arrival is, in scalar code:
//!
//! ```text
//! for each choice of the anchors:
//!     cells = the number of points in each cell
//!     features[monomial][shape] += the monomial's product of cells, for each monomial
//! profile += decode(features)                   # subtractions only
//! ```
//!
//! A departure is the same with time reversed. `gpe_tables::anchors` writes the monomials and the
//! decode. The optimisations, in turn:
//!
//! 1. The oldest anchor runs in the lanes. Each cell is a difference of two running counts (`slider`).
//! 2. Cells wait in a queue for each pattern of the other anchors, so lanes are full, and are added
//!    up once for a whole queue (`tally`).
//! 3. Monomials with two factors in common share their product (`products`).
//! 4. The decode is linear, so it runs only when a profile is wanted.
//!
//! The arrivals of order 3, where each cell before the anchor is one pattern:
//!
//! ```
//! let keys = [5, 2, 6, 3, 4, 9, 1, 7];
//! let mut profile = [0; 6];
//! for (time, &mover) in keys.iter().enumerate() {
//!     for (position, &anchor) in keys[..time].iter().enumerate() {
//!         let below = |height| keys[..position].iter().filter(|&&key| key < height).count();
//!         let (lower, upper) = (below(anchor.min(mover)), below(anchor.max(mover)));
//!         let cells = [lower, upper - lower, position - upper];
//!         // 123, 213 and 312, or else 132, 231 and 321.
//!         let patterns = if anchor < mover { [0, 2, 4] } else { [1, 3, 5] };
//!         (0..3).for_each(|row| profile[patterns[row]] += cells[row] as u128);
//!     }
//! }
//! assert_eq!(gpe_patterns::enumerate(&keys, 3), profile);
//! ```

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
pub struct AnchorWork {
    /// The passes over the inner anchors.
    pub sweeps: f64,
    /// The vector operations in all of them.
    pub operations: f64,
}

/// The narrowest lanes that hold the products of so many points.
#[derive(Clone, Copy, Debug)]
pub struct AnchorLayout {
    pub(crate) isa: Isa,
    pub(crate) order: usize,
    capacity: usize,
    /// The bits in a lane: 16, 32 or 64.
    pub bits: u32,
    /// How many products a lane sums before the lanes are added up.
    pub(crate) room: usize,
}

impl AnchorLayout {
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

struct NewSlider(AnchorLayout);

impl WithVector for NewSlider {
    type Output = Box<dyn Slider>;

    fn with<V: Vector>(self, simd: V::Simd) -> Self::Output {
        let AnchorLayout { order, capacity, room, .. } = self.0;
        match order {
            ..=4 => Box::new(CellSlider::<V, 1>::new(simd, order, capacity, room)),
            5 | 6 => Box::new(CellSlider::<V, 2>::new(simd, order, capacity, room)),
            _ => Box::new(CellSlider::<V, 3>::new(simd, order, capacity, room)),
        }
    }
}
