//! What a name, `a.b` or `a[b]` stands for, which need not be a value.

use rustc_hash::FxHashMap;

use super::reveal::Purpose;
use super::{Infer, Resolution, build};
use crate::db::{Db, File, Name};
use crate::hir::{self, BodyId, Ident, ItemId, ItemKind, Module, Spot, Symbol, TypeRef, TypeRefKind};
use crate::types::codes::{NOT_A_VALUE, STATIC_VALUE, TYPE_ARGUMENTS, UNKNOWN_NAME};
use crate::types::header::header;
use crate::types::resolve::{self, Unresolved};
use crate::types::tree::{Expr, ExprKind, RustName};
use crate::types::{Report, Ty, Tys, adt, members, prelude, self_name, value_type};

pub enum Meaning<'db> {
    Value(Expr),
    Module(File),
    /// With the item that names it, while that may still be given arguments.
    Type(Ty, Option<ItemId>),
    Function(ItemId, Explicit<'db>),
    /// Of an enum, Option or Result.
    Variant(Ty, usize),
    /// `value.name` before it is known whether a call follows: a method or a field.
    Member(Expr, Ident, Explicit<'db>),
    /// `Type.name`
    Static(Ty, Ident, Explicit<'db>),
    Super,
    /// `super().name`
    Inherited(Ident, Explicit<'db>),
    Rust(RustName),
}

/// The type arguments written on a function.
pub type Explicit<'db> = Option<&'db [TypeRef]>;

impl<'db> Infer<'db> {
    pub(super) fn named_value(&mut self, expr: &'db hir::Expr, hint: Option<&Ty>) -> Expr {
        let meaning = self.meaning(expr, hint);
        self.value_of(expr.spot, meaning, hint)
    }

    /// The hint only serves to find a variant that is named without its enum.
    pub(super) fn meaning(&mut self, expr: &'db hir::Expr, hint: Option<&Ty>) -> Meaning<'db> {
        let meaning = match &expr.kind {
            hir::ExprKind::Name(ident) => self.name(*ident, hint),
            hir::ExprKind::Super => Meaning::Super,
            hir::ExprKind::Member { base, name, .. } => {
                let parent = self.meaning(base, None);
                self.member(base.spot, parent, *name)
            }
            hir::ExprKind::Subscript { base, index, types } => {
                let parent = self.meaning(base, None);
                self.subscript(expr.spot, base.spot, parent, index.as_deref(), types.as_deref())
            }
            _ => return Meaning::Value(self.infer(expr, None)),
        };
        if let Meaning::Value(Expr { ty, .. }) | Meaning::Type(ty, _) = &meaning {
            self.note_type(expr.spot, ty);
        }
        meaning
    }

    pub(super) fn name(&mut self, ident: Ident, hint: Option<&Ty>) -> Meaning<'db> {
        let Ident { name, spot } = ident;
        if let Some(binding) = self.locals.find(name) {
            self.note(spot, Resolution::Local(self.locals.get(binding.local).1.loc));
            let value = self.read(spot, binding.local);
            return Meaning::Value(Expr { kind: binding.alias.map_or(value.kind, ExprKind::Static), ..value });
        }
        self.declared_name(ident, hint)
    }

    /// What a name stands for if it is not a variable.
    pub(super) fn declared_name(&mut self, ident: Ident, hint: Option<&Ty>) -> Meaning<'db> {
        let Ident { name, spot } = ident;
        let is_cls = name == "cls" && self.signature.is_some_and(|it| it.receiver == Some(hir::Receiver::Cls));
        if let Some(ty) = self.scope.get(if is_cls { self_name() } else { name }) {
            return Meaning::Type(ty.clone(), None);
        }
        let symbol = resolve::name(self.db, self.module(), name);
        let yields_to_variant = match &symbol {
            Some(Symbol::Item(id)) => hint.is_some() && prelude::is_std(self.db, *id),
            Some(_) => false,
            None => true,
        };
        if yields_to_variant && let Some((ty, index)) = self.expected_variant(name, hint) {
            return self.variant(ident, ty, index);
        }
        match symbol {
            Some(symbol) => self.symbol(spot, symbol),
            None => self.unknown_name(ident, hint),
        }
    }

    /// The variant of this name in the enum that is expected, or that an expected function gives.
    pub(super) fn expected_variant(&mut self, name: Name, hint: Option<&Ty>) -> Option<(Ty, usize)> {
        match self.firm(hint)? {
            Ty::Fn(_, ret) => self.expected_variant(name, Some(&ret)),
            ty @ Ty::Adt(id, _) => Some((ty, adt(self.db, id).variant(name)?)),
            _ => None,
        }
    }

    /// The enums in scope that have a variant of this name.
    pub(super) fn enums_with(&self, name: Name) -> &'db [ItemId] {
        variants_in_scope(self.db, self.module(), ()).get(&name).map_or(&[], Vec::as_slice)
    }

    fn unknown_name(&mut self, ident: Ident, hint: Option<&Ty>) -> Meaning<'db> {
        let Ident { name, spot } = ident;
        let enums = self.enums_with(name);
        if let &[id] = enums {
            let ty = self.fresh_adt(id);
            return self.variant(ident, ty, adt(self.db, id).variant(name).unwrap_or_default());
        }
        let unknown = || {
            Report::error(UNKNOWN_NAME, format!("Unknown symbol '{name}'"))
                .label(self.loc(spot), "not found in this scope")
        };
        let report = match (enums, self.locals.all.iter().rposition(|local| local.name == Some(name))) {
            ([], Some(index)) => unknown()
                .label(self.locals.facts[index].loc, "this variable ended with its block")
                .help(format!("declare it before the block: `mut {name} = ..`")),
            ([], None) if self.is_member_of_self(name) => {
                unknown().help(format!("a member is reached through its value: `self.{name}`"))
            }
            ([], None) => {
                let owner = self.loc(spot).owner;
                Unresolved::Name(ident).report(self.db, self.module(), owner, false, &self.locals.visible_names())
            }
            _ if self.firm(hint) == Some(Ty::Error) => return Meaning::Value(build::invalid(spot)),
            _ => {
                let paths: Vec<String> = enums.iter().map(|id| format!("`{}.{name}`", id.name)).collect();
                self.error(UNKNOWN_NAME, spot, format!("several enums have a variant `{name}`"))
                    .help(format!("write {}", paths.join(" or ")))
            }
        };
        Meaning::Value(self.fail(spot, report))
    }

    fn is_member_of_self(&self, name: Name) -> bool {
        let Some(Ty::Adt(id, _)) = self.scope.self_ty().filter(|_| self.locals.find("self".into()).is_some()) else {
            return false;
        };
        adt(self.db, *id).field(name).is_some() || adt(self.db, *id).method(&name).is_some()
    }

    /// The type with a variable for each of its parameters.
    pub(super) fn fresh_adt(&mut self, id: ItemId) -> Ty {
        Ty::Adt(id, header(self.db, id).params.iter().map(|_| self.table.fresh()).collect())
    }

    fn variant(&mut self, ident: Ident, ty: Ty, index: usize) -> Meaning<'db> {
        if let Ty::Adt(id, _) = ty {
            self.note(ident.spot, Resolution::Variant(id, ident.name));
        }
        Meaning::Variant(ty, index)
    }

    pub(super) fn symbol(&mut self, spot: Spot, symbol: Symbol) -> Meaning<'db> {
        let id = match symbol {
            Symbol::Item(id) => id,
            Symbol::Module(file) => {
                self.note(spot, Resolution::Module(file));
                return Meaning::Module(file);
            }
            Symbol::Rust(path) => {
                return Meaning::Rust(RustName { head: Ty::Rust(path, Tys::default()), segments: Vec::new() });
            }
            Symbol::Invalid => return Meaning::Value(build::invalid(spot)),
        };
        self.note(spot, Resolution::Item(id));
        let db = self.db;
        let value = |kind| Meaning::Value(build::expr(spot, value_type(db, id).clone(), kind));
        match hir::item(db, id).kind {
            ItemKind::Function(_) => self.function_item(id),
            ItemKind::Type(_) | ItemKind::Alias { .. } => self.type_item(spot, id, Tys::default()),
            ItemKind::Const { .. } => value(ExprKind::Const(id)),
            ItemKind::Static { .. } => {
                self.check_static_is_earlier(spot, id);
                value(ExprKind::Static(id))
            }
            ItemKind::Invalid => Meaning::Value(build::invalid(spot)),
        }
    }

    fn function_item(&mut self, id: ItemId) -> Meaning<'db> {
        match id.name.as_str() {
            "Some" if prelude::is_std(self.db, id) => Meaning::Variant(Ty::option(self.table.fresh()), 0),
            name @ ("Ok" | "Err") if prelude::is_std(self.db, id) => {
                Meaning::Variant(Ty::result(self.table.fresh(), self.table.fresh()), usize::from(name == "Err"))
            }
            _ => Meaning::Function(id, None),
        }
    }

    fn type_item(&mut self, spot: Spot, id: ItemId, args: Tys) -> Meaning<'db> {
        let bare = args.is_empty().then_some(id);
        match self.with_lower(|lower| lower.apply(spot, id, args)) {
            Ty::Error => Meaning::Value(build::invalid(spot)),
            head @ Ty::Rust(..) => Meaning::Rust(RustName { head, segments: Vec::new() }),
            ty => Meaning::Type(ty, bare),
        }
    }

    fn check_static_is_earlier(&mut self, spot: Spot, read: ItemId) {
        let BodyId::Initializer(own) = self.instance.body else { return };
        if own.module != read.module || self.locals.depth > 0 {
            return;
        }
        if hir::items(self.db, own.module).iter().find(|&&id| id == own || id == read) == Some(&own) {
            let report = self
                .error(STATIC_VALUE, spot, format!("`{}` is not initialized yet", read.name))
                .label(crate::types::name_loc(self.db, read), "declared here")
                .help(format!("statics are initialized in order: `{}` can use only those above it", own.name));
            self.report(report);
        }
    }

    pub(super) fn member(&mut self, base: Spot, parent: Meaning<'db>, name: Ident) -> Meaning<'db> {
        match parent {
            Meaning::Module(file) => match resolve::member(self.db, Symbol::Module(file), name) {
                Ok(symbol) => self.symbol(name.spot, symbol),
                Err(unresolved) => {
                    let report = unresolved.report(self.db, self.module(), self.loc(base).owner, false, &[]);
                    Meaning::Value(self.fail(name.spot, report))
                }
            },
            Meaning::Type(ty, _) => match self.variant_index(&ty, name.name) {
                Some(index) => self.variant(name, ty, index),
                None => Meaning::Static(ty, name, None),
            },
            Meaning::Rust(mut path) => {
                path.segments.push((name.name, Tys::default()));
                Meaning::Rust(path)
            }
            Meaning::Super => Meaning::Inherited(name, None),
            other => {
                let value = self.value_of(base, other, None);
                Meaning::Member(self.look(value, Purpose::Untouched), name, None)
            }
        }
    }

    pub(super) fn variant_index(&self, ty: &Ty, name: Name) -> Option<usize> {
        match (ty, name.as_str()) {
            (Ty::Adt(id, _), _) => adt(self.db, *id).variant(name),
            (Ty::Option(_), "Some") | (Ty::Result(..), "Ok") => Some(0),
            (Ty::Option(_), "None") | (Ty::Result(..), "Err") => Some(1),
            _ => None,
        }
    }

    fn subscript(
        &mut self,
        spot: Spot,
        base: Spot,
        parent: Meaning<'db>,
        index: Option<&'db hir::Expr>,
        types: Explicit<'db>,
    ) -> Meaning<'db> {
        let are_types =
            |this: &Self, types: &[TypeRef]| index.is_none() || !types.iter().any(|it| this.names_value(it));
        match (parent, types) {
            (Meaning::Type(_, Some(id)), Some(types)) => {
                let args = self.lower_all(types);
                self.type_item(spot, id, args)
            }
            (Meaning::Function(id, None), Some(written)) if are_types(self, written) => Meaning::Function(id, types),
            (Meaning::Static(ty, name, None), Some(_)) => Meaning::Static(ty, name, types),
            (Meaning::Inherited(name, None), Some(_)) => Meaning::Inherited(name, types),
            (Meaning::Member(value, name, None), Some(written))
                if (index.is_none() || !self.has_field(&value.ty, name.name)) && are_types(self, written) =>
            {
                Meaning::Member(value, name, types)
            }
            (Meaning::Rust(path), Some(types)) if are_types(self, types) => {
                Meaning::Rust(self.with_type_args(path, types))
            }
            (Meaning::Type(ty, _), _) => {
                let report =
                    self.error(TYPE_ARGUMENTS, spot, format!("`{}` cannot take these type arguments", self.show(&ty)));
                Meaning::Value(self.fail(spot, report))
            }
            (parent, _) => {
                let base = self.value_of(base, parent, None);
                Meaning::Value(self.index(spot, base, index))
            }
        }
    }

    /// Whether text that reads as a type starts with the name of a value, and so is none.
    fn names_value(&self, written: &TypeRef) -> bool {
        match &written.kind {
            TypeRefKind::Path { path, .. } => self.is_value(path),
            TypeRefKind::Tuple(parts) => parts.iter().any(|part| self.names_value(part)),
            _ => false,
        }
    }

    pub(super) fn is_value(&self, path: &[Ident]) -> bool {
        let is_data = |id| matches!(hir::item(self.db, id).kind, ItemKind::Const { .. } | ItemKind::Static { .. });
        self.locals.find(path[0].name).is_some()
            || match resolve::path(self.db, self.module(), path) {
                Ok(Symbol::Item(id)) => is_data(id),
                Err(Unresolved::Member(..)) => true,
                _ => false,
            }
    }

    pub(super) fn has_field(&self, ty: &Ty, name: Name) -> bool {
        match ty {
            Ty::Adt(id, _) => adt(self.db, *id).field(name).is_some(),
            _ => members::fields(self.db, &self.bounds, ty).iter().any(|(field, _)| *field == name),
        }
    }

    pub(super) fn value_of(&mut self, spot: Spot, meaning: Meaning<'db>, hint: Option<&Ty>) -> Expr {
        let wants_function = hint.is_some_and(|ty| matches!(self.table.shallow(ty), Ty::Fn(..)));
        let (message, help) = match meaning {
            Meaning::Value(value) => return value,
            Meaning::Rust(path) if !wants_function => return self.rust_path(spot, path),
            Meaning::Variant(ty, index) => return self.variant_value(spot, ty, index, hint),
            Meaning::Member(base, name, _)
                if !wants_function
                    || self.methods(&base.ty, name.name).is_empty()
                    || self.has_field(&base.ty, name.name) =>
            {
                return self.field(spot, base, name);
            }
            Meaning::Member(..) | Meaning::Function(..) | Meaning::Static(..) | Meaning::Rust(_) => {
                return self.function_value(spot, meaning, hint);
            }
            Meaning::Type(..) if wants_function => return self.function_value(spot, meaning, hint),
            Meaning::Type(ty, _) if self.firm(hint) != Some(Ty::Error) => {
                let report = self.error(NOT_A_VALUE, spot, format!("`{}` is a type, not a value", self.show(&ty)));
                return self.fail(spot, report.note("not supported yet: type tokens").help(self.how_to_make(&ty)));
            }
            Meaning::Type(..) => return build::invalid(spot),
            Meaning::Module(_) => {
                ("a module is not a value".to_owned(), "name one of its items: `module.item`".to_owned())
            }
            Meaning::Super | Meaning::Inherited(..) => (
                "`super()` is not a value".to_owned(),
                "it only calls a method of the parent: `super().name(..)`".to_owned(),
            ),
        };
        if self.firm(hint) == Some(Ty::Error) {
            return build::invalid(spot);
        }
        self.fail(spot, self.error(NOT_A_VALUE, spot, message).help(help))
    }
}

/// The program's enums that a module names, by the names of their variants.
#[salsa::tracked]
fn variants_in_scope(db: &dyn Db, module: Module, _key: ()) -> FxHashMap<Name, Vec<ItemId>> {
    let mut found = FxHashMap::<Name, Vec<ItemId>>::default();
    for &name in hir::names_in_scope(db, module) {
        let Some(Symbol::Item(id)) = hir::lookup(db, module, name) else { continue };
        let variants =
            (!prelude::is_std(db, id)).then(|| resolve::type_decl(db, id)).flatten().map(|decl| &decl.variants);
        for variant in variants.into_iter().flatten() {
            let enums = found.entry(variant.name.name).or_default();
            enums.extend((!enums.contains(&id)).then_some(id));
        }
    }
    found
}
