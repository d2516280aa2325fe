//! The role counter: one window at a time, with an anchor in each vector lane. Orders 4 and 5.
//!
//! A step costs O(window), and so does the memory. The window may grow and shrink in any way.
//!
//! The *mover* is the point that arrives or departs, and an *anchor* is any other point of the
//! window. A *role* is a pattern with one position marked: `312.0` is the pattern 312 with its
//! first point marked. Some patterns of order 5 depend on the order of two points on one side of an
//! anchor. That order does not depend on the mover, so each anchor remembers how often it plays a
//! few roles, and no loop over pairs is needed. An arrival is, in scalar code:
//!
//! ```text
//! sums = 0
//! earlier_below_mover = 0
//! for anchor in window:                         # from the oldest
//!     is_low = anchor < mover
//!     operands = counts around the anchor, and its roles
//!     for each sum:
//!         sums[sum] += operands[first[sum]] * operands[second[sum]]
//!     anchor.roles += what the mover adds to each, if is_low or if not
//!     earlier_below_mover += is_low
//! counts = decode(sums)                         # of the patterns that end at the mover
//! profile += counts
//! window.append(mover, with the roles that end at it, from counts)
//! ```
//!
//! A departure is the same with time reversed, and takes its part out of the roles first.
//! `gpe_tables::roles` derives the operands, the sums and the decode. The optimisations, in turn:
//!
//! 1. Each count of the anchors is an array of 16-bit numbers, so a vector takes 8 to 32 anchors
//!    at once (`fields`, `window`). A count that may not fit is kept in digits of 15 bits (`digits`).
//! 2. The operands of some hundreds of anchors are written once. The sums then go over them in
//!    groups that stay in registers, and one instruction multiplies and adds in pairs (`sums`).
//! 3. High digits are summed only for those vectors of anchors in which one is not zero.
//! 4. The sums of eight steps wait in a queue, and are decoded with a step in each lane (`queue`).
//! 5. The sums that ignore the mover are the window's profile of the next lower order. A running
//!    sum along the lanes of the decode gives them, so they are never taken over the anchors.
//!
//! Two of the roles, and the sum `if_low(1) * role(3124.0)`, which counts the patterns 31245 and 31254:
//!
//! ```
//! #[derive(Default)]
//! struct Anchor {
//!     key: i32,
//!     role_312: u128,
//!     role_3124: u128,
//! }
//! let keys = [6, 1, 4, 2, 7, 5, 9, 3, 8, 10];
//! let mut window: Vec<Anchor> = vec![];
//! let mut sum = 0;
//! for mover in keys {
//!     let mut near_below_mover = 0;
//!     for anchor in window.iter_mut().rev() {
//!         if anchor.key < mover {
//!             sum += anchor.role_3124;
//!             anchor.role_3124 += anchor.role_312;
//!             near_below_mover += 1;
//!         } else {
//!             anchor.role_312 += near_below_mover;
//!         }
//!     }
//!     window.push(Anchor { key: mover, ..Anchor::default() });
//! }
//! let count = |pattern: [u8; 5]| gpe_patterns::enumerate(&keys, 5)[gpe_patterns::index(&pattern)];
//! assert_eq!(sum, count([3, 1, 2, 4, 5]) + count([3, 1, 2, 5, 4]));
//! ```

mod anchor;
mod digits;
mod fields;
mod generated;
mod products;
mod queue;
mod slider;
mod sums;
mod window;

use gpe_exec::Isa;
use gpe_patterns::factorial;

use self::generated::{Generated, Order4, Order5};
use self::products::{Products, Transpose};
use self::slider::RoleSlider;
use crate::anchors::Slider;
use crate::lags::Counts;
use crate::vector::Vector;
use crate::vector::portable::Portable;
#[cfg(target_arch = "x86_64")]
use crate::vector::x86::{Avx2, Avx512};

/// The most points in a window. Ranks and positions are signed 16-bit numbers, and the last vector
/// of anchors counts up to 31 positions further.
pub const MOST_POINTS: usize = 32_000;

/// A [`Slider`] that can also hand over the profiles of many windows at once.
///
/// Those profiles are running totals of all that it has counted, in wrapping arithmetic. They are
/// exact if the `largest_count` of its [`RoleLayout`] holds for them.
pub trait BatchSlider: Slider {
    /// Notes the profile as it is now. At most [`RoleLayout::batch`] may be waiting.
    fn mark(&mut self);

