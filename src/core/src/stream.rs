//! Rolling results for data that arrives piece by piece. Memory is O(window) a channel.
//!
//! The state is the last window of values. A block is planned like any series, with those values
//! before it. For a short block of subsets, a counter that stands at the last window takes a few steps.

use std::sync::Arc;

use gpe_exec::Context;
use gpe_patterns::factorial;

use crate::counters::global::{Mover, Sliding, step_nanos};
use crate::error::{Error, Result, require};
use crate::input::{Exact, Independent, MISSING, Reader, Rows, Source, Value};
use crate::limits::{Estimate, Limits};
use crate::output::{Derivation, Field, Held, Kind, Need, Scratch, Sink, View};
use crate::plan::{Data, Plan, Resources};
use crate::ranges::Extent;
use crate::request::Query;

/// With counters larger than this in all, every block is planned afresh.
const MOST_COUNTER_BYTES: f64 = 256e6;

/// Work that has been admitted, for the caller to run on any thread.
pub type Work<'a> = &'a mut (dyn FnMut(Context) -> Result<()> + Send);

/// All that a stream needs to go on. An update replaces it, and never changes it.
#[derive(Default)]
pub struct History {
    /// The position of the first value kept.
    pub origin: u64,
    /// The last values of each channel, one channel after another.
    pub last: Vec<Exact>,
    /// For independent draws, once a value has been dropped: each channel's fingerprint at `origin`.
    pub fingerprints: Vec<u64>,
}

/// The channels of live data, each with its last window.
pub struct Stream {
    query: Arc<Query>,
    window: usize,
    min_samples: usize,
    channels: usize,
    /// The counts of this many consecutive channels are added up.
    members: usize,
    history: Arc<History>,
    /// Once it is known: the counter that can take single steps, if any, and the time of one.
    stepping: Option<Option<(Mover, f64)>>,
    /// A counter for each channel that stands at its last window, or none at all.
    counters: Vec<Sliding>,
    scratch: Scratch,
}

impl Stream {
    /// A stream of so many `channels` that goes on from `history`.
    pub fn new(
        query: Arc<Query>,
        (channels, members): (usize, usize),
        history: History,
    ) -> Result<Self> {
        let Extent::Rolling(rolling) = &query.request.extent else {
            return Err(Error::Invalid("a stream has windows of one length".into()));
        };
        let fixed = rolling.fixed(query.shortest())?;
        let is_plain =
            rolling.pad && !rolling.at && !rolling.full && (fixed.stride, fixed.ahead) == (1, 1);
        let has_one_measure = query.fields().eq([Field::FLOAT]) && query.parts[0].scale == 1;
        require!(
            is_plain && has_one_measure,
            "a stream gives one measure of every trailing window"
        );
        // Nothing is dropped before a window is full.
        let History { origin, last, fingerprints } = &history;
        let least = if *origin == 0 { 0 } else { fixed.window };
        let is_whole = channels > 0
            && last.len().is_multiple_of(channels)
            && (least..=fixed.window).contains(&(last.len() / channels));
        require!(
            is_whole,
            "the saved history is damaged: {} values are not the last windows of {channels} channels",
            last.len()
        );
        require!(
            !query.request.independent_draws || *origin == 0 || fingerprints.len() == channels,
            "the saved history is damaged: it lacks the fingerprint of a channel"
        );
        let (window, min_samples, scratch) = (fixed.window, fixed.min_samples, Scratch::default());
        Ok(Self {
            query,
            window,
            min_samples,
            channels,
            members,
            history: Arc::new(history),
            stepping: None,
            counters: vec![],
            scratch,
        })
    }

    /// What it has kept of the values so far.
    pub fn history(&self) -> Arc<History> {
        Arc::clone(&self.history)
    }

    /// Goes back to an earlier history of its own.
    pub fn restore(&mut self, history: Arc<History>) {
        self.history = history;
        self.counters.clear();
    }

    /// The number of results of a block, if the limits admit the block and those.
    pub fn check_size(&self, block: &dyn Source, limits: &Limits) -> Result<usize> {
        let (channels, length) = block.shape();
        require!(
            channels == self.channels,
            "the stream has {} channels, got {channels}",
            self.channels
        );
        let bytes = self.bytes(length);
        limits.check(Estimate { bytes, ..Estimate::default() }, || self.query.describe())?;
        Ok(channels / self.members.max(1) * length)
    }

    fn bytes(&self, length: usize) -> f64 {
        (self.history.last.len() as f64 + self.channels as f64 * length as f64)
            * (size_of::<Exact>() + 16) as f64
    }

