//! What the derived sums are sums of. Their fields are the inputs that `gpe_tables::lags` names.

use super::paired::Paired;

/// The points of one column that lie below the mover, below the anchor, and anywhere.
#[derive(Clone, Copy)]
pub struct StretchCounts<V> {
    pub mover: V,
    pub anchor: V,
    pub all: V,
}

/// An anchor, with the column between it and the mover, and the column beyond it.
#[derive(Clone, Copy)]
pub struct Anchor<V> {
    pub near: StretchCounts<V>,
    pub far: StretchCounts<V>,
    /// The near column's points below the mover, with the anchor itself.
    pub through: V,
    /// Masks: it lies below the mover, above it, or either.
    pub low: V,
    pub high: V,
    pub present: V,
}

impl<V: Paired> Anchor<V> {
    /// A missing anchor.
    #[inline(always)]
    pub fn nothing(simd: V::Simd) -> Self {
        let zero = V::splat(simd, 0);
        let column = StretchCounts { mover: zero, anchor: zero, all: zero };
        Self { near: column, far: column, through: zero, low: zero, high: zero, present: zero }
    }

    #[inline(always)]
    pub fn map(self, change: impl Fn(V) -> V) -> Self {
        let (near, far) = (self.near, self.far);
        Self {
            near: StretchCounts {
                mover: change(near.mover),
                anchor: change(near.anchor),
                all: change(near.all),
            },
            far: StretchCounts {
                mover: change(far.mover),
                anchor: change(far.anchor),
                all: change(far.all),
            },
            through: change(self.through),
            low: change(self.low),
            high: change(self.high),
            present: change(self.present),
        }
    }
}

/// The points in sight below and above a mover.
#[derive(Clone, Copy)]
pub struct MoverCounts<V> {
    pub below: V,
    pub above: V,
}

/// An inner anchor, which is the nearer to the mover, and an outer one in both halves of each lane.
#[derive(Clone, Copy)]
pub struct AnchorPair<'a, V> {
    pub inner: &'a Anchor<V>,
    pub outer: &'a Anchor<V>,
    /// The points between them that lie below each, and the latter with the inner anchor itself.
    pub below_inner: V,
    pub below_outer: V,
    pub through_outer: V,
}

/// A list whose items are made on demand, so that a loop pays only for the fields that it uses.
pub trait Items<T> {
    fn len(&self) -> usize;

    /// # Safety
    ///
    /// `i` must be below [`Items::len`]. A check would cost a tenth of the loops that call this.
    unsafe fn get(&self, i: usize) -> T;

    /// How many of the first items [`Items::quick`] can give.
    #[inline(always)]
    fn quick_len(&self) -> usize {
        0
    }

    /// The same as [`Items::get`], with fewer operations.
    ///
    /// # Safety
    ///
    /// `i` must be below [`Items::quick_len`], which is at most [`Items::len`].
    #[inline(always)]
    unsafe fn quick(&self, i: usize) -> T {
        // SAFETY: the caller's bound is the tighter one.
        unsafe { self.get(i) }
    }
}

/// Consecutive items of a list.
pub struct Sublist<'a, I> {
    list: &'a I,
    first: usize,
    len: usize,
    quick_len: usize,
}

impl<'a, I> Sublist<'a, I> {
    /// Up to `most` items from `first` on.
    #[inline(always)]
    pub fn new<T>(list: &'a I, first: usize, most: usize) -> Self
    where
        I: Items<T>,
    {
        let left = |len: usize| len.saturating_sub(first).min(most);
        Self { list, first, len: left(list.len()), quick_len: left(list.quick_len()) }
    }
}

impl<T, I: Items<T>> Items<T> for Sublist<'_, I> {
    inlined! {
        fn len(&self) -> usize { self.len }
        fn quick_len(&self) -> usize { self.quick_len }
        unsafe fn get(&self, i: usize) -> T {
            // SAFETY: `new` keeps the part within the list.
            unsafe { self.list.get(self.first + i) }
        }
        unsafe fn quick(&self, i: usize) -> T {
            // SAFETY: `new` keeps the quick items within the list's.
            unsafe { self.list.quick(self.first + i) }
        }
    }
}

impl<T: Copy> Items<T> for &[T] {
    #[inline(always)]
    fn len(&self) -> usize {
        <[T]>::len(self)
    }

    #[inline(always)]
    unsafe fn get(&self, i: usize) -> T {
        self[i]
    }
}
