//! Rolling results for data that arrives piece by piece. Memory is O(window) a channel.
//!
//! The state is the last window of values. A long block is planned like any series, with those
//! values before it. For a short one, a counter that stands at the last window takes a few steps.

use gpe_exec::{Context, Isa};
use gpe_patterns::factorial;

use crate::error::require;
use crate::global::{Sliding, step_nanos};
use crate::input::{MISSING, Reader};
use crate::measure::Evaluator;
use crate::{
    Counted, Error, Estimate, Exact, Extent, Limits, Plan, Request, Result, Rows, Source, Value,
};

/// With counters larger than this in all, every block is planned afresh.
const MOST_COUNTER_BYTES: f64 = 256e6;

/// The channels of live data, each with its last window.
pub struct Stream {
    /// Its origin is the position of the first value kept.
    request: Request,
    window: usize,
    min_samples: usize,
    span: Option<usize>,
    evaluator: Evaluator,
    channels: usize,
    /// The last values of each channel, one channel after another.
    last: Vec<Exact>,
    /// A counter for each channel that stands at its last window, or none at all.
    counters: Vec<Sliding>,
}

/// A block that was costed and accepted, but not yet counted.
pub struct Update {
    request: Request,
    values: Vec<Exact>,
    stepwise: bool,
    /// What counting it will cost.
    pub estimate: Estimate,
}

impl Stream {
    /// A stream whose `channels` last saw `last`, from the position `request.origin` on.
    pub fn new(request: Request, channels: usize, last: Vec<Exact>) -> Result<Self> {
        request.validate(0)?;
        let (
            Counted::Global { span, .. },
            Extent::Rolling { window, min_samples, stride: 1, pad: true, center: false, .. },
            Some(measure),
        ) = (&request.counted, &request.extent, request.measure)
        else {
            return Err(Error::Invalid("a stream measures every trailing window".into()));
        };
        let (window, min_samples, span) = (*window, *min_samples, *span);
        let whole =
            channels > 0 && last.len().is_multiple_of(channels) && last.len() / channels <= window;
        require!(whole, "{} values are not the last windows of {channels} channels", last.len());
        let evaluator = Evaluator::new(measure, request.order, factorial(request.order));
        Ok(Self { request, window, min_samples, span, evaluator, channels, last, counters: vec![] })
    }

    /// The position of the first value kept, and the values: all that is needed to go on.
    pub fn state(&self) -> (u64, &[Exact]) {
        (self.request.origin, &self.last)
    }

    /// A stream in the same state, without the counters.
    pub fn checkpoint(&self) -> Self {
        Self { request: self.request.clone(), last: self.last.clone(), counters: vec![], ..*self }
    }

    /// The bytes that a block of this shape and its result take, if the limits admit them.
    pub fn check_size(&self, channels: usize, length: usize, limits: &Limits) -> Result<f64> {
        let values = self.last.len() as f64 + channels as f64 * length as f64;
        let bytes = values * (size_of::<Exact>() + 16) as f64;
        limits.check(&self.request, Estimate { bytes, ..Estimate::default() }).map(|()| bytes)
    }

    /// Reads and costs a block with one series for each channel.
    pub fn prepare(&self, block: &dyn Source, isa: Isa, limits: &Limits) -> Result<Update> {
        let (channels, length) = block.shape();
        require!(
            channels == self.channels,
            "the stream has {} channels, got {channels}",
            self.channels
        );
        let (kept, bytes) =
            (self.last.len() / channels, self.check_size(channels, length, limits)?);
        let mut values = Vec::with_capacity(channels * (kept + length));
        for channel in 0..channels {
            values.extend_from_slice(&self.last[channel * kept..][..kept]);
            let start = values.len();
            values.resize(start + length, Exact::MISSING);
            block.values(channel, 0, &mut values[start..]);
        }
        let mut request = self.request.clone();
        if let Extent::Rolling { skip, .. } = &mut request.extent {
            *skip = kept;
        }

        let counters = channels as f64
            * (130.0 * self.window as f64 + 500.0 * factorial(request.order) as f64 + 8e4);
        let steps = step_nanos(isa, request.order, self.window, self.span)
            .filter(|_| counters <= MOST_COUNTER_BYTES.min(limits.max_bytes / 2.0));
        let steps = steps.map(|(_, nanos)| Estimate {
            seconds: nanos * 1e-9 * (channels * length) as f64,
            bytes: bytes
                + if values.iter().all(|value| value.has_key()) {
                    0.0
                } else {
                    (kept + length) as f64 * Reader::RANKING_BYTES
                },
            keys: (kept + length) as f64,
        });
        let (stepwise, estimate) = match steps {
            // A single value never repays planning.
            Some(steps) if length == 1 => (true, steps),
            _ => {
                let planned =
                    Plan::new(&request, &Rows { values: &values, series: channels }, isa, 1)?
                        .estimate_with_result(limits, 0);
                let cheaper = steps.filter(|steps| steps.seconds < planned.seconds);
                (cheaper.is_some(), cheaper.unwrap_or(planned))
            }
        };
        limits.check(&request, estimate)?;
        Ok(Update { request, values, stepwise, estimate })
    }

    /// Counts a block into `out`, one result for each value. On an error nothing has changed.
    pub fn update(&mut self, context: Context, update: Update, out: &mut [f64]) -> Result<()> {
        let Update { request, mut values, stepwise, .. } = update;
        require!(
            out.len() + self.last.len() == values.len(),
            "the result needs one item for each value"
        );
        let rows = Rows { values: &values, series: self.channels };
        let length = values.len() / self.channels;
        let dropped = length.saturating_sub(self.window);
        // The counters are put back only once they stand at the new last window.
        let mut counters = std::mem::take(&mut self.counters);
        if stepwise {
            self.step(context, &mut counters, &rows, out)?;
            counters.iter_mut().for_each(|counter| counter.shift(dropped));
            self.counters = counters;
        } else {
            Plan::new(&request, &rows, context.isa, context.threads())?.measure(context, out)?;
        }
        let kept = length - dropped;
        for channel in 0..self.channels {
            values.copy_within(channel * length + dropped..(channel + 1) * length, channel * kept);
        }
        self.last.clear();
        self.last.extend_from_slice(&values[..self.channels * kept]);
        self.request.origin = self.request.origin.wrapping_add(dropped as u64);
        Ok(())
    }

    fn step(
        &self,
        context: Context,
        counters: &mut Vec<Sliding>,
        rows: &dyn Source,
        out: &mut [f64],
    ) -> Result<()> {
        let Request { order, tie_seed, origin, .. } = self.request;
        if counters.is_empty()
            && let Some((counter, _)) = step_nanos(context.isa, order, self.window, self.span)
        {
            counters.resize_with(self.channels, || Sliding::new(counter, self.window));
        }
        let (reader, mut keys) =
            (Reader { source: rows, tie_seed, origin }, vec![0; rows.shape().1]);
        let (kept, context) =
            (self.last.len() / self.channels, context.part(1.0 / out.len() as f64));
        let mut out = out.iter_mut();
        for (channel, counter) in counters.iter_mut().enumerate() {
            reader.read(context, channel, 0, &mut keys)?;
            for (end, out) in (kept + 1..=keys.len()).zip(&mut out) {
                let window = end.saturating_sub(self.window)..end;
                let present = keys[window.clone()].iter().filter(|&&key| key != MISSING).count();
                let profile = counter.advance(context, &keys, window)?;
                *out = if present < self.min_samples {
                    f64::NAN
                } else {
                    self.evaluator.of_counts(profile)
                };
            }
        }
        Ok(())
    }
}
