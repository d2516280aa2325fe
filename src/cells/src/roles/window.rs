//! The points of the window, each with what it remembers, and the pass of a mover over them.
//!
//! Each *field* is an array of 16-bit numbers, with one for each point from the oldest. A point
//! keeps the points below it on either side in time, and at order 5 the digits of its roles:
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

use std::convert::identity;
use std::marker::PhantomData;
use std::ops::Range;

use super::digits::{DIGIT_BITS, DIGIT_MASK, Digits, MOST_SHORT_POINTS};
use super::generated::{Generated, Scalar};
use super::products::Products;

/// The most anchors in a vector. The fields go on for so many after the last point.
const MOST_LANES: usize = 32;
/// The fields of the points below an anchor: the earlier ones, and the later ones.
const EARLIER: usize = 0;
const LATER: usize = 1;

/// The points between an anchor and the mover, or those beyond the anchor.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Near,
    Far,
}

/// Where the digits of a role are among the fields.
#[derive(Clone, Copy)]
struct Role {
    first_field: usize,
    digits: usize,
}

impl Role {
    /// The roles of three points come first: three earlier ones, three later ones, and two middles.
    const fn of_three(index: usize, is_long: bool) -> Self {
        let digits = 1 + is_long as usize;
        Self { first_field: LATER + 1 + index * digits, digits }
    }

    const fn triple(time: usize, index: usize, is_long: bool) -> Self {
        Self::of_three(3 * time + index, is_long)
    }

    const fn middle(index: usize, is_long: bool) -> Self {
        Self::of_three(6 + index, is_long)
    }

    const fn quadruple(time: usize, index: usize, is_long: bool) -> Self {
        let (after_middles, digits) = (Self::of_three(8, is_long), 2 + is_long as usize);
        Self { first_field: after_middles.first_field + (2 * time + index) * digits, digits }
    }
}

/// The fields that a point has.
pub const fn field_count(order: usize, is_long: bool) -> usize {
    let last = Role::quadruple(LATER, 1, is_long);
    if order == 4 { LATER + 1 } else { last.first_field + last.digits }
}

/// The length of a field. Its slack lets the window move for a while before it is copied back to
/// the start, and an odd number of cache lines spreads the fields over the cache.
///
/// Short roles have one length for all windows. As a constant it makes their addresses constant.
#[inline(always)]
pub const fn pitch(order: usize, is_long: bool, capacity: usize) -> usize {
    let capacity = if order == 5 && !is_long { MOST_SHORT_POINTS } else { capacity };
    ((capacity + capacity / 8 + 3 * MOST_LANES).div_ceil(32) | 1) * 32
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

/// The fields of a vector of consecutive points.
#[derive(Clone, Copy)]
struct Cursor<'a, V: Products> {
    simd: V::Simd,
    /// From here, each of the `fields` has a whole vector, `pitch` after the one before.
    first: *mut u16,
    fields: usize,
    pitch: usize,
    borrow: PhantomData<&'a mut [u16]>,
}

impl<V: Products> Cursor<'_, V> {
    /// The assertion is about constants, and costs nothing.
    #[inline(always)]
    fn place(self, field: usize) -> *mut V::Raw {
        assert!(field < self.fields);
        self.first.wrapping_add(field * self.pitch).cast()
    }

    #[inline(always)]
    fn load(self, field: usize) -> V {
        // SAFETY: by the invariant of `first`, the vector lies in the borrowed fields, and any bits
        // are a valid vector.
        V::new(self.simd, unsafe { self.place(field).read_unaligned() })
    }

    #[inline(always)]
    fn store(self, field: usize, value: V) {
        // SAFETY: as for `load`. No reference into the fields lives beside a cursor.
        unsafe { self.place(field).write_unaligned(value.raw()) }
    }

    #[inline(always)]
    fn load_role(self, role: Role) -> Digits<V> {
        let mut number = Digits::short(V::splat(self.simd, 0));
        for place in 0..role.digits {
            number.0[place] = self.load(role.first_field + place);
        }
        number
    }
}

/// What a vector of anchors sees, with time running towards the mover, and without the mover.
///
/// Past the last anchor, every count is zero and both masks are false. Roles have no meaning there.
pub struct AnchorCounts<'a, V: Products, const IS_LONG: bool> {
    pub near: SideCounts<V>,
    pub far: SideCounts<V>,
    /// The number 1.
    pub one: V,
    /// Whether the anchor lies below the mover, and whether above it.
    pub is_low: V::Mask,
    pub is_high: V::Mask,
    is_departure: bool,
    cursor: Cursor<'a, V>,
}

