//! What a file takes from Rust: the crates that it names, and those that its use of the language needs.

use super::import::{Declarations, Form};
use super::modules::{Target, targets};
use super::queries::{declarations, lowered};
use super::{Loc, Module, Owner, RustPath, Symbol, scope, span};
use crate::db::{Db, File, Name};
use crate::diagnostics::Span;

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
#[salsa::tracked(returns(deref))]
pub fn crate_uses(db: &dyn Db, file: File) -> Vec<CrateUse> {
    lowered(db, file).crate_uses.clone()
}

/// What a module needs, going by its syntax and its imports.
pub fn needs(db: &dyn Db, module: Module) -> &[Need] {
    #[salsa::tracked(returns(deref))]
    fn needs(db: &dyn Db, file: File, tests: bool) -> Vec<Need> {
        [Need::Json, Need::Async]
            .into_iter()
            .filter(|&it| need_span(db, Module { file, tests }, it).is_some())
            .collect()
    }
    needs(db, module.file, module.tests)
}

/// The first piece of syntax behind a need. It is apart from [`needs`] because it can move with an edit in a body.
pub fn need_span(db: &dyn Db, module: Module, need: Need) -> Option<Span> {
    let Declarations { imports, .. } = declarations(db, module);
    let import = imports.iter().zip(targets(db, module)).find(|(import, target)| {
        let mut names = import.bindings.iter().map(|binding| binding.name.name);
        match (target, need) {
            (Target::Std(path), _) => {
                let wanted = if need == Need::Json { "serde" } else { "async" };
                path.split('.').next() == Some(wanted) || (path.is_empty() && names.any(|name| name == wanted))
            }
            (Target::Rust(path), Need::Json) => {
                scope::is_serde_trait(path) || names.any(|name| scope::is_serde_trait(&[&**path, &[name]].concat()))
            }
            _ => false,
        }
    });
    if let Some((import, _)) = import {
        return Some(span(db, Loc { owner: Owner::Imports(module), spot: import.spot }));
    }
    let &range = lowered(db, module.file).needs.get(&(module, need))?;
    Some(Span { file: module.file, range })
}

/// Everything that a module imports from Rust by name, with the name's place in its import.
pub fn rust_imports(db: &dyn Db, module: Module) -> &[(RustPath, Loc)] {
    #[salsa::tracked(returns(deref))]
    fn rust_imports(db: &dyn Db, file: File, tests: bool) -> Vec<(RustPath, Loc)> {
        let module = Module { file, tests };
        let mut found = Vec::new();
        for (import, target) in declarations(db, module).imports.iter().zip(targets(db, module)) {
            for binding in &import.bindings {
                if let Ok(Symbol::Rust(path)) = scope::resolve(db, file, import, target, binding) {
                    found.push((path, Loc { owner: Owner::Imports(module), spot: binding.name.spot }));
                }
            }
        }
        found
    }
    rust_imports(db, module.file, module.tests)
}

/// The paths of a module's `from rust::.. import *`, each with its place.
pub fn rust_globs(db: &dyn Db, module: Module) -> impl Iterator<Item = (&RustPath, Loc)> {
    let imports = declarations(db, module).imports.iter().zip(targets(db, module));
    imports.filter_map(move |(import, target)| match (import.form, target) {
        (Form::Glob, Target::Rust(path)) => Some((path, Loc { owner: Owner::Imports(module), spot: import.path_spot })),
        _ => None,
    })
}

/// Whether a file may import a Rust trait for its methods: by `*`, or as a capitalized name that it never writes again.
#[salsa::tracked(returns(copy))]
pub fn may_import_trait(db: &dyn Db, file: File) -> bool {
    let uses = |name: &str| {
        file.text(db).split(|it: char| !it.is_alphanumeric() && it != '_').filter(|&word| word == name).count()
    };
    let is_unused = |(path, _): &(RustPath, Loc)| {
        path.last().is_some_and(|name| name.starts_with(char::is_uppercase) && uses(name) == 1)
    };
    super::modules_in(db, file)
        .any(|module| rust_globs(db, module).next().is_some() || rust_imports(db, module).iter().any(is_unused))
}
