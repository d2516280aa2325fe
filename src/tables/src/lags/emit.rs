//! Writes a kernel as Rust source, over the vectors and loops of `gpe_cells::lags::generated`.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::kernel::{Decoding, LagKernel, OuterTerm};
use super::list::Stage;
use crate::decode::{Decode, DecodeUpdate, Multiple};
use crate::graph::{Graph, Id};

/// The module `order_k`.
pub fn module(kernel: &LagKernel) -> String {
    let order = kernel.list.order;
    let stages = match order {
        ..=4 => [Stage::Shared, Stage::Single],
        _ => [Stage::Single, Stage::Inner],
    };
    let mut items = stages.map(|stage| sums(kernel, stage)).to_vec();
    if order > 4 {
        items.extend([complete_row(kernel), outer_terms(&kernel.outer_terms)]);
    }
    match &kernel.decoding {
        Decoding::Table(decode) => items.push(decode_table(decode)),
        Decoding::Expressions([arrivals, departures]) => {
            items.push(decode_function("decode", kernel, arrivals));
            if order <= 4 {
                items.push(decode_function("decode_departure", kernel, departures));
            }
        }
    }
    format!("pub mod order_{order} {{\nuse super::*;\n\n{}}}\n\n", items.join("\n"))
}

/// The operands that a stage stores. A store costs more than a mask, so an operand that is masked
/// for just two sums is stored without its mask.
pub fn stored_operands(graph: &Graph, loops: &[Vec<[Id; 2]>]) -> Vec<Id> {
    let operands = || loops.iter().flatten().flatten().copied();
    let uses = operands().counts();
    let parts = |id| match graph.method(id) == Some("and") && uses[&id] <= 2 {
        true => graph.operands(id).to_vec(),
        false => vec![id],
    };
    operands().flat_map(parts).unique().collect()
}

/// A function that adds the sums of one stage to `out`, and constants for its sizes.
fn sums(kernel: &LagKernel, stage: Stage) -> String {
    let order = kernel.list.order;
    let mut graph = Graph::default();
    let loops = kernel.loops(&mut graph, stage);
    let count = kernel.list.sums(stage).count();
    let mut body = format!("let out = &mut out[..{count}];\n");
    let mut each = if order <= 4 { "each_quickly!(item in items," } else { "each!(item in items," };
    let mut stored = vec![];
    if LagKernel::stores_operands(order, stage) {
        stored = stored_operands(&graph, &loops);
        body += &format!(
            "let rows = &mut scratch.as_chunks_mut::<{}>().0[..items.len()];\n\
             each!(item in items, row in rows, {{\n{}}});\n",
            stored.len(),
            graph.assignments(&stored, |place, value| format!("row[{place}] = {value};")),
        );
        for (place, &operand) in stored.iter().enumerate() {
            graph.replace(operand, format!("row[{place}]"), 1.0);
        }
        each = "for_rows!(row in rows,";
    }
    let mut listed = kernel.list.sums(stage).enumerate();
    for operands in loops {
        let [mut start, mut step, mut end] = [const { String::new() }; 3];
        let mut defined = BTreeSet::new();
        for (operands, (index, sum)) in operands.iter().zip(&mut listed) {
            let [first, second] = operands.map(|own| graph.define(own, &mut defined, &mut step));
            // A doubled sum starts from zero in each call, so only one call's part must fit a lane.
            let (initial, total) = match sum.is_doubled() {
                true => (
                    format!("V::splat(out[{index}].simd(), 0)"),
                    format!("out[{index}].add(sum{index}.half())"),
                ),
                false => (format!("out[{index}]"), format!("sum{index}")),
            };
            start += &format!("let mut sum{index} = {initial};\n");
            step += &format!("sum{index} = sum{index}.add({first}.dot({second})); // {sum}\n");
            end += &format!("out[{index}] = {total};\n");
        }
        body += &format!("{start}{each} {{\n{step}}});\n{end}");
    }
    format!(
        "pub const {constant}: StageSize = StageSize {{ sums: {count}, stored: {stored} }};\n\
         #[inline(always)]\n\
         pub fn {name}<'a, V: Paired>(items: &impl Items<{item}>, scratch: &mut [V], out: &mut [V]) {{\n\
         {body}}}\n",
        constant = stage.name().to_uppercase(),
        name = stage.name(),
        stored = stored.len(),
        item = if stage == Stage::Inner { "AnchorPair<'a, V>" } else { "Anchor<V>" },
    )
}

/// A function that appends the products around an anchor to the inner sums in its row.
fn complete_row(kernel: &LagKernel) -> String {
    let inner = kernel.list.sums(Stage::Inner).count();
    let store = |place, value: &str| format!("row[{}] = {value};", inner + place);
    format!(
        "pub const ROW: usize = {};\n\
         #[inline(always)]\n\
         pub fn complete_row<V: Paired>(item: &Anchor<V>, row: &mut [V]) {{\n\
         let simd = item.present.simd();\nlet row = &mut row[..ROW];\n{}}}\n",
        inner + kernel.row_products.len(),
        kernel.graph.assignments(&kernel.row_products, store),
    )
}

fn outer_terms(terms: &[OuterTerm]) -> String {
    let group = |terms: &[OuterTerm]| {
        let seconds = terms.iter().map(|term| format!("{}, // {}\n", term.places[1], term.name));
        format!(
            "OuterTerms {{ first: {}, seconds: &[\n{}] }},\n",
            terms[0].places[0],
            seconds.format("")
        )
    };
    format!(
        "pub const OUTER_SUMS: usize = {};\npub const OUTER_TERMS: &[OuterTerms] = &[\n{}];\n",
        terms.len(),
        terms.chunk_by(|a, b| a.places[0] == b.places[0]).map(group).join(""),
    )
}

/// A function that writes the count of each pattern to every second vector of `out`.
fn decode_function(name: &str, kernel: &LagKernel, counts: &[Id]) -> String {
    let in_halves = kernel.list.sums(Stage::Shared).chain(kernel.list.sums(Stage::Single));
    let store = |pattern, value: &str| format!("out[2 * {pattern}] = {value}.raw();");
    format!(
        "#[inline(always)]\n\
         pub fn {name}<V: Paired>(mover: MoverCounts<V>, sums: &[V], out: &mut [V::Raw]) {{\n\
         let MoverCounts {{ below, above }} = mover;\nlet simd = below.simd();\n\
         let sums = &sums[..{}];\nlet out = &mut out[..=2 * {}];\n{}}}\n",
        in_halves.count() + kernel.outer_terms.len(),
        counts.len() - 1,
        kernel.graph.assignments(counts, store),
    )
}

/// The same as data.
fn decode_table(decode: &Decode) -> String {
    let update = |&DecodeUpdate { target, ref terms, scale }: &DecodeUpdate| {
        let own = Multiple { source: target, factor: 1 };
        let terms = [&own].into_iter().chain(terms);
        let terms = terms.map(|term| (term.source, term.factor.wrapping_mul(scale)));
        format!("DecodeStep {{ target: {target}, terms: &{:?} }},\n", terms.collect_vec())
    };
    format!(
        "pub static DECODE_STEPS: &[DecodeStep] = &[\n{}];\npub static PLACES: &[u16] = &{:?};\n",
        decode.updates.iter().map(update).join(""),
        decode.places,
    )
}
