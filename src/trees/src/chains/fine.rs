//! Chains that start in the value strip of their cap and end in its time strip.
//!
//! Time: n + m^3 a strip of m points. Space: n + m^2.
//!
//! ```text
//!            |       cap
//!     heads  | both          value strip of the cap
//!   ---------+------
//!     far    | tails
//! ```
//!
//! A chain with no far point lies among fewer than 2 m points, and is counted link by link. Any
//! other runs from a head, through the far points in the box that it spans with a tail, to that
//! tail. One sweep down the series gives every such box: it sums the points passed in the m gaps
//! between the strip's own points, and stops at each tail.
//!
//! With four links the box may hold two of them. Its descending pairs are all its pairs less the
//! ascending ones. And since the box shares its upper right corner with the far region, the points
//! that ascend from one of its points do not depend on the head or the tail. They are
//!
//! ```text
//! far - 1 - (far points before it) - (far points below it) + (points south-west of it)
//! ```
//!
//! where the first bracket depends on the value strip alone and the second on the time strip alone.
//! So each is a weight for one more sweep, the second in the transposed frame.

use gpe_exec::{Cancelled, Context};
use gpe_range::{Fenwick, Word, paced, zero};

use super::frame::Frame;
use crate::point::Point;

/// Points swept between reports.
const BLOCK: usize = 1 << 13;

