//! The patterns 3214 and 43215: a descending chain, capped by a later and higher point.
//!
//! Time: n^2 log n / m + n m^2 on strips of m points, so n^(5/3) log n. Space: linear.
//!
//! The cap need only be above the chain's first link and after its last. Time and value are each
//! cut into strips, and a chain is counted for its cap in one of three ways:
//!
//! 1. The first link is below the cap's value strip: [`coarse`].
//! 2. It is in that strip, and the last link is before the cap's time strip: [`coarse`], transposed.
//! 3. Both are in the cap's strips: [`fine`].

mod coarse;
mod fine;
mod frame;

use ethnum::I256;
use gpe_exec::{Cancelled, Context};
use gpe_patterns::binomial;
use gpe_range::{Word, paced};

use crate::tables::Chain;
use coarse::LastLink;
use frame::{Frame, Plane};

/// From this length a second thread pays for waking it.
const PARALLEL_FROM: usize = 1 << 10;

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
            if bits <= 64 && fits_64_bits(frame) {
                count_pass::<u64>(context, frame, chains, slots)?;
            } else {
                count_pass::<u128>(context, frame, chains, slots)?;
            }
        }
    }
    Ok(())
}

/// Whether the count of each cap does. Sums on the way to it may wrap.
fn fits_64_bits(frame: Frame) -> bool {
    let weight = if frame.leaf.is_some() { frame.len() } else { 1 };
    let bound = binomial(frame.len(), frame.links).and_then(|c| c.checked_mul(weight as u128));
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
