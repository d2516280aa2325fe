//! Linear independence modulo 2.

use std::ops::{BitAnd, BitOr, BitXor};

/// A set of unknown counts, with room for the 720 patterns of order 6.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Set([u64; 12]);

impl Set {
    pub fn of(members: impl IntoIterator<Item = usize>) -> Self {
        let mut set = Self::default();
        members.into_iter().for_each(|member| set.0[member / 64] |= 1 << (member % 64));
        set
    }

    pub fn has(&self, member: usize) -> bool {
        self.0[member / 64] >> (member % 64) & 1 == 1
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn members(self) -> impl Iterator<Item = usize> {
        let of_word = |(i, word): (usize, u64)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            let rests = rests.take_while(|&rest| rest != 0);
            rests.map(move |rest| 64 * i + rest.trailing_zeros() as usize)
        };
        self.0.into_iter().enumerate().flat_map(of_word)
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
pub struct Basis {
    pivots: Set,
    /// By pivot.
    sets: Vec<Set>,
}

impl Basis {
    /// `set` less what the basis spans.
    pub fn reduce(&self, set: Set) -> Set {
        (set & self.pivots).members().fold(set, |set, pivot| set ^ self.sets[pivot])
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

/// Replaces a few `sets` by independent ones with the same span.
pub fn make_independent(sets: &mut Vec<Set>) {
    for i in 0..sets.len() {
        let (own, Some(pivot)) = (sets[i], sets[i].first()) else { continue };
        sets[i + 1..].iter_mut().filter(|set| set.has(pivot)).for_each(|set| *set = *set ^ own);
    }
    sets.retain(|set| set.first().is_some());
}
