//! The operands, sums and decodes that `gpe_tables::roles` writes, and the trait that they fill in.

use super::anchor::AnchorCounts;
use super::anchor::Side::{Far, Near};
use super::products::Products;
use crate::vector::Vector;

/// The arithmetic of one order. Patterns are read towards the mover, which is their last point.
///
/// `below` and `above` are the points of the window on each side of the mover's height.
pub trait Generated: Send + 'static {
    const ORDER: usize;
    /// The operands of a vector of anchors, without their high digits.
    const SLOTS: usize;
    /// From this slot on, operands have a high digit where roles are long. Those follow the slots.
    const FIRST_LONG_SLOT: usize;
    /// The two slots whose products each sum adds up. Only the second can have a high digit.
    const SUMS: &[[usize; 2]];
    /// How many of the first sums give the patterns of fewer than `ORDER` points.
    const SHORTER_SUMS: usize;

    fn operands<V: Products, const IS_LONG: bool>(
        anchor: &AnchorCounts<V, IS_LONG>,
        row: &mut [V::Raw],
    );

    /// At order 5, the counts of the three triples and two quadruples that an arriving point ends.
    fn roles_of_mover(
        below: ScalarLane,
        above: ScalarLane,
        sums: &[ScalarLane],
        out: &mut [ScalarLane],
    );

    /// The counts of the patterns of 1 to `ORDER - 1` points, shortest first.
    fn shorter_counts<V: Vector>(below: V, above: V, sums: &[V], out: &mut [V]);

    /// The counts of the patterns of `ORDER` points. `window` is the profile of the next lower
    /// order, without the mover.
    fn counts<V: Vector>(
        below: V,
        above: V,
        sums: &[V],
        shorter: &[V],
        window: &[V],
        out: &mut [V],
    );
}

/// One wrapping number, with the methods of a vector that a decode calls.
#[derive(Clone, Copy, Default)]
pub struct ScalarLane(pub u64);

// Which of them are used depends on the list of features.
#[allow(dead_code)]
impl ScalarLane {
    inlined! {
        fn splat((): (), value: u32) -> Self { Self(value.into()) }
        fn splat_u64((): (), value: u64) -> Self { Self(value) }
        fn add(self, other: Self) -> Self { Self(self.0.wrapping_add(other.0)) }
        fn sub(self, other: Self) -> Self { Self(self.0.wrapping_sub(other.0)) }
        fn mul(self, other: Self) -> Self { Self(self.0.wrapping_mul(other.0)) }
        fn half(self) -> Self { Self(self.0 / 2) }
        fn pairs(self) -> Self { self.mul(self.sub(Self(1))).half() }
    }
}

pub use self::source::{Order4, Order5};

// All functions of a kind have one signature, whatever their order leaves unused.
#[allow(unused)]
mod source {
    use super::*;

    include!(concat!(env!("OUT_DIR"), "/roles.rs"));
}
