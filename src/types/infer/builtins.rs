//! The functions of the standard library whose types a signature cannot give.

use super::arguments::{Argument, Operand};
use super::call::Site;
use super::coerce::cast;
use super::iterate::{collect, viewed_dict};
use super::method::after_evaluating;
use super::reveal::Purpose;
use super::{Infer, build};
use crate::hir::{self, BinaryOp, FnId, ItemId, Spot};
use crate::types::codes::{ARGUMENTS, OPERANDS};
use crate::types::tree::{Expr, ExprKind, Source, Stmt, StmtKind};
use crate::types::{Ty, habits, lower, prelude};

impl<'db> Infer<'db> {
    pub(super) fn call_builtin(&mut self, module: &str, id: ItemId, site: Site<'db, '_>) -> Expr {
        let (spot, name) = (site.spot, id.name.as_str());
        let unnamed = site.args.iter().take_while(|arg| arg.name.is_none()).count();
        match (module, name, site.explicit) {
            ("testing", "assert_raises", _) => self.assert_raises_call(site),
            (_, _, Some(types)) if self.is_checkers_own(id) => self.fail_call(
                spot,
                lower::wrong_type_argument_count(self.loc(spot), id.name, 0, types.len()),
                site.args,
            ),
            ("prelude", "print" | "println", _) => self.print(spot, site.args),
            ("prelude", "len", _) => self.with_one_value(name, site, |this, value| this.len(spot, value)),
            ("prelude", "range" | "enumerate" | "zip" | "reversed", _) => self.lazy_builtin(spot, name, site.args),
            ("prelude", "map" | "filter", _) => self.with_function(name, site),
            ("prelude", "next", _) => self.next(site),
            ("prelude", "pow", _) => self.power(site),
            ("prelude", "min" | "max", None) if unnamed > 1 => self.extreme(id, site),
            ("prelude", "abs", None) if unnamed == 1 => {
                self.with_one_value(name, site, |this, value| this.magnitude(spot, id, value))
            }
            ("prelude", "sum", None) if unnamed > 0 => self.sum(id, site),
            ("testing", "assert_eq" | "assert_ne", None) if unnamed > 1 => self.assert_equality(id, site),
            _ if self.is_checkers_own(id) => {
                let report = self.error(ARGUMENTS, spot, format!("`{name}` has a meaning only in a test's decorator"));
                self.fail_call(spot, report, site.args)
            }
            _ => self.call_function(id, site),
        }
    }

    /// Whether a function of the standard library is declared only so that its name resolves.
    pub(super) fn is_checkers_own(&self, id: ItemId) -> bool {
        let function = hir::function(self.db, FnId { item: id, method: None });
        prelude::decorator(&function.decorators, "builtin").is_some() && prelude::is_std(self.db, id)
    }

    pub(super) fn with_one_value(
        &mut self,
        name: &str,
        site: Site<'db, '_>,
        then: impl FnOnce(&mut Self, Expr) -> Expr,
    ) -> Expr {
        let Some(mut operands) = self.positional(site.spot, name, site.args, 1..=1) else {
            return build::invalid(site.spot);
        };
        let value = self.infer_operand(operands.remove(0), None);
        let value = self.look(value, Purpose::Used);
        then(self, value)
    }

    /// `map(f, items)` or `filter(f, items)`. The items go first, as they tell the function what it takes.
    fn with_function(&mut self, name: &str, site: Site<'db, '_>) -> Expr {
        let Some(operands) = self.positional(site.spot, name, site.args, 2..=2) else {
            return build::invalid(site.spot);
        };
        self.call_row(site.spot, &format!("_{name}"), operands.into_iter().rev())
    }

    /// Only of a generator expression: an iterator in a variable would be copied, and so never advance.
    fn next(&mut self, site: Site<'db, '_>) -> Expr {
        use hir::ExprKind::{Comprehension, Literal};
        let written = |index: usize| match site.args.get(index)?.value {
            Operand::Written(expr) => Some(&expr.kind),
            _ => None,
        };
        let (spot, is_optional) = (site.spot, matches!(written(1), Some(Literal(hir::Literal::None))));
        if !matches!(written(0), Some(Comprehension { kind: hir::Collection::Generator, .. })) {
            let report =
                self.error(ARGUMENTS, spot, "`next` takes a generator expression: `next(x for x in xs if ..)`");
            return self.fail(spot, report.help(habits::NO_ITERATORS));
        }
        let Some(mut operands) = self.positional(spot, "next", site.args, 1..=2) else { return build::invalid(spot) };
        let first = self.call_row(spot, "_first", [operands.remove(0)]);
        if is_optional {
            return first;
        }
        self.call_row(spot, "_next", [Operand::Checked(first)].into_iter().chain(operands))
    }

