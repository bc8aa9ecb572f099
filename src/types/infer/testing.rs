//! The lists of `@parametrize`, whose entries are checked against the test's parameters.

use super::meaning::Meaning;
use super::{Infer, build};
use crate::db::Db;
use crate::hir::{self, BodyId, DecoratorValue, FnId, Literal, Spot};
use crate::types::tree::{Block, ExprKind};
use crate::types::{Ty, prelude};

/// The list of values in each `@parametrize` of a function.
pub fn parameter_lists(db: &dyn Db, id: FnId) -> impl Iterator<Item = BodyId> {
    let decorators = (0..).zip(&hir::function(db, id).decorators);
    let tables = decorators.filter(move |(_, it)| prelude::marker(db, id.item.module, it) == Some("parametrize"));
    tables.filter_map(move |(index, it)| Some(BodyId::DecoratorArg(id, index, argument(it, 1, "argvalues")? as u16)))
}

/// The index of the argument that has this name, or else this position.
fn argument(decorator: &hir::Decorator, position: usize, name: &str) -> Option<usize> {
    let named = decorator.args.iter().position(|arg| arg.name.is_some_and(|it| it.name == name));
    named.or_else(|| decorator.args.get(position).filter(|arg| arg.name.is_none()).map(|_| position))
}

impl<'db> Infer<'db> {
    /// A list of the one parameter's type, or of tuples of several. What is amiss in the marker is reported with the tests.
    pub(super) fn parameter_list(&mut self, id: FnId, decorator: u16) -> Block {
        let decorator = &hir::function(self.db, id).decorators[usize::from(decorator)];
        let names = match argument(decorator, 0, "argnames").map(|index| &decorator.args[index].value) {
            Some(DecoratorValue::Literal(Literal::Str(names))) => names.as_str(),
            _ => "?",
        };
        let params = self.signature.map_or(&[][..], |it| &it.params);
        let type_of = |name: &str| params.iter().find(|it| it.name == name).map_or(Ty::Error, |it| it.ty.clone());
        let mut types: Vec<Ty> = names.split(',').map(str::trim).filter(|it| !it.is_empty()).map(type_of).collect();
        let entry = if types.len() > 1 { Ty::tuple(types) } else { types.pop().unwrap_or(Ty::Error) };
        self.flow.ret = Ty::list(entry.clone());
        let Some(hir::Expr { spot, kind: hir::ExprKind::List(entries) }) = self.sole_expression() else {
            return build::value(build::invalid(Spot(0)));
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
