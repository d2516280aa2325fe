//! A series at a coarser scale: the means of consecutive blocks (Costa and others). O(scale) a mean.

use std::num::NonZero;

use super::{Column, Exact, Source};

/// The means of blocks of `scale` points, as floats. Points past the last full block are dropped,
/// and a block with a gap is missing.
pub struct Coarse<'a> {
    source: Box<dyn Source + 'a>,
    scale: usize,
}

impl<'a> Coarse<'a> {
    /// `source` at `scale`, or as it is if that is 1.
    pub fn wrap(source: Box<dyn Source + 'a>, scale: NonZero<usize>) -> Box<dyn Source + 'a> {
        if scale.get() == 1 { source } else { Box::new(Self { source, scale: scale.get() }) }
    }
}

impl Column for Coarse<'_> {
    type Value = f64;

    fn shape(&self) -> (usize, usize) {
        let (series, length) = self.source.shape();
        (series, length / self.scale)
    }

    fn read_cost(&self) -> f64 {
        5.0 * self.scale as f64
    }

    #[inline(never)]
    fn map<T: Copy>(
        &self,
        series: usize,
        start: usize,
        out: &mut [T],
        _: T,
        mut convert: impl FnMut(f64) -> T,
    ) {
        // Dividing by a power of two first changes no digit, and keeps the sum finite.
        let shrink = 1.0 / self.scale.next_power_of_two() as f64;
        let (mut values, mut sum, mut terms) = ([Exact::MISSING; 256], 0.0, 0);
        let (end, mut out) = ((start + out.len()) * self.scale, out.iter_mut());
        for first in (start * self.scale..end).step_by(values.len()) {
            let values = &mut values[..(end - first).min(256)];
            self.source.values(series, first, values);
            for value in values {
                (sum, terms) = (sum + value.high * shrink, terms + 1);
                if terms == self.scale
                    && let Some(out) = out.next()
                {
                    *out = convert(sum / (self.scale as f64 * shrink));
                    (sum, terms) = (0.0, 0);
                }
            }
        }
    }
}
