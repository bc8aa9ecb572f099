//! Which functions and statics a function can come to use.

use rustc_hash::FxHashSet;

use crate::db::Db;
use crate::hir::{self, ItemId};
use crate::types::tree::{Callee, Expr, ExprKind};
use crate::types::visit::Visitor;
use crate::types::{self, Def, Instance};

/// Whether a call of `def` may use, by its name, a static that passes the test.
pub fn may_use_static(db: &dyn Db, def: Def, test: impl Fn(ItemId) -> bool) -> bool {
    let start = Instance::from(def);
    is_dispatched(db, def)
        || reachable(db, start)
            .into_iter()
            .chain([start])
            .map(|it| uses(db, it, ()))
            .any(|it| it.unknown || it.statics.iter().any(|&id| test(id)))
}

/// Whether the function's own body has a Rust value in it.
pub fn involves_rust(db: &dyn Db, def: Def) -> bool {
    let holds_rust = |local: &types::tree::Local| super::repr::holds_foreign(db, &local.ty);
    uses(db, def.into(), ()).rust || types::typed_body(db, def.into()).locals.iter().any(holds_rust)
}

/// Whether the function calls itself, by way of others or not.
#[salsa::tracked(returns(copy))]
pub fn is_recursive(db: &dyn Db, instance: Instance, _key: ()) -> bool {
    reachable(db, instance).contains(&instance)
}

fn reachable(db: &dyn Db, start: Instance) -> FxHashSet<Instance> {
    let (mut seen, mut pending) = (FxHashSet::default(), vec![start]);
    while let Some(next) = pending.pop() {
        pending.extend(uses(db, next, ()).calls.iter().filter(|&&callee| seen.insert(callee)));
    }
    seen
}

pub fn is_dispatched(db: &dyn Db, def: Def) -> bool {
    def.owner.is_some_and(|owner| types::is_trait(db, owner))
}

#[derive(Default, PartialEq, Eq)]
struct Uses {
    calls: Vec<Instance>,
    statics: Vec<ItemId>,
    /// Whether it calls something that is chosen at run time, or by a type argument.
    unknown: bool,
    /// Whether it has an operation that is left to rustc.
    rust: bool,
}

#[salsa::tracked]
fn uses(db: &dyn Db, instance: Instance, _key: ()) -> Uses {
    let mut scan = Scan { db, uses: Uses::default() };
    scan.block(&mut types::typed_body(db, instance).block.clone());
    scan.uses
}

struct Scan<'db> {
    db: &'db dyn Db,
    uses: Uses,
}

impl Visitor for Scan<'_> {
    fn on_callee(&mut self, &Callee { def, .. }: &Callee) {
        match hir::template(self.db, def.function) {
            Some(_) => {}
            None if is_dispatched(self.db, def) => self.uses.unknown = true,
            None => self.uses.calls.push(def.into()),
        }
    }

    fn on_expr(&mut self, expr: &Expr) {
        match expr.kind {
            ExprKind::Default { body, .. } => self.uses.calls.push(super::lower::default_instance(body)),
            ExprKind::CallValue { .. } => self.uses.unknown = true,
            ExprKind::Rust(_) => self.uses.rust = true,
            ExprKind::Static(id) => self.uses.statics.push(id),
            _ => {}
        }
    }
}
