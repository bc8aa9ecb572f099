//! The `?` operator, and the conversion of the error that it returns.

use super::reveal::Purpose;
use super::{Infer, build};
use crate::hir::{self, Spot};
use crate::types::codes::QUESTION_MARK;
use crate::types::tree::{Arm, ErrorConversion, Expr, ExprKind, Stmt, StmtKind};
use crate::types::{Ty, adt, members, signature};

impl<'db> Infer<'db> {
    /// `operand?`
    pub(super) fn propagate(&mut self, spot: Spot, operand: &'db hir::Expr, hint: Option<&Ty>) -> Expr {
        let hint =
            self.firm(hint).filter(|ty| !matches!(ty, Ty::Trait(_))).map(|ty| Ty::result(ty, self.table.fresh()));
        let operand = self.infer(operand, hint.as_ref());
        let operand = self.look(operand, Purpose::Used);
        self.propagate_value(spot, operand)
    }

    /// `for x in stream?`, which is a construct of its own if the stream is no Result.
    pub(super) fn propagate_in_source(&mut self, spot: Spot, stream: &'db hir::Expr) -> Expr {
        let stream = self.infer(stream, None);
        let stream = self.look(stream, Purpose::Used);
        if !self.iterates_by_method(&stream.ty) {
            return self.propagate_value(spot, stream);
        }
        let report = self.error(hir::codes::NOT_SUPPORTED, spot, "not supported yet: fallible iteration");
        self.fail(spot, report.help("remove the `?`; if the items are Results, use it on each in the loop's body"))
    }

    fn propagate_value(&mut self, spot: Spot, operand: Expr) -> Expr {
        let (ty, found) = match &operand.ty {
            Ty::Result(ok, error) => ((**ok).clone(), self.table.shallow(error).clone()),
            Ty::Opaque | Ty::Rust(..) => (Ty::Opaque, Ty::Opaque),
            Ty::Error | Ty::Never => return operand,
            other => {
                let help = match other {
                    Ty::Option(_) => "turn `None` into an error first: `.ok_or(error)?`",
                    Ty::Future(_) => "this is a future: `await` it",
                    _ => "remove the `?`: this cannot fail",
                };
                let message = format!("Cannot use '?' on type '{}' - expected Result[T, E]", self.show(other));
                return self.fail(spot, self.error(QUESTION_MARK, spot, message).help(help));
            }
        };
        if self.flow.yields_at.is_some() && self.flow.ret != Ty::Error {
            let report = self.error(QUESTION_MARK, spot, "`?` cannot leave a fixture that yields");
            return Expr { ty, ..self.fail(spot, report.help("use `.unwrap()`, which fails the test")) };
        }
        let (ret, wanted) = (self.flow.ret.clone(), self.table.fresh());
        let result = Ty::result(self.table.fresh(), wanted.clone());
        if !self.table.unify(&ret, &result) {
            let message =
                format!("`?` needs a function that returns a Result, but this one returns `{}`", self.show(&ret));
            let help = format!(
                "declare it `-> Result[{}, {}]`, or handle the error here with `match` or `.unwrap()`",
                self.show(&ret),
                self.show(&found)
            );
            return Expr { ty, ..self.fail(spot, self.error(QUESTION_MARK, spot, message).help(help)) };
        }
        let wanted =
            if self.table.shallow(&ret).is_foreign() { Ty::Opaque } else { self.table.shallow(&wanted).clone() };
        match self.error_conversion(spot, &found, &wanted) {
            Some(error) => build::expr(spot, ty, ExprKind::Try { operand: Box::new(operand), error }),
            None => self.propagate_by_coercion(spot, operand, ty, &found, &wanted),
        }
    }

    fn error_conversion(&mut self, spot: Spot, found: &Ty, wanted: &Ty) -> Option<ErrorConversion> {
        let is_native = matches!(found, Ty::Adt(id, _) if adt(self.db, *id).native.is_some());
        if !found.is_foreign() && !wanted.is_foreign() && self.table.unify(found, wanted) {
            return Some(ErrorConversion::Same);
        }
        if let Some(from) = self.methods(wanted, "from".into()).into_iter().next() {
            let (signature, from) = (signature(self.db, from.def), self.instantiate(from));
            let gives_self = self.table.could_unify(&from.instantiate(signature, &signature.ret), wanted);
            if let ([param], true) = (&*signature.params, gives_self && !signature.takes_self() && !signature.is_async)
                && (found.is_foreign() == param.ty.is_foreign() || *found == Ty::Opaque)
                && self.table.unify(&from.instantiate(signature, &param.ty), found)
            {
                self.demand_of_callee(spot, &from, signature, wanted, false);
                return Some(ErrorConversion::From(from));
            }
        }
        if found.is_foreign() || wanted.is_foreign() || is_native && *wanted == Ty::Str {
            self.table.unify(found, wanted);
            return Some(ErrorConversion::Rust);
        }
        None
    }

    /// `?` where the error converts implicitly, as an adopter does to its trait.
    fn propagate_by_coercion(&mut self, spot: Spot, operand: Expr, ty: Ty, found: &Ty, wanted: &Ty) -> Expr {
        // The `from` that would convert it may be one that has been reported.
        if matches!(wanted, &Ty::Adt(id, _) if members::is_incomplete(self.db, id)) {
            return Expr { ty, ..build::invalid(spot) };
        }
        let local = self.temporary(spot, found);
        let Some(error) = self.try_coerce(self.read(spot, local), wanted) else {
            let (found, wanted) = (self.show(found), self.show(wanted));
            let help = match wanted {
                Ty::Adt(..) => format!("convert it with `.map_err(..)`, or let `{wanted}` adopt `From[{found}]`"),
                Ty::Str => "convert it: `.map_err((e) => str(e))?`".to_owned(),
                _ => "convert it with `.map_err(..)`".to_owned(),
            };
            let message = format!("`?` cannot turn the error type `{found}` into this function's `{wanted}`");
            return Expr { ty, ..self.fail(spot, self.error(QUESTION_MARK, spot, message).help(help)) };
        };
        let returned = build::expr(spot, self.flow.ret.clone(), ExprKind::Variant { index: 1, payload: vec![error] });
        let pattern = build::variant_pattern(operand.ty.clone(), 1, self.binding_pattern(spot, local));
        let leave = Arm {
            pattern,
            guard: None,
            body: build::statements(vec![Stmt { spot, kind: StmtKind::Return(Some(returned)) }]),
        };
        let arms = vec![self.ok_arm(spot, &operand.ty, &ty), leave];
        build::expr(spot, ty, ExprKind::Match { subject: Box::new(operand), arms })
    }
}
