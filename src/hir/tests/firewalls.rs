//! Which results an edit changes. Each reader below stands for the later passes that use one of them.

use super::*;
use crate::db::{Db, File};
use crate::hir::{BodyId, FnId};

const TEXT: &str = "import rust::hex @ \"0.4\"
from other import one
from rust::itoa import Buffer

def a(n: int) -> int:
    return n + 1

def b() -> int:
    return a(one)
";

#[salsa::tracked]
fn reads_body(db: &dyn Db, _file: File, id: FnId) {
    hir::body(db, BodyId::Function(id));
}

#[salsa::tracked]
fn reads_signature(db: &dyn Db, _file: File, id: FnId) {
    hir::function(db, id);
}

#[salsa::tracked]
fn reads_names(db: &dyn Db, file: File) {
    let module = Module { file, tests: false };
    hir::lookup(db, module, "one".into());
    _ = (
        hir::items(db, module),
        hir::imported_files(db, module),
        hir::rust_imports(db, module),
        hir::needs(db, module),
    );
}

#[salsa::tracked]
fn reads_crates(db: &dyn Db, file: File) {
    hir::crate_uses(db, file);
}

fn rerun_after(old: &str, new: &str) -> Vec<String> {
    let mut fixture = Fixture::new(&[(MAIN, TEXT), ("other.incn", "pub const one = 1")]);
    let read_all = |fixture: &Fixture| {
        let (db, file) = (&fixture.db, fixture.file(MAIN));
        reads_names(db, file);
        reads_crates(db, file);
        for &item in hir::items(db, module(fixture, MAIN)) {
            reads_signature(db, file, FnId { item, method: None });
            reads_body(db, file, FnId { item, method: None });
        }
        fixture.take_executed().into_iter().filter(|query| query.starts_with("reads_")).collect()
    };
    read_all(&fixture);
    assert!(TEXT.contains(old));
    fixture.write(MAIN, &TEXT.replace(old, new));
    read_all(&fixture)
}

#[test]
fn comments_and_layout_change_nothing() {
    assert_eq!(rerun_after("\n", "  # note\n\n"), [""; 0]);
    assert_eq!(rerun_after("return n + 1", "'Docs.'\n    return (n\n + 1)"), [""; 0]);
}

#[test]
fn a_body_changes_only_itself() {
    assert_eq!(rerun_after("n + 1", "n + 2 * n"), ["reads_body"]);
}

#[test]
fn a_signature_changes_only_itself() {
    assert_eq!(rerun_after("n: int", "n: list[int]"), ["reads_signature"]);
}

#[test]
fn an_annotation_changes_only_the_crates() {
    assert_eq!(rerun_after("\"0.4\"", "\"0.4.3\" with [\"alloc\"]"), ["reads_crates"]);
}

#[test]
fn a_new_function_leaves_its_neighbours_alone() {
    assert_eq!(rerun_after("def a(", "def new(): pass\ndef a("), ["reads_names", "reads_signature", "reads_body"]);
}
