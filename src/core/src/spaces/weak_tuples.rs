//! The patterns of tuples in which equal values share a rank. Bian, Qin, Ma and Shen, Physical
//! Review E 85, 021906 (2012).
//!
//! A tuple first becomes a *word*, with a digit for each point: the number of points below it.

use std::sync::OnceLock;

use gpe_exec::Isa;
use gpe_patterns::{MAX_POINTS, weak};

use crate::counters::coded::{Coder, Stretch};
use crate::sliding::NO_OUTCOME;

/// Up to this order a table has the pattern of each of the k^k words: 93 kB at k = 6.
const MAX_TABLED_ORDER: usize = 6;

/// What coding a tuple costs, in comparisons. Numbering a word without a table takes the most.
pub fn cost(k: usize) -> usize {
    k * (k - 1) * if k <= MAX_TABLED_ORDER { 1 } else { 8 }
}

/// The pattern of `k` evenly spaced points from each key on.
pub fn code<'a>(
    coder: &'a mut Coder,
    isa: Isa,
    stretch: Stretch,
    k: usize,
    delay: usize,
) -> &'a mut [u64] {
    if k <= MAX_TABLED_ORDER {
        let (words, table) = (coder.points_below(isa, stretch, k, delay, k as u64), table(k));
        for word in words.iter_mut() {
            *word = table.get(*word as usize).map_or(NO_OUTCOME, |&pattern| pattern.into());
        }
        return words;
    }
    // Some point has none below it, so no word equals `NO_OUTCOME`.
    let words = coder.points_below(isa, stretch, k, delay, MAX_POINTS as u64);
    for word in words.iter_mut().filter(|word| **word != NO_OUTCOME) {
        *word = pattern_of(*word, k, MAX_POINTS as u64) as u64;
    }
    words
}

#[inline(always)]
fn pattern_of(mut word: u64, k: usize, base: u64) -> usize {
    let mut digits = [0; MAX_POINTS];
    for digit in &mut digits[..k] {
        *digit = (word % base) as u8;
        word /= base;
    }
    weak::index(&digits[..k])
}

fn table(k: usize) -> &'static [u16] {
    static TABLES: [OnceLock<Vec<u16>>; MAX_TABLED_ORDER + 1] = [const { OnceLock::new() }; _];
    let words = 0..(k as u64).pow(k as u32);
    TABLES[k].get_or_init(|| words.map(|word| pattern_of(word, k, k as u64) as u16).collect())
}
