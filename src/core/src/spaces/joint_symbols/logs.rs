//! Logarithms of counts in fixed point, so that sums of them are exact in any order.

/// A logarithm is a whole multiple of 2^-44. Each of the four in the term of a step is then off by
/// 2^-45 at most, and their mean over the steps by 1.2e-13.
pub const ONE: f64 = (1u64 << 44) as f64;

/// `ln count`, and 0 for a count of 0. It is below 2^50 for any count.
#[inline(never)]
fn computed(count: u64) -> i64 {
    if count < 2 { 0 } else { (libm::log(count as f64) * ONE + 0.5) as i64 }
}

/// What is looked up for the counts from 0 on.
#[derive(Default)]
pub struct Logs {
    logs: Vec<i64>,
    /// `(c + 1) ln(c + 1) - c ln c`. That is about `ln c + 1`, so wrapping products give it.
    pub gains: Vec<i64>,
}

impl Logs {
    /// The bytes for each count.
    pub const BYTES: f64 = 16.0;

    /// Makes the tables cover the counts up to `most`.
    pub fn extend_to(&mut self, most: usize) {
        self.logs.extend((self.logs.len() as u64..most as u64 + 2).map(computed));
        let term = |count: usize| self.logs[count].wrapping_mul(count as i64);
        let gain = |count: usize| term(count + 1).wrapping_sub(term(count));
        self.gains.extend((self.gains.len()..=most).map(gain));
    }

    /// `ln count`, whether the tables cover it or not.
    #[inline(always)]
    pub fn ln(&self, count: u64) -> i64 {
        self.logs.get(count as usize).copied().unwrap_or_else(|| computed(count))
    }
}
