//! The random draws that break ties. Results with a seed depend on them: they must never change.
//!
//! A shared draw depends on the seed and the position alone. An independent one also depends on the
//! *fingerprint* of its series at that point: the place of the series in its batch, plus a hash of
//! each rise, fall, tie and gap so far. The place tells the series of a batch apart. The hashes tell
//! apart the series that come in separate calls, as the groups of Polars and pandas do. No later
//! point plays a part, so a stream and a growing series keep their earlier results.

use gpe_exec::{Cancelled, Context, Isa};

use super::{Exact, Source, ValueType};

/// A fingerprint is kept for every so many points, and those between are found from it.
const SPACING: usize = 256;

/// The output function of SplitMix64.
fn mix(z: u64) -> u64 {
    let z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ z >> 31
}

/// SplitMix64 as a function of its counter.
fn split_mix(seed: u64, number: u64) -> u64 {
    let step = number.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    mix(mix(seed).wrapping_add(step))
}

/// The draw with this `number`.
pub fn draw(seed: u64, number: u64) -> u32 {
    (split_mix(seed, number) >> 32) as u32
}

/// A source whose series each have their own draws.
pub struct Independent<'a> {
    source: &'a dyn Source,
    /// The position of its first point.
    origin: u64,
    /// For each series in turn, the fingerprint at every [`SPACING`]-th point.
    kept: Vec<u64>,
}

impl<'a> Independent<'a> {
    /// `first` has the fingerprint of each series at its first point. If it is empty, they are 0, 1
    /// and so on. Every point is read.
    pub fn new(
        context: Context,
        source: &'a dyn Source,
        origin: u64,
        first: &[u64],
    ) -> Result<Self, Cancelled> {
        let (count, length) = source.shape();
        let each = length.div_ceil(SPACING);
        let mut own = Self { source, origin, kept: Vec::with_capacity(count * each) };
        for series in 0..if length == 0 { 0 } else { count } {
            own.kept.push(first.get(series).copied().unwrap_or(series as u64));
            for position in (SPACING..length).step_by(SPACING) {
                context.advance(0.0)?;
                let before = own.kept[own.kept.len() - 1];
                let next = own.walk(series, position - SPACING..position, before, |_, _| ());
                own.kept.push(next);
            }
        }
        Ok(own)
    }

    /// The memory that it takes for `source`.
    pub fn bytes(source: &dyn Source) -> f64 {
        let (count, length) = source.shape();
        8.0 * count as f64 * length.div_ceil(SPACING) as f64
    }

    /// The fingerprint of `series` at `position`.
    pub fn fingerprint(&self, series: usize, position: usize) -> u64 {
        let each = self.source.shape().1.div_ceil(SPACING);
        let before = self.kept[series * each + position / SPACING];
        self.walk(series, position / SPACING * SPACING..position, before, |_, _| ())
    }

    /// From the `fingerprint` at `steps.start` to that at `steps.end`, with a `visit` after each step.
    fn walk(
        &self,
        series: usize,
        steps: std::ops::Range<usize>,
        mut fingerprint: u64,
        mut visit: impl FnMut(usize, u64),
    ) -> u64 {
        let mut keys = [None; SPACING + 1];
        for start in steps.clone().step_by(SPACING) {
            let keys = &mut keys[..=SPACING.min(steps.end - start)];
            self.source.wide_keys(series, start, keys);
            for (position, pair) in (start + 1..).zip(keys.windows(2)) {
                let change = pair[0].zip(pair[1]).map_or(3, |(old, new)| new.cmp(&old) as i64 + 1);
                let hash = split_mix(change as u64, self.origin.wrapping_add(position as u64));
                fingerprint = fingerprint.wrapping_add(hash);
                visit(position, fingerprint);
            }
        }
        fingerprint
    }
}

impl Source for Independent<'_> {
    fn shape(&self) -> (usize, usize) {
        self.source.shape()
    }

    fn read_cost(&self) -> f64 {
        self.source.read_cost()
    }

    fn value_type(&self) -> ValueType {
        self.source.value_type()
    }

    fn keys(&self, isa: Isa, series: usize, start: usize, out: &mut [i64]) -> Option<bool> {
        self.source.keys(isa, series, start, out)
    }

    fn wide_keys(&self, series: usize, start: usize, out: &mut [Option<i128>]) {
        self.source.wide_keys(series, start, out);
    }

    fn values(&self, series: usize, start: usize, out: &mut [Exact]) {
        self.source.values(series, start, out);
    }

    fn draw_offsets(&self, series: usize, start: usize, out: &mut [u64]) {
        let Some(last) = out.len().checked_sub(1) else { return };
        let first = self.fingerprint(series, start);
        out[0] = mix(first);
        self.walk(series, start..start + last, first, |position, fingerprint| {
            out[position - start] = mix(fingerprint);
        });
    }
}
