//! The sums of one kernel, and the text in which they are committed.
//!
//! A line in brackets starts a loop over anchors, and names its [`Stage`]. Each further line is a
//! sum in that loop. An inner sum is followed by its factors, each on a line that starts with `times`.

use std::fmt;

use super::product::Product;

/// What a loop runs over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// The anchors, for sums that ignore the mover. An arrival and a departure have the same anchors,
    /// so these are taken once for both. Orders 3 and 4.
    Shared,
    /// The anchors, two to a lane. Orders 3 to 5.
    Single,
    /// The inner anchors of one anchor, two to a lane. Orders 5 and 6.
    Inner,
    /// The anchors, one to a lane, for products that do not fit half a lane. Order 6.
    Outer,
}

impl Stage {
    pub const ALL: [Self; 4] = [Self::Shared, Self::Single, Self::Inner, Self::Outer];

    pub fn name(self) -> &'static str {
        ["shared", "single", "inner", "outer"][self as usize]
    }
}

/// A sum over anchors of the product of two operands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AnchorSum {
    pub operands: [Product; 2],
    /// An inner sum is multiplied by each of these, and summed again over the anchors.
    pub factors: Vec<Product>,
}

impl AnchorSum {
    /// What it adds for each anchor.
    pub fn summand(&self) -> Product {
        self.operands[0].merged(&self.operands[1])
    }

    /// Whether both operands have the same region. The kernels then add n (n - 1), which is twice
    /// the number of its pairs, and halve the sum.
    pub fn is_doubled(&self) -> bool {
        self.operands[1].regions.iter().any(|own| self.operands[0].regions.contains(own))
    }
}

impl fmt::Display for AnchorSum {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} * {}", self.operands[0], self.operands[1])
    }
}

/// Sums that stay in registers together.
#[derive(Clone)]
pub struct Loop {
    pub stage: Stage,
    pub sums: Vec<AnchorSum>,
}

/// All loops of one order.
#[derive(Clone)]
pub struct List {
    pub order: usize,
    pub loops: Vec<Loop>,
}

impl List {
    /// The sums of one stage.
    pub fn sums(&self, stage: Stage) -> impl Iterator<Item = &AnchorSum> {
        self.loops.iter().filter(move |own| own.stage == stage).flat_map(|own| &own.sums)
    }

    /// The inverse of its `Display`. Lines that start with `#` are comments.
    pub fn parse(order: usize, text: &str) -> Result<Self, String> {
        let mut loops: Vec<Loop> = vec![];
        for line in text.lines().map(str::trim) {
            let misplaced = || format!("the line `{line}` is out of place");
            let is_named = |stage: &Stage| line == format!("[{}]", stage.name());
            if let Some(stage) = Stage::ALL.into_iter().find(is_named) {
                loops.push(Loop { stage, sums: vec![] });
            } else if let Some(factor) = line.strip_prefix("times ") {
                let inner = loops.last_mut().filter(|own| own.stage == Stage::Inner);
                let sum = inner.and_then(|own| own.sums.last_mut()).ok_or_else(misplaced)?;
                sum.factors.push(Product::parse(factor)?);
            } else if !line.is_empty() && !line.starts_with('#') {
                let (first, second) = line.split_once('*').ok_or_else(misplaced)?;
                let operands = [Product::parse(first)?, Product::parse(second)?];
                let sums = &mut loops.last_mut().ok_or_else(misplaced)?.sums;
                sums.push(AnchorSum { operands, factors: vec![] });
            }
        }
        Ok(Self { order, loops })
    }
}

impl fmt::Display for List {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for Loop { stage, sums } in &self.loops {
            writeln!(out, "\n[{}]", stage.name())?;
            for sum in sums {
                writeln!(out, "{sum}")?;
                sum.factors.iter().try_for_each(|factor| writeln!(out, "    times {factor}"))?;
            }
        }
        Ok(())
    }
}
