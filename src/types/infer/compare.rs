//! Comparisons, their chains, and `in`.

use super::arguments::Operand;
use super::coerce::{cast, is_number_literal};
use super::iterate::viewed_dict;
use super::operators::{evaluated_backwards, float_type};
use super::reveal::Purpose;
use super::{Infer, build};
use crate::hir::{self, CompareOp, Literal, Spot};
use crate::types::capability::Capability;
use crate::types::codes::UNKNOWN_NAME;
use crate::types::tree::{Expr, ExprKind, Pat, PatKind};
use crate::types::{Ty, prelude};

impl<'db> Infer<'db> {
    pub(super) fn comparison(
        &mut self,
        spot: Spot,
        first: &'db hir::Expr,
        rest: &'db [(CompareOp, hir::Expr)],
    ) -> Expr {
        if let [(op, rhs)] = rest {
            let (lhs, rhs) = self.sides(first, *op, rhs);
            return self.compare(spot, *op, lhs, rhs);
        }
        let mut lhs = self.infer(first, None);
        // `a < b < c` is `a < b and b < c`, with `b` evaluated once.
        let mut links = Vec::new();
        for (op, rhs) in rest {
            let mut stmts = Vec::new();
            lhs = self.reusable(lhs, &mut stmts);
            let rhs = self.skippable(|this| this.compared_with(&lhs, *op, rhs));
            let rhs = self.reusable(rhs, &mut stmts);
            links.push((stmts, self.compare(spot, *op, std::mem::replace(&mut lhs, rhs.clone()), rhs)));
        }
        let chain = links
            .into_iter()
            .rfold(None, |later, (stmts, link)| Some(build::after(stmts, later.into_iter().fold(link, build::and))));
        chain.unwrap_or(lhs)
    }

    /// The operands of a comparison that is not a chain.
    pub(super) fn sides(&mut self, lhs: &'db hir::Expr, op: CompareOp, rhs: &'db hir::Expr) -> (Expr, Expr) {
        if !matches!(op, CompareOp::In | CompareOp::NotIn)
            && let Some(sides) = self.right_first(lhs, rhs)
        {
            return sides;
        }
        let (lhs, reported) = (self.infer(lhs, None), self.summary.reports.len());
        let value = self.compared_with(&lhs, op, rhs);
        // `shape is Circle(r)` looks like `found is Some(x)`, but binds nothing.
        if op == CompareOp::Eq && matches!(value.kind, ExprKind::Variant { .. }) {
            for report in self.summary.reports[reported..].iter_mut().filter(|it| it.code == UNKNOWN_NAME) {
                report.notes =
                    vec!["help: this compares two values; to take one apart, write `if let Pattern = value:`".into()];
                report.fixes.clear();
            }
        }
        (lhs, value)
    }

    /// Two operands of one type, if only the right one can say what that is, as in `[0] + weights`.
    pub(super) fn right_first(&mut self, lhs: &'db hir::Expr, rhs: &'db hir::Expr) -> Option<(Expr, Expr)> {
        if matches!(lhs.kind, hir::ExprKind::Literal(_)) || !is_written_out(lhs) || is_written_out(rhs) {
            return None;
        }
        let rhs = self.infer(rhs, None);
        let hint = self.hint_from(&rhs).filter(|ty| !ty.any(&Ty::is_foreign));
        Some((self.infer(lhs, hint.as_ref()), rhs))
    }

    /// The right operand of a comparison, which the left one gives a hint.
    fn compared_with(&mut self, lhs: &Expr, op: CompareOp, rhs: &'db hir::Expr) -> Expr {
        use hir::ExprKind::{List, Literal, Set, Tuple};
        let hint = self.hint_from(lhs).filter(|ty| !ty.is_foreign());
        if !matches!(op, CompareOp::In | CompareOp::NotIn) {
            return self.infer(rhs, hint.as_ref());
        }
        let (List(elements) | Set(elements) | Tuple(elements)) = &rhs.kind else { return self.infer(rhs, None) };
        let literals_adapt = || {
            self.table.shallow(&lhs.ty).is_number()
                && !is_number_literal(lhs)
                && elements.iter().all(|it| matches!(it.kind, Literal(_)))
        };
        let hint = hint.or_else(|| literals_adapt().then(|| lhs.ty.clone())).map(Ty::list);
        self.infer_iterable(Operand::Written(rhs), hint.as_ref())
    }

