//! The points of the window, each with what it remembers, and the pass of a mover over them.

use std::convert::identity;
use std::marker::PhantomData;
use std::ops::Range;

use super::anchor::{AnchorCounts, SideCounts};
use super::digits::{DIGIT_BITS, DIGIT_MASK, MOST_SHORT_POINTS};
use super::fields::{Cursor, EARLIER, FieldBlocks, LATER, MOST_LANES, Role};
use super::generated::{Generated, ScalarLane};
use super::products::Products;

/// One field of consecutive points.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
struct CacheLine([u16; MOST_LANES]);

/// How far a mover has come over the anchors. Each count is the same in all lanes.
pub struct PassProgress<V> {
    /// The anchors below the mover: all of them, and those that it has passed.
    below: V,
    passed_below: V,
}

impl<V: Products> PassProgress<V> {
    #[inline(always)]
    pub fn new(simd: V::Simd, below: usize) -> Self {
        Self { below: V::splat(simd, below), passed_below: V::splat(simd, 0) }
    }
}

/// The points of a window, for the kernel `G`.
pub struct RoleWindow<G, const IS_LONG: bool> {
    lines: Vec<CacheLine>,
    capacity: usize,
    /// The places of the points. A vector from any of them ends within the fields.
    points: Range<usize>,
    kernel: PhantomData<G>,
}

impl<G: Generated, const IS_LONG: bool> RoleWindow<G, IS_LONG> {
    const HAS_ROLES: bool = G::ORDER == 5;
    /// The operands of a vector of anchors, with their high digits.
    pub const ROW: usize = G::SLOTS + if IS_LONG { G::SLOTS - G::FIRST_LONG_SLOT } else { 0 };

    pub fn new(capacity: usize) -> Self {
        assert!(!Self::HAS_ROLES || IS_LONG || capacity <= MOST_SHORT_POINTS);
        let FieldBlocks { fields, points, .. } = FieldBlocks::new(G::ORDER, IS_LONG, capacity);
        let lines = vec![CacheLine([0; MOST_LANES]); fields * points / MOST_LANES];
        Self { lines, capacity, points: 0..0, kernel: PhantomData }
    }

    #[inline(always)]
    fn blocks(&self) -> FieldBlocks {
        FieldBlocks::new(G::ORDER, IS_LONG, self.capacity)
    }

    /// The fields of the point at `place`, a pitch apart.
    #[inline(always)]
    fn fields_of(&mut self, place: usize) -> &mut [u16] {
        let blocks = self.blocks();
        let fields = bytemuck::cast_slice_mut(&mut self.lines);
        &mut fields[blocks.start(place)..][..=(blocks.fields - 1) * blocks.pitch]
    }

    /// The lanes of a pass that lie before the oldest point.
    #[inline(always)]
    fn skipped<V: Products>(&self) -> usize {
        if IS_LONG { self.points.start % V::LANES } else { 0 }
    }

    /// The vectors of a pass.
    #[inline(always)]
    pub fn vectors<V: Products>(&self) -> usize {
        (self.skipped::<V>() + self.len()).div_ceil(V::LANES)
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
        let pitch = self.blocks().pitch;
        self.fields_of(self.points.start - 1)[LATER * pitch].into()
    }

    /// Appends a point after its pass, with the three triples and two quadruples that end at it.
    #[inline(always)]
    pub fn append(&mut self, below: usize, roles: [ScalarLane; 5]) {
        assert!(self.len() < self.capacity, "the window is full");
        if self.points.end + MOST_LANES >= self.blocks().points {
            self.move_to_start();
        }
        let FieldBlocks { fields, pitch, .. } = self.blocks();
        let point = self.fields_of(self.points.end);
        for field in 0..fields {
            point[field * pitch] = 0;
        }
        point[EARLIER * pitch] = below as u16;
        for (index, ScalarLane(count)) in roles.into_iter().enumerate().filter(|_| Self::HAS_ROLES)
        {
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
        let FieldBlocks { fields, pitch, .. } = self.blocks();
        let lines = self.points.start / MOST_LANES;
        if IS_LONG {
            self.lines.copy_within(lines * fields.., 0);
        } else {
            for field in self.lines.chunks_exact_mut(pitch / MOST_LANES) {
                field.copy_within(lines.., 0);
            }
        }
        self.points = self.points.start - lines * MOST_LANES..self.points.end - lines * MOST_LANES;
    }

    /// Takes the mover past the anchors from the vector `first` on, one for each of `rows`:
    /// writes their operands, and changes what they remember. Returns a bit for each row in which
    /// a high digit is in use.
    #[inline(always)]
    pub fn pass<V: Products, const IS_DEPARTURE: bool>(
        &mut self,
        pass: &mut PassProgress<V>,
        first: usize,
        rows: &mut [V::Raw],
    ) -> u64 {
        let (simd, anchors) = (pass.below.simd(), self.len());
        let (zero, one) = (V::splat(simd, 0), V::splat(simd, 1));
        let lanes = V::from_fn(simd, |lane| lane as u64);
        let skipped = self.skipped::<V>();
        let mut earlier_points =
            lanes.add(V::splat(simd, first * V::LANES)).sub(V::splat(simd, skipped));
        let below = pass.below;
        let mut high_rows = 0;
        let all_vectors = self.vectors::<V>();
        let vectors = all_vectors.saturating_sub(first).min(rows.len() / Self::ROW);
        let start = self.points.start - skipped + first * V::LANES;
        let blocks = self.blocks();
        let fields = self.lines.as_mut_ptr().cast::<u16>();
        let cursor_at = |vector: usize| {
            assert!(vector < vectors);
            let first = fields.wrapping_add(blocks.start(start + vector * V::LANES));
            // SAFETY: the vector starts before the end of `points`. So it ends within the one long
            // block, or else is aligned and lies within a short one. This function holds the
            // fields, and reaches them through cursors alone.
            unsafe { Cursor::<V>::new(simd, first, blocks.fields, blocks.pitch) }
        };
        let mut has_departed = earlier_points.less(zero);
        let mut count_lows = identity(
            #[inline(always)]
            |cursor: Cursor<V>| {
                let mut is_low = cursor.load(EARLIER).add(cursor.load(LATER)).less(below);
                if IS_LONG {
                    is_low = V::without(simd, is_low, has_departed);
                    has_departed = zero.less(zero);
                }
                let lows = V::count_lanes(simd, is_low);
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
            let cursor = cursor_at(vector);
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
                all: V::splat(simd, anchors).sub(one).sub(earlier_points),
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
            if first + vector + 1 == all_vectors || (IS_LONG && first + vector == 0) {
                let is_before_end = earlier.all.less(V::splat(simd, anchors));
                anchor.keep_only(V::without(simd, is_before_end, earlier.all.less(zero)));
            }
            Self::visit(&anchor, row);
            if Self::ROW > G::SLOTS {
                let any = row[G::SLOTS..].iter().fold(
                    zero,
                    #[inline(always)]
                    |any, &digit| any.or(zero.with(digit)),
                );
                high_rows |= u64::from(!any.keep(zero.less(anchor.one)).is_zero()) << vector;
            }
        }
        high_rows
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
