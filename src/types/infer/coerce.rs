//! Making a value fit a type: literals that adapt, and the few implicit conversions.

use super::reveal::Purpose;
use super::{Infer, build};
use crate::hir::{self, BinaryOp, Literal, Spot, UnaryOp};
use crate::types::capability::Capability;
use crate::types::codes::TYPE_MISMATCH;
use crate::types::demand::Goal;
use crate::types::header::{header, lineage};
use crate::types::tree::{Conversion, Expr, ExprKind};
use crate::types::{AdtKind, BoundKind, Report, TraitRef, Ty, adt, habits, members, traits};

impl<'db> Infer<'db> {
    pub(super) fn check(&mut self, expr: &'db hir::Expr, ty: &Ty) -> Expr {
        let value = self.infer(expr, Some(ty));
        self.coerce(value, ty)
    }

    pub(super) fn coerce(&mut self, value: Expr, ty: &Ty) -> Expr {
        let (spot, found) = (value.spot, value.ty.clone());
        self.try_coerce(value, ty).unwrap_or_else(|| {
            let report = self.mismatch(spot, ty, &found);
            self.fail(spot, report)
        })
    }

    pub(super) fn try_coerce(&mut self, value: Expr, ty: &Ty) -> Option<Expr> {
        let (from, to) = (self.table.shallow(&value.ty), self.table.shallow(ty));
        if from == to {
            return Some(value);
        }
        let (from, to) = (from.clone(), to.clone());
        match (&from, &to) {
            (Ty::Never, _) => return Some(self.diverging_as(value, to)),
            (Ty::Opaque, Ty::Var(_)) => {
                let value = self.reveal(value, Purpose::Kept);
                return self.table.unify(&value.ty, &to).then_some(value);
            }
            (Ty::Var(_) | Ty::Error, _) | (_, Ty::Var(_) | Ty::Error) | (Ty::Rust(..), Ty::Rust(..) | Ty::Opaque) => {}
            (_, Ty::Opaque | Ty::Rust(..)) if !from.is_foreign() => return Some(self.give_to_rust(value, &to)),
            _ if from.is_number() && to.is_number() => {
                return (adapts(&value, &to) || from.widens_to(&to)).then(|| cast(value, &to));
            }
            (Ty::Trait(a), Ty::Trait(b)) if a.id == b.id => {}
            (Ty::Opaque, Ty::Trait(_)) => {
                let value = self.reveal(value, Purpose::Used);
                return if value.ty == Ty::Opaque {
                    Some(Expr { ty: to, ..value })
                } else {
                    self.try_coerce(value, &to)
                };
            }
            (_, Ty::Trait(wanted)) => {
                return self.adopts(value.spot, &from, wanted).then(|| build::convert(Conversion::ToTrait, value, to));
            }
            (Ty::Opaque | Ty::Rust(..), _) => return Some(self.convert_foreign(value, &to)),
            (Ty::Adt(..) | Ty::Param(_) | Ty::Trait(_), Ty::Fn(..)) => return self.callable_object(value, &to),
            (Ty::Fn(params, ret), Ty::Future(_)) if params.is_empty() && self.table.unify(ret, &to) => {
                return Some(match value.kind {
                    ExprKind::Closure { body, .. } => *body,
                    _ => build::expr(value.spot, to, ExprKind::CallValue { callee: Box::new(value), args: Vec::new() }),
                });
            }
            (Ty::Adt(..), Ty::Adt(..)) if self.is_self_as_parent(&from, &to) => {
                return Some(build::convert(Conversion::ToParent, value, to));
            }
            _ => {}
        }
        if !self.table.unify(&from, &to) {
            return None;
        }
        Some(if self.holds_foreign_for(&from, &to) { self.convert_foreign(value, &to) } else { value })
    }

    /// What never returns, as a value of type `ty`. It goes through a variable, so that it can be lent like any other.
    fn diverging_as(&mut self, value: Expr, ty: Ty) -> Expr {
        if matches!(ty, Ty::Unit | Ty::Trait(_) | Ty::Future(_) | Ty::Var(_) | Ty::Error) || ty.is_foreign() {
            return value;
        }
        let mut stmts = Vec::new();
        let stored = self.store(Expr { ty, ..value }, &mut stmts);
        build::after(stmts, stored)
    }

