//! Counts that follow from the profile of all subsets of a window, by sums alone.
//!
//! A subset of j of n points lies in n - j subsets of j + 1, which gives the profile of each lower
//! order. An occurrence of a corner tree covers a subset of up to k points, which gives its count.

use std::ops::{Add, Div, Mul};
use std::sync::OnceLock;

use gpe_exec::{Context, Isa};
use gpe_patterns::{MAX_ORDER, enumerate, factorial, index, patterns};
use gpe_trees::CornerCounter;

/// Which counts. Each but the first needs a window with at least as many points as the order counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Derivation {
    /// The counts as they are.
    Same,
    /// The profile of this lower order.
    Lower(usize),
    /// The corner trees of the order counted, which is at most [`Derivation::MAX_TREE_ORDER`].
    Trees,
}

/// For each new count, the old ones that it is the sum of, each with its factor.
type Map = Vec<Vec<(usize, u32)>>;

/// From the profile of `order` to a multiple of the next lower one.
fn lowering(order: usize) -> &'static Map {
    static MAPS: [OnceLock<Map>; MAX_ORDER + 1] = [const { OnceLock::new() }; _];
    MAPS[order].get_or_init(|| {
        let mut map = vec![vec![]; factorial(order - 1)];
        for (pattern, ranks) in patterns(order).enumerate() {
            let without = |i: usize| index(&[&ranks[..i], &ranks[i + 1..]].concat());
            let mut lower: Vec<_> = (0..order).map(without).collect();
            lower.sort_unstable();
            for same in lower.chunk_by(usize::eq) {
                map[same[0]].push((pattern, same.len() as u32));
            }
        }
        map
    })
}

/// Where the profile of order `own` starts, among those from `order` down laid end to end.
fn start(order: usize, own: usize) -> usize {
    (own + 1..=order).map(factorial).sum()
}

/// From those profiles to the trees. A factor counts the occurrences that cover all of a pattern.
fn covering(order: usize) -> &'static Map {
    static MAPS: [OnceLock<Map>; Derivation::MAX_TREE_ORDER + 1] = [const { OnceLock::new() }; _];
    MAPS[order].get_or_init(|| {
        let (mut counter, mut map) = (CornerCounter::new(order), Map::new());
        for own in 2..=order {
            for (pattern, ranks) in patterns(own).enumerate() {
                let mut within = vec![0; start(order, own - 1)];
                (2..own).rev().for_each(|lower| within.extend(enumerate(&ranks, lower)));
                let ranks: Vec<_> = ranks.into_iter().map(u32::from).collect();
                let counts =
                    counter.count(Context::unwatched(Isa::Portable, 1), &ranks).unwrap_or_default();
                map.resize(counts.len(), vec![]);
                for (terms, count) in map.iter_mut().zip(counts) {
                    let smaller =
                        terms.iter().map(|&(row, factor)| within[row] * u128::from(factor));
                    let own_count = (count - smaller.sum::<u128>()) as u32;
                    terms.extend(
                        (own_count > 0).then_some((start(order, own) + pattern, own_count)),
                    );
                }
            }
        }
        map
    })
}

/// Floats, while they hold every sum exactly, or long integers.
pub trait ExactCount:
    Copy + Default + From<u32> + Add<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
}
impl ExactCount for f64 {}
impl ExactCount for u128 {}

/// Appends to `rows` what `map` makes of those from `first` on. Each row has `N`s for all lanes.
#[inline(always)]
fn append<T: ExactCount, const N: usize>(
    map: &Map,
    rows: &mut Vec<[T; N]>,
    first: usize,
    pitch: usize,
) {
    let old = rows.len();
    rows.resize(old + map.len() * pitch, [T::default(); N]);
    let (old, new) = rows.split_at_mut(old);
    for (terms, row) in map.iter().zip(new.chunks_exact_mut(pitch)) {
        for (place, out) in row.iter_mut().enumerate() {
            let mut sums = [T::default(); N];
            for &(source, factor) in terms {
                let (counts, factor) = (&old[(first + source) * pitch + place], T::from(factor));
                for i in 0..N {
                    sums[i] = sums[i] + counts[i] * factor;
                }
            }
            *out = sums;
        }
    }
}

impl Derivation {
    pub const MAX_TREE_ORDER: usize = 5;
    /// While n^k is below this, floats hold the sum of the counts of all trees.
    pub const MOST_TREES: u128 = 1 << 45;

    /// The additions that it takes for one window, from the profile of `order`.
    pub fn additions(self, order: usize) -> usize {
        match self {
            Self::Same => 0,
            Self::Lower(lower) => (lower + 1..=order).map(|own| own * factorial(own)).sum(),
            Self::Trees => Self::Lower(2).additions(order) + [2, 20, 250, 4_000][order - 2],
        }
    }

    /// Appends to `rows`, which start with the profile of `order`, what they still lack, and returns
    /// the row where its counts start. `points` has the points present in each lane.
    #[inline(always)]
    pub fn apply<T: ExactCount, const N: usize>(
        self,
        order: usize,
        rows: &mut Vec<[T; N]>,
        points: &[[u32; N]],
    ) -> usize {
        let (pitch, lowest) = (points.len(), if let Self::Lower(lower) = self { lower } else { 2 });
        for own in (lowest..order).rev().filter(|_| self != Self::Same) {
            let first = start(order, own);
            if rows.len() == first * pitch {
                append(lowering(own + 1), rows, start(order, own + 1), pitch);
                for (counts, points) in rows[first * pitch..].iter_mut().zip(points.iter().cycle())
                {
                    for i in 0..N {
                        counts[i] = counts[i] / T::from(points[i].max(own as u32 + 1) - own as u32);
                    }
                }
            }
        }
        match self {
            Self::Same => 0,
            Self::Lower(lower) => start(order, lower),
            Self::Trees => {
                rows.truncate(start(order, 1) * pitch);
                append(covering(order), rows, 0, pitch);
                start(order, 1)
            }
        }
    }
}
