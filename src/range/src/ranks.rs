//! The rank of every key, with ties broken by position. Time: n log n. Space: up to 20 bytes a key.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use gpe_exec::{Cancelled, Context};

use crate::paced;

/// The longest series whose ranks fit their type.
pub const MAX_LEN: usize = u32::MAX as usize;

/// Up to here one sort is the fastest, and over too soon to need stopping.
const SAMPLE_SORT_ABOVE: usize = 3 << 19;
/// Keys in a bucket of the sample sort: they stay in cache, and take a few milliseconds.
const BUCKET: usize = 1 << 16;
const MAX_BUCKETS: usize = 1 << 12;
const SAMPLES_PER_BUCKET: usize = 32;
/// From this many keys on, counting the digits of a radix sort repays clearing its counters.
const RADIX_SORT_FROM: usize = 1 << 10;
/// The most bits in a digit of the radix sort, and in all its passes.
const DIGIT_BITS: u32 = 11;
const RADIX_BITS: u32 = 3 * DIGIT_BITS;

/// The rank of each of at most [`MAX_LEN`] keys, from 0. Of two equal keys the earlier is lower.
pub fn ranks(keys: &[i64]) -> Vec<u32> {
    assert!(keys.len() <= MAX_LEN, "too many keys for 32-bit ranks");
    let mut ranks = vec![0; keys.len()];
    for (rank, position) in ascending(keys, &mut Default::default()).enumerate() {
        ranks[position] = rank as u32;
    }
    ranks
}

/// [`ranks`] that can be stopped, and that uses every thread on a very long series.
pub fn ranks_in(context: Context, keys: &[i64]) -> Result<Vec<u32>, Cancelled> {
    assert!(keys.len() <= MAX_LEN, "too many keys for 32-bit ranks");
    if keys.len() > SAMPLE_SORT_ABOVE {
        return sample_sort(context, keys);
    }
    let ranks = ranks(keys);
    context.advance(1.0).map(|()| ranks)
}

fn sample_sort(context: Context, keys: &[i64]) -> Result<Vec<u32>, Cancelled> {
    let buckets = (keys.len() / BUCKET).min(MAX_BUCKETS);
    let (bucket_of, sizes) = classify(context.part(0.2), keys, buckets)?;

    let mut grouped: Vec<_> =
        sizes.iter().map(|&size| (Vec::with_capacity(size), Vec::with_capacity(size))).collect();
    let mut ranks = Vec::with_capacity(keys.len());
    paced(context.part(0.25), keys.len(), |position| {
        let (members, positions) = &mut grouped[usize::from(bucket_of[position])];
        members.push(keys[position]);
        positions.push(position as u32);
        ranks.push(AtomicU32::new(0));
    })?;

    let firsts = sizes.iter().scan(0, |next, size| Some(std::mem::replace(next, *next + size)));
    let tasks = firsts.zip(grouped);
    let scratch = <([Vec<u64>; 2], Vec<u32>)>::default;
    context.spread(tasks, scratch, |(words, local), (first, (members, positions))| {
        // Scatter within the bucket, which is in cache, and write to the result in order.
        local.resize(members.len(), 0);
        for (rank, member) in ascending(&members, words).enumerate() {
            local[member] = (first + rank) as u32;
        }
        for (&position, &rank) in positions.iter().zip(&*local) {
            ranks[position as usize].store(rank, Relaxed);
        }
        context.advance(0.55 * members.len() as f64 / keys.len() as f64)
    })?;
    Ok(ranks.into_iter().map(AtomicU32::into_inner).collect())
}

/// The bucket of each key and the size of each bucket, for buckets of about one size.
fn classify(
    context: Context,
    keys: &[i64],
    buckets: usize,
) -> Result<(Vec<u16>, Vec<usize>), Cancelled> {
    let mut rng = fastrand::Rng::with_seed(0);
    let positions = (0..buckets * SAMPLES_PER_BUCKET).map(|_| rng.usize(..keys.len()));
    let mut sample: Vec<_> = positions.map(|i| (keys[i], i)).collect();
    sample.sort_unstable();
    let splitters: Vec<_> = sample.into_iter().step_by(SAMPLES_PER_BUCKET).skip(1).collect();

    let mut bucket_of = vec![0u16; keys.len()];
    let tasks = bucket_of.chunks_mut(BUCKET).enumerate();
    let no_sizes = || vec![0; buckets];
    let sizes = context.spread(tasks, no_sizes, |sizes, (chunk, bucket_of)| {
        let (splitters, first) = (&splitters[..], chunk * BUCKET);
        for ((position, &key), slot) in (first..).zip(&keys[first..]).zip(&mut *bucket_of) {
            let mut bucket = splitters.partition_point(|splitter| splitter.0 < key);
            // Ties are split by position, so that they cannot swell a bucket.
            if splitters.get(bucket).is_some_and(|splitter| splitter.0 == key) {
                bucket += splitters[bucket..].partition_point(|&other| other < (key, position));
            }
            sizes[bucket] += 1;
            *slot = bucket as u16;
        }
        context.advance(bucket_of.len() as f64 / keys.len() as f64)
    })?;
    Ok((bucket_of, (0..buckets).map(|bucket| sizes.iter().map(|s| s[bucket]).sum()).collect()))
}

