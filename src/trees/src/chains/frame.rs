//! The series as the chain counters see it: mirrored, readable along either axis, cut into strips.

use gpe_exec::{Cancelled, Context};
use gpe_range::{Word, paced};

use crate::point::{Direction, Point, SOUTH, WEST, scan};

/// For each place along one axis: the point's place along the other, and its south-west count.
type FrameAxis = [[u32; 2]];

/// A mirror image of the series.
pub struct Plane {
    time: Vec<[u32; 2]>,
    value: Vec<[u32; 2]>,
}

impl Plane {
    /// The series reversed in time if `mirror` has [`WEST`], and in value if it has [`SOUTH`].
    pub fn new(context: Context, ranks: &[u32], mirror: usize) -> Result<Self, Cancelled> {
        let n = ranks.len();
        let flip = |place: u32, axis| if mirror & axis == 0 { place } else { n as u32 - 1 - place };
        let (mut time, mut value) = (vec![[0; 2]; n], vec![[0; 2]; n]);
        scan(context.part(0.5), ranks, n, |point| {
            let sw = point.quadrants(n)[(WEST | SOUTH) ^ mirror];
            time[flip(point.x, WEST) as usize] = [flip(point.y, SOUTH), sw];
        })?;
        paced(context.part(0.5), n, |x| value[time[x][0] as usize] = [x as u32, time[x][1]])?;
        Ok(Self { time, value })
    }

    pub fn frame(&self, strip: usize, links: usize, leaf: Option<(usize, Direction)>) -> Frame<'_> {
        Frame { time: &self.time, value: &self.value, strip, links, leaf }
    }
}

/// A plane, and the chains to count in it.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    time: &'a FrameAxis,
    value: &'a FrameAxis,
    /// The number of points in a strip.
    pub strip: usize,
    /// The length of a chain, without its cap.
    pub links: usize,
    /// A link that counts once for each point in this quadrant of it.
    pub leaf: Option<(usize, Direction)>,
}

impl Frame<'_> {
    #[inline(always)]
    pub fn len(self) -> usize {
        self.time.len()
    }

    /// The frame with time and value exchanged. A chain stays a chain, with its links reversed.
    pub fn transposed(self) -> Self {
        let leaf = self.leaf.map(|(link, way)| (self.links - 1 - link, way.transposed()));
        Self { time: self.value, value: self.time, leaf, ..self }
    }

    #[inline(always)]
    pub fn at_time(self, x: usize) -> Point {
        let [y, sw] = self.time[x];
        Point { x: x as u32, y, sw }
    }

    #[inline(always)]
    pub fn at_value(self, y: usize) -> Point {
        let [x, sw] = self.value[y];
        Point { x, y: y as u32, sw }
    }

    /// `count` times the weight of `point` as this link.
    #[inline(always)]
    pub fn weigh<W: Word>(self, link: usize, point: Point, count: W) -> W {
        match self.leaf {
            Some((bearer, way)) if bearer == link => {
                count.times(point.quadrants(self.len())[way as usize].into())
            }
            _ => count,
        }
    }

    /// The weight of `point` as this link.
    #[inline(always)]
    pub fn weight<W: Word>(self, link: usize, point: Point) -> W {
        self.weigh(link, point, W::from(1))
    }
}
