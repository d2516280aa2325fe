//! The rising and falling pairs of a sliding window that lie below, across and above a rank.
//!
//! All follow from sums, over the lower ranks, of each point's time and of its number of earlier
//! and lower points. A departure lowers that number for every higher point. A tree over the ranks
//! takes this in by counting, in each node, the pairs of a departed point and a higher one that is
//! present.
//!
//! Time: log8 n nodes a step, with no branch that depends on the rank. Space: up to 10 words a rank.

use std::ops::Range;

use gpe_range::{Aligned, Weight, Word};

const FAN: usize = 8;
/// The longest window for words of 32 bits. Each sum that a move reads is known to within a quarter
/// of the window's square, so its last 32 bits determine it.
pub const NARROW_WINDOW: usize = 130_000;
/// A tree of so many levels stays in the first cache, or nearly, and is not fetched ahead.
const CACHED_LEVELS: usize = 4;

/// The levels of a tree over `len` ranks.
pub fn levels(len: usize) -> usize {
    (len.max(2) - 1).ilog(FAN) as usize + 1
}

/// The word of a tree, in wrapping arithmetic.
pub trait TreeWord: Word + Default + Into<u64> + std::ops::BitAnd<Output = Self> {}
impl TreeWord for u32 {}
impl TreeWord for u64 {}

/// The rising pairs and the falling pairs of the window, by where they lie from a rank outside it.
pub struct Pairs {
    pub below: [u64; 2],
    pub across: [u64; 2],
    pub above: [u64; 2],
}

/// Sums over a range of ranks.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
struct RankSums<W> {
    /// The points that have come, and those of them that have gone again.
    arrived: W,
    departed: W,
    /// The times of the points present.
    time: W,
    /// Their earlier and lower points in the block, less those that have departed from within this
    /// range. Over a range that starts at rank 0, that is the number of rising pairs.
    lower: W,
}

/// For each child, the sums over the earlier children.
type PairNode<W> = Aligned<RankSums<[W; FAN]>>;

/// The points of a window, by rank, in a block of up to `FAN` to the power of `LEVELS` points.
#[derive(Clone, Debug)]
pub struct PairTree<W, const LEVELS: usize> {
    /// Level by level from the root, so that each level starts at a constant place.
    nodes: Vec<PairNode<W>>,
    /// Row `i` has all bits set for the children after `i`.
    after: [[W; FAN]; FAN],
    /// For each point that has arrived, the earlier and lower points in the block.
    earlier_lower: Vec<W>,
    /// The number of rising pairs in the window.
    rising: u64,
}

impl<W: TreeWord> RankSums<W> {
    #[inline(always)]
    fn present(&self) -> W {
        self.arrived.minus(self.departed)
    }
}

impl<W: TreeWord, const LEVELS: usize> PairTree<W, LEVELS> {
    /// The place of the first node of each level, from the leaves up.
    const LEVEL_STARTS: [usize; LEVELS] = {
        let (mut starts, mut level) = ([0; LEVELS], LEVELS - 1);
        while level > 0 {
            starts[level - 1] = starts[level] * FAN + 1;
            level -= 1;
        }
        starts
    };

    /// The node above `rank` at a level, and which of its children holds the rank.
    #[inline(always)]
    fn place(rank: u32, level: usize) -> (usize, usize) {
        let child = rank as usize >> (FAN.ilog2() as usize * level);
        (Self::LEVEL_STARTS[level] + child / FAN, child % FAN)
    }

    /// An empty window in a block of `len` points.
    pub fn new(len: usize) -> Self {
        assert!(levels(len) <= LEVELS);
        let nodes = vec![Aligned(RankSums::default()); Self::LEVEL_STARTS[0] + len.div_ceil(FAN)];
        let mask = |set: bool| W::ZERO.minus(u32::from(set).into());
        let after = std::array::from_fn(|i| std::array::from_fn(|child| mask(child > i)));
        Self { nodes, after, earlier_lower: vec![W::ZERO; len], rising: 0 }
    }

    /// Adds the point just after `window`, and returns the window's pairs around it.
    #[inline(always)]
    pub fn insert(&mut self, rank: u32, window: Range<u32>) -> Pairs {
        let (earlier, time) = (self.arrived_below(rank), W::from(window.end));
        self.earlier_lower[window.end as usize] = earlier;
        let below = self.walk(
            rank,
            #[inline(always)]
            |node, after, below| {
                let lower = earlier.minus(below.departed);
                node.arrived = node.arrived.minus(after);
                node.time = node.time.plus(masked(after, [time; FAN]));
                node.lower = node.lower.plus(masked(after, [lower; FAN]));
            },
        );
        let pairs = self.pairs(below, window);
        self.rising += Into::<u64>::into(below.present());
        pairs
    }

