//! `assert`, which becomes an `if` or a `match` around a fault.

use super::arguments::Argument;
use super::call::Site;
use super::reveal::Purpose;
use super::{Infer, build};
use crate::hir::{self, CompareOp, Ident, Literal, Spot, TypeRefKind};
use crate::types::Ty;
use crate::types::codes::TYPE_ARGUMENTS;
use crate::types::tree::{Expr, ExprKind, Stmt, StmtKind};

impl<'db> Infer<'db> {
    pub(super) fn assertion(
        &mut self,
        spot: Spot,
        condition: &'db hir::Expr,
        raises: Option<Ident>,
        message: Option<&'db hir::Expr>,
        out: &mut Vec<Stmt>,
    ) {
        let message = message.map(|it| self.skippable(|this| this.check(it, &Ty::Str)));
        if let Some(kind) = raises {
            let call = self.skippable(|this| this.infer(condition, None));
            return out.push(Stmt { spot, kind: StmtKind::AssertRaises { call, kind: kind.name, message } });
        }
        let message = message.unwrap_or_else(|| build::text(spot, ""));
        if let hir::ExprKind::Compare { first, rest } = &condition.kind
            && let [(op, rhs)] = &rest[..]
            && !matches!(op, CompareOp::In | CompareOp::NotIn)
        {
            return self.assert_comparison(spot, first, *op, rhs, message, out);
        }
        let fault = self.call_row(spot, "_assert_unexpected", vec![message, build::text(spot, expectation(condition))]);
        let mut test = self.test(condition);
        match test.take_plain() {
            Some(Expr { kind: ExprKind::Literal(Literal::Bool(false)), .. }) => {
                self.flow.diverges = true;
                out.push(build::stmt(fault));
            }
            Some(holds) => out.push(build::when(build::not(holds), fault)),
            None => {
                let (value, pattern) = self.extract(test, |values| values, |_| fault);
                out.push(Stmt { spot, kind: StmtKind::Let { pattern, value } });
            }
        }
    }

    /// Keeps both values, for the report of a failed test.
    fn assert_comparison(
        &mut self,
        spot: Spot,
        lhs: &'db hir::Expr,
        op: CompareOp,
        rhs: &'db hir::Expr,
        message: Expr,
        out: &mut Vec<Stmt>,
    ) {
        let (lhs, rhs) = self.sides(lhs, op, rhs);
        let mut sides = [lhs, rhs].map(|it| self.peek(it, Purpose::Compared));
        let detail = match op {
            CompareOp::Eq => "left != right",
            CompareOp::Ne => "left == right",
            _ => "",
        };
        let mut args = vec![message, build::text(spot, detail)];
        // A Rust value may have no debug form, and may not outlive its statement.
        let is_shown = !sides.iter().any(|it| self.table.resolve(&it.ty).any(&Ty::is_foreign));
        let mut stmts = Vec::new();
        if is_shown {
            sides = sides.map(|it| self.reusable(it, &mut stmts));
            args.extend(sides.clone());
        }
        let fault = self.call_row(spot, if is_shown { "_assert_compared" } else { "_assert_failed" }, args);
        let [lhs, rhs] = sides;
        let holds = self.compare(spot, op, lhs, rhs);
        stmts.push(build::when(build::not(holds), fault));
        out.push(build::stmt(build::expr(spot, Ty::Unit, ExprKind::Block(build::statements(stmts)))));
    }

    /// `assert_raises[Kind](f, msg)`
    pub(super) fn assert_raises_call(&mut self, mut site: Site<'db, '_>) -> Expr {
        let spot = site.spot;
        let Some([hir::TypeRef { kind: TypeRefKind::Path { path, .. }, .. }]) = site.explicit else {
            let report = self.error(TYPE_ARGUMENTS, spot, "`assert_raises` needs the kind of fault");
            return self.fail_call(spot, report.help("write `assert_raises[ValueError](f)`"), site.args);
        };
        if let [_, Argument { name, .. }] = &mut site.args[..] {
            *name = name.filter(|it| it.name != "msg");
        }
        let Some(mut operands) = self.positional(spot, "assert_raises", site.args, 1..=2) else {
            return build::invalid(spot);
        };
        let function = self.infer_operand(operands.remove(0), None);
        let call = self.call_value(function, Site::plain(spot, Vec::new()));
        let message = operands.pop().map(|it| self.check_operand(it, &Ty::Str));
        let kind = StmtKind::AssertRaises { call, kind: path[path.len() - 1].name, message };
        build::expr(spot, Ty::Unit, ExprKind::Block(build::statements(vec![Stmt { spot, kind }])))
    }
}

/// What a failed `assert x is ..` says when it has no message.
fn expectation(condition: &hir::Expr) -> &'static str {
    let hir::ExprKind::Is { pattern, .. } = &condition.kind else { return "" };
    match &pattern.kind {
        hir::PatKind::Literal(Literal::None) => "expected None, got Some",
        hir::PatKind::Path { path, .. } => match path[path.len() - 1].name.as_str() {
            "Some" => "expected Some, got None",
            "Ok" => "expected Ok, got Err",
            "Err" => "expected Err, got Ok",
            _ => "",
        },
        _ => "",
    }
}
