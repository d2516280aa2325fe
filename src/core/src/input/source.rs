//! What a front end provides: a batch of equally long series, readable in any pieces.

use gpe_exec::Isa;

use super::{Exact, MISSING, Value};

/// Series in some layout and type. This is all that a front end implements.
pub trait Column: Sync {
    /// The type of a point.
    type Value: Value;

    /// The number of series, and of points in each.
    fn shape(&self) -> (usize, usize);

    /// The nanoseconds that reading a point takes.
    fn read_cost(&self) -> f64 {
        2.0
    }

    /// Fills `out` from the points of `series` from `start` on: `convert(value)`, or `missing`.
    ///
    /// Mark it `#[inline(always)]`, and it is vectorised for the instruction set in use.
    fn map<T: Copy>(
        &self,
        series: usize,
        start: usize,
        out: &mut [T],
        missing: T,
        convert: impl FnMut(Self::Value) -> T,
    );
}

/// A [`Column`] with its type erased.
pub trait Source: Sync {
    /// The number of series, and of points in each.
    fn shape(&self) -> (usize, usize);

    /// The nanoseconds that reading a point takes.
    fn read_cost(&self) -> f64;

    /// Reads keys, and says whether a point is missing. `None` if a point has no 64-bit key.
    fn keys(&self, isa: Isa, series: usize, start: usize, out: &mut [i64]) -> Option<bool>;

    /// Reads keys of 128 bits.
    fn wide_keys(&self, series: usize, start: usize, out: &mut [Option<i128>]);

    /// Reads the values themselves.
    fn values(&self, series: usize, start: usize, out: &mut [Exact]);
}

impl<C: Column> Source for C {
    fn shape(&self) -> (usize, usize) {
        Column::shape(self)
    }

    fn read_cost(&self) -> f64 {
        Column::read_cost(self)
    }

    fn keys(&self, isa: Isa, series: usize, start: usize, out: &mut [i64]) -> Option<bool> {
        isa.vectorize(
            #[inline(always)]
            || {
                let mut keyed = true;
                self.map(series, start, out, MISSING, |value| {
                    keyed &= value.has_key();
                    value.key()
                });
                keyed.then_some(out.iter().fold(false, |gaps, &key| gaps | (key == MISSING)))
            },
        )
    }

    fn wide_keys(&self, series: usize, start: usize, out: &mut [Option<i128>]) {
        self.map(series, start, out, None, Value::wide_key);
    }

    fn values(&self, series: usize, start: usize, out: &mut [Exact]) {
        self.map(series, start, out, Exact::MISSING, Value::exact);
    }
}

/// Series that lie one after another in a slice.
#[derive(Clone, Copy, Debug)]
pub struct Rows<'a, T> {
    /// The points.
    pub values: &'a [T],
    /// The number of series, at least 1.
    pub series: usize,
}

impl<V: Value + Sync> Column for Rows<'_, V> {
    type Value = V;

    fn shape(&self) -> (usize, usize) {
        (self.series, self.values.len() / self.series)
    }

    #[inline(always)]
    fn map<T: Copy>(
        &self,
        series: usize,
        start: usize,
        out: &mut [T],
        _: T,
        mut convert: impl FnMut(V) -> T,
    ) {
        let values = &self.values[series * Column::shape(self).1 + start..];
        out.iter_mut().zip(values).for_each(|(out, &value)| *out = convert(value));
    }
}