/// The positions of `keys`, from the lowest key to the highest.
///
/// Plain words sort far faster than pairs, so each word packs a position under some leading bits of
/// its key. Runs that those bits leave tied are sorted again by the other bits.
fn ascending<'a>(
    keys: &[i64],
    [words, spare]: &'a mut [Vec<u64>; 2],
) -> impl Iterator<Item = usize> + use<'a> {
    let (min, max) = keys.iter().fold((i64::MAX, i64::MIN), |(a, b), &k| (a.min(k), b.max(k)));
    // Quantised data differs in few bits, and its keys all end alike.
    let alike = keys.iter().fold(0, |bits, key| bits | (key ^ min)).trailing_zeros().min(63);
    let key_bits = (u64::BITS - max.abs_diff(min).leading_zeros()).saturating_sub(alike);
    let position_bits = usize::BITS - keys.len().leading_zeros();
    let by_radix = keys.len() >= RADIX_SORT_FROM;
    let kept = key_bits.min(u64::BITS - position_bits).min(if by_radix { RADIX_BITS } else { 64 });
    let dropped = key_bits - kept;
    let offset = |key: i64| key.abs_diff(min) >> alike;
    let position = move |word: u64| (word & ((1 << position_bits) - 1)) as usize;
    let pack = |bits: u64, position: usize| bits << position_bits | position as u64;

    words.clear();
    words.extend(keys.iter().enumerate().map(|(i, &key)| pack(offset(key) >> dropped, i)));
    if by_radix {
        radix_sort(words, spare, position_bits..position_bits + kept);
    } else {
        words.sort_unstable();
    }
    if dropped > 0 {
        let runs = words.chunk_by_mut(|a, b| (a ^ b) >> position_bits == 0);
        for run in runs.filter(|run| run.len() > 1) {
            for word in &mut *run {
                let i = position(*word);
                *word = pack(offset(keys[i]) & ((1 << dropped) - 1), i);
            }
            run.sort_unstable();
        }
    }
    words.iter().map(move |&word| position(word))
}

/// A stable sort by the `bits` of each word, a digit at a time from the lowest.
fn radix_sort(words: &mut Vec<u64>, spare: &mut Vec<u64>, bits: std::ops::Range<u32>) {
    const DIGITS: usize = 1 << DIGIT_BITS;
    let passes = bits.len().div_ceil(DIGIT_BITS as usize);
    let width = bits.len().div_ceil(passes.max(1)).max(1);
    spare.resize(words.len(), 0);
    for shift in bits.step_by(width) {
        let digit = |word: u64| (word >> shift) as usize & ((1 << width) - 1) & (DIGITS - 1);
        let mut places = [0u32; DIGITS];
        words.iter().for_each(|&word| places[digit(word)] += 1);
        let mut before = 0;
        for place in &mut places[..1 << width] {
            before += std::mem::replace(place, before);
        }
        for &word in &*words {
            let place = &mut places[digit(word)];
            spare[*place as usize] = word;
            *place += 1;
        }
        std::mem::swap(words, spare);
    }
}

#[cfg(test)]
mod tests {
    use gpe_exec::{Isa, Monitor};

    use super::*;

    #[test]
    fn ranks_equal_those_of_a_stable_sort() {
        let mut rng = fastrand::Rng::with_seed(3);
        let kinds: [fn(&mut fastrand::Rng) -> i64; 5] = [
            |rng| rng.i64(-3_000..3_000) << 40 | 5,
            |rng| rng.i64(..),
            |rng| rng.i64(-2..3),
            |_| 7,
            |rng| [i64::MIN, i64::MAX, rng.i64(-99..99), rng.i64(..) >> 40][rng.usize(..4)],
        ];
        for (len, threads) in
            [(0, 1), (1, 1), (2, 2), (30, 1), (1023, 1), (1024, 1), (70_000, 1), (300_000, 2)]
        {
            for kind in kinds {
                let keys: Vec<_> = (0..len).map(|_| kind(&mut rng)).collect();
                let mut order: Vec<_> = (0..len).collect();
                order.sort_by_key(|&i| keys[i]);
                let found = ranks(&keys);
                assert!(order.iter().enumerate().all(|(rank, &i)| found[i] as usize == rank));

                let rank = if len < BUCKET { ranks_in } else { sample_sort };
                let monitor = Monitor::new();
                let context = Context::new(Isa::best(), threads, &monitor);
                assert_eq!(rank(context, &keys), Ok(found));
                assert!(monitor.progress() > 0.999);
                monitor.cancel();
                assert_eq!(rank(context, &keys), Err(Cancelled));
            }
        }
    }
}
