//! Reading a part of a value: a field, an element or a slice.

use super::arguments::{Argument, Operand};
use super::coerce::cast;
use super::reveal::Purpose;
use super::{Infer, build};
use crate::db::Name;
use crate::hir::{self, Ident, Literal, Spot};
use crate::types::capability::Capability;
use crate::types::codes::{INDEXING, NOT_A_VALUE, OPERANDS, UNKNOWN_MEMBER};
use crate::types::display::{commas, count};
use crate::types::tree::{Expr, ExprKind};
use crate::types::{AdtKind, Report, Ty, adt, habits, members, prelude};

impl<'db> Infer<'db> {
    /// `base.name`, where the base has been looked at.
    pub(super) fn field(&mut self, spot: Spot, base: Expr, name: Ident) -> Expr {
        let found = match &base.ty {
            Ty::Error | Ty::Never => return build::invalid(spot),
            Ty::Opaque | Ty::Rust(..) => return self.rust_field(spot, base, name.name),
            Ty::Adt(id, args) => {
                let adt = adt(self.db, *id);
                adt.field(name.name).map(|index| {
                    self.note_field(name.spot, *id, adt.fields[index].name);
                    (index, adt.fields[index].ty.substitute(&adt.params, args))
                })
            }
            ty => members::fields(self.db, &self.bounds, ty)
                .into_iter()
                .enumerate()
                .find_map(|(index, (field, ty))| (field == name.name).then_some((index, ty))),
        };
        let Some((index, ty)) = found else { return self.unknown_field(spot, &base.ty, name) };
        self.note_type(name.spot, &ty);
        self.note_type(spot, &ty);
        build::expr(spot, ty, ExprKind::Field { base: Box::new(base), index: index as u32 })
    }

    fn unknown_field(&mut self, spot: Spot, ty: &Ty, ident: Ident) -> Expr {
        let (name, ty) = (ident.name, self.show(ty));
        if !self.methods(&ty, name).is_empty() {
            let report = self.error(NOT_A_VALUE, ident.spot, format!("`{name}` is a method of `{ty}`, not a field"));
            return self.fail(spot, report.help(format!("call it: `.{name}()`")));
        }
        let names = members::fields(self.db, &self.bounds, &ty).into_iter().map(|(name, _)| name).collect();
        self.unknown_member(spot, &ty, ident, "field", names)
    }

    /// Reports a field, method or variant that a type lacks, unless a member that it has been refused may be the one.
    pub(super) fn unknown_member(&mut self, spot: Spot, ty: &Ty, ident: Ident, what: &str, names: Vec<Name>) -> Expr {
        let (name, ty, loc) = (ident.name, self.show(ty), self.loc(ident.spot));
        let declarer = match &ty {
            Ty::Adt(id, _) => Some(*id),
            Ty::Trait(it) => Some(it.id),
            Ty::Param(_) if ty == Ty::abstract_self() => self.instance.owner,
            _ => None,
        };
        let is_reported = declarer.is_some_and(|id| members::is_incomplete(self.db, id))
            || members::is_required(self.db, &ty, &name)
                && self.methods(&ty, name).is_empty()
                && !self.has_field(&ty, name);
        if is_reported || ty.has_error() {
            return build::invalid(spot);
        }
        let report = Report::error(UNKNOWN_MEMBER, format!("`{ty}` has no {what} `{name}`")).at(loc);
        let suggested = report.clone().did_you_mean(loc, &name, names.iter().map(Name::as_str));
        let report = match (&ty, habits::for_member(&ty, &name)) {
            _ if !suggested.fixes.is_empty() => suggested,
            (Ty::Param(_), _) if declarer.is_some() && what == "field" => report.help(format!(
                "a default method may use only the fields that its trait lists: `@requires({name}: Type)`"
            )),
            (Ty::Param(_), _) if declarer.is_some() => report.help("declare it in the trait, or in a supertrait"),
            (Ty::Option(inner) | Ty::Result(inner, _), _) => {
                habits::for_mismatch(inner, &ty).into_iter().fold(report, Report::help)
            }
            (_, Some(help)) => report.help(help),
            (Ty::Adt(id, _), _) if adt(self.db, *id).kind == AdtKind::Newtype => {
                report.help("the value that it wraps is `.0`")
            }
            (Ty::Adt(id, _), _) if name == "name" && adt(self.db, *id).kind == AdtKind::Enum => {
                report.help("a variant's name is `.message()`")
            }
            (Ty::Adt(id, _), _) if (1..=12).contains(&names.len()) => {
                let or_declare = if prelude::is_std(self.db, *id) { "" } else { "declare it, or " };
                report.help(format!("{or_declare}use one of {}", commas(names.iter().map(|it| format!("`{it}`")))))
            }
            (Ty::Adt(id, _), _) if !prelude::is_std(self.db, *id) => {
                report.help(format!("declare it in `{}`", id.name))
            }
            _ => report,
        };
        self.fail(spot, report.or_help(format!("check the {what}'s name, and that the value has the type you meant")))
    }

