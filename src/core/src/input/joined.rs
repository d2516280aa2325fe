//! Sources that are made of other sources, without a copy.

use gpe_exec::Isa;

use super::{Exact, Source, ValueType};
use crate::error::{Result, require};

/// Some points of each series, in another order. O(1) a point.
pub struct Permuted<'a> {
    pub source: &'a dyn Source,
    /// The position in `source` of each point.
    pub order: &'a [usize],
}

impl Permuted<'_> {
    /// Hands `read` each run of points that are consecutive in the source too.
    fn runs<T>(&self, start: usize, mut out: &mut [T], mut read: impl FnMut(usize, &mut [T])) {
        for run in self.order[start..][..out.len()].chunk_by(|a, b| a + 1 == *b) {
            read(run[0], out.split_off_mut(..run.len()).unwrap_or_default());
        }
    }
}

impl Source for Permuted<'_> {
    fn shape(&self) -> (usize, usize) {
        (self.source.shape().0, self.order.len())
    }

    fn read_cost(&self) -> f64 {
        50.0 * self.source.read_cost()
    }

    fn value_type(&self) -> ValueType {
        self.source.value_type()
    }

    fn keys(&self, isa: Isa, series: usize, start: usize, out: &mut [i64]) -> Option<bool> {
        let mut gaps = Some(false);
        self.runs(start, out, |start, out| {
            gaps = gaps.and_then(|gaps| Some(gaps | self.source.keys(isa, series, start, out)?));
        });
        gaps
    }

    fn wide_keys(&self, series: usize, start: usize, out: &mut [Option<i128>]) {
        self.runs(start, out, |start, out| self.source.wide_keys(series, start, out));
    }

    fn values(&self, series: usize, start: usize, out: &mut [Exact]) {
        self.runs(start, out, |start, out| self.source.values(series, start, out));
    }
}

/// One or more single series of one length, and of any types, as a batch.
pub struct Stacked<'a>(pub Vec<Box<dyn Source + 'a>>);

impl Source for Stacked<'_> {
    fn shape(&self) -> (usize, usize) {
        (self.0.len(), self.0[0].shape().1)
    }

    fn read_cost(&self) -> f64 {
        self.0[0].read_cost()
    }

    fn value_type(&self) -> ValueType {
        self.0.iter().map(|source| source.value_type()).fold(self.0[0].value_type(), ValueType::or)
    }

    fn keys(&self, isa: Isa, series: usize, start: usize, out: &mut [i64]) -> Option<bool> {
        self.0[series].keys(isa, 0, start, out)
    }

    fn wide_keys(&self, series: usize, start: usize, out: &mut [Option<i128>]) {
        self.0[series].wide_keys(0, start, out);
    }

    fn values(&self, series: usize, start: usize, out: &mut [Exact]) {
        self.0[series].values(0, start, out);
    }
}

/// Two batches of one shape, and of any types. Their series take turns.
pub struct PairedSeries<'a>([&'a dyn Source; 2]);

impl<'a> PairedSeries<'a> {
    /// Refuses batches whose shapes differ.
    pub fn new(x: &'a dyn Source, y: &'a dyn Source) -> Result<Self> {
        let ((x_count, x_length), (y_count, y_length)) = (x.shape(), y.shape());
        require!(
            x_length == y_length,
            "x and y must have one length, got {x_length} and {y_length}"
        );
        require!(x_count == y_count, "x has {x_count} series, and y has {y_count}");
        Ok(Self([x, y]))
    }
}

impl Source for PairedSeries<'_> {
    fn shape(&self) -> (usize, usize) {
        let (count, length) = self.0[0].shape();
        (2 * count, length)
    }

    fn read_cost(&self) -> f64 {
        self.0[0].read_cost().max(self.0[1].read_cost())
    }

    fn value_type(&self) -> ValueType {
        self.0[0].value_type().or(self.0[1].value_type())
    }

    fn keys(&self, isa: Isa, series: usize, start: usize, out: &mut [i64]) -> Option<bool> {
        self.0[series % 2].keys(isa, series / 2, start, out)
    }

    fn wide_keys(&self, series: usize, start: usize, out: &mut [Option<i128>]) {
        self.0[series % 2].wide_keys(series / 2, start, out);
    }

    fn values(&self, series: usize, start: usize, out: &mut [Exact]) {
        self.0[series % 2].values(series / 2, start, out);
    }
}

/// Some series of a batch.
pub struct Selected<'a> {
    pub source: &'a dyn Source,
    /// Which, in any order.
    pub series: &'a [usize],
}

impl Source for Selected<'_> {
    fn shape(&self) -> (usize, usize) {
        (self.series.len(), self.source.shape().1)
    }

    fn read_cost(&self) -> f64 {
        self.source.read_cost()
    }

    fn value_type(&self) -> ValueType {
        self.source.value_type()
    }

    fn keys(&self, isa: Isa, series: usize, start: usize, out: &mut [i64]) -> Option<bool> {
        self.source.keys(isa, self.series[series], start, out)
    }

    fn wide_keys(&self, series: usize, start: usize, out: &mut [Option<i128>]) {
        self.source.wide_keys(self.series[series], start, out);
    }

    fn values(&self, series: usize, start: usize, out: &mut [Exact]) {
        self.source.values(self.series[series], start, out);
    }

    fn draw_offsets(&self, series: usize, start: usize, out: &mut [u64]) {
        self.source.draw_offsets(self.series[series], start, out);
    }
}
