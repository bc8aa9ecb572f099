//! Things to iterate: `for`'s source, the lazy builtins, and comprehensions.
//!
//! An iterable that is an expression is a `Collect` of its source. It is *lazy* if the two have the same spot: whatever
//! iterates it then takes the source itself, and no list is built. `list(..)` and a comprehension have spots of their own.

use std::sync::Arc;

use super::arguments::{Argument, Operand};
use super::locals::Origin;
use super::mutation::Root;
use super::reveal::Purpose;
use super::{Infer, build};
use crate::hir::{self, Collection, Spot};
use crate::types::codes::NOT_ITERABLE;
use crate::types::tree::{Clause, Expr, ExprKind, Pat, RustExpr, Source, SourceKind};
use crate::types::{Ty, signature};

pub fn collect(spot: Spot, ty: Ty, source: Source) -> Expr {
    build::expr(spot, ty, ExprKind::Collect(Box::new(source)))
}

fn lazy(spot: Spot, item: Ty, kind: SourceKind) -> Expr {
    let ty = if matches!(kind, SourceKind::Range { .. }) { Ty::Range } else { Ty::list(item.clone()) };
    collect(spot, ty, Source { spot, item, kind })
}

/// `keys`, `values` or `items` of a dict.
pub fn dict_view(spot: Spot, dict: Expr, view: &str) -> Expr {
    let Ty::Dict(key, value) = dict.ty.clone() else { return build::invalid(spot) };
    match view {
        "keys" => lazy(spot, (*key).clone(), SourceKind::Elements(dict)),
        "values" => lazy(spot, (*value).clone(), SourceKind::Values(dict)),
        _ => lazy(spot, Ty::tuple(dict.ty.parts().cloned()), SourceKind::Items(dict)),
    }
}

/// The dict behind `d.keys()` or, unless `keys_only`, behind any view. Any other value is given back as it is.
pub fn viewed_dict(value: Expr, keys_only: bool) -> Expr {
    let ExprKind::Collect(source) = &value.kind else { return value };
    match &source.kind {
        _ if source.spot != value.spot => value,
        SourceKind::Elements(dict) if matches!(dict.ty, Ty::Dict(..)) => dict.clone(),
        SourceKind::Values(dict) | SourceKind::Items(dict) if !keys_only => dict.clone(),
        _ => value,
    }
}

/// Whether the value is `iter()` or `into_iter()` of an Incan collection. It is Rust's iterator only if more is made of it.
pub fn is_iter_call(value: &Expr) -> bool {
    let ExprKind::Rust(rust) = &value.kind else { return false };
    matches!(&**rust, RustExpr::Method { receiver, name, args, .. } if args.is_empty() && has_iter(&receiver.ty, name))
}

pub fn has_iter(ty: &Ty, method: &str) -> bool {
    matches!(method, "iter" | "into_iter")
        && matches!(ty, Ty::List(_) | Ty::Set(_) | Ty::Dict(..) | Ty::Bytes | Ty::Range)
}

impl<'db> Infer<'db> {
    pub(super) fn source(&mut self, operand: Operand<'db>, hint: Option<&Ty>) -> Source {
        let value = self.infer_iterable(operand, hint);
        self.source_of(value)
    }

    /// A tuple that is written out serves as a list here. Only a literal or a comprehension is told the hint.
    pub(super) fn infer_iterable(&mut self, operand: Operand<'db>, hint: Option<&Ty>) -> Expr {
        use hir::ExprKind::{Comprehension, List, Set, Tuple};
        match operand {
            Operand::Written(hir::Expr { spot, kind: Tuple(parts) }) => self.list(*spot, parts, hint),
            Operand::Written(expr @ hir::Expr { kind: List(_) | Set(_) | Comprehension { .. }, .. }) => {
                self.infer(expr, hint)
            }
            _ => self.infer_operand(operand, None),
        }
    }

    pub(super) fn source_of(&mut self, value: Expr) -> Source {
        let spot = value.spot;
        let is_iter_call = is_iter_call(&value);
        let value = match value.kind {
            ExprKind::Collect(source) if source.spot == spot => return *source,
            ExprKind::Rust(rust) if is_iter_call => match *rust {
                RustExpr::Method { receiver, .. } if matches!(receiver.ty, Ty::Dict(..)) => {
                    return self.source_of(dict_view(spot, receiver, "items"));
                }
                RustExpr::Method { receiver, .. } => return self.source_of(receiver),
                _ => build::invalid(spot),
            },
            _ => self.look(value, Purpose::Used),
        };
        let item = match &value.ty {
            Ty::List(item) | Ty::Set(item) | Ty::Dict(item, _) => (**item).clone(),
            Ty::Str => Ty::Str,
            Ty::Bytes | Ty::Range => Ty::INT,
            Ty::Opaque | Ty::Rust(..) => return Source { spot, item: Ty::Opaque, kind: SourceKind::Rust(value) },
            _ => return self.source_by_method(value, true),
        };
        Source { spot, item, kind: SourceKind::Elements(value) }
    }

