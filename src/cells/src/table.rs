//! The derived tables, and what they imply for counter widths.

/// What a kernel sums, and how the sums become a profile. See `gpe_tables::anchors`.
///
/// A *factor* is a cell count, then `C(count, 2)` for each cell in `paired`, then the number 1.
#[derive(Debug)]
pub struct CellTable {
    /// The number of patterns that the anchors can form.
    pub shapes: usize,
    /// The number of cells in the grid, numbered by column and then from the lowest row.
    pub cells: usize,
    /// The number of factors in a monomial.
    pub degree: usize,
    /// The cells from which some monomial draws two points.
    pub paired: &'static [u8],
    /// The number of monomials.
    pub monomials: usize,
    /// Their three factors, by those that they share. The number 1 fills up a lower degree.
    pub groups: &'static [Group],
    /// The decoding: `feature[a] -= feature[b]`, in this order. It is valid in wrapping arithmetic.
    pub subtractions: &'static [(u16, u16)],
    /// The feature that then holds the count of each pattern.
    pub features: &'static [u16],
    /// The time reversal of each pattern.
    pub reversed: &'static [u16],
}

/// Monomials with two factors in common, whose product is formed once.
#[derive(Debug)]
pub struct Group {
    pub shared: [u8; 2],
    /// Each monomial's third factor, and its index.
    pub members: &'static [(u8, u16)],
}

include!(concat!(env!("OUT_DIR"), "/tables.rs"));

impl CellTable {
    /// The table for the subsets of order `k` that end at the newest point.
    pub const fn sliding(k: usize) -> &'static Self {
        &SLIDING[k - 2]
    }

    /// The number of the monomials' features, needed or not.
    pub const fn feature_count(&self) -> usize {
        self.monomials * self.shapes
    }

    /// The number of factors.
    pub const fn factor_count(&self) -> usize {
        self.cells + self.paired.len() + 1
    }

    /// How many products can be summed in a lane of `bits` bits, when the cells hold `points` in all.
    pub fn room(&self, points: usize, bits: u32) -> usize {
        // A product of counts with a fixed sum is largest when they are equal. Drawing twice from
        // a cell gives (2c)^2 / 2 in place of c^2.
        let share = points as f64 / self.degree as f64;
        let paired = if self.paired.is_empty() { 1.0 } else { 2.0 };
        let largest = (paired * share.powi(self.degree as i32)).max(1.0);
        let capacity = 2f64.powi(bits as i32);
        // Ranks are compared as signed numbers, and c (c - 1) is formed before it is halved.
        let ranks_fit = ((points + 8) as f64) < capacity / 2.0;
        let pairs_fit = self.paired.is_empty() || (points as f64).powi(2) < capacity;
        if ranks_fit && pairs_fit { (capacity * 0.99999 / largest) as usize } else { 0 }
    }
}
