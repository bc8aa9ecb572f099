//! What may be written at the cursor.

use rowan::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use super::describe::describe;
use super::names::{Names, Site, Target, at_name, visit_tokens};
use super::{Role, is_source, manifest};
use crate::db::{Db, File, Name};
use crate::diagnostics::Span;
use crate::hir::{self, ItemKind};
use crate::syntax::ast::{self, AstNode};
use crate::syntax::{Kind, Node, Token};
use crate::types::{self, Ty};

pub struct Completion {
    pub name: String,
    /// A `Parameter` is the name of an argument.
    pub role: Role,
    pub detail: Option<String>,
}

impl Completion {
    pub(super) fn new(name: &str, role: Role) -> Self {
        Self { name: name.to_owned(), role, detail: None }
    }

    fn of(db: &dyn Db, name: &str, target: &Target) -> Self {
        match describe(db, target) {
            Some(it) => Self { detail: Some(it.signature), ..Self::new(name, it.role) },
            None => Self::new(name, Role::Module),
        }
    }
}

/// The likeliest come first. The editor filters them by what has been typed.
pub fn complete(db: &dyn Db, file: File, cursor: TextSize) -> Vec<Completion> {
    if !is_source(db, file) {
        return manifest::complete(db, file, cursor);
    }
    let names = Names::new(db, file, TextRange::empty(cursor));
    let mut found = at_name(db, file, cursor, |site| candidates(&names, site)).unwrap_or_default();
    let mut seen = FxHashSet::default();
    found.retain(|it| {
        !it.name.contains(super::mend::PLACEHOLDER) && seen.insert((it.name.clone(), it.role == Role::Parameter))
    });
    found
}

fn candidates(names: &Names, site: Site) -> Option<Vec<Completion>> {
    let segments = site.segments();
    let qualifier = &segments[..segments.len().saturating_sub(1)];
    Some(match site.above(0).kind() {
        Kind::MemberExpr => {
            let mut base = ast::MemberExpr::cast(site.above(0))?.base()?;
            while let ast::Expr::ParenExpr(group) = base {
                base = group.inner()?;
            }
            let of_namespace = names.expr(site, base).and_then(|target| inside(names, &target));
            of_namespace.or_else(|| Some(members(names, names.facts.ty(base.range())?, true)))?
        }
        Kind::ModulePath => modules(names, site, ast::ModulePath::cast(site.above(0))?, qualifier),
        Kind::ImportItem => {
            let path = site.within::<ast::FromImport>()?.path()?;
            modules(names, site, path, &path.segments().collect::<Vec<_>>())
        }
        Kind::Path if !qualifier.is_empty() => inside(names, &names.segments(site, qualifier)?)?,
        Kind::Path => {
            let subject = names.facts.ty(site.above(1).range()).filter(|_| site.above(1).kind() == Kind::PathPat);
            let variants = subject.map(|ty| members(names, ty, false)).unwrap_or_default();
            let is_decorator = site.above(1).kind() == Kind::Decorator;
            let fits =
                |it: &Completion| is_decorator || !matches!(it.role, Role::Function | Role::Const | Role::Variable);
            let variants = variants.into_iter().filter(|it| it.role == Role::Variant);
            variants.chain(type_params(site)).chain(globals(names, site).into_iter().filter(fits)).collect()
        }
        Kind::NameExpr | Kind::Skipped => {
            let keywords = Kind::RESERVED.iter().chain(&["async", "await", "assert", "loop"]);
            let keywords = keywords.map(|word| Completion::new(word, Role::Keyword));
            let arguments = argument_names(names, site).unwrap_or_default();
            locals(names, site).into_iter().chain(arguments).chain(globals(names, site)).chain(keywords).collect()
        }
        _ => return None,
    })
}

/// Where the cursor starts an argument: the callee's parameters or fields that have not been given yet.
fn argument_names(names: &Names, site: Site) -> Option<Vec<Completion>> {
    let (db, argument, call) = (names.db, ast::Arg::cast(site.above(1))?, ast::CallExpr::cast(site.above(2))?);
    let of_node = |node: Node| {
        let params = ast::Function::cast(node)?.params();
        Some(params.filter_map(|it| Some(Name::from(it.name()?.text()))).collect::<Vec<_>>())
    };
    let slots = match names.expr(site, call.callee()?).filter(|_| argument.name().is_none())? {
        Target::Item(id) if matches!(hir::item(db, id).kind, ItemKind::Type(_)) && !types::is_trait(db, id) => {
            types::adt(db, id).fields.iter().map(|field| field.name).filter(|name| name != "0").collect()
        }
        callee => {
            let Span { file, range } = callee.declaration(db)?;
            at_name(db, file, range.start(), |declared| of_node(declared.above(0)))?
        }
    };
    let by_position = call.args().take_while(|it| it.name().is_none() && it.range() != argument.range()).count();
    let is_free = |slot: &&Name| call.args().filter_map(ast::Arg::name).all(|name| **slot != name.text());
    Some(slots.iter().skip(by_position).filter(is_free).map(|name| Completion::new(name, Role::Parameter)).collect())
}

