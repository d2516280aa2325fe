//! Writes a kernel as Rust source, over the vectors of `gpe_cells::roles`.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::kernel::{RoleKernel, Slot};
use crate::graph::{Graph, Id};
use crate::unknowns::unknowns_of_size;

/// The type `Order4` or `Order5`, which implements `gpe_cells::roles::Generated`.
pub fn module(kernel: &RoleKernel) -> String {
    let RoleKernel { order, slots, sums, shorter_sums, .. } = kernel;
    let place = |slot: Slot| slots.iter().position(|&own| own == slot).expect("it is listed");
    let sum = |&[first, second]: &[Slot; 2]| {
        format!(
            "[{}, {}], // {} * {}\n",
            place(first),
            place(second),
            first.operand,
            second.operand
        )
    };
    let full = unknowns_of_size(*order);
    let mut graph = kernel.graph.clone();
    // The second stage of the decode reads what the first has stored.
    for (unknown, &count) in kernel.counts[..full.start].iter().enumerate() {
        graph.replace(count, format!("shorter[{unknown}]"), 0.0);
    }
    format!(
        "pub struct Order{order};\n\
         impl Generated for Order{order} {{\n\
         const ORDER: usize = {order};\n\
         const SLOTS: usize = {slot_count};\n\
         const FIRST_LONG_SLOT: usize = {first_long};\n\
         const SUMS: &[[usize; 2]] = &[\n{sums}];\n\
         const SHORTER_SUMS: usize = {shorter_sums};\n\
         #[inline(always)]\n\
         fn operands<V: Products, const IS_LONG: bool>(anchor: &AnchorCounts<V, IS_LONG>, row: &mut [V::Raw]) {{\n\
         {operands}}}\n\
         #[inline(always)]\n\
         fn roles_of_mover(below: ScalarLane, above: ScalarLane, sums: &[ScalarLane], out: &mut [ScalarLane]) {{\n\
         type V = ScalarLane;\nlet simd = ();\n{roles}}}\n\
         #[inline(always)]\n\
         fn shorter_counts<V: Vector>(below: V, above: V, sums: &[V], out: &mut [V]) {{\n\
         let simd = below.simd();\n{shorter}}}\n\
         #[inline(always)]\n\
         fn counts<V: Vector>(below: V, above: V, sums: &[V], shorter: &[V], window: &[V], out: &mut [V]) {{\n\
         let simd = below.simd();\n{counts}}}\n}}\n",
        slot_count = slots.len(),
        first_long = slots.iter().filter(|slot| !slot.has_high_digit).count(),
        sums = sums.iter().map(sum).join(""),
        operands = operands(slots),
        roles = assignments(&kernel.graph, &kernel.roles_of_mover()),
        shorter = assignments(&kernel.graph, &kernel.counts[..full.start]),
        counts = assignments(&graph, &kernel.counts[full]),
    )
}

/// Statements that fill `row`: each slot, and then the high digit of each long slot.
fn operands(slots: &[Slot]) -> String {
    let (mut graph, mut defined, mut body) = (Graph::default(), BTreeSet::new(), String::new());
    let mut high_place = slots.len();
    for (place, &Slot { operand, digit, has_high_digit }) in slots.iter().enumerate() {
        let node = operand.node(&mut graph);
        let value = graph.define(node, &mut defined, &mut body);
        let own = if operand.degree() > 1 { format!("{value}.0[{digit}]") } else { value.clone() };
        body += &format!("row[{place}] = {own}.raw(); // {operand}\n");
        if has_high_digit {
            body +=
                &format!("if IS_LONG {{ row[{high_place}] = {value}.0[{}].raw(); }}\n", digit + 1);
            high_place += 1;
        }
    }
    body
}

/// Statements that write the value of each of `results` to `out`.
fn assignments(graph: &Graph, results: &[Id]) -> String {
    graph.assignments(results, |place, value| format!("out[{place}] = {value};"))
}
