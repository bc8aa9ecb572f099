//! The entry to checking an expression, and the kinds that build a value from its parts.

use std::sync::Arc;

use super::flow::Use;
use super::reveal::Purpose;
use super::{Infer, build};
use crate::hir::{self, BinaryOp, Literal, Spot};
use crate::types::capability::Capability;
use crate::types::codes::CONTROL_FLOW;
use crate::types::demand::Goal;
use crate::types::tree::{Expr, ExprKind};
use crate::types::{Ty, lower, prelude};

impl<'db> Infer<'db> {
    pub(super) fn infer(&mut self, expr: &'db hir::Expr, hint: Option<&Ty>) -> Expr {
        let value = self.infer_kind(expr, hint);
        self.flow.diverges |= matches!(value.ty, Ty::Never);
        self.note_type(expr.spot, &value.ty);
        value
    }

    fn infer_kind(&mut self, expr: &'db hir::Expr, hint: Option<&Ty>) -> Expr {
        use hir::ExprKind as Kind;
        let spot = expr.spot;
        match &expr.kind {
            Kind::Invalid => build::invalid(spot),
            Kind::Literal(literal) => self.literal(spot, literal, hint),
            Kind::FString(parts) => self.f_string(spot, parts),
            Kind::Name(_) | Kind::Super | Kind::Member { .. } | Kind::Subscript { .. } => self.named_value(expr, hint),
            Kind::TupleIndex { base, index } => self.tuple_index(spot, base, *index),
            Kind::Slice { base, start, stop, step } => self.written_slice(spot, base, [start, stop, step]),
            Kind::Call { callee, args } => self.call(spot, callee, args, hint),
            Kind::Try(operand) => self.propagate(spot, operand, hint),
            Kind::Await(operand) => self.await_value(spot, operand, hint),
            Kind::Unary { op, operand } => self.unary(spot, *op, operand, hint),
            Kind::Binary { op: BinaryOp::And, .. } | Kind::Is { .. } => self.test_as_value(expr),
            Kind::Binary { op, lhs, rhs } => self.binary(spot, *op, lhs, rhs, hint),
            Kind::Compare { first, rest } => self.comparison(spot, first, rest),
            Kind::Range { start, end, inclusive } => self.range(spot, start, end, *inclusive),
            Kind::Tuple(parts) => self.tuple(spot, parts, hint),
            Kind::List(elements) => self.list(spot, elements, hint),
            Kind::Set(elements) => self.set(spot, elements, hint),
            Kind::Dict(entries) => self.dict(spot, entries, hint),
            Kind::Comprehension { kind, element, clauses } => {
                self.skippable(|this| this.comprehension(spot, *kind, element, clauses, hint))
            }
            Kind::Closure { params, body } => self.closure(spot, params, body, hint),
            Kind::If { .. } | Kind::Match { .. } | Kind::Loop(_) => self.branching(expr, Use::Value(hint)),
        }
    }

    fn literal(&mut self, spot: Spot, literal: &Literal, hint: Option<&Ty>) -> Expr {
        let ty = match (literal, hint.map(|ty| self.table.shallow(ty))) {
            (Literal::None, Some(ty @ (Ty::Unit | Ty::Option(_)))) => ty.clone(),
            (Literal::None, _) => match self.expected_variant("None".into(), hint) {
                Some((ty, index)) => return self.variant_value(spot, ty, index, hint),
                None => self.table.fresh_none(),
            },
            _ => literal_type(literal),
        };
        build::expr(spot, ty, ExprKind::Literal(literal.clone()))
    }

