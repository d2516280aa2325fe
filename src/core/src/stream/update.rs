//! The values of one update, and the keys at the two ends of its windows.
//!
//! A counter that stands at the last window compares only points within its reach of each other.
//! So it reads those around the points that leave, and those around the points that enter.

use std::ops::Range;

use gpe_exec::{Cancelled, Context};

use super::history::Snapshot;
use crate::input::{Independent, Reader, Source};
use crate::request::Request;

/// A block with the last window before it. Positions count from the start of that window.
pub struct Update<'a> {
    pub request: &'a Request,
    pub values: &'a Snapshot,
    pub window: usize,
    /// The values before the block.
    pub kept: usize,
    pub channels: usize,
    /// The counts of this many consecutive channels are added up.
    pub members: usize,
}

/// For independent draws: the fingerprint of each channel at one position. If there are none, the
/// position is the first of the stream.
#[derive(Clone, Copy)]
pub struct Fingerprints<'a> {
    pub position: usize,
    pub each: &'a [u64],
}

/// What counters read of an update.
pub struct UpdateEnds<'a> {
    pub update: &'a Update<'a>,
    /// The first position that the counters have not seen.
    pub unseen: usize,
    /// How far apart the points that they compare can be.
    pub reach: usize,
    /// Those at `reach` positions before `unseen`, or at 0.
    pub fingerprints: Fingerprints<'a>,
}

impl Update<'_> {
    /// The values in each channel of the block.
    pub fn length(&self) -> usize {
        self.values.len() - self.kept
    }

    /// The values that are in no later window.
    pub fn dropped(&self) -> usize {
        self.values.len().saturating_sub(self.window)
    }

    pub fn first_fingerprints(&self) -> Fingerprints<'_> {
        Fingerprints { position: 0, each: &self.values.fingerprints }
    }

    /// The fingerprints at `position`, from `known` ones before it. Shared draws have none.
    pub fn fingerprints_at(
        &self,
        context: Context,
        known: Fingerprints,
        position: usize,
    ) -> Result<Vec<u64>, Cancelled> {
        let channels = 0..if self.request.independent_draws { self.channels } else { 0 };
        let of_channel = |channel: usize| {
            let part = self.values.part(channel, known.position..position + 1);
            let source = self.independent(context, &part, channel, known)?;
            Ok(source.fingerprint(0, position - known.position))
        };
        channels.map(of_channel).collect()
    }

    /// `part` is that of `channel` from the position of `first` on.
    fn independent<'a>(
        &self,
        context: Context,
        part: &'a dyn Source,
        channel: usize,
        first: Fingerprints,
    ) -> Result<Independent<'a>, Cancelled> {
        let fingerprint = first.each.get(channel).copied().unwrap_or(channel as u64);
        Independent::new(context, part, self.origin_at(first.position), &[fingerprint])
    }

    fn origin_at(&self, position: usize) -> u64 {
        self.values.origin.wrapping_add(position as u64)
    }

    /// Fills `keys` from the position of `first` to `end`.
    fn read(
        &self,
        context: Context,
        channel: usize,
        (first, end): (Fingerprints, usize),
        keys: &mut [i64],
    ) -> Result<(), Cancelled> {
        let positions: Range<usize> = first.position..end;
        let part = self.values.part(channel, positions.clone());
        let independent = match self.request.independent_draws {
            true => Some(self.independent(context, &part, channel, first)?),
            false => None,
        };
        let source = independent.as_ref().map_or(&part as &dyn Source, |source| source);
        let origin = self.origin_at(first.position);
        let reader = Reader { source, tie_seed: self.request.tie_seed, origin };
        reader.read(context, 0, 0, &mut keys[positions]).map(drop)
    }
}

impl UpdateEnds<'_> {
    /// Gives `keys` a place for each position, and fills those at both ends. The keys of one end
    /// cannot be compared with those of the other, unless the ends meet.
    pub fn read(
        &self,
        context: Context,
        channel: usize,
        keys: &mut Vec<i64>,
    ) -> Result<(), Cancelled> {
        let (update, end) = (self.update, self.update.values.len());
        keys.resize(end, 0);
        let (first, leaving_end) = (update.first_fingerprints(), update.dropped() + self.reach);
        if leaving_end >= self.fingerprints.position {
            return update.read(context, channel, (first, end), keys);
        }
        update.read(context, channel, (first, leaving_end), keys)?;
        update.read(context, channel, (self.fingerprints, end), keys)
    }
}