    /// Takes a block with one series for each channel, and fills `out` with a result for each position.
    ///
    /// `run` must run the work, whose cost it is given. If it fails, the stream is as it was.
    pub fn update(
        &mut self,
        block: &dyn Source,
        resources: Resources,
        out: &mut [f64],
        run: impl FnOnce(Estimate, Work) -> Result<()>,
    ) -> Result<()> {
        require!(
            self.check_size(block, &resources.limits)? == out.len(),
            "the result needs one item for each value"
        );
        let history = self.history();
        let (channels, length, kept) =
            (self.channels, block.shape().1, history.last.len() / self.channels);
        let mut values = Vec::with_capacity(channels * (kept + length));
        for channel in 0..channels {
            values.extend_from_slice(&history.last[channel * kept..][..kept]);
            values.resize((channel + 1) * (kept + length), Exact::MISSING);
            block.values(channel, 0, &mut values[channel * (kept + length) + kept..]);
        }
        let (rows, out) =
            (Rows { values: &values, series: channels }, bytemuck::cast_slice_mut(out));
        let (query, dropped) =
            (Arc::clone(&self.query), (kept + length).saturating_sub(self.window));
        let data = Data {
            members: self.members,
            origin: history.origin,
            skip: kept,
            fingerprints: &history.fingerprints,
            ..Data::of(&rows)
        };
        let independent = query.request.independent_draws.then(|| {
            let context = Context::unwatched(resources.isa, 1);
            Independent::new(context, &rows, history.origin, &history.fingerprints)
        });
        let independent = independent.transpose()?;
        let source = independent.as_ref().map_or(data.source, |source| source);
        let steps = self.steps(&resources, &values, length);
        // A single value never repays planning.
        let plan = if steps.is_some() && length == 1 {
            None
        } else {
            Some(Plan::new(&query, data, resources)?)
        };
        // The counters are put back only once they stand at the new last window.
        let mut counters = std::mem::take(&mut self.counters);
        match (steps, plan) {
            (steps, Some(plan))
                if steps.is_none_or(|steps| plan.estimate().seconds <= steps.seconds) =>
            {
                plan.check(0)?;
                run(plan.estimate(), &mut |context| plan.run(context, &mut [&mut *out]))?;
            }
            (steps, _) => {
                resources.limits.check(steps.unwrap_or_default(), || query.describe())?;
                run(steps.unwrap_or_default(), &mut |context| {
                    self.step(context, &mut counters, source, out)
                })?;
                counters.iter_mut().for_each(|counter| counter.shift(dropped));
                self.counters = counters;
            }
        }
        let fingerprints = match independent.filter(|_| dropped > 0) {
            Some(source) => {
                (0..channels).map(|channel| source.fingerprint(channel, dropped)).collect()
            }
            None => history.fingerprints.clone(),
        };
        let mut last = Vec::with_capacity(values.len() - channels * dropped);
        for own in values.chunks_exact((kept + length).max(1)) {
            last.extend_from_slice(&own[dropped..]);
        }
        let origin = history.origin.wrapping_add(dropped as u64);
        self.history = Arc::new(History { origin, last, fingerprints });
        Ok(())
    }

    /// The cost of taking `length` steps in each channel, if a counter can.
    fn steps(
        &mut self,
        resources: &Resources,
        values: &[Exact],
        length: usize,
    ) -> Option<Estimate> {
        let (mover, nanos) = *self
            .stepping
            .get_or_insert_with(|| {
                let own = self.query.request.parts[0].space.get().subsets();
                own.filter(|_| self.members == 1)
                    .and_then(|own| step_nanos(resources.isa, own.order, self.window, own.span))
            })
            .as_ref()?;
        let counters = self.channels as f64
            * (130.0 * self.window as f64 + 500.0 * factorial(mover.order) as f64 + 8e4);
        let keys = (values.len() / self.channels) as f64;
        let ranking = if values.iter().all(|value| value.has_key()) {
            0.0
        } else {
            keys * Reader::RANKING_BYTES
        };
        let seconds = nanos * 1e-9 * (self.channels * length) as f64;
        let estimate = Estimate { seconds, bytes: self.bytes(length) + ranking, keys };
        (counters <= MOST_COUNTER_BYTES.min(resources.limits.max_bytes / 2.0)).then_some(estimate)
    }

    fn step(
        &mut self,
        context: Context,
        counters: &mut Vec<Sliding>,
        rows: &dyn Source,
        out: &mut [u64],
    ) -> Result<()> {
        if let Some((mover, _)) = self.stepping.flatten() {
            counters.resize_with(self.channels, || Sliding::new(mover, self.window));
        }
        let reader = Reader {
            source: rows,
            tie_seed: self.query.request.tie_seed,
            origin: self.history.origin,
        };
        let (kept, context) =
            (self.history.last.len() / self.channels, context.part(1.0 / out.len() as f64));
        let views = [View {
            outputs: &self.query.parts[0].outputs,
            derivation: Derivation::Same,
            kind: Kind::Integer,
        }];
        let (need, mut fields) =
            (Need { min_samples: self.min_samples, is_complete: false }, [out]);
        let (mut sink, mut keys) = (
            Sink::new(context.isa, (&views, 0), need, &mut fields, &mut self.scratch),
            vec![0; rows.shape().1],
        );
        for (channel, counter) in counters.iter_mut().enumerate() {
            let has_gap = reader.read(context, channel, 0, &mut keys)?;
            for window in (kept + 1..=keys.len()).map(|end| end.saturating_sub(self.window)..end) {
                let missing =
                    keys[window.clone()].iter().filter(|&&key| has_gap && key == MISSING).count();
                let held = Held { points: window.len() - missing, has_gap };
                sink.profile(counter.advance(context, &keys, window)?, held);
            }
        }
        sink.flush();
        Ok(())
    }
}
