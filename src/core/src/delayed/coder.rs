//! The pattern of every evenly spaced tuple, in k - 1 vectorised passes.

use gpe_exec::Isa;
use gpe_patterns::factorial;

use crate::input::MISSING;

/// The code of a tuple that touches a gap.
pub const NO_PATTERN: u64 = u64::MAX;

/// Scratch space for coding.
#[derive(Default)]
pub struct Coder {
    codes: Vec<u64>,
    below: Vec<u32>,
}

impl Coder {
    /// The pattern index of the tuple that starts at each key, as far as tuples fit.
    pub fn code(&mut self, isa: Isa, keys: &[i64], gaps: bool, k: usize, delay: usize) -> &[u64] {
        let tuples = keys.len().saturating_sub((k - 1) * delay);
        if tuples == 0 {
            return &[];
        }
        self.codes.resize(keys.len(), 0);
        self.below.resize(keys.len(), 0);
        let (codes, below) = (&mut self.codes[..], &mut self.below[..]);
        isa.vectorize(
            #[inline(always)]
            || {
                // An index is the sum over points of (later points)! * (later points below). So a
                // tuple's is its first point's term, plus the index of the tuple after that point.
                // Codes are kept at the last point, which the two tuples share.
                codes.fill(0);
                below.fill(0);
                for later in 1..k {
                    let (count, weight) = (keys.len() - later * delay, factorial(later) as u64);
                    let pairs = keys[..count].iter().zip(&keys[later * delay..]);
                    let state = below[..count].iter_mut().zip(&mut codes[later * delay..]);
                    for ((below, code), (first, last)) in state.zip(pairs) {
                        *below += u32::from(last < first);
                        *code += weight * u64::from(*below);
                    }
                }
                let codes = &mut codes[keys.len() - tuples..];
                for point in 0..if gaps { k } else { 0 } {
                    for (code, &key) in codes.iter_mut().zip(&keys[point * delay..]) {
                        *code = if key == MISSING { NO_PATTERN } else { *code };
                    }
                }
                &*codes
            },
        )
    }
}
