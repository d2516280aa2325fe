//! The patterns of a moving window. A step costs O(1), and so does Shannon entropy; any other
//! result costs the patterns that occur.

use std::ops::Range;

use gpe_exec::{Cancelled, Context, Isa};

use super::coder::NO_PATTERN;
use super::histogram::Histogram;
use super::sparse::SparseOutput;
use crate::measure::Scale;
use crate::measure::shannon::Terms;

/// The windows whose sums are turned into entropies at once.
const BLOCK: usize = 128;

/// The counts of one window, which are all zero between calls.
pub struct Tally {
    counts: Histogram<u64>,
    /// The term of each count, as far as one was needed.
    terms: Vec<Terms>,
}

/// The scale and the results, if they are Shannon entropies of at most `longest` tuples.
pub fn shannon<'a, O: SparseOutput>(
    output: &O,
    out: &'a mut [O::Item],
    longest: usize,
) -> Option<(Scale, &'a mut [f64])> {
    let (measure, out) = output.as_measure(out).filter(|_| longest <= Terms::MOST)?;
    Some((measure.shannon()?, out))
}

fn extend(terms: &mut Vec<Terms>, longest: usize) {
    terms.extend((terms.len()..=longest).map(|count| Terms::of(count as u64)));
}

impl Tally {
    pub fn new(k: usize) -> Self {
        Self { counts: Histogram::new(k), terms: vec![] }
    }

    /// Writes the Shannon entropy of every run of `length` codes, none of which touches a gap.
    pub fn slide_steadily(
        &mut self,
        isa: Isa,
        codes: &[u64],
        length: usize,
        scale: Scale,
        out: &mut [f64],
    ) {
        extend(&mut self.terms, length);
        let (counts, terms, mut sum) = (&mut self.counts, &self.terms[..=length], Terms::default());
        let rise = |count: u64| terms[count as usize + 1].minus(terms[count as usize]);
        for &code in &codes[..length - 1] {
            sum = sum.plus(rise(counts.change(code, |count| count + 1)));
        }
        // Integers first and floats after: the long chain of float steps then runs in vector lanes.
        let (mut sums, whole) = ([Terms::default(); BLOCK], terms[length]);
        for (out, first) in out.chunks_mut(BLOCK).zip((0..).step_by(BLOCK)) {
            let moves = codes[first + length - 1..].iter().zip(&codes[first..]);
            for (own, (&entering, &leaving)) in sums.iter_mut().zip(moves) {
                *own = sum.plus(rise(counts.change(entering, |count| count + 1)));
                sum = own.minus(rise(counts.change(leaving, |count| count - 1) - 1));
            }
            isa.vectorize(
                #[inline(always)]
                || {
                    for (out, sum) in out.iter_mut().zip(&sums) {
                        *out = sum.entropy(scale, length, whole);
                    }
                },
            );
        }
        codes[out.len()..].iter().for_each(|&code| _ = counts.change(code, |_| 0));
    }

    /// Writes the result of each window, given as a range of `codes` of at most `longest`.
    pub fn slide<O: SparseOutput>(
        &mut self,
        context: Context,
        (codes, longest): (&[u64], usize),
        windows: impl Iterator<Item = Range<usize>>,
        (output, out): (&O, &mut [O::Item]),
    ) -> Result<(), Cancelled> {
        let (counts, mut held) = (&mut self.counts, 0..0);
        let present =
            |range: Range<usize>| codes[range].iter().copied().filter(|&code| code != NO_PATTERN);
        // What leaves and what enters on the way to `window`.
        let moves = |held: &Range<usize>, window: &Range<usize>| {
            (
                present(held.start..window.start.min(held.end)),
                present(held.end.max(window.start)..window.end),
            )
        };
        if let Some((scale, out)) = shannon(output, out, longest) {
            extend(&mut self.terms, longest);
            let (terms, mut sum, mut total) = (&self.terms[..], Terms::default(), 0);
            for (window, out) in windows.zip(out) {
                let (leaving, entering) = moves(&held, &window);
                for code in leaving {
                    let old = counts.change(code, |count| count - 1) as usize;
                    (sum, total) = (sum.plus(terms[old - 1].minus(terms[old])), total - 1);
                }
                for code in entering {
                    let old = counts.change(code, |count| count + 1) as usize;
                    (sum, total) = (sum.plus(terms[old + 1].minus(terms[old])), total + 1);
                }
                *out = sum.entropy(scale, total, terms[total]);
                held = window;
            }
        } else {
            for (window, out) in windows.zip(out.chunks_mut(output.width())) {
                context.advance(0.0)?;
                let (leaving, entering) = moves(&held, &window);
                leaving.for_each(|code| _ = counts.change(code, |count| count - 1));
                entering.for_each(|code| _ = counts.change(code, |count| count + 1));
                output.write_sparse(&counts.entries(Some(&codes[window.clone()])), out);
                held = window;
            }
        }
        present(held).for_each(|code| _ = counts.change(code, |_| 0));
        Ok(())
    }
}