    pub(super) fn iterates_by_method(&self, ty: &Ty) -> bool {
        ["__iter__", "__next__"].into_iter().any(|name| !self.methods(ty, name.into()).is_empty())
    }

    fn source_by_method(&mut self, value: Expr, may_start: bool) -> Source {
        let spot = value.spot;
        let starts = self.methods(&value.ty, "__iter__".into());
        if may_start && !starts.is_empty() {
            let started = self.call_overloads(spot, starts, Some(value), Vec::new());
            let started = self.look(started, Purpose::Used);
            return match started.ty {
                Ty::Adt(..) | Ty::Trait(_) | Ty::Param(_) => self.source_by_method(started, false),
                _ => self.source_of(started),
            };
        }
        if let Some(next) = self.methods(&value.ty, "__next__".into()).into_iter().next() {
            let (signature, next) = (signature(self.db, next.def), self.instantiate(next));
            let result = next.instantiate(signature, &signature.ret);
            self.demand_of_callee(spot, &next, signature, &result, false);
            // Any other signature is reported where the method is declared.
            let item = if let Ty::Option(item) = result { (*item).clone() } else { Ty::Error };
            return Source { spot, item, kind: SourceKind::Next { iterator: value, next } };
        }
        let report =
            self.error(NOT_ITERABLE, spot, format!("a value of type `{}` cannot be iterated", self.show(&value.ty)));
        let report = match value.ty {
            Ty::Int(_) => report.help("to count up to it, write `range(n)`"),
            Ty::Tuple(_) => report.help("unpack it, or use a list; a tuple is iterated only where it is written out"),
            _ => report,
        };
        let method = if may_start { "__iter__" } else { "__next__" };
        Source { spot, item: Ty::Error, kind: SourceKind::Elements(self.lacking(spot, &value.ty, method, report)) }
    }

    /// The source with each item converted to `item`.
    pub(super) fn with_items(&mut self, source: Source, item: &Ty) -> Source {
        let spot = source.spot;
        if !self.holds_foreign_for(&source.item, item) && self.table.unify(&source.item, item) {
            return source;
        }
        let local = self.declare(None, (spot, usize::MAX), &source.item, Origin::Temporary, false);
        let element = self.coerce(self.read(spot.part(0), local), item);
        let clauses = vec![Clause::For { pattern: self.binding_pattern(spot, local), source: source.into() }];
        Source { spot, item: item.clone(), kind: SourceKind::Clauses { clauses, element } }
    }

    /// The source with its items as Incan values, if Rust gives them.
    pub(super) fn with_revealed_items(&mut self, source: Source, purpose: Purpose) -> Source {
        if source.item != Ty::Opaque {
            return source;
        }
        let (spot, local) = (source.spot, self.temporary(source.spot, &Ty::Opaque));
        let element = self.reveal(self.read(spot.part(1), local), purpose);
        let clauses = vec![Clause::For { pattern: self.binding_pattern(spot, local), source: source.into() }];
        Source { spot, item: element.ty.clone(), kind: SourceKind::Clauses { clauses, element } }
    }

    /// The argument for an `Each[item]` parameter.
    pub(super) fn each(&mut self, operand: Operand<'db>, item: &Ty) -> Expr {
        let source = self.source(operand, Some(&Ty::list(item.clone())));
        let source = self.with_revealed_items(source, Purpose::Kept);
        let source = self.with_items(source, item);
        build::expr(source.spot, item.clone(), ExprKind::Each(Box::new(source)))
    }

    /// `start..end`
    pub(super) fn range(&mut self, spot: Spot, start: &'db hir::Expr, end: &'db hir::Expr, inclusive: bool) -> Expr {
        let [start, stop] = [start, end].map(|it| self.position(Operand::Written(it)));
        lazy(spot, Ty::INT, SourceKind::Range { start, stop, step: None, inclusive })
    }

    pub(super) fn lazy_builtin(&mut self, spot: Spot, name: &str, mut args: Vec<Argument<'db>>) -> Expr {
        if let ("enumerate", [_, start]) = (name, &mut args[..]) {
            start.name = start.name.filter(|ident| ident.name != "start");
        }
        let wanted = match name {
            "range" => 1..=3,
            "enumerate" => 1..=2,
            "zip" => 2..=Ty::MAX_TUPLE,
            _ => 1..=1,
        };
        let Some(mut operands) = self.positional(spot, name, args, wanted) else { return build::invalid(spot) };
        match name {
            "range" => self.range_call(spot, operands),
            "enumerate" => {
                let source = Box::new(self.source(operands.remove(0), None));
                let start = operands.pop().map(|it| self.position(it));
                lazy(spot, Ty::tuple([Ty::INT, source.item.clone()]), SourceKind::Enumerate { source, start })
            }
            "zip" => {
                let sources: Vec<Source> = operands.into_iter().map(|it| self.source(it, None)).collect();
                lazy(spot, Ty::tuple(sources.iter().map(|it| it.item.clone())), SourceKind::Zip(sources))
            }
            _ => {
                let source = self.source(operands.remove(0), None);
                lazy(spot, source.item.clone(), SourceKind::Reversed(Box::new(source)))
            }
        }
    }

