//! Const dicts and sets, which are iterated and printed in the order in which they were written.
//!
//! The checker does not tell a frozen type from its ordinary counterpart, so this follows where a value comes from.

use super::Lower;
use crate::db::Db;
use crate::emit::ir::{HOLE, LocalId, Node, Op, Over, Pass};
use crate::hir::{self, BodyId, ItemKind, Owner, TypeRef, TypeRefKind};
use crate::types::Ty;
use crate::types::tree::{Expr, ExprKind};

/// Whether the body makes the value of a const.
pub fn is_const(db: &dyn Db, owner: Owner) -> bool {
    matches!(owner, Owner::Body(BodyId::Initializer(id)) if matches!(hir::item(db, id).kind, ItemKind::Const { .. }))
}

/// The parameters that are declared with a frozen type. `count` includes any receiver.
pub fn parameters(db: &dyn Db, owner: Owner, count: usize) -> Vec<LocalId> {
    let Owner::Body(BodyId::Function(function)) = owner else { return Vec::new() };
    let params = hir::function(db, function).params.iter().rev().zip((0..count as u32).rev());
    params.filter(|(param, _)| is_frozen_type(&param.ty)).map(|(_, id)| LocalId(id)).collect()
}

fn is_frozen_type(ty: &TypeRef) -> bool {
    let TypeRefKind::Path { path, .. } = &ty.kind else { return false };
    path.last().is_some_and(|last| last.name.to_lowercase().starts_with("frozen"))
}

impl Lower<'_> {
    /// Notes that these variables hold parts of `value`.
    pub(super) fn pass_on_frozen(&mut self, value: &Expr, variables: Vec<LocalId>) {
        if self.is_frozen(value) {
            self.frozen.extend(variables);
        }
    }

    fn is_frozen(&self, value: &Expr) -> bool {
        match &value.kind {
            ExprKind::Const(_) => true,
            ExprKind::Local(id) => self.frozen.contains(id) && !self.typed.locals[id.0 as usize].mutable,
            ExprKind::Field { base, .. } | ExprKind::Index { base, .. } => self.is_frozen(base),
            ExprKind::Call { callee, args } => {
                ["get", "unwrap"].contains(&callee.def.function.name().as_str())
                    && args.first().is_some_and(|receiver| self.is_frozen(&receiver.value))
            }
            _ => false,
        }
    }

    fn has_written_order(&self, value: &Expr) -> bool {
        // A generic key may not be known to have a hash.
        matches!(&value.ty, Ty::Dict(key, _) | Ty::Set(key) if !key.has_param()) && self.is_frozen(value)
    }

    /// An iterator over copies of a collection's items, if it has an order to keep.
    pub(super) fn in_written_order(&mut self, collection: &Expr, over: Over) -> Option<Op> {
        let text = match over {
            _ if !self.has_written_order(collection) => return None,
            Over::Keys => format!("rt::frozen::items({HOLE}).map(|pair| pair.0)"),
            Over::Values => format!("rt::frozen::items({HOLE}).map(|pair| pair.1)"),
            Over::Items => format!("rt::frozen::items({HOLE})"),
            _ => format!("rt::frozen::elements({HOLE})"),
        };
        Some(Op::new(text, vec![self.expr(collection).pass(Pass::Borrow)]))
    }

    /// The debug form of a collection as text, if it has an order to keep.
    pub(super) fn shown_in_order(&mut self, value: &Expr) -> Option<Node> {
        let text = format!("rt::debug(&rt::frozen::Ordered({HOLE}))");
        let shown = self.has_written_order(value).then(|| Op::new(text, vec![self.expr(value).pass(Pass::Borrow)]));
        shown.map(|op| op.at(value.spot, Ty::Str))
    }
}
