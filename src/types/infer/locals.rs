//! Variables, and the scopes that name them.

use rustc_hash::FxHashMap;

use super::mutation::Root;
use super::{Infer, Resolution, build};
use crate::db::Name;
use crate::hir::{Ident, ItemId, Loc, Spot};
use crate::types::tree::{Expr, ExprKind, Local, LocalId, Pat, PatKind, Stmt, StmtKind};
use crate::types::{Ty, lower};

/// Names a variable from one pass to the next: the spot that binds it, and a number if that spot binds several.
pub type Key = (Spot, usize);

#[derive(Default)]
pub struct Locals {
    pub all: Vec<Local>,
    /// Beside `all`.
    pub facts: Vec<Facts>,
    visible: FxHashMap<Name, Binding>,
    /// What each name in an open scope meant before.
    hidden: Vec<(Name, Option<Binding>)>,
    /// How many closures enclose the code being checked.
    pub depth: u32,
}

#[derive(Clone, Copy)]
pub struct Binding {
    pub local: LocalId,
    /// The static that the variable is another name for.
    pub alias: Option<ItemId>,
}

pub struct Facts {
    pub origin: Origin,
    pub loc: Loc,
    pub depth: u32,
    /// Whether a change in place without `mut` has been pointed out.
    pub is_warned: bool,
    /// For a closure, the variable that it assigns to.
    pub shares: Option<LocalId>,
    key: Option<Key>,
}

/// How a variable came to be, which decides how it may change.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// With the spot in the signature where `mut` would go.
    Parameter(Spot),
    Receiver,
    /// With the text that `mut ` would replace, if that changes nothing else.
    Variable(Option<Spot>),
    /// A `for` variable, with what a change to it changes.
    Element(Root),
    Pattern,
    ClosureParameter,
    Temporary,
}

impl Locals {
    pub fn find(&self, name: Name) -> Option<Binding> {
        self.visible.get(&name).copied()
    }

    pub fn visible_names(&self) -> Vec<Name> {
        self.visible.keys().copied().collect()
    }

    pub fn get(&self, id: LocalId) -> (&Local, &Facts) {
        (&self.all[id.0 as usize], &self.facts[id.0 as usize])
    }

    pub fn name(&mut self, name: Name, binding: Binding) {
        self.hidden.push((name, self.visible.insert(name, binding)));
    }

    /// Starts a scope, which ends when the mark is given to [`Self::leave`].
    pub fn enter(&self) -> usize {
        self.hidden.len()
    }

    pub fn leave(&mut self, mark: usize) {
        for (name, earlier) in self.hidden.drain(mark..).rev() {
            match earlier {
                Some(binding) => self.visible.insert(name, binding),
                None => self.visible.remove(&name),
            };
        }
    }

    /// The variables that have been named since the mark, and still are.
    pub fn named_since(&self, mark: usize) -> Vec<LocalId> {
        let mut ids: Vec<LocalId> = self.hidden[mark..].iter().map(|(name, _)| self.visible[name].local).collect();
        ids.sort();
        ids.dedup();
        ids
    }

    /// Adds a variable, and names it in the current scope.
    pub fn add(&mut self, local: Local, origin: Origin, loc: Loc, key: Option<Key>) -> LocalId {
        let id = LocalId(self.all.len() as u32);
        if let Some(name) = local.name {
            self.name(name, Binding { local: id, alias: None });
        }
        self.all.push(local);
        self.facts.push(Facts { origin, loc, depth: self.depth, is_warned: false, shares: None, key });
        id
    }
}

impl Infer<'_> {
    /// Binds a name in a body: by an assignment, a pattern, a `for` or a closure.
    pub(super) fn bind(&mut self, ident: Ident, ty: &Ty, origin: Origin, mutable: bool) -> LocalId {
        let name = (ident.name != "_").then_some(ident.name);
        let local = self.declare(name, (ident.spot, 0), ty, origin, mutable);
        self.note(ident.spot, Resolution::Local(self.loc(ident.spot)));
        self.note_type(ident.spot, ty);
        local
    }

    /// Every variable starts here, but for a function's parameter and a temporary that only holds a value.
    pub(super) fn declare(&mut self, name: Option<Name>, key: Key, ty: &Ty, origin: Origin, mutable: bool) -> LocalId {
        if let Some(learnt) = self.learnt.get(&key) {
            let learnt = self.table.fill_holes(learnt);
            self.table.unify(ty, &learnt);
        }
        let mut ty = self.table.shallow(ty).clone();
        if ty.is_too_large() {
            self.report(lower::too_large(self.loc(key.0)));
            ty = Ty::Error;
        }
        self.locals.add(Local { name, ty, mutable, shared: false }, origin, self.loc(key.0), Some(key))
    }

    pub(super) fn temporary(&mut self, spot: Spot, ty: &Ty) -> LocalId {
        let local = Local { name: None, ty: ty.clone(), mutable: false, shared: false };
        self.locals.add(local, Origin::Temporary, self.loc(spot), None)
    }

    pub(super) fn read(&self, spot: Spot, local: LocalId) -> Expr {
        build::expr(spot, self.locals.get(local).0.ty.clone(), ExprKind::Local(local))
    }

    pub(super) fn binding_pattern(&self, spot: Spot, local: LocalId) -> Pat {
        Pat { spot, ty: self.locals.get(local).0.ty.clone(), kind: PatKind::Bind(local) }
    }

    /// Evaluates a value into a temporary, and gives that.
    pub(super) fn store(&mut self, value: Expr, stmts: &mut Vec<Stmt>) -> Expr {
        let value = Expr { ty: self.inhabited(&value.ty), ..value };
        let (spot, local) = (value.spot, self.temporary(value.spot, &value.ty));
        stmts.push(Stmt { spot, kind: StmtKind::Let { pattern: self.binding_pattern(spot, local), value } });
        self.read(spot, local)
    }

    /// An expression that can stand for the value more than once.
    pub(super) fn reusable(&mut self, value: Expr, stmts: &mut Vec<Stmt>) -> Expr {
        fn is_plain(value: &Expr) -> bool {
            match &value.kind {
                ExprKind::Local(_) | ExprKind::Const(_) | ExprKind::Literal(_) | ExprKind::Invalid => true,
                ExprKind::Field { base, .. } => is_plain(base),
                _ => super::coerce::is_number_literal(value),
            }
        }
        if is_plain(&value) { value } else { self.store(value, stmts) }
    }

    /// What this pass has found out about the variables, with a hole for each part that is still unknown.
    pub(super) fn lessons(&self) -> FxHashMap<Key, Ty> {
        fn with_holes(ty: &Ty) -> Ty {
            if matches!(ty, Ty::Error | Ty::Var(_)) { Ty::HOLE } else { ty.map_parts(with_holes) }
        }
        let locals = self.locals.all.iter().zip(&self.locals.facts);
        locals.filter_map(|(local, facts)| Some((facts.key?, with_holes(&self.table.resolve(&local.ty))))).collect()
    }
}
