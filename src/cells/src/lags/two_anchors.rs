//! The changes of a block at orders 5 and 6: O(lags^2) a step.
//!
//! See `gpe_tables::lags::high` for the three stages of sums.

use gpe_patterns::{factorial, rough_binomial};

use super::counter::{Step, Views};
use super::generated::{Size, of_order};
use super::operands::{Anchor, AnchorPair, Items, Mover, Part};
use super::paired::Paired;
use super::totals::Moves;
use super::view::Half;
use crate::vector::Vector;

macro_rules! generated {
    ($($call:tt)*) => { of_order!(K in [5: order_5, 6: order_6], $($call)*) };
}

pub struct TwoAnchors<V: Paired, const K: usize> {
    simd: V::Simd,
    /// The anchors, two to a lane.
    anchors: Vec<Anchor<V>>,
    scratch: Vec<V>,
    inner_sums: Vec<V>,
    /// The features of each run of outer anchors.
    features: Vec<V>,
    /// Where these runs end, in pairs of anchors. There is more than one only if 16-bit features could overflow.
    ends: Vec<usize>,
    /// At order 6, the features of the first lanes of a vector and of the others, in 32 bits.
    wide: Vec<V::Count>,
    slots: Vec<V::Count>,
    decoded: Vec<V::Raw>,
}

/// The anchors nearer than `outer`.
struct Inner<'a, V: Paired> {
    view: &'a Half<'a, V>,
    /// None, or half as many as `position`, rounded up.
    anchors: &'a [Anchor<V>],
    /// Below the view's lags, if there are anchors.
    position: usize,
    /// In both halves of each lane.
    outer: &'a Anchor<V>,
}

impl<'a, V: Paired> Items<AnchorPair<'a, V>> for Inner<'a, V> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.anchors.len()
    }

    #[inline(always)]
    unsafe fn get(&self, i: usize) -> AnchorPair<'a, V> {
        // SAFETY: by the contract `i` is an index of `anchors`, and the fields' invariants hold.
        let [below_inner, below_outer, through_outer] =
            unsafe { self.view.between(i, self.position) };
        AnchorPair {
            inner: &self.anchors[i],
            outer: self.outer,
            below_inner,
            below_outer,
            through_outer,
        }
    }
}

/// Cuts the outer anchors into runs whose features fit 16 bits. A feature counts a subset at most
/// once, and fixes how many of its points are nearer than the outer anchor.
fn ends(k: usize, lags: usize) -> Vec<usize> {
    let (mut sums, mut ends) = (vec![0.0; k - 1], vec![]);
    for pair in 0..lags.div_ceil(2) {
        let subsets = |nearer| {
            let of = |anchor: usize| {
                rough_binomial(anchor as f64, nearer)
                    * rough_binomial((lags - 1 - anchor) as f64, k - 2 - nearer)
            };
            (2 * pair..lags.min(2 * pair + 2)).map(of).sum::<f64>()
        };
        if (0..k - 1).any(|nearer| sums[nearer] + subsets(nearer) > f64::from(u16::MAX)) {
            ends.push(pair);
            sums.fill(0.0);
        }
        (0..k - 1).for_each(|nearer| sums[nearer] += subsets(nearer));
    }
    ends.push(lags.div_ceil(2));
    ends
}

impl<V: Paired, const K: usize> TwoAnchors<V, K> {
    const SINGLE: Size = generated!(SINGLE);
    const INNER: Size = generated!(INNER);
    const FEATURES: usize = Self::SINGLE.sums + generated!(OUTER.sums);

    /// The pairs of anchors whose operands are stored at once, so that they stay in the first cache.
    const PART: usize = 16;

    pub fn new(simd: V::Simd, lags: usize) -> Self {
        let (zero, pairs) = (V::splat(simd, 0), lags.div_ceil(2));
        let ends = if Self::IS_WIDE { ends(K, lags) } else { vec![pairs] };
        Self {
            simd,
            anchors: vec![Anchor::nothing(simd); pairs],
            scratch: vec![zero; Self::PART * Self::SINGLE.operands.max(Self::INNER.operands)],
            inner_sums: vec![zero; 2 * Self::INNER.sums],
            features: vec![zero; ends.len() * Self::FEATURES],
            ends,
            wide: vec![zero.as_counts(); if K == 6 { 2 * Self::FEATURES } else { 0 }],
            slots: vec![zero.as_counts(); generated!(COUNTS.operands)],
            decoded: vec![zero.raw(); if K == 6 { factorial(K) } else { 0 }],
        }
    }

