//! Rolling results for data that arrives piece by piece. Memory is O(window) a channel.
//!
//! The state is the last window of values. A block is planned like any series, with those values
//! before it. For a short block, counters that stand at the last window take a few steps instead.

mod history;
mod stepping;
mod subsets;
mod tuples;
mod update;

use std::sync::Arc;

use gpe_exec::Context;

use self::history::LEAST_SPARE;
pub use self::history::{History, Snapshot};
use self::stepping::{Counters, Stepping};
use self::update::Update;
use crate::error::{Error, Result, require};
use crate::input::Source;
use crate::limits::{Estimate, Limits};
use crate::output::Field;
use crate::plan::{Data, Plan, Resources};
use crate::ranges::Extent;
use crate::request::Query;

/// With counters larger than this in all, every block is planned afresh.
const MOST_COUNTER_BYTES: f64 = 256e6;
/// A value takes 20 bytes in a new buffer, at most 10 in a shorter one after it, and 8 as a key.
const VALUE_BYTES: f64 = 38.0;

/// Work that has been admitted, for the caller to run on any thread.
pub type StreamWork<'a> = &'a mut (dyn FnMut(Context) -> Result<()> + Send);

/// The channels of live data, each with its last window.
pub struct Stream {
    query: Arc<Query>,
    window: usize,
    min_samples: usize,
    channels: usize,
    /// The counts of this many consecutive channels are added up.
    members: usize,
    snapshot: Snapshot,
    /// Once it is known: how single steps are taken, if they can be.
    stepping: Option<Option<Stepping>>,
    /// The counters that stand at the last window, if any do.
    counters: Option<Box<Counters>>,
    /// The time that counters would have saved over the last updates, had there been any.
    lost_seconds: f64,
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
            members > 0 && channels.is_multiple_of(members),
            "there must be at least one series to pool"
        );
        require!(
            !query.request.independent_draws || *origin == 0 || fingerprints.len() == channels,
            "the saved history is damaged: it lacks the fingerprint of a channel"
        );
        Ok(Self {
            query,
            window: fixed.window,
            min_samples: fixed.min_samples,
            channels,
            members,
            snapshot: Snapshot::new(history, channels),
            stepping: None,
            counters: None,
            lost_seconds: 0.0,
        })
    }

    /// What it has kept of the values so far.
    pub fn snapshot(&self) -> Snapshot {
        self.snapshot.clone()
    }

    /// Goes back to an earlier snapshot of its own.
    pub fn restore(&mut self, snapshot: Snapshot) {
        self.snapshot = snapshot;
        self.counters = None;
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
        Ok(channels / self.members * length)
    }

    fn bytes(&self, length: usize) -> f64 {
        let places = (self.snapshot.len() + LEAST_SPARE) as f64 + length as f64;
        self.channels as f64 * places * VALUE_BYTES
    }

    /// Takes a block with one series for each channel, and fills `out` with a result for each position.
    ///
    /// `run` must run the work, whose cost it is given. If it fails, the stream is as it was.
    pub fn update(
        &mut self,
        block: &dyn Source,
        resources: Resources,
        out: &mut [f64],
        run: impl FnOnce(Estimate, StreamWork) -> Result<()>,
    ) -> Result<()> {
        require!(
            self.check_size(block, &resources.limits)? == out.len(),
            "the result needs one item for each value"
        );
        if out.is_empty() {
            return Ok(());
        }
        let query = Arc::clone(&self.query);
        let mut values = self.snapshot.extended(block);
        let update = Update {
            request: &query.request,
            values: &values,
            window: self.window,
            kept: self.snapshot.len(),
            channels: self.channels,
            members: self.members,
        };
        // The counters are put back only once they stand at the new last window.
        let counters = self.count((&query, &update), resources, out, run)?;
        let dropped = update.dropped();
        if query.request.independent_draws && dropped > 0 {
            let context = Context::unwatched(resources.isa, 1);
            let first = update.first_fingerprints();
            values.fingerprints = update.fingerprints_at(context, first, dropped)?.into();
        }
        values.drop_first(dropped);
        self.snapshot = values;
        self.counters = counters;
        Ok(())
    }

    /// Fills `out` by a plan or by steps. It takes the counters, and returns those for the next update.
    fn count(
        &mut self,
        (query, update): (&Query, &Update),
        resources: Resources,
        out: &mut [f64],
        run: impl FnOnce(Estimate, StreamWork) -> Result<()>,
    ) -> Result<Option<Box<Counters>>> {
        let (values, bytes) = (update.values, self.bytes(update.length()));
        let mut counters = self.counters.take();
        let stepping =
            self.stepping.get_or_insert_with(|| Stepping::new(query, resources.isa, self.window));
        let warm_up = if counters.is_some() { 0 } else { update.kept };
        let steps = stepping.as_ref().and_then(|stepping| {
            let mut estimate = stepping.estimate(update, warm_up + update.length());
            estimate.bytes += bytes;
            let room = MOST_COUNTER_BYTES.min(resources.limits.max_bytes / 2.0);
            let is_admitted = stepping.counter_bytes(query, update) <= room
                && resources.limits.check(estimate, Default::default).is_ok();
            is_admitted.then_some((stepping, estimate))
        });

        let all = values.all();
        let data = Data {
            members: self.members,
            origin: values.origin,
            skip: update.kept,
            fingerprints: &values.fingerprints,
            ..Data::of(&all)
        };
        // A single value never repays planning.
        let is_single = update.length() == 1;
        let mut plan = match steps.is_some() && is_single && warm_up == 0 {
            true => None,
            false => Some(Plan::new(query, data, resources)?),
        };
        if let (Some((stepping, _)), Some(own)) = (steps, &plan) {
            // New counters are made once the want of them has cost as much as making them does.
            let stepped = if is_single { 0.0 } else { stepping.seconds(update, update.length()) };
            // Steps take as long to start as a plan does.
            let lost = own.estimate().seconds - 1e-9 * resources.costs.call - stepped;
            self.lost_seconds = if lost > 0.0 { self.lost_seconds + lost } else { 0.0 };
            if self.lost_seconds > stepping.seconds(update, warm_up) {
                (plan, self.lost_seconds) = (None, 0.0);
            }
        }
        if let Some(plan) = plan {
            counters = None;
            plan.check(0)?;
            let out = bytemuck::cast_slice_mut(out);
            run(plan.estimate(), &mut |context| plan.run(context, &mut [&mut *out]))?;
        } else if let Some((stepping, estimate)) = steps {
            let min_samples = self.min_samples;
            run(estimate, &mut |context| {
                let (before, results) = (counters.take(), (min_samples, &mut *out));
                counters = stepping.step(context, (query, update), before, results)?;
                Ok(())
            })?;
        }
        Ok(counters)
    }
}
