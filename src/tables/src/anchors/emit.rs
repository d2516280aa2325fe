//! Writes the tables as Rust constants, in the types of `gpe_cells::table`.

use std::collections::{BTreeMap, BTreeSet};

use gpe_patterns::{factorial, reversed};
use itertools::Itertools;

use super::monomial::{Monomial, Substitution, committed, monomials, older_anchors};

/// The source of the table of each order.
pub fn source() -> String {
    format!("static SLIDING: [CellTable; 6] = [\n{}];\n", (2..=7).map(table).join(""))
}

fn table(order: usize) -> String {
    let all = monomials(order);
    let chosen = committed(order, &all);
    let mut substitution = Substitution::new(order);
    substitution.extend(&chosen);
    let features: Option<Vec<_>> = substitution.solved.into_iter().collect();
    let features =
        features.unwrap_or_else(|| panic!("lists/anchors_{order}.txt leaves a count open"));
    let columns = older_anchors(order) + 1;
    let cells = columns * (columns + 1);
    let paired = chosen.iter().filter_map(|own| Some(own.cells[own.repeated()?]));
    let paired = paired.sorted().dedup().collect_vec();
    let one = cells + paired.len();
    let factors = |monomial: &&Monomial| {
        let mut factors = monomial.cells.clone();
        if let Some(at) = monomial.repeated() {
            factors[at] = cells + paired.partition_point(|&cell| cell < monomial.cells[at]);
            factors[at + 1] = one;
        }
        factors.resize(3, one);
        factors
    };
    format!(
        "CellTable {{ shapes: {shapes}, cells: {cells}, degree: {degree}, paired: &{paired:?}, \
         monomials: {count}, groups: &[{groups}], subtractions: &{subtractions:?}, \
         features: &{features:?}, reversed: &{reversed:?} }},\n",
        shapes = factorial(columns),
        degree = order - columns,
        count = chosen.len(),
        groups = groups(&chosen.iter().map(factors).collect_vec()),
        subtractions = substitution.subtractions,
        reversed = (0..factorial(order)).map(|pattern| reversed(order, pattern)).collect_vec(),
    )
}

/// The source of the `Group`s that cover `monomials`: greedily, the pair of factors that most share.
fn groups(monomials: &[Vec<usize>]) -> String {
    let mut left: Vec<_> = monomials.iter().enumerate().collect();
    let mut source = String::new();
    loop {
        let mut sharing = BTreeMap::<[usize; 2], BTreeSet<(usize, usize)>>::new();
        for &(index, factors) in &left {
            for own in 0..3 {
                let mut shared = [factors[(own + 1) % 3], factors[(own + 2) % 3]];
                shared.sort_unstable();
                sharing.entry(shared).or_default().insert((factors[own], index));
            }
        }
        let Some((shared, members)) = sharing.into_iter().max_by_key(|(_, members)| members.len())
        else {
            return source;
        };
        left.retain(|&(index, _)| members.iter().all(|member| member.1 != index));
        source +=
            &format!("Group {{ shared: {shared:?}, members: &{:?} }},", Vec::from_iter(members));
    }
}
