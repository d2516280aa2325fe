//! Checks the committed lists of `gpe-tables`, and writes their kernels as Rust source.

use std::{env, fs, io, path::PathBuf};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let directory = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(directory.join("tables.rs"), gpe_tables::anchors::source())?;
    fs::write(directory.join("lags.rs"), gpe_tables::lags::source())?;
    fs::write(directory.join("roles.rs"), gpe_tables::roles::source())
}
