//! From counts below anchors to cells, and from cells to sums of monomials.

use crate::table::Table;
use crate::vector::Vector;

/// Cuts a column of `width` points into its `O + 2` cells, from the lowest.
///
/// `outer` counts the column's points below each outer anchor, in ascending order, and `inner`
/// those below the inner anchor. Counts grow with height, so min and max sort them without a branch.
#[inline(always)]
pub fn column<V: Vector, const O: usize>(inner: V, outer: [V; O], width: V, cells: &mut [V]) {
    let mut floor = inner.min(outer[0]);
    cells[0] = floor;
    for row in 1..=O {
        let above = inner.max(outer[row - 1]);
        let ceiling = if row < O { above.min(outer[row]) } else { above };
        cells[row] = ceiling.sub(floor);
        floor = ceiling;
    }
    cells[O + 1] = width.sub(floor);
}

/// The factors of many anchor choices, and which row the inner anchor of each lies in.
pub struct Choices<'a, V: Vector, const ROWS: usize> {
    /// Factor `f` of choice `i` is at `f * stride + i`.
    pub factors: &'a [V::Raw],
    pub stride: usize,
    pub rows: &'a [[V::Mask; ROWS]],
}

impl<V: Vector, const ROWS: usize> Choices<'_, V, ROWS> {
    /// Hands `take` each monomial of degree `D` and its sums over the choices, by row.
    #[inline(always)]
    pub fn multiply<const D: usize>(
        &self,
        simd: V::Simd,
        table: &Table,
        take: impl FnMut(usize, [V; ROWS]),
    ) {
        // As many monomials at once as leave every sum and pointer in a register.
        match (V::REGISTERS, D) {
            (32, ..=2) => self.multiply_in_groups::<D, 4>(simd, table, take),
            (32, 3) => self.multiply_in_groups::<D, 3>(simd, table, take),
            _ => self.multiply_in_groups::<D, 2>(simd, table, take),
        }
    }

    #[inline(always)]
    fn multiply_in_groups<const D: usize, const G: usize>(
        &self,
        simd: V::Simd,
        table: &Table,
        mut take: impl FnMut(usize, [V; ROWS]),
    ) {
        let (count, length) = (table.monomials.len(), self.rows.len());
        for first in (0..count).step_by(G) {
            let mut factors = [[&self.factors[..length]; D]; G];
            for (g, factors) in factors.iter_mut().enumerate() {
                let monomial = table.monomials[(first + g).min(count - 1)];
                for d in 0..D {
                    factors[d] = &self.factors[usize::from(monomial[d]) * self.stride..][..length];
                }
            }
            let mut sums = [[V::splat(simd, 0); ROWS]; G];
            for (i, masks) in self.rows.iter().enumerate() {
                for (factors, sums) in factors.iter().zip(&mut sums) {
                    let mut product = V::new(simd, factors[0][i]);
                    for factor in &factors[1..] {
                        product = product.mul(V::new(simd, factor[i]));
                    }
                    for row in 0..ROWS {
                        sums[row] = sums[row].add_if(masks[row], product);
                    }
                }
            }
            for (g, sums) in sums.into_iter().enumerate() {
                if first + g < count {
                    take(first + g, sums);
                }
            }
        }
    }
}
