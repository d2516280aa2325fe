//! Short windows that lie apart, side by side in the lanes.

use gpe_cells::lags::{Layout, Schedule};
use gpe_patterns::subsets;

use crate::driver::Counter;
use crate::input::MISSING;
use crate::output::Held;

pub fn counter<'a>(layout: Layout) -> Counter<'a> {
    let (Schedule { order, span, .. }, pitch) = (layout.schedule, layout.lanes());
    let (mut counter, mut starts, mut lengths, mut held) =
        (layout.lane_per_window(), vec![], vec![], vec![]);
    Box::new(move |context, task, sink| {
        for first in task.windows.clone().step_by(pitch) {
            starts.clear();
            lengths.clear();
            held.clear();
            for (series, window) in task.locations(first..task.windows.end.min(first + pitch)) {
                let window = task.job.ranges.window(window);
                starts.push((series, window.start));
                lengths.push(window.len());
            }
            let context = context.part(lengths.len() as f64 / task.windows.len() as f64);
            let mut read = |index: usize, keys: &mut [i64]| {
                let (series, start) = starts[index];
                let has_gap = task.job.reader.read(context, series, start, keys)?;
                let missing =
                    if has_gap { keys.iter().filter(|&&key| key == MISSING).count() } else { 0 };
                held.push(Held { points: keys.len() - missing, has_gap });
                Ok(has_gap)
            };
            let counts = super::counts(counter.count(context, &lengths, &mut read)?);
            sink.batch(counts, pitch, &held, |points| subsets(points, order, Some(span)));
        }
        Ok(())
    })
}
