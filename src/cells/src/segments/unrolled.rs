//! The monomials of orders 5 and 6 as straight-line code: a few at a time, with every sum in a
//! register and every address a constant.

use seq_macro::seq;

use crate::table::Table;
use crate::vector::Vector;

/// The most monomials in a pass.
const MOST: usize = 8;

/// One choice of anchors: its cells, and the lanes where the inner anchor lies in each row.
#[derive(Clone, Copy)]
pub struct Choice<V: Vector> {
    pub cells: [V; 12],
    pub rows: [V::Mask; 3],
}

/// Adds the products of `choices` to `features`. They share their outer anchors, and `shapes` are
/// the lanes where those rise, and fall.
#[inline(never)]
pub fn multiply<V: Vector, const K: usize>(
    choices: &[Choice<V>],
    shapes: &[V::Mask; 2],
    features: &mut [[V; 6]],
) {
    let Some(first) = choices.first() else { return };
    let simd = first.cells[0].simd();
    V::vectorize(
        simd,
        #[inline(always)]
        || {
            let features = &mut features[..Table::segments(K).monomials.len()];
            const { assert!(Table::segments(K).monomials.len() <= 40 * (V::REGISTERS / 4)) };
            seq!(PASS in 0..40 {
                if const { K > 4 && member::<V>(K, PASS, 0).is_some() } {
                    pass::<V, K, PASS>(simd, choices, shapes, features);
                }
            });
        },
    );
}

/// The factors and the index of a monomial of a pass. Passes follow the table's groups, so that the
/// compiler finds the products that their members share.
const fn member<V: Vector>(k: usize, pass: usize, slot: usize) -> Option<([u8; 3], usize)> {
    let (groups, size) = (Table::segments(k).groups, V::REGISTERS / 4);
    let (mut group, mut place) = (0, pass * size + slot);
    while slot < size && group < groups.len() {
        let ([a, b], members) = (groups[group].shared, groups[group].members);
        if place < members.len() {
            return Some(([a, b, members[place].0], members[place].1 as usize));
        }
        (group, place) = (group + 1, place - members.len());
    }
    None
}

#[inline(always)]
fn pass<V: Vector, const K: usize, const PASS: usize>(
    simd: V::Simd,
    choices: &[Choice<V>],
    shapes: &[V::Mask; 2],
    features: &mut [[V; 6]],
) {
    let mut sums = [[V::splat(simd, 0); 3]; MOST];
    for choice in choices {
        seq!(SLOT in 0..8 {
            if const { member::<V>(K, PASS, SLOT).is_some() }
                && let Some(([a, b, c], _)) = const { member::<V>(K, PASS, SLOT) }
            {
                let product = choice.factor::<K>(a).mul(choice.factor::<K>(b)).mul(choice.factor::<K>(c));
                let ([low, middle, high], rows) = (sums[SLOT], choice.rows);
                sums[SLOT] = [low.add_if(rows[0], product), middle.add_if(rows[1], product), high.add_if(rows[2], product)];
            }
        });
    }
    seq!(SLOT in 0..8 {
        if const { member::<V>(K, PASS, SLOT).is_some() }
            && let Some((_, monomial)) = const { member::<V>(K, PASS, SLOT) }
        {
            add(&mut features[monomial], Table::segments(K).needed[monomial], sums[SLOT], shapes);
        }
    });
}

#[inline(always)]
fn add<V: Vector>(features: &mut [V; 6], needed: u32, sums: [V; 3], shapes: &[V::Mask; 2]) {
    seq!(SHAPE in 0..6 {
        let shape: usize = SHAPE;
        if needed >> shape & 1 == 1 {
            features[shape] = features[shape].add_if(shapes[shape % 2], sums[shape / 2]);
        }
    });
}

impl<V: Vector> Choice<V> {
    #[inline(always)]
    fn factor<const K: usize>(&self, factor: u8) -> V {
        match usize::from(factor).checked_sub(12).map(|pair| Table::segments(K).paired.get(pair)) {
            None => self.cells[usize::from(factor)],
            Some(Some(&cell)) => self.cells[usize::from(cell)].pairs(),
            Some(None) => V::splat(self.cells[0].simd(), 1),
        }
    }
}
