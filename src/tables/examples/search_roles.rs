//! Looks for cheaper features of the role counter, and rewrites their lists in `src/roles`.
//!
//! `make search-roles` runs it. The arguments are the order, the number of rounds and a seed. It
//! starts from the committed list, and never writes a dearer one.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Result<Vec<usize>, _> =
        std::env::args().skip(1).map(|own| own.parse()).collect();
    let [order @ 4..=5, rounds, seed] = arguments?[..] else {
        return Err("give the order (4 or 5), the number of rounds, and a seed".into());
    };
    let list = gpe_tables::roles::search(order, rounds, seed as u64);
    list.lines().take(2).for_each(|line| println!("{line}"));
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/src/roles");
    Ok(std::fs::write(format!("{folder}/order_{order}.txt"), list)?)
}
