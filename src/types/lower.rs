//! Types as written to types as values.

use std::sync::Arc;

use super::codes::{ADOPTION, CANNOT_INFER, TYPE_ARGUMENTS, TYPE_TOO_LARGE, UNKNOWN_TYPE};
use super::display::count;
use super::resolve::{self, Unresolved};
use super::{Bound, BoundKind, Report, TraitRef, Ty, Tys, param_types, prelude, self_name};
use crate::db::{Db, Name};
use crate::hir::{self, Ident, ItemId, ItemKind, Loc, Module, Owner, Spot, Symbol, TypeParam, TypeRef, TypeRefKind};

/// What the names of types mean in a piece of text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scope {
    pub module: Module,
    /// `Self` and the type parameters. In an inherited method, those of the parent are the types that the child gives.
    pub names: Vec<(Name, Ty)>,
}

impl Scope {
    pub fn new(module: Module, params: &[Name], args: &[Ty]) -> Self {
        Self { module, names: params.iter().copied().zip(args.iter().cloned()).collect() }
    }

    pub fn get(&self, name: Name) -> Option<&Ty> {
        self.names.iter().rev().find(|(it, _)| *it == name).map(|(_, ty)| ty)
    }

    /// Keeps the uses of these parameters silent, as nobody knows what their bounds would have allowed.
    pub fn silence(&mut self, params: &[Name]) {
        self.names.extend(params.iter().map(|&name| (name, Ty::Error)));
    }

    pub fn self_ty(&self) -> Option<&Ty> {
        self.get(self_name())
    }
}

/// Whether a written parameter is really one more bound on the one before it, as `Hash` is in `[T with Eq, Hash]`.
fn continues_bounds(db: &dyn Db, module: Module, params: &[TypeParam], index: usize) -> bool {
    let names_trait = |param: &TypeParam| match resolve::name(db, module, param.name.name) {
        Some(Symbol::Item(id)) => resolve::is_trait(db, id),
        Some(Symbol::Rust(_)) => true,
        _ => false,
    };
    let bounded = params[..=index].iter().rposition(|param| !param.bounds.is_empty());
    bounded.is_some_and(|start| start < index && params[start + 1..=index].iter().all(names_trait))
}

pub fn param_names(db: &dyn Db, module: Module, params: &[TypeParam]) -> Vec<Name> {
    (0..params.len())
        .filter(|&index| !continues_bounds(db, module, params, index))
        .map(|it| params[it].name.name)
        .collect()
}

/// The type parameters of a type, trait or alias.
pub fn item_params(db: &dyn Db, id: ItemId) -> Vec<Name> {
    match &hir::item(db, id).kind {
        ItemKind::Type(hir::TypeDecl { type_params, .. }) | ItemKind::Alias { type_params, .. } => {
            param_names(db, id.module, type_params)
        }
        _ => Vec::new(),
    }
}

#[derive(Default)]
pub struct Bounds {
    pub valid: Vec<Bound>,
    /// The parameters with a bound that has been reported.
    pub failed: Vec<Name>,
}

pub struct Lower<'a> {
    pub db: &'a dyn Db,
    pub scope: &'a Scope,
    /// What numbers the spots of the text.
    pub owner: Owner,
    /// Whether the text is in a body, where what is left out becomes [`Ty::HOLE`].
    pub infers: bool,
    pub reports: &'a mut Vec<Report>,
}

impl<'a> Lower<'a> {
    /// For the text of a declaration.
    pub fn item(db: &'a dyn Db, scope: &'a Scope, id: ItemId, reports: &'a mut Vec<Report>) -> Self {
        Self { db, scope, owner: Owner::Item(id), infers: false, reports }
    }

