//! The largest of some values that change one at a time: a tournament tree.
//!
//! A change costs O(log values) at worst. Most stop after a level or two, at a larger value.

/// A value for each index. All start as `T::default()`, and none may be below that.
#[derive(Default)]
pub struct MaxTree<T> {
    /// The second half has the values. Node `i` of the first is the larger of `2 i` and `2 i + 1`.
    nodes: Vec<T>,
}

impl<T: Copy + Default + Ord> MaxTree<T> {
    pub fn clear(&mut self) {
        self.nodes.clear();
    }

    pub fn largest(&self) -> T {
        self.nodes.get(1).copied().unwrap_or_default()
    }

    #[inline]
    pub fn set(&mut self, index: usize, mut value: T) {
        if index >= self.nodes.len() / 2 {
            self.grow(index);
        }
        let mut node = self.nodes.len() / 2 + index;
        while std::mem::replace(&mut self.nodes[node], value) != value && node > 1 {
            value = value.max(self.nodes[node ^ 1]);
            node /= 2;
        }
    }

    #[cold]
    fn grow(&mut self, index: usize) {
        let leaves = (index + 1).next_power_of_two();
        let values = &self.nodes[self.nodes.len() / 2..];
        let mut nodes = vec![T::default(); 2 * leaves];
        nodes[leaves..][..values.len()].copy_from_slice(values);
        for node in (1..leaves).rev() {
            nodes[node] = nodes[2 * node].max(nodes[2 * node + 1]);
        }
        self.nodes = nodes;
    }
}
