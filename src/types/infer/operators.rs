//! Unary and binary operators: on numbers by the language's rules, and on anything else by a method.

use super::arguments::{Argument, Operand};
use super::coerce::{cast, is_number_literal};
use super::reveal::Purpose;
use super::{Infer, build};
use crate::hir::{self, BinaryOp, Literal, Spot, UnaryOp};
use crate::types::codes::OPERANDS;
use crate::types::demand::Goal;
use crate::types::tree::{Callee, Expr, ExprKind};
use crate::types::{BoundKind, TraitRef, Ty, habits, members, trait_def};

/// An operator's symbol, the stem of its method's name, and its trait in `std.traits.ops`.
pub fn spelling(op: BinaryOp) -> (&'static str, &'static str, &'static str) {
    match op {
        BinaryOp::And => ("and", "", ""),
        BinaryOp::Or => ("or", "", ""),
        BinaryOp::Add => ("+", "add", "Add"),
        BinaryOp::Sub => ("-", "sub", "Sub"),
        BinaryOp::Mul => ("*", "mul", "Mul"),
        BinaryOp::Div => ("/", "div", "Div"),
        BinaryOp::FloorDiv => ("//", "floordiv", "FloorDiv"),
        BinaryOp::Mod => ("%", "mod", "Mod"),
        BinaryOp::Pow => ("**", "pow", "Pow"),
        BinaryOp::MatMul => ("@", "matmul", "MatMul"),
        BinaryOp::BitAnd => ("&", "and", "BitAnd"),
        BinaryOp::BitOr => ("|", "or", "BitOr"),
        BinaryOp::BitXor => ("^", "xor", "BitXor"),
        BinaryOp::Shl => ("<<", "lshift", "Shl"),
        BinaryOp::Shr => (">>", "rshift", "Shr"),
        BinaryOp::PipeForward => ("|>", "pipe_forward", "PipeForward"),
        BinaryOp::PipeBackward => ("<|", "pipe_backward", "PipeBackward"),
    }
}

impl<'db> Infer<'db> {
    pub(super) fn unary(&mut self, spot: Spot, op: UnaryOp, operand: &'db hir::Expr, hint: Option<&Ty>) -> Expr {
        if op == UnaryOp::Not {
            return Expr { spot, ..build::not(self.condition(operand)) };
        }
        let operand = self.arithmetic_operand(Operand::Written(operand), hint);
        let operand = self.look(operand, Purpose::Used);
        let (symbol, method, trait_name) =
            if op == UnaryOp::Neg { ("-", "__neg__", "Neg") } else { ("~", "__invert__", "Not") };
        let ty = match (op, &operand.ty) {
            (_, Ty::Opaque | Ty::Rust(..)) => return self.rust_unary(spot, op, operand),
            (UnaryOp::Neg, Ty::Float | Ty::F32) => Some(operand.ty.clone()),
            (UnaryOp::Neg, Ty::Int(int)) if !int.is_signed() => operand.ty.widens_to(&Ty::INT).then_some(Ty::INT),
            (_, Ty::Int(_)) => self.integer_type(&[&operand], hint),
            _ => None,
        };
        if let Some(ty) = ty {
            return build::expr(spot, ty.clone(), ExprKind::Unary { op, operand: Box::new(cast(operand, &ty)) });
        }
        let mut methods = self.methods(&operand.ty, method.into());
        if methods.is_empty() && matches!(operand.ty, Ty::Param(_)) {
            methods.extend(self.generic_operator(spot, trait_name, &operand.ty, None));
        }
        if !methods.is_empty() {
            return self.call_overloads(spot, methods, Some(operand), Vec::new());
        }
        let report = self.error(OPERANDS, spot, format!("`{symbol}` is not defined for `{}`", self.show(&operand.ty)));
        let report = if operand.ty == Ty::Bool { report.help("the negation of a `bool` is `not x`") } else { report };
        self.lacking(spot, &operand.ty, method, report)
    }

