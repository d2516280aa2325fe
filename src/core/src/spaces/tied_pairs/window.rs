//! The pairs and the ties in a window that moves forward over some keys.
//!
//! A point that enters adds its pairs with the points before it, and one that leaves takes away its
//! pairs with the points after it. Those are its *partners*. A few are compared one by one. For
//! more, the partners at each end of the window are counted by value.

use std::ops::{AddAssign, Range, SubAssign};

use gpe_exec::{Cancelled, Context};
use rustc_hash::FxHashMap;

use crate::driver::Keys;
use crate::input::MISSING;

/// Up to this many partners, comparing with each is quicker than hashing the keys.
const FEW_PARTNERS: usize = 16;
/// The points between two looks at the stop flag.
const POLL: usize = 1 << 14;

/// How far apart the points of a pair may be: any multiple of `step` up to `longest`.
#[derive(Clone, Copy)]
pub struct Distances {
    pub step: usize,
    pub longest: usize,
}

#[derive(Clone, Copy, Default)]
pub struct PairCounts {
    pairs: i128,
    ties: i128,
}

impl PairCounts {
    pub fn profile(self) -> [u128; 2] {
        [self.ties as u128, (self.pairs - self.ties) as u128]
    }
}

impl AddAssign for PairCounts {
    fn add_assign(&mut self, other: Self) {
        self.pairs += other.pairs;
        self.ties += other.ties;
    }
}

impl SubAssign for PairCounts {
    fn sub_assign(&mut self, other: Self) {
        self.pairs -= other.pairs;
        self.ties -= other.ties;
    }
}

/// Only points of one phase, their position modulo the step, are partners. Those of one class have
/// the same value too.
#[derive(Clone, Copy)]
struct PointClass {
    phase: usize,
    class: usize,
}

/// The points present in a range that moves forward, counted by phase and by class.
#[derive(Default)]
struct Partners {
    range: Range<usize>,
    of_phase: Vec<usize>,
    of_class: Vec<usize>,
}

impl Partners {
    /// The pairs of `own` with the `points` in `range`.
    fn pairs(
        &mut self,
        points: &[Option<PointClass>],
        range: Range<usize>,
        own: PointClass,
    ) -> PairCounts {
        for point in points[self.range.end..range.end].iter().flatten() {
            self.of_phase[point.phase] += 1;
            self.of_class[point.class] += 1;
        }
        for point in points[self.range.start..range.start].iter().flatten() {
            self.of_phase[point.phase] -= 1;
            self.of_class[point.class] -= 1;
        }
        self.range = range;
        PairCounts {
            pairs: self.of_phase[own.phase] as i128,
            ties: self.of_class[own.class] as i128,
        }
    }
}

pub struct PairWindow {
    distances: Distances,
    window: Range<usize>,
    counts: PairCounts,
    /// The rest is used only where a point has many partners.
    points: Vec<Option<PointClass>>,
    classes: FxHashMap<(i64, usize), usize>,
    of_entering: Partners,
    of_leaving: Partners,
}

impl PairWindow {
    pub fn new(distances: Distances) -> Self {
        Self {
            distances,
            window: 0..0,
            counts: PairCounts::default(),
            points: vec![],
            classes: FxHashMap::default(),
            of_entering: Partners::default(),
            of_leaving: Partners::default(),
        }
    }

    fn has_few_partners(&self) -> bool {
        self.distances.longest / self.distances.step <= FEW_PARTNERS
    }

    /// Becomes an empty window at the start of `keys`.
    pub fn start(&mut self, context: Context, Keys { keys, .. }: &Keys) -> Result<(), Cancelled> {
        self.window = 0..0;
        self.counts = PairCounts::default();
        if self.has_few_partners() {
            return Ok(());
        }
        self.points.clear();
        self.classes.clear();
        let mut phases = (0..self.distances.step).cycle();
        for keys in keys.chunks(POLL) {
            context.advance(0.0)?;
            self.points.extend(keys.iter().zip(&mut phases).map(|(&key, phase)| {
                let new_class = self.classes.len();
                let class = *self.classes.entry((key, phase)).or_insert(new_class);
                (key != MISSING).then_some(PointClass { phase, class })
            }));
        }
        for partners in [&mut self.of_entering, &mut self.of_leaving] {
            *partners = Partners {
                range: 0..0,
                of_phase: vec![0; self.distances.step],
                of_class: vec![0; self.classes.len()],
            };
        }
        Ok(())
    }

    /// The counts of `window`, which neither starts nor ends before the last one.
    pub fn move_to(
        &mut self,
        context: Context,
        Keys { keys, .. }: &Keys,
        window: Range<usize>,
    ) -> Result<PairCounts, Cancelled> {
        let Distances { step, longest } = self.distances;
        let has_few = self.has_few_partners();
        let old = std::mem::replace(&mut self.window, window.clone());
        for leaving in old.start..window.start.min(old.end) {
            let later = leaving + 1..old.end.min(leaving + 1 + longest);
            if has_few {
                self.counts -= compared(keys[leaving], keys[later].iter(), step);
            } else if let Some(own) = self.points[leaving] {
                self.counts -= self.of_leaving.pairs(&self.points, later, own);
            }
        }
        for entering in old.end.max(window.start)..window.end {
            if entering % POLL == 0 {
                context.advance(0.0)?;
            }
            let earlier = window.start.max(entering.saturating_sub(longest))..entering;
            if has_few {
                self.counts += compared(keys[entering], keys[earlier].iter().rev(), step);
            } else if let Some(own) = self.points[entering] {
                self.counts += self.of_entering.pairs(&self.points, earlier, own);
            }
        }
        Ok(self.counts)
    }
}

/// The pairs of `own` with every `step`-th of `others`, which start next to it.
#[inline(always)]
fn compared<'a>(own: i64, mut others: impl Iterator<Item = &'a i64>, step: usize) -> PairCounts {
    let (mut pairs, mut ties) = (0u32, 0u32);
    while let Some(&other) = others.nth(step - 1).filter(|_| own != MISSING) {
        pairs += u32::from(other != MISSING);
        ties += u32::from(other == own);
    }
    PairCounts { pairs: pairs.into(), ties: ties.into() }
}
