//! Operations that are left to rustc. Only their operands are checked here.

use std::sync::Arc;

use super::arguments::{Argument, Operand};
use super::call::Site;
use super::iterate::has_iter;
use super::locals::Origin;
use super::meaning::Meaning;
use super::operators::spelling;
use super::reveal::Purpose;
use super::{Infer, build};
use crate::db::Name;
use crate::hir::{self, BinaryOp, CompareOp, Ident, Spot, TypeRef, UnaryOp};
use crate::types::codes::{ARGUMENTS, INDEXING, OPERANDS};
use crate::types::tree::{Expr, ExprKind, LocalId, RustExpr, RustName, Stmt, StmtKind};
use crate::types::{Ty, Tys, adt, signature};

fn rust(spot: Spot, operation: RustExpr) -> Expr {
    build::expr(spot, Ty::Opaque, ExprKind::Rust(Box::new(operation)))
}

impl<'db> Infer<'db> {
    /// Whether a method that a type lacks may be one of Rust's.
    pub(super) fn leaves_to_rust(&self, ty: &Ty, name: Name) -> bool {
        let (db, module) = (self.db, self.module());
        let imports_rust =
            |module| !hir::rust_imports(db, module).is_empty() || hir::rust_globs(db, module).next().is_some();
        match ty {
            Ty::Opaque | Ty::Rust(..) => true,
            Ty::Adt(id, _) => !adt(db, *id).rust_derives.is_empty() || hir::may_import_trait(db, module.file),
            Ty::Param(_) => self.bounds.iter().any(|it| matches!(it.kind, crate::types::BoundKind::Rust(..))),
            Ty::Trait(_) | Ty::Fn(..) => false,
            _ => {
                has_iter(ty, &name)
                    || self.answers.is_some()
                    || imports_rust(module)
                    || imports_rust(hir::Module { tests: false, ..module })
            }
        }
    }

    pub(super) fn with_type_args(&mut self, mut name: RustName, written: &[TypeRef]) -> RustName {
        match (name.segments.last_mut(), &mut name.head) {
            (Some((_, args)), _) | (None, Ty::Rust(_, args)) => *args = self.lower_all(written),
            _ => {}
        }
        self.table.reach_rust(&name.head);
        name.segments.iter().flat_map(|(_, args)| &**args).for_each(|arg| _ = self.table.reach_rust(arg));
        name
    }

    pub(super) fn rust_path(&mut self, spot: Spot, name: RustName) -> Expr {
        rust(spot, RustExpr::Path(name))
    }

    pub(super) fn rust_call(&mut self, callee: RustName, site: Site<'db, '_>) -> Expr {
        let args = site.args.into_iter().map(|arg| (arg.name.map(|it| it.name), self.for_rust(arg.value)));
        let ends_program = matches!(&callee.head, Ty::Rust(start, _) if {
            let path: Vec<&str> = start.iter().chain(callee.segments.iter().map(|it| &it.0)).map(Name::as_str).collect();
            matches!(path[..], ["std", "process", "exit" | "abort"] | ["std", "panic" | "todo" | "unreachable"])
        });
        let call = rust(site.spot, RustExpr::Call { callee, args: args.collect() });
        if !ends_program {
            return call;
        }
        // The checker knows that nothing follows a fault.
        let fault = self.call_row(site.spot, "_fault", vec![build::text(site.spot, "unreachable")]);
        build::after(vec![build::stmt(call)], fault)
    }

    /// `Type.name` of an Incan type, which a Rust trait may supply.
    pub(super) fn rust_static(&mut self, head: Ty, name: Ident, site: Option<Site<'db, '_>>) -> Expr {
        let callee = RustName { head, segments: vec![(name.name, Tys::default())] };
        let callee = self.with_type_args(callee, site.as_ref().and_then(|it| it.explicit).unwrap_or_default());
        match site {
            Some(site) => self.rust_call(callee, site),
            None => self.rust_path(name.spot, callee),
        }
    }

    pub(super) fn rust_method(&mut self, receiver: Expr, name: Ident, site: Site<'db, '_>) -> Expr {
        let type_args = self.lower_all(site.explicit.unwrap_or_default());
        type_args.iter().chain([&receiver.ty]).for_each(|ty| _ = self.table.reach_rust(ty));
        // Until rustc has spoken the method may yet be Incan's, whose arguments can have names.
        let is_settled = receiver.ty != Ty::Opaque
            || !matches!(receiver.kind, ExprKind::Convert { .. })
            || self.is_answered(&receiver);
        let args = self.unnamed_for_rust(site.args, is_settled);
        rust(site.spot, RustExpr::Method { receiver, name: name.name, type_args, args })
    }

    fn is_answered(&self, value: &Expr) -> bool {
        self.answers.is_some_and(|it| it.types.contains_key(&value.spot.0))
    }

