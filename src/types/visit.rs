//! A walk over all of a typed tree.

use super::tree::{
    Block, Callee, Clause, ErrorConversion, Expr, ExprKind, FStringPart, Pat, PatKind, RustExpr, RustName, Source,
    SourceKind, Stmt, StmtKind,
};
use super::{Ty, Tys};

/// Each hook is called after those for the parts of what it gets.
pub trait Visitor: Sized {
    fn on_ty(&mut self, _: &mut Ty) {}
    fn on_callee(&mut self, _: &Callee) {}
    fn on_expr(&mut self, _: &Expr) {}
    fn on_stmt(&mut self, _: &Stmt) {}
    fn on_pattern(&mut self, _: &Pat) {}

    fn block(&mut self, block: &mut Block) {
        block.stmts.iter_mut().for_each(|it| stmt(self, it));
        exprs(self, block.value.as_deref_mut());
    }
}

fn exprs<'a>(v: &mut impl Visitor, all: impl IntoIterator<Item = &'a mut Expr>) {
    all.into_iter().for_each(|it| expr(v, it));
}

fn tys(v: &mut impl Visitor, all: &mut Tys) {
    if !all.is_empty() {
        std::sync::Arc::make_mut(all).iter_mut().for_each(|ty| v.on_ty(ty));
    }
}

fn stmt(v: &mut impl Visitor, stmt: &mut Stmt) {
    match &mut stmt.kind {
        StmtKind::Expr(value) => expr(v, value),
        StmtKind::Let { pattern: bound, value } => {
            pattern(v, bound);
            expr(v, value);
        }
        StmtKind::Assign { place, value } | StmtKind::Update { place, value, .. } => exprs(v, [place, value]),
        StmtKind::While { condition, body } => {
            expr(v, condition);
            v.block(body);
        }
        StmtKind::For { pattern: bound, source: items, body } => {
            pattern(v, bound);
            source(v, items);
            v.block(body);
        }
        StmtKind::Return(value) | StmtKind::Break(value) | StmtKind::Yield(value) => exprs(v, value),
        StmtKind::Continue => {}
        StmtKind::AssertRaises { call, message, .. } => exprs(v, [call].into_iter().chain(message)),
    }
    v.on_stmt(stmt);
}

fn expr(v: &mut impl Visitor, whole: &mut Expr) {
    v.on_ty(&mut whole.ty);
    match &mut whole.kind {
        ExprKind::Invalid | ExprKind::Literal(_) | ExprKind::Local(_) | ExprKind::Const(_) | ExprKind::Static(_) => {}
        ExprKind::FString(parts) => {
            for part in parts {
                if let FStringPart::Hole { value, .. } = part {
                    expr(v, value);
                }
            }
        }
        ExprKind::Field { base: operand, .. }
        | ExprKind::Closure { body: operand, .. }
        | ExprKind::Unary { operand, .. }
        | ExprKind::Convert { operand, .. }
        | ExprKind::Await(operand) => expr(v, operand),
        ExprKind::Index { base: lhs, index: rhs }
        | ExprKind::Binary { lhs, rhs, .. }
        | ExprKind::Compare { lhs, rhs, .. } => {
            exprs(v, [&mut **lhs, rhs]);
        }
        ExprKind::Default { type_args, .. } => tys(v, type_args),
        ExprKind::Tuple(parts)
        | ExprKind::List(parts)
        | ExprKind::Set(parts)
        | ExprKind::Variant { payload: parts, .. } => {
            exprs(v, parts);
        }
        ExprKind::Dict(entries) => exprs(v, entries.iter_mut().flat_map(|(key, value)| [key, value])),
        ExprKind::Record(args) => exprs(v, args.iter_mut().map(|arg| &mut arg.value)),
        ExprKind::Collect(items) | ExprKind::Each(items) => source(v, items),
        ExprKind::Call { callee: called, args } => {
            exprs(v, args.iter_mut().map(|arg| &mut arg.value));
            callee(v, called);
        }
        ExprKind::CallValue { callee, args } => exprs(v, [&mut **callee].into_iter().chain(args)),
        ExprKind::Print { values, sep, end } => {
            exprs(v, values.iter_mut().chain(sep.as_deref_mut()).chain(end.as_deref_mut()))
        }
        ExprKind::Try { operand, error } => {
            expr(v, operand);
            if let ErrorConversion::From(from) = error {
                callee(v, from);
            }
        }
        ExprKind::Block(block) | ExprKind::Loop(block) => v.block(block),
        ExprKind::If { branches, otherwise } => {
            for (condition, body) in branches {
                expr(v, condition);
                v.block(body);
            }
            otherwise.iter_mut().for_each(|body| v.block(body));
        }
        ExprKind::Match { subject, arms } => {
            expr(v, subject);
            for arm in arms {
                pattern(v, &mut arm.pattern);
                exprs(v, &mut arm.guard);
                v.block(&mut arm.body);
            }
        }
        ExprKind::Rust(operation) => rust(v, operation),
    }
    v.on_expr(whole);
}