    /// `base.0`
    pub(super) fn tuple_index(&mut self, spot: Spot, base: &'db hir::Expr, index: u32) -> Expr {
        let base = self.infer(base, None);
        let base = self.look(base, Purpose::Indexed);
        match base.ty {
            Ty::Tuple(_) => self.tuple_element(spot, base, i128::from(index)),
            _ => self.field(spot, base, Ident { name: index.to_string().into(), spot }),
        }
    }

    fn tuple_element(&mut self, spot: Spot, base: Expr, index: i128) -> Expr {
        let len = base.ty.parts().count();
        let position = usize::try_from(if index < 0 { index + len as i128 } else { index }).unwrap_or(len);
        let Some(ty) = base.ty.parts().nth(position).cloned() else {
            let message = format!("index {index} is out of range for a tuple of {}", count(len, "element"));
            return self
                .fail(spot, self.error(INDEXING, spot, message).help(format!("use an index from 0 to {}", len - 1)));
        };
        build::expr(spot, ty, ExprKind::Field { base: Box::new(base), index: position as u32 })
    }

    /// `base[index]`. There is no index if the brackets hold only what could be types.
    pub(super) fn index(&mut self, spot: Spot, base: Expr, index: Option<&'db hir::Expr>) -> Expr {
        let base = self.look(base, Purpose::Indexed);
        let Some(index) = index else {
            if base.ty == Ty::Error {
                return build::invalid(spot);
            }
            let report = self.error(INDEXING, spot, "an index is one value");
            return self.fail(
                spot,
                report.help("write `grid[i][j]` for nested lists, and `d[(i, j)]` for a tuple as the key"),
            );
        };
        if let hir::ExprKind::Member { base: start, name, colons: true } = &index.kind
            && let hir::ExprKind::Name(first) = start.kind
            && self.is_value(&[first])
        {
            let step = self.name(*name, None);
            let step = self.value_of(name.spot, step, None);
            return self.slice(spot, base, [Some(Operand::Written(start)), None, Some(Operand::Checked(step))]);
        }
        self.element(spot, base, Operand::Written(index))
    }

    /// As [`Self::index`], where the base has been looked at.
    pub(super) fn element(&mut self, spot: Spot, base: Expr, index: Operand<'db>) -> Expr {
        let (ty, index) = match &base.ty {
            Ty::List(element) => ((**element).clone(), self.position(index)),
            Ty::Str => (Ty::Str, self.position(index)),
            Ty::Bytes => (Ty::INT, self.position(index)),
            Ty::Dict(key, value) => {
                let index = self.check_operand(index, key);
                // A missing key is shown in the fault.
                self.demand_capability(spot, key, Capability::Display);
                if self.table.resolve(key).has_param() {
                    self.demand_keys(spot, &base.ty);
                }
                ((**value).clone(), index)
            }
            Ty::Tuple(_) => return self.tuple_subscript(spot, base, index),
            Ty::Opaque | Ty::Rust(..) => return self.rust_index(spot, base, index),
            _ => return self.call_dunder(spot, base, "__getitem__", vec![index], "cannot be indexed"),
        };
        build::expr(spot, ty, ExprKind::Index { base: Box::new(base), index: Box::new(index) })
    }

