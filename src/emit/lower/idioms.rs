//! Python's ways to count, split and build text, without the copies that their parts would make one by one.

use super::Lower;
use crate::db::Name;
use crate::emit::ir::{HOLE, Node, Op, Pass, Prec};
use crate::hir::{self, BinaryOp, Literal, Spot};
use crate::types::Ty;
use crate::types::tree::{Arg, Expr, ExprKind, FStringPart};

impl Lower<'_> {
    /// `text += f".."`, if its holes are plain texts and integers.
    pub(super) fn append(&mut self, expr: &Expr) -> Option<Node> {
        let ("__iadd__", [Arg { value: target, .. }, Arg { value: more, .. }]) = self.builtin(expr)? else {
            return None;
        };
        let (Ty::Str, ExprKind::FString(parts)) = (&target.ty, &more.kind) else { return None };
        let is_plain = |part: &FStringPart| match part {
            FStringPart::Text(_) => true,
            FStringPart::Hole { value, spec } => {
                spec.is_none() && [Ty::Str, Ty::INT].contains(&value.ty) && self.only_reads(value)
            }
        };
        if !parts.iter().all(is_plain) {
            return None;
        }
        let mut text = format!("_ = rt::text::Append({HOLE})");
        let mut operands = vec![self.place(target).pass(Pass::Mut)];
        for part in parts {
            let (method, operand) = match part {
                FStringPart::Text(piece) => ("text", super::expr::text(expr.spot, piece).pass(Pass::Borrow)),
                FStringPart::Hole { value, .. } if value.ty == Ty::Str => ("text", self.expr(value).pass(Pass::Borrow)),
                FStringPart::Hole { value, .. } => ("int", self.expr(value).pass(Pass::Own)),
            };
            text += &format!(".{method}({HOLE})");
            operands.push(operand);
        }
        Some(Op::new(text, operands).prec(Prec::Lowest).at(expr.spot, Ty::Unit))
    }

    /// `dict[key] = dict.get(key, default) + amount`
    pub(super) fn tally(&mut self, spot: Spot, place: &Expr, value: &Expr) -> Option<Node> {
        let ExprKind::Index { base: dict, index: key } = &place.kind else { return None };
        let ExprKind::Binary { op: BinaryOp::Add, lhs, rhs: amount } = &value.kind else { return None };
        let ("get", [same_dict, same_key, Arg { index: 2, value: default }]) = self.builtin(lhs)? else { return None };
        let fits = matches!(&dict.ty, Ty::Dict(key, value) if value.is_scalar() && !key.any(&Ty::is_foreign))
            && is_same_variable(dict, &same_dict.value)
            && is_same_variable(key, &same_key.value)
            && self.only_reads(default)
            && self.only_reads(amount);
        fits.then(|| {
            let places = [self.place(dict).pass(Pass::Mut), self.expr(key).pass(Pass::Borrow)];
            let numbers = [default, amount].map(|it| self.expr(it).pass(Pass::Own));
            let text = format!("rt::dict::add({})", super::holes(4));
            Op::new(text, places.into_iter().chain(numbers).collect()).at(spot, Ty::Unit)
        })
    }

    /// For `text.split()` and its like, the text and the call of the Rust method that gives the same pieces lazily.
    pub(super) fn pieces<'e>(&self, list: &'e Expr) -> Option<(&'e Expr, Name)> {
        let (name, [Arg { value: text, .. }, rest @ ..]) = self.builtin(list)? else { return None };
        let method = match (name, rest) {
            _ if text.ty != Ty::Str => return None,
            ("split" | "split_whitespace", []) => ".split_whitespace()".into(),
            ("lines" | "splitlines", []) => ".lines()".into(),
            ("split", [separator, limit]) => match (&separator.value.kind, &limit.value.kind) {
                (ExprKind::Literal(Literal::Str(separator)), ExprKind::Default { .. }) => {
                    format!(".split({:?})", separator.parse::<char>().ok()?)
                }
                _ => return None,
            },
            _ => return None,
        };
        Some((text, method.as_str().into()))
    }

    /// The name and arguments of a call into the standard library.
    fn builtin<'e>(&self, expr: &'e Expr) -> Option<(&'static str, &'e [Arg])> {
        let ExprKind::Call { callee, args } = &expr.kind else { return None };
        hir::template(self.db, callee.def.function).map(|_| (callee.def.function.name().as_str(), args.as_slice()))
    }

    /// Whether it plainly makes no difference when the expression is evaluated, within its statement.
    fn only_reads(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Literal(_) | ExprKind::Local(_) | ExprKind::Const(_) => true,
            ExprKind::Field { base: part, .. } | ExprKind::Unary { operand: part, .. } => self.only_reads(part),
            ExprKind::Index { base: lhs, index: rhs } | ExprKind::Binary { lhs, rhs, .. } => {
                self.only_reads(lhs) && self.only_reads(rhs)
            }
            _ => matches!(self.builtin(expr), Some(("len" | "__len__", [it])) if self.only_reads(&it.value)),
        }
    }
}

/// Whether both name one variable, or one field of it.
fn is_same_variable(one: &Expr, other: &Expr) -> bool {
    match (&one.kind, &other.kind) {
        (ExprKind::Local(a), ExprKind::Local(b)) => a == b,
        (ExprKind::Field { base: a, index: i }, ExprKind::Field { base: b, index: j }) => {
            i == j && is_same_variable(a, b)
        }
        _ => false,
    }
}
