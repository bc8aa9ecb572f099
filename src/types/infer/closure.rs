//! Closures, and named things used as function values.

use std::sync::Arc;

use super::arguments::Argument;
use super::call::Site;
use super::flow::Flow;
use super::locals::Origin;
use super::meaning::Meaning;
use super::reveal::Purpose;
use super::{Infer, build};
use crate::hir::{self, Ident, Spot, TypeRef};
use crate::types::codes::{CANNOT_INFER, CONTROL_FLOW, NOT_A_VALUE, TYPE_MISMATCH};
use crate::types::display::count;
use crate::types::tree::{Callee, Expr, ExprKind, LocalId, StmtKind};
use crate::types::{Ty, Tys, lower, signature};

impl<'db> Infer<'db> {
    pub(super) fn closure(
        &mut self,
        spot: Spot,
        params: &'db [(Ident, Option<TypeRef>)],
        body: &'db hir::Stmt,
        hint: Option<&Ty>,
    ) -> Expr {
        let all = |ty: Ty| (params.iter().map(|_| ty.clone()).collect::<Tys>(), ty);
        let mut is_wrong = false;
        let (expected, ret) = match hint.map(|ty| self.table.shallow(ty).clone()) {
            Some(Ty::Fn(expected, ret)) if expected.len() == params.len() => (expected, (*ret).clone()),
            Some(wanted @ Ty::Fn(..)) => {
                let message = format!(
                    "this closure has {}, but a `{}` is needed",
                    count(params.len(), "parameter"),
                    self.show(&wanted)
                );
                let report = self.error(TYPE_MISMATCH, spot, message);
                let takes_tuple = matches!(self.show(&wanted), Ty::Fn(it, _) if matches!(*it, [Ty::Tuple(_)]));
                self.report(if takes_tuple {
                    report.help("a tuple is one parameter: write `(pair) => pair.0`")
                } else {
                    report
                });
                is_wrong = true;
                all(Ty::Error)
            }
            Some(Ty::Error) => all(Ty::Error),
            Some(Ty::Opaque | Ty::Rust(..)) => all(Ty::Opaque),
            _ => (params.iter().map(|_| self.table.fresh()).collect(), self.table.fresh()),
        };
        let closure = self.within_closure(spot, ret, |this, ret| {
            let locals = params.iter().zip(&*expected).map(|((ident, written), expected)| {
                let ty = written.as_ref().map_or_else(|| expected.clone(), |written| this.lower(written));
                this.table.unify(&ty, expected);
                this.bind(*ident, &ty, Origin::ClosureParameter, false)
            });
            (locals.collect(), this.closure_body(body, ret))
        });
        if is_wrong { build::invalid(spot) } else { closure }
    }

    pub(super) fn closure_body(&mut self, body: &'db hir::Stmt, ret: &Ty) -> Expr {
        match &body.kind {
            hir::StmtKind::Expr(expr) if *self.table.shallow(ret) != Ty::Unit => self.infer(expr, Some(ret)),
            _ => {
                let mut stmts = Vec::new();
                self.statement(body, &mut stmts);
                build::expr(body.spot, Ty::Unit, ExprKind::Block(build::statements(stmts)))
            }
        }
    }

    /// A closure of the parameters and the body that `check` gives.
    pub(super) fn within_closure(
        &mut self,
        spot: Spot,
        ret: Ty,
        check: impl FnOnce(&mut Self, &Ty) -> (Vec<LocalId>, Expr),
    ) -> Expr {
        let (mark, outer) = (self.locals.enter(), std::mem::replace(&mut self.flow, Flow::new(ret.clone())));
        self.locals.depth += 1;
        let (params, body) = check(self, &ret);
        let body = if ret == Ty::Opaque { self.peek(body, Purpose::Kept) } else { self.coerce(body, &ret) };
        self.locals.depth -= 1;
        self.locals.leave(mark);
        self.flow = outer;
        let ret = if ret == Ty::Opaque && body.ty != Ty::Never { body.ty.clone() } else { ret };
        let ty = Ty::Fn(params.iter().map(|&local| self.locals.get(local).0.ty.clone()).collect(), Arc::new(ret));
        match lower::past_limit(&ty, self.loc(spot)) {
            Some(report) => self.fail(spot, report),
            None => build::expr(spot, ty, ExprKind::Closure { params, body: Box::new(body) }),
        }
    }