    fn range_call(&mut self, spot: Spot, mut operands: Vec<Operand<'db>>) -> Expr {
        let first = self.infer_operand(operands.remove(0), None);
        if operands.is_empty() && *self.table.shallow(&first.ty) == Ty::Range {
            return first;
        }
        let first = self.position(Operand::Checked(first));
        let mut rest = operands.into_iter().map(|it| self.position(it));
        let (start, stop) = match rest.next() {
            Some(stop) => (first, stop),
            None => (build::int(spot, 0), first),
        };
        lazy(spot, Ty::INT, SourceKind::Range { start, stop, step: rest.next(), inclusive: false })
    }

    /// `for target in source`, which binds the target in the current scope. If that unpacks a list, each round must begin
    /// by binding the second pattern to its value.
    pub(super) fn for_clause(
        &mut self,
        target: &'db hir::Expr,
        source: &'db hir::Expr,
    ) -> (Pat, Source, Option<(Pat, Expr)>) {
        let source = match &source.kind {
            hir::ExprKind::Try(stream) => Operand::Checked(self.propagate_in_source(source.spot, stream)),
            _ => Operand::Written(source),
        };
        let source = self.source(source, None);
        if self.unpacks_list(target, &source.item) {
            let item = self.temporary(target.spot, &source.item);
            let parts = self.spread(target, self.read(target.spot, item));
            let names = self.bind_target(target, &parts.ty, Origin::Element(Root::ListCopy));
            return (self.binding_pattern(target.spot, item), source, Some((names, parts)));
        }
        let is_dict = matches!(source.kind, SourceKind::Values(_) | SourceKind::Items(_));
        let root = if is_dict { Root::DictCopy } else { Root::Free };
        let pattern = self.bind_target(target, &source.item, Origin::Element(root));
        for (list, element) in source.lists(&pattern) {
            let origin = Origin::Element(self.root(list));
            element.variables().into_iter().for_each(|id| self.locals.facts[id.0 as usize].origin = origin);
        }
        (pattern, source, None)
    }

    pub(super) fn comprehension(
        &mut self,
        spot: Spot,
        kind: Collection,
        element: &'db hir::Expr,
        written: &'db [hir::Clause],
        hint: Option<&Ty>,
    ) -> Expr {
        let mark = self.locals.enter();
        let mut clauses = Vec::new();
        for clause in written {
            match clause {
                hir::Clause::For { target, source } => {
                    let (pattern, source, unpacked) = self.for_clause(target, source);
                    clauses.push(Clause::For { pattern, source: source.into() });
                    clauses.extend(unpacked.map(|(names, parts)| build::each(names, build::singleton(parts))));
                }
                hir::Clause::If(condition) => clauses.push(self.filter_clause(condition)),
            }
        }
        let item_hint = match (kind, self.part_hint(hint, 0), self.part_hint(hint, 1)) {
            (Collection::Dict, key, value) => key.zip(value).map(|(key, value)| Ty::tuple([key, value])),
            (_, item, _) => self.firm(item.as_ref()),
        };
        let element = match &item_hint {
            Some(ty) => self.check(element, ty),
            None => {
                let element = self.infer(element, None);
                self.reveal(element, Purpose::Kept)
            }
        };
        self.locals.leave(mark);

        let item = item_hint.unwrap_or_else(|| self.inhabited(&element.ty));
        let ty = match (kind, &item) {
            (Collection::Dict, Ty::Tuple(pair)) if pair.len() == 2 => {
                Ty::Dict(Arc::new(pair[0].clone()), Arc::new(pair[1].clone()))
            }
            (Collection::Dict, _) => return build::invalid(spot),
            (Collection::Set, _) => Ty::Set(Arc::new(item.clone())),
            (Collection::List | Collection::Generator, _) => Ty::list(item.clone()),
        };
        self.demand_keys(spot, &ty);
        let source_spot = if kind == Collection::Generator { spot } else { element.spot };
        collect(spot, ty, Source { spot: source_spot, item, kind: SourceKind::Clauses { clauses, element } })
    }

    /// Reports a generator expression among the arguments of a function that the program declares.
    pub(super) fn refuse_generator(&mut self, operand: &Operand) {
        if let Operand::Written(hir::Expr {
            spot,
            kind: hir::ExprKind::Comprehension { kind: Collection::Generator, .. },
        }) = operand
        {
            let report = self.error(hir::codes::NOT_SUPPORTED, *spot, "not supported yet: generator expressions");
            self.report(report.help("put it in `[..]` to make a list"));
        }
    }
}
