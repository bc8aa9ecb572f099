//! Items, modules, name resolution and lowered bodies. Knows nothing of types or of Rust text.

mod body;
mod browse;
mod check;
pub mod codes;
mod crates;
mod ids;
mod import;
mod item;
mod library;
mod lower;
mod modules;
mod queries;
mod scope;
mod std;
mod test_files;
#[cfg(test)]
mod tests;

pub use body::*;
pub use browse::{import_symbol, imported_names, submodules};
pub use check::{crate_import_errors, diagnostics};
pub use crates::{
    Annotation, CrateUse, Need, crate_uses, may_import_trait, need_span, needs, rust_globs, rust_imports,
};
pub use ids::*;
pub use item::*;
pub use library::{is_std, std_item, std_module_name, std_module_with};
pub use modules::{imported_files, is_source, reachable};
pub use queries::{body, function, imports_this, item, items, modules_in, parse, span, spots, template, tests_block};
pub use scope::{export, exported_names, lookup, names_in_scope};
pub use test_files::{conftests, is_test_file, test_module};

use crate::db::{File, Name};

/// What a name at the top of a module stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// The first item of that name, in the project or the standard library.
    Item(ItemId),
    Module(File),
    /// A crate, or something in one. Only rustc knows what it is.
    Rust(RustPath),
    /// An import that failed, or syntax that is not supported. It has been reported, so its uses are silent.
    Invalid,
}

/// A path in Rust, whose first segment is a crate.
pub type RustPath = ::std::sync::Arc<[Name]>;

/// Why a module has nothing to offer under a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoExport {
    Absent,
    Private(ItemId),
}
