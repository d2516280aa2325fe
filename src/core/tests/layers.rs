//! The modules of this crate depend on each other one way.

use std::fs::{read_dir, read_to_string};
use std::path::Path;

/// The text of a file, or of all files in a folder.
fn text(path: &Path) -> String {
    match read_dir(path) {
        Ok(entries) => entries.map(|entry| text(&entry.unwrap().path())).collect(),
        Err(_) => read_to_string(path.with_extension("rs")).unwrap(),
    }
}

#[test]
fn a_module_names_only_those_before_it() {
    let (source, mut earlier) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), vec![]);
    let root = text(&source.join("lib"));
    for module in root.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')) {
        earlier.push(module);
        let text = text(&source.join(module));
        let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
        for path in code.flat_map(|line| line.split("crate::").skip(1)) {
            assert!(
                earlier.iter().any(|name| path.starts_with(name)),
                "{module} uses crate::{path}"
            );
        }
    }
    assert!(earlier.len() > 10);
}
