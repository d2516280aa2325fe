//! Each thread keeps the last small counter that it used. Making one takes as long as some dozens of
//! steps, and streams and groups bring thousands of short jobs that are alike.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};

use super::{Layout, Schedule, TapeCounter};

/// No larger counter is kept.
const MOST_BYTES: usize = 256 << 10;

type Made = (Layout, Box<dyn TapeCounter>);

thread_local! {
    static SPARE: Cell<Option<Made>> = const { Cell::new(None) };
}

/// A counter that becomes its thread's spare when it is dropped.
pub struct CachedCounter(Option<Made>);

impl Layout {
    /// A counter for this layout: the thread's spare if that serves, and else a new one.
    pub fn cached_counter(self) -> CachedCounter {
        let spare = SPARE.take().filter(|(spare, _)| spare.serves(self));
        CachedCounter(Some(spare.unwrap_or_else(|| (self, self.counter()))))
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
        &*self.0.as_ref().expect("it is there until the drop").1
    }
}

impl DerefMut for CachedCounter {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut *self.0.as_mut().expect("it is there until the drop").1
    }
}

impl Drop for CachedCounter {
    fn drop(&mut self) {
        let is_kept = |made: &Made| made.0.bytes() <= MOST_BYTES && !std::thread::panicking();
        // A thread that is ending has no spare any more.
        _ = SPARE.try_with(|spare| spare.set(self.0.take().filter(is_kept)));
    }
}
