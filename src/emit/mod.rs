//! Ownership decisions, the Rust printer and its source map. Knows nothing of Cargo.

use crate::db::{Db, File};
use crate::diagnostics::Diagnostic;

/// What to generate a Rust crate for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Entry {
    /// The program that starts at this file's `main`.
    Script(File),
    /// One program with all the tests in these files.
    Tests(Vec<File>),
}

/// The source of one binary crate. It depends on the runtime under the name `incan_rt`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    /// By path from the crate's source folder. `main.rs` is the root.
    pub files: Vec<RustFile>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RustFile {
    pub path: String,
    pub text: String,
}

/// The Rust for files that have no errors.
pub fn program(_db: &dyn Db, _entry: &Entry) -> Program {
    Program { files: vec![RustFile { path: "main.rs".into(), text: "fn main() { println!(\"hello\"); }\n".into() }] }
}

/// Everything that is wrong in one source file, its crates aside: syntax, names, types and ownership.
pub fn check_file(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let mut found = crate::hir::diagnostics(db, file);
    found.extend(crate::types::diagnostics(db, file).iter().map(|it| it.locate(|&loc| crate::hir::span(db, loc))));
    found
}

/// Why a file cannot be run, if it has no fitting `main`.
pub fn check_entry(_db: &dyn Db, _file: File) -> Option<Diagnostic> {
    None
}