    pub(super) fn call_foreign_value(&mut self, callee: Expr, site: Site<'db, '_>) -> Expr {
        rust(site.spot, RustExpr::Invoke { callee, args: self.unnamed_for_rust(site.args, true) })
    }

    fn unnamed_for_rust(&mut self, args: Vec<Argument<'db>>, refuses_names: bool) -> Vec<Expr> {
        if let Some(ident) = args.iter().find_map(|arg| arg.name).filter(|_| refuses_names) {
            let report = self.error(ARGUMENTS, ident.spot, "a Rust function takes no named arguments");
            self.report(report.help("pass the values in the order of its parameters"));
        }
        args.into_iter().map(|arg| self.for_rust(arg.value)).collect()
    }

    pub(super) fn rust_field(&mut self, spot: Spot, base: Expr, name: Name) -> Expr {
        rust(spot, RustExpr::Field { base, name })
    }

    pub(super) fn rust_index(&mut self, spot: Spot, base: Expr, index: Operand<'db>) -> Expr {
        let index = self.for_rust(index);
        rust(spot, RustExpr::Index { base, index })
    }

    pub(super) fn rust_slice(&mut self, spot: Spot, base: Expr, [start, end, step]: [Option<Expr>; 3]) -> Expr {
        if let Some(step) = step.filter(|_| self.is_answered(&base)) {
            let report = self.error(INDEXING, step.spot, "a Rust value cannot be sliced with a step");
            return self.fail(spot, report.help("make a list of it first: `list(..)`"));
        }
        rust(
            spot,
            RustExpr::Index { base, index: rust(spot.part(0), RustExpr::Range { start, end, inclusive: false }) },
        )
    }

    pub(super) fn rust_len(&mut self, spot: Spot, receiver: Expr) -> Expr {
        let len =
            rust(spot, RustExpr::Method { receiver, name: "len".into(), type_args: Tys::default(), args: Vec::new() });
        self.convert_foreign(len, &Ty::INT)
    }

    pub(super) fn rust_unary(&mut self, spot: Spot, op: UnaryOp, operand: Expr) -> Expr {
        rust(spot, RustExpr::Unary { op, operand })
    }

    pub(super) fn rust_binary(&mut self, spot: Spot, op: BinaryOp, lhs: Expr, rhs: Operand<'db>) -> Expr {
        let rhs = self.for_rust(rhs);
        let rhs = self.reveal(rhs, Purpose::Used);
        match op {
            BinaryOp::Pow => rust(
                spot,
                RustExpr::Method { receiver: lhs, name: "pow".into(), type_args: Tys::default(), args: vec![rhs] },
            ),
            BinaryOp::MatMul | BinaryOp::PipeForward | BinaryOp::PipeBackward => {
                let report = self.error(OPERANDS, spot, format!("Rust has no `{}` operator", spelling(op).0));
                self.fail(spot, report.help("call the method that the crate has for it"))
            }
            _ => rust(spot, RustExpr::Binary { op, lhs, rhs }),
        }
    }

    pub(super) fn rust_compare(&mut self, spot: Spot, op: CompareOp, lhs: Expr, rhs: Expr) -> Expr {
        self.table.reach_rust(&lhs.ty);
        self.table.reach_rust(&rhs.ty);
        Expr { ty: Ty::Bool, ..rust(spot, RustExpr::Compare { op, lhs, rhs }) }
    }

    pub(super) fn rust_assign(&mut self, spot: Spot, place: Expr, op: Option<BinaryOp>, value: Expr) -> Expr {
        self.table.reach_rust(&value.ty);
        rust(spot, RustExpr::Assign { place, op, value })
    }

    /// An Incan value where a type is needed that only rustc knows.
    pub(super) fn give_to_rust(&mut self, value: Expr, ty: &Ty) -> Expr {
        self.table.reach_rust(&value.ty);
        Expr { ty: ty.clone(), ..rust(value.spot.part(0), RustExpr::Given(value)) }
    }

    /// An argument of Rust code.
    fn for_rust(&mut self, operand: Operand<'db>) -> Expr {
        use hir::ExprKind as Kind;
        let value = match operand {
            Operand::Checked(value) => value,
            Operand::Written(expr) => match &expr.kind {
                Kind::Closure { params, body } => self.rust_closure(expr.spot, params, body),
                Kind::Range { start, end, inclusive } => {
                    let [start, end] = [start, end].map(|it| Some(self.revealed(it, Purpose::Used)));
                    rust(expr.spot, RustExpr::Range { start, end, inclusive: *inclusive })
                }
                Kind::Name(_) | Kind::Member { .. } => {
                    let meaning = self.meaning(expr, None);
                    self.callback_or_value(expr.spot, meaning)
                }
                Kind::List(_) | Kind::Dict(_) => self.loose_literal(expr),
                _ => self.infer(expr, None),
            },
        };
        self.table.reach_rust(&value.ty);
        Expr { ty: self.table.shallow(&value.ty).clone(), ..value }
    }

