//! The maintainer's commands for the kernels. `make kernels` and `make search` run them.
//!
//! `print` shows the code that the build writes. `search COUNTER ORDER ATTEMPTS ROUNDS` looks for a
//! cheaper kernel and rewrites its list in `lists`. It never writes a dearer list.

use std::error::Error;

use gpe_tables::{anchors, lags, roles};

fn search(counter: &str, order: usize, attempts: u64, rounds: usize) -> Result<(), Box<dyn Error>> {
    let list = match (counter, order) {
        ("anchors", 2..=7) => anchors::search(order, attempts, rounds),
        ("lags", 3..=6) => lags::search(order, attempts, rounds),
        ("roles", 4..=5) => roles::search(order, attempts, rounds),
        _ => return Err("there are lists for anchors 2 to 7, lags 3 to 6, roles 4 and 5".into()),
    };
    list.lines().take(2).for_each(|line| println!("{line}"));
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/lists");
    Ok(std::fs::write(format!("{folder}/{counter}_{order}.txt"), list)?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["print"] => print!("{}{}{}", lags::source(), roles::source(), anchors::source()),
        ["search", counter, order, attempts, rounds] => {
            search(counter, order.parse()?, attempts.parse()?, rounds.parse()?)?;
        }
        _ => return Err("give `print`, or `search COUNTER ORDER ATTEMPTS ROUNDS`".into()),
    }
    Ok(())
}
