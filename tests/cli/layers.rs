//! Each folder of `src` uses only those above it in `docs/architecture.md`.

use std::fs;
use std::path::Path;

#[test]
fn folders_use_only_those_above_them() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = fs::read_to_string(root.join("docs/architecture.md")).unwrap();
    let table = page.split("\n## ").find(|section| section.starts_with("Folders")).unwrap();
    let order: Vec<&str> = table.lines().filter_map(|row| row.strip_prefix("| `")?.split('`').next()).collect();

    let mut folders: Vec<_> = fs::read_dir(root.join("src")).unwrap().map(|it| it.unwrap().path()).collect();
    folders.retain(|path| path.is_dir());
    assert_eq!(folders.len(), order.len(), "the table lists {order:?}");
    for folder in folders {
        let rank = order.iter().position(|name| folder.ends_with(name)).unwrap();
        for file in ignore::Walk::new(&folder).map(|entry| entry.unwrap().into_path()) {
            if file.extension().is_none_or(|it| it != "rs") {
                continue;
            }
            let text = fs::read_to_string(&file).unwrap();
            assert!(text.starts_with("//!"), "{} has no header", file.display());
            // A test may drive its code through the layers below it.
            if file.strip_prefix(&folder).unwrap().iter().any(|part| part == "tests" || part == "tests.rs") {
                continue;
            }
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            for used in folders_used(code) {
                assert!(!order[rank + 1..].contains(&used), "{} uses `{used}`", file.display());
            }
        }
    }
}

/// The names after `crate::`, and the first names of a group such as `crate::{a, b::c}`.
fn folders_used(code: &str) -> Vec<&str> {
    fn name(text: &str) -> &str {
        text.trim_start().split(|it: char| !it.is_alphanumeric() && it != '_').next().unwrap()
    }
    let paths = code.split("crate::").skip(1);
    let groups = paths.map(|rest| rest.strip_prefix('{').map_or(name(rest), |group| group.split(';').next().unwrap()));
    groups.flat_map(|group| group.split(',').map(name)).collect()
}
