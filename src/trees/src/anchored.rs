//! Corner trees around each point in turn. Time: n^2 log n. Space: linear, for each thread.
//!
//! The anchor colours every other point by the quadrant in which it lies, and each vertex of a tree
//! demands a colour.

use ethnum::I256;
use gpe_exec::{Cancelled, Context};
use gpe_range::paced;

use crate::columns::{Colour, Evaluator};
use crate::point::{SOUTH, WEST};
use crate::tables::Program;

/// From this many products in all, a second thread pays for waking it.
const PARALLEL_FROM: usize = 1 << 20;

/// Adds to each tree's slot its count, summed over all anchors.
pub fn count(
    context: Context,
    ranks: &[u32],
    program: &'static Program,
    bits: u32,
    slots: &mut [I256],
) -> Result<(), Cancelled> {
    let (n, trees) = (ranks.len(), slots.len());
    let short = n.saturating_mul(n).saturating_mul(trees) < PARALLEL_FROM;
    let context = if short { context.serial() } else { context };
    let (quiet, mut times) = (context.serial().part(0.0), vec![0; n]);
    paced(quiet, n, |x| times[ranks[x] as usize] = x as u32)?;

    let start = || (Colouring::new(n), Evaluator::new(program, bits), vec![I256::ZERO; trees]);
    let states = context.spread(0..n, start, |(colouring, evaluator, sums), anchor| {
        let colours = colouring.around(quiet, anchor, ranks, &times)?;
        evaluator.add_counts(quiet, colours, sums)?;
        context.advance(1.0 / n as f64)
    })?;
    for (.., sums) in states {
        slots.iter_mut().zip(sums).for_each(|(slot, sum)| *slot += sum);
    }
    Ok(())
}

/// The fields of the four [`Colour`]s, one colour after another.
struct Colouring {
    /// By time: where the point is in the other arrays.
    places: Vec<u32>,
    ranks: Vec<u32>,
    earlier: Vec<u32>,
    lower: Vec<u32>,
}

impl Colouring {
    fn new(n: usize) -> Self {
        Self { places: vec![0; n], ranks: vec![0; n], earlier: vec![0; n], lower: vec![0; n] }
    }

    fn around(
        &mut self,
        context: Context,
        anchor: usize,
        ranks: &[u32],
        times: &[u32],
    ) -> Result<[Colour<'_>; 4], Cancelled> {
        let (n, level) = (ranks.len(), ranks[anchor] as usize);
        let colour = |x, y| usize::from(x < anchor) * WEST + usize::from(y < level) * SOUTH;
        let sw = ranks[..anchor].iter().filter(|&&y| (y as usize) < level).count();
        let (nw, se) = (anchor - sw, level - sw);
        let ne = n - 1 - nw - se - sw;
        let starts = [0, ne, ne + nw, ne + nw + se, n - 1];

        let mut seen = [0; 4];
        paced(context, n - 1, |i| {
            let x = i + usize::from(i >= anchor);
            let colour = colour(x, ranks[x] as usize);
            let place = starts[colour] + seen[colour] as usize;
            (self.places[x], self.earlier[place]) = (place as u32, seen[colour ^ SOUTH]);
            seen[colour] += 1;
        })?;
        let mut seen = [0; 4];
        paced(context, n - 1, |i| {
            let y = i + usize::from(i >= level);
            let x = times[y] as usize;
            let (colour, place) = (colour(x, y), self.places[x] as usize);
            (self.ranks[place], self.lower[place]) = (seen[colour], seen[colour ^ WEST]);
            seen[colour] += 1;
        })?;
        Ok(std::array::from_fn(|colour| {
            let own = || starts[colour]..starts[colour + 1];
            let (ranks, earlier) = (&self.ranks[own()], &self.earlier[own()]);
            Colour { ranks, earlier, lower: &self.lower[own()] }
        }))
    }
}
