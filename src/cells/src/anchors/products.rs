//! From the cells of many anchor choices to sums of monomials, by walking a table.

use seq_macro::seq;

use crate::table::CellTable;
use crate::vector::Vector;

/// The most anchor choices that are multiplied out at once, for each lane.
pub const BATCH: usize = 32;
/// The most monomials that [`multiply`] has a loop for.
const MOST_AT_ONCE: usize = 6;

/// One factor of many anchor choices. The extra vector takes a store that overshoots.
pub type Factor<V> = [<V as Vector>::Raw; BATCH + 1];

/// A row for each factor of `table`, and `extra` more, all filled with the number 1.
pub fn factors<V: Vector>(simd: V::Simd, table: &CellTable, extra: usize) -> Vec<Factor<V>> {
    vec![[V::splat(simd, 1).raw(); BATCH + 1]; table.factor_count() + extra]
}

/// Hands `take` each monomial and its sums over the choices, by the row of their inner anchor.
#[inline(always)]
pub fn multiply<V: Vector, const ROWS: usize>(
    simd: V::Simd,
    table: &CellTable,
    factors: &[Factor<V>],
    rows: &[[V::Mask; ROWS]],
    mut take: impl FnMut(usize, &[V; ROWS]),
) {
    // As many monomials at once as leave every sum in a register.
    let most = (V::REGISTERS * 3 / 4 / ROWS).min(MOST_AT_ONCE);
    let mut sums = [[V::splat(simd, 0); ROWS]; MOST_AT_ONCE];
    for group in table.groups {
        let shared = group.shared.map(|factor| &factors[usize::from(factor)]);
        for members in group.members.chunks(most) {
            seq!(COUNT in 1..=6 {
                if const { V::REGISTERS * 3 / 4 / ROWS >= COUNT } && members.len() == COUNT {
                    sums[..COUNT].copy_from_slice(&accumulate::<V, ROWS, COUNT>(simd, factors, shared, members, rows));
                }
            });
            for (&(_, monomial), sums) in members.iter().zip(&sums) {
                take(monomial.into(), sums);
            }
        }
    }
}

#[inline(always)]
fn accumulate<V: Vector, const ROWS: usize, const COUNT: usize>(
    simd: V::Simd,
    factors: &[Factor<V>],
    shared: [&Factor<V>; 2],
    members: &[(u8, u16)],
    rows: &[[V::Mask; ROWS]],
) -> [[V; ROWS]; COUNT] {
    let mut own = [shared[0]; COUNT];
    for m in 0..COUNT {
        own[m] = &factors[usize::from(members[m].0)];
    }
    let mut sums = [[V::splat(simd, 0); ROWS]; COUNT];
    for (i, masks) in rows[..rows.len().min(BATCH)].iter().enumerate() {
        let shared = V::new(simd, shared[0][i]).mul(V::new(simd, shared[1][i]));
        for m in 0..COUNT {
            let product = shared.mul(V::new(simd, own[m][i]));
            for row in 0..ROWS {
                sums[m][row] = sums[m][row].add_if(masks[row], product);
            }
        }
    }
    sums
}
