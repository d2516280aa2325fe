//! Sums of columns over the quadrants of each point: what one edge of a corner tree asks for.
//!
//! Within a colour that takes a Fenwick tree, n log n. Between colours the anchor has settled at
//! least one axis, and a running sum does it in n.

use gpe_exec::{Cancelled, Context};
use gpe_range::{Fenwick, Weight, Word, paced, zero};

use super::{Colour, ColumnTable};
use crate::point::{SOUTH, WEST, scan};

/// The number of columns that these sources give.
pub fn outputs(sources: &[(u16, u8)]) -> usize {
    sources.iter().map(|source| source.1.count_ones() as usize).sum()
}

#[inline(always)]
fn quadrants(mask: u8) -> impl Iterator<Item = usize> {
    (0..4).filter(move |quadrant| mask >> quadrant & 1 == 1)
}

/// Fills five columns: the ones, and their sums over each quadrant.
pub fn start<W: Word>(context: Context, ranks: &[u32], out: &mut [W]) -> Result<(), Cancelled> {
    let stride = out.len() / 5;
    context.isa.vectorize(
        #[inline(always)]
        || {
            scan(context, ranks, ranks.len(), |point| {
                let [ne, nw, se, sw] = point.quadrants(ranks.len());
                for (column, count) in [1, ne, nw, se, sw].into_iter().enumerate() {
                    out[column * stride + point.x as usize] = count.into();
                }
            })
        },
    )
}

/// Sums columns over the quadrants of their own points, `LANES` columns to a pass.
#[derive(Debug)]
pub struct ColumnSweeper<W, const LANES: usize> {
    tree: Fenwick<[W; LANES]>,
    /// By rank: the sum over all lower points.
    south: Vec<[W; LANES]>,
}

impl<W: Word, const LANES: usize> ColumnSweeper<W, LANES> {
    pub fn new() -> Self {
        Self { tree: Fenwick::new(0), south: Vec::new() }
    }

    /// Fills `out` with the sums of each source over each quadrant in its mask.
    pub fn sum_within(
        &mut self,
        context: Context,
        table: ColumnTable<W>,
        sources: &[(u16, u8)],
        ranks: &[u32],
        mut out: &mut [W],
    ) -> Result<(), Cancelled> {
        let mut batches = sources.chunks(LANES).map(|batch| {
            (batch, out.split_off_mut(..outputs(batch) * table.stride).unwrap_or_default())
        });
        let context = context.part(1.0 / batches.len() as f64);
        let pass = |sweeper: &mut Self, (batch, out)| {
            context.isa.vectorize(
                #[inline(always)]
                || sweeper.pass(context, table, batch, ranks, out),
            )
        };
        if context.threads() == 1 {
            return batches.try_for_each(|batch| pass(self, batch));
        }
        context.spread(batches, Self::new, pass).map(drop)
    }

    /// One quadrant from the tree gives the other three, by way of the two half planes.
    #[inline(always)]
    fn pass(
        &mut self,
        context: Context,
        table: ColumnTable<W>,
        sources: &[(u16, u8)],
        ranks: &[u32],
        out: &mut [W],
    ) -> Result<(), Cancelled> {
        let (n, Self { tree, south }) = (ranks.len(), self);
        // Spare lanes repeat the last source.
        let columns: [_; LANES] =
            std::array::from_fn(|lane| table.column(sources[lane.min(sources.len() - 1)].0));
        let mut wanted = [[(0, 0); 4]; LANES];
        let wanted = &mut wanted.as_flattened_mut()[..outputs(sources)];
        let pairs = (0..).zip(sources).flat_map(|(lane, s)| quadrants(s.1).map(move |q| (q, lane)));
        wanted.iter_mut().zip(pairs).for_each(|(slot, pair)| *slot = pair);

        zero(context, south, n)?;
        tree.reset(context, n)?;
        paced(
            context.part(0.15),
            n,
            #[inline(always)]
            |x| south[ranks[x] as usize] = std::array::from_fn(|lane| columns[lane][x]),
        )?;
        let mut all = Weight::ZERO;
        paced(
            context.part(0.05),
            n,
            #[inline(always)]
            |y| all = std::mem::replace(&mut south[y], all).plus(all),
        )?;
        let mut west: [W; LANES] = Weight::ZERO;
        paced(
            context.part(0.8),
            n,
            #[inline(always)]
            |x| {
                let y = ranks[x] as usize;
                let own = south.get(y + 1).unwrap_or(&all).minus(south[y]);
                let sw = tree.sum_below(y);
                let (nw, se) = (west.minus(sw), south[y].minus(sw));
                tree.add(y, own);
                west = west.plus(own);
                let sums = [all.minus(west).minus(se), nw, se, sw];
                for (column, &(quadrant, lane)) in wanted.iter().enumerate() {
                    out[column * table.stride + x] = sums[quadrant][lane];
                }
            },
        )
    }
}

/// Fills `out` with the sums of each source over each quadrant in its mask, from another colour.
pub fn sum_across<'a, W: Word + 'a>(
    context: Context,
    table: ColumnTable<W>,
    sources: &[(u16, u8)],
    (from, to): (usize, usize),
    colours: &[Colour; 4],
    prefix: &mut Vec<W>,
    mut out: impl Iterator<Item = &'a mut [W]>,
) -> Result<(), Cancelled> {
    let (ranks, target) = (colours[from].ranks, colours[to]);
    let open_axis = from ^ to ^ (WEST | SOUTH);
    zero(context, prefix, ranks.len() + 1)?;
    for &(source, mask) in sources {
        let (column, sums) = (table.column(source), &mut prefix[1..]);
        if open_axis == SOUTH {
            ranks.iter().zip(column).for_each(|(&y, &weight)| sums[y as usize] = weight);
        } else {
            sums.copy_from_slice(&column[..ranks.len()]);
        }
        let mut all = W::ZERO;
        for sum in sums {
            all = all.plus(*sum);
            *sum = all;
        }
        let cuts = if open_axis == SOUTH { target.lower } else { target.earlier };
        for (quadrant, out) in quadrants(mask).zip(&mut out) {
            let cells = out.iter_mut().zip(cuts);
            if open_axis == 0 {
                cells.for_each(|(cell, _)| *cell = all);
            } else if quadrant & open_axis != 0 {
                cells.for_each(|(cell, &cut)| *cell = prefix[cut as usize]);
            } else {
                cells.for_each(|(cell, &cut)| *cell = all.minus(prefix[cut as usize]));
            }
        }
        context.advance(0.0)?;
    }
    context.advance(1.0)
}
