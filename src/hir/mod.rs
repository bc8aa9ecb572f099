//! Items, modules, name resolution and lowered bodies. Knows nothing of types or of Rust text.

mod body;
mod ids;
mod item;

use std::sync::Arc;

pub use body::*;
pub use ids::*;
pub use item::*;

use crate::db::{Db, File, Name};
use crate::diagnostics::{Diagnostic, Span};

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
pub type RustPath = Arc<[Name]>;

/// One mention of a crate: an import, or a `rust::` path in a type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CrateUse {
    pub name: Name,
    /// The whole import.
    pub loc: Loc,
    pub name_loc: Loc,
    pub annotation: Option<Annotation>,
    pub in_tests_block: bool,
}

/// `@ "1" with ["a"]`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Annotation {
    /// From the end of the path to the end of the annotation, so that deleting it leaves a bare import.
    pub loc: Loc,
    pub version: (String, Loc),
    pub features: Vec<(String, Loc)>,
}

/// A part of the language that generated code takes from crates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Need {
    /// serde and serde_json.
    Json,
    /// tokio.
    Async,
}

/// The crates that a file names, `std` aside.
pub fn crate_uses(_db: &dyn Db, _file: File) -> &[CrateUse] {
    &[]
}

/// What a module needs, going by its syntax alone.
pub fn needs(_db: &dyn Db, _module: Module) -> &[Need] {
    &[]
}

/// The first piece of syntax behind a need. It is apart from [`needs`] because it can move with an edit in a body.
pub fn need_span(_db: &dyn Db, _module: Module, _need: Need) -> Option<Span> {
    None
}

/// The project files that a module imports, in order, each with its first import.
pub fn imported_files(_db: &dyn Db, _module: Module) -> &[(File, Loc)] {
    &[]
}

/// The project files that `roots` reach through imports, each after those it imports. `with_tests` also follows the
/// imports in the roots' `module tests:` blocks.
pub fn reachable(_db: &dyn Db, roots: &[File], _with_tests: bool) -> Vec<File> {
    roots.to_vec()
}

/// Everything that a module imports from Rust, with the name's place in its import.
pub fn rust_imports(_db: &dyn Db, _module: Module) -> &[(RustPath, Loc)] {
    &[]
}

/// Whether a file says `import this`.
pub fn imports_this(_db: &dyn Db, _file: File) -> bool {
    false
}

/// The file's `module tests:` block, if it has one.
pub fn tests_block(_db: &dyn Db, _file: File) -> Option<Module> {
    None
}

/// A module's items in source order.
pub fn items(_db: &dyn Db, _module: Module) -> &[ItemId] {
    &[]
}

pub fn item(_db: &dyn Db, _id: ItemId) -> &Item {
    unimplemented!()
}

pub fn function(_db: &dyn Db, _id: FnId) -> &Function {
    unimplemented!()
}

pub fn body(_db: &dyn Db, _id: BodyId) -> &Body {
    unimplemented!()
}

/// The Rust that stands for a function of the standard library, which is written as its body.
pub fn template(_db: &dyn Db, _id: FnId) -> Option<&str> {
    None
}

/// A name as the code of `module` sees it: its own items and imports, the file's for a tests block, then the prelude.
pub fn lookup(_db: &dyn Db, _module: Module, _name: Name) -> Option<Symbol> {
    None
}

/// Every name that [`lookup`] finds, for suggestions and completion.
pub fn names_in_scope(_db: &dyn Db, _module: Module) -> Vec<Name> {
    Vec::new()
}

/// Why a module has nothing to offer under a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoExport {
    Absent,
    Private(ItemId),
}

/// `module.name` from another file: a public item, an import, or a submodule.
pub fn export(_db: &dyn Db, _module: File, _name: Name) -> Result<Symbol, NoExport> {
    Err(NoExport::Absent)
}

/// Every name that [`export`] finds.
pub fn exported_names(_db: &dyn Db, _module: File) -> Vec<Name> {
    Vec::new()
}

/// An item of the standard library, as in `std_item(db, "prelude", "list")` or `std_item(db, "async.task", "spawn")`.
pub fn std_item(_db: &dyn Db, _module: &str, _name: &str) -> Option<ItemId> {
    None
}

/// The dotted name of a standard module, without `std.`; `None` for a project's file.
pub fn std_module_name(_db: &dyn Db, _file: File) -> Option<&'static str> {
    None
}

/// The standard module that would supply a name which is not in scope.
pub fn std_module_with(_db: &dyn Db, _name: Name) -> Option<&'static str> {
    None
}

pub fn span(_db: &dyn Db, _loc: Loc) -> Span {
    unimplemented!()
}

/// A file's errors that need no types: encoding, syntax, what is not supported yet, imports, duplicate declarations.
pub fn diagnostics(_db: &dyn Db, _file: File) -> Vec<Diagnostic> {
    Vec::new()
}

/// Those of [`diagnostics`] that leave the file's crates in doubt, and so stop `incan lock`.
pub fn crate_import_errors(_db: &dyn Db, _file: File) -> Vec<Diagnostic> {
    Vec::new()
}