    pub(super) fn binary(
        &mut self,
        spot: Spot,
        op: BinaryOp,
        lhs: &'db hir::Expr,
        rhs: &'db hir::Expr,
        hint: Option<&Ty>,
    ) -> Expr {
        if op == BinaryOp::Or {
            let lhs = self.condition_with(lhs, habits::for_default);
            // In `name or "nobody"` the mistake is one.
            let rhs = self
                .skippable(|this| if lhs.ty == Ty::Error { this.check(rhs, &Ty::Error) } else { this.condition(rhs) });
            return build::binary(spot, Ty::Bool, op, lhs, rhs);
        }
        if op == BinaryOp::Add
            && self.firm(hint).is_none()
            && let Some((lhs, rhs)) = self.right_first(lhs, rhs)
        {
            return self.operate(spot, op, lhs, Operand::Checked(rhs), hint);
        }
        let lhs = match (self.firm(hint), &lhs.kind) {
            (Some(Ty::List(_)), hir::ExprKind::List(_) | hir::ExprKind::Comprehension { .. }) => self.infer(lhs, hint),
            _ => self.arithmetic_operand(Operand::Written(lhs), hint),
        };
        self.operate(spot, op, lhs, Operand::Written(rhs), hint)
    }

    /// The type that a result should have reaches only the arithmetic inside it: a call's result may be any number.
    fn arithmetic_operand(&mut self, operand: Operand<'db>, hint: Option<&Ty>) -> Expr {
        use hir::ExprKind::{Binary, Unary};
        let is_arithmetic = matches!(operand, Operand::Written(hir::Expr { kind: Binary { .. } | Unary { .. }, .. }));
        self.infer_operand(operand, hint.filter(|_| is_arithmetic))
    }

    /// An operand whose type must be known. If nothing else tells, it is that of the `other` operand.
    pub(super) fn beside(&mut self, mut value: Expr, other: &Ty) -> Expr {
        if self.guessing && self.table.variable(&value.ty).is_some_and(|it| !it.reaches_rust) {
            self.table.unify(&value.ty, other);
        }
        value.ty = self.known(value.spot, &value.ty);
        value
    }

    pub(super) fn operate(
        &mut self,
        spot: Spot,
        op: BinaryOp,
        lhs: Expr,
        rhs: Operand<'db>,
        hint: Option<&Ty>,
    ) -> Expr {
        let lhs = self.peek(lhs, Purpose::Used);
        if lhs.ty.is_foreign() {
            return self.rust_binary(spot, op, lhs, rhs);
        }
        let method = format!("__{}__", spelling(op).1);
        if !lhs.ty.is_scalar() {
            let mut methods = self.methods(&lhs.ty, method.as_str().into());
            if methods.is_empty() && op == BinaryOp::Div {
                methods = self.methods(&lhs.ty, "__truediv__".into());
            }
            if !methods.is_empty() {
                return self.call_overloads(spot, methods, Some(lhs), vec![rhs.into()]);
            }
        }
        let rhs = self.arithmetic_operand(rhs, hint);
        let rhs = self.peek(rhs, Purpose::Used);
        if matches!(lhs.ty, Ty::Var(_)) {
            let lhs = self.beside(lhs, &rhs.ty);
            return self.operate(spot, op, lhs, Operand::Checked(rhs), hint);
        }
        let rhs = self.beside(rhs, &lhs.ty);
        match (&lhs.ty, &rhs.ty) {
            (Ty::Error | Ty::Never, _) | (_, Ty::Error) => return build::invalid(spot),
            (_, Ty::Never) => return build::after(vec![build::stmt(lhs)], rhs),
            (_, Ty::Opaque | Ty::Rust(..)) => return self.rust_binary(spot, op, lhs, Operand::Checked(rhs)),
            (Ty::Int(_), Ty::Str | Ty::Bytes | Ty::List(_)) if op == BinaryOp::Mul => {
                let methods = self.methods(&rhs.ty, "__mul__".into());
                return evaluated_backwards(self.call_overloads(spot, methods, Some(rhs), vec![lhs.into()]));
            }
            (Ty::Param(_), _) => {
                let methods = self.generic_operator(spot, spelling(op).2, &lhs.ty, Some(&rhs.ty)).into_iter().collect();
                return self.call_overloads(spot, methods, Some(lhs), vec![Argument::from(rhs)]);
            }
            _ => {}
        }
        let Some((ty, rhs_ty)) = self.arithmetic_types(op, &lhs, &rhs, hint) else {
            return self.no_operator(spot, spelling(op).0, &method, &lhs.ty, &rhs.ty);
        };
        build::binary(spot, ty.clone(), op, cast(lhs, &ty), cast(rhs, &rhs_ty))
    }

