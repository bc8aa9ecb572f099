//! F-strings, and the other places where a value is shown.

use super::reveal::Purpose;
use super::{Infer, build};
use crate::hir::{self, FormatSpec, Spot};
use crate::types::Ty;
use crate::types::capability::Capability;
use crate::types::codes::FORMAT_SPEC;
use crate::types::tree::{Expr, ExprKind, FStringPart};

impl<'db> Infer<'db> {
    pub(super) fn f_string(&mut self, spot: Spot, parts: &'db [hir::FStringPart]) -> Expr {
        let parts = parts.iter().map(|part| match part {
            hir::FStringPart::Text(text) => FStringPart::Text(text.clone()),
            hir::FStringPart::Hole { value, spec, computed } => {
                let value = self.infer(value, None);
                let value = self.shown(value, spec.as_ref());
                match spec.as_ref().filter(|_| !computed.is_empty()) {
                    Some(spec) => {
                        FStringPart::Hole { value: self.with_computed_spec(value, spec, computed), spec: None }
                    }
                    None => FStringPart::Hole { value, spec: spec.clone() },
                }
            }
        });
        build::expr(spot, Ty::Str, ExprKind::FString(parts.collect()))
    }

    /// The text of `{value:>{width}}`, whose spec is put together at run time.
    fn with_computed_spec(&mut self, value: Expr, spec: &FormatSpec, parts: &'db [hir::FStringPart]) -> Expr {
        let (spot, value) = (value.spot, self.look(value, Purpose::Used));
        self.check_spec(&value, spec);
        let text = |parts| build::expr(spot, Ty::Str, ExprKind::FString(parts));
        let value = match value.ty {
            _ if spec.kind == Some('?') => text(vec![FStringPart::Hole {
                value,
                spec: Some(FormatSpec { kind: spec.kind, ..FormatSpec::default() }),
            }]),
            // As text, a Rust value would lose the digits that the spec asks for.
            Ty::Opaque | Ty::Rust(..) if matches!(spec.kind, Some('x' | 'X' | 'o' | 'b')) => {
                self.coerce(value, &Ty::INT)
            }
            Ty::Opaque | Ty::Rust(..) if spec.precision.is_some() || matches!(spec.kind, Some('f' | 'e' | '%')) => {
                self.coerce(value, &Ty::Float)
            }
            Ty::Int(_) | Ty::Float | Ty::F32 | Ty::Str | Ty::Param(_) => value,
            _ => text(vec![FStringPart::Hole { value, spec: None }]),
        };
        let parts = parts.iter().map(|part| match part {
            hir::FStringPart::Text(text) => FStringPart::Text(text.clone()),
            hir::FStringPart::Hole { value, .. } => {
                let size = self.check(value, &Ty::INT);
                FStringPart::Hole { value: self.call_row(value.spot, "_format_size", vec![size]), spec: None }
            }
        });
        let spec = text(parts.collect());
        self.call_row(spot, "_format", vec![value, spec])
    }

    /// A value that is about to be printed.
    pub(super) fn shown(&mut self, value: Expr, spec: Option<&FormatSpec>) -> Expr {
        let value = self.peek(value, Purpose::Shown);
        if let ExprKind::Local(id) = value.kind
            && value.ty.parts().any(|part| self.table.variable(part).is_some())
        {
            self.printed.push(id);
        }
        if spec.is_none_or(|spec| spec.kind != Some('?')) {
            self.demand_capability(value.spot, &value.ty, Capability::Display);
        }
        value
    }

    /// `str(value)`
    pub(super) fn display_form(&mut self, spot: Spot, value: Expr) -> Expr {
        match self.shown(value, None) {
            value @ Expr { ty: Ty::Str, kind: ExprKind::Literal(_) | ExprKind::FString(_), .. } => value,
            value => build::expr(spot, Ty::Str, ExprKind::FString(vec![FStringPart::Hole { value, spec: None }])),
        }
    }

    pub(super) fn check_spec(&mut self, value: &Expr, spec: &FormatSpec) {
        let is_numeric = spec.sign.is_some() || spec.grouping.is_some();
        let wanted = match (spec.kind, &value.ty) {
            (Some('?'), _) | (_, Ty::Opaque | Ty::Rust(..) | Ty::Error | Ty::Never) => return,
            (Some('d' | 'x' | 'X' | 'o' | 'b') | None, Ty::Int(_)) if spec.precision.is_some() => {
                "a `float`, or the type `f`"
            }
            (Some('d' | 'x' | 'X' | 'o' | 'b'), ty) if !matches!(ty, Ty::Int(_)) => "an integer",
            (kind, Ty::Param(_)) if is_numeric || matches!(kind, Some('f' | 'e' | '%')) => {
                return self.demand_capability(value.spot, &value.ty, Capability::Number);
            }
            (Some('f' | 'e' | '%'), ty) if !ty.is_number() => "a number",
            (Some('s'), ty) if ty.is_number() => "text",
            (_, ty) if is_numeric && !ty.is_number() => "a number",
            _ => return,
        };
        let report = self.error(
            FORMAT_SPEC,
            value.spot,
            format!("this format spec needs {wanted}, but the value is `{}`", value.ty),
        );
        self.report(report.help("change the spec, or convert the value"));
    }
}