    fn revealed(&mut self, expr: &'db hir::Expr, purpose: Purpose) -> Expr {
        let value = self.infer(expr, None);
        self.peek(value, purpose)
    }

    /// A list or dict whose values need not have one type, as a macro may be what takes it.
    fn loose_literal(&mut self, expr: &'db hir::Expr) -> Expr {
        let mut all = |exprs: &mut dyn Iterator<Item = &'db hir::Expr>| {
            let mut values: Vec<Expr> = exprs.map(|it| self.loose_literal(it)).collect();
            let agree =
                values.iter().all(|it| !it.ty.any(&Ty::is_foreign) && self.table.could_unify(&it.ty, &values[0].ty));
            let ty = if agree { self.join(values.iter_mut().collect()) } else { Ty::Opaque };
            (values, Arc::new(self.inhabited(&ty)))
        };
        match &expr.kind {
            hir::ExprKind::List(elements) => {
                let (values, ty) = all(&mut elements.iter());
                build::expr(expr.spot, Ty::List(ty), ExprKind::List(values))
            }
            hir::ExprKind::Dict(entries) => {
                let ((keys, key), (values, value)) =
                    (all(&mut entries.iter().map(|it| &it.0)), all(&mut entries.iter().map(|it| &it.1)));
                build::expr(expr.spot, Ty::Dict(key, value), ExprKind::Dict(keys.into_iter().zip(values).collect()))
            }
            _ => self.revealed(expr, Purpose::Kept),
        }
    }

    fn rust_closure(&mut self, spot: Spot, params: &'db [(Ident, Option<TypeRef>)], body: &'db hir::Stmt) -> Expr {
        self.within_closure(spot, Ty::Opaque, |this, ret| {
            let (mut locals, mut stmts) = (Vec::new(), Vec::new());
            for (ident, written) in params {
                let ty = written.as_ref().map_or(Ty::Opaque, |it| this.lower(it));
                if ty.is_foreign() {
                    locals.push(this.bind(*ident, &ty, Origin::ClosureParameter, false));
                    continue;
                }
                let (given, value) = this.callback_parameter(ident.spot, &ty);
                let local = this.bind(*ident, &ty, Origin::ClosureParameter, false);
                stmts.push(Stmt {
                    spot,
                    kind: StmtKind::Let { pattern: this.binding_pattern(ident.spot, local), value },
                });
                locals.push(given);
            }
            (locals, build::after(stmts, this.closure_body(body, ret)))
        })
    }

    /// A parameter that Rust fills, perhaps with a reference or another kind of number, and its value as a `ty`.
    fn callback_parameter(&mut self, spot: Spot, ty: &Ty) -> (LocalId, Expr) {
        let local = self.temporary(spot, ty);
        let given = self.read(spot, local);
        (local, if ty.is_foreign() { given } else { self.convert_foreign(Expr { ty: Ty::Opaque, ..given }, ty) })
    }

    /// A function that is named, and not called, becomes a closure that calls it.
    fn callback_or_value(&mut self, spot: Spot, meaning: Meaning<'db>) -> Expr {
        let callee = match &meaning {
            Meaning::Function(id, _) => {
                self.overloads_of(*id).into_iter().next().filter(|_| !self.is_checkers_own(*id))
            }
            Meaning::Static(ty, name, _) => self.methods(ty, name.name).into_iter().next(),
            _ => None,
        };
        let params: Vec<Ty> = match (&meaning, callee) {
            (_, Some(callee)) => {
                let params = signature(self.db, callee.def).params.iter();
                params.map(|it| if it.ty.has_param() || it.each { Ty::Opaque } else { it.ty.clone() }).collect()
            }
            (Meaning::Variant(ty, index), _) => self.payload_of(ty, *index).1.iter().map(|_| Ty::Opaque).collect(),
            (Meaning::Function(..) | Meaning::Type(..), _) => vec![Ty::Opaque],
            _ => return self.value_of(spot, meaning, None),
        };
        if params.is_empty() && matches!(meaning, Meaning::Variant(..)) {
            return self.value_of(spot, meaning, None);
        }
        self.within_closure(spot, Ty::Opaque, |this, _| {
            let (locals, values): (_, Vec<Expr>) =
                params.iter().enumerate().map(|(index, ty)| this.callback_parameter(spot.part(index + 1), ty)).unzip();
            (
                locals,
                this.call_meaning(spot, meaning, Site::plain(spot, values.into_iter().map(Argument::from).collect())),
            )
        })
    }
}