    fn tuple(&mut self, spot: Spot, parts: &'db [hir::Expr], hint: Option<&Ty>) -> Expr {
        let (values, ty): (Vec<Expr>, _) = match self.firm(hint) {
            _ if parts.is_empty() => return build::none(spot, Ty::Unit),
            Some(Ty::Tuple(tys)) if tys.len() == parts.len() => {
                (parts.iter().zip(&*tys).map(|(part, ty)| self.check(part, ty)).collect(), Ty::Tuple(tys))
            }
            _ => {
                let values: Vec<Expr> = parts.iter().map(|part| self.kept(part, None)).collect();
                let ty = Ty::tuple(values.iter().map(|it| self.inhabited(&it.ty)));
                (values, ty)
            }
        };
        match lower::past_limit(&ty, self.loc(spot)) {
            Some(report) => self.fail(spot, report),
            None => build::expr(spot, ty, ExprKind::Tuple(values)),
        }
    }

    /// A value that becomes part of another.
    fn kept(&mut self, expr: &'db hir::Expr, hint: Option<&Ty>) -> Expr {
        let value = self.infer(expr, hint);
        self.reveal(value, Purpose::Kept)
    }

    /// The type for something that holds a value of `ty`. What never returns fits any.
    pub(super) fn inhabited(&mut self, ty: &Ty) -> Ty {
        if *ty == Ty::Never { self.table.fresh() } else { ty.clone() }
    }

    /// The hint for one of the types in a collection: its elements, keys or values.
    pub(super) fn part_hint(&self, hint: Option<&Ty>, index: usize) -> Option<Ty> {
        match self.firm(hint)? {
            ty @ (Ty::List(_) | Ty::Set(_) | Ty::Dict(..)) => ty.parts().nth(index).cloned(),
            Ty::Error => Some(Ty::Error),
            _ => None,
        }
    }

    pub(super) fn list(&mut self, spot: Spot, elements: &'db [hir::Expr], hint: Option<&Ty>) -> Expr {
        let hint = hint.filter(|it| !matches!(self.table.shallow(it), Ty::Dict(..)));
        let (values, ty) = self.elements(elements.iter(), self.part_hint(hint, 0));
        build::expr(spot, Ty::list(ty), ExprKind::List(values))
    }

    fn set(&mut self, spot: Spot, elements: &'db [hir::Expr], hint: Option<&Ty>) -> Expr {
        let (values, ty) = self.elements(elements.iter(), self.part_hint(hint, 0));
        let ty = Ty::Set(Arc::new(ty));
        self.demand_keys(spot, &ty);
        build::expr(spot, ty, ExprKind::Set(values))
    }

    fn dict(&mut self, spot: Spot, entries: &'db [(hir::Expr, hir::Expr)], hint: Option<&Ty>) -> Expr {
        let key_hint = self.part_hint(hint, 0);
        let is_checked_elsewhere = entries.is_empty() && self.firm(key_hint.as_ref()).is_some();
        let (keys, key) = self.elements(entries.iter().map(|(key, _)| key), key_hint);
        let (values, value) = self.elements(entries.iter().map(|(_, value)| value), self.part_hint(hint, 1));
        let ty = Ty::Dict(Arc::new(key), Arc::new(value));
        if !is_checked_elsewhere {
            self.demand_keys(spot, &ty);
        }
        build::expr(spot, ty, ExprKind::Dict(keys.into_iter().zip(values).collect()))
    }

    /// That the keys of a dict, or the elements of a set, can be hashed.
    pub(super) fn demand_keys(&mut self, spot: Spot, ty: &Ty) {
        if let Ty::Set(key) | Ty::Dict(key, _) = self.table.shallow(ty)
            && !Capability::Hash.is_plain_in(self.table.shallow(key))
        {
            self.demand(spot, Goal::FormedWhole(ty.clone()));
        }
    }

    /// Values that share one type, and that type.
    fn elements(&mut self, exprs: impl Iterator<Item = &'db hir::Expr> + Clone, hint: Option<Ty>) -> (Vec<Expr>, Ty) {
        if let Some(ty) = self.firm(hint.as_ref()).or_else(|| self.nested_floats(&Vec::from_iter(exprs.clone()))) {
            return (exprs.map(|expr| self.check(expr, &ty)).collect(), ty);
        }
        let (mut values, mut leader) = (Vec::new(), None);
        for expr in exprs {
            let value = self.kept(expr, leader.as_ref());
            leader = leader.or_else(|| self.hint_from(&value));
            values.push(value);
        }
        let ty = self.join(values.iter_mut().collect());
        (values, self.inhabited(&ty))
    }

