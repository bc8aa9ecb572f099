//! Names at the top of a module as the checker reads them, and what to say of those that are not there.

use super::codes::{UNKNOWN_MEMBER, UNKNOWN_NAME, UNKNOWN_TYPE};
use super::{Report, prelude};
use crate::db::{Db, File, Name};
use crate::hir::codes::NOT_SUPPORTED;
use crate::hir::{self, Ident, ItemId, ItemKind, Loc, Module, NoExport, Owner, RustPath, Symbol, TypeDecl, TypeKind};

/// The segment of a path that names nothing.
#[derive(Clone, Copy, Debug)]
pub enum Unresolved {
    Name(Ident),
    Export(File, Ident, NoExport),
    /// What stands before the segment is not a module.
    Member(ItemId, Ident),
}

/// What `a.b.c` stands for, where all before the last name are modules.
pub fn path(db: &dyn Db, module: Module, path: &[Ident]) -> Result<Symbol, Unresolved> {
    let Some((first, rest)) = path.split_first() else { return Ok(Symbol::Invalid) };
    if first.name == "rust" && !rest.is_empty() {
        return Ok(rust(db, rest.iter().map(|it| it.name).collect()));
    }
    let start = name(db, module, first.name).ok_or(Unresolved::Name(*first))?;
    rest.iter().try_fold(start, |symbol, &segment| member(db, symbol, segment))
}

pub fn name(db: &dyn Db, module: Module, name: Name) -> Option<Symbol> {
    hir::lookup(db, module, name).map(|symbol| normalize(db, symbol))
}

pub fn member(db: &dyn Db, parent: Symbol, segment: Ident) -> Result<Symbol, Unresolved> {
    match parent {
        Symbol::Module(file) => match hir::export(db, file, segment.name) {
            Ok(symbol) => Ok(normalize(db, symbol)),
            Err(why) => Err(Unresolved::Export(file, segment, why)),
        },
        Symbol::Rust(path) => Ok(rust(db, path.iter().copied().chain([segment.name]).collect())),
        Symbol::Item(id) => Err(Unresolved::Member(id, segment)),
        Symbol::Invalid => Ok(Symbol::Invalid),
    }
}

fn normalize(db: &dyn Db, symbol: Symbol) -> Symbol {
    match symbol {
        Symbol::Rust(path) => rust(db, path),
        _ => symbol,
    }
}

/// Some types of Rust's library are the very builtin types.
fn rust(db: &dyn Db, path: RustPath) -> Symbol {
    let builtin = match &*path {
        [root, module, .., last] if *root == "std" => match (module.as_str(), last.as_str()) {
            ("collections", "HashMap") => "dict",
            ("collections", "HashSet") => "set",
            ("vec", "Vec") => "list",
            ("string", "String") => "str",
            ("option", "Option") => "Option",
            ("result", "Result") => "Result",
            _ => return Symbol::Rust(path),
        },
        _ => return Symbol::Rust(path),
    };
    Symbol::Item(prelude::item(db, builtin))
}

pub fn type_decl(db: &dyn Db, id: ItemId) -> Option<&TypeDecl> {
    match &hir::item(db, id).kind {
        ItemKind::Type(decl) => Some(decl),
        _ => None,
    }
}

pub fn is_trait(db: &dyn Db, id: ItemId) -> bool {
    type_decl(db, id).is_some_and(|decl| decl.kind == TypeKind::Trait)
}

/// Whether the item is a model, a class, an enum or a newtype.
pub fn is_adt(db: &dyn Db, id: ItemId) -> bool {
    type_decl(db, id).is_some_and(|decl| decl.kind != TypeKind::Trait)
}

/// `a model`, `an enum`.
pub fn describe(db: &dyn Db, id: ItemId) -> &'static str {
    match &hir::item(db, id).kind {
        ItemKind::Type(_) if prelude::is_builtin_class(db, id) => "a builtin type",
        ItemKind::Type(decl) => decl.kind.describe(),
        ItemKind::Function(_) => "a function",
        ItemKind::Alias { .. } => "a type alias",
        ItemKind::Const { .. } => "a const",
        ItemKind::Static { .. } => "a static",
        ItemKind::Invalid => "an item",
    }
}

impl Unresolved {
    /// `nearby` are the names in scope that the module does not know of: variables or type parameters.
    pub fn report(self, db: &dyn Db, module: Module, owner: Owner, is_type: bool, nearby: &[Name]) -> Report {
        let at = |ident: Ident| Loc { owner, spot: ident.spot };
        match self {
            Self::Name(ident) => unknown_name(db, module, at(ident), ident.name, is_type, nearby),
            Self::Export(_, ident, NoExport::Private(id)) => {
                Report::error(UNKNOWN_MEMBER, format!("`{}` is private to its module", ident.name))
                    .at(at(ident))
                    .label(super::name_loc(db, id), "declared here")
                    .help("put `pub` before its declaration")
            }
            Self::Export(file, ident, NoExport::Absent) => {
                let module =
                    hir::std_module_name(db, file).map_or_else(|| file.display_path(db), |it| format!("std.{it}"));
                let names = hir::exported_names(db, file);
                Report::error(UNKNOWN_MEMBER, format!("`{module}` has no item `{}`", ident.name))
                    .at(at(ident))
                    .did_you_mean(at(ident), &ident.name, names.iter().map(Name::as_str))
                    .or_help("name one of the module's `pub` items")
            }
            Self::Member(id, ident) => {
                let message = format!("`{}` is {}, and has no type `{}` in it", id.name, describe(db, id), ident.name);
                Report::error(UNKNOWN_TYPE, message).at(at(ident)).help(format!("write `{}` alone", id.name))
            }
        }
    }
}

fn unknown_name(db: &dyn Db, module: Module, loc: Loc, name: Name, is_type: bool, nearby: &[Name]) -> Report {
    if let Some((construct, help)) = super::habits::for_later_name(&name) {
        return Report::error(NOT_SUPPORTED, format!("not supported yet: {construct}")).at(loc).help(help);
    }
    let report = match is_type {
        true => Report::error(UNKNOWN_TYPE, format!("Unknown symbol '{name}'")).label(loc, "no type has this name"),
        false => Report::error(UNKNOWN_NAME, format!("Unknown symbol '{name}'")).label(loc, "not found in this scope"),
    };
    if let Some(help) = super::habits::for_name(&name) {
        return report.help(help);
    }
    if let Some(std_module) = hir::std_module_with(db, name) {
        return report.help(format!("import it: `from std.{std_module} import {name}`"));
    }
    let names = hir::names_in_scope(db, module);
    report.did_you_mean(loc, &name, nearby.iter().chain(names).map(Name::as_str)).or_help("declare it, or import it")
}
