//! A part at a coarser scale: the mean of the results of the layings of each window.
//!
//! There can be far more layings than results. So the work goes in *batches* of some windows of some
//! series, each of which is laid out, planned, counted and averaged before the next.

use std::ops::Range;

use gpe_exec::{Cancelled, Context, Isa};

use super::layings::Layings;
use super::pass::{CountedPart, Pass};
use super::setting::Setting;
use crate::driver::Job;
use crate::error::{Error, Result};
use crate::input::{Coarsening, GapCursor, Reader};
use crate::limits::Estimate;
use crate::measure::{Counts, LANES, Lanes};
use crate::output::{
    Derivation, Field, Kind, MinSamples, Occupancy, Presence, Sink, SinkScratch, View,
};
use crate::ranges::{Extent, Ranges, Windows};
use crate::request::{Blocks, Checked};

/// The layings in a batch, unless its windows are so long that starting anew would cost much.
const USUAL_LAYINGS: usize = 1 << 17;
/// The most results of layings in a batch, unless one window has more.
const MOST_RESULTS: usize = 1 << 21;
/// Listing a laying and adding its result, and sorting a distinct one. Measured on an AMD Zen 5.
const LAYING_SECONDS: f64 = 4e-9;
const DISTINCT_SECONDS: f64 = 40e-9;

pub struct Scaled<'a> {
    counted: CountedPart<'a>,
    part: &'a Checked,
    /// The layings of one window.
    layings: usize,
    /// The windows and the series in a batch.
    windows: usize,
    series: usize,
    floor: Option<i128>,
    pub estimate: Estimate,
}

/// `0..count` in runs of `size`.
pub fn runs(count: usize, size: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count).step_by(size).map(move |first| first..count.min(first + size))
}

impl<'a> Scaled<'a> {
    pub fn new(counted: CountedPart<'a>, part: &'a Checked, setting: Setting) -> Result<Self> {
        let Job { ranges: fine, reader, series, .. } = setting.job;
        let layings = if part.blocks == Blocks::Plain { 1 } else { part.scale };
        setting.resources.limits.check_list(layings as f64, 100.0, "layings of blocks")?;
        if u32::try_from(layings).is_err() {
            return Err(Error::OutOfReach(format!("scale={layings} has too many layings")));
        }
        let most = (MOST_RESULTS / layings / counted.outputs.field_count).max(1);
        let usual = (USUAL_LAYINGS / layings).clamp(1, most);
        let windows = fine.worth_a_start().clamp(usual, most).min(fine.count()).max(1);
        let mut scaled = Self {
            counted,
            part,
            layings,
            windows,
            series: (usual / windows).max(1),
            floor: Coarsening::floor(reader.source, part.scale),
            estimate: Estimate::default(),
        };
        if series > 0 && fine.count() > 0 {
            scaled.estimate = scaled.estimated(setting)?;
        }
        Ok(scaled)
    }

    /// Runs `work` with the pass of the batch in the middle. Others may have other algorithms.
    pub fn with_typical_pass<T>(
        &self,
        setting: Setting,
        work: impl FnOnce(&Pass) -> T,
    ) -> Result<T> {
        let (fine, series) = (setting.job.ranges, self.series.min(setting.job.series));
        let first = fine.count() / 2 / self.windows * self.windows;
        let windows = first..fine.count().min(first + self.windows);
        let layings = Layings::new(fine, windows, self.part.scale, self.layings);
        self.with_pass(setting, 0..series, &layings, |pass, _| Ok(work(pass)))
    }

    /// From the plans of a few batches.
    fn estimated(&self, setting: Setting) -> Result<Estimate> {
        let (fine, series) = (setting.job.ranges, self.series.min(setting.job.series));
        let batches = fine.count().div_ceil(self.windows);
        let cost = |batch: usize| {
            let windows = batch * self.windows..fine.count().min((batch + 1) * self.windows);
            let layings = Layings::new(fine, windows.clone(), self.part.scale, self.layings);
            let mut cost =
                self.with_pass(setting, 0..series, &layings, |pass, _| Ok(pass.estimate))?;
            let fields = self.counted.outputs.field_count;
            let results = (fields * series) as f64;
            cost.seconds += LAYING_SECONDS * results * layings.rows.len() as f64;
            cost.seconds += DISTINCT_SECONDS * layings.ranges.rows as f64;
            cost.bytes += layings.bytes() + 8.0 * (fields * LANES) as f64;
            cost.bytes += 16.0 * results * (layings.ranges.rows + windows.len()) as f64;
            Ok::<_, Error>((cost, windows.len()))
        };
        let (mut all, mut sampled) = (Estimate::default(), 0);
        let samples = batches.min(3);
        for batch in (0..samples).map(|i| (2 * i + 1) * batches / (2 * samples)) {
            let (cost, windows) = cost(batch)?;
            (all, sampled) = (all.then(cost), sampled + windows);
        }
        all.seconds *= setting.job.windows() as f64 / (sampled * series) as f64;
        if let (Windows::Listed(listed), true) = (&fine.windows, batches > samples) {
            let longest = listed.iter().position(|window| window.len() == fine.longest);
            all = all.then(cost(longest.unwrap_or(0) / self.windows)?.0);
        }
        Ok(all)
    }