    /// `pow(a, b)` is `a ** b`.
    fn power(&mut self, site: Site<'db, '_>) -> Expr {
        let spot = site.spot;
        let Some(mut operands) = self.positional(spot, "pow", site.args, 2..=3) else { return build::invalid(spot) };
        if operands.len() == 3 {
            return self.call_row(spot, "_pow", operands);
        }
        let base = self.infer_operand(operands.remove(0), None);
        self.operate(spot, BinaryOp::Pow, base, operands.remove(0), None)
    }

    fn print(&mut self, spot: Spot, args: Vec<Argument<'db>>) -> Expr {
        let (mut values, mut sep, mut end, mut flush) = (Vec::new(), None, None, None);
        for arg in args {
            let Some(ident) = arg.name else {
                let value = self.infer_operand(arg.value, None);
                values.push(self.shown(value, None));
                continue;
            };
            let (slot, ty) = match ident.name.as_str() {
                "sep" if sep.is_none() => (&mut sep, Ty::Str),
                "end" if end.is_none() => (&mut end, Ty::Str),
                "flush" if flush.is_none() => (&mut flush, Ty::Bool),
                name => {
                    let report = self.error(ARGUMENTS, ident.spot, format!("`print` cannot take this `{name}`"));
                    self.fail_call(
                        spot,
                        report.note("its named arguments are `sep`, `end` and `flush`, once each"),
                        vec![arg],
                    );
                    continue;
                }
            };
            *slot = Some(Box::new(self.check_operand(arg.value, &ty)));
        }
        let print = build::expr(spot, Ty::Unit, ExprKind::Print { values, sep, end });
        let Some(flush) = flush else { return print };
        let flush = build::when(*flush, self.call_row(spot, "_flush", None::<Expr>));
        build::after(vec![build::stmt(print), flush], build::none(spot, Ty::Unit))
    }

    pub(super) fn len(&mut self, spot: Spot, value: Expr) -> Expr {
        let value = viewed_dict(value, false);
        match &value.ty {
            Ty::Tuple(parts) => {
                let len = build::int(spot, parts.len());
                after_evaluating(value, len)
            }
            Ty::Opaque | Ty::Rust(..) => self.rust_len(spot, value),
            _ => Expr { ty: Ty::INT, ..self.call_dunder(spot, value, "__len__", Vec::new(), "has no length") },
        }
    }

    /// `abs(value)`. Of a type parameter's value it is `zero - value if value < zero else value`.
    fn magnitude(&mut self, spot: Spot, id: ItemId, value: Expr) -> Expr {
        if !matches!(value.ty, Ty::Param(_)) {
            return self.call_function(id, Site::plain(spot, vec![value.into()]));
        }
        let mut stmts = Vec::new();
        let value = self.reusable(value, &mut stmts);
        let zero = self.default_of(spot, &value.ty);
        let is_negative = self.compare(spot, hir::CompareOp::Lt, value.clone(), zero.clone());
        let negated = self.operate(spot, BinaryOp::Sub, zero, Operand::Checked(value.clone()), None);
        build::after(stmts, build::choose(is_negative, negated, value))
    }

    fn default_of(&mut self, spot: Spot, ty: &Ty) -> Expr {
        self.call_overloads(spot, self.methods(ty, "default".into()), None, Vec::new())
    }

    /// `min(a, b, ..)` or `max(a, b, ..)`
    fn extreme(&mut self, id: ItemId, site: Site<'db, '_>) -> Expr {
        let spot = site.spot;
        let (unnamed, named): (Vec<_>, Vec<_>) = site.args.into_iter().partition(|arg| arg.name.is_none());
        let (values, ty) = self.comparable(unnamed);
        if named.is_empty() {
            let pair = format!("_{}2", id.name);
            return values
                .into_iter()
                .reduce(|a, b| self.call_row(spot, &pair, vec![a, b]))
                .unwrap_or_else(|| build::invalid(spot));
        }
        let list = build::expr(spot, Ty::list(ty), ExprKind::List(values));
        self.call_function(id, Site::plain(spot, [list.into()].into_iter().chain(named).collect()))
    }

