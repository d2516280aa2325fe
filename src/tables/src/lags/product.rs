//! Products of the counts in regions of the plane, and their names in the lists.

use std::fmt;

use itertools::{Itertools, iproduct};

/// A point whose height can bound a region.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Landmark {
    Mover,
    Anchor,
    /// A second anchor, which lies between the other two in time.
    Inner,
}

impl Landmark {
    pub const ALL: [Self; 3] = [Self::Mover, Self::Anchor, Self::Inner];

    fn name(self) -> &'static str {
        ["mover", "anchor", "inner"][self as usize]
    }
}

/// A stretch of time, read outward from the mover.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum TimeStretch {
    /// Between the mover and the anchor.
    Near,
    /// The parts of that on each side of the inner anchor.
    BeforeInner,
    AfterInner,
    /// Beyond the anchor.
    Far,
}

/// The points of one stretch between two heights. It is empty if those come in the other order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Region {
    pub stretch: TimeStretch,
    pub floor: Option<Landmark>,
    pub ceiling: Option<Landmark>,
}

impl Region {
    /// Every region of these `stretches` that the `landmarks` bound.
    pub fn all(stretches: &[TimeStretch], landmarks: &[Landmark]) -> Vec<Self> {
        let bounds = || [None].into_iter().chain(landmarks.iter().copied().map(Some));
        iproduct!(stretches, bounds(), bounds())
            .filter(|(_, floor, ceiling)| floor.is_none() || floor != ceiling)
            .map(|(&stretch, floor, ceiling)| Self { stretch, floor, ceiling })
            .collect()
    }

    /// Whether `value` lies within its bounds, given the height of each landmark.
    pub fn holds(self, value: u8, heights: [u8; 3]) -> bool {
        self.floor.is_none_or(|floor| heights[floor as usize] < value)
            && self.ceiling.is_none_or(|ceiling| value < heights[ceiling as usize])
    }
}

impl fmt::Display for Region {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let stretch = ["near", "before_inner", "after_inner", "far"][self.stretch as usize];
        match (self.floor.map(Landmark::name), self.ceiling.map(Landmark::name)) {
            (None, None) => write!(out, "{stretch}.all"),
            (None, Some(ceiling)) => write!(out, "{stretch}.below({ceiling})"),
            (Some(floor), None) => write!(out, "{stretch}.above({floor})"),
            (Some(floor), Some(ceiling)) => write!(out, "{stretch}.between({floor},{ceiling})"),
        }
    }
}

/// 1 if one landmark lies below another, and else 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct HeightComparison {
    pub lower: Landmark,
    pub higher: Landmark,
}

impl HeightComparison {
    pub fn holds(self, heights: [u8; 3]) -> bool {
        heights[self.lower as usize] < heights[self.higher as usize]
    }
}

impl fmt::Display for HeightComparison {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "[{}<{}]", self.lower.name(), self.higher.name())
    }
}

/// The ways to draw a point from each region, where all comparisons hold. A region that is named
/// twice gives a pair of its points.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Product {
    pub comparisons: Vec<HeightComparison>,
    /// Equal ones are neighbours.
    pub regions: Vec<Region>,
}

impl Product {
    /// The comparisons and the regions of both.
    pub fn merged(&self, other: &Self) -> Self {
        Self {
            comparisons: [&self.comparisons[..], &other.comparisons].concat(),
            regions: self.regions.iter().chain(&other.regions).copied().sorted().collect(),
        }
    }

    /// The inverse of its `Display`.
    pub fn parse(text: &str) -> Result<Self, String> {
        use TimeStretch::{AfterInner, BeforeInner, Far, Near};
        let regions = Region::all(&[Near, BeforeInner, AfterInner, Far], &Landmark::ALL);
        let comparisons = iproduct!(Landmark::ALL, Landmark::ALL);
        let comparisons = comparisons.map(|(lower, higher)| HeightComparison { lower, higher });
        let mut product = Self::default();
        for word in text.split_whitespace().filter(|&word| word != "1") {
            let region = regions.iter().find(|own| own.to_string() == word);
            let comparison = comparisons.clone().find(|own| own.to_string() == word);
            if region.is_none() && comparison.is_none() {
                return Err(format!("`{word}` is neither a region nor a comparison"));
            }
            product.regions.extend(region);
            product.comparisons.extend(comparison);
        }
        product.regions.sort_unstable();
        Ok(product)
    }
}

impl fmt::Display for Product {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let comparisons = self.comparisons.iter().map(ToString::to_string);
        let words = comparisons.chain(self.regions.iter().map(ToString::to_string)).join(" ");
        out.write_str(if words.is_empty() { "1" } else { &words })
    }
}
