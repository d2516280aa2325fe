//! What a counter asks of the kernel of an order: the subsets that hold the movers of one block.

use gpe_patterns::factorial;

use super::paired::Paired;
use super::view::LagView;
use crate::vector::Vector;

/// What the steps of one block see.
pub struct Views<'a, V: Paired> {
    pub arrivals: LagView<'a, V>,
    /// `None` while the window is still filling.
    pub departures: Option<LagView<'a, V>>,
    /// The anchors of the departures, looking back at them from the next point. `None` where that
    /// is the view of the arrivals, as it is without a span.
    pub turned: Option<LagView<'a, V>>,
}

/// The subsets that hold the mover of each step, by the pattern that they form from it outward.
///
/// Each pattern has two vectors, one for each half of the block. Their lanes are in the order that
/// zipping leaves, and have no sign.
pub struct BlockMoves<R> {
    pub arrivals: Vec<R>,
    pub departures: Vec<R>,
    /// Whether a pattern has four vectors instead: its lanes are then twice as wide.
    pub is_wide: bool,
}

/// The part of a counter that depends on the order.
pub trait BlockKernel<V: Paired>: Send {
    /// See [`BlockMoves::is_wide`].
    fn widens(&self) -> bool {
        false
    }

    /// Whether it counts nothing for a missing mover. Otherwise those lanes have no meaning.
    fn masks_movers(&self) -> bool {
        false
    }

    /// Counts the arrivals, and the departures if there are any.
    fn count(&mut self, views: &Views<V>, moves: &mut BlockMoves<V::Raw>);
}

/// A kernel, and the moves that it last counted.
pub struct BlockCounter<V: Paired> {
    kernel: Box<dyn BlockKernel<V>>,
    masks_movers: bool,
    pub moves: BlockMoves<V::Raw>,
}

impl<V: Paired> BlockCounter<V> {
    pub fn new(order: usize, kernel: Box<dyn BlockKernel<V>>) -> Self {
        let is_wide = kernel.widens();
        // A kernel may use one pattern more as it likes.
        let vectors = (factorial(order) + 1) * if is_wide { 4 } else { 2 };
        let zeros = vec![bytemuck::Zeroable::zeroed(); vectors];
        let moves = BlockMoves { arrivals: zeros.clone(), departures: zeros, is_wide };
        Self { masks_movers: kernel.masks_movers(), kernel, moves }
    }

    /// Counts the moves of a block. `arrived` and `departed` have a bit for each mover that is present.
    #[inline(always)]
    pub fn count(&mut self, views: &Views<V>, arrived: u32, departed: u32) {
        self.kernel.count(views, &mut self.moves);
        let needs_mask =
            |present: u32| !self.masks_movers && present.count_ones() as usize != V::BLOCK;
        let BlockMoves { arrivals, departures, is_wide } = &mut self.moves;
        if needs_mask(arrived) {
            keep_movers(views.arrivals.present(0), *is_wide, arrivals);
        }
        if let Some(view) = views.departures.filter(|_| needs_mask(departed)) {
            keep_movers(view.present(0), *is_wide, departures);
        }
    }

    /// The same for arrivals alone.
    #[inline(always)]
    pub fn count_arrivals(&mut self, arrivals: LagView<V>, arrived: u32) {
        self.count(&Views { arrivals, departures: None, turned: None }, arrived, 0);
    }
}

/// Clears the lanes of the movers that are not `present`.
#[inline(always)]
fn keep_movers<V: Paired>(present: V, is_wide: bool, counts: &mut [V::Raw]) {
    let halves = [present.zip_low(present), present.zip_high(present)];
    let mut masks = [halves[0], halves[1], halves[0], halves[1]];
    for i in 0..if is_wide { 2 } else { 0 } {
        let half = halves[i].as_counts();
        masks[2 * i] = present.with(half.zip_low(half).raw());
        masks[2 * i + 1] = present.with(half.zip_high(half).raw());
    }
    // The extra pattern may be left out.
    for counts in counts.as_chunks_mut::<4>().0 {
        for i in 0..4 {
            counts[i] = present.with(counts[i]).and(masks[i]).raw();
        }
    }
}