    /// The type of the result and the left operand, and that of the right one.
    fn arithmetic_types(&self, op: BinaryOp, lhs: &Expr, rhs: &Expr, hint: Option<&Ty>) -> Option<(Ty, Ty)> {
        use BinaryOp::*;
        let integers = matches!((&lhs.ty, &rhs.ty), (Ty::Int(_), Ty::Int(_)));
        let is_whole_power = matches!(rhs.kind, ExprKind::Literal(Literal::Int { negative: false, .. }));
        let ty = match op {
            BitAnd | BitOr | BitXor if lhs.ty == Ty::Bool && rhs.ty == Ty::Bool => Ty::Bool,
            _ if !lhs.ty.is_number() || !rhs.ty.is_number() => return None,
            Shl | Shr if integers => return Some((self.integer_type(&[lhs], hint)?, Ty::INT)),
            Pow if integers && is_whole_power => return Some((self.integer_type(&[lhs], hint)?, Ty::INT)),
            Add | Sub | Mul | FloorDiv | Mod | BitAnd | BitOr | BitXor if integers => {
                self.integer_type(&[lhs, rhs], hint)?
            }
            Add | Sub | Mul | FloorDiv | Mod | Div | Pow => float_type(lhs, rhs),
            _ => return None,
        };
        Some((ty.clone(), ty))
    }

    /// The type in which arithmetic on integers is done.
    fn integer_type(&self, operands: &[&Expr], hint: Option<&Ty>) -> Option<Ty> {
        if operands.iter().all(|it| it.ty == Ty::INT) {
            return Some(Ty::INT);
        }
        let types: Vec<&Ty> = operands.iter().filter(|it| !is_number_literal(it)).map(|it| &it.ty).collect();
        let holds_all = |wide: &Ty| types.iter().all(|&ty| ty == wide || ty.widens_to(wide));
        let expected = self.firm(hint).filter(|hint| types.contains(&hint) && holds_all(hint));
        expected.or_else(|| [&Ty::INT].into_iter().chain(types.iter().copied()).find(|ty| holds_all(ty)).cloned())
    }

    /// The method of an operator's trait on a type parameter, which the function then demands of it.
    fn generic_operator(&mut self, spot: Spot, trait_name: &str, ty: &Ty, rhs: Option<&Ty>) -> Option<Callee> {
        let id = hir::std_item(self.db, "traits.ops", trait_name)?;
        let args = rhs.into_iter().chain([ty]).cloned().collect();
        let callee = members::callee(self.db, *trait_def(self.db, id).methods.first()?, ty, &args);
        self.demand(spot, Goal::Satisfies(ty.clone(), BoundKind::Trait(TraitRef { id, args })));
        Some(callee)
    }

    pub(super) fn no_operator(&mut self, spot: Spot, symbol: &str, method: &str, lhs: &Ty, rhs: &Ty) -> Expr {
        let (lhs, rhs) = (self.show(lhs), self.show(rhs));
        let report = self.error(OPERANDS, spot, format!("`{symbol}` is not defined for `{lhs}` and `{rhs}`"));
        let help = match (&lhs, &rhs) {
            _ if rhs.has_error() => return build::invalid(spot),
            (Ty::Str, _) if symbol == "%" => Some("format text with an f-string: `f\"{x} and {y}\"`".to_owned()),
            (Ty::Int(_), Ty::Int(_)) if symbol != "@" && !method.contains("pipe") => Some(
                "neither type holds all values of the other: convert one, with `int(..)` or a `resize` method"
                    .to_owned(),
            ),
            (Ty::Bool, _) | (_, Ty::Bool) => Some("a `bool` is not a number: `int(b)` is 0 or 1".to_owned()),
            (_, Ty::Adt(..)) if lhs.is_number() => {
                Some(format!("the left operand's method is used: put the `{rhs}` first"))
            }
            (Ty::Int(_) | Ty::Float, Ty::Str) => {
                Some("convert one side, with `str(..)`, `int(..)` or an f-string".to_owned())
            }
            (_, Ty::Option(_) | Ty::Result(..) | Ty::Future(_)) => habits::for_mismatch(&lhs, &rhs),
            _ => None,
        };
        self.lacking(spot, &lhs, method, help.into_iter().fold(report, |report, help| report.help(help)))
    }
}

/// `f32` with `f32` or a literal stays `f32`.
pub fn float_type(lhs: &Expr, rhs: &Expr) -> Ty {
    let keeps_f32 = |a: &Expr, b: &Expr| a.ty == Ty::F32 && (b.ty == Ty::F32 || is_number_literal(b));
    if keeps_f32(lhs, rhs) || keeps_f32(rhs, lhs) { Ty::F32 } else { Ty::Float }
}

/// A method's call whose last argument is written first, and so evaluated first.
pub fn evaluated_backwards(mut call: Expr) -> Expr {
    if let ExprKind::Call { args, .. } = &mut call.kind {
        args.rotate_right(1);
    }
    call
}