    pub fn ty(&mut self, written: &TypeRef) -> Ty {
        let spot = written.spot;
        let ty = match &written.kind {
            TypeRefKind::Path { path, args } => self.path(spot, path, args),
            TypeRefKind::Tuple(parts) => Ty::tuple(parts.iter().map(|part| self.ty(part))),
            TypeRefKind::Function { params, ret } => Ty::Fn(self.all(params), Arc::new(self.ty(ret))),
            TypeRefKind::Infer if self.infers => Ty::HOLE,
            TypeRefKind::Infer => self.fail(
                Report::error(CANNOT_INFER, "types are inferred only inside a function's body")
                    .at(self.loc(spot))
                    .help("write the type in place of the `_`"),
            ),
            TypeRefKind::Invalid => Ty::Error,
        };
        match past_limit(&ty, self.loc(spot)) {
            Some(report) => self.fail(report),
            None => ty,
        }
    }

    pub fn all(&mut self, written: &[TypeRef]) -> Tys {
        if written.is_empty() { Tys::default() } else { written.iter().map(|it| self.ty(it)).collect() }
    }

    fn path(&mut self, spot: Spot, path: &[Ident], args: &[TypeRef]) -> Ty {
        if let [only] = path
            && let Some(ty) = self.scope.get(only.name)
        {
            return if args.is_empty() { ty.clone() } else { self.wrong_count(spot, only.name, 0, args.len()) };
        }
        let args = self.all(args);
        match resolve::path(self.db, self.scope.module, path) {
            Ok(Symbol::Item(id)) => self.apply(spot, id, args),
            Ok(Symbol::Rust(path)) if path.len() > 1 => Ty::Rust(path, args),
            Ok(Symbol::Rust(_) | Symbol::Module(_)) => self.not_a_type(spot, path[path.len() - 1].name, "a module"),
            Ok(Symbol::Invalid) => Ty::Error,
            Err(Unresolved::Name(name)) if hir::is_std(self.db, self.scope.module.file) => {
                match (name.name.as_str(), &*args) {
                    ("Never", []) => Ty::Never,
                    ("Future", [output]) => Ty::Future(Arc::new(output.clone())),
                    _ => self.unresolved(Unresolved::Name(name)),
                }
            }
            Err(unresolved) => self.unresolved(unresolved),
        }
    }

    /// The type that an item is with these arguments.
    pub fn apply(&mut self, spot: Spot, id: ItemId, mut args: Tys) -> Ty {
        let db = self.db;
        let builtin = prelude::is_builtin_class(db, id);
        if builtin && matches!(id.name.as_str(), "tuple" | "Callable") {
            return self.variadic(spot, id.name, &args);
        }
        let kind = &hir::item(db, id).kind;
        match kind {
            ItemKind::Type(_) => {}
            ItemKind::Alias { type_params, target } => {
                if let Some(generic) = self.renamed_generic(id, type_params, target) {
                    return self.apply(spot, generic, args);
                }
            }
            ItemKind::Invalid => return Ty::Error,
            _ => return self.not_a_type(spot, id.name, resolve::describe(db, id)),
        }
        let params = item_params(db, id);
        if args.is_empty() && !params.is_empty() {
            args = match self.scope.self_ty() {
                _ if self.infers => params.iter().map(|_| Ty::HOLE).collect(),
                Some(Ty::Adt(own, own_args)) if *own == id => own_args.clone(),
                _ => args,
            };
        }
        if args.len() != params.len() {
            return self.wrong_count(spot, id.name, params.len(), args.len());
        }
        match kind {
            ItemKind::Alias { .. } => alias(db, id, ()).0.substitute(&params, &args),
            ItemKind::Type(decl) if decl.kind == hir::TypeKind::Trait => Ty::Trait(TraitRef { id, args }),
            _ if builtin => prelude::builtin_type(id, &args),
            _ => Ty::Adt(id, args),
        }
    }

    /// The class behind an alias of the prelude that only spells it differently, as `type Tuple = tuple` does.
    fn renamed_generic(&self, id: ItemId, params: &[TypeParam], target: &TypeRef) -> Option<ItemId> {
        let TypeRefKind::Path { path, args } = &target.kind else { return None };
        if !params.is_empty() || !args.is_empty() || !prelude::is_std(self.db, id) {
            return None;
        }
        match resolve::path(self.db, id.module, path) {
            Ok(Symbol::Item(class)) => Some(class),
            _ => None,
        }
    }

