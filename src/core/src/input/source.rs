//! What a front end provides: a batch of equally long series, readable in any pieces.

use std::ops::Range;

use gpe_exec::Isa;

use super::{Exact, MISSING, Value, ValueType};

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

    /// See [`Source::draw_offsets`].
    fn draw_offsets(&self, _series: usize, _start: usize, out: &mut [u64]) {
        out.fill(0);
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

    /// The type of its values.
    fn value_type(&self) -> ValueType;

    /// Reads keys, and says whether a point is missing. `None` if a point has no 64-bit key.
    fn keys(&self, isa: Isa, series: usize, start: usize, out: &mut [i64]) -> Option<bool>;

    /// Reads keys of 128 bits.
    fn wide_keys(&self, series: usize, start: usize, out: &mut [Option<i128>]);

    /// Reads the values themselves.
    fn values(&self, series: usize, start: usize, out: &mut [Exact]);

    /// What is added to the position of each point, to number the random draw that breaks its ties.
    fn draw_offsets(&self, _series: usize, _start: usize, out: &mut [u64]) {
        out.fill(0);
    }
}

impl<C: Column> Source for C {
    fn shape(&self) -> (usize, usize) {
        Column::shape(self)
    }

    fn read_cost(&self) -> f64 {
        Column::read_cost(self)
    }

    fn value_type(&self) -> ValueType {
        C::Value::TYPE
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

    fn draw_offsets(&self, series: usize, start: usize, out: &mut [u64]) {
        Column::draw_offsets(self, series, start, out);
    }
}

/// All points of `source` in order, as a series and up to `size` of its positions.
pub fn parts(source: &dyn Source, size: usize) -> impl Iterator<Item = (usize, Range<usize>)> {
    let (count, length) = source.shape();
    let of_series = move |series| {
        (0..length).step_by(size).map(move |start| (series, start..length.min(start + size)))
    };
    (0..if length == 0 { 0 } else { count }).flat_map(of_series)
}

/// Whether a point has no 64-bit key. It reads them all, unless their type tells.
pub fn lacks_keys(source: &dyn Source, isa: Isa) -> bool {
    let mut keys = [0; 1024];
    !source.value_type().is_always_keyed
        && parts(source, keys.len()).any(|(series, part)| {
            source.keys(isa, series, part.start, &mut keys[..part.len()]).is_none()
        })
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