    /// Moves the window by one point and marks its profile, for each of `keys` after the first
    /// `window`. Those first keys are the points that it holds, and no key may be missing.
    fn slide(&mut self, keys: &[i64], window: usize);

    /// The marked profiles, which it then forgets. Their pitch is [`RoleLayout::pitch`].
    fn take_marked(&mut self) -> Counts<'_>;

    /// Starts the running totals from zero again.
    fn reset_totals(&mut self);
}

/// An order and a longest window, with the narrowest integers that hold them.
#[derive(Clone, Copy, Debug)]
pub struct RoleLayout {
    isa: Isa,
    /// The order of the patterns.
    pub order: usize,
    capacity: usize,
    /// Whether sums and counts have 64 bits in place of 32.
    pub is_wide: bool,
    batch: usize,
}

impl RoleLayout {
    /// For windows of up to `capacity` points, and profiles that sum to at most `largest_count`.
    /// `None` if it has no kernel for the order, or if the window is too long.
    pub fn new(isa: Isa, order: usize, capacity: usize, largest_count: u128) -> Option<Self> {
        // A narrow profile of a whole window limits it to 568 points at order 4 and to 222 at order
        // 5. Then a sum is below 568^3 or 222^4, and fits 32 bits, and
        // the changes of eight steps, at most 8 C(567, 3) or 8 C(221, 4), fit 31 bits.
        let largest_count = largest_count.max(gpe_patterns::binomial(capacity, order)?);
        let is_wide = largest_count > u32::MAX.into();
        let is_served = (4..=5).contains(&order) && capacity <= MOST_POINTS;
        // Enough to hide the cost of handing a batch on.
        let batch = if order == 4 { 128 } else { 64 };
        is_served.then_some(Self { isa, order, capacity, is_wide, batch })
    }

    /// The same in less memory, for a slider that is only drained.
    pub fn without_batches(self) -> Self {
        Self { batch: 0, ..self }
    }

    /// Whether the roles of an anchor may need one more digit than in a short window.
    pub fn has_long_roles(&self) -> bool {
        self.order == 5 && self.capacity > digits::MOST_SHORT_POINTS
    }

    /// The most profiles in a batch.
    pub fn batch(&self) -> usize {
        self.batch
    }

    /// The distance from one pattern's counts to the next one's in a batch.
    pub fn pitch(&self) -> usize {
        self.batch() + queue::STEPS
    }

    /// All the memory of a slider, rounded up.
    pub fn bytes(&self) -> usize {
        let blocks = fields::FieldBlocks::new(self.order, self.has_long_roles(), self.capacity);
        let anchors = blocks.fields * blocks.points * size_of::<u16>();
        // A row of operands takes at most 100 bytes an anchor.
        let rows = sums::ROW_BYTES.min(100 * (self.capacity + 32).next_multiple_of(32));
        // For each pattern: a batch, and less than 500 bytes for the queue and the decode.
        let profiles = factorial(self.order) * (self.pitch() * size_of::<u64>() + 500);
        anchors + rows + profiles
    }

    /// A new slider.
    pub fn slider(self) -> Box<dyn BatchSlider> {
        match self.isa {
            Isa::Portable => self.slider_of::<Portable<u16>>(()),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2(simd) => self.slider_of::<Avx2<u16>>(simd),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512(simd) => self.slider_of::<Avx512<u16>>(simd),
        }
    }

    fn slider_of<V: Products>(self, simd: V::Simd) -> Box<dyn BatchSlider> {
        match (self.order, self.is_wide) {
            (Order4::ORDER, false) => self.boxed::<V, Order4, V::Narrow, false>(simd),
            (Order4::ORDER, true) => self.boxed::<V, Order4, V::Wide, false>(simd),
            (_, false) => self.boxed::<V, Order5, V::Narrow, false>(simd),
            _ if self.has_long_roles() => self.boxed::<V, Order5, V::Wide, true>(simd),
            _ => self.boxed::<V, Order5, V::Wide, false>(simd),
        }
    }

    fn boxed<V, G, D, const IS_LONG: bool>(self, simd: V::Simd) -> Box<dyn BatchSlider>
    where
        V: Products,
        G: Generated,
        D: Transpose<Simd = <V::Narrow as Vector>::Simd>,
    {
        Box::new(RoleSlider::<V, G, D, IS_LONG>::new(simd, self))
    }
}