    fn variadic(&mut self, spot: Spot, name: Name, args: &[Ty]) -> Ty {
        match (name.as_str(), args) {
            (_, []) if self.infers => Ty::HOLE,
            ("tuple", []) => self.wrong_count(spot, name, 2, 0),
            ("tuple", _) => Ty::tuple(args.iter().cloned()),
            (_, [Ty::Unit, ret]) => Ty::Fn(Tys::default(), Arc::new(ret.clone())),
            (_, [Ty::Tuple(params), ret]) => Ty::Fn(params.clone(), Arc::new(ret.clone())),
            (_, [param, ret]) => Ty::Fn([param.clone()].into(), Arc::new(ret.clone())),
            _ => self.wrong_count(spot, name, 2, args.len()),
        }
    }

    /// The bounds that a list of type parameters writes.
    pub fn bounds(&mut self, params: &[TypeParam]) -> Bounds {
        let mut bounds = Bounds::default();
        let mut bounded = None;
        for (index, param) in params.iter().enumerate() {
            let spelt;
            let written = if continues_bounds(self.db, self.scope.module, params, index) {
                let kind = TypeRefKind::Path { path: vec![param.name], args: Vec::new() };
                spelt = [TypeRef { spot: param.name.spot, kind }];
                &spelt[..]
            } else {
                bounded = self.scope.get(param.name.name).map(|ty| (param.name.name, ty));
                &param.bounds
            };
            for bound in written {
                match (self.bound(bound), bounded) {
                    (Some(kind), Some((_, &Ty::Param(param)))) => bounds.valid.push(Bound { param, kind }),
                    (None, Some((name, _))) => bounds.failed.push(name),
                    _ => {}
                }
            }
        }
        bounds
    }

    pub fn bound(&mut self, written: &TypeRef) -> Option<BoundKind> {
        match self.ty(written) {
            Ty::Trait(it) => Some(BoundKind::Trait(it)),
            Ty::Rust(path, args) => Some(BoundKind::Rust(path, args)),
            Ty::Error => None,
            other => {
                let report = Report::error(ADOPTION, format!("`{other}` is not a trait"))
                    .label(self.loc(written.spot), "only a trait can follow `with`")
                    .help("name a trait; a class gets another's members by `extends`");
                self.reports.push(report);
                None
            }
        }
    }

    fn unresolved(&mut self, unresolved: Unresolved) -> Ty {
        let nearby: Vec<Name> = self.scope.names.iter().map(|&(name, _)| name).collect();
        self.fail(unresolved.report(self.db, self.scope.module, self.owner, true, &nearby))
    }

    fn not_a_type(&mut self, spot: Spot, name: Name, what: &str) -> Ty {
        self.fail(Report::error(UNKNOWN_TYPE, format!("`{name}` is {what}, not a type")).at(self.loc(spot)).help(
            match what {
                "a module" => "name one of its types: `module.Name`",
                "a function" => "the type of a function is written `(A, B) -> R`",
                _ => "write the type of its value",
            },
        ))
    }

    fn wrong_count(&mut self, spot: Spot, name: Name, wanted: usize, given: usize) -> Ty {
        self.fail(wrong_type_argument_count(self.loc(spot), name, wanted, given))
    }

    fn fail(&mut self, report: Report) -> Ty {
        self.reports.push(report);
        Ty::Error
    }

    pub fn loc(&self, spot: Spot) -> Loc {
        Loc { owner: self.owner, spot }
    }
}

pub fn wrong_type_argument_count(loc: Loc, name: Name, wanted: usize, given: usize) -> Report {
    if wanted == 0 {
        return Report::error(TYPE_ARGUMENTS, format!("`{name}` takes no type arguments"))
            .at(loc)
            .help("remove the `[..]`");
    }
    Report::error(TYPE_ARGUMENTS, format!("`{name}` takes {}, but has {given}", count(wanted, "type argument")))
        .at(loc)
        .help(format!("write `{name}[{}]`, with a type in each place", vec![".."; wanted].join(", ")))
}

