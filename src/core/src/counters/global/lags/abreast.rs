//! Short windows that lie apart, side by side in the lanes.

use gpe_cells::lags::{Layout, Schedule};
use gpe_patterns::subsets;

use crate::driver::Counter;
use crate::input::MISSING;
use crate::measure::Lanes;
use crate::output::{Held, Presence};

pub fn counter<'a>(layout: Layout) -> Counter<'a> {
    let (Schedule { order, window, span, .. }, pitch) = (layout.schedule, layout.lanes());
    let total = subsets(window, order, Some(span)).map(|total| total as f64);
    let (mut counter, mut starts, mut lengths, mut held) =
        (layout.abreast(), vec![], vec![], vec![]);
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
            let least = held.iter().copied().fold(held[0], Held::least);
            let lanes = Lanes { counts, pitch, total: total.filter(|_| least.points == window) };
            sink.lanes(lanes, 0..held.len(), Presence { least, each: &|index| held[index] });
        }
        Ok(())
    })
}
