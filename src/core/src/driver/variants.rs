//! Results that are the mean over several counts of each window, such as one for each delay.

use std::ops::Range;

use gpe_exec::{Cancelled, Context};

use super::counting::{Counting, Variants};
use crate::ranges::{Ranges, Windows};

/// A new run of windows costs about as much as sliding past this many, and half of its first.
const RESTART: usize = 32;

/// The mean of the results of one window, over the variants so far.
#[derive(Clone, Copy, Default)]
pub struct VariantMean {
    sum: f64,
    terms: f64,
}

impl VariantMean {
    /// A result that voids the mean, even of optional variants.
    pub const UNDEFINED: f64 = f64::INFINITY;

    #[inline]
    pub fn add(&mut self, value: f64, variants: Variants) {
        if !(value.is_nan() && variants.are_optional) {
            self.sum += value;
            self.terms += 1.0;
        }
    }

    #[inline]
    pub fn get(self) -> f64 {
        Some(self.sum / self.terms).filter(|mean| mean.is_finite()).unwrap_or(f64::NAN)
    }
}

/// The runs of a task's windows that are still counted. A few long windows have many more optional
/// variants than the others, which drop out as the variants grow too long for them.
struct Remaining<'a> {
    windows: &'a [Range<usize>],
    runs: Vec<Range<usize>>,
    /// Until a variant needs more points than this, another look at the windows would not pay.
    enough: usize,
}

impl Remaining<'_> {
    /// Drops long stretches of windows that have fewer than `needed` points.
    fn narrow(&mut self, needed: usize) {
        if needed <= self.enough {
            return;
        }
        let (mut runs, mut shortest) = (Vec::<Range<usize>>::new(), usize::MAX);
        for run in &self.runs {
            let own = self.windows[run.start % self.windows.len()..].iter();
            let lengths = own.chain(self.windows.iter().cycle()).map(Range::len);
            for (index, points) in run.clone().zip(lengths).filter(|&(_, points)| points >= needed)
            {
                shortest = shortest.min(points);
                match runs.last_mut() {
                    Some(last) if index - last.end <= RESTART + points / 2 => last.end = index + 1,
                    _ => runs.push(index..index + 1),
                }
            }
        }
        self.runs = runs;
        self.enough = shortest.max(needed + needed / 8);
    }
}

/// Fills `out`, which has a row for each of `windows`, with the mean of the floats that `count`
/// writes for each variant and some of those windows.
pub fn average(
    context: Context,
    (counting, ranges): (&dyn Counting, &Ranges),
    windows: Range<usize>,
    out: &mut [&mut [u64]],
    mut count: impl FnMut(Context, usize, Range<usize>, &mut [&mut [u64]]) -> Result<(), Cancelled>,
) -> Result<(), Cancelled> {
    let variants = counting.variants();
    let context = context.part(1.0 / variants.count as f64);
    let mut means = vec![VariantMean::default(); out.len() * windows.len()];
    let mut remaining = Remaining { windows: &[], runs: vec![windows.clone()], enough: usize::MAX };
    if let (Windows::Listed(listed), true) = (&ranges.windows, variants.are_optional) {
        remaining = Remaining { windows: listed, enough: 0, ..remaining };
    }
    for variant in 0..variants.count {
        remaining.narrow(counting.fewest_points(variant));
        if remaining.runs.is_empty() {
            context.advance((variants.count - variant) as f64)?;
            break;
        }
        let counted: usize = remaining.runs.iter().map(Range::len).sum();
        for run in &remaining.runs {
            let rows = run.start - windows.start..run.end - windows.start;
            let mut own: Vec<_> = out.iter_mut().map(|field| &mut field[rows.clone()]).collect();
            count(context.part(run.len() as f64 / counted as f64), variant, run.clone(), &mut own)?;
            for (field, means) in own.iter().zip(means.chunks_exact_mut(windows.len())) {
                for (mean, &word) in means[rows.clone()].iter_mut().zip(&**field) {
                    mean.add(f64::from_bits(word), variants);
                }
            }
        }
    }
    for (word, mean) in out.iter_mut().flat_map(|field| field.iter_mut()).zip(means) {
        *word = mean.get().to_bits();
    }
    Ok(())
}
