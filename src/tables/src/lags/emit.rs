//! Writes sums and decodes as Rust functions over the vectors of `gpe-cells`.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::passes::passes;
use crate::graph::{Graph, Id};

/// One sum over anchors, of the product of two operands.
#[derive(Clone, Copy)]
pub struct Sum {
    pub operands: [Id; 2],
    /// The method that forms the product.
    pub method: &'static str,
}

/// A function that adds to `out` the `sums` over the items `t` of its argument.
pub struct Stage<'a> {
    pub name: &'a str,
    /// The type of an item.
    pub item: &'a str,
    pub sums: &'a [Sum],
    /// The macro that loops over the items.
    pub each: &'a str,
    /// Whether operands are computed once and stored, and not again in each loop that uses them.
    pub stores_operands: bool,
}

impl Stage<'_> {
    /// The function, and constants for the number of its sums and stored operands.
    pub fn source(&self, graph: &Graph) -> String {
        let Self { name, item, sums, .. } = *self;
        let (mut body, mut graph, mut stored) = (String::new(), graph.clone(), vec![]);
        let mut each = format!("{}!(t in items,", self.each);
        if self.stores_operands {
            // A store costs more than a mask, so a masked operand that few sums use is stored apart.
            let uses = sums.iter().flat_map(|sum| sum.operands).counts();
            let parts = |id| match graph.method(id) == Some("and") && uses[&id] <= 2 {
                true => graph.operands(id).to_vec(),
                false => vec![id],
            };
            stored = sums.iter().flat_map(|sum| sum.operands).flat_map(parts).unique().collect();
            let (mut defined, mut stores) = (BTreeSet::new(), String::new());
            for (i, &operand) in stored.iter().enumerate() {
                let name = graph.define(operand, &mut defined, &mut stores);
                stores += &format!("row[{i}] = {name};\n");
            }
            body += &format!(
                "let rows = &mut scratch.as_chunks_mut::<{}>().0[..items.len()];\n\
                 each!(t in items, row in rows, {{\n{stores}}});\n",
                stored.len()
            );
            stored
                .iter()
                .enumerate()
                .for_each(|(i, &id)| graph.replace(id, format!("row[{i}]"), 1.0));
            each = "for_rows!(row in rows,".into();
        }
        let operands = sums.iter().map(|sum| sum.operands).collect_vec();
        for pass in passes(&graph, &operands, 2000 / sums.len().max(10)).1 {
            body += &Self::pass(&graph, sums, &pass, &each);
        }
        format!(
            "pub const {upper}: Size = Size {{ sums: {count}, operands: {} }};\n\
             #[inline(always)]\npub fn {name}<'a, V: Paired>(simd: V::Simd, \
             items: &impl Items<{item}>, scratch: &mut [V], out: &mut [V]) {{\n\
             let out = &mut out[..{count}];\n{body}}}\n",
            stored.len(),
            upper = name.to_uppercase(),
            count = sums.len(),
        )
    }

    fn pass(graph: &Graph, sums: &[Sum], members: &[usize], each: &str) -> String {
        let (mut start, mut body, mut end) = (String::new(), String::new(), String::new());
        let mut defined = BTreeSet::new();
        for &i in members {
            let Sum { operands, method } = sums[i];
            let [a, b] = operands.map(|operand| graph.define(operand, &mut defined, &mut body));
            start += &format!("let mut s{i} = out[{i}];\n");
            body += &format!("s{i} = s{i}.add({a}.{method}({b}));\n");
            end += &format!("out[{i}] = s{i};\n");
        }
        format!("{start}{each} {{\n{body}}});\n{end}")
    }
}

/// The most statements in one piece of straight code. The time to compile one grows as its square.
const PIECE: usize = 700;

/// `pieces` in turn, each after `slices`, and if there are several each as a function of its own.
fn in_pieces(slices: &str, pieces: &[String]) -> String {
    match pieces {
        [only] => format!("{slices}\n{only}"),
        _ => {
            pieces.iter().map(|piece| format!("apart!(simd, {{\n{slices}\n{piece}}});\n")).collect()
        }
    }
}