impl<V: Products, const IS_LONG: bool> AnchorCounts<'_, V, IS_LONG> {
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
    fn change_triples(&self) {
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
    fn change_quadruples(&self) {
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

/// How far a mover has come over the anchors. Each count is the same in all lanes.
pub struct Pass<V> {
    /// The anchors below the mover: all of them, and those that it has passed.
    below: V,
    passed_below: V,
}

impl<V: Products> Pass<V> {
    #[inline(always)]
    pub fn new(simd: V::Simd, below: usize) -> Self {
        Self { below: V::splat(simd, below), passed_below: V::splat(simd, 0) }
    }
}

/// The points of a window, for the kernel `G`.
pub struct Window<G, const IS_LONG: bool> {
    fields: Vec<u16>,
    capacity: usize,
    /// Where the points are in each field. A vector from any of them ends within the field.
    points: Range<usize>,
    kernel: PhantomData<G>,
}

impl<G: Generated, const IS_LONG: bool> Window<G, IS_LONG> {
    const FIELDS: usize = field_count(G::ORDER, IS_LONG);
    const HAS_ROLES: bool = G::ORDER == 5;
    /// The operands of a vector of anchors, with their high digits.
    pub const ROW: usize = G::SLOTS + if IS_LONG { G::SLOTS - G::FIRST_LONG_SLOT } else { 0 };

    pub fn new(capacity: usize) -> Self {
        assert!(!Self::HAS_ROLES || IS_LONG || capacity <= MOST_SHORT_POINTS);
        let fields = vec![0; Self::FIELDS * pitch(G::ORDER, IS_LONG, capacity)];
        Self { fields, capacity, points: 0..0, kernel: PhantomData }
    }

    #[inline(always)]
    fn pitch(&self) -> usize {
        pitch(G::ORDER, IS_LONG, self.capacity)
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.points.end - self.points.start
    }

    pub fn clear(&mut self) {
        self.points = 0..0;
    }

    /// Drops the oldest point, and returns the number of points below it. A pass must follow.
    #[inline(always)]
    pub fn remove_oldest(&mut self) -> usize {
        assert!(!self.points.is_empty(), "an empty window has no point to drop");
        self.points.start += 1;
        self.fields[LATER * self.pitch() + self.points.start - 1].into()
    }

    /// Appends a point after its pass, with the three triples and two quadruples that end at it.
    #[inline(always)]
    pub fn append(&mut self, below: usize, roles: [Scalar; 5]) {
        assert!(self.len() < self.capacity, "the window is full");
        if self.points.end + MOST_LANES >= self.pitch() {
            self.move_to_start();
        }
        let pitch = self.pitch();
        let point = &mut self.fields[self.points.end..][..=(Self::FIELDS - 1) * pitch];
        for field in 0..Self::FIELDS {
            point[field * pitch] = 0;
        }
        point[EARLIER * pitch] = below as u16;
        for (index, Scalar(count)) in roles.into_iter().enumerate().filter(|_| Self::HAS_ROLES) {
            let role = match index {
                ..3 => Role::triple(EARLIER, index, IS_LONG),
                _ => Role::quadruple(EARLIER, index - 3, IS_LONG),
            };
            for place in 0..role.digits {
                let digit = (count >> (DIGIT_BITS as usize * place)) as usize & DIGIT_MASK;
                point[(role.first_field + place) * pitch] = digit as u16;
            }
        }
        self.points.end += 1;
    }

    #[cold]
    fn move_to_start(&mut self) {
        let pitch = self.pitch();
        for field in self.fields.chunks_exact_mut(pitch) {
            field.copy_within(self.points.clone(), 0);
        }
        self.points = 0..self.len();
    }

    /// Takes the mover past the anchors from the one at `first` on, a vector for each of `rows`:
    /// writes their operands, and changes what they remember. Says whether a high digit is in use.
    #[inline(always)]
    pub fn pass<V: Products, const IS_DEPARTURE: bool>(
        &mut self,
        pass: &mut Pass<V>,
        first: usize,
        rows: &mut [V::Raw],
    ) -> bool {
        let (simd, anchors) = (pass.below.simd(), self.len());
        let (zero, one) = (V::splat(simd, 0), V::splat(simd, 1));
        let lanes = V::from_fn(simd, |lane| lane as u64);
        let mut earlier_points = lanes.add(V::splat(simd, first));
        let (mut high_digits, below) = (zero, pass.below);
        let vectors =
            (anchors.saturating_sub(first)).div_ceil(V::LANES).min(rows.len() / Self::ROW);
        let (start, pitch) = (self.points.start + first, self.pitch());
        let start = self.fields.as_mut_ptr().wrapping_add(start);
        // Each of these vectors starts at one of the points, so the invariant of `points` gives that
        // of the cursor.
        let cursor_at = |vector: usize| Cursor::<V> {
            simd,
            first: start.wrapping_add(vector * V::LANES),
            fields: Self::FIELDS,
            pitch,
            borrow: PhantomData,
        };
        let mut count_lows = identity(
            #[inline(always)]
            |cursor: Cursor<V>| {
                let lows =
                    V::count_lanes(simd, cursor.load(EARLIER).add(cursor.load(LATER)).less(below));
                let so_far = lows.running.add(pass.passed_below);
                pass.passed_below = pass.passed_below.add(lows.total);
                so_far
            },
        );
        // Counting is a long chain of operations. The loop below is too long at order 5 for many of
        // them to overlap, so they get a loop of their own, and wait in the rows.
        if Self::HAS_ROLES {
            for (vector, row) in (0..vectors).zip(rows.chunks_exact_mut(Self::ROW)) {
                row[0] = count_lows(cursor_at(vector)).raw();
            }
        }
        for (vector, row) in (0..vectors).zip(rows.chunks_exact_mut(Self::ROW)) {
            let (cursor, first) = (cursor_at(vector), first + vector * V::LANES);
            let (mut earlier_below, later_below) = (cursor.load(EARLIER), cursor.load(LATER));
            let is_low = earlier_below.add(later_below).less(below);
            let is_high = V::without(simd, zero.less(one), is_low);
            let lows_so_far =
                if Self::HAS_ROLES { V::new(simd, row[0]) } else { count_lows(cursor) };
            if IS_DEPARTURE {
                earlier_below = earlier_below.down_if(is_high);
                cursor.store(EARLIER, earlier_below);
            } else {
                cursor.store(LATER, later_below.up_if(is_high));
            }
            let earlier = SideCounts {
                all: earlier_points,
                below_anchor: earlier_below,
                below_mover: lows_so_far.down_if(is_low),
            };
            let later = SideCounts {
                all: V::splat(simd, anchors - 1).sub(earlier_points),
                below_anchor: later_below,
                below_mover: below.sub(lows_so_far),
            };
            earlier_points = earlier_points.add(V::splat(simd, V::LANES));
            let (near, far) = if IS_DEPARTURE { (earlier, later) } else { (later, earlier) };
            let is_departure = IS_DEPARTURE;
            let mut anchor = AnchorCounts::<V, IS_LONG> {
                near,
                far,
                one,
                is_low,
                is_high,
                is_departure,
                cursor,
            };
            if anchors - first < V::LANES {
                let is_anchor = lanes.less(V::splat(simd, anchors - first));
                anchor.near = near.keep(is_anchor);
                anchor.far = far.keep(is_anchor);
                anchor.one = one.keep(is_anchor);
                anchor.is_low = V::both(simd, is_low, is_anchor);
                anchor.is_high = V::both(simd, is_high, is_anchor);
            }
            Self::visit(&anchor, row);
            if Self::ROW > G::SLOTS {
                let any = row[G::SLOTS..].iter().fold(
                    zero,
                    #[inline(always)]
                    |any, &digit| any.or(zero.with(digit)),
                );
                high_digits = high_digits.or(any.keep(zero.less(anchor.one)));
            }
        }
        Self::ROW > G::SLOTS && high_digits.total() != 0
    }

    /// Writes the operands of a vector of anchors, which see their roles without the mover.
    #[inline(always)]
    fn visit<V: Products>(anchor: &AnchorCounts<V, IS_LONG>, row: &mut [V::Raw]) {
        if Self::HAS_ROLES && anchor.is_departure {
            anchor.change_triples();
            anchor.change_quadruples();
        }
        G::operands(anchor, row);
        if Self::HAS_ROLES && !anchor.is_departure {
            anchor.change_quadruples();
            anchor.change_triples();
        }
    }
}
