//! The ranks of a window in every lane. An arrival or a departure costs O(window).
//!
//! A missing point ranks above all others. So it lies below no anchor, and only the width of its
//! column has to leave it out.

use crate::MISSING;
use crate::deque::Deque;
use crate::vector::{Lane, Vector};

/// The key of one point in every lane. Lanes of 32 bits use the first half.
type Keys<V> = [<V as Vector>::Long; 4];

/// A point of the window.
#[derive(Clone, Copy)]
pub struct Point<V> {
    /// How many points of the window lie below it.
    pub rank: V,
    /// How many of those are earlier.
    pub earlier_below: V,
}

/// The point that arrives or has departed. Where it is missing both counts are 0, which leaves it
/// no anchors.
#[derive(Clone, Copy)]
pub struct Mover<V> {
    /// How many points of the window lie below it.
    pub below: V,
    /// How many points of the window are present.
    pub present: V,
}

/// A point that is ranked, but not yet in the window.
pub struct Arrival<V: Vector> {
    pub mover: Mover<V>,
    keys: Keys<V>,
    below: V,
    is_present: V::Mask,
}

pub struct Window<V: Vector> {
    keys: Deque<Keys<V>>,
    pub points: Deque<Point<V>>,
    present: V,
}

impl<V: Vector> Window<V> {
    const PARTS: usize = V::LANES / V::Long::LANES;

    pub fn new(simd: V::Simd, capacity: usize) -> Self {
        let zero = V::splat(simd, 0);
        Self {
            keys: Deque::new(capacity, 0, [V::Long::splat(simd, 0); 4]),
            points: Deque::new(capacity, 0, Point { rank: zero, earlier_below: zero }),
            present: zero,
        }
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.keys.clear();
        self.points.clear();
        self.present = V::splat(self.present.simd(), 0);
    }

    /// Ranks the next point, whose key in lane `i` is `keys[i * stride]`.
    #[inline(always)]
    pub fn read(&self, keys: &[i64], stride: usize) -> Arrival<V> {
        let simd = self.present.simd();
        let (zero, long) = (V::Long::splat(simd, 0), V::Long::LANES);
        let (mut new, mut above) = ([zero; 4], [zero; 4]);
        for (part, new) in new.iter_mut().enumerate().take(Self::PARTS) {
            *new = V::Long::from_fn(simd, |i| keys[(part * long + i) * stride] as u64);
        }
        for old in self.keys.iter() {
            for part in 0..Self::PARTS {
                above[part] = above[part].up_if(new[part].less(old[part]));
            }
        }
        // The sign bit of the narrowed count carries whether the point is present.
        let sign = V::Long::splat(simd, 1 << (V::Lane::BITS - 1));
        let missing = V::Long::from_fn(simd, |_| MISSING as u64);
        for part in 0..Self::PARTS {
            above[part] = above[part].add_if(new[part].less(missing), sign);
        }
        let above = V::from_fn(simd, |i| above[i / long].lane(i % long));
        let is_present = above.less(V::splat(simd, 0));
        let above = above.add_if(is_present, V::splat(simd, 1 << (V::Lane::BITS - 1)));
        let below = V::splat(simd, self.points.len()).sub(above);

        let mover = Mover { below: below.keep(is_present), present: self.present.keep(is_present) };
        Arrival { mover, keys: new, below, is_present }
    }

    /// Adds the point that was last read.
    #[inline(always)]
    pub fn push(&mut self, Arrival { keys, below, is_present, .. }: Arrival<V>) {
        let highest_below = below.sub(V::splat(below.simd(), 1));
        for point in self.points.iter_mut() {
            point.rank = point.rank.up_if(highest_below.less(point.rank));
        }
        self.keys.push(keys);
        self.points.push(Point { rank: below, earlier_below: below });
        self.present = self.present.up_if(is_present);
    }

    /// Removes the oldest point.
    #[inline(always)]
    pub fn depart(&mut self) -> Mover<V> {
        self.keys.pop();
        let below = self.points.pop().rank;
        let was_present = below.less(self.present);
        self.present = self.present.down_if(was_present);
        for point in self.points.iter_mut() {
            let was_above = below.less(point.rank);
            point.rank = point.rank.down_if(was_above);
            point.earlier_below = point.earlier_below.down_if(was_above);
        }
        Mover { below: below.keep(was_present), present: self.present.keep(was_present) }
    }
}
