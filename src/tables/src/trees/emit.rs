//! Writes the tables as Rust source, in the types of `gpe_trees::tables`.

use gpe_patterns::MAX_ORDER;
use itertools::Itertools;

use super::bases::TreeBasis;
use super::program::{self, compile};
use super::tree::{NAMES, Tree};
use super::{corner, solve};

/// The source of every table of the tree counters.
pub fn source() -> String {
    let chained: Vec<_> = (2..=5).map(TreeBasis::chained).collect();
    let anchored: Vec<_> = (2..=MAX_ORDER).map(TreeBasis::anchored).collect();
    [
        plans("CHAINED", &chained, &[4, 5]),
        plans("ANCHORED", &anchored, &[6, 7]),
        format!("pub static CORNERS: [Corners; 6] = [{}];", (2..=MAX_ORDER).map(corners).join(",")),
    ]
    .join("\n")
}

/// A plan for each of `orders`, given the bases from order 2.
fn plans(name: &str, bases: &[TreeBasis], orders: &[usize]) -> String {
    let plan = |&k: &usize| {
        let bases = &bases[..k - 1];
        let trees: Vec<_> = bases.iter().flat_map(|basis| basis.trees.iter().copied()).collect();
        let chains = bases.iter().flat_map(|basis| &basis.chains).sorted().map(|(chain, slot)| {
            let leaf = chain.leaf.map_or("None".into(), |(point, direction)| {
                format!("Some(({point}, Direction::{}))", NAMES[usize::from(direction)])
            });
            let (mirror, links) = (chain.mirror, chain.links);
            format!("Chain {{ mirror: {mirror}, links: {links}, leaf: {leaf}, slot: {slot} }}")
        });
        format!(
            "TreePlan {{ program: {}, chains: &[{}], decoding: {name}_DECODING.split_at({}).0 }}",
            program(&trees),
            chains.format(","),
            bases.iter().map(|basis| 8 * basis.solution.steps.len()).sum::<usize>()
        )
    };
    let steps = bases.iter().flat_map(|basis| &basis.solution.steps).flat_map(encode);
    format!(
        "static {name}_DECODING: &[u8] = {};\npub static {name}: [TreePlan; {}] = [{}];",
        bytes(steps),
        orders.len(),
        orders.iter().map(plan).join(",\n")
    )
}

fn corners(k: usize) -> String {
    let (trees, longest) = corner::basis(k);
    let edges = trees.iter().flat_map(|tree| &tree.vertices()[1..]);
    let centred: Vec<_> = trees.iter().filter_map(|tree| tree.centred().min()).zip(0..).collect();
    format!(
        "Corners {{ program: {}, edges: {}, longest: {longest} }}",
        program(&centred),
        bytes(edges.map(|vertex| 4 * vertex.parent + vertex.direction))
    )
}

fn program(trees: &[(Tree, u16)]) -> String {
    let program::Program { steps, columns, counts, degree, vertices } = compile(trees);
    let steps = steps.iter().map(|step| match step {
        program::Step::Start(colour) => format!("Step::Start({colour})"),
        program::Step::Multiply(colour, pairs) => format!("Step::Multiply({colour}, &{pairs:?})"),
        program::Step::Sum(from, to, sources) => format!("Step::Sum({from}, {to}, &{sources:?})"),
    });
    let counts = counts.iter().map(|counts| {
        let words = counts.iter().flat_map(|&(slot, [a, b, c])| [slot, a, b, c]);
        bytes(words.flat_map(u16::to_le_bytes))
    });
    format!(
        "Program {{ steps: &[{}], columns: {columns:?}, counts: [{}], degree: {degree}, \
         vertices: {vertices} }}",
        steps.format(","),
        counts.format(",")
    )
}

fn encode(step: &solve::SolveStep) -> [u8; 8] {
    let (target, source, number) = match *step {
        solve::SolveStep::Add(target, source, factor) => (target, source, factor),
        solve::SolveStep::Divide(target, divisor) => (target, u16::MAX, divisor),
    };
    let number = i32::try_from(number).expect("coefficients stay small") as u32;
    (u64::from(target) | u64::from(source) << 16 | u64::from(number) << 32).to_le_bytes()
}

/// A byte string, which compiles far faster than an array of as many numbers.
fn bytes(bytes: impl Iterator<Item = u8>) -> String {
    format!("b\"{}\"", bytes.collect::<Vec<_>>().escape_ascii())
}
