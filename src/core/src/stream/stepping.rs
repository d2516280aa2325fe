//! Counters that stand at the last window of a stream, and what their steps cost.

use std::sync::Arc;

use gpe_exec::{Cancelled, Context, Isa};
use gpe_patterns::factorial;

use super::subsets::SubsetCounters;
use super::tuples::TupleCounters;
use super::update::{Fingerprints, Update, UpdateEnds};
use crate::costs::Costs;
use crate::counters::coded::Stencil;
use crate::counters::global::{SliderKind, choose_slider};
use crate::input::Reader;
use crate::limits::Estimate;
use crate::request::Query;
use crate::sliding::MOST_WITHOUT_SERIES;
use crate::sliding::Running;
use crate::spaces::{Space, Tuples};

/// A step of one sum of PE, and one term of a sum that is taken anew. Measured on an AMD Zen 5.
const SUM_NANOS: f64 = 250.0;
const TERM_NANOS: f64 = 1.5;
/// What a point that is read takes in lists of keys, values, codes and weights.
const POINT_BYTES: f64 = 120.0;

/// How the windows of a stream can be moved by single steps.
#[derive(Clone)]
pub struct Stepping {
    kind: SteppingKind,
    /// How far apart the points that are compared can be.
    reach: usize,
    /// The time of a step in one channel.
    nanos: f64,
}

#[derive(Clone)]
enum SteppingKind {
    Subsets(Arc<dyn SliderKind>),
    Tuples(Tuples),
}

enum CounterKind {
    Subsets(SubsetCounters),
    Tuples(TupleCounters),
}

/// What stands at the last window.
pub struct Counters {
    counts: CounterKind,
    /// The points present in each channel.
    present: Vec<usize>,
    /// The fingerprints where the next update starts to read the points that enter.
    fingerprints: Vec<u64>,
}

/// Counters of PE that remember more groups than this are dropped. Most of those groups have left.
fn most_groups(update: &Update) -> usize {
    update.members.saturating_mul(update.values.len().min(update.window)).saturating_mul(2) + 1000
}

impl Stepping {
    /// `None` if no counter takes single steps.
    pub fn new(query: &Query, isa: Isa, window: usize) -> Option<Self> {
        let (space, measures) = (&query.request.parts[0].space, &query.parts[0].outputs.measures);
        if let Space::Tuples(tuples) = space {
            // With every delay, a step would code the whole window for each, as a plan does.
            let variants = Some(tuples.variants(window)).filter(|own| !own.are_optional)?;
            let terms = match tuples.is_weighted() {
                true => {
                    measures.repeated_passes()
                        * tuples.outcomes().min(window).min(MOST_WITHOUT_SERIES)
                }
                false => 0,
            };
            let each = SUM_NANOS * measures.passes() as f64 + TERM_NANOS * terms as f64;
            let (kind, reach) = (SteppingKind::Tuples(tuples.clone()), tuples.farthest(window));
            return Some(Self { kind, reach, nanos: each * variants.count as f64 });
        }
        let slider = choose_slider(isa, space.get().subsets()?, window)?;
        let (reach, nanos) =
            (slider.shape().span, slider.step_nanos(Costs::of(isa), window as f64));
        Some(Self { kind: SteppingKind::Subsets(slider), reach, nanos })
    }

    /// The time of so many `steps` in each channel of `update`.
    pub fn seconds(&self, update: &Update, steps: usize) -> f64 {
        1e-9 * self.nanos * update.channels as f64 * steps as f64
    }

    /// The memory of the counters of all channels.
    pub fn counter_bytes(&self, query: &Query, update: &Update) -> f64 {
        match &self.kind {
            SteppingKind::Subsets(slider) => {
                update.channels as f64 * slider.window_bytes(update.window)
            }
            SteppingKind::Tuples(tuples) => {
                let arriving = update.members.saturating_mul(update.length());
                let groups = tuples.outcomes().min(most_groups(update).saturating_add(arriving));
                let count = tuples.variants(update.window).count as f64
                    * (update.channels / update.members) as f64;
                count * Running::bytes(&query.parts[0].outputs.measures, groups)
            }
        }
    }

