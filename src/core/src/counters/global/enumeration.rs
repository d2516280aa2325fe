//! A slider that visits every subset that enters or leaves. C(window - 1, k - 1) a step.
//!
//! It serves every job, and is the reference that the other algorithms are tested against.

use std::collections::VecDeque;

use gpe_cells::anchors::Slider;
use gpe_exec::{Cancelled, Context};
use gpe_patterns::{MAX_ORDER, factorial, reversed, rough_binomial};

use super::algorithm::{Algorithm, Method, Problem};
use super::slider::{SliderKind, SliderShape};
use super::window;
use crate::costs::Costs;
use crate::counters::Candidate;

impl Algorithm {
    /// Visits every subset that enters or leaves a window.
    pub const ENUMERATION: Self =
        Self { name: "enumeration", method: Method::Enumerate, candidate };
}

fn candidate(problem: &Problem) -> Option<Candidate<'static>> {
    let order = problem.order;
    let shape = SliderShape { order, span: problem.slider_span(), exponent: order - 1 };
    let setup = problem.job.costs.enumeration.setup_pattern * problem.patterns();
    window::candidate(problem, Enumeration(shape), setup)
}

struct Enumeration(SliderShape);

impl SliderKind for Enumeration {
    fn shape(&self) -> SliderShape {
        self.0
    }

    fn slider(&self) -> Box<dyn Slider> {
        Box::new(EnumeratingSlider::new(self.0.order))
    }

    /// A rank for each point, in a list that may have doubled, and three words for each pattern.
    fn bytes(&self) -> f64 {
        16.0 * self.0.span as f64 + 24.0 * factorial(self.0.order) as f64
    }

    fn uncounted_nanos(&self, costs: &Costs, others: f64) -> f64 {
        costs.enumeration.ranks.nanos(others)
    }

    fn counted_nanos(&self, costs: &Costs, others: f64) -> f64 {
        let order = self.0.order;
        self.uncounted_nanos(costs, others)
            + rough_binomial(others, order - 1) * costs.enumeration.subset[order - 2]
            + rough_binomial(others, order - 2) * costs.enumeration.partial_subset
    }

    fn drain_nanos(&self, costs: &Costs) -> f64 {
        factorial(self.0.order) as f64 * costs.output.lone_pattern
    }
}

struct EnumeratingSlider {
    order: usize,
    ranks: VecDeque<usize>,
    /// The arrivals, and the departures mirrored in time.
    counts: [Vec<u64>; 2],
    reversed: Vec<usize>,
}

impl EnumeratingSlider {
    fn new(order: usize) -> Self {
        let (counts, patterns) = (vec![0; factorial(order)], 0..factorial(order));
        let reversed = patterns.map(|pattern| reversed(order, pattern)).collect();
        Self { order, ranks: VecDeque::new(), counts: [counts.clone(), counts], reversed }
    }

    /// Counts the subsets of `ranks` that end at the last.
    fn count(
        order: usize,
        context: Context,
        ranks: &[usize],
        counts: &mut [u64],
    ) -> Result<(), Cancelled> {
        let Some((&last, earlier)) = ranks.split_last() else { return Ok(()) };
        let mut chosen = [last; MAX_ORDER];
        let walk = [walk::<2>, walk::<3>, walk::<4>, walk::<5>, walk::<6>, walk::<7>][order - 2];
        walk(context, earlier, &mut chosen, (1, 0), counts)
    }
}

/// Extends the `size` latest points of a subset, which add `index` to its pattern's index, by each
/// point of `from`.
fn walk<const K: usize>(
    context: Context,
    from: &[usize],
    chosen: &mut [usize; MAX_ORDER],
    (size, index): (usize, usize),
    counts: &mut [u64],
) -> Result<(), Cancelled> {
    let below = |chosen: &[usize], rank| chosen.iter().filter(|&&later| later < rank).count();
    if size == K - 1 {
        for &rank in from {
            counts[index + const { factorial(K - 1) } * below(&chosen[..K - 1], rank)] += 1;
        }
        return context.advance(0.0);
    }
    let weight = factorial(size);
    for (i, &rank) in from.iter().enumerate().skip(K - 1 - size) {
        chosen[size] = rank;
        let index = index + weight * below(&chosen[..size], rank);
        walk::<K>(context, &from[..i], chosen, (size + 1, index), counts)?;
    }
    Ok(())
}

impl Slider for EnumeratingSlider {
    fn push(&mut self, context: Context, below: usize, counted: bool) -> Result<(), Cancelled> {
        self.ranks.iter_mut().for_each(|rank| *rank += usize::from(*rank >= below));
        self.ranks.push_back(below);
        if counted {
            Self::count(self.order, context, self.ranks.make_contiguous(), &mut self.counts[0])?;
        }
        Ok(())
    }

    fn pop(&mut self, context: Context, counted: bool) -> Result<(), Cancelled> {
        if counted {
            let ranks = self.ranks.make_contiguous();
            ranks.reverse();
            Self::count(self.order, context, ranks, &mut self.counts[1])?;
            ranks.reverse();
        }
        if let Some(below) = self.ranks.pop_front() {
            self.ranks.iter_mut().for_each(|rank| *rank -= usize::from(*rank > below));
        }
        Ok(())
    }

    fn clear(&mut self) {
        self.ranks.clear();
    }

    fn drain(&mut self, profile: &mut [u128]) {
        let [arrivals, departures] = &mut self.counts;
        for ((count, added), &reversed) in profile.iter_mut().zip(arrivals).zip(&self.reversed) {
            let (added, removed) =
                (std::mem::take(added), std::mem::take(&mut departures[reversed]));
            *count = count.wrapping_add(added.into()).wrapping_sub(removed.into());
        }
    }
}
