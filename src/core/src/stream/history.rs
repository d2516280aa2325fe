//! The last window of each channel. A new value costs O(1) on average, and leaves earlier states whole.
//!
//! States share a buffer that is only ever appended to, and each sees its own range of it. When the
//! buffer is full, or another state has been written past that range, the window moves to a new one.
//! The words are atomic so that a state can be saved while the next is written, without a lock.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use crate::input::{Column, Exact, Rows, Source};

/// The values of a block that are read at once.
const CHUNK: usize = 64;
/// The fewest free places in each channel of a new buffer.
pub const LEAST_SPARE: usize = 8;

/// All that a stream needs to go on, in the form that is saved.
#[derive(Default)]
pub struct History {
    /// The position of the first value kept.
    pub origin: u64,
    /// The last values of each channel, one channel after another.
    pub last: Vec<Exact>,
    /// For independent draws, once a value has been dropped: each channel's fingerprint at `origin`.
    pub fingerprints: Vec<u64>,
}

/// A [`History`] that costs O(1) to clone. An update replaces it, and never changes it.
#[derive(Clone)]
pub struct Snapshot {
    buffer: Arc<Buffer>,
    /// Its places in each channel of the buffer.
    places: Range<usize>,
    pub(super) origin: u64,
    pub(super) fingerprints: Arc<[u64]>,
}

struct Buffer {
    /// The bits of the two floats of each value, one channel after another.
    words: Box<[[AtomicU64; 2]]>,
    channels: usize,
    /// The places for each channel, and how many of them have been handed out.
    capacity: usize,
    used: AtomicUsize,
}

/// Some positions of some channels of a [`Snapshot`].
pub struct HistoryValues<'a> {
    buffer: &'a Buffer,
    channels: Range<usize>,
    places: Range<usize>,
}

/// The free places that a buffer gets beside a window of `length`. So each value is copied four times.
fn spare(length: usize) -> usize {
    length / 4 + LEAST_SPARE
}

impl Buffer {
    /// One that starts with `source`, and has so many `free` places after it.
    fn new(source: &dyn Source, free: usize) -> Arc<Self> {
        let (channels, length) = source.shape();
        let capacity = length + free;
        let words = (0..channels * capacity).map(|_| Default::default()).collect();
        let buffer = Self { words, channels, capacity, used: AtomicUsize::new(length) };
        buffer.write(0, source);
        Arc::new(buffer)
    }

    /// Hands out `places`, if they are the next free ones.
    fn claim(&self, places: Range<usize>) -> bool {
        places.end <= self.capacity
            && self.used.compare_exchange(places.start, places.end, Relaxed, Relaxed).is_ok()
    }

    fn write(&self, first: usize, source: &dyn Source) {
        let (mut values, length) = ([Exact::MISSING; CHUNK], source.shape().1);
        // Without values there may be more channels than could be gone through.
        for channel in 0..if length == 0 { 0 } else { self.channels } {
            let words = &self.words[channel * self.capacity + first..][..length];
            for (start, words) in (0..).step_by(CHUNK).zip(words.chunks(CHUNK)) {
                source.values(channel, start, &mut values[..words.len()]);
                for ([high, low], value) in words.iter().zip(&values) {
                    high.store(value.high.to_bits(), Relaxed);
                    low.store(value.low.to_bits(), Relaxed);
                }
            }
        }
    }
}

impl Snapshot {
    /// The values of `history` must be those of so many `channels`.
    pub(super) fn new(history: History, channels: usize) -> Self {
        let History { origin, last, fingerprints } = history;
        let length = last.len() / channels;
        let buffer = Buffer::new(&Rows { values: &last, series: channels }, 0);
        Self { buffer, places: 0..length, origin, fingerprints: fingerprints.into() }
    }

    /// The form that is saved.
    pub fn history(&self) -> History {
        let (values, length) = (self.all(), self.len());
        let mut last = vec![Exact::MISSING; self.buffer.channels * length];
        for (channel, last) in last.chunks_exact_mut(length.max(1)).enumerate() {
            values.values(channel, 0, last);
        }
        History { origin: self.origin, last, fingerprints: self.fingerprints.to_vec() }
    }

    /// The values in each channel.
    pub(super) fn len(&self) -> usize {
        self.places.len()
    }

    pub(super) fn all(&self) -> HistoryValues<'_> {
        let channels = 0..self.buffer.channels;
        HistoryValues { buffer: &self.buffer, channels, places: self.places.clone() }
    }

    /// Some `positions` of one channel.
    pub(super) fn part(&self, channel: usize, positions: Range<usize>) -> HistoryValues<'_> {
        let places = self.places.start + positions.start..self.places.start + positions.end;
        HistoryValues { buffer: &self.buffer, channels: channel..channel + 1, places }
    }

    pub(super) fn is_missing(&self, channel: usize, position: usize) -> bool {
        let place = channel * self.buffer.capacity + self.places.start + position;
        load(&self.buffer.words[place]).high.is_nan()
    }

    /// The same with `block` after it.
    pub(super) fn extended(&self, block: &dyn Source) -> Self {
        let (mut next, length) = (self.clone(), block.shape().1);
        while !next.buffer.claim(next.places.end..next.places.end + length) {
            next.move_to_new_buffer(length);
        }
        next.buffer.write(next.places.end, block);
        next.places.end += length;
        next
    }

    /// Forgets the first values, and the memory that a long block took.
    pub(super) fn drop_first(&mut self, dropped: usize) {
        self.places.start += dropped;
        self.origin = self.origin.wrapping_add(dropped as u64);
        if self.buffer.capacity > 2 * (self.len() + spare(self.len())) {
            self.move_to_new_buffer(0);
        }
    }

    fn move_to_new_buffer(&mut self, coming: usize) {
        self.buffer = Buffer::new(&self.all(), coming + spare(self.len()));
        self.places = 0..self.len();
    }
}

#[inline(always)]
fn load([high, low]: &[AtomicU64; 2]) -> Exact {
    Exact { high: f64::from_bits(high.load(Relaxed)), low: f64::from_bits(low.load(Relaxed)) }
}

impl Column for HistoryValues<'_> {
    type Value = Exact;

    fn shape(&self) -> (usize, usize) {
        (self.channels.len(), self.places.len())
    }

    #[inline(always)]
    fn map<T: Copy>(
        &self,
        series: usize,
        start: usize,
        out: &mut [T],
        _: T,
        mut convert: impl FnMut(Exact) -> T,
    ) {
        let first = (self.channels.start + series) * self.buffer.capacity + self.places.start;
        let words = &self.buffer.words[first + start..first + self.places.len()];
        out.iter_mut().zip(words).for_each(|(out, words)| *out = convert(load(words)));
    }
}