/// Why a type cannot be had, if it is too long or too large.
pub fn past_limit(ty: &Ty, loc: Loc) -> Option<Report> {
    let message = match ty {
        Ty::Tuple(parts) if parts.len() > Ty::MAX_TUPLE => format!("a tuple has at most {} elements", Ty::MAX_TUPLE),
        Ty::Fn(params, _) if params.len() > Ty::MAX_FN_PARAMS => {
            format!("a function value has at most {} parameters", Ty::MAX_FN_PARAMS)
        }
        _ if ty.is_too_large() => return Some(too_large(loc)),
        _ => return None,
    };
    Some(Report::error(TYPE_TOO_LARGE, message).at(loc).help("gather the values in a list or a model"))
}

pub fn too_large(loc: Loc) -> Report {
    Report::error(TYPE_TOO_LARGE, format!("this type has more than {} parts", Ty::MAX_SIZE))
        .at(loc)
        .help("give a part of it a name of its own, as a model or a newtype")
}

/// How many classes, traits or aliases one of them may build on, at any distance.
pub const MAX_ANCESTORS: usize = 100;

pub fn too_many_ancestors(db: &dyn Db, id: ItemId, what: &str) -> Report {
    Report::error(TYPE_TOO_LARGE, format!("`{}` builds on more than {MAX_ANCESTORS} other {what}", id.name))
        .at(super::name_loc(db, id))
        .help("merge some of them")
}

/// The aliases that an alias's target leads to. The search stops past the limit, and does not recurse as lowering does.
fn aliases_behind(db: &dyn Db, id: ItemId) -> Vec<ItemId> {
    let target = |id: ItemId| match &hir::item(db, id).kind {
        ItemKind::Alias { target, .. } => Some((id.module, target)),
        _ => None,
    };
    let (mut found, mut waiting) = (Vec::new(), Vec::from_iter(target(id)));
    while let Some((module, written)) = waiting.pop().filter(|_| found.len() <= MAX_ANCESTORS) {
        let (parts, last) = match &written.kind {
            TypeRefKind::Path { args: parts, .. } | TypeRefKind::Tuple(parts) => (parts, None),
            TypeRefKind::Function { params, ret } => (params, Some(&**ret)),
            TypeRefKind::Infer | TypeRefKind::Invalid => continue,
        };
        waiting.extend(parts.iter().chain(last).map(|part| (module, part)));
        if let TypeRefKind::Path { path, .. } = &written.kind
            && let Ok(Symbol::Item(next)) = resolve::path(db, module, path)
            && let Some(target) = target(next).filter(|_| !found.contains(&next))
        {
            found.push(next);
            waiting.push(target);
        }
    }
    found
}

/// An alias's target, and what is wrong with it.
#[salsa::tracked(cycle_result = alias_cycle)]
pub fn alias(db: &dyn Db, id: ItemId, _key: ()) -> (Ty, Vec<Report>) {
    let ItemKind::Alias { target, .. } = &hir::item(db, id).kind else { return (Ty::Error, Vec::new()) };
    if aliases_behind(db, id).len() > MAX_ANCESTORS {
        return (Ty::Error, vec![too_many_ancestors(db, id, "aliases")]);
    }
    let params = item_params(db, id);
    let scope = Scope::new(id.module, &params, &param_types(&params));
    let mut reports = Vec::new();
    let ty = Lower::item(db, &scope, id, &mut reports).ty(target);
    (ty, reports)
}

fn alias_cycle(db: &dyn Db, _: salsa::Id, id: ItemId, _key: ()) -> (Ty, Vec<Report>) {
    let report = Report::error(TYPE_TOO_LARGE, format!("the alias `{}` contains itself", id.name))
        .at(super::name_loc(db, id))
        .help("a model, an enum or a newtype may be recursive: use one of those");
    (Ty::Error, vec![report])
}