    /// Arguments that are compared with each other, as values of one type. An integer among floats becomes one.
    fn comparable(&mut self, args: Vec<Argument<'db>>) -> (Vec<Expr>, Ty) {
        let (mut values, mut leader) = (Vec::new(), None);
        for arg in args {
            let value = self.infer_operand(arg.value, leader.as_ref());
            leader = leader.or_else(|| self.hint_from(&value));
            values.push(self.peek(value, Purpose::Used));
        }
        if let Some(number) = values.iter().map(|it| &it.ty).find(|ty| ty.is_number()).cloned() {
            values = values.into_iter().map(|value| self.beside(value, &number)).collect();
        }
        if values.iter().any(|it| it.ty == Ty::Float) {
            values = values.into_iter().map(|it| if it.ty.is_number() { cast(it, &Ty::Float) } else { it }).collect();
        }
        let ty = self.join(values.iter_mut().collect());
        (values, ty)
    }

    /// `assert_eq` and `assert_ne` take two numbers of any types, as `==` does.
    fn assert_equality(&mut self, id: ItemId, mut site: Site<'db, '_>) -> Expr {
        let rest = site.args.split_off(2);
        if let [Argument { value: Operand::Written(lhs), .. }, Argument { value: Operand::Written(rhs), .. }] =
            site.args[..]
            && let Some((lhs, rhs)) = self.right_first(lhs, rhs)
        {
            site.args = vec![lhs.into(), rhs.into()];
        }
        let pair = self.comparable(site.args).0.into_iter().map(Argument::from);
        self.call_function(id, Site::plain(site.spot, pair.chain(rest).collect()))
    }

    fn sum(&mut self, id: ItemId, mut site: Site<'db, '_>) -> Expr {
        let spot = site.spot;
        let source = self.source(site.args.remove(0).value, None);
        let source = self.with_revealed_items(source, Purpose::Used);
        if self.guessing && self.table.variable(&source.item).is_some() {
            self.table.unify(&source.item, &self.firm(site.hint).unwrap_or(Ty::INT));
        }
        let item = self.known(source.spot, &source.item);
        let is_narrow = item == Ty::Bool || item.widens_to(&Ty::INT);
        let id = if is_narrow && site.args.is_empty() { prelude::item(self.db, "_sum_narrow") } else { id };
        // The declared `sum` also reports the arguments that do not fit.
        let misfits = site.args.len() > 1 || site.args.iter().any(|arg| arg.name.is_some_and(|it| it.name != "start"));
        if item.is_number() || item.is_foreign() || is_narrow || misfits {
            site.args.insert(0, collect(source.spot, Ty::list(item), source).into());
            return self.call_function(id, Site { hint: None, ..site });
        }
        let start = match site.args.pop() {
            Some(arg) => self.check_operand(arg.value, &item),
            None if matches!(item, Ty::Param(_)) => self.default_of(spot, &item),
            None if item == Ty::Error => return build::invalid(spot),
            None => {
                let help = if item == Ty::Str {
                    "join text with `\"\".join(..)`"
                } else {
                    "give a value to start from: `sum(xs, start)`"
                };
                return self.fail(
                    spot,
                    self.error(OPERANDS, spot, format!("cannot sum values of type `{}`", self.show(&item))).help(help),
                );
            }
        };
        self.sum_by_operator(spot, source, start)
    }

    /// A loop that adds each item to `start` with `+`.
    fn sum_by_operator(&mut self, spot: Spot, source: Source, start: Expr) -> Expr {
        let [total, item] = [(); 2].map(|()| self.temporary(spot, &source.item));
        self.locals.all[total.0 as usize].mutable = true;
        let added =
            self.operate(spot, BinaryOp::Add, self.read(spot, total), Operand::Checked(self.read(spot, item)), None);
        let add = StmtKind::Assign { place: self.read(spot, total), value: self.coerce(added, &source.item) };
        let body = build::statements(vec![Stmt { spot, kind: add }]);
        let kinds = [
            StmtKind::Let { pattern: self.binding_pattern(spot, total), value: start },
            StmtKind::For { pattern: self.binding_pattern(spot, item), source: source.into(), body },
        ];
        build::after(kinds.map(|kind| Stmt { spot, kind }).into(), self.read(spot, total))
    }
}
