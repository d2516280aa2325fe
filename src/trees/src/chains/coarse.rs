//! Chains that lie wholly below the value strip of their cap. Time: n log n a strip.
//!
//! Below a fixed line a chain is a path, which one sweep in time counts link by link. The lanes of
//! the Fenwick tree are the floors of neighbouring strips.

use gpe_exec::{Cancelled, Context};
use gpe_range::{Aligned, Fenwick, Weight, Word, paced};

use super::frame::Frame;

pub const LANES: usize = 8;

/// Where a chain may end, besides before its cap.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LastLink {
    Anywhere,
    /// In the time strip of the cap.
    InStrip,
}

/// Adds the chains of each cap to `counts`, which is by value.
pub fn add<W: Word>(
    context: Context,
    frame: Frame,
    last: LastLink,
    counts: &mut [W],
) -> Result<(), Cancelled> {
    match frame.links {
        3 => add_chains::<W, 1>(context, frame, last, counts),
        _ => add_chains::<W, 2>(context, frame, last, counts),
    }
}

/// `INNER` is the number of links between the first and the last.
fn add_chains<W: Word, const INNER: usize>(
    context: Context,
    frame: Frame,
    last: LastLink,
    counts: &mut [W],
) -> Result<(), Cancelled> {
    let (n, band) = (frame.len(), LANES * frame.strip);
    let south_west = first_links_south_west::<W>(context.part(0.0), frame)?;
    let bands = n.div_ceil(band) as f64;
    // The highest band has the most work, so it goes first.
    let tasks = counts.chunks_mut(band).enumerate().rev();
    let new_tree = || Fenwick::<Aligned<[[W; LANES]; INNER]>>::new(0);
    let work = |tree: &mut _, (index, counts): (usize, &mut [W])| {
        let context = context.part((2 * index + 1) as f64 / (bands * bands));
        context.isa.vectorize(
            #[inline(always)]
            || sweep(context, frame, last, &south_west, tree, index * band, counts),
        )
    };
    context.spread(tasks, new_tree, work).map(drop)
}

/// By time, the weight as first links of the points south-west of each. No line changes it.
fn first_links_south_west<W: Word>(context: Context, frame: Frame) -> Result<Vec<W>, Cancelled> {
    let weighted = frame.leaf.is_some_and(|(link, _)| link == 0);
    let mut tree = Fenwick::new(if weighted { frame.len() } else { 0 });
    let mut sums = Vec::with_capacity(frame.len());
    paced(context, frame.len(), |x| {
        let point = frame.at_time(x);
        if weighted {
            sums.push(tree.sum_below(point.y as usize));
            tree.add(point.y as usize, frame.weight(0, point));
        } else {
            sums.push(point.sw.into());
        }
    })?;
    Ok(sums)
}

/// Serves the caps of one band of strips, whose values start at `base`.
#[inline(always)]
fn sweep<W: Word, const INNER: usize>(
    context: Context,
    frame: Frame,
    last: LastLink,
    south_west: &[W],
    tree: &mut Fenwick<Aligned<[[W; LANES]; INNER]>>,
    base: usize,
    counts: &mut [W],
) -> Result<(), Cancelled> {
    let top = base + counts.len();
    tree.reset(context, top)?;
    // Row `i` keeps the lanes after `i`: those whose floor is above strip `i` of the band.
    let keep: [[W; LANES]; LANES] =
        std::array::from_fn(|i| std::array::from_fn(|lane| u32::from(lane > i).into()));
    let (mut first_links, mut chains) = ([W::ZERO; LANES], [W::ZERO; LANES]);
    let mut next_strip = 0;
    paced(
        context,
        frame.len(),
        #[inline(always)]
        |x| {
            if last == LastLink::InStrip && x == next_strip {
                (chains, next_strip) = (Weight::ZERO, x + frame.strip);
            }
            let point = frame.at_time(x);
            let y = point.y as usize;
            if y >= top {
                return;
            }
            // The chains of one link, and of two, that end at this point.
            let mut single = [frame.weight::<W>(0, point); LANES];
            let mut ending = first_links.minus([south_west[x]; LANES]);
            if y >= base {
                let strip = (y - base) / frame.strip;
                counts[y - base] = counts[y - base].plus(chains[strip]);
                for lane in 0..LANES {
                    single[lane] = single[lane].times(keep[strip][lane]);
                    ending[lane] = ending[lane].times(keep[strip][lane]);
                }
            }
            first_links = first_links.plus(single);

            let depth = top - 1 - y;
            let Aligned(above) = tree.sum_below(depth);
            let mut inner = [ending; INNER];
            for link in 0..INNER {
                inner[link] = ending;
                ending = above[link];
            }
            if frame.leaf.is_some() {
                for lane in 0..LANES {
                    inner[0][lane] = frame.weigh(1, point, inner[0][lane]);
                    ending[lane] = frame.weigh(2, point, ending[lane]);
                }
            }
            tree.add(depth, Aligned(inner));
            chains = chains.plus(ending);
        },
    )
}
