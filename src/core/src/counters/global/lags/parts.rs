//! A long window with a short span, cut into tapes that threads share.

use gpe_cells::lags::{self, Layout, Schedule};
use gpe_patterns::factorial;

use crate::driver::{Counter, reported};
use crate::measure::{Number, with_counts};
use crate::output::Held;

#[derive(Clone, Copy, Debug)]
pub struct Parts {
    pub layout: Layout,
    /// The points whose subsets a tape counts.
    pub run: usize,
    /// The time of one tape.
    pub nanos: f64,
}

impl Parts {
    /// Sums, over the tapes of each window, the subsets that end on each.
    pub fn counter(&self) -> Counter<'_> {
        let Schedule { order, span, .. } = self.layout.schedule;
        Box::new(move |context, task, sink| {
            for index in task.windows.clone() {
                let (series, window) = task.locate(index);
                let window = task.job.ranges.window(window);
                // The last item is the number of points present.
                let init = || (self.layout.counter(), vec![0; factorial(order) + 1]);
                let add = |(counter, sums): &mut (Box<dyn lags::TapeCounter>, Vec<i128>),
                           first: usize| {
                    let (start, end) = (
                        window.start.max(first.saturating_sub(span - 1)),
                        window.end.min(first + self.run),
                    );
                    let share = (end - first) as f64 / (window.len() * task.windows.len()) as f64;
                    reported(context, share, self.nanos, |context| {
                        let mut read = |offset, keys: &mut [i64]| {
                            task.job.reader.read(context.serial(), series, start + offset, keys)
                        };
                        counter.run(context, end - start, &mut read, &mut |batch| {
                            // What ends on the points before `first` belongs to the tape before.
                            for (points, sign) in [(first - start, -1), (end - start, 1)] {
                                let lane = points.wrapping_sub(batch.first + 1);
                                if lane < batch.steps {
                                    with_counts!(super::counts(batch.counts), |counts| {
                                        let counts = counts[lane..]
                                            .iter()
                                            .step_by(batch.lanes)
                                            .map(|count| count.integer());
                                        let counts = counts.chain([batch.present(lane) as u64]);
                                        sums.iter_mut().zip(counts).for_each(|(sum, count)| {
                                            *sum += sign * i128::from(count)
                                        });
                                    });
                                }
                            }
                        })
                    })
                };
                let parts = context.spread(window.clone().step_by(self.run), init, add)?;
                let sum = |item: usize| parts.iter().map(|part| part.1[item]).sum::<i128>() as u128;
                let (profile, points): (Vec<_>, _) =
                    ((0..factorial(order)).map(sum).collect(), sum(factorial(order)) as usize);
                sink.profile(&profile, Held { points, has_gap: points < window.len() });
            }
            Ok(())
        })
    }
}