    /// Runs `work` with the plan for `layings` of these `series`.
    fn with_pass<T>(
        &self,
        setting: Setting,
        series: Range<usize>,
        layings: &Layings,
        work: impl FnOnce(&Pass, &Job) -> Result<T>,
    ) -> Result<T> {
        let scale = self.part.scale;
        // The draws of a window must not depend on how far the series goes on after it.
        let draws_per_phase = match self.counted.query.request.extent {
            Extent::Whole(_) => (setting.job.ranges.length / scale) as u64,
            _ => 1 << 48,
        };
        let coarsening =
            Coarsening { scale, floor: self.floor, draws_per_phase, near_ties: setting.near_ties };
        setting.narrowed(series, &layings.ranges, |Setting { job, resources, .. }| {
            let source = coarsening.apply(job.reader.source, layings.phases);
            let job = Job { reader: Reader { source: &*source, ..job.reader }, ..job };
            work(&Pass::new(self.counted, &job, resources)?, &job)
        })
    }

    /// Fills `out`, the fields of the part, with a row for each window.
    pub fn run(&self, context: Context, setting: Setting, mut out: Vec<&mut [u64]>) -> Result<()> {
        let (job, count) = (setting.job, setting.job.ranges.count());
        for windows in runs(count, self.windows) {
            let layings = Layings::new(job.ranges, windows.clone(), self.part.scale, self.layings);
            for series in runs(job.series, self.series) {
                let rows = series.len() * windows.len();
                let context = context.part(rows as f64 / job.windows() as f64);
                let mut results = self.means(context, setting, series.clone(), &layings)?;
                let pitch = rows.next_multiple_of(LANES);
                if self.part.blocks == Blocks::Refined {
                    results = self.measured(context.isa, &results, rows);
                }
                for (place, series) in series.enumerate() {
                    let admitted = admitted(context, &job, series, windows.clone())?;
                    for (out, results) in out.iter_mut().zip(results.chunks_exact(pitch)) {
                        let own = results[place * windows.len()..].iter().zip(&admitted);
                        for (out, (&result, &is_admitted)) in
                            out[series * count..][windows.clone()].iter_mut().zip(own)
                        {
                            *out = if is_admitted { result } else { f64::NAN }.to_bits();
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// For each field that a laying has, its mean in each window of a batch, filled up to whole lanes.
    fn means(
        &self,
        context: Context,
        setting: Setting,
        series: Range<usize>,
        layings: &Layings,
    ) -> Result<Vec<f64>> {
        let (fields, ranges, count) =
            (self.counted.outputs.field_count, &layings.ranges, series.len());
        let mut each = vec![0; fields * count * ranges.rows];
        let staging = each
            .chunks_exact_mut(count * ranges.rows)
            .map(|words| ranges.staging(words, Field::FLOAT, count));
        self.with_pass(setting, series, layings, |pass, job| {
            pass.run(context, job, staging.collect())
        })?;
        let pitch = (count * layings.rows.len() / self.layings).next_multiple_of(LANES);
        let mut means = Vec::with_capacity(fields * pitch);
        for words in each.chunks_exact_mut(count * ranges.rows) {
            ranges.settle(words, Field::FLOAT, count);
            for results in bytemuck::cast_slice::<_, f64>(words).chunks_exact(ranges.rows) {
                means.extend(layings.rows.chunks_exact(self.layings).map(|rows| {
                    let sum: f64 = rows.iter().map(|&row| results[row as usize]).sum();
                    if sum.is_nan() { f64::NAN } else { sum / self.layings as f64 }
                }));
            }
            means.resize(means.len().next_multiple_of(pitch), 0.0);
        }
        Ok(means)
    }

    /// The outputs of the part for so many `rows` of mean `shares`, laid out as those are.
    fn measured(&self, isa: Isa, shares: &[f64], rows: usize) -> Vec<f64> {
        let (outputs, pitch) = (&self.part.outputs, rows.next_multiple_of(LANES));
        let mut results = vec![0.0; outputs.field_count * pitch];
        let mut fields: Vec<_> =
            results.chunks_exact_mut(pitch).map(bytemuck::cast_slice_mut).collect();
        // A void window has shares of NaN, and so results of NaN, whatever it is said to hold.
        let occupancy = Occupancy { points: 0, has_gap: false };
        let min_samples = MinSamples { points: 0, is_complete: false };
        let views = [View { outputs, derivation: Derivation::Same, kind: Kind::Integer }];
        let lanes = Lanes { counts: Counts::Real(shares), pitch, total: None };
        let mut scratch = SinkScratch::default();
        let mut sink = Sink::new(isa, (&views, 0), min_samples, &mut fields, &mut scratch);
        sink.shares(lanes, 0..rows, Presence { least: occupancy, each: &|_| occupancy });
        results
    }
}

/// Whether each of `windows` of a series has enough points. One gap takes a whole block away, so the
/// blocks that are present do not tell.
fn admitted(
    context: Context,
    job: &Job,
    series: usize,
    windows: Range<usize>,
) -> Result<Vec<bool>, Cancelled> {
    let (min_samples, mut admitted) = (job.ranges.min_samples, vec![true; windows.len()]);
    if min_samples.points == 0 && !min_samples.is_complete {
        return Ok(admitted);
    }
    for member in series * job.members..(series + 1) * job.members {
        let [mut start, mut end] = [(); 2].map(|()| GapCursor::new(job.reader.source, member));
        let mut last = 0..0;
        for (is_admitted, j) in admitted.iter_mut().zip(windows.clone()) {
            let window = job.ranges.window(j);
            if !Ranges::follows(&last, &window) {
                start.restart(window.start);
                end.restart(window.start);
            }
            let gaps = end.advance(context, window.end)? - start.advance(context, window.start)?;
            *is_admitted &=
                min_samples.admits(Occupancy { points: window.len() - gaps, has_gap: gaps > 0 });
            last = window;
        }
    }
    Ok(admitted)
}
