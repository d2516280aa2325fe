//! The patterns that a pattern gives rise to. O(1) up to order 7, and O(k^2) above.

use std::sync::OnceLock;

use gpe_patterns::{MAX_ORDER, factorial, index, pattern};

/// The indices of a pattern's relatives.
#[derive(Clone, Copy)]
pub struct Relatives {
    /// All but its last point.
    pub first: u64,
    /// All but its first point.
    pub last: u64,
    /// Its time reversal.
    pub reversed: u64,
}

pub fn relatives(k: usize, code: u64) -> Relatives {
    static TABLES: [OnceLock<Vec<Relatives>>; MAX_ORDER + 1] = [const { OnceLock::new() }; _];
    match TABLES.get(k) {
        Some(table) => {
            table.get_or_init(|| (0..factorial(k)).map(|i| derive(k, i)).collect())[code as usize]
        }
        None => derive(k, code as usize),
    }
}

fn derive(k: usize, code: usize) -> Relatives {
    let mut ranks = pattern(k, code);
    let (first, last) = (index(&ranks[..k - 1]) as u64, index(&ranks[1..]) as u64);
    ranks.reverse();
    Relatives { first, last, reversed: index(&ranks) as u64 }
}
