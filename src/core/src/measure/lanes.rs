//! The Shannon entropies of many profiles at once, with the bits of [`super::shannon::of_counts`].
//!
//! A pattern whose counts all fit 16 bits has its terms looked up. Plain loads beat vector gathers
//! for that, on AMD and Intel alike. Any other pattern takes the vectorised logarithm.

use std::mem::MaybeUninit;
use std::ops::{BitOr, Range};

use gpe_cells::lags::MOST_LANES;
use gpe_exec::Isa;

use super::Scale;
use super::log::{C_LOG_C, c_log_cs, count_log_count, small_to_float};
use super::shannon::BLOCK;
use crate::output::GROUP;

/// The type of a lane's counts, which holds their sum too.
pub trait Tally: Copy + Default + Into<u64> + BitOr<Output = Self> {
    /// It wraps, since lanes of no meaning are summed too.
    fn plus(self, other: Self) -> Self;

    /// The lowest 16 bits of two counts.
    #[inline(always)]
    fn shorts(counts: [Self; 2]) -> [u16; 2] {
        [counts[0].into() as u16, counts[1].into() as u16]
    }
}

macro_rules! tally {
    ($count:ty $(, $more:item)?) => {
        impl Tally for $count {
            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }
            $($more)?
        }
    };
}
tally!(u32);
tally!(u64);
tally!(
    u16,
    /// Look-ups are bound by their loads, so both counts come in one.
    #[inline(always)]
    fn shorts(counts: [u16; 2]) -> [u16; 2] {
        let both = u32::from_le(bytemuck::cast(counts));
        [u16::from_le(both as u16), u16::from_le((both >> 16) as u16)]
    }
);

/// The entropies of the profiles in `lanes`, whose counts are below 2^52. Each pattern has `pitch`
/// of `counts`, a multiple of [`GROUP`]. `total` is the profiles' common sum, if it is known.
pub fn entropies<T: Tally>(
    isa: Isa,
    scale: Scale,
    (counts, pitch): (&[T], usize),
    total: Option<u64>,
    lanes: Range<usize>,
    out: &mut [f64],
) {
    let (table, out) = (&**C_LOG_C, &mut out[..lanes.len()]);
    let (first, width) = (
        lanes.start / GROUP * GROUP,
        lanes.end.next_multiple_of(GROUP) - lanes.start / GROUP * GROUP,
    );
    let wanted = lanes.start - first..lanes.end - first;
    let are_small = size_of::<T>() == 2 || total.is_some_and(|total| total <= u16::MAX.into());
    let mut space = [[MaybeUninit::uninit(); MOST_LANES]; 2];
    // AVX-512 would tempt the compiler to gather.
    isa.up_to_avx2().vectorize(
        #[inline(always)]
        || {
            let [sums, block] = &mut space;
            let sums = zeros(&mut sums[..width]);
            for (i, counts) in counts.chunks(BLOCK * pitch).enumerate() {
                let rows = Rows { counts: &counts[first..], pitch, count: counts.len() / pitch };
                if i == 0 {
                    rows.add_terms(table, are_small, sums);
                } else {
                    let block = zeros(&mut block[..width]);
                    rows.add_terms(table, are_small, block);
                    sums.iter_mut().zip(block).for_each(|(sum, block)| *sum += *block);
                }
            }
            if let Some(total) = total {
                let whole = count_log_count(table, total.into());
                let per_count = scale.per_count(total as f64);
                for (out, sum) in out.iter_mut().zip(&sums[wanted]) {
                    *out = scale.clamp((whole - sum) * per_count);
                }
                return;
            }
            let (mut totals, wholes) = ([T::default(); MOST_LANES], zeros(&mut block[..width]));
            let totals = &mut totals[..width];
            for row in counts.chunks_exact(pitch) {
                totals.iter_mut().zip(&row[first..]).for_each(|(total, &c)| *total = total.plus(c));
            }
            Rows { counts: totals, pitch: width, count: 1 }.add_terms(
                table,
                size_of::<T>() == 2,
                wholes,
            );
            let terms = wholes[wanted.clone()].iter().zip(&sums[wanted.clone()]);
            for ((out, &total), (whole, sum)) in out.iter_mut().zip(&totals[wanted]).zip(terms) {
                *out = scale.clamp((whole - sum) * scale.per_count(small_to_float(total.into())));
            }
        },
    );
}

#[inline(always)]
fn zeros(space: &mut [MaybeUninit<f64>]) -> &mut [f64] {
    space.fill(MaybeUninit::new(0.0));
    // SAFETY: every item has just been written, and `MaybeUninit<f64>` has the layout of `f64`.
    unsafe { &mut *(std::ptr::from_mut(space) as *mut [f64]) }
}

/// The counts of `count` patterns, each `pitch` after the last.
struct Rows<'a, T> {
    counts: &'a [T],
    pitch: usize,
    count: usize,
}

impl<T: Tally> Rows<'_, T> {
    /// Adds `c ln c` of each row in turn. `are_small` promises that the counts which matter fit 16 bits.
    #[inline(always)]
    fn add_terms(&self, table: &[f64; 1 << 16], are_small: bool, sums: &mut [f64]) {
        let (width, mut next) = (sums.len(), 0);
        let row = |i: usize| &self.counts[i * self.pitch..][..width];
        while next < self.count {
            let mut end = if are_small { self.count } else { next };
            while end < self.count && is_small(row(end)) {
                end += 1;
            }
            if end > next {
                let run = &self.counts[next * self.pitch..(end - 1) * self.pitch + width];
                look_up(table, run.as_chunks().0, self.pitch / GROUP, sums.as_chunks_mut().0);
            }
            if end < self.count {
                let (sixteens, rest) = sums.as_chunks_mut::<{ 2 * GROUP }>();
                let (counts, last) = row(end).as_chunks();
                add_logarithms(counts, sixteens);
                add_logarithms(last.as_chunks().0, rest.as_chunks_mut::<GROUP>().0);
            }
            next = end + 1;
        }
    }
}

#[inline(always)]
fn add_logarithms<T: Tally, const N: usize>(counts: &[[T; N]], sums: &mut [[f64; N]]) {
    for (counts, sums) in counts.iter().zip(sums) {
        // This keeps the compiler from vectorising across the chunks too, which needs shuffles.
        std::hint::black_box(());
        let mut floats = [0.0; N];
        for i in 0..N {
            floats[i] = small_to_float(counts[i].into());
        }
        for (sum, term) in sums.iter_mut().zip(c_log_cs(floats)) {
            *sum += term;
        }
    }
}

#[inline(always)]
fn is_small<T: Tally>(counts: &[T]) -> bool {
    counts.iter().copied().fold(T::default(), T::bitor).into() <= u16::MAX.into()
}

/// Adds to each group of `sums` the terms of every `step`-th group of `counts`. It is not inlined,
/// since wider vectors would only add shuffles.
#[inline(never)]
fn look_up<T: Tally>(
    table: &[f64; 1 << 16],
    counts: &[[T; GROUP]],
    step: usize,
    sums: &mut [[f64; GROUP]],
) {
    for (first, sums) in sums.iter_mut().enumerate() {
        let (mut own, mut next) = (*sums, first);
        while let Some(counts) = counts.get(next) {
            for (own, &counts) in own.as_chunks_mut::<2>().0.iter_mut().zip(counts.as_chunks().0) {
                let [a, b] = T::shorts(counts);
                *own = [own[0] + table[usize::from(a)], own[1] + table[usize::from(b)]];
            }
            next += step;
        }
        *sums = own;
    }
}
