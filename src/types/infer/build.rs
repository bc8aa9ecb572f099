//! Shorthands for pieces of the typed tree.

use crate::hir::{BinaryOp, Literal, Spot, UnaryOp};
use crate::types::Ty;
use crate::types::tree::{
    Arm, Block, Clause, Conversion, Expr, ExprKind, Pat, PatKind, Source, SourceKind, Stmt, StmtKind,
};

pub fn expr(spot: Spot, ty: Ty, kind: ExprKind) -> Expr {
    Expr { spot, ty, kind }
}

pub fn invalid(spot: Spot) -> Expr {
    expr(spot, Ty::Error, ExprKind::Invalid)
}

/// Takes an expression out of its place, to be put back changed.
pub fn take(place: &mut Expr) -> Expr {
    std::mem::replace(place, invalid(place.spot))
}

pub fn none(spot: Spot, ty: Ty) -> Expr {
    expr(spot, ty, ExprKind::Literal(Literal::None))
}

pub fn boolean(spot: Spot, value: bool) -> Expr {
    expr(spot, Ty::Bool, ExprKind::Literal(Literal::Bool(value)))
}

pub fn int(spot: Spot, value: usize) -> Expr {
    expr(spot, Ty::INT, ExprKind::Literal(Literal::Int { magnitude: value as u128, negative: false }))
}

pub fn text(spot: Spot, text: impl Into<String>) -> Expr {
    expr(spot, Ty::Str, ExprKind::Literal(Literal::Str(text.into())))
}

pub fn some(value: Expr) -> Expr {
    expr(value.spot, Ty::option(value.ty.clone()), ExprKind::Variant { index: 0, payload: vec![value] })
}

/// `[value]`
pub fn singleton(value: Expr) -> Expr {
    expr(value.spot, Ty::list(value.ty.clone()), ExprKind::List(vec![value]))
}

/// A comprehension's `for pattern in list`.
pub fn each(pattern: Pat, list: Expr) -> Clause {
    let source = Source { spot: list.spot, item: pattern.ty.clone(), kind: SourceKind::Elements(list) };
    Clause::For { pattern, source: source.into() }
}

/// No value is the unit, and one value is itself.
pub fn bundle(spot: Spot, mut values: Vec<Expr>) -> Expr {
    match values.len() {
        0 => none(spot, Ty::Unit),
        1 => values.remove(0),
        _ => expr(spot, Ty::tuple(values.iter().map(|it| it.ty.clone())), ExprKind::Tuple(values)),
    }
}

pub fn convert(how: Conversion, operand: Expr, ty: Ty) -> Expr {
    expr(operand.spot, ty, ExprKind::Convert { how, operand: Box::new(operand) })
}

pub fn not(operand: Expr) -> Expr {
    expr(operand.spot, Ty::Bool, ExprKind::Unary { op: UnaryOp::Not, operand: Box::new(operand) })
}

pub fn binary(spot: Spot, ty: Ty, op: BinaryOp, lhs: Expr, rhs: Expr) -> Expr {
    expr(spot, ty, ExprKind::Binary { op, lhs: Box::new(lhs), rhs: Box::new(rhs) })
}

pub fn and(lhs: Expr, rhs: Expr) -> Expr {
    binary(lhs.spot, Ty::Bool, BinaryOp::And, lhs, rhs)
}

pub fn stmt(value: Expr) -> Stmt {
    Stmt { spot: value.spot, kind: StmtKind::Expr(value) }
}

pub fn value(value: Expr) -> Block {
    Block { stmts: Vec::new(), value: Some(Box::new(value)) }
}

pub fn statements(stmts: Vec<Stmt>) -> Block {
    Block { stmts, value: None }
}

/// The statements, and then the value.
pub fn after(stmts: Vec<Stmt>, value: Expr) -> Expr {
    if stmts.is_empty() {
        return value;
    }
    expr(value.spot, value.ty.clone(), ExprKind::Block(Block { stmts, value: Some(Box::new(value)) }))
}

/// `if condition: action`, as a statement.
pub fn when(condition: Expr, action: Expr) -> Stmt {
    let spot = action.spot;
    stmt(expr(
        spot,
        Ty::Unit,
        ExprKind::If { branches: vec![(condition, statements(vec![stmt(action)]))], otherwise: None },
    ))
}

/// `then if condition else otherwise`
pub fn choose(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
    expr(
        then.spot,
        then.ty.clone(),
        ExprKind::If { branches: vec![(condition, value(then))], otherwise: Some(value(otherwise)) },
    )
}

pub fn wild(spot: Spot, ty: Ty) -> Pat {
    Pat { spot, ty, kind: PatKind::Wild }
}

pub fn variant_pattern(ty: Ty, index: u32, payload: Pat) -> Pat {
    Pat { spot: payload.spot, ty, kind: PatKind::Variant { index, payload: vec![payload] } }
}

/// A `match` of one arm and a catch-all.
pub fn match_or(spot: Spot, ty: Ty, subject: Expr, arm: Arm, otherwise: Block) -> Expr {
    let rest = Arm { pattern: wild(arm.pattern.spot, subject.ty.clone()), guard: None, body: otherwise };
    expr(spot, ty, ExprKind::Match { subject: Box::new(subject), arms: vec![arm, rest] })
}

/// Whether the subject fits the pattern.
pub fn is(spot: Spot, subject: Expr, pattern: Pat) -> Expr {
    let arm = Arm { pattern, guard: None, body: value(boolean(spot, true)) };
    match_or(spot, Ty::Bool, subject, arm, value(boolean(spot, false)))
}
