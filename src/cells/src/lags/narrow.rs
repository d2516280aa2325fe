//! Keys of 30 bits in place of 64, which compare three times as fast. O(1) a key.
//!
//! A short key is the first 30 bits in which a tile's keys differ. That keeps the order of keys
//! whose short keys differ. It keeps ties too if no key has further bits, as with quantised data.
//! Otherwise the comparisons look out for a tie, which is rare, and the tile then starts again.

use crate::MISSING;

/// Leaves room for differences, and above the present keys for the missing ones.
const BITS: u32 = 30;

/// Fills `short`, and says whether short keys that tie come from keys that tie.
#[inline(always)]
pub fn shorten(keys: &[i64], has_gaps: bool, short: &mut [i32]) -> bool {
    let model = keys.iter().copied().find(|&key| key != MISSING).unwrap_or(0);
    // The bits in which some key differs from the model, and those that are not just its sign.
    let (mut differ, mut sizes) = (0, 0);
    let mut note = |key: i64| (differ, sizes) = (differ | (key ^ model), sizes | (key ^ key << 1));
    if has_gaps {
        keys.iter().for_each(|&key| note(if key == MISSING { model } else { key }));
    } else {
        keys.iter().for_each(|&key| note(key));
    }
    // After the shift, the top bit is a copy of the sign or a bit that all keys share.
    let shift = differ.leading_zeros().saturating_sub(1).max(sizes.leading_zeros()).min(63);
    for (short, &key) in short.iter_mut().zip(keys) {
        *short = ((key << shift) >> 32) as i32 >> (32 - BITS);
    }
    if has_gaps {
        // Missing points rise, so that no two of them tie.
        for (i, (short, &key)) in (1 << (BITS - 1)..).zip(short.iter_mut().zip(keys)) {
            *short = if key == MISSING { i } else { *short };
        }
    }
    shift + BITS + differ.trailing_zeros() >= 64
}