    fn tuple_subscript(&mut self, spot: Spot, base: Expr, index: Operand<'db>) -> Expr {
        match self.infer_operand(index, None) {
            Expr { kind: ExprKind::Literal(Literal::Int { magnitude, negative }), .. } => {
                let magnitude = i128::try_from(magnitude).unwrap_or(i128::MAX);
                self.tuple_element(spot, base, if negative { -magnitude } else { magnitude })
            }
            Expr { ty: Ty::Error, .. } => build::invalid(spot),
            index => {
                let report = self.error(INDEXING, index.spot, "a tuple's index must be an integer literal");
                self.fail(spot, report.help("its elements may differ in type; to choose one at run time, use a list"))
            }
        }
    }

    /// An integer of any type, as an `int`.
    pub(super) fn position(&mut self, index: Operand<'db>) -> Expr {
        let index = self.infer_operand(index, None);
        let index = self.peek(index, Purpose::Used);
        if matches!(index.ty, Ty::Int(_)) { cast(index, &Ty::INT) } else { self.coerce(index, &Ty::INT) }
    }

    pub(super) fn written_slice(
        &mut self,
        spot: Spot,
        base: &'db hir::Expr,
        parts: [&'db Option<Box<hir::Expr>>; 3],
    ) -> Expr {
        let base = self.infer(base, None);
        let base = self.look(base, Purpose::Used);
        self.slice(spot, base, parts.map(|part| part.as_deref().map(Operand::Written)))
    }

    fn slice(&mut self, spot: Spot, base: Expr, parts: [Option<Operand<'db>>; 3]) -> Expr {
        let parts = parts.map(|part| part.map(|it| self.position(it)));
        if base.ty.is_foreign() {
            return self.rust_slice(spot, base, parts);
        }
        let bound = |part: Option<Expr>| {
            Operand::Checked(part.map_or_else(|| build::none(spot, Ty::option(Ty::INT)), build::some))
        };
        self.call_dunder(spot, base, "__getslice__", parts.map(bound).into(), "cannot be sliced")
    }

    /// Calls the method behind a piece of syntax, or reports what a type without it `lacks`.
    pub(super) fn call_dunder(
        &mut self,
        spot: Spot,
        base: Expr,
        name: &str,
        operands: Vec<Operand<'db>>,
        lacks: &str,
    ) -> Expr {
        let args: Vec<Argument> = operands.into_iter().map(Argument::from).collect();
        let methods = self.methods(&base.ty, name.into());
        if !methods.is_empty() {
            return self.call_overloads(spot, methods, Some(base), args);
        }
        self.discard(args);
        let code = if name == "__len__" || name == "__contains__" { OPERANDS } else { INDEXING };
        let report = self.error(code, spot, format!("a value of type `{}` {lacks}", self.show(&base.ty)));
        self.lacking(spot, &base.ty, name, report)
    }

    /// Reports that a type lacks the method behind a piece of syntax, with the way to get it.
    pub(super) fn lacking(&mut self, spot: Spot, ty: &Ty, method: &str, report: Report) -> Expr {
        let ty = self.show(ty);
        let report = match &ty {
            Ty::Never => return build::invalid(spot),
            _ if ty.has_error() => return build::invalid(spot),
            Ty::Adt(id, _) if members::is_incomplete(self.db, *id) || members::is_required(self.db, &ty, method) => {
                return build::invalid(spot);
            }
            Ty::Adt(id, _) if !prelude::is_std(self.db, *id) => {
                report.help(format!("define `{method}` on `{}`", id.name))
            }
            Ty::Param(name) => report.help(format!("bound `{name}` by a trait that has `{method}`")),
            Ty::Option(inner) | Ty::Result(inner, _) | Ty::Future(inner) | Ty::Fn(_, inner) => {
                habits::for_mismatch(inner, &ty).into_iter().fold(report, Report::help)
            }
            Ty::Unit => report.help(habits::NO_VALUE),
            Ty::List(_) if matches!(method, "__and__" | "__or__" | "__xor__" | "__sub__") => {
                report.help("sets have it: write `set(..)` on both sides")
            }
            Ty::Set(_) | Ty::Range if method.starts_with("__get") => report.help("make a list of it first: `list(..)`"),
            _ => report,
        };
        self.fail(spot, report.or_help(habits::for_operation(method)))
    }
}
