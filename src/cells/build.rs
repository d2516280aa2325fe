//! Derives the tables and writes them as Rust constants, which the kernels unroll.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::Path;

use gpe_patterns::{factorial, reversed};
use gpe_tables::cells::derive;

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

/// The source of one `Table`, whose anchors are the mover and so many `older` points.
fn table(k: usize, older: usize) -> String {
    let table = derive(k, older).expect("these anchors give a triangular system");
    let count = older + 1;
    let (shapes, cells) = (factorial(count), count * (count + 1));
    let repeat = |monomial: &[usize]| monomial.windows(2).position(|pair| pair[0] == pair[1]);
    let mut paired: Vec<_> = table.monomials.iter().filter_map(|m| Some(m[repeat(m)?])).collect();
    paired.sort_unstable();
    paired.dedup();
    let factors = |monomial: &Vec<usize>| {
        let mut factors = monomial.clone();
        if let Some(at) = repeat(monomial) {
            factors[at] = cells + paired.partition_point(|&cell| cell < monomial[at]);
            factors[at + 1] = cells + paired.len();
        }
        factors.resize(3, cells + paired.len());
        factors
    };
    let monomials: Vec<_> = table.monomials.iter().map(factors).collect();
    format!(
        "Table {{ shapes: {shapes}, cells: {cells}, degree: {}, paired: &{paired:?}, \
         monomials: &{monomials:?}, groups: &[{}], subtractions: &{:?}, features: &{:?}, \
         reversed: &{:?} }}",
        k - count,
        groups(&monomials),
        table.subtractions,
        table.features,
        (0..factorial(k)).map(|pattern| reversed(k, pattern)).collect::<Vec<_>>(),
    )
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut source = String::from("const SLIDING: [Table; 6] = [\n");
    for (k, older) in [(2, 0), (3, 1), (4, 1), (5, 2), (6, 2), (7, 3)] {
        writeln!(source, "{},", table(k, older))?;
    }
    source += "];\n";
    std::fs::write(Path::new(&std::env::var("OUT_DIR")?).join("tables.rs"), source)?;
    let lags = Path::new(&std::env::var("OUT_DIR")?).join("lags.rs");
    std::fs::write(lags, gpe_tables::lags::source())?;
    let roles = Path::new(&std::env::var("OUT_DIR")?).join("roles.rs");
    std::fs::write(roles, gpe_tables::roles::source())?;
    println!("cargo::rerun-if-changed=build.rs");
    Ok(())
}