fn callee(v: &mut impl Visitor, callee: &mut Callee) {
    callee.self_ty.iter_mut().for_each(|ty| v.on_ty(ty));
    tys(v, &mut callee.type_args);
    v.on_callee(callee);
}

fn source(v: &mut impl Visitor, items: &mut Source) {
    v.on_ty(&mut items.item);
    match &mut items.kind {
        SourceKind::Elements(value)
        | SourceKind::Values(value)
        | SourceKind::Items(value)
        | SourceKind::Rust(value) => {
            expr(v, value);
        }
        SourceKind::Range { start, stop, step, .. } => exprs(v, [start, stop].into_iter().chain(step)),
        SourceKind::Enumerate { source: inner, start } => {
            source(v, inner);
            exprs(v, start);
        }
        SourceKind::Zip(sources) => sources.iter_mut().for_each(|it| source(v, it)),
        SourceKind::Reversed(inner) => source(v, inner),
        SourceKind::Next { iterator, next } => {
            expr(v, iterator);
            callee(v, next);
        }
        SourceKind::Clauses { clauses, element } => {
            for clause in clauses {
                match clause {
                    Clause::For { pattern: bound, source: inner } => {
                        pattern(v, bound);
                        source(v, inner);
                    }
                    Clause::If(condition) => expr(v, condition),
                }
            }
            expr(v, element);
        }
    }
}

fn pattern(v: &mut impl Visitor, whole: &mut Pat) {
    v.on_ty(&mut whole.ty);
    match &mut whole.kind {
        PatKind::Wild | PatKind::Bind(_) | PatKind::Literal(_) => {}
        PatKind::Tuple(parts) | PatKind::Variant { payload: parts, .. } | PatKind::Or(parts) => {
            parts.iter_mut().for_each(|part| pattern(v, part));
        }
        PatKind::Record(fields) => fields.iter_mut().for_each(|(_, part)| pattern(v, part)),
        PatKind::Rust { args, .. } => args.iter_mut().flatten().for_each(|(_, part)| pattern(v, part)),
    }
    v.on_pattern(whole);
}

fn rust(v: &mut impl Visitor, operation: &mut RustExpr) {
    match operation {
        RustExpr::Path(name) => rust_name(v, name),
        RustExpr::Call { callee, args } => {
            rust_name(v, callee);
            exprs(v, args.iter_mut().map(|(_, arg)| arg));
        }
        RustExpr::Invoke { callee, args } => exprs(v, [callee].into_iter().chain(args)),
        RustExpr::Method { receiver, type_args, args, .. } => {
            tys(v, type_args);
            exprs(v, [receiver].into_iter().chain(args));
        }
        RustExpr::Field { base: operand, .. } | RustExpr::Unary { operand, .. } | RustExpr::Given(operand) => {
            expr(v, operand)
        }
        RustExpr::Index { base: lhs, index: rhs }
        | RustExpr::Binary { lhs, rhs, .. }
        | RustExpr::Compare { lhs, rhs, .. }
        | RustExpr::Assign { place: lhs, value: rhs, .. } => exprs(v, [lhs, rhs]),
        RustExpr::Range { start, end, .. } => exprs(v, start.iter_mut().chain(end)),
    }
}

fn rust_name(v: &mut impl Visitor, name: &mut RustName) {
    v.on_ty(&mut name.head);
    name.segments.iter_mut().for_each(|(_, args)| tys(v, args));
}
