//! A module's declarations as a Rust module.

mod adt;
mod derive;
pub mod function;
pub mod traits;

use rustc_hash::FxHashSet;

use super::layout::Fragment;
use super::lower::literal_text;
use super::names;
use super::rust_type::Scope;
use crate::hir::{self, BodyId, ItemId, ItemKind, Literal, Module, TypeKind};
use crate::types::{self, Instance};

/// What every generated module starts with.
pub const HEADER: &str = "use incan_rt::{self as rt, prelude::*};";

/// The types that go to and come from JSON. A field of such a type makes its own type one, wherever that is declared.
#[derive(Default)]
pub struct Json {
    pub written: FxHashSet<ItemId>,
    pub read: FxHashSet<ItemId>,
}

pub fn module(scope: &Scope<'_>, module: Module, json: &Json) -> Fragment {
    let db = scope.db;
    let mut out = Fragment::default();
    out.line(format!("//! Generated from {:?}.\n\n{HEADER}", module.file.display_path(db)));
    imports(scope, module, &mut out);

    let mut by_item: rustc_hash::FxHashMap<ItemId, Vec<Instance>> = Default::default();
    for &instance in types::instances(db, module) {
        by_item.entry(instance.owner.unwrap_or(instance.body.item())).or_default().push(instance);
    }
    for &id in hir::items(db, module) {
        let instances = by_item.remove(&id).unwrap_or_default();
        let is_method = |it: &Instance| matches!(it.body, BodyId::Function(function) if function.method.is_some());
        let (methods, mut functions): (Vec<Instance>, Vec<Instance>) = instances.into_iter().partition(is_method);
        match &hir::item(db, id).kind {
            ItemKind::Type(decl) if decl.kind == TypeKind::Trait => traits::declaration(scope, id, &mut out),
            ItemKind::Type(_) => adt::declaration(scope, id, &methods, json, &mut out),
            ItemKind::Const { .. } | ItemKind::Static { .. } => {
                if value(scope, id, &mut out) {
                    functions.clear();
                }
            }
            ItemKind::Function(_) | ItemKind::Alias { .. } | ItemKind::Invalid => {}
        }
        for instance in functions.into_iter().filter(|&it| !function::is_inlined(db, it)) {
            out.line("");
            function::include(scope, instance, &mut out);
        }
    }
    out
}

/// Rust items are named by their whole paths, so an import serves only to check it and to bring a trait into scope.
fn imports(scope: &Scope<'_>, module: Module, out: &mut Fragment) {
    for home in [Module { tests: false, ..module }].into_iter().chain(module.tests.then_some(module)) {
        let named = hir::rust_imports(scope.db, home).iter().map(|(path, loc)| ((path, *loc), " as _"));
        let globs = hir::rust_globs(scope.db, home).map(|import| (import, "::*"));
        for ((path, loc), rest) in named.chain(globs) {
            let line = out.mark(loc, None, &format!("use {}{rest};", names::rust_path(path)));
            out.line(line);
        }
    }
}

/// Declares a const or static, and says whether that has taken care of its initializer.
fn value(scope: &Scope<'_>, id: ItemId, out: &mut Fragment) -> bool {
    let db = scope.db;
    let (name, ty) = (names::item(db, id), types::value_type(db, id));
    let (rust_ty, initializer) = (scope.ty(ty), names::body(db, BodyId::Initializer(id)));
    let literal = types::const_value(db, id).filter(|_| matches!(hir::item(db, id).kind, ItemKind::Const { .. }));
    out.line(match (literal, &hir::item(db, id).kind) {
        (Some(Literal::Str(text)), _) => format!("\npub const {name}: &str = {text:?};"),
        (Some(literal), _) => format!("\npub const {name}: {rust_ty} = {};", literal_text(literal, ty)),
        (None, ItemKind::Const { .. }) => {
            format!(
                "\npub static {name}: ::std::sync::LazyLock<{rust_ty}> = ::std::sync::LazyLock::new({initializer});"
            )
        }
        (None, _) => format!("\npub static {name}: rt::Static<{rust_ty}> = rt::Static::new({initializer});"),
    });
    literal.is_some()
}