    /// Reports a returned closure that assigns to one of the function's variables.
    pub(super) fn refuse_escape(&mut self, value: &Expr) {
        let Some(variable) = self.shared_by(value) else { return };
        let (local, facts) = self.locals.get(variable);
        let message = format!("this closure assigns to `{}`, and cannot outlive it", local.name.unwrap_or_default());
        let report = self.error(CONTROL_FLOW, value.spot, message).label(facts.loc, "this ends with the function");
        self.report(report.help("keep the state in a class with a `mut self` method, or in a `static`"));
    }

    /// The variable that a closure assigns to, if the value is such a closure or a variable that started as one.
    pub(super) fn shared_by(&self, value: &Expr) -> Option<LocalId> {
        match &value.kind {
            &ExprKind::Local(id) => self.locals.get(id).1.shares,
            ExprKind::Closure { body, .. } if let ExprKind::Block(block) = &body.kind => {
                match &block.stmts.last()?.kind {
                    StmtKind::Assign { place, .. } if let ExprKind::Local(id) = place.kind => Some(id),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// A closure that calls what a name stands for.
    pub(super) fn function_value(&mut self, spot: Spot, meaning: Meaning<'db>, hint: Option<&Ty>) -> Expr {
        let overloads = match &meaning {
            Meaning::Function(id, _) if !self.is_checkers_own(*id) => self.overloads_of(*id),
            Meaning::Static(ty, name, _) | Meaning::Member(Expr { ty, .. }, name, _) => self.methods(ty, name.name),
            _ => Vec::new(),
        };
        if let Some(report) = overloads.first().and_then(|callee| self.changes_argument(spot, callee)) {
            return self.fail(spot, report);
        }
        let expected = match self.firm(hint) {
            Some(Ty::Fn(params, ret)) => Some((params, (*ret).clone())),
            Some(Ty::Error) => return build::invalid(spot),
            _ => None,
        };
        let arity = match (&meaning, overloads.first()) {
            (Meaning::Variant(ty, index), _) => Some(self.payload_of(ty, *index).1.len()),
            (Meaning::Static(ty, name, _), None) if expected.is_none() => {
                return self.static_without_method(ty.clone(), *name, None);
            }
            (_, callee) => callee.map(|it| signature(self.db, it.def).params.len()),
        };
        let (params, ret) = match (expected, arity) {
            (Some(expected), _) => expected,
            (None, Some(arity)) => ((0..arity).map(|_| self.table.fresh()).collect(), self.table.fresh()),
            (None, None) => {
                let report = self.error(CANNOT_INFER, spot, "cannot infer the type of this builtin as a value");
                return self.fail(spot, report.help("call it in a closure: `(x: str) => len(x)`"));
            }
        };
        let mut stmts = Vec::new();
        let meaning = match meaning {
            Meaning::Member(receiver, name, explicit) => {
                Meaning::Member(self.reusable(receiver, &mut stmts), name, explicit)
            }
            other => other,
        };
        let closure = self.forwarding(spot, meaning, &params, ret);
        build::after(stmts, closure)
    }

    fn changes_argument(&self, spot: Spot, callee: &Callee) -> Option<crate::types::Report> {
        let changed =
            signature(self.db, callee.def).params.iter().find(|param| param.mutable && !param.ty.is_scalar())?;
        let message =
            format!("`{}` cannot be a function value, as it changes `{}`", callee.def.function.name(), changed.name);
        Some(
            self.error(NOT_A_VALUE, spot, message)
                .help("a function value cannot change its arguments: return the new value instead"),
        )
    }

    fn forwarding(&mut self, spot: Spot, meaning: Meaning<'db>, params: &[Ty], ret: Ty) -> Expr {
        self.within_closure(spot, ret, |this, ret| {
            let declare = |(index, ty)| this.declare(None, (spot, index), ty, Origin::Temporary, false);
            let locals: Vec<LocalId> = (1..).zip(params).map(declare).collect();
            let args =
                (1..).zip(&locals).map(|(index, &local)| Argument::from(this.read(spot.part(index), local))).collect();
            let call = this.call_meaning(spot, meaning, Site { hint: Some(ret), ..Site::plain(spot, args) });
            (locals, call)
        })
    }

    /// An object with `__call__` as a value of the function type `ty`.
    pub(super) fn callable_object(&mut self, object: Expr, ty: &Ty) -> Option<Expr> {
        let (spot, Ty::Fn(params, ret)) = (object.spot, ty) else { return None };
        let method = self.methods(&object.ty, "__call__".into()).into_iter().next()?;
        if let Some(report) = self.changes_argument(spot, &method) {
            return Some(self.fail(spot, report));
        }
        let mut stmts = Vec::new();
        let object = self.reusable(object, &mut stmts);
        let closure = self.forwarding(spot, Meaning::Value(object), params, (**ret).clone());
        Some(build::after(stmts, closure))
    }
}