    /// Whether a type satisfies a trait, whose arguments it then decides.
    pub(super) fn adopts(&mut self, spot: Spot, ty: &Ty, wanted: &TraitRef) -> bool {
        let ty = self.table.resolve(ty);
        let fits = match traits::conformance_under(self.db, &self.bounds, &ty, wanted.id) {
            Some(args) => args.iter().zip(&*wanted.args).all(|(a, b)| self.table.unify(a, b)),
            None if Capability::of_trait(self.db, wanted.id).is_some() => true,
            None => matches!(ty, Ty::Adt(id, _) if members::is_incomplete(self.db, id)),
        };
        if fits {
            // A value of any trait can be printed. The program's own traits see to that.
            if matches!(ty, Ty::Param(_)) && Capability::of_trait(self.db, wanted.id).is_some() {
                self.demand_capability(spot, &ty, Capability::Display);
            }
            self.demand(spot, Goal::Satisfies(ty, BoundKind::Trait(wanted.clone())));
        }
        fits
    }

    /// In an inherited method, `self` may go where the class that declares the method is named.
    fn is_self_as_parent(&mut self, from: &Ty, to: &Ty) -> bool {
        let (Ty::Adt(child, _), Ty::Adt(parent, _)) = (from, to) else { return false };
        child != parent
            && *parent == self.instance.body.item()
            && self.scope.self_ty() == Some(&self.table.resolve(from))
            && lineage(self.db, *child).into_iter().any(|(id, args)| self.table.unify(&Ty::Adt(id, args), to))
    }

    /// Whether [`Self::coerce`] would take the value, for choosing among overloads.
    pub(super) fn accepts(&mut self, value: &Expr, ty: &Ty) -> bool {
        let (from, to) = (self.table.shallow(&value.ty), self.table.shallow(ty));
        *from == Ty::Never || from.widens_to(to) || adapts(value, to) || self.table.could_unify(&value.ty, ty)
    }

    /// Gives values that must agree the one type that they all fit.
    pub(super) fn join(&mut self, mut values: Vec<&mut Expr>) -> Ty {
        // A literal follows the other numbers, and a type that Incan knows says more than a foreign one.
        let rank = |value: &Expr, ty: &Ty| match ty {
            Ty::Never => 0,
            Ty::Error => 1,
            Ty::Opaque => 2,
            Ty::Int(_) if is_number_literal(value) => 3,
            _ if is_number_literal(value) => 4,
            _ => 5,
        };
        let mut joined = (0, Ty::Never);
        for value in &values {
            let ty = self.table.shallow(&value.ty);
            let rank = rank(value, ty);
            let may_lead = ty.is_number() || !joined.1.is_number();
            if rank > joined.0 && may_lead || rank == joined.0 && joined.1.widens_to(ty) {
                joined = (rank, ty.clone());
            }
        }
        for value in &mut values {
            **value = self.coerce(build::take(value), &joined.1);
        }
        joined.1
    }

    /// The hint that a value gives those that must agree with it. Numbers agree in other ways.
    pub(super) fn hint_from(&self, value: &Expr) -> Option<Ty> {
        let ty = self.table.shallow(&value.ty);
        (!ty.is_number() && !matches!(ty, Ty::Never | Ty::Opaque | Ty::Var(_))).then(|| ty.clone())
    }

    /// A hint that says what type a value will have.
    pub(super) fn firm(&self, hint: Option<&Ty>) -> Option<Ty> {
        hint.map(|ty| self.table.shallow(ty)).filter(|ty| !matches!(ty, Ty::Var(_) | Ty::Opaque)).cloned()
    }

