//! A part at a coarser scale. Each window becomes one or more ranges of the series of blocks.

use gpe_exec::{Cancelled, Isa};

use super::step::Setting;
use crate::driver::Job;
use crate::error::Result;
use crate::input::{Reader, coarse};
use crate::measure::{Counts, LANES, Lanes};
use crate::output::{Derivation, Field, Held, Kind, Need, Presence, Scratch, Sink, View};
use crate::ranges::Ranges;
use crate::request::{Blocks, Checked};

pub struct Scaled<'a> {
    part: &'a Checked,
    /// The layings of the blocks in a window, which are consecutive rows of `ranges`.
    layings: usize,
    /// The starts of blocks that the coarse series has.
    phases: usize,
    ranges: Ranges,
}

impl<'a> Scaled<'a> {
    pub fn new(part: &'a Checked, Setting { job, resources }: Setting) -> Result<Self> {
        let (fine, scale) = (job.ranges, part.scale);
        let (layings, blocks) =
            (if part.blocks == Blocks::Plain { 1 } else { scale }, fine.length / scale);
        resources.limits.check_list(
            fine.count() as f64 * layings as f64,
            64.0,
            "windows of blocks",
        )?;
        let (mut phases, mut windows) = (1, Vec::with_capacity(fine.count() * layings));
        for window in (0..fine.count()).map(|j| fine.window(j)) {
            for start in window.start..window.start + layings {
                let is_wanted = window.len() >= fine.need.min_samples;
                let count = if is_wanted { window.end.saturating_sub(start) / scale } else { 0 };
                let first = if count > 0 { start % scale * blocks + start / scale } else { 0 };
                phases = phases.max(if count > 0 { start % scale + 1 } else { 1 });
                windows.push((first..first + count, windows.len()));
            }
        }
        let is_complete = fine.need.is_complete || fine.need.min_samples >= fine.longest.max(1);
        let min_samples =
            if is_complete { 0 } else { fine.need.min_samples.saturating_sub(layings - 1) / scale };
        let (rows, need) = (windows.len(), Need { min_samples, is_complete });
        Ok(Self {
            part,
            layings,
            phases,
            ranges: Ranges::scattered(windows, rows, phases * blocks, need),
        })
    }

    pub fn with_job<T>(&self, fine: Job, work: impl FnOnce(&Job) -> T) -> T {
        let source = coarse(fine.reader.source, self.part.scale, self.phases);
        work(&Job {
            reader: Reader { source: &*source, ..fine.reader },
            ranges: &self.ranges,
            ..fine
        })
    }

    /// The fields that each laying has.
    fn fields(&self) -> usize {
        self.part.frequencies.as_ref().unwrap_or(&self.part.outputs).field_count
    }

    /// The memory of the results of all layings.
    pub fn bytes(&self, fine: &Job) -> f64 {
        8.0 * self.fields() as f64 * fine.series as f64 * (2 * self.ranges.rows + LANES) as f64
    }

    /// Fills `out` from what `count` gives for each laying.
    pub fn run(
        &self,
        isa: Isa,
        fine: Job,
        mut out: Vec<&mut [u64]>,
        count: impl FnOnce(&Job, Vec<&mut [u64]>) -> Result<(), Cancelled>,
    ) -> Result<(), Cancelled> {
        let (size, pitch) =
            (fine.series * self.ranges.rows, fine.windows().next_multiple_of(LANES));
        let mut each = vec![0; self.fields() * size];
        let staging = each
            .chunks_exact_mut(size)
            .map(|words| self.ranges.staging(words, Field::FLOAT, fine.series));
        self.with_job(fine, |job| count(job, staging.collect()))?;
        let mut means = vec![0.0; self.fields() * pitch];
        for (words, means) in each.chunks_exact_mut(size).zip(means.chunks_exact_mut(pitch)) {
            self.ranges.settle(words, Field::FLOAT, fine.series);
            for (mean, own) in means
                .iter_mut()
                .zip(bytemuck::cast_slice::<_, f64>(words).chunks_exact(self.layings))
            {
                *mean = Some(own.iter().sum::<f64>() / self.layings as f64)
                    .filter(|mean| !mean.is_nan())
                    .unwrap_or(f64::NAN);
            }
        }
        if self.part.blocks != Blocks::Refined {
            for (out, means) in out.into_iter().zip(means.chunks_exact(pitch)) {
                out.copy_from_slice(bytemuck::cast_slice(&means[..out.len()]));
            }
            return Ok(());
        }
        // A void window has shares of NaN, and so results of NaN, whatever it is said to hold.
        let (held, need) =
            (Held { points: 0, has_gap: false }, Need { min_samples: 0, is_complete: false });
        let views = [View {
            outputs: &self.part.outputs,
            derivation: Derivation::Same,
            kind: Kind::Integer,
        }];
        let (lanes, mut scratch) =
            (Lanes { counts: Counts::Real(&means), pitch, total: None }, Scratch::default());
        Sink::new(isa, (&views, 0), need, &mut out, &mut scratch).shares(
            lanes,
            0..fine.windows(),
            Presence { least: held, each: &|_| held },
        );
        Ok(())
    }
}
