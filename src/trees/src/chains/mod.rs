//! The patterns 3214 and 43215: a descending chain, capped by a later and higher point.
//!
//! Time: n^2 log n / m + n m^2 on strips of m points, so n^(5/3) log n. Space: linear.
//!
//! The cap need only be above the chain's first link and after its last. Time and value are each
//! cut into strips, and a chain is counted for its cap in one of three ways:
//!
//! 1. The first link is below the cap's value strip: [`coarse`].
//! 2. It is in that strip, and the last is before the cap's time strip: [`coarse`], transposed.
//! 3. Both are in the cap's strips: [`fine`].

mod coarse;
mod fine;
mod frame;

use ethnum::I256;
use gpe_exec::{Cancelled, Context};
use gpe_patterns::binomial;
use gpe_range::{Word, paced};

use crate::tables::Chain;
pub use coarse::LANES;
use coarse::LastLink;
use frame::{Frame, Plane};

/// From this length a second thread pays for waking it.
const PARALLEL_FROM: usize = 1 << 9;

/// The strip that balances the coarse and the fine work on `n` points.
pub fn strip(n: usize) -> usize {
    // The coarse work slows as its trees outgrow each cache, which calls for wider strips.
    let n = n.max(1) as f64;
    (n.cbrt() * (n.log2() / 4.5).clamp(1.0, 4.5)).ceil() as usize
}

/// Sets the slot of each chain to its count, in words of at least `bits` bits.
pub fn count(
    context: Context,
    ranks: &[u32],
    chains: &[Chain],
    strip: usize,
    bits: u32,
    slots: &mut [I256],
) -> Result<(), Cancelled> {
    let n = ranks.len();
    let context = if n < PARALLEL_FROM { context.serial() } else { context };
    // A leaf on the cap only weighs the count of each cap, so such chains share a pass.
    let link_leaf = |chain: &Chain| chain.leaf.filter(|&(point, _)| point < chain.links);
    let pass = |chain: &Chain| (chain.mirror, chain.links, link_leaf(chain));
    let same_pass = |a: &Chain, b: &Chain| pass(a) == pass(b);
    let effort = |chains: &[Chain]| (chains[0].links - 2) as f64;
    let total: f64 = chains.chunk_by(same_pass).map(effort).sum();

    for chains in chains.chunk_by(|a, b| a.mirror == b.mirror) {
        let plane = Plane::new(context.part(0.0), ranks, chains[0].mirror)?;
        for chains in chains.chunk_by(same_pass) {
            let context = context.part(effort(chains) / total);
            let frame = plane.frame(strip, chains[0].links, link_leaf(&chains[0]));
            if bits <= 64 && fits_64_bits(n, frame.links, frame.leaf.is_some()) {
                count_pass::<u64>(context, frame, chains, slots)?;
            } else {
                count_pass::<u128>(context, frame, chains, slots)?;
            }
        }
    }
    Ok(())
}

/// Whether the count of each cap does, with or without a leaf on a link. Sums on the way may wrap.
pub fn fits_64_bits(n: usize, links: usize, leaf: bool) -> bool {
    let bound = binomial(n, links).and_then(|c| c.checked_mul(if leaf { n as u128 } else { 1 }));
    bound.is_some_and(|bound| bound >> 64 == 0)
}

fn count_pass<W: Word>(
    context: Context,
    frame: Frame,
    chains: &[Chain],
    slots: &mut [I256],
) -> Result<(), Cancelled> {
    let n = frame.len();
    let (mut by_value, mut by_time) = (vec![W::ZERO; n], vec![W::ZERO; n]);
    coarse::add(context.part(0.25), frame, LastLink::Anywhere, &mut by_value)?;
    coarse::add(context.part(0.25), frame.transposed(), LastLink::InStrip, &mut by_time)?;
    fine::add(context.part(0.5), frame, &mut by_value, &mut by_time)?;
    for chain in chains {
        paced(context.part(0.0), n, |x| {
            let cap = frame.at_time(x);
            let count: u128 = by_time[x].plus(by_value[cap.y as usize]).into();
            let weight = match chain.leaf {
                Some((point, way)) if point == chain.links => cap.quadrants(n)[way as usize],
                _ => 1,
            };
            slots[chain.slot] += I256::from(count * u128::from(weight));
        })?;
    }
    Ok(())
}
