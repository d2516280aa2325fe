//! The role counter's operations on 128 bits, for any target.

use bytemuck::cast;
use wide::{i16x8, i32x4, u16x8};

use super::{GROUP, Products, Transpose};
use crate::vector::Vector;
use crate::vector::portable::Portable;

impl Products for Portable<u16> {
    type Sums = Portable<u32>;
    type Narrow = Portable<u32>;
    type Wide = Portable<u64>;

    simplified! {
        fn decoding_simd((): ()) {}
        fn and(self, other: Self) -> Self { self.with(self.raw() & other.raw()) }
        fn or(self, other: Self) -> Self { self.with(self.raw() | other.raw()) }
        fn top_bit(self) -> Self { self.zip(self, |a: u16x8, _| a >> 15) }
        fn mul_high(self, other: Self) -> Self { self.zip(other, u16x8::mul_keep_high) }
        fn dot(self, other: Self) -> Portable<u32> {
            Vector::new((), cast(i16x8::dot(cast(self.raw()), cast(other.raw()))))
        }
    }

    #[inline(always)]
    fn totals(mut sums: [Portable<u32>; GROUP]) -> [u32; GROUP] {
        let mut totals = [0; GROUP];
        for (rows, totals) in sums.chunks_exact_mut(4).zip(totals.chunks_exact_mut(4)) {
            Transpose::transpose(rows);
            rows[0].add(rows[1]).add(rows[2].add(rows[3])).store(totals);
        }
        totals
    }

    #[inline(always)]
    fn wide_totals(sums: [Portable<u32>; GROUP]) -> [u64; GROUP] {
        sums.map(Vector::total)
    }
}

impl Transpose for Portable<u32> {
    #[inline(always)]
    fn transpose(rows: &mut [Self]) {
        let columns = i32x4::transpose(std::array::from_fn(|row| cast(rows[row].raw())));
        for (row, column) in rows.iter_mut().zip(columns) {
            *row = Self::new((), cast(column));
        }
    }
}

impl Transpose for Portable<u64> {
    #[inline(always)]
    fn transpose(rows: &mut [Self]) {
        let [first, second] = [rows[0], rows[1]];
        for (column, row) in rows[..2].iter_mut().enumerate() {
            *row = Self::new((), cast([first.lane(column), second.lane(column)]));
        }
    }
}
