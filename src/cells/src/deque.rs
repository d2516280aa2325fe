//! A queue of bounded length that is always one slice. O(1) amortised.

use std::ops::{Deref, DerefMut};

/// A queue that never holds more than the capacity it was made with.
pub struct Deque<T> {
    items: Vec<T>,
    start: usize,
    end: usize,
    padding: usize,
}

impl<T: Copy> Deque<T> {
    /// A queue with `padding` items of no meaning past its end, for vectors that overshoot.
    pub fn new(capacity: usize, padding: usize, filler: T) -> Self {
        // Little slack keeps the queue in cache; moving it costs a few copies for each push.
        Self {
            items: vec![filler; capacity + capacity / 4 + 16 + padding],
            start: 0,
            end: 0,
            padding,
        }
    }

    /// The items and the padding.
    #[inline(always)]
    pub fn padded(&mut self) -> &mut [T] {
        &mut self.items[self.start..self.end + self.padding]
    }

    pub fn clear(&mut self) {
        (self.start, self.end) = (0, 0);
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        if self.end + self.padding == self.items.len() {
            self.items.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        self.items[self.end] = item;
        self.end += 1;
    }

    /// Removes the oldest item, of which there must be one.
    #[inline(always)]
    pub fn pop(&mut self) -> T {
        let item = self[0];
        self.start += 1;
        item
    }
}

impl<T> Deref for Deque<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.items[self.start..self.end]
    }
}

impl<T> DerefMut for Deque<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items[self.start..self.end]
    }
}
