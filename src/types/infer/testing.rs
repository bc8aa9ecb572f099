//! The lists of `@parametrize`, whose entries are checked against the test's parameters.

use super::meaning::Meaning;
use super::{Infer, build};
use crate::db::Name;
use crate::hir::{self, BodyId, Spot};
use crate::types::tree::{Block, ExprKind};
use crate::types::{Ty, test_plan};

impl<'db> Infer<'db> {
    /// A list of the one parameter's type, or of tuples of several. What is amiss in the marker is reported with the tests.
    pub(super) fn parameter_list(&mut self, body: BodyId) -> Block {
        let names = test_plan::tables(self.db, body.item()).iter().find(|it| it.0 == body).map_or(&[][..], |it| &it.1);
        let params = self.signature.map_or(&[][..], |it| &it.params);
        let type_of = |name: &Name| params.iter().find(|it| it.name == *name).map_or(Ty::Error, |it| it.ty.clone());
        let mut types: Vec<Ty> = names.iter().map(type_of).collect();
        let entry = if types.len() > 1 { Ty::tuple(types) } else { types.pop().unwrap_or(Ty::Error) };
        self.flow.ret = Ty::list(entry.clone());
        let Some(list) = self.sole_expression() else { return build::value(build::invalid(Spot(0))) };
        let hir::Expr { spot, kind: hir::ExprKind::List(entries) } = list else {
            return build::value(self.check(list, &Ty::list(entry)));
        };
        let values = entries.iter().map(|it| {
            let value = self.case_value(it);
            self.check(value, &entry)
        });
        let kind = ExprKind::List(values.collect());
        build::value(build::expr(*spot, self.flow.ret.clone(), kind))
    }

    /// The entry itself, or the value in `param_case(..)`.
    fn case_value(&mut self, entry: &'db hir::Expr) -> &'db hir::Expr {
        let hir::ExprKind::Call { callee, args } = &entry.kind else { return entry };
        let is_case = match &callee.kind {
            hir::ExprKind::Name(name) | hir::ExprKind::Member { name, .. } if name.name == "param_case" => true,
            hir::ExprKind::Name(name) => hir::lookup(self.db, self.module(), name.name).is_some_and(
                |symbol| matches!(self.symbol(name.spot, symbol), Meaning::Function(id, _) if id.name == "param_case"),
            ),
            _ => false,
        };
        let value = args.iter().find(|arg| is_case && arg.name.is_none_or(|it| it.name == "value"));
        value.map_or(entry, |arg| &arg.value)
    }
}