    /// Removes the point just before `window`, and returns the window's pairs around it.
    #[inline(always)]
    pub fn remove(&mut self, rank: u32, window: Range<u32>) -> Pairs {
        let (earlier, time) =
            (self.earlier_lower[window.start as usize - 1], W::from(window.start - 1));
        let below = self.walk(
            rank,
            #[inline(always)]
            |node, after, below| {
                node.departed = node.departed.minus(after);
                node.time = node.time.minus(masked(after, [time; FAN]));
                // It takes its own number away, and one from each higher point.
                let own = [earlier.minus(below.arrived); FAN];
                let lower = own.plus(node.arrived.minus(node.departed));
                node.lower = node.lower.minus(masked(after, lower));
            },
        );
        self.rising -= window.len() as u64 - Into::<u64>::into(below.present());
        self.pairs(below, window)
    }

    /// Starts to fetch the two lowest nodes above `rank`, in a tree that the cache does not hold.
    #[inline(always)]
    pub fn prefetch_leaves(&self, rank: u32) {
        if LEVELS > CACHED_LEVELS {
            prefetch(&self.nodes[Self::place(rank, 0).0]);
            prefetch(&self.nodes[Self::place(rank, 1).0]);
        }
    }

    #[inline(always)]
    fn arrived_below(&self, rank: u32) -> W {
        let mut sum = W::ZERO;
        for level in 0..LEVELS {
            let (node, child) = Self::place(rank, level);
            sum = sum.plus(self.nodes[node].0.arrived[child]);
        }
        sum
    }

    /// The sums below `rank`. Each node on the way up goes to `update`, with the mask of the
    /// children after the rank and the sums below the rank within the node.
    #[inline(always)]
    fn walk(
        &mut self,
        rank: u32,
        update: impl Fn(&mut RankSums<[W; FAN]>, [W; FAN], RankSums<W>),
    ) -> RankSums<W> {
        let (nodes, mut below) = (&mut self.nodes[..], RankSums::<W>::default());
        for level in 0..LEVELS {
            let (node, i) = Self::place(rank, level);
            let node = &mut nodes[node].0;
            below = RankSums {
                arrived: node.arrived[i].plus(below.arrived),
                departed: node.departed[i].plus(below.departed),
                time: node.time[i].plus(below.time),
                lower: node.lower[i]
                    .plus(below.lower)
                    .minus(node.departed[i].times(below.present())),
            };
            update(node, self.after[i], below);
        }
        below
    }

    #[inline(always)]
    fn pairs(&self, below: RankSums<W>, window: Range<u32>) -> Pairs {
        let pairs = |count: u64| count * count.wrapping_sub(1) / 2;
        // The number that `word` is the last bits of, given that it is at least `least`.
        let widened =
            |word: W, least: u64| least + Into::<u64>::into(word.minus(W::truncate(least.into())));
        let low: u64 = below.present().into();
        let len = window.len() as u64;
        let ending_below = below.time.minus(below.present().times(window.start.into()));
        let ending_below = widened(ending_below, pairs(low));
        let rising_below =
            widened(below.lower, self.rising.saturating_sub(pairs(len) - pairs(low)));
        // A pair that ends above the rank rises, or falls from higher still.
        let ending_above = pairs(len) - ending_below;
        let rising_to_above = self.rising - rising_below;
        let falling_above = ending_above - rising_to_above;
        let rising_above = pairs(len - low) - falling_above;
        let rising_across = rising_to_above - rising_above;
        Pairs {
            below: [rising_below, pairs(low) - rising_below],
            across: [rising_across, low * (len - low) - rising_across],
            above: [rising_above, falling_above],
        }
    }
}

#[inline(always)]
fn masked<W: TreeWord>(mask: [W; FAN], mut words: [W; FAN]) -> [W; FAN] {
    for child in 0..FAN {
        words[child] = words[child] & mask[child];
    }
    words
}

/// Asks for every cache line of `node`. Stable Rust has this hint for x86 alone.
#[inline(always)]
fn prefetch<T>(node: &T) {
    #[cfg(target_arch = "x86_64")]
    for line in (0..size_of::<T>()).step_by(64) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        let address = std::ptr::from_ref(node).cast::<i8>().wrapping_add(line);
        // SAFETY: every x86-64 processor has SSE, and a prefetch never faults.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(address) };
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = node;
}
