//! The patterns of a moving window. A step costs O(1), and so does Shannon entropy; any other
//! result costs the patterns that occur.

use std::ops::Range;

use gpe_exec::{Cancelled, Context};

use super::coder::NO_PATTERN;
use super::histogram::Histogram;
use super::sparse::SparseOutput;
use crate::measure::shannon::Terms;

/// The counts of one window, which are all zero between calls.
pub struct Tally {
    counts: Histogram<u64>,
    /// The term of each count, as far as one was needed.
    terms: Vec<Terms>,
}

impl Tally {
    pub fn new(k: usize) -> Self {
        Self { counts: Histogram::new(k), terms: vec![] }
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
        if longest <= Terms::MOST
            && let Some((Some(scale), out)) =
                output.as_measure(out).map(|(measure, out)| (measure.shannon(), out))
        {
            self.terms.extend((self.terms.len()..=longest).map(|count| Terms::of(count as u64)));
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
