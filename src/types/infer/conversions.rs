//! Calls of the builtin types: `int(x)`, `str(x)`, `list(items)` and so on.

use super::call::Site;
use super::coerce::cast;
use super::iterate::{collect, dict_view};
use super::method::after_evaluating;
use super::reveal::Purpose;
use super::{Infer, build};
use crate::hir::{self, Spot};
use crate::types::codes::OPERANDS;
use crate::types::tree::{Conversion, Expr, ExprKind};
use crate::types::{Ty, prelude};

impl<'db> Infer<'db> {
    /// Calling a type that is not the program's.
    pub(super) fn convert_to(&mut self, ty: Ty, site: Site<'db, '_>) -> Expr {
        let spot = site.spot;
        let name = prelude::methods_owner(self.db, &ty).map_or("", |(class, _)| class.name.as_str());
        match ty {
            Ty::List(_) | Ty::Set(_) | Ty::Dict(..) => self.collection_from(name, ty, site),
            Ty::Str if site.args.is_empty() => build::text(spot, ""),
            Ty::Bytes if site.args.is_empty() => {
                build::expr(spot, ty, ExprKind::Literal(hir::Literal::Bytes(Vec::new())))
            }
            Ty::Bytes => match self.positional(spot, name, site.args, 1..=1) {
                Some(operands) => self.call_row(spot, "_bytes", operands),
                None => build::invalid(spot),
            },
            Ty::Str => match self.positional(spot, name, site.args, 1..=1) {
                Some(mut operands) => {
                    let value = self.infer_operand(operands.remove(0), None);
                    self.display_form(spot, value)
                }
                None => build::invalid(spot),
            },
            Ty::INT if site.args.len() == 2 => self.call_function(prelude::item(self.db, "_int"), site),
            Ty::Int(_) | Ty::Float | Ty::F32 => {
                self.with_one_value(name, site, |this, value| this.number_from(spot, value, &ty))
            }
            Ty::Bool => self.with_one_value(name, site, |this, value| this.truth_of(spot, value)),
            _ => self.not_constructible(&ty, site),
        }
    }

    fn number_from(&mut self, spot: Spot, value: Expr, ty: &Ty) -> Expr {
        let is_sized_integer = matches!(ty, Ty::Int(_)) && *ty != Ty::INT;
        let converted = match (&value.ty, ty) {
            (Ty::Str, &Ty::INT) => self.call_row(spot, "_int", vec![value]),
            (Ty::Str, Ty::Float) => self.call_row(spot, "_float", vec![value]),
            (Ty::Bool, Ty::Float | Ty::F32) => cast(build::convert(Conversion::Number, value, Ty::INT), ty),
            (from, _) if from.is_scalar() && !is_sized_integer => build::convert(Conversion::Number, value, ty.clone()),
            (Ty::Error | Ty::Never | Ty::Opaque | Ty::Rust(..), _) => self.coerce(value, ty),
            // The conversion keeps a literal from adapting further.
            (Ty::Int(_), _) => build::convert(Conversion::Number, self.coerce(value, ty), ty.clone()),
            (from, _) => {
                let report = self.error(
                    OPERANDS,
                    spot,
                    format!("cannot convert a value of type `{}` to `{ty}`", self.show(from)),
                );
                self.fail(spot, report.note("`int(..)` and `float(..)` take a number, a `bool` or a `str`"))
            }
        };
        Expr { spot, ty: ty.clone(), ..converted }
    }

    /// `bool(value)`
    fn truth_of(&mut self, spot: Spot, value: Expr) -> Expr {
        let methods = self.methods(&value.ty, "__bool__".into());
        match &value.ty {
            _ if !methods.is_empty() => self.call_overloads(spot, methods, Some(value), Vec::new()),
            Ty::Bool | Ty::Error | Ty::Opaque | Ty::Rust(..) => self.coerce(value, &Ty::Bool),
            Ty::Param(name) => {
                let report = self.error(OPERANDS, spot, format!("a value of type `{name}` has no truth value"));
                self.lacking(spot, &value.ty, "__bool__", report)
            }
            ty => {
                let truth = build::boolean(spot, *ty != Ty::Unit);
                after_evaluating(value, truth)
            }
        }
    }

    /// `list(..)`, `set(..)` or `dict(..)`
    fn collection_from(&mut self, name: &str, ty: Ty, site: Site<'db, '_>) -> Expr {
        let spot = site.spot;
        let Some(mut operands) = self.positional(spot, name, site.args, 0..=1) else { return build::invalid(spot) };
        let item = match &ty {
            Ty::Dict(..) => Ty::tuple(ty.parts().cloned()),
            _ => ty.parts().next().cloned().unwrap_or(Ty::Error),
        };
        let is_checked_elsewhere = operands.is_empty() && self.firm(self.part_hint(site.hint, 0).as_ref()).is_some();
        if !is_checked_elsewhere {
            self.demand_keys(spot, &ty);
        }
        self.lean_on(&ty, site.hint);
        let Some(operand) = operands.pop() else {
            let kind = match ty {
                Ty::List(_) => ExprKind::List(Vec::new()),
                Ty::Set(_) => ExprKind::Set(Vec::new()),
                _ => ExprKind::Dict(Vec::new()),
            };
            return build::expr(spot, ty, kind);
        };
        let mut value = self.infer_iterable(operand, Some(&Ty::list(item.clone())));
        if let (Ty::Dict(..), from @ Ty::Dict(..)) = (&ty, self.table.shallow(&value.ty)) {
            value = dict_view(value.spot, Expr { ty: from.clone(), ..value }, "items");
        }
        let source = self.source_of(value);
        let source = self.with_revealed_items(source, Purpose::Kept);
        let source = self.with_items(source, &item);
        collect(spot, ty, source)
    }
}
