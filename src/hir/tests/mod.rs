//! Tests of lowering, imports and the diagnostics that need no types.

mod declarations;
mod firewalls;
mod imports;
mod lowering;
mod syntax;

use crate::hir::{self, Module};
use crate::testing::Fixture;

const MAIN: &str = "main.incn";

/// Snapshots the diagnostics of the first file.
fn snapshot(name: &str, files: &[(&str, &str)]) {
    let fixture = Fixture::new(files);
    fixture.assert_diagnostics("hir", name, hir::diagnostics(&fixture.db, fixture.file(files[0].0)));
}

fn module(fixture: &Fixture, path: &str) -> Module {
    Module { file: fixture.file(path), tests: false }
}
