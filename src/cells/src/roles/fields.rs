//! Where the counts of the points lie in memory.
//!
//! Each *field* is a 16-bit number for each point, and those of neighbours are consecutive. A point
//! keeps the points below it on either side in time, and at order 5 the digits of its roles.

use super::digits::{Digits, MOST_SHORT_POINTS};
use super::products::Products;

/// The most anchors in a vector. The fields go on for so many after the last point.
pub const MOST_LANES: usize = 32;
/// The fields of the points below an anchor: the earlier ones, and the later ones.
pub const EARLIER: usize = 0;
pub const LATER: usize = 1;

/// Where the digits of a role are among the fields.
#[derive(Clone, Copy)]
pub struct Role {
    pub first_field: usize,
    pub digits: usize,
}

impl Role {
    /// The roles of three points come first: three earlier ones, three later ones, and two middles.
    const fn of_three(index: usize, is_long: bool) -> Self {
        let digits = 1 + is_long as usize;
        Self { first_field: LATER + 1 + index * digits, digits }
    }

    pub const fn triple(time: usize, index: usize, is_long: bool) -> Self {
        Self::of_three(3 * time + index, is_long)
    }

    pub const fn middle(index: usize, is_long: bool) -> Self {
        Self::of_three(6 + index, is_long)
    }

    pub const fn quadruple(time: usize, index: usize, is_long: bool) -> Self {
        let (after_middles, digits) = (Self::of_three(8, is_long), 2 + is_long as usize);
        Self { first_field: after_middles.first_field + (2 * time + index) * digits, digits }
    }
}

/// The fields that a point has.
const fn field_count(order: usize, is_long: bool) -> usize {
    let last = Role::quadruple(LATER, 1, is_long);
    if order == 4 { LATER + 1 } else { last.first_field + last.digits }
}

/// Where the fields of a window's points lie: in *blocks* of consecutive points, field by field.
///
/// At order 5 the pitch is a constant, and so are the addresses in a pass. Long roles then need many
/// blocks, of one cache line a field, and no vector may straddle two. So their passes start at a
/// whole vector, with some lanes before the oldest point. Other windows have one block.
#[derive(Clone, Copy)]
pub struct FieldBlocks {
    pub fields: usize,
    /// The points in a block, and in all blocks.
    pub pitch: usize,
    pub points: usize,
    is_long: bool,
}

impl FieldBlocks {
    #[inline(always)]
    pub const fn new(order: usize, is_long: bool, capacity: usize) -> Self {
        let capacity = if order == 5 && !is_long { MOST_SHORT_POINTS } else { capacity };
        // Some slack lets the window move for a while before it is copied back to the start. An odd
        // number of cache lines spreads the fields of a long block over the cache.
        let points =
            ((capacity + capacity / 8 + 3 * MOST_LANES).div_ceil(MOST_LANES) | 1) * MOST_LANES;
        let pitch = if is_long { MOST_LANES } else { points };
        Self { fields: field_count(order, is_long), pitch, points, is_long }
    }

    /// The index of the first field of a point.
    #[inline(always)]
    pub const fn start(self, point: usize) -> usize {
        let block = if self.is_long { point / MOST_LANES } else { 0 };
        point + block * MOST_LANES * (self.fields - 1)
    }
}

/// The fields of a vector of consecutive points.
#[derive(Clone, Copy)]
pub struct Cursor<V: Products> {
    simd: V::Simd,
    first: *mut u16,
    fields: usize,
    pitch: usize,
}

impl<V: Products> Cursor<V> {
    /// # Safety
    ///
    /// From `first`, each of the `fields` must have a whole vector, `pitch` after the one before.
    /// While the cursor lives, nothing but cursors may touch them.
    #[inline(always)]
    pub unsafe fn new(simd: V::Simd, first: *mut u16, fields: usize, pitch: usize) -> Self {
        Self { simd, first, fields, pitch }
    }

    /// The assertion is about constants, and costs nothing.
    #[inline(always)]
    fn place(self, field: usize) -> *mut V::Raw {
        assert!(field < self.fields);
        self.first.wrapping_add(field * self.pitch).cast()
    }

    #[inline(always)]
    pub fn load(self, field: usize) -> V {
        // SAFETY: by the contract of `new`, the vector lies within the fields, and any bits
        // are a valid vector.
        V::new(self.simd, unsafe { self.place(field).read_unaligned() })
    }

    #[inline(always)]
    pub fn store(self, field: usize, value: V) {
        // SAFETY: as for `load`, and by the same contract no reference into the fields is in use.
        unsafe { self.place(field).write_unaligned(value.raw()) }
    }

    #[inline(always)]
    pub fn load_role(self, role: Role) -> Digits<V> {
        let mut number = Digits::short(V::splat(self.simd, 0));
        for place in 0..role.digits {
            number.0[place] = self.load(role.first_field + place);
        }
        number
    }
}
