//! Consts and statics: their types, what their initializers may be, and the values of consts.

mod eval;

use rustc_hash::FxHashMap;

use super::codes::CONST_VALUE;
use super::demand::Demand;
use super::lower::{Lower, Scope};
use super::{Instance, Report, Ty, infer, resolve};
use crate::db::Db;
use crate::hir::{self, BodyId, Expr, ExprKind, ItemId, ItemKind, Literal, Loc, Module, Owner, Spot, StmtKind, Symbol};
use eval::Value;

/// The type of a const or static.
pub fn value_type(db: &dyn Db, id: ItemId) -> &Ty {
    static ERROR: Ty = Ty::Error;
    match &annotation(db, id, ()).ty {
        Some(written) => written,
        None if is_computable(db, id) => inferred_type(db, id, ()),
        None => &ERROR,
    }
}

/// The value of a const that is a number, `bool` or `str` and owes nothing to Rust.
pub fn const_value(db: &dyn Db, id: ItemId) -> Option<&Literal> {
    value(db, id, ()).0.as_literal()
}

#[derive(Debug, PartialEq, Eq)]
pub struct Annotation {
    pub ty: Option<Ty>,
    pub demand: Option<Demand>,
    pub reports: Vec<Report>,
}

#[salsa::tracked]
pub fn annotation(db: &dyn Db, id: ItemId, _key: ()) -> Annotation {
    let written = match &hir::item(db, id).kind {
        ItemKind::Const { ty } => ty.as_ref(),
        ItemKind::Static { ty } => Some(ty),
        _ => None,
    };
    let (scope, mut reports) = (Scope::new(id.module, &[], &[]), Vec::new());
    let mut lower = Lower::item(db, &scope, id, &mut reports);
    let ty = written.map(|written| lower.ty(written));
    let demand = written.zip(ty.as_ref()).and_then(|(written, ty)| Demand::formed(lower.loc(written.spot), ty, false));
    Annotation { ty, demand, reports }
}

pub fn initializer(id: ItemId) -> Instance {
    Instance { body: BodyId::Initializer(id), owner: None }
}

#[salsa::tracked]
fn inferred_type(db: &dyn Db, id: ItemId, _key: ()) -> Ty {
    super::typed_body(db, initializer(id)).ret.clone()
}

#[salsa::tracked]
fn value(db: &dyn Db, id: ItemId, _key: ()) -> (Value, Option<Report>) {
    let sound = is_const(db, id) && is_computable(db, id) && infer::summary(db, initializer(id)).reports.is_empty();
    let Some(expr) = sound.then(|| super::typed_body(db, initializer(id)).block.value.as_ref()).flatten() else {
        return (Value::Unknown, None);
    };
    match eval::eval(db, expr) {
        Ok(value) => (value, None),
        Err((spot, fault)) => {
            let loc = Loc { owner: Owner::Body(BodyId::Initializer(id)), spot };
            (
                Value::Unknown,
                Some(
                    Report::error(CONST_VALUE, format!("cannot compute `{}`", id.name))
                        .label(loc, fault)
                        .help("a const is computed while compiling: mend this operation"),
                ),
            )
        }
    }
}

fn is_const(db: &dyn Db, id: ItemId) -> bool {
    matches!(hir::item(db, id).kind, ItemKind::Const { .. })
}

/// Whether a const's initializer may be checked: it is constant, and does not lead back to the const.
pub fn is_computable(db: &dyn Db, id: ItemId) -> bool {
    let scan = scan(db, id, ());
    scan.not_constant.is_none() && (scan.uses.is_empty() || !order(db, id.module, ()).cyclic.contains(&id))
}

/// Computes a module's consts, each after those that it uses, so that a long chain needs no deep stack.
pub fn compute_in_order(db: &dyn Db, module: Module) {
    for &id in &order(db, module, ()).ids {
        value_type(db, id);
        value(db, id, ());
    }
}

/// What is wrong with a const's initializer, other than its types.
pub fn report(db: &dyn Db, id: ItemId) -> Option<Report> {
    if let Some((spot, what)) = scan(db, id, ()).not_constant {
        let report = Report::error(CONST_VALUE, format!("the value of `{}` is not constant", id.name))
            .label(Loc { owner: Owner::Body(BodyId::Initializer(id)), spot }, format!("a const cannot use {what}"));
        return Some(report.help(format!("compute it when the program starts: `static {}: Type = ..`", id.name)));
    }
    if !is_computable(db, id) {
        let report = Report::error(CONST_VALUE, format!("the const `{}` depends on itself", id.name));
        return Some(report.at(super::name_loc(db, id)).help("give one of the consts in the cycle a value of its own"));
    }
    value(db, id, ()).1.clone()
}

