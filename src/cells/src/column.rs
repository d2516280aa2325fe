//! From counts below anchors to cells.

use crate::vector::Vector;

/// Cuts a column of `width` points into its `O + 2` cells, from the lowest.
///
/// `outer` counts the column's points below each outer anchor, in ascending order, and `inner`
/// those below the inner anchor. Counts grow with height, so min and max sort them without a branch.
#[inline(always)]
pub fn column<V: Vector, const O: usize>(inner: V, outer: [V; O], width: V, cells: &mut [V]) {
    let mut floor = inner.min(outer[0]);
    cells[0] = floor;
    for row in 1..=O {
        let above = inner.max(outer[row - 1]);
        let ceiling = if row < O { above.min(outer[row]) } else { above };
        cells[row] = ceiling.sub(floor);
        floor = ceiling;
    }
    cells[O + 1] = width.sub(floor);
}