    /// A type for tuples or lists that are written out, if somewhere in them an integer literal has to agree with a
    /// float literal, as in `[("a", 1), ("b", 2.5)]`.
    fn nested_floats(&mut self, exprs: &[&hir::Expr]) -> Option<Ty> {
        use hir::ExprKind::{List, Tuple};
        let inner = |this: &mut Self, exprs: Vec<&hir::Expr>| {
            let has = |test: fn(&Literal) -> bool| {
                exprs.iter().any(|it| matches!(&it.kind, hir::ExprKind::Literal(literal) if test(literal)))
            };
            let is_mixed = has(|it| matches!(it, Literal::Float(_))) && has(|it| matches!(it, Literal::Int { .. }));
            if is_mixed { Some(Ty::Float) } else { this.nested_floats(&exprs) }
        };
        let rows = exprs.iter().filter_map(|it| if let List(row) | Tuple(row) = &it.kind { Some(row) } else { None });
        match &exprs.first()?.kind {
            List(_) => inner(self, rows.flatten().collect()).map(Ty::list),
            Tuple(first) => {
                let column = |at| inner(self, rows.clone().filter_map(|row| row.get(at)).collect());
                let columns: Vec<Option<Ty>> = (0..first.len()).map(column).collect();
                let is_needed = columns.iter().any(Option::is_some);
                is_needed.then(|| Ty::tuple(columns.into_iter().map(|it| it.unwrap_or_else(|| self.table.fresh()))))
            }
            _ => None,
        }
    }

    fn await_value(&mut self, spot: Spot, operand: &'db hir::Expr, hint: Option<&Ty>) -> Expr {
        if !self.flow.is_async {
            let help = match self.locals.depth {
                0 => "declare the function with `async def`, and `await` its calls",
                _ => "a closure cannot wait: `await` outside it",
            };
            self.report(self.error(CONTROL_FLOW, spot, "`await` is only allowed in an `async def`").help(help));
        }
        let hint = self.firm(hint).filter(|ty| !matches!(ty, Ty::Trait(_))).map(|ty| Ty::Future(Arc::new(ty)));
        let operand = self.infer(operand, hint.as_ref());
        let operand = self.look(operand, Purpose::Untouched);
        let ty = match &operand.ty {
            Ty::Future(output) => (**output).clone(),
            ty if let Some(outcome) = self.outcome_of_handle(ty) => outcome,
            Ty::Opaque | Ty::Rust(..) => Ty::Opaque,
            Ty::Error | Ty::Never => return operand,
            other => {
                let report =
                    self.error(CONTROL_FLOW, spot, format!("cannot `await` a value of type `{}`", self.show(other)));
                return self
                    .fail(spot, report.help("only the call of an `async def`, or a task's handle, can be awaited"));
            }
        };
        build::expr(spot, ty, ExprKind::Await(Box::new(operand)))
    }

    /// What awaiting a value gives, if it is the handle of a task.
    pub(super) fn outcome_of_handle(&self, ty: &Ty) -> Option<Ty> {
        let Ty::Adt(id, args) = ty else { return None };
        let error = hir::std_item(self.db, "async.task", "TaskJoinError")?;
        (id.name == "JoinHandle" && prelude::is_std(self.db, *id))
            .then(|| Ty::result(args[0].clone(), Ty::Adt(error, [].into())))
    }
}

/// The type of a literal that has no context.
pub fn literal_type(literal: &Literal) -> Ty {
    match literal {
        Literal::None => Ty::Unit,
        Literal::Bool(_) => Ty::Bool,
        Literal::Int { .. } => Ty::INT,
        Literal::Float(_) => Ty::Float,
        Literal::Str(_) => Ty::Str,
        Literal::Bytes(_) => Ty::Bytes,
    }
}
