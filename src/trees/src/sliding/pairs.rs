//! The rising and falling pairs of a sliding window that lie below, across and above a rank.
//!
//! All follow from sums, over the lower ranks, of each point's time and of its number of earlier
//! and lower points. A departure lowers that number for every higher point. A tree over the ranks
//! takes this in by counting, in each node, the pairs of a departed point and a higher one that is
//! present.
//!
//! Time: log8 n nodes a step, with no branch that depends on the rank. Space: 4.6 words a rank.

use std::ops::Range;

use gpe_range::Word;

const FAN: usize = 8;

/// The rising pairs and the falling pairs of the window, by where they lie from a rank outside it.
pub struct Pairs {
    pub below: [u64; 2],
    pub across: [u64; 2],
    pub above: [u64; 2],
}

/// Sums over a range of ranks.
#[derive(Clone, Copy, Debug, Default)]
struct Sums<W> {
    present: W,
    departed: W,
    /// The times of the points present.
    time: W,
    /// Their earlier and lower points in the block, less those that have departed from within this
    /// range. Over a range that starts at rank 0, that is the number of rising pairs.
    lower: W,
}

/// For each child, the sums over the earlier children.
type Node<W> = Sums<[W; FAN]>;

/// The points of a window, by rank. A word must hold the sum of all times in the block.
#[derive(Clone, Debug)]
pub struct PairTree<W> {
    /// From the leaves to the root.
    levels: Vec<Vec<Node<W>>>,
    /// Row `i` has all bits set for the children after `i`.
    after: [[W; FAN]; FAN],
    /// The number of rising pairs in the window.
    rising: u64,
}

impl<W: Word + Default + Into<u64> + std::ops::BitAnd<Output = W>> PairTree<W> {
    /// An empty window in a block of `len` points.
    pub fn new(len: usize) -> Self {
        let (mut levels, mut nodes) = (Vec::new(), len);
        while nodes > 1 {
            nodes = nodes.div_ceil(FAN);
            levels.push(vec![Node::default(); nodes]);
        }
        let mask = |set: bool| W::ZERO.minus(u32::from(set).into());
        let after = std::array::from_fn(|i| std::array::from_fn(|child| mask(child > i)));
        Self { levels, after, rising: 0 }
    }

    /// Adds the point just after `window`, and returns the window's pairs around it.
    #[inline]
    pub fn arrive(&mut self, rank: u32, window: Range<u32>) -> Pairs {
        let earlier = self.count_below(rank, |node, i| node.present[i].plus(node.departed[i]));
        let below = self.walk(rank, |node, after, below| {
            let lower = earlier.minus(below.departed);
            for (i, &after) in after.iter().enumerate() {
                node.present[i] = node.present[i].minus(after);
                node.time[i] = node.time[i].plus(after & window.end.into());
                node.lower[i] = node.lower[i].plus(after & lower);
            }
        });
        let pairs = self.pairs(below, window);
        self.rising += Into::<u64>::into(below.present);
        pairs
    }

    /// Removes the point just before `window`, and returns the window's pairs around it.
    #[inline]
    pub fn depart(&mut self, rank: u32, window: Range<u32>) -> Pairs {
        let earlier = self.count_below(rank, |node, i| node.departed[i]);
        let below = self.walk(rank, |node, after, below| {
            // It takes its own number away, and one from each higher point.
            let lower = earlier.minus(below.departed).minus(below.present);
            for (i, &after) in after.iter().enumerate() {
                node.present[i] = node.present[i].plus(after);
                node.departed[i] = node.departed[i].minus(after);
                node.time[i] = node.time[i].minus(after & (window.start - 1).into());
                node.lower[i] = node.lower[i].minus(after & lower.plus(node.present[i]));
            }
        });
        self.rising -= window.len() as u64 - Into::<u64>::into(below.present);
        self.pairs(below, window)
    }

    #[inline(always)]
    fn count_below(&self, rank: u32, count: impl Fn(&Node<W>, usize) -> W) -> W {
        let (mut child, mut sum) = (rank as usize, W::ZERO);
        for level in &self.levels {
            sum = sum.plus(count(&level[child / FAN], child % FAN));
            child /= FAN;
        }
        sum
    }

    /// The sums below `rank`. Each node on the way up goes to `update`, with the mask of the
    /// children after the rank and the sums below the rank within the node.
    #[inline(always)]
    fn walk(&mut self, rank: u32, update: impl Fn(&mut Node<W>, [W; FAN], Sums<W>)) -> Sums<W> {
        let (mut child, mut below) = (rank as usize, Sums::<W>::default());
        for level in &mut self.levels {
            let (node, i) = (&mut level[child / FAN], child % FAN);
            below = Sums {
                present: node.present[i].plus(below.present),
                departed: node.departed[i].plus(below.departed),
                time: node.time[i].plus(below.time),
                lower: node.lower[i].plus(below.lower).minus(node.departed[i].times(below.present)),
            };
            update(node, self.after[i], below);
            child /= FAN;
        }
        below
    }

    #[inline(always)]
    fn pairs(&self, below: Sums<W>, window: Range<u32>) -> Pairs {
        let pairs = |count: u64| count * count.wrapping_sub(1) / 2;
        let [low, time, rising_below]: [u64; 3] =
            [below.present, below.time, below.lower].map(W::into);
        let len = window.len() as u64;
        // A pair that ends above the rank rises, or falls from higher still.
        let ending_above = pairs(len) - (time - low * u64::from(window.start));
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
