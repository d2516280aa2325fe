//! Passes over long arrays that do not delay a request to stop.

use gpe_exec::{Cancelled, Context};

use crate::Weight;

/// Steps between reports: a few milliseconds, even if each step misses the cache many times.
const BLOCK: usize = 1 << 13;

/// Runs `step` on `0..len` in order, and reports the whole of `context` along the way.
#[inline(always)]
pub fn paced(context: Context, len: usize, mut step: impl FnMut(usize)) -> Result<(), Cancelled> {
    let mut start = 0;
    while start < len {
        let end = len.min(start + BLOCK);
        for i in start..end {
            step(i);
        }
        context.advance((end - start) as f64 / len as f64)?;
        start = end;
    }
    Ok(())
}

/// Makes `buffer` hold `len` zeros. It reports no progress.
pub fn zero<W: Weight>(context: Context, buffer: &mut Vec<W>, len: usize) -> Result<(), Cancelled> {
    buffer.clear();
    buffer.reserve_exact(len);
    while buffer.len() < len {
        buffer.resize(len.min(buffer.len() + BLOCK), W::ZERO);
        context.advance(0.0)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use gpe_exec::{Isa, Monitor};

    use super::*;

    #[test]
    fn a_pass_reports_its_progress_and_stops_within_a_block() {
        let monitor = Monitor::new();
        let mut steps = 0;
        let outcome = paced(Context::new(Isa::best(), 1, &monitor), 8 * BLOCK, |i| {
            steps += 1;
            if i == BLOCK {
                monitor.cancel();
            }
        });
        assert_eq!((outcome, steps, monitor.progress()), (Err(Cancelled), 2 * BLOCK, 0.25));
    }
}