/// What may follow a module or a type and a `.`. `None` for a value.
fn inside(names: &Names, namespace: &Target) -> Option<Vec<Completion>> {
    let db = names.db;
    match *namespace {
        Target::Module(file) => {
            let completion =
                |name: Name| Some(Completion::of(db, &name, &Target::of_symbol(hir::export(db, file, name).ok()?)?));
            Some(hir::exported_names(db, file).into_iter().filter_map(completion).collect())
        }
        Target::Item(id) => match &hir::item(db, id).kind {
            ItemKind::Type(decl) if decl.kind != hir::TypeKind::Trait => {
                let params = types::adt(db, id).params.iter().copied().map(Ty::Param).collect();
                Some(members(names, &Ty::Adt(id, params), false))
            }
            _ => None,
        },
        Target::Rust(ref path) => path.is_empty().then(|| manifest::crates(db)),
        Target::Member(_) | Target::Local(_) => None,
    }
}

/// The fields and methods of a value, or the variants and static methods of its type.
fn members(names: &Names, ty: &Ty, of_value: bool) -> Vec<Completion> {
    let db = names.db;
    let mut found = Vec::new();
    if of_value {
        let field =
            |(name, ty): (Name, Ty)| Completion { detail: Some(ty.to_string()), ..Completion::new(&name, Role::Field) };
        found.extend(types::fields(db, &names.facts.bounds, ty).into_iter().map(field));
    } else if let &Ty::Adt(id, _) = ty {
        let variants = types::adt(db, id).variants.iter();
        found
            .extend(variants.filter_map(|it| Some(Completion::of(db, &it.name, &Target::of_member(db, id, it.name)?))));
    }
    for method in types::methods(db, &names.facts.bounds, ty).into_iter().map(|callee| callee.def.function) {
        let takes_self =
            matches!(hir::function(db, method).receiver, Some((hir::Receiver::Plain | hir::Receiver::Mut, _)));
        if takes_self == of_value {
            found.push(Completion::of(db, &method.name(), &Target::of_function(db, method)));
        }
    }
    found
}

/// What may follow `segments` in an import: submodules, and the items of the module so far.
fn modules(names: &Names, site: Site, path: ast::ModulePath, segments: &[Token]) -> Vec<Completion> {
    let (db, module) = (names.db, names.module(site));
    if path.root().is_some_and(|root| root.kind() == Kind::RustKw) {
        return if segments.is_empty() { manifest::crates(db) } else { Vec::new() };
    }
    let submodules = hir::submodules(db, module, path.range(), segments.len());
    let takes_items = site.above(0).kind() == Kind::ImportItem || site.within::<ast::Import>().is_some();
    let parent = segments.last().filter(|_| takes_items).and_then(|last| hir::import_symbol(db, module, last.range()));
    let items = parent.and_then(Target::of_symbol).and_then(|parent| inside(names, &parent)).unwrap_or_default();
    items.into_iter().chain(submodules.iter().map(|name| Completion::new(name, Role::Module))).collect()
}

fn globals(names: &Names, site: Site) -> Vec<Completion> {
    let (db, module) = (names.db, names.module(site));
    let targets = hir::names_in_scope(db, module).iter().copied();
    let mut targets: Vec<_> =
        targets.filter_map(|it| Some((it, Target::of_symbol(hir::lookup(db, module, it)?)?))).collect();
    targets.retain(|(_, target)| !matches!(target, &Target::Item(id) if hir::item(db, id).kind == ItemKind::Invalid));
    targets.sort_by_key(|(_, target)| matches!(target, Target::Item(id) if hir::is_std(db, id.module.file)));
    targets.iter().map(|(name, target)| Completion::of(db, name, target)).collect()
}

fn type_params(site: Site) -> Vec<Completion> {
    let params =
        site.ancestors.iter().flat_map(|node| node.children()).filter_map(|it| ast::TypeParam::cast(it)?.name());
    params.map(|name| Completion::new(name.text(), Role::TypeParam)).collect()
}

/// The variables that are bound in a scope around the cursor, the latest first.
fn locals(names: &Names, cursor: Site) -> Vec<Completion> {
    let Some(&outermost) = cursor.ancestors.iter().find(|it| matches!(it.kind(), Kind::Function | Kind::ValueDecl))
    else {
        return Vec::new();
    };
    let (at, mut found) = (cursor.token.range(), Vec::new());
    visit_tokens(outermost, outermost.range(), &mut |site| {
        let range = site.token.range();
        let is_visible = site.above(0).kind() != Kind::TypeParam && reaches(site, at);
        let is_self =
            site.above(0).kind() == Kind::Receiver && site.token.kind().is_word() && site.token.kind() != Kind::MutKw;
        if is_visible && (is_self || names.resolve(site) == Some(Target::Local(Span { file: names.file, range }))) {
            let detail = names.facts.ty(range).map(Ty::to_string);
            found.push(Completion { detail, ..Completion::new(site.token.text(), Role::Variable) });
        }
    });
    found.reverse();
    found
}

/// Whether a variable that is bound at `binding` can be used at `at`.
fn reaches(binding: Site, at: TextRange) -> bool {
    let is_after = |range: TextRange| range.end() < at.start();
    let mut around = binding.ancestors.iter().rev().copied();
    let Some(scope) = around.clone().find(|&node| is_scope(node)) else { return false };
    // An assignment or a loop's header cannot use what it binds.
    let starts_after = match around.find(|&node| is_scope(node) || node.kind() == Kind::Assign) {
        Some(node) if node.kind() == Kind::Assign => node.children().last().map_or(node.range(), Node::range),
        Some(node) if node.kind() == Kind::For => node.header(),
        _ => binding.token.range(),
    };
    scope.range().contains_range(at) && (is_after(starts_after) || scope.kind() == Kind::Comprehension)
}

fn is_scope(node: Node) -> bool {
    use Kind::*;
    matches!(node.kind(), Function | Block | For | While | Branch | Arm | Closure | Comprehension)
}
