//! Each thread keeps the last small counter that it used. Making one takes as long as some dozens of
//! steps, and streams and groups bring thousands of short jobs that are alike.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};

use super::layout::{LagLayout, Schedule};
use super::sliding::TapeCounter;

/// No larger counter is kept.
const MOST_BYTES: usize = 256 << 10;

struct CacheEntry {
    layout: LagLayout,
    counter: Box<dyn TapeCounter>,
}

thread_local! {
    static CACHE: Cell<Option<CacheEntry>> = const { Cell::new(None) };
}

/// A counter that goes to its thread's cache when it is dropped.
pub struct CachedCounter(Option<CacheEntry>);

impl LagLayout {
    /// A counter for this layout: the thread's cached one if that serves, and else a new one.
    pub fn cached_counter(self) -> CachedCounter {
        let cached = CACHE.take().filter(|cached| cached.layout.serves(self));
        CachedCounter(Some(
            cached.unwrap_or_else(|| CacheEntry { layout: self, counter: self.counter() }),
        ))
    }

    /// Whether it differs from `other` only in having room for longer tapes.
    fn serves(self, other: Self) -> bool {
        let longest = self.schedule.longest;
        let kind = |own: Self| (own.isa.vector_bytes(), own.width, own.kernel);
        other.schedule.longest <= longest
            && self.schedule == Schedule { longest, ..other.schedule }
            && kind(self) == kind(other)
    }
}

impl Deref for CachedCounter {
    type Target = dyn TapeCounter;

    fn deref(&self) -> &Self::Target {
        &*self.0.as_ref().expect("it is there until the drop").counter
    }
}

impl DerefMut for CachedCounter {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut *self.0.as_mut().expect("it is there until the drop").counter
    }
}

impl Drop for CachedCounter {
    fn drop(&mut self) {
        let is_kept =
            |entry: &CacheEntry| entry.layout.bytes() <= MOST_BYTES && !std::thread::panicking();
        // A thread that is ending has no cache any more.
        _ = CACHE.try_with(|cache| cache.set(self.0.take().filter(is_kept)));
    }
}
