//! A point of the series, and how many others lie in each of its quadrants.

use gpe_exec::{Cancelled, Context};
use gpe_range::{RankSet, paced};

/// The bit of a quadrant, or of a colour, that means earlier in time.
pub const WEST: usize = 1;
/// The bit of a quadrant, or of a colour, that means lower in value.
pub const SOUTH: usize = 2;

/// A quadrant around a point. East is later in time, and north is higher in value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// Later and higher.
    NE,
    /// Earlier and higher.
    NW,
    /// Later and lower.
    SE,
    /// Earlier and lower.
    SW,
}

impl Direction {
    /// Every direction, in the order of their numbers.
    pub const ALL: [Self; 4] = [Self::NE, Self::NW, Self::SE, Self::SW];

    /// `"NE"`, `"NW"`, `"SE"` or `"SW"`.
    pub fn name(self) -> &'static str {
        ["NE", "NW", "SE", "SW"][self as usize]
    }

    /// The same quadrant once time and value have changed places.
    pub(crate) fn transposed(self) -> Self {
        [Self::NE, Self::SE, Self::NW, Self::SW][self as usize]
    }
}

/// A point, with the one quadrant count from which the other three follow.
#[derive(Clone, Copy, Debug, Default)]
pub struct Point {
    /// Its time.
    pub x: u32,
    /// Its rank.
    pub y: u32,
    /// The number of earlier and lower points.
    pub sw: u32,
}

impl Point {
    /// The number of points in each [`Direction`], in a series of `n`.
    #[inline(always)]
    pub fn quadrants(self, n: usize) -> [u32; 4] {
        let (nw, se) = (self.x - self.sw, self.y - self.sw);
        [n as u32 - 1 - self.x - se, nw, se, self.sw]
    }
}

/// Visits the first `len` points in order.
#[inline(always)]
pub fn scan(
    context: Context,
    ranks: &[u32],
    len: usize,
    mut visit: impl FnMut(Point),
) -> Result<(), Cancelled> {
    let mut seen = RankSet::new(ranks.len());
    paced(
        context,
        len,
        #[inline(always)]
        |x| {
            let y = ranks[x];
            visit(Point { x: x as u32, y, sw: seen.count_below(y) });
            seen.insert(y);
        },
    )
}

/// Visits the last `len` points, from the end.
#[inline(always)]
pub fn scan_back(
    context: Context,
    ranks: &[u32],
    len: usize,
    mut visit: impl FnMut(Point),
) -> Result<(), Cancelled> {
    let mut seen = RankSet::new(ranks.len());
    paced(
        context,
        len,
        #[inline(always)]
        |later| {
            let x = ranks.len() - 1 - later;
            let y = ranks[x];
            visit(Point { x: x as u32, y, sw: y - seen.count_below(y) });
            seen.insert(y);
        },
    )
}
