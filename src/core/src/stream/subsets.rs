//! Single steps of GPE: a sliding counter for each channel.

use gpe_exec::{Cancelled, Context};

use super::update::UpdateEnds;
use crate::counters::global::{ProfileWindow, SliderKind};
use crate::output::{Derivation, Kind, MinSamples, Occupancy, Outputs, Sink, SinkScratch, View};

pub struct SubsetCounters {
    counters: Vec<ProfileWindow>,
    keys: Vec<i64>,
    scratch: SinkScratch,
}

impl SubsetCounters {
    /// Empty counters.
    pub fn new(kind: &dyn SliderKind, window: usize, channels: usize) -> Self {
        let counters = (0..channels).map(|_| ProfileWindow::new(kind, window)).collect();
        Self { counters, keys: vec![], scratch: SinkScratch::default() }
    }

    /// Writes the result of each window of the update, however few points it has.
    pub fn step(
        &mut self,
        context: Context,
        ends: &UpdateEnds,
        outputs: &Outputs,
        out: &mut [f64],
    ) -> Result<(), Cancelled> {
        let (Self { counters, keys, scratch }, update) = (self, ends.update);
        let context = context.part(1.0 / (update.channels * update.length()) as f64);
        let views = [View { outputs, derivation: Derivation::Same, kind: Kind::Integer }];
        let min_samples = MinSamples { points: 0, is_complete: false };
        let mut fields = [bytemuck::cast_slice_mut(out)];
        let mut sink = Sink::new(context.isa, (&views, 0), min_samples, &mut fields, scratch);
        let mut count = |channel: usize, sink: &mut Sink| {
            ends.read(context, channel, keys)?;
            for end in update.kept + 1..=keys.len() {
                let window = end.saturating_sub(update.window)..end;
                let occupancy = Occupancy { points: window.len(), has_gap: true };
                sink.profile(counters[channel].advance(context, keys, window)?, occupancy);
            }
            counters[channel].shift(update.dropped());
            Ok(())
        };
        for first in (0..update.channels).step_by(update.members) {
            match update.members {
                1 => count(first, &mut sink)?,
                members => sink.pooled((members, update.length()), |member, sink| {
                    count(first + member, sink)
                })?,
            }
        }
        sink.flush();
        Ok(())
    }
}
