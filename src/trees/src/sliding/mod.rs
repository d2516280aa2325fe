//! The profile of order 2 or 3 of a sliding window.
//!
//! In a block of n points: log n a step, and space linear in n.

mod pairs;

use std::ops::Range;

use gpe_exec::{Cancelled, Context};
use gpe_range::{RankSet, Weight, Word};

pub use pairs::NARROW_WINDOW;
use pairs::{PairTree, Pairs, TreeWord};

/// The arrivals between two reports of progress.
const REPORT: u32 = 1024;
/// The nodes that a move will touch are fetched this many moves ahead.
const LOOKAHEAD: u32 = 8;

/// A window that moves through a block of the series, and its profile.
pub trait Sliding {
    /// Moves forward to each of `windows` in turn. The count of pattern `p` in window `i`, modulo
    /// 2^64, goes to `counts[p * pitch + i]`. The whole block makes up the work of `context`.
    fn advance(
        &mut self,
        context: Context,
        windows: &[Range<usize>],
        counts: &mut [u64],
        pitch: usize,
    ) -> Result<(), Cancelled>;

    /// The exact profile of the last window.
    fn profile(&self) -> Vec<u128>;
}

/// An empty window at the start of a block with these ranks. It never grows past `longest`.
///
/// # Panics
///
/// Unless `k` is 2 or 3.
pub fn sliding(k: usize, ranks: &[u32], longest: usize) -> Box<dyn Sliding + '_> {
    fn of_tree<W: TreeWord + 'static, C: Word + 'static, const LEVELS: usize>(
        ranks: &[u32],
    ) -> Box<dyn Sliding + '_> {
        let index = PairTree::<W, LEVELS>::new(ranks.len());
        Box::new(TreeWindow { ranks, points: 0..0, profile: [C::ZERO; 6], index })
    }
    assert!(k == 2 || k == 3, "no sliding tree counter for order {k}");
    if k == 2 {
        let index = RankSet::new(ranks.len());
        return Box::new(TreeWindow { ranks, points: 0..0, profile: [0u64; 2], index });
    }
    // Each number of levels has its own code, in which the walk up the tree is unrolled.
    match (pairs::levels(ranks.len()), longest <= NARROW_WINDOW) {
        (..=4, true) => of_tree::<u32, u64, 4>(ranks),
        (5, true) => of_tree::<u32, u64, 5>(ranks),
        (6, true) => of_tree::<u32, u64, 6>(ranks),
        (7, true) => of_tree::<u32, u64, 7>(ranks),
        (..=6, _) => of_tree::<u64, u128, 6>(ranks),
        (7, _) => of_tree::<u64, u128, 7>(ranks),
        (8, _) => of_tree::<u64, u128, 8>(ranks),
        (9, _) => of_tree::<u64, u128, 9>(ranks),
        (10, _) => of_tree::<u64, u128, 10>(ranks),
        _ => of_tree::<u64, u128, 11>(ranks),
    }
}

/// `C` holds a count of any window that `I` can index.
struct TreeWindow<'a, I, C, const PATTERNS: usize> {
    ranks: &'a [u32],
    points: Range<u32>,
    profile: [C; PATTERNS],
    index: I,
}

/// The points of a window by rank, and the `PATTERNS` counts that a move changes.
trait Index<const PATTERNS: usize> {
    /// Adds the point just after `window`, and returns the patterns that end at it.
    fn arrive(&mut self, rank: u32, window: Range<u32>) -> [u64; PATTERNS];
    /// Removes the point just before `window`, and returns the patterns that start at it.
    fn depart(&mut self, rank: u32, window: Range<u32>) -> [u64; PATTERNS];
    /// Starts to fetch what a move of this rank needs.
    fn prefetch(&self, _rank: u32) {}
}

impl Index<2> for RankSet {
    #[inline(always)]
    fn arrive(&mut self, rank: u32, window: Range<u32>) -> [u64; 2] {
        let below = u64::from(self.count_below(rank));
        self.insert(rank);
        [below, window.len() as u64 - below]
    }

    #[inline(always)]
    fn depart(&mut self, rank: u32, window: Range<u32>) -> [u64; 2] {
        let below = u64::from(self.count_below(rank));
        self.remove(rank);
        [window.len() as u64 - below, below]
    }
}

impl<W: TreeWord, const LEVELS: usize> Index<6> for PairTree<W, LEVELS> {
    #[inline(always)]
    fn arrive(&mut self, rank: u32, window: Range<u32>) -> [u64; 6] {
        let Pairs { below, across, above } = self.insert(rank, window);
        [below[0], across[0], below[1], above[0], across[1], above[1]]
    }

    #[inline(always)]
    fn depart(&mut self, rank: u32, window: Range<u32>) -> [u64; 6] {
        let Pairs { below, across, above } = self.remove(rank, window);
        [above[0], above[1], across[0], across[1], below[0], below[1]]
    }

    #[inline(always)]
    fn prefetch(&self, rank: u32) {
        self.prefetch_leaves(rank);
    }
}

impl<I: Index<PATTERNS>, C: Word, const PATTERNS: usize> Sliding
    for TreeWindow<'_, I, C, PATTERNS>
{
    fn advance(
        &mut self,
        context: Context,
        windows: &[Range<usize>],
        counts: &mut [u64],
        pitch: usize,
    ) -> Result<(), Cancelled> {
        context.isa.vectorize_up_to_avx2(
            #[inline(always)]
            || self.visit(context, windows, counts, pitch),
        )
    }

    fn profile(&self) -> Vec<u128> {
        self.profile.map(Into::into).to_vec()
    }
}

impl<I: Index<PATTERNS>, C: Word, const PATTERNS: usize> TreeWindow<'_, I, C, PATTERNS> {
    #[inline(always)]
    fn visit(
        &mut self,
        context: Context,
        windows: &[Range<usize>],
        counts: &mut [u64],
        pitch: usize,
    ) -> Result<(), Cancelled> {
        let (ranks, index, mut profile) = (self.ranks, &mut self.index, self.profile);
        let Range { start: mut oldest, end: mut next } = self.points;
        let widened = |counts: [u64; PATTERNS]| counts.map(|count| C::truncate(count.into()));
        let rank_ahead = |point: u32| ranks.get(point as usize + LOOKAHEAD as usize).copied();
        for (lane, window) in windows.iter().enumerate() {
            // Departures come first, so the window is never longer than at either end of its way.
            loop {
                if (oldest as usize) < window.start && oldest < next {
                    index.prefetch(rank_ahead(oldest).unwrap_or(0));
                    let removed = index.depart(ranks[oldest as usize], oldest + 1..next);
                    profile = profile.minus(widened(removed));
                    oldest += 1;
                } else if (next as usize) < window.end {
                    index.prefetch(rank_ahead(next).unwrap_or(0));
                    let added = index.arrive(ranks[next as usize], oldest..next);
                    profile = profile.plus(widened(added));
                    next += 1;
                    if next % REPORT == 0 {
                        context.advance(f64::from(REPORT) / ranks.len() as f64)?;
                    }
                } else {
                    break;
                }
            }
            for (pattern, count) in profile.into_iter().enumerate() {
                counts[pattern * pitch + lane] = count.into() as u64;
            }
        }
        (self.points, self.profile) = (oldest..next, profile);
        Ok(())
    }
}
