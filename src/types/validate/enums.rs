//! An enum's variants and their values.

use rustc_hash::FxHashMap;

use super::Check;
use crate::hir::codes::DUPLICATE_DECLARATION;
use crate::hir::{Literal, Spot, TypeDecl, TypeKind, TypeRef, Variant};
use crate::types::codes::ENUM_VALUE;
use crate::types::header::header;
use crate::types::{IntTy, Report, Ty};

#[derive(PartialEq, Eq, Hash)]
enum Value<'a> {
    Int(i128),
    Str(&'a str),
}

impl Check<'_> {
    pub(super) fn variants(&mut self, decl: &TypeDecl) {
        let TypeKind::Enum { backing } = &decl.kind else { return };
        for method in &decl.methods {
            if let Some(variant) = decl.variants.iter().find(|it| it.name.name == method.name.name) {
                let report = Report::error(
                    DUPLICATE_DECLARATION,
                    format!("`{}` is both a variant and a method", method.name.name),
                )
                .at(self.loc(method.name.spot))
                .label(self.loc(variant.name.spot), "the variant");
                self.reports.push(report.help("rename one of the two"));
            }
        }
        match backing.as_ref().zip(header(self.db, self.id).backing.as_ref()) {
            Some((written, ty)) => self.value_enum(decl, written, ty),
            None if decl.incomplete => {}
            None => self.plain_enum(decl),
        }
    }

    fn plain_enum(&mut self, decl: &TypeDecl) {
        for (value, spot) in decl.variants.iter().filter_map(|it| it.value.as_ref()) {
            let backing = if matches!(value, Literal::Str(_)) { "str" } else { "int" };
            let help = format!("remove the value, or declare `enum {}({backing})`", self.id.name);
            self.enum_error(*spot, "only a value enum's variants have values", help);
        }
    }

    fn value_enum(&mut self, decl: &TypeDecl, written: &TypeRef, ty: &Ty) {
        match *ty {
            Ty::Error => return,
            Ty::Str | Ty::INT => {}
            _ => {
                return self.enum_error(
                    written.spot,
                    format!("an enum's values cannot be `{ty}`"),
                    "write `str` or `int`",
                );
            }
        }
        if let Some(param) = decl.type_params.first() {
            self.enum_error(param.name.spot, "a value enum cannot have type parameters", "remove the `[..]`");
        }
        let mut seen = FxHashMap::default();
        for variant in &decl.variants {
            let Some((value, spot)) = self.value_of(variant, ty) else { continue };
            let (first, name) = *seen.entry(value).or_insert((spot, variant.name.name));
            if first != spot {
                let report =
                    Report::error(ENUM_VALUE, format!("`{}` has the same value as `{name}`", variant.name.name))
                        .at(self.loc(spot))
                        .label(self.loc(first), "first used here");
                self.reports.push(report.help("give each variant a value of its own"));
            }
        }
    }

    fn value_of<'a>(&mut self, variant: &'a Variant, ty: &Ty) -> Option<(Value<'a>, Spot)> {
        let name = variant.name.name;
        let example = if *ty == Ty::Str {
            format!("write `{name} = \"..\"`")
        } else {
            format!("write `{name} = 1`, with any `int`")
        };
        let (spot, message) = match (&variant.value, ty) {
            _ if !variant.payload.is_empty() => {
                (variant.name.spot, "a value enum's variant cannot have a payload".to_owned())
            }
            (None, _) => (variant.name.spot, format!("the variant `{name}` has no value")),
            (Some((Literal::Str(text), spot)), Ty::Str) => return Some((Value::Str(text), *spot)),
            (&Some((Literal::Int { magnitude, negative }, spot)), &Ty::INT)
                if IntTy::I64.holds(magnitude, negative) =>
            {
                return Some((
                    Value::Int(if negative { -magnitude.cast_signed() } else { magnitude.cast_signed() }),
                    spot,
                ));
            }
            (Some((Literal::Int { .. }, spot)), &Ty::INT) => {
                (*spot, format!("the value of `{name}` does not fit `int`"))
            }
            (Some((_, spot)), _) => (*spot, format!("the value of `{name}` is not of the enum's type, `{ty}`")),
        };
        self.enum_error(spot, message, example);
        None
    }

    fn enum_error(&mut self, spot: Spot, message: impl Into<String>, help: impl std::fmt::Display) {
        self.reports.push(Report::error(ENUM_VALUE, message).at(self.loc(spot)).help(help));
    }
}
