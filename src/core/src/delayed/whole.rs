//! The patterns of one long window, read block by block by all threads. O(k) a point.

use std::ops::Range;

use gpe_exec::{Cancelled, Context};

use super::coder::{Coder, NO_PATTERN};
use super::histogram::Histogram;
use crate::input::MISSING;
use crate::job::Job;

/// The tuples coded at once, unless a tuple is long.
const BLOCK: usize = 1 << 10;
/// The blocks in a task.
const TASK: usize = 32;

/// The most keys read at once for tuples that reach `reach` positions past their first.
pub fn block_length(reach: usize) -> usize {
    BLOCK.max(4 * reach) + reach
}

/// The patterns that occur in `window` with their counts, or `None` if it has too few points.
pub fn count(
    context: Context,
    job: &Job,
    (series, window): (usize, Range<usize>),
    delay: usize,
) -> Result<Option<Vec<(u64, u64)>>, Cancelled> {
    let reach = (job.order - 1) * delay;
    let size = block_length(reach) - reach;
    let init = || (Histogram::<u64>::new(job.order), 0, vec![], Coder::default());
    let task = |(counts, missing, keys, coder): &mut (Histogram<u64>, usize, Vec<i64>, Coder),
                first: usize| {
        let end = window.end.min(first + TASK * size);
        for start in (first..end).step_by(size) {
            keys.resize((size + reach).min(window.end - start), 0);
            let gaps = job.reader.read(context.serial(), series, start, keys)?;
            if gaps {
                *missing += keys.iter().take(size).filter(|&&key| key == MISSING).count();
            }
            for &code in coder.code(context.isa, keys, gaps, job.order, delay) {
                if code != NO_PATTERN {
                    counts.change(code, |count| count + 1);
                }
            }
        }
        context.advance((end - first) as f64 / window.len() as f64)
    };
    let parts = context.spread(window.clone().step_by(TASK * size), init, task)?;
    if window.len() - parts.iter().map(|part| part.1).sum::<usize>() < job.frame.min_samples {
        return Ok(None);
    }
    let mut entries: Vec<_> = parts.iter().flat_map(|part| part.0.entries(None)).collect();
    entries.sort_by_key(|&(code, _)| code);
    let merged = |same: &[(u64, u64)]| (same[0].0, same.iter().map(|&(_, count)| count).sum());
    Ok(Some(entries.chunk_by(|a, b| a.0 == b.0).map(merged).collect()))
}
