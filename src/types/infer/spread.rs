//! Unpacking a list, as in `key, value = line.split("=")`: it becomes a tuple, after a check of its length.

use super::{Infer, build};
use crate::hir;
use crate::types::Ty;
use crate::types::tree::{Expr, ExprKind, Stmt};

impl Infer<'_> {
    /// Whether the target unpacks a list, at any depth of a value of this type.
    pub(super) fn unpacks_list(&self, target: &hir::Expr, ty: &Ty) -> bool {
        let hir::ExprKind::Tuple(parts) = &target.kind else { return false };
        match self.table.shallow(ty) {
            Ty::List(_) => true,
            Ty::Tuple(types) if types.len() == parts.len() => {
                parts.iter().zip(types.iter()).any(|(part, ty)| self.unpacks_list(part, ty))
            }
            _ => false,
        }
    }

    /// The value with a tuple in place of each list that the target unpacks.
    pub(super) fn spread(&mut self, target: &hir::Expr, value: Expr) -> Expr {
        let (hir::ExprKind::Tuple(parts), true) = (&target.kind, self.unpacks_list(target, &value.ty)) else {
            return value;
        };
        let (spot, mut stmts) = (value.spot, Vec::new());
        let values = match value.kind {
            // A wrong number of these is then an error at compile time.
            ExprKind::List(values) | ExprKind::Tuple(values) if !values.is_empty() => values,
            _ => self.take_apart(value, parts.len(), &mut stmts),
        };
        let mut parts = parts.iter();
        let spread = |value| if let Some(part) = parts.next() { self.spread(part, value) } else { value };
        let values: Vec<Expr> = values.into_iter().map(spread).collect();
        let ty = Ty::tuple(values.iter().map(|it| it.ty.clone()));
        build::after(stmts, build::expr(spot, ty, ExprKind::Tuple(values)))
    }

    /// The elements of a tuple or list that is to have `len` of them.
    fn take_apart(&mut self, value: Expr, len: usize, out: &mut Vec<Stmt>) -> Vec<Expr> {
        let (spot, ty) = (value.spot, self.table.shallow(&value.ty).clone());
        let whole = self.reusable(Expr { ty: ty.clone(), ..value }, out);
        let base = || Box::new(whole.clone());
        match &ty {
            Ty::List(item) => {
                let check = self.call_row(spot, "_expect_length", vec![whole.clone(), build::int(spot, len)]);
                out.push(build::stmt(check));
                let element = |index| ExprKind::Index { base: base(), index: Box::new(build::int(spot, index)) };
                (0..len).map(|index| build::expr(spot, Ty::clone(item), element(index))).collect()
            }
            Ty::Tuple(types) => {
                let field = |(index, ty)| build::expr(spot, Ty::clone(ty), ExprKind::Field { base: base(), index });
                (0..).zip(types.iter()).map(field).collect()
            }
            _ => unreachable!("only a tuple or a list holds a list to unpack"),
        }
    }
}
