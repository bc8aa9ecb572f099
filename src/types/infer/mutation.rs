//! What may be assigned to, and what may be changed in place.

use super::Infer;
use super::locals::Origin;
use crate::diagnostics::{Edit, Fix};
use crate::hir::{ItemId, Loc, Spot};
use crate::types::codes::{IMMUTABLE, LOST_CHANGE, MISSING_MUT, OVERLAPPING_ARGUMENTS, TRAIT_AS_TYPE};
use crate::types::tree::{Expr, ExprKind, LocalId};
use crate::types::{Report, Ty, name_loc, prelude};

/// What a change to a place ends up changing.
#[derive(Clone, Copy, PartialEq)]
pub enum Root {
    Local(LocalId),
    Const(ItemId),
    /// A static, or a value that nothing else holds.
    Free,
    /// A copy of a list's element.
    ListCopy,
    /// A copy of a dict's value.
    DictCopy,
    /// What a type's own `__getitem__` gave.
    ItemCopy,
}

impl Infer<'_> {
    pub(super) fn root(&self, place: &Expr) -> Root {
        match &place.kind {
            ExprKind::Local(id) => Root::Local(*id),
            ExprKind::Const(id) => Root::Const(*id),
            ExprKind::Field { base, .. } | ExprKind::Index { base, .. } => self.root(base),
            ExprKind::Call { callee, .. } if callee.def.function.name() == "__getitem__" => Root::ItemCopy,
            ExprKind::Call { callee, args } if prelude::is_std(self.db, callee.def.function.item) => {
                match (callee.def.function.name().as_str(), &callee.self_ty) {
                    ("get", Some(Ty::Dict(..))) => Root::DictCopy,
                    ("get" | "first" | "last", Some(Ty::List(_))) => Root::ListCopy,
                    ("unwrap" | "expect" | "unwrap_or", Some(_)) => match args.first().map(|arg| self.root(&arg.value))
                    {
                        Some(copy @ (Root::ListCopy | Root::DictCopy)) => copy,
                        _ => Root::Free,
                    },
                    _ => Root::Free,
                }
            }
            _ => Root::Free,
        }
    }

    /// Checks that a field or element of the place may be assigned, or a mutating method called on it.
    pub(super) fn change_in_place(&mut self, place: &Expr) {
        self.change(place.spot, self.root(place));
    }

    fn change(&mut self, spot: Spot, root: Root) {
        let lost = |help| {
            Report::warning(LOST_CHANGE, "this changes a copy, which is then thrown away").at(self.loc(spot)).help(help)
        };
        let id = match root {
            Root::Local(id) => id,
            Root::Free => return,
            Root::Const(id) => return self.refuse_const(spot, id),
            Root::ListCopy => return self.report(lost("change the element itself: `xs[i].append(..)`")),
            Root::ItemCopy => {
                return self.report(lost("change it in a variable, and assign that back: `x[key] = item`"));
            }
            Root::DictCopy => {
                return self.report(lost(
                    "change the stored value: `d[key].append(..)` or `d.setdefault(key, []).append(..)`",
                ));
            }
        };
        let (local, facts) = self.locals.get(id);
        let Some(name) = local.name else { return };
        let report = match facts.origin {
            Origin::Receiver | Origin::Parameter(_) | Origin::ClosureParameter if !local.mutable => {
                self.immutable(spot, id)
            }
            _ if facts.depth < self.locals.depth => {
                lost("a closure has its own copy: make the change outside it, or return the new value")
            }
            _ if local.mutable || facts.is_warned => return,
            Origin::Element(root) => return self.change(spot, root),
            _ => {
                let report = Report::warning(MISSING_MUT, format!("`{name}` is changed in place, but is not `mut`"));
                let report = self.with_mut_advice(report.at(self.loc(spot)), id);
                self.locals.facts[id.0 as usize].is_warned = true;
                report
            }
        };
        self.report(report);
    }

    /// Checks that a variable may get a new value.
    pub(super) fn reassign(&mut self, spot: Spot, id: LocalId) {
        let (local, facts) = self.locals.get(id);
        // Rust may have given a reference to assign through.
        let is_lent = local.ty == Ty::Opaque
            && matches!(facts.origin, Origin::Element(_) | Origin::Pattern | Origin::ClosureParameter);
        if !local.mutable && !is_lent {
            let report = self.immutable(spot, id);
            self.report(report);
        } else if facts.depth < self.locals.depth {
            self.locals.all[id.0 as usize].shared = true;
        }
        self.check_replaceable(spot, id);
    }

    /// Reports a `mut` parameter of a trait's type that may get a value of another adopter.
    pub(super) fn check_replaceable(&mut self, spot: Spot, id: LocalId) {
        let (local, facts) = self.locals.get(id);
        if let (Ty::Trait(it), Origin::Parameter(_), true) = (&local.ty, facts.origin, local.mutable) {
            let report = self
                .error(TRAIT_AS_TYPE, spot, format!("a `mut` parameter of type `{it}` cannot be replaced as a whole"))
                .note("the caller's variable may have one adopter as its type")
                .help(format!("return the new value, or give the parameter a generic type: `[T with {it}]`"));
            self.report(report);
        }
    }

    fn immutable(&self, spot: Spot, id: LocalId) -> Report {
        let name = self.locals.get(id).0.name.unwrap_or_default();
        self.with_mut_advice(self.error(IMMUTABLE, spot, format!("Cannot mutate '{name}' - variable is immutable")), id)
    }

    fn with_mut_advice(&self, report: Report, id: LocalId) -> Report {
        let (local, facts) = self.locals.get(id);
        let name = local.name.unwrap_or_default();
        let report = report.label(facts.loc, "declared here");
        let add_mut = |spot, text: &str, safe| {
            let edits = vec![Edit { place: Loc { spot, ..facts.loc }, text: text.to_owned() }];
            Fix { title: format!("Declare `{name}` with `mut`"), safe, edits }
        };
        match facts.origin {
            Origin::Variable(Some(spot)) => {
                report.help(format!("declare it with `mut {name} = ..`")).fix(add_mut(spot, "mut ", true))
            }
            Origin::Variable(None) => report.help("put `mut` before the assignment that declares it"),
            Origin::Parameter(spot) if local.ty.is_scalar() => report
                .help(format!(
                    "declare the parameter `mut {name}`; the caller sees a new `{}` only if you return it",
                    local.ty
                ))
                .fix(add_mut(spot, "mut ", false)),
            // The caller would come to see the change, so these two are for the user to decide.
            Origin::Parameter(spot) => {
                let help = format!("declare the parameter `mut {name}`, or work on a copy: `mut {name} = {name}`");
                report.help(help).fix(add_mut(spot, "mut ", false))
            }
            Origin::Receiver => {
                report.help("declare the method with `mut self`").fix(add_mut(facts.loc.spot, "mut self", false))
            }
            _ => report.help(format!("work on a copy: `mut {name} = {name}`")),
        }
    }

    pub(super) fn refuse_const(&mut self, spot: Spot, id: ItemId) {
        let report = self.error(IMMUTABLE, spot, format!("Cannot mutate '{}' - it is a const", id.name));
        let report =
            if prelude::is_std(self.db, id) { report } else { report.label(name_loc(self.db, id), "declared here") };
        self.report(report.help(format!("declare it as a `static`, or change a copy: `mut copy = {}`", id.name)));
    }

    /// Reports a place that is, holds or lies in one that an `earlier` argument lends.
    pub(super) fn check_overlap(&mut self, earlier: &[&Expr], place: &Expr) {
        if let Some(other) = earlier.iter().find(|other| contains(other, place) || contains(place, other)) {
            let report = self
                .error(OVERLAPPING_ARGUMENTS, place.spot, "two `mut` parameters get the same place")
                .label(self.loc(other.spot), "it is also passed here");
            self.report(report.help("pass a copy for one of them: `mut copy = ..`"));
        }
    }
}

/// Whether `inner` is surely `outer` or a part of it.
fn contains(outer: &Expr, inner: &Expr) -> bool {
    outer.root().is_some()
        && (is_same(outer, inner)
            || matches!(&inner.kind, ExprKind::Field { base, .. } | ExprKind::Index { base, .. } if contains(outer, base)))
}

/// Whether two expressions are written alike and have no effect, so that they are one place or value.
pub fn is_same(a: &Expr, b: &Expr) -> bool {
    match (&a.kind, &b.kind) {
        (ExprKind::Field { base: a, index: i }, ExprKind::Field { base: b, index: j }) => i == j && is_same(a, b),
        (ExprKind::Index { base: a, index: i }, ExprKind::Index { base: b, index: j }) => {
            is_same(i, j) && is_same(a, b)
        }
        (ExprKind::Binary { op, lhs: a, rhs: i }, ExprKind::Binary { op: other, lhs: b, rhs: j }) => {
            op == other && is_same(i, j) && is_same(a, b)
        }
        (ExprKind::Local(_) | ExprKind::Static(_) | ExprKind::Literal(_), _) => a.kind == b.kind,
        _ => false,
    }
}