    pub(super) fn mismatch(&mut self, spot: Spot, expected: &Ty, found: &Ty) -> Report {
        let (shown_expected, shown_found) = (self.show(expected), self.show(found));
        let message = format!("Type mismatch: expected '{shown_expected}', found '{shown_found}'");
        let report = Report::error(TYPE_MISMATCH, message).label(self.loc(spot), format!("this is `{shown_found}`"));
        for ty in [expected, found] {
            self.table.unify(ty, &Ty::Error);
        }
        match (&shown_expected, &shown_found) {
            (Ty::Adt(parent, _), Ty::Adt(child, _))
                if parent != child && lineage(self.db, *child).iter().any(|it| it.0 == *parent) =>
            {
                report.help("a subclass is not its parent: use a trait or an enum to accept several types")
            }
            (Ty::Adt(a, _), Ty::Adt(b, _)) if a != b && a.name == b.name => report
                .label(crate::types::name_loc(self.db, *a), "the expected type")
                .label(crate::types::name_loc(self.db, *b), "another type of the same name"),
            (Ty::Var(_), _) => report.help("only a model or an enum can contain itself: declare one"),
            (_, &Ty::Adt(id, _)) if self.wrapped(id) == Some(&shown_expected) => {
                report.help(if adt(self.db, id).variants.is_empty() {
                    "unwrap it: `.0`"
                } else {
                    "take its value: `.value()`"
                })
            }
            (&Ty::Adt(id, _), _) if self.wrapped(id) == Some(&shown_found) => {
                let function = if adt(self.db, id).variants.is_empty() { "" } else { ".from_value" };
                report.help(format!("convert it: `{}{function}(..)`", id.name))
            }
            (_, Ty::Unit) if self.table.variable(found).is_some() => {
                report.help(format!("a value that may be absent has the type `Option[{shown_expected}]`"))
            }
            _ => habits::for_mismatch(&shown_expected, &shown_found).into_iter().fold(report, Report::help),
        }
        .or_help(format!("give a value of type `{shown_expected}`, or change the type that is expected"))
    }

    /// What a newtype wraps, or the type of a value enum's values.
    fn wrapped(&self, id: hir::ItemId) -> Option<&'db Ty> {
        let adt = adt(self.db, id);
        if adt.kind == AdtKind::Newtype { Some(&adt.fields[0].ty) } else { header(self.db, id).backing.as_ref() }
    }
}

/// Whether the value is a number literal, or arithmetic on or a choice among nothing else.
pub fn is_number_literal(value: &Expr) -> bool {
    match &value.kind {
        ExprKind::Literal(literal) => matches!(literal, Literal::Int { .. } | Literal::Float(_)),
        ExprKind::Unary { op: UnaryOp::Invert, operand } => is_number_literal(operand),
        ExprKind::Unary { op: UnaryOp::Neg, operand } => value.ty == Ty::Float && is_number_literal(operand),
        ExprKind::Binary { lhs, rhs, .. } => is_number_literal(rhs) && is_number_literal(lhs),
        ExprKind::If { branches, otherwise } if value.ty.is_number() => {
            let outcomes = branches.iter().map(|it| &it.1).chain(otherwise).flat_map(|block| &block.value);
            outcomes.filter(|it| it.ty != Ty::Never).all(|it| is_number_literal(it))
        }
        _ => false,
    }
}

/// Whether the value is a literal that takes this type.
fn adapts(value: &Expr, ty: &Ty) -> bool {
    matches!((&value.ty, ty), (Ty::Int(_), Ty::Int(_)) | (Ty::Int(_) | Ty::Float, Ty::Float | Ty::F32))
        && is_number_literal(value)
}

/// A number as another type of number.
pub fn cast(mut value: Expr, ty: &Ty) -> Expr {
    fn retype(value: &mut Expr, ty: &Ty) {
        let is_integer = matches!(ty, Ty::Int(_));
        value.ty = ty.clone();
        match &mut value.kind {
            ExprKind::Unary { operand, .. } => retype(operand, ty),
            ExprKind::Binary { op: BinaryOp::Shl | BinaryOp::Shr | BinaryOp::Pow, lhs, .. } if is_integer => {
                retype(lhs, ty)
            }
            ExprKind::Binary { lhs, rhs, .. } => [lhs, rhs].into_iter().for_each(|it| retype(it, ty)),
            ExprKind::If { branches, otherwise } => {
                let outcomes = branches.iter_mut().map(|it| &mut it.1).chain(otherwise).flat_map(|it| &mut it.value);
                outcomes.filter(|it| it.ty != Ty::Never).for_each(|it| retype(it, ty));
            }
            _ => {}
        }
    }
    if value.ty == *ty {
        return value;
    }
    // Arithmetic on integers is not the same arithmetic on floats.
    let same_kind = matches!(value.ty, Ty::Int(_)) == matches!(ty, Ty::Int(_));
    if adapts(&value, ty) && (same_kind || matches!(value.kind, ExprKind::Literal(_))) {
        retype(&mut value, ty);
        return value;
    }
    build::convert(Conversion::Number, value, ty.clone())
}
