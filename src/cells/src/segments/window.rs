//! The ranks of a window in every lane. An arrival or a departure costs O(window).
//!
//! A missing point ranks above all others. So it lies below no anchor, and only the width of its
//! column has to leave it out.

use std::convert::identity;

use crate::MISSING;
use crate::deque::Deque;
use crate::vector::{Lane, Vector};

/// The key of one point in every lane. Lanes of 32 bits use the first half.
type Keys<V> = [<<V as Vector>::Long as Vector>::Raw; 4];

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

impl<V: Vector> Point<V> {
    /// Its rank, and how many points before it and after it lie below it. A departure sees time
    /// `mirrored`, so that the window always comes before the moving point.
    #[inline(always)]
    pub fn seen(self, mirrored: bool) -> (V, V, V) {
        let (earlier, later) = (self.earlier_below, self.rank.sub(self.earlier_below));
        if mirrored { (self.rank, later, earlier) } else { (self.rank, earlier, later) }
    }
}

/// The points of each lane that are turned into vectors at once: a cache line of keys.
const AHEAD: usize = 8;

/// A window in every lane. Between its methods, the point that moves is not one of `points`.
pub struct Window<V: Vector> {
    keys: Deque<Keys<V>>,
    pub points: Deque<Point<V>>,
    pub mover: Mover<V>,
    present: V,
    /// The points added since the window was cleared.
    pub read: usize,
    ahead: [Keys<V>; AHEAD],
    /// The rank of the point last read, and whether it is present.
    arrival: (V, V::Mask),
}

impl<V: Vector> Window<V> {
    const PARTS: usize = V::LANES / V::Long::LANES;

    pub fn new(simd: V::Simd, capacity: usize) -> Self {
        let (zero, keys) = (V::splat(simd, 0), [V::Long::splat(simd, 0).raw(); 4]);
        Self {
            keys: Deque::new(capacity, 0, keys),
            points: Deque::new(capacity, 0, Point { rank: zero, earlier_below: zero }),
            mover: Mover { below: zero, present: zero },
            present: zero,
            read: 0,
            ahead: [keys; AHEAD],
            arrival: (zero, zero.less(zero)),
        }
    }

    pub fn clear(&mut self) {
        self.keys.clear();
        self.points.clear();
        (self.present, self.read) = (V::splat(self.present.simd(), 0), 0);
    }

    /// Makes the next point of each lane the mover. The lanes share `keys` in equal parts.
    #[inline(never)]
    pub fn read(&mut self, keys: &[i64]) {
        V::vectorize(
            self.present.simd(),
            #[inline(always)]
            || {
                let simd = self.present.simd();
                if self.read.is_multiple_of(AHEAD) {
                    transpose::<V>(keys, self.read, &mut self.ahead);
                }
                let (zero, one) = (V::Long::splat(simd, 0), V::Long::one(simd));
                let (mut new, mut above) = ([zero; 4], [zero; 4]);
                for (new, &keys) in new.iter_mut().zip(&self.ahead[self.read % AHEAD]) {
                    *new = V::Long::new(simd, keys);
                }
                for old in self.keys.iter() {
                    for part in 0..Self::PARTS {
                        above[part] =
                            above[part].add_if(new[part].less(V::Long::new(simd, old[part])), one);
                    }
                }
                // The sign bit of the narrowed count carries whether the point is present.
                let sign = 1 << (V::Lane::BITS - 1);
                let (missing, mut long) =
                    (V::Long::from_fn(simd, |_| MISSING as u64), [zero.raw(); 4]);
                for part in 0..Self::PARTS {
                    long[part] = above[part]
                        .add_if(new[part].less(missing), V::Long::splat(simd, sign))
                        .raw();
                }
                let long = V::Long::lanes_mut(&mut long);
                let above = V::from_fn(simd, |lane| long[lane]);
                let is_present = above.less(V::splat(simd, 0));
                let below = V::splat(simd, self.points.len())
                    .sub(above.add_if(is_present, V::splat(simd, sign)));
                self.mover =
                    Mover { below: below.keep(is_present), present: self.present.keep(is_present) };
                self.arrival = (below, is_present);
            },
        );
    }

    /// Adds the point that was last read.
    #[inline(never)]
    pub fn push(&mut self) {
        V::vectorize(
            self.present.simd(),
            #[inline(always)]
            || {
                let one = V::one(self.present.simd());
                let highest_below = self.arrival.0.sub(one);
                for point in self.points.iter_mut() {
                    point.rank = point.rank.add_if(highest_below.less(point.rank), one);
                }
                self.append(one);
            },
        );
    }

    /// Adds the point that was last read, and then removes the oldest and makes it the mover.
    #[inline(never)]
    pub fn push_and_depart<const K: usize>(&mut self) {
        V::vectorize(
            self.present.simd(),
            #[inline(always)]
            || {
                let one = V::one(self.present.simd());
                let highest_below = self.arrival.0.sub(one);
                let joined = identity(
                    #[inline(always)]
                    |rank: V| rank.add_if(highest_below.less(rank), one),
                );
                self.keys.pop();
                let below = joined(self.points.pop().rank);
                for point in self.points.iter_mut() {
                    let rank = joined(point.rank);
                    let was_above = below.less(rank);
                    point.rank = rank.sub_if(was_above, one);
                    // Order 2 has no anchors.
                    if K > 2 {
                        point.earlier_below = point.earlier_below.sub_if(was_above, one);
                    }
                }
                self.arrival.0 = self.arrival.0.sub_if(below.less(self.arrival.0), one);
                self.append(one);
                let was_present = below.less(self.present);
                self.present = self.present.sub_if(was_present, one);
                self.mover = Mover {
                    below: below.keep(was_present),
                    present: self.present.keep(was_present),
                };
            },
        );
    }

    #[inline(always)]
    fn append(&mut self, one: V) {
        let (below, is_present) = self.arrival;
        self.keys.push(self.ahead[self.read % AHEAD]);
        self.points.push(Point { rank: below, earlier_below: below });
        self.present = self.present.add_if(is_present, one);
        self.read += 1;
    }
}

/// Copies the points of each lane from `first` on into that lane of `ahead`.
#[inline(never)]
fn transpose<V: Vector>(keys: &[i64], first: usize, ahead: &mut [Keys<V>; AHEAD]) {
    let (pitch, row) = (keys.len() / V::LANES, 4 * V::Long::LANES);
    let ahead = V::Long::lanes_mut(ahead.as_flattened_mut());
    for lane in 0..V::LANES {
        let keys = &keys[lane * pitch + first..];
        let mut copy =
            |keys: &[i64]| (0..).zip(keys).for_each(|(i, &key)| ahead[i * row + lane] = key as u64);
        match keys.first_chunk::<AHEAD>() {
            Some(keys) => copy(keys),
            None => copy(keys),
        }
    }
}