/// A function that adds the products of two anchors to `out`. It has the `inner` sums of each.
///
/// Two at a time halve the traffic to `out`, which at order 6 does not stay in the first cache.
pub fn outer(graph: &Graph, inner: usize, sums: &[Sum]) -> String {
    let mut graph = graph.clone();
    let mut both = |sum: &Sum| {
        let products = ["first", "second"].map(|anchor| {
            let rename = |input: &str| match input.starts_with("V::") {
                true => input.to_owned(),
                false => format!("{anchor}_{input}"),
            };
            let operands = sum.operands.map(|operand| graph.renamed(operand, &rename));
            graph.call(sum.method, &operands)
        });
        graph.call("add", &products)
    };
    let terms = sums.iter().map(&mut both).enumerate().collect_vec();
    let piece = |terms: &[(usize, Id)]| {
        let (mut defined, mut body) = (BTreeSet::new(), String::new());
        for &(i, term) in terms {
            let term = graph.define(term, &mut defined, &mut body);
            body += &format!("out[{i}] = out[{i}].add({term});\n");
        }
        body
    };
    let pieces = terms.chunks(PIECE / 6).map(piece).collect_vec();
    let slices = format!(
        "let (first_sums, second_sums) = sums[..2 * {inner}].split_at({inner});\n\
         let ([first_t, second_t], out) = (anchors, &mut out[..{}]);",
        sums.len()
    );
    format!(
        "pub const OUTER: Size = Size {{ sums: {}, operands: 0 }};\n#[inline(always)]\n\
         pub fn outer<V: Paired>(simd: V::Simd, anchors: &[Anchor<V>; 2], sums: &[V], out: &mut [V]) \
         {{\n{}}}\n",
        sums.len(),
        in_pieces(&slices, &pieces),
    )
}

/// A function that turns the `sums` into a count for each pattern that starts at the mover. It
/// writes them to every `N`-th vector of `out`.
pub fn decode(name: &str, graph: &Graph, sums: usize, counts: &[Id]) -> String {
    // Nodes are numbered in the order of the elimination, which finds each value before its uses.
    let nodes = graph.closure(&counts.iter().copied().sorted().collect_vec());
    let nodes = nodes.into_iter().filter(|&id| graph.method(id).is_some()).collect_vec();
    let size = if nodes.len() < 2 * PIECE { nodes.len().max(1) } else { PIECE };
    let (mut graph, mut pieces, mut slots) = (graph.clone(), vec![], 0);
    for (i, piece) in nodes.chunks(size).chain(nodes.is_empty().then_some(&[][..])).enumerate() {
        let later = nodes.iter().skip((i + 1) * size).flat_map(|&id| graph.operands(id));
        let later: BTreeSet<Id> = later.copied().collect();
        let (mut defined, mut body, mut kept) = (BTreeSet::new(), String::new(), vec![]);
        // A count that is an input has no step of its own, and goes with the first piece.
        let inputs = counts.iter().filter(|&&id| i == 0 && graph.method(id).is_none());
        for &id in inputs.chain(piece) {
            let value = graph.define(id, &mut defined, &mut body);
            if let Some(pattern) = counts.iter().position(|&count| count == id) {
                body += &format!("out[{pattern} * N] = {value}.raw();\n");
                kept.push((id, format!("V::new(simd, out[{pattern} * N])")));
            } else if later.contains(&id) {
                body += &format!("slots[{slots}] = {value};\n");
                kept.push((id, format!("slots[{slots}]")));
                slots += 1;
            }
        }
        kept.into_iter().for_each(|(id, place)| graph.replace(id, place, 0.0));
        pieces.push(body);
    }
    let slices = format!(
        "let (sums, slots, out) = (&sums[..{sums}], &mut slots[..{slots}], &mut out[..={} * N]);",
        counts.len() - 1
    );
    format!(
        "pub const {}: Size = Size {{ sums: {sums}, operands: {slots} }};\n\
         #[inline(always)]\npub fn {name}<V: Paired, const N: usize>(simd: V::Simd, \
         mover: Mover<V>, sums: &[V], slots: &mut [V], out: &mut [V::Raw]) {{\n{}}}\n",
        name.to_uppercase(),
        in_pieces(&slices, &pieces),
    )
}