    pub(super) fn compare(&mut self, spot: Spot, op: CompareOp, lhs: Expr, rhs: Expr) -> Expr {
        let purpose = if matches!(op, CompareOp::In | CompareOp::NotIn) { Purpose::Kept } else { Purpose::Compared };
        let [mut lhs, mut rhs] = [lhs, rhs].map(|it| self.peek(it, purpose));
        let (symbol, method, capability) = match op {
            CompareOp::In | CompareOp::NotIn => return self.contains(spot, op, lhs, rhs),
            CompareOp::Eq => ("==", "__eq__", Capability::Eq),
            CompareOp::Ne => ("!=", "__ne__", Capability::Eq),
            CompareOp::Lt => ("<", "__lt__", Capability::Ord),
            CompareOp::Le => ("<=", "__le__", Capability::Ord),
            CompareOp::Gt => (">", "__gt__", Capability::Ord),
            CompareOp::Ge => (">=", "__ge__", Capability::Ord),
        };
        if lhs.ty == Ty::Never {
            lhs = self.coerce(lhs, &rhs.ty);
        }
        // A number may be compared with any number, so it does not tell the other operand's type.
        if lhs.ty.is_number() || rhs.ty.is_number() {
            lhs = self.beside(lhs, &rhs.ty);
            rhs = self.beside(rhs, &lhs.ty);
        }
        let compare =
            |lhs, rhs| build::expr(spot, Ty::Bool, ExprKind::Compare { op, lhs: Box::new(lhs), rhs: Box::new(rhs) });
        match (&lhs.ty, &rhs.ty) {
            (Ty::Opaque | Ty::Rust(..), _) | (_, Ty::Opaque | Ty::Rust(..)) => {
                return self.rust_compare(spot, op, lhs, rhs);
            }
            (Ty::Int(_), Ty::Int(_)) => {
                let (lhs_ty, rhs_ty) = (lhs.ty.clone(), rhs.ty.clone());
                return compare(adapted_if_it_fits(lhs, &rhs_ty), adapted_if_it_fits(rhs, &lhs_ty));
            }
            (a, b) if a.is_number() && b.is_number() => {
                let ty = float_type(&lhs, &rhs);
                return compare(cast(lhs, &ty), cast(rhs, &ty));
            }
            // No equality of the payload is needed to tell `None`.
            (Ty::Option(_), _)
                if capability == Capability::Eq
                    && rhs.kind == ExprKind::Literal(Literal::None)
                    && self.table.unify(&lhs.ty, &rhs.ty) =>
            {
                let none = Pat { spot: rhs.spot, ty: lhs.ty.clone(), kind: PatKind::Literal(Literal::None) };
                let is_none = build::is(spot, lhs, none);
                return if op == CompareOp::Eq { is_none } else { build::not(is_none) };
            }
            (_, Ty::Option(_))
                if capability == Capability::Eq
                    && lhs.kind == ExprKind::Literal(Literal::None)
                    && self.table.unify(&lhs.ty, &rhs.ty) =>
            {
                return self.compare(spot, op, rhs, lhs);
            }
            (Ty::Adt(..) | Ty::Param(_), _) => {
                let methods = self.methods(&lhs.ty, method.into());
                let is_written = methods.first().is_some_and(|it| !prelude::is_std(self.db, it.def.function.item));
                if is_written {
                    return Expr { ty: Ty::Bool, ..self.call_overloads(spot, methods, Some(lhs), vec![rhs.into()]) };
                }
            }
            _ => {}
        }
        let rhs_ty = rhs.ty.clone();
        let Some(rhs) = self.try_coerce(rhs, &lhs.ty) else {
            return Expr { ty: Ty::Bool, ..self.cannot_compare(spot, symbol, &lhs.ty, &rhs_ty) };
        };
        self.demand_capability(spot, &lhs.ty, capability);
        compare(lhs, rhs)
    }

    fn cannot_compare(&mut self, spot: Spot, symbol: &str, lhs: &Ty, rhs: &Ty) -> Expr {
        let (lhs, rhs) = (self.show(lhs), self.show(rhs));
        let report =
            self.error(crate::types::codes::OPERANDS, spot, format!("`{symbol}` cannot compare `{lhs}` with `{rhs}`"));
        let help = match (&lhs, &rhs) {
            (_, Ty::Unit) => {
                format!("a `{lhs}` is never `None`; a value that may be absent has the type `Option[{lhs}]`")
            }
            _ => crate::types::habits::for_mismatch(&lhs, &rhs)
                .unwrap_or_else(|| "both sides must have one type, or be numbers".to_owned()),
        };
        self.fail(spot, report.help(help))
    }

    fn contains(&mut self, spot: Spot, op: CompareOp, element: Expr, container: Expr) -> Expr {
        let container = self.look(viewed_dict(container, true), Purpose::Used);
        if container.ty.is_foreign() {
            return self.rust_compare(spot, op, element, container);
        }
        let call = self.call_dunder(
            spot,
            container,
            "__contains__",
            vec![Operand::Checked(element)],
            "cannot be searched with `in`",
        );
        let found = Expr { ty: Ty::Bool, ..evaluated_backwards(call) };
        if op == CompareOp::In { found } else { build::not(found) }
    }
}

/// Integers of any two types can be compared, but most plainly if they have the same.
fn adapted_if_it_fits(value: Expr, ty: &Ty) -> Expr {
    match (&value.kind, ty) {
        (&ExprKind::Literal(Literal::Int { magnitude, negative }), Ty::Int(int)) if int.holds(magnitude, negative) => {
            cast(value, ty)
        }
        _ => value,
    }
}

/// Whether the value is made of literals alone, so that its type is open to what is expected of it.
fn is_written_out(expr: &hir::Expr) -> bool {
    use hir::ExprKind::{Call, Dict, List, Literal, Name, Set, Tuple};
    match &expr.kind {
        Literal(_) => true,
        List(parts) | Set(parts) | Tuple(parts) => parts.iter().all(is_written_out),
        Dict(pairs) => pairs.iter().all(|(key, value)| is_written_out(key) && is_written_out(value)),
        Call { callee, args } => {
            matches!(&callee.kind, Name(it) if ["Some", "Ok", "Err"].contains(&it.name.as_str()))
                && args.iter().all(|arg| is_written_out(&arg.value))
        }
        _ => false,
    }
}
