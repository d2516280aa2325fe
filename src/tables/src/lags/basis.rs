//! Linear independence modulo 2.

use std::ops::{BitAnd, BitOr, BitXor};

/// A set of unknown counts, with room for the 873 patterns of up to six points.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Set([u64; 14]);

impl Set {
    pub fn of(members: impl IntoIterator<Item = usize>) -> Self {
        let mut set = Self::default();
        members.into_iter().for_each(|member| set.0[member / 64] |= 1 << (member % 64));
        set
    }

    /// The unknowns whose coefficient is odd.
    pub fn of_odd(coefficients: &[i64]) -> Self {
        Self::of((0..coefficients.len()).filter(|&own| coefficients[own] & 1 == 1))
    }

    pub fn has(&self, member: usize) -> bool {
        self.0[member / 64] >> (member % 64) & 1 == 1
    }

    #[cfg(any(test, feature = "search"))]
    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn first(&self) -> Option<usize> {
        let word = self.0.iter().position(|&word| word != 0)?;
        Some(64 * word + self.0[word].trailing_zeros() as usize)
    }
}

macro_rules! operator {
    ($($name:ident $method:ident),*) => {$(
        impl $name for Set {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self(std::array::from_fn(|i| self.0[i].$method(other.0[i])))
            }
        }
    )*};
}
operator!(BitAnd bitand, BitOr bitor, BitXor bitxor);

/// Independent sets in reduced echelon form: each has a *pivot* that no other holds.
#[derive(Clone, Default)]
pub struct EchelonBasis {
    pivots: Set,
    /// By pivot.
    sets: Vec<Set>,
}

impl EchelonBasis {
    /// `set` less what the basis spans.
    pub fn reduce(&self, set: Set) -> Set {
        let mut rest = set;
        for (index, mut word) in (set & self.pivots).0.into_iter().enumerate() {
            while word != 0 {
                rest = rest ^ self.sets[64 * index + word.trailing_zeros() as usize];
                word &= word - 1;
            }
        }
        rest
    }

    /// Adds `set` if it is independent, and says whether it was.
    pub fn insert(&mut self, set: Set) -> bool {
        let set = self.reduce(set);
        let Some(pivot) = set.first() else { return false };
        self.sets.resize(self.sets.len().max(pivot + 1), Set::default());
        // Only a set with an earlier pivot can hold this one.
        for other in self.sets[..pivot].iter_mut().filter(|other| other.has(pivot)) {
            *other = *other ^ set;
        }
        (self.sets[pivot], self.pivots) = (set, self.pivots | Set::of([pivot]));
        true
    }
}
