//! What a counter counts, as two partial orders, and its count as a sum of pattern counts.
//!
//! An occurrence of a shape maps its vertices to points so that both orders hold. Vertices that
//! neither order compares may share a point, which is why shorter patterns enter the sum.

use std::collections::HashMap;
use std::rc::Rc;

use gpe_patterns::{MAX_ORDER, factorial};
use itertools::Itertools;

use super::tree::{Quadrant, SOUTH, Tree, Vertex, WEST};

/// For each vertex, the set of those that must be before it.
type PartialOrder = [u8; MAX_ORDER];
/// The place of each vertex, then zeros.
type Ranking = [u8; MAX_ORDER + 1];

/// A sum of counts with whole coefficients, sorted by the counts' slots.
pub type SlotTerms = Vec<(u16, i64)>;

/// Where the profile of order `k` starts, when the profiles from order 2 are laid end to end.
pub fn first_slot(k: usize) -> usize {
    (2..k).map(factorial).sum()
}

/// Vertices under an order in time and an order in value.
#[derive(Clone, Copy, Debug, Default)]
pub struct CountedShape {
    len: usize,
    time: PartialOrder,
    value: PartialOrder,
}

impl CountedShape {
    /// The shape of a plain corner tree.
    pub fn plain(tree: &Tree) -> Self {
        let root = Self { len: 1, ..Self::default() };
        tree.vertices()[1..].iter().fold(root, |shape, v| shape.hang(v.parent.into(), v.direction))
    }

    /// The shape of an anchored corner tree, with the anchor last.
    pub fn anchored(tree: &Tree) -> Self {
        let mut shape = Self::plain(tree);
        let anchor = shape.len;
        shape.len += 1;
        for (vertex, &Vertex { colour, .. }) in tree.vertices().iter().enumerate() {
            shape.place(vertex, colour, anchor);
        }
        shape
    }

    /// The shape of a descending chain of `links` points, followed by a point above them all.
    pub fn capped_chain(links: usize) -> Self {
        let first = Self { len: 1, ..Self::default() };
        let mut shape =
            (1..links).fold(first, |shape, link| shape.hang(link - 1, SOUTH)).hang(0, 0);
        shape.place(links, 0, links - 1);
        shape
    }

    /// This shape with a new vertex in a quadrant of `parent`.
    pub fn hang(mut self, parent: usize, direction: Quadrant) -> Self {
        self.len += 1;
        self.place(self.len - 1, direction, parent);
        self
    }

    /// This shape reversed in time if `mirror` has [`WEST`], and in value if it has [`SOUTH`].
    pub fn mirrored(self, mirror: Quadrant) -> Self {
        let flip = |order: PartialOrder, axis| match mirror & axis {
            0 => order,
            _ => std::array::from_fn(|a| (0..self.len).map(|b| (order[b] >> a & 1) << b).sum()),
        };
        Self { time: flip(self.time, WEST), value: flip(self.value, SOUTH), ..self }
    }

    fn place(&mut self, vertex: usize, quadrant: Quadrant, of: usize) {
        for (order, axis) in [(&mut self.time, WEST), (&mut self.value, SOUTH)] {
            let (before, after) = if quadrant & axis == 0 { (of, vertex) } else { (vertex, of) };
            order[after] |= 1 << before;
        }
    }

    /// The shape in which the vertices of each block are one.
    fn merged(&self, block_of: &[usize], blocks: usize) -> Self {
        let merge = |order: &PartialOrder| {
            let mut merged = PartialOrder::default();
            for (after, before) in (0..self.len).cartesian_product(0..self.len) {
                merged[block_of[after]] |= (order[after] >> before & 1) << block_of[before];
            }
            merged
        };
        Self { len: blocks, time: merge(&self.time), value: merge(&self.value) }
    }
}

/// Expands shapes into patterns, and remembers the rankings of the orders that it has met.
#[derive(Default)]
pub struct Expander {
    rankings: HashMap<(usize, PartialOrder), Rc<[Ranking]>>,
}

impl Expander {
    /// The sum of the coefficients of [`Expander::leading`].
    pub fn weight(&mut self, shape: &CountedShape) -> usize {
        self.rankings(shape.len, shape.time).len() * self.rankings(shape.len, shape.value).len()
    }

    /// Calls `visit` with the index of the pattern of each occurrence with no shared point.
    pub fn occurrences(&mut self, shape: &CountedShape, mut visit: impl FnMut(usize)) {
        let len = shape.len;
        let (times, values) = (self.rankings(len, shape.time), self.rankings(len, shape.value));
        for time in times.iter() {
            // Leading zeros leave an index as it is, and a fixed length lets its loops unroll.
            let mut by_time = [MAX_ORDER; MAX_ORDER];
            (0..len).for_each(|v| by_time[MAX_ORDER - len + usize::from(time[v])] = v);
            for value in values.iter() {
                visit(gpe_patterns::index(&by_time.map(|vertex| value[vertex])));
            }
        }
    }

    /// The terms of the shape's own order, by pattern index.
    pub fn leading(&mut self, shape: &CountedShape) -> SlotTerms {
        let mut patterns = Vec::new();
        self.occurrences(shape, |index| patterns.push(index));
        tally(patterns)
    }

    /// The terms of lower orders, by slot.
    pub fn trailing(&mut self, shape: &CountedShape) -> SlotTerms {
        let mut slots = Vec::new();
        self.shorter_occurrences(shape, |slot| slots.push(slot));
        tally(slots)
    }

    /// Calls `visit` with the slot of a shorter pattern, for each occurrence that covers it.
    pub fn shorter_occurrences(&mut self, shape: &CountedShape, mut visit: impl FnMut(usize)) {
        self.merge_from(shape, &mut Vec::new(), 0, &mut visit);
    }

    /// Extends a partition of the first vertices in every way that keeps neighbours apart.
    fn merge_from(
        &mut self,
        shape: &CountedShape,
        block_of: &mut Vec<usize>,
        blocks: usize,
        visit: &mut impl FnMut(usize),
    ) {
        let vertex = block_of.len();
        if vertex == shape.len {
            if blocks < shape.len {
                let first = first_slot(blocks);
                self.occurrences(&shape.merged(block_of, blocks), |index| visit(first + index));
            }
            return;
        }
        let touches = |v: usize| (shape.time[vertex] >> v | shape.time[v] >> vertex) & 1 == 1;
        for block in 0..=blocks {
            if !(0..vertex).any(|v| block_of[v] == block && touches(v)) {
                block_of.push(block);
                self.merge_from(shape, block_of, blocks.max(block + 1), visit);
                block_of.pop();
            }
        }
    }

    fn rankings(&mut self, len: usize, order: PartialOrder) -> Rc<[Ranking]> {
        fn extend(order: &[u8], placed: u8, mut ranking: Ranking, all: &mut Vec<Ranking>) {
            let place = placed.count_ones() as u8;
            if usize::from(place) == order.len() {
                all.push(ranking);
            }
            for (vertex, before) in order.iter().enumerate() {
                if placed >> vertex & 1 == 0 && before & !placed == 0 {
                    ranking[vertex] = place;
                    extend(order, placed | 1 << vertex, ranking, all);
                }
            }
        }
        let derive = || {
            let mut all = Vec::new();
            extend(&order[..len], 0, Ranking::default(), &mut all);
            all.into()
        };
        self.rankings.entry((len, order)).or_insert_with(derive).clone()
    }
}

fn tally(mut slots: Vec<usize>) -> SlotTerms {
    slots.sort_unstable();
    slots.into_iter().dedup_with_count().map(|(count, slot)| (slot as u16, count as i64)).collect()
}