    /// Leaves the features of `view` in `features`.
    #[inline(always)]
    fn sum(&mut self, view: &Half<V>) {
        let (simd, zero) = (self.simd, V::splat(self.simd, 0));
        let anchors = &mut self.anchors[..view.len()];
        for (i, anchor) in anchors.iter_mut().enumerate() {
            // SAFETY: the slice keeps `i` below the length.
            *anchor = unsafe { view.get(i) };
        }
        self.features.fill(zero);
        for part in anchors.chunks(Self::PART) {
            generated!(single(simd, &part, &mut self.scratch, &mut self.features));
        }
        let mut start = 0;
        for (features, &end) in self.features.chunks_exact_mut(Self::FEATURES).zip(&self.ends) {
            for i in start..end.min(anchors.len()) {
                let (pair, mut outer) = (anchors[i], [Anchor::nothing(simd); 2]);
                // The second anchor of the pair has the first among its inner ones, and not itself.
                anchors[i] = pair.map(V::first);
                for (half, sums) in self.inner_sums.chunks_exact_mut(Self::INNER.sums).enumerate() {
                    let (position, pick) = (2 * i + half, V::picker(simd, half));
                    let twice = pair.map(
                        #[inline(always)]
                        |field| field.pick(pick),
                    );
                    let Anchor { low, high, present, .. } = twice;
                    outer[half] = Anchor { low, high, present, ..twice.map(V::first) };
                    let nearer = if position < view.lags() { i + half } else { 0 };
                    let inner =
                        Inner { view, anchors: &anchors[..nearer], position, outer: &twice };
                    sums.fill(zero);
                    if const { Self::INNER.operands == 0 } {
                        generated!(inner(simd, &inner, &mut [], sums));
                    } else {
                        for first in (0..nearer).step_by(Self::PART) {
                            let part = Part::new(&inner, first, Self::PART);
                            generated!(inner(simd, &part, &mut self.scratch, sums));
                        }
                    }
                }
                anchors[i] = pair;
                generated!(outer(
                    simd,
                    &outer,
                    &self.inner_sums,
                    &mut features[Self::SINGLE.sums..]
                ));
            }
            start = end;
        }
    }

    /// Adds up the runs of `features` in `wide`.
    #[inline(always)]
    fn widen(&mut self) {
        let (first, second) = self.wide.split_at_mut(Self::FEATURES);
        let mut runs = self.features.chunks_exact(Self::FEATURES);
        for (own, (first, second)) in
            runs.next().into_iter().flatten().zip(first.iter_mut().zip(&mut *second))
        {
            [*first, *second] = Self::parts(*own);
        }
        // Two runs at a time halve the passes over the wide features.
        while let Some(run) = runs.next() {
            let (other, keep) = runs.next().map_or((run, 0), |other| (other, usize::MAX));
            let keep = V::splat(self.simd, keep);
            for i in 0..Self::FEATURES {
                let (a, b) = (Self::parts(run[i]), Self::parts(other[i].and(keep)));
                (first[i], second[i]) =
                    (first[i].add(a[0]).add(b[0]), second[i].add(a[1]).add(b[1]));
            }
        }
    }

    /// 16-bit lanes as two vectors of 32-bit lanes. Lanes that have 32 bits are the first.
    #[inline(always)]
    fn parts(lanes: V) -> [V::Count; 2] {
        let (lanes, zero) = (lanes.as_counts(), V::Count::splat(lanes.simd(), 0));
        if Self::IS_WIDE { [lanes.zip_low(zero), lanes.zip_high(zero)] } else { [lanes, zero] }
    }
}

/// The decode of order 6 is so long that every caller shares one copy, which writes `counts` side
/// by side.
#[inline(never)]
fn decode_6<V: Paired>(mover: Mover<V>, features: &[V], slots: &mut [V], counts: &mut [V::Raw]) {
    super::generated::order_6::counts::<V, 1>(mover.below.simd(), mover, features, slots, counts);
}

impl<V: Paired, const K: usize> Step<V> for TwoAnchors<V, K> {
    const IS_WIDE: bool = K == 6 && V::BLOCK != V::Count::BLOCK;

    /// It is so long that its callers share one copy.
    #[inline(never)]
    fn count(&mut self, views: &Views<V>, moves: &mut Moves<V::Raw>) {
        V::vectorize(
            self.simd,
            #[inline(always)]
            || {
                V::align_stack(self.simd);
                self.count_halves(views, moves);
            },
        );
    }
}

impl<V: Paired, const K: usize> TwoAnchors<V, K> {
    #[inline(always)]
    fn count_halves(&mut self, views: &Views<V>, moves: &mut Moves<V::Raw>) {
        for step in 0..if views.departures.is_some() { 4 } else { 2 } {
            let (departures, half) = (views.departures.filter(|_| step >= 2), step % 2);
            let view = departures.unwrap_or(views.arrivals).half(half);
            let counts = if step >= 2 { &mut moves.departures } else { &mut moves.arrivals };
            self.sum(&view);
            let mover = view.mover();
            if const { K == 5 } {
                super::generated::order_5::counts::<V, 2>(
                    self.simd,
                    mover,
                    &self.features,
                    &mut [],
                    &mut counts[half..],
                );
                continue;
            }
            self.widen();
            let (below, above) = (Self::parts(mover.below), Self::parts(mover.above));
            let parts = if Self::IS_WIDE { 2 } else { 1 };
            for (part, features) in self.wide.chunks_exact(Self::FEATURES).take(parts).enumerate() {
                decode_6(
                    Mover { below: below[part], above: above[part] },
                    features,
                    &mut self.slots,
                    &mut self.decoded,
                );
                for (counts, &count) in counts.chunks_exact_mut(2 * parts).zip(&self.decoded) {
                    counts[half * parts + part] = count;
                }
            }
        }
    }
}
