//! The builtins that give a copy of an element or of an Option's contents, as places where they can be.

use super::Lower;
use crate::emit::ir::{HOLE, Kind, Node, Op, Pass, Prec, Shape, Step};
use crate::emit::repr;
use crate::hir::{self, Spot};
use crate::types::Ty;
use crate::types::tree::{Arg, Callee, Expr, ExprKind};

impl Lower<'_> {
    /// `get`, `first` or `last` as a place, so that what only looks at the element need not copy it.
    pub(super) fn lookup(&mut self, spot: Spot, option: &Ty, callee: &Callee, args: &[Arg]) -> Option<Node> {
        let collection = &args.first()?.value;
        let is_local = collection.root().is_some_and(|root| matches!(root.kind, ExprKind::Local(_)));
        if !is_local
            || !matches!(collection.ty, Ty::List(_) | Ty::Dict(..))
            || !repr::is_worth_a_reference(self.db, option)
        {
            return None;
        }
        let position = |text: &str| Op::new(text, Vec::new()).shape(Shape::Constant).at(spot, Ty::INT);
        let key = match (callee.def.function.name().as_str(), &args[1..]) {
            ("get", [key]) if key.index == 1 && !repr::holds_foreign(self.db, &key.value.ty) => self.expr(&key.value),
            ("first", []) => position("0"),
            ("last", []) => position("-1"),
            _ => return None,
        };
        let kind = Kind::Part { base: Box::new(self.expr(collection)), step: Step::Lookup(Box::new(key)) };
        Some(Node { spot, ty: option.clone(), kind })
    }

    /// `d.get(key, default)` or `option.unwrap_or(default)` as a place that is only read, where a copy could be large.
    pub(super) fn or_default(&mut self, expr: &Expr, callee: &Callee, args: &[Arg]) -> Option<Node> {
        let option = match (callee.def.function.name().as_str(), args) {
            _ if !matches!(expr.ty, Ty::List(_) | Ty::Set(_) | Ty::Dict(..) | Ty::Adt(..)) => return None,
            ("get", [_, _, _]) => self.lookup(expr.spot, &Ty::option(expr.ty.clone()), callee, &args[..2])?,
            ("unwrap_or", [Arg { value, .. }, _])
                if matches!(value.ty, Ty::Option(_)) && self.is_kept_elsewhere(value) =>
            {
                self.expr(value)
            }
            _ => return None,
        };
        let operands = vec![option.pass(Pass::Optional), self.expr(&args.last()?.value).pass(Pass::Own)];
        let op = Op::new(format!("*{HOLE}.unwrap_or(&rt::same({HOLE}))"), operands);
        Some(op.shape(Shape::Place).prec(Prec::Prefix).at(expr.spot, expr.ty.clone()))
    }

    /// Whether an Option is one that a method would have to copy in order to own it.
    pub(super) fn is_kept_elsewhere(&self, option: &Expr) -> bool {
        repr::is_worth_a_reference(self.db, &option.ty)
            && match &option.kind {
                ExprKind::Local(id) => !self.typed.locals.get(id.0 as usize).is_some_and(|it| it.mutable),
                ExprKind::Call { callee, .. } => {
                    hir::template(self.db, callee.def.function).is_some() && callee.def.function.name() == "get"
                }
                _ => option.root().is_some(),
            }
    }
}
