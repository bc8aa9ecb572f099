//! Ownership decisions, the Rust printer and its source map. Knows nothing of Cargo.
//!
//! Each body is one query, which takes it through these steps:
//!
//! 1. [`lower`] turns the typed tree into [`ir`]: control flow, places, and Rust text with holes for operands.
//! 2. [`order`] binds operands to variables where Rust would evaluate them otherwise than Incan.
//! 3. [`text_index`] keeps strings from being counted again on each turn of a loop.
//! 4. [`lasting`] turns variables that only walk through a value into references.
//! 5. [`ownership`] finds the last uses, and the values that stay as they are while they are borrowed.
//! 6. [`print`] writes the Rust, with a move, a borrow or a copy for each operand.

mod aliasing;
mod calls;
pub mod codes;
mod foreign;
mod harness;
mod ir;
mod items;
mod lasting;
mod layout;
mod lower;
mod names;
mod order;
mod ownership;
mod print;
mod program;
mod repr;
mod rust_type;
#[cfg(test)]
mod tests;
mod text_index;

pub use foreign::{Complaint, ComplaintSpan, Solver, Verdict};
pub use harness::test_key;
pub use program::{Program, RustFile, program};

use crate::db::{Db, File};
use crate::diagnostics::{Diagnostic, Span};
use crate::hir::{self, ItemKind, Loc, Module, Owner};
use crate::types;

/// What to generate a Rust crate for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Entry {
    /// The program that starts at this file's `main`.
    Script(File),
    /// One program with all the tests in these files.
    Tests(Vec<File>),
}

/// Everything that is wrong in one source file, its crates aside: syntax, names, types and ownership.
pub fn check_file(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    check_code(db, file, true)
}

/// As [`check_file`]. A program that is built without its tests is not held up by the types in them.
pub fn check_code(db: &dyn Db, file: File, with_tests: bool) -> Vec<Diagnostic> {
    let tests = hir::tests_block(db, file).filter(|_| with_tests);
    let modules = || [Module { file, tests: false }].into_iter().chain(tests);
    let locate = |diagnostic: &Diagnostic<Loc>| diagnostic.locate(|&loc| hir::span(db, loc));
    let mut found = hir::diagnostics(db, file);
    found.extend(modules().flat_map(|module| types::diagnostics(db, module)).map(locate));
    if with_tests {
        found.extend(types::test_plan::plan(db, file).reports.iter().map(locate));
    }
    if found.iter().any(Diagnostic::is_error) {
        return found;
    }
    // Only a value that cannot be copied can be misused, so the other bodies need not be generated to be checked.
    for &instance in modules().flat_map(|module| types::instances(db, module)) {
        if types::summary(db, instance).moves && !instance.owner.is_some_and(|owner| types::is_trait(db, owner)) {
            found.extend(items::function::rust_function(db, instance, Vec::new()).errors.iter().map(locate));
        }
    }
    found
}

/// Why a file cannot be run, if it has no `main` function.
pub fn check_entry(db: &dyn Db, file: File) -> Option<Diagnostic> {
    let error = |message: String| Diagnostic::error(codes::NO_MAIN, message);
    let Some(item) = program::main_function(db, file) else {
        let start = Span { file, range: rowan::TextRange::default() };
        let message = format!("`{}` has no `main` function", file.display_path(db));
        // A file that cannot be read has been reported, and may well have one.
        let error = error(message).at(start).help("a program starts at `def main() -> None:`");
        return file.problem(db).is_none().then_some(error);
    };
    let at = hir::span(db, Loc { owner: Owner::Item(item), spot: hir::item(db, item).name.spot });
    match hir::item(db, item).kind {
        ItemKind::Invalid | ItemKind::Function(_) => None,
        _ => Some(error("`main` is not a function".into()).at(at).help("a program starts at `def main() -> None:`")),
    }
}