    /// The cost of taking the last `steps` positions of `update`, without the counters' memory.
    pub fn estimate(&self, update: &Update, steps: usize) -> Estimate {
        let keys = (update.values.len() as f64).min(2.0 * (steps as f64 + self.reach as f64));
        let (members, length) = (update.members as f64, update.length() as f64);
        let lists = match &self.kind {
            SteppingKind::Subsets(_) if update.members == 1 => 0.0,
            SteppingKind::Subsets(slider) => {
                16.0 * length * (factorial(slider.shape().order) + 1) as f64
            }
            SteppingKind::Tuples(_) => {
                members * keys * POINT_BYTES + 16.0 * update.channels as f64 * length
            }
        };
        let bytes = lists + keys * Reader::RANKING_BYTES;
        Estimate { seconds: self.seconds(update, steps), bytes, keys }
    }

    /// Fills `out` with the results of `update`, and returns the counters for the next one, if they
    /// are worth keeping. Without `counters`, new ones first take the values before the block.
    pub fn step(
        &self,
        context: Context,
        (query, update): (&Query, &Update),
        counters: Option<Box<Counters>>,
        (min_samples, out): (usize, &mut [f64]),
    ) -> Result<Option<Box<Counters>>, Cancelled> {
        let outputs = &query.parts[0].outputs;
        let unseen = if counters.is_some() { update.kept } else { 0 };
        let mut counters = counters.unwrap_or_else(|| self.empty_counters(query, update));
        let Counters { counts, present, fingerprints: each } = &mut *counters;
        let fingerprints = Fingerprints { position: unseen.saturating_sub(self.reach), each };
        let ends = UpdateEnds { update, unseen, reach: self.reach, fingerprints };
        let mut is_worth_keeping = true;
        match (counts, &self.kind) {
            (CounterKind::Subsets(own), _) => own.step(context, &ends, outputs, out)?,
            (CounterKind::Tuples(own), SteppingKind::Tuples(tuples)) => {
                own.step(context, &ends, (tuples, &outputs.measures), out)?;
                is_worth_keeping = own.groups() <= most_groups(update);
            }
            (CounterKind::Tuples(_), SteppingKind::Subsets(_)) => {
                unreachable!("this made the counters")
            }
        }
        void_sparse_windows(&ends, present, min_samples, out);
        let next = update.values.len().saturating_sub(self.reach);
        *each = update.fingerprints_at(context, fingerprints, next)?;
        Ok(is_worth_keeping.then_some(counters))
    }

    fn empty_counters(&self, query: &Query, update: &Update) -> Box<Counters> {
        let counts = match &self.kind {
            SteppingKind::Subsets(slider) => {
                CounterKind::Subsets(SubsetCounters::new(&**slider, update.window, update.channels))
            }
            SteppingKind::Tuples(tuples) => CounterKind::Tuples(TupleCounters::new(
                tuples,
                &query.parts[0].outputs.measures,
                update,
            )),
        };
        let fingerprints = update.values.fingerprints.to_vec();
        Box::new(Counters { counts, present: vec![0; update.channels], fingerprints })
    }
}

/// Moves the number of points `present` in each channel on, and voids the results with too few.
fn void_sparse_windows(
    ends: &UpdateEnds,
    present: &mut [usize],
    min_samples: usize,
    out: &mut [f64],
) {
    let Update { values, window, kept, members, .. } = *ends.update;
    for (channel, present) in present.iter_mut().enumerate() {
        let out = &mut out[channel / members * ends.update.length()..];
        let points_at = |position: usize| usize::from(!values.is_missing(channel, position));
        for newest in ends.unseen..values.len() {
            *present += points_at(newest);
            *present -= newest.checked_sub(window).map_or(0, points_at);
            if newest >= kept && *present < min_samples {
                out[newest - kept] = f64::NAN;
            }
        }
    }
}
