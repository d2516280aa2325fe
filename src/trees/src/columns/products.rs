//! Products of columns, point by point. Time: n a product, vectorised over the points.

use ethnum::I256;
use gpe_exec::{Cancelled, Context};
use gpe_range::Word;

use super::ColumnTable;
use crate::tables::Program;

/// Points that all trees go through together, so that their columns stay in cache.
pub const CHUNK: usize = 512;
/// Points multiplied between reports.
const SPAN: usize = 1 << 16;

/// Fills `out` with the product of each pair of columns.
pub fn multiply<W: Word>(
    context: Context,
    table: ColumnTable<W>,
    pairs: &[[u16; 2]],
    out: &mut [W],
) -> Result<(), Cancelled> {
    let share = 1.0 / table.stride as f64;
    context.isa.vectorize(
        #[inline(always)]
        || {
            for start in (0..table.stride).step_by(SPAN) {
                let span = start..table.stride.min(start + SPAN);
                for (&[a, b], out) in pairs.iter().zip(out.chunks_exact_mut(table.stride)) {
                    let factors = table.column(a)[start..].iter().zip(&table.column(b)[start..]);
                    for (out, (&a, &b)) in out[span.clone()].iter_mut().zip(factors) {
                        *out = a.times(b);
                    }
                }
                context.advance(share * span.len() as f64)?;
            }
            Ok(())
        },
    )
}

/// Adds to the slot of each tree with a root of this colour the sum of its factors' product.
pub fn sum_products<W: Word, Sum: Word + From<W>>(
    context: Context,
    table: ColumnTable<W>,
    program: &Program,
    colour: usize,
    slots: &mut [I256],
) -> Result<(), Cancelled> {
    let add_chunk = |slots: &mut [I256], start: usize| {
        let len = CHUNK.min(table.stride - start);
        context.isa.vectorize(
            #[inline(always)]
            || {
                let part = |column: usize| &table.cells[column * table.stride + start..][..len];
                for [slot, a, b, c] in program.counts(colour) {
                    let mut sum = Sum::ZERO;
                    for ((&a, &b), &c) in part(a).iter().zip(part(b)).zip(part(c)) {
                        sum = sum.plus(Sum::from(a).times(Sum::from(b.times(c))));
                    }
                    slots[slot] += I256::from(sum.into());
                }
            },
        );
        context.advance(len as f64 / table.stride as f64)
    };
    let mut starts = (0..table.stride).step_by(CHUNK);
    if context.threads() == 1 {
        return starts.try_for_each(|start| add_chunk(slots, start));
    }
    let zeros = || vec![I256::ZERO; slots.len()];
    for sums in context.spread(starts, zeros, |sums, start| add_chunk(sums, start))? {
        slots.iter_mut().zip(sums).for_each(|(slot, sum)| *slot += sum);
    }
    Ok(())
}
