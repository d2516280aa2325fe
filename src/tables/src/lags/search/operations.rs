//! The vector operations that a kernel takes.

use std::fmt;

use super::super::emit::stored_operands;
use super::super::kernel::{Decoding, LagKernel};
use super::super::list::Stage;
use crate::graph::Graph;

/// A multiplication and an addition.
pub const SUMMING: f64 = 2.0;
/// The operations that step a loop.
pub const STEPPING: f64 = 4.0;
/// A term of a decode from a table: its loads, a multiplication and an addition, for two vectors.
const TABLE_TERM: f64 = 6.0;

/// The operations of each part of a move.
#[derive(Debug, PartialEq, PartialOrd)]
pub struct Operations {
    /// The sums of each stage, and their operations for one item of its loops.
    pub sums: [usize; 4],
    pub per_item: [f64; 4],
    pub decode: f64,
}

impl Operations {
    pub fn of(kernel: &LagKernel) -> Self {
        let mut sums = Stage::ALL.map(|stage| kernel.list.sums(stage).count());
        sums[Stage::Outer as usize] = kernel.outer_terms.len();
        let preparing = |stage| match stage {
            // A product is stored, and then interleaved with that of the next anchor.
            Stage::Outer => {
                kernel.graph.operations(&kernel.row_products)
                    + 2.0 * kernel.row_products.len() as f64
            }
            _ => operand_operations(kernel, stage),
        };
        let decode = match &kernel.decoding {
            Decoding::Expressions(both) => {
                both.iter().map(|counts| kernel.graph.operations(counts)).sum::<f64>() / 2.0
            }
            Decoding::Table(decode) => {
                TABLE_TERM
                    * decode.updates.iter().map(|own| own.terms.len() + 1).sum::<usize>() as f64
            }
        };
        let per_item = Stage::ALL.map(|own| SUMMING * sums[own as usize] as f64 + preparing(own));
        Self { sums, per_item, decode }
    }

    /// All of one move in a typical window: 30 points, or at order 6 twice as many.
    pub fn typical(&self, order: usize) -> f64 {
        let anchors = if order == 6 { 60.0 } else { 30.0 };
        let [shared, single, inner, outer] = self.per_item;
        (shared / 2.0 + single + inner * anchors / 2.0) * anchors / 2.0
            + outer * anchors
            + self.decode
    }
}

/// The operations that form the operands of a stage, and step its loops.
fn operand_operations(kernel: &LagKernel, stage: Stage) -> f64 {
    let mut graph = Graph::default();
    let loops = kernel.loops(&mut graph, stage);
    let mut total = 0.0;
    if LagKernel::stores_operands(kernel.list.order, stage) {
        let stored = stored_operands(&graph, &loops);
        total += graph.operations(&stored) + stored.len() as f64;
        stored.into_iter().for_each(|operand| graph.replace(operand, String::new(), 0.5));
    }
    total + loops.iter().map(|own| STEPPING + graph.operations(own.as_flattened())).sum::<f64>()
}

impl fmt::Display for Operations {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for stage in Stage::ALL.into_iter().filter(|&own| self.sums[own as usize] > 0) {
            let (sums, operations) = (self.sums[stage as usize], self.per_item[stage as usize]);
            write!(out, "{sums} {} sums take {operations:.0} operations. ", stage.name())?;
        }
        write!(out, "The decode takes {:.0}.", self.decode)
    }
}