/// Adds the chains of each cap, part to `by_value` and part to `by_time`.
pub fn add<W: Word>(
    context: Context,
    frame: Frame,
    by_value: &mut [W],
    by_time: &mut [W],
) -> Result<(), Cancelled> {
    let depths = depths(context.part(0.0), frame)?;
    if frame.links == 3 {
        return each_strip(context, frame, by_value, ChainTask::ThreeLinks, &depths);
    }
    each_strip(context.part(0.8), frame, by_value, ChainTask::FourLinks, &depths)?;
    each_strip(context.part(0.2), frame.transposed(), by_time, ChainTask::TransposedWeight, &[])
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ChainTask {
    ThreeLinks,
    FourLinks,
    TransposedWeight,
}

/// By time, the number of higher points in each point's time strip.
fn depths(context: Context, frame: Frame) -> Result<Vec<u32>, Cancelled> {
    let n = frame.len();
    let (mut depths, mut higher) = (vec![0; n], vec![0; n.div_ceil(frame.strip)]);
    paced(context, n, |from_top| {
        let x = frame.at_value(n - 1 - from_top).x;
        let higher = &mut higher[(x / frame.strip as u32) as usize];
        depths[x as usize] = *higher;
        *higher += 1;
    })?;
    Ok(depths)
}

fn each_strip<W: Word>(
    context: Context,
    frame: Frame,
    counts: &mut [W],
    task: ChainTask,
    depths: &[u32],
) -> Result<(), Cancelled> {
    let strips = counts.chunks_mut(frame.strip).enumerate().rev();
    let (share, quiet) = (1.0 / strips.len() as f64, context.part(0.0));
    let scratch = || (Strip::default(), ChainScratch::new(), Vec::new());
    let work = |(strip, scratch, under): &mut (Strip, ChainScratch<W>, _),
                (index, counts): (_, &mut _)| {
        strip.load(frame, index * frame.strip);
        if task != ChainTask::ThreeLinks {
            count_under(quiet, frame, strip.floor, under)?;
        }
        context.isa.vectorize(
            #[inline(always)]
            || {
                if task != ChainTask::TransposedWeight {
                    strip.add_near_chains(quiet, frame, depths, scratch, counts)?;
                }
                if task == ChainTask::FourLinks {
                    strip.add_pairs(quiet, frame, under, scratch, counts)?;
                }
                let weight = |point: Point| match task {
                    ChainTask::ThreeLinks => frame.weight(1, point),
                    ChainTask::FourLinks => (under[point.x as usize] - point.sw).into(),
                    ChainTask::TransposedWeight => under[point.x as usize].into(),
                };
                strip.add_box_sums(quiet, frame, weight, scratch, counts)
            },
        )?;
        context.advance(share)
    };
    context.spread(strips, scratch, work).map(drop)
}

/// Sets `under`, by time, to the number of earlier points below `floor`.
fn count_under(
    context: Context,
    frame: Frame,
    floor: usize,
    under: &mut Vec<u32>,
) -> Result<(), Cancelled> {
    let mut count = 0;
    zero(context, under, frame.len())?;
    paced(context, frame.len(), |x| {
        under[x] = count;
        count += u32::from((frame.at_time(x).y as usize) < floor);
    })
}

#[derive(Clone, Copy)]
struct Cap {
    point: Point,
    /// Where its time strip starts.
    edge: u32,
}

impl Cap {
    #[inline(always)]
    fn has_head(self, other: Point) -> bool {
        (other.x < self.edge) & (other.y < self.point.y)
    }
}

/// The points of one value strip.
#[derive(Default)]
struct Strip {
    floor: usize,
    /// In order of time.
    caps: Vec<Cap>,
    /// By time, the number of earlier caps.
    gap_of: Vec<u16>,
}

struct ChainScratch<W> {
    near: Vec<Point>,
    tree: Fenwick<[W; 4]>,
    /// A row for each cap, with a cell for each gap up to it.
    rows: Vec<W>,
    heads: Vec<[u32; 2]>,
}

impl<W: Word> ChainScratch<W> {
    fn new() -> Self {
        Self { near: Vec::new(), tree: Fenwick::new(0), rows: Vec::new(), heads: Vec::new() }
    }
}

/// Where the row of a cap starts.
#[inline(always)]
fn row_start(cap: usize) -> usize {
    cap * (cap + 1) / 2
}

impl Strip {
    fn load(&mut self, frame: Frame, floor: usize) {
        let points = (floor..frame.len().min(floor + frame.strip)).map(|y| frame.at_value(y));
        let cap = |point: Point| Cap { point, edge: point.x - point.x % frame.strip as u32 };
        self.floor = floor;
        self.caps.clear();
        self.caps.extend(points.map(cap));
        self.caps.sort_unstable_by_key(|cap| cap.point.x);
        self.gap_of.clear();
        let ends = self.caps.iter().map(|cap| cap.point.x as usize).chain([frame.len()]);
        ends.zip(0..).for_each(|(end, gap)| self.gap_of.resize(end, gap));
    }

    #[inline(always)]
    fn credit<W: Word>(&self, cap: Cap, count: W, counts: &mut [W]) {
        let total = &mut counts[cap.point.y as usize - self.floor];
        *total = total.plus(count);
    }

    /// The chains with no far point.
    #[inline(always)]
    fn add_near_chains<W: Word>(
        &self,
        context: Context,
        frame: Frame,
        depths: &[u32],
        ChainScratch { near, tree, .. }: &mut ChainScratch<W>,
        counts: &mut [W],
    ) -> Result<(), Cancelled> {
        near.resize(2 * frame.strip, Point::default());
        for (index, &cap) in self.caps.iter().enumerate() {
            // Write every point and keep some: a branch here would be a coin toss.
            let mut len = 0;
            for other in &self.caps[..index] {
                near[len] = other.point;
                len += usize::from(cap.has_head(other.point));
            }
            for x in cap.edge..cap.point.x {
                near[len] = frame.at_time(x as usize);
                len += usize::from(near[len].y < cap.point.y);
            }
            let height = cap.point.y as usize - self.floor;
            tree.reset(context, height + frame.strip)?;
            let mut chains = W::ZERO;
            for &point in &near[..len] {
                let high = point.y as usize >= self.floor;
                let depth = match high {
                    true => (cap.point.y - 1 - point.y) as usize,
                    false => height + depths[point.x as usize] as usize,
                };
                let above = tree.sum_below(depth);
                let before = [u32::from(high).into(), above[0], above[1], above[2]];
                let ending = std::array::from_fn(|link| frame.weigh(link, point, before[link]));
                tree.add(depth, ending);
                if point.x >= cap.edge {
                    chains = chains.plus(ending[frame.links - 1]);
                }
            }
            self.credit(cap, chains, counts);
        }
        Ok(())
    }

    /// Sweeps down from the floor, and calls `visit` for each cap and each of its tails.
    ///
    /// It is given the cap's index, the tail, the weight above the tail in each gap up to the cap,
    /// and how much of that belongs to other tails and so is not far.
    #[inline(always)]
    fn sweep<W: Word>(
        &self,
        context: Context,
        frame: Frame,
        weight: impl Fn(Point) -> W,
        mut visit: impl FnMut(usize, Point, &[W], W),
    ) -> Result<(), Cancelled> {
        let mut sums = vec![W::ZERO; 2 * self.caps.len() + 1];
        let (tails, gaps) = sums.split_at_mut(self.caps.len());
        for start in (0..self.floor).step_by(BLOCK).rev() {
            for y in (start..self.floor.min(start + BLOCK)).rev() {
                let point = frame.at_value(y);
                let (gap, weight) = (usize::from(self.gap_of[point.x as usize]), weight(point));
                let mut index = gap;
                while self.caps.get(index).is_some_and(|cap| cap.edge <= point.x) {
                    visit(index, point, &gaps[..=index], tails[index]);
                    tails[index] = tails[index].plus(weight);
                    index += 1;
                    context.advance(0.0)?;
                }
                gaps[gap] = gaps[gap].plus(weight);
            }
            context.advance(0.0)?;
        }
        Ok(())
    }

    /// For every head and tail, their weights times the `weight` in their box.
    #[inline(always)]
    fn add_box_sums<W: Word>(
        &self,
        context: Context,
        frame: Frame,
        weight: impl Fn(Point) -> W,
        ChainScratch { rows, .. }: &mut ChainScratch<W>,
        counts: &mut [W],
    ) -> Result<(), Cancelled> {
        // A gap is in the boxes of all earlier heads.
        rows.resize(row_start(self.caps.len()), W::ZERO);
        for (index, &cap) in self.caps.iter().enumerate() {
            let mut heads = W::ZERO;
            for (cell, other) in rows[row_start(index)..].iter_mut().zip(&self.caps[..=index]) {
                *cell = heads;
                let is_head = W::from(cap.has_head(other.point).into());
                heads = heads.plus(frame.weigh(0, other.point, is_head));
            }
        }
        self.sweep(
            context,
            frame,
            weight,
            #[inline(always)]
            |index, tail, gaps, tails| {
                let row = &rows[row_start(index)..][..gaps.len()];
                let mut sum = W::ZERO.minus(row[index].times(tails));
                for (&heads, &gap) in row.iter().zip(gaps) {
                    sum = sum.plus(heads.times(gap));
                }
                self.credit(self.caps[index], frame.weigh(2, tail, sum), counts);
            },
        )
    }

    /// The terms of four links that depend only on the number of points in each box.
    #[inline(always)]
    fn add_pairs<W: Word>(
        &self,
        context: Context,
        frame: Frame,
        under: &[u32],
        ChainScratch { heads, .. }: &mut ChainScratch<W>,
        counts: &mut [W],
    ) -> Result<(), Cancelled> {
        // For each cap, its heads: their index, and the number of its heads north-west of them.
        heads.resize(row_start(self.caps.len()), [0; 2]);
        let mut lens = vec![0; self.caps.len()];
        for (index, (&cap, len)) in self.caps.iter().zip(&mut lens).enumerate() {
            for (Cap { point, .. }, i) in self.caps[..index].iter().zip(0..) {
                let south_west = point.sw - under[point.x as usize];
                heads[row_start(index) + *len] = [i, (*len as u32).wrapping_sub(south_west)];
                *len += usize::from(cap.has_head(*point));
            }
        }
        let mut passed = vec![0; self.caps.len()];
        self.sweep(
            context,
            frame,
            |_| 1u32,
            #[inline(always)]
            |index, tail, gaps, tails| {
                let (cap, mut all) = (self.caps[index], 0);
                for (passed, gap) in passed.iter_mut().zip(gaps) {
                    all += gap;
                    *passed = all;
                }
                let (mut boxed, mut sum) = (W::ZERO, W::ZERO);
                for &[head, north_west] in &heads[row_start(index)..][..lens[index]] {
                    let inside = all - tails - passed[head as usize];
                    let pairs = u64::from(inside) * u64::from(inside.wrapping_sub(1)) / 2;
                    let two_heads = u64::from(inside) * u64::from(north_west);
                    sum = sum.plus(W::truncate(u128::from(pairs) + u128::from(two_heads)));
                    boxed = boxed.plus(inside.into());
                }
                let south_east = under[cap.point.x as usize] - all - 1 - tail.sw;
                let each = W::from(south_east + 1).minus(under[cap.edge as usize].into());
                self.credit(cap, sum.plus(boxed.times(each)), counts);
            },
        )
    }
}