#[derive(Debug, Default, PartialEq, Eq)]
struct Order {
    /// The module's consts that use others, and all that they reach.
    ids: Vec<ItemId>,
    cyclic: Vec<ItemId>,
}

#[salsa::tracked]
fn order(db: &dyn Db, module: Module, _key: ()) -> Order {
    let mut order = Order::default();
    // Whether each const that has been entered has been left again.
    let mut done = FxHashMap::default();
    for &root in hir::items(db, module).iter().filter(|&&id| is_const(db, id) && !scan(db, id, ()).uses.is_empty()) {
        let mut path = Vec::new();
        if let std::collections::hash_map::Entry::Vacant(entry) = done.entry(root) {
            entry.insert(false);
            path.push((root, scan(db, root, ()).uses.iter()));
        }
        while let Some((id, uses)) = path.last_mut() {
            let id = *id;
            match uses.next().map(|&next| (next, done.get(&next))) {
                None => {
                    path.pop();
                    done.insert(id, true);
                    order.ids.push(id);
                }
                Some((next, None)) => {
                    done.insert(next, false);
                    path.push((next, scan(db, next, ()).uses.iter()));
                }
                Some((next, Some(false))) => {
                    order.cyclic.extend(path.iter().map(|it| it.0).skip_while(|&it| it != next))
                }
                Some((_, Some(true))) => {}
            }
        }
    }
    order
}

/// What a const's initializer holds, going by its syntax.
#[derive(Debug, Default, PartialEq, Eq)]
struct Scan {
    uses: Vec<ItemId>,
    not_constant: Option<(Spot, &'static str)>,
}

#[salsa::tracked]
fn scan(db: &dyn Db, id: ItemId, _key: ()) -> Scan {
    let mut scan = Scan::default();
    if let Some(StmtKind::Expr(expr)) = hir::body(db, BodyId::Initializer(id)).block.first().map(|stmt| &stmt.kind) {
        scan.not_constant = visit(db, id.module, expr, &mut scan.uses).err();
    }
    scan
}

fn visit(db: &dyn Db, module: Module, expr: &Expr, uses: &mut Vec<ItemId>) -> Result<(), (Spot, &'static str)> {
    let refuse = |what| Err((expr.spot, what));
    match symbol(db, module, expr) {
        Some(Symbol::Item(id)) if is_const(db, id) => uses.push(id),
        Some(Symbol::Item(id)) if matches!(hir::item(db, id).kind, ItemKind::Static { .. }) => {
            return refuse("a static");
        }
        Some(Symbol::Item(id)) if matches!(hir::item(db, id).kind, ItemKind::Function(_)) => {
            return refuse("a function");
        }
        _ => {}
    }
    let parts: Vec<&Expr> = match &expr.kind {
        ExprKind::Invalid | ExprKind::Literal(_) | ExprKind::Name(_) | ExprKind::Super => Vec::new(),
        ExprKind::Member { base, name, colons } => {
            // In `s[i::step]` the name is a value too.
            if *colons && let Some(Symbol::Item(id)) = resolve::name(db, module, name.name) {
                uses.extend(is_const(db, id).then_some(id));
            }
            vec![base]
        }
        ExprKind::TupleIndex { base, .. } | ExprKind::Unary { operand: base, .. } => vec![base],
        ExprKind::Subscript { base, index, .. } => [base].into_iter().chain(index).map(|it| &**it).collect(),
        ExprKind::Slice { base, start, stop, step } => {
            [base].into_iter().chain(start).chain(stop).chain(step).map(|it| &**it).collect()
        }
        ExprKind::Binary { lhs, rhs, .. } => vec![lhs, rhs],
        ExprKind::Compare { first, rest } => [&**first].into_iter().chain(rest.iter().map(|(_, it)| it)).collect(),
        ExprKind::Tuple(parts) | ExprKind::List(parts) | ExprKind::Set(parts) => parts.iter().collect(),
        ExprKind::Dict(entries) => entries.iter().flat_map(|(key, value)| [key, value]).collect(),
        ExprKind::Call { .. } => return refuse("a call"),
        ExprKind::FString(_) => return refuse("an f-string"),
        ExprKind::Comprehension { .. } => return refuse("a comprehension"),
        ExprKind::Range { .. } => return refuse("a range"),
        ExprKind::Closure { .. } => return refuse("a closure"),
        _ => return refuse("control flow"),
    };
    parts.into_iter().try_for_each(|part| visit(db, module, part, uses))
}

fn symbol(db: &dyn Db, module: Module, expr: &Expr) -> Option<Symbol> {
    match &expr.kind {
        ExprKind::Name(ident) => resolve::name(db, module, ident.name),
        ExprKind::Member { base, name, .. } => resolve::member(db, symbol(db, module, base)?, *name).ok(),
        _ => None,
    }
}
