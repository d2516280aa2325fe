//! What a vector of anchors sees of a mover, and how the mover changes their roles.
//!
//! An anchor is *low* if it lies below the mover, and else *high*.
//!
//! | roles | read away from the anchor, on either side | what a mover adds on its own side |
//! | --- | --- | --- |
//! | triple 0 | `312.0` | if the anchor is high: the near points below the mover |
//! | triple 1 | `123.0` | if it is low: the near points between the two heights |
//! | triple 2 | `213.0` | if it is low: the near points below the anchor |
//! | quadruple 0 | `3124.0` | if it is low: triple 0 |
//! | quadruple 1 | `2341.0` | if it is high: triple 1 |
//!
//! Two more have the anchor in the middle, and are kept in forward time only: `132.1` and `213.1`.

use super::digits::Digits;
use super::fields::{Cursor, EARLIER, LATER, Role};
use super::products::Products;

/// The points between an anchor and the mover, or those beyond the anchor.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Near,
    Far,
}

/// The points on one side of each anchor.
#[derive(Clone, Copy)]
pub struct SideCounts<V> {
    pub all: V,
    pub below_anchor: V,
    pub below_mover: V,
}

impl<V: Products> SideCounts<V> {
    #[inline(always)]
    fn keep(self, mask: V::Mask) -> Self {
        Self {
            all: self.all.keep(mask),
            below_anchor: self.below_anchor.keep(mask),
            below_mover: self.below_mover.keep(mask),
        }
    }
}

/// What a vector of anchors sees, with time running towards the mover, and without the mover.
///
/// Past the last anchor, every count is zero and both masks are false. Roles have no meaning there.
pub struct AnchorCounts<V: Products, const IS_LONG: bool> {
    pub near: SideCounts<V>,
    pub far: SideCounts<V>,
    /// The number 1.
    pub one: V,
    /// Whether the anchor lies below the mover, and whether above it.
    pub is_low: V::Mask,
    pub is_high: V::Mask,
    pub is_departure: bool,
    pub cursor: Cursor<V>,
}

impl<V: Products, const IS_LONG: bool> AnchorCounts<V, IS_LONG> {
    /// Makes the lanes where `is_anchor` is false count for nothing.
    #[inline(always)]
    pub fn keep_only(&mut self, is_anchor: V::Mask) {
        let simd = self.one.simd();
        self.near = self.near.keep(is_anchor);
        self.far = self.far.keep(is_anchor);
        self.one = self.one.keep(is_anchor);
        self.is_low = V::both(simd, self.is_low, is_anchor);
        self.is_high = V::both(simd, self.is_high, is_anchor);
    }

    #[inline(always)]
    fn time_of(&self, side: Side) -> usize {
        if (side == Side::Near) == self.is_departure { EARLIER } else { LATER }
    }

    #[inline(always)]
    pub fn triple(&self, side: Side, index: usize) -> Digits<V> {
        self.cursor.load_role(Role::triple(self.time_of(side), index, IS_LONG))
    }

    #[inline(always)]
    pub fn quadruple(&self, side: Side, index: usize) -> Digits<V> {
        self.cursor.load_role(Role::quadruple(self.time_of(side), index, IS_LONG))
    }

    #[inline(always)]
    pub fn middle(&self, index: usize) -> Digits<V> {
        let (role, near, far) = (Role::middle(index, IS_LONG), self.near, self.far);
        let forward = self.cursor.load_role(role);
        if !self.is_departure {
            return forward;
        }
        // Two points below the anchor, one on each side, form 132 either forward or in reverse.
        // Two above it form 213 likewise.
        let (near, far) = match index {
            0 => (near.below_anchor, far.below_anchor),
            _ => (near.all.sub(near.below_anchor), far.all.sub(far.below_anchor)),
        };
        near.long_product::<IS_LONG>(far).changed(forward, true, role.digits)
    }

    /// Adds the mover's part to a role, or takes it out for a departure.
    #[inline(always)]
    fn change(&self, role: Role, part: Digits<V>) {
        let number = self.cursor.load_role(role).changed(part, self.is_departure, role.digits);
        for place in 0..role.digits {
            self.cursor.store(role.first_field + place, number.0[place]);
        }
    }

    #[inline(always)]
    pub fn change_triples(&self) {
        let Self { near, far, is_low, is_high, .. } = *self;
        let triples = [
            near.below_mover.keep(is_high),
            near.below_mover.sub(near.below_anchor).keep(is_low),
            near.below_anchor.keep(is_low),
        ];
        for (index, part) in triples.into_iter().enumerate() {
            self.change(
                Role::triple(self.time_of(Side::Near), index, IS_LONG),
                Digits::short(part),
            );
        }
        // The mover is the last point of a middle role if it arrives, and the first if it departs.
        let middles = match self.is_departure {
            false => [far.below_mover, far.below_mover.sub(far.below_anchor)],
            true => [far.below_anchor.sub(far.below_mover), far.all.sub(far.below_mover)],
        };
        self.change(Role::middle(0, IS_LONG), Digits::short(middles[0].keep(is_high)));
        self.change(Role::middle(1, IS_LONG), Digits::short(middles[1].keep(is_low)));
    }

    /// The triples must be those without the mover.
    #[inline(always)]
    pub fn change_quadruples(&self) {
        let time = self.time_of(Side::Near);
        self.change(
            Role::quadruple(time, 0, IS_LONG),
            self.triple(Side::Near, 0).keep(self.is_low),
        );
        self.change(
            Role::quadruple(time, 1, IS_LONG),
            self.triple(Side::Near, 1).keep(self.is_high),
        );
    }
}
