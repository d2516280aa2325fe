//! From the cells of many anchor choices to sums of monomials, by walking a table.

use seq_macro::seq;

use crate::table::CellTable;
use crate::vector::Vector;

/// The most anchor choices that are multiplied out at once, for each lane.
pub const BATCH: usize = 32;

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
    let most = (V::REGISTERS * 3 / 4 / ROWS).min(6);
    for group in table.groups {
        let shared =
            [&factors[usize::from(group.shared[0])], &factors[usize::from(group.shared[1])]];
        for members in group.members.chunks(most) {
            macro_rules! by_count {
                ($($count:literal)*) => {
                    match members.len() {
                        $($count if $count <= most => {
                            accumulate::<V, ROWS, $count>(simd, factors, shared, members, rows, &mut take)
                        })*
                        _ => unreachable!("a chunk has from 1 to `most` members"),
                    }
                };
            }
            by_count!(1 2 3 4 5 6);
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
    take: &mut impl FnMut(usize, &[V; ROWS]),
) {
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
    seq!(M in 0..6 {
        let member: usize = M;
        if let Some(sums) = sums.get(member) {
            take(members[member].1.into(), sums);
        }
    });
}
