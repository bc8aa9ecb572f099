//! Assignments of every form, and the targets of `for`.

use super::arguments::Operand;
use super::locals::{Binding, Origin};
use super::mutation::is_same;
use super::operators::spelling;
use super::reveal::Purpose;
use super::{Infer, build};
use crate::hir::{self, BinaryOp, Binder, BodyId, Ident, ItemId, ItemKind, Spot, Symbol, TypeRef};
use crate::types::codes::{IMMUTABLE, STATIC_VALUE, UNPACKING};
use crate::types::display::count;
use crate::types::tree::{Arg, Expr, ExprKind, Pat, PatKind, Stmt, StmtKind};
use crate::types::{AdtKind, Report, Ty, adt, resolve, signature};

/// The left side of an assignment.
enum Target<'db> {
    /// A variable to declare, or `_`.
    New(Ident),
    Place(Expr),
    /// `base[key]` of a type with `__setitem__`.
    Item(Expr, &'db hir::Expr),
    Tuple(Spot, Vec<Target<'db>>),
}

impl<'db> Infer<'db> {
    pub(super) fn assignment(
        &mut self,
        spot: Spot,
        binder: Binder,
        written: &'db [hir::Expr],
        annotation: Option<&TypeRef>,
        value: &'db hir::Expr,
        out: &mut Vec<Stmt>,
    ) {
        let is_alone = matches!(written, [only] if !matches!(only.kind, hir::ExprKind::Tuple(_)));
        let targets: Vec<Target> = written.iter().map(|it| self.target(it, binder, is_alone)).collect();
        let annotation = annotation.map(|it| self.lower(it));
        let mut value = match (&annotation, targets.first().and_then(|it| self.type_of_target(it, Some(value)))) {
            (Some(ty), _) => Expr { ty: ty.clone(), ..self.check(value, ty) },
            (None, hint) => self.infer(value, hint.as_ref()),
        };
        if let Some(swap) = self.swap(spot, &targets, &value) {
            return out.push(build::stmt(swap));
        }
        let origin = match binder {
            Binder::None(spot) | Binder::Let(spot) if is_alone => Origin::Variable(Some(spot)),
            _ => Origin::Variable(None),
        };
        if targets.len() > 1 {
            value = self.reusable(value, out);
        }
        let count = targets.len();
        for (index, target) in targets.into_iter().enumerate() {
            let value = if index + 1 == count { build::take(&mut value) } else { value.clone() };
            let value = self.spread(&written[index], value);
            self.assign(spot, target, value, origin, binder == Binder::Mut, out);
        }
    }

    /// `xs[i], xs[j] = xs[j], xs[i]` as a call of `swap`, which copies neither element.
    fn swap(&self, spot: Spot, targets: &[Target], value: &Expr) -> Option<Expr> {
        let ([Target::Tuple(_, targets)], ExprKind::Tuple(values)) = (targets, &value.kind) else { return None };
        let ([Target::Place(a), Target::Place(b)], [first, second]) = (&targets[..], &values[..]) else { return None };
        let (ExprKind::Index { base: list, index: i }, ExprKind::Index { base, index: j }) =
            (&first.kind, &second.kind)
        else {
            return None;
        };
        let is_swap = is_same(a, second) && is_same(b, first) && is_same(list, base) && list.root().is_some();
        // In `xs[0], xs[xs[0]] = ..` the first assignment changes where the second goes.
        fn reads_element(index: &Expr) -> bool {
            match &index.kind {
                ExprKind::Field { base, .. } => reads_element(base),
                ExprKind::Binary { lhs, rhs, .. } => reads_element(lhs) || reads_element(rhs),
                other => matches!(other, ExprKind::Index { .. }),
            }
        }
        if !is_swap || !matches!(list.ty, Ty::List(_)) || reads_element(i) {
            return None;
        }
        let callee = self.methods(&list.ty, "swap".into()).pop()?;
        let args = (0..).zip([list, i, j]).map(|(index, value)| Arg { index, value: Expr::clone(value) });
        Some(build::expr(spot, Ty::Unit, ExprKind::Call { callee, args: args.collect() }))
    }

    /// A variable that is not `mut` is an error if it stands alone, and is declared anew if it stands among others.
    fn target(&mut self, written: &'db hir::Expr, binder: Binder, is_alone: bool) -> Target<'db> {
        let spot = written.spot;
        match &written.kind {
            hir::ExprKind::Tuple(parts) => {
                Target::Tuple(spot, parts.iter().map(|it| self.target(it, binder, false)).collect())
            }
            hir::ExprKind::Name(ident) => {
                let exists = match (self.locals.find(ident.name), resolve::name(self.db, self.module(), ident.name)) {
                    (Some(binding), _) => is_alone || self.locals.get(binding.local).0.mutable,
                    (None, Some(Symbol::Item(id))) => match hir::item(self.db, id).kind {
                        ItemKind::Static { .. } => true,
                        ItemKind::Const { .. } => is_alone,
                        _ => false,
                    },
                    _ => false,
                };
                if exists && matches!(binder, Binder::None(_)) {
                    Target::Place(self.variable(written, *ident))
                } else {
                    Target::New(*ident)
                }
            }
            hir::ExprKind::Subscript { base, index: Some(index), .. } => {
                let base = self.infer(base, None);
                let base = self.look(base, Purpose::Indexed);
                if matches!(base.ty, Ty::Adt(..) | Ty::Trait(_) | Ty::Param(_)) {
                    return Target::Item(base, index);
                }
                let place = self.index(spot, base, Some(index));
                Target::Place(self.part(place))
            }
            _ => {
                let place = self.infer(written, None);
                Target::Place(self.part(place))
            }
        }
    }

    /// A name that is to get a new value.
    fn variable(&mut self, written: &'db hir::Expr, ident: Ident) -> Expr {
        let place = self.infer(written, None);
        match (self.locals.find(ident.name), &place.kind) {
            (Some(binding), _) => self.reassign(ident.spot, binding.local),
            (None, _) => return self.part(place),
        }
        place
    }

    /// Checks that something other than a variable may be assigned.
    fn part(&mut self, place: Expr) -> Expr {
        let (message, help) = match &place.kind {
            ExprKind::Field { base, .. } if matches!(base.ty, Ty::Tuple(_)) => {
                ("an element of a tuple", "make a new tuple, or use a model")
            }
            ExprKind::Index { base, .. } if base.ty == Ty::Str => {
                ("a character of a `str`", "make a new one: `s[:i] + c + s[i + 1:]`")
            }
            ExprKind::Field { base, .. } | ExprKind::Index { base, .. } => {
                self.change_in_place(base);
                return place;
            }
            &ExprKind::Const(id) => {
                self.refuse_const(place.spot, id);
                return build::invalid(place.spot);
            }
            &ExprKind::Static(id) => {
                self.check_static_is_own(place.spot, id);
                return place;
            }
            ExprKind::Invalid | ExprKind::Rust(_) => return place,
            _ => ("this", "only a variable, a field or an element can be assigned"),
        };
        self.fail(place.spot, self.error(IMMUTABLE, place.spot, format!("cannot assign to {message}")).help(help))
    }

    fn check_static_is_own(&mut self, spot: Spot, id: ItemId) {
        if matches!(self.instance.body, BodyId::Initializer(_)) {
            self.report(
                self.error(STATIC_VALUE, spot, "an initializer cannot assign to a static").help("assign it in `main`"),
            );
        } else if id.module.file != self.module().file {
            let report =
                self.error(IMMUTABLE, spot, format!("Cannot mutate '{}' - it is another module's static", id.name));
            self.report(report.help("change it in place, or give its module a function that assigns it"));
        }
    }

    /// The hint for the value that is written for a target.
    fn type_of_target(&mut self, target: &Target, value: Option<&hir::Expr>) -> Option<Ty> {
        match target {
            Target::New(_) => None,
            Target::Place(place) => Some(place.ty.clone()),
            Target::Item(base, _) => {
                let setter = self.methods(&base.ty, "__setitem__".into()).pop()?;
                let signature = signature(self.db, setter.def);
                let value = signature.params.get(2).filter(|_| signature.all_params.len() == signature.inherited)?;
                Some(setter.instantiate(signature, &value.ty))
            }
            // Such a hint would say only "a tuple", which the branches of a choice would then have to be.
            Target::Tuple(_, parts) if parts.iter().all(|it| matches!(it, Target::New(_))) => None,
            Target::Tuple(_, parts) => {
                let values = written_tuple(value).unwrap_or_default();
                let hint = |(index, part)| {
                    let value = values.get(index);
                    let may_be_list = matches!(part, &Target::Tuple(..)) && written_tuple(value).is_none();
                    self.type_of_target(part, value).filter(|_| !may_be_list).unwrap_or_else(|| self.table.fresh())
                };
                Some(Ty::tuple(parts.iter().enumerate().map(hint)))
            }
        }
    }

    fn assign(
        &mut self,
        spot: Spot,
        target: Target<'db>,
        value: Expr,
        origin: Origin,
        mutable: bool,
        out: &mut Vec<Stmt>,
    ) {
        match target {
            Target::New(ident) if ident.name == "_" => out.push(build::stmt(value)),
            Target::New(ident) => self.introduce(spot, ident, value, origin, mutable, out),
            Target::Place(place) => out.push(self.store_in(spot, place, value)),
            Target::Item(base, key) => {
                let value = self.reusable(value, out);
                let operands = vec![Operand::Written(key), Operand::Checked(value)];
                out.push(build::stmt(self.call_dunder(
                    spot,
                    base,
                    "__setitem__",
                    operands,
                    "has no elements to assign",
                )));
            }
            Target::Tuple(..) => {
                let value = self.peek(value, Purpose::Kept);
                let mut later = Vec::new();
                let pattern = self.unpack(target, &value.ty, origin, mutable, &mut later);
                out.push(Stmt { spot, kind: StmtKind::Let { pattern, value } });
                for (target, part) in later {
                    self.assign(spot, target, part, origin, mutable, out);
                }
            }
        }
    }

    fn introduce(&mut self, spot: Spot, ident: Ident, value: Expr, origin: Origin, mutable: bool, out: &mut Vec<Stmt>) {
        let value = self.peek(value, if mutable { Purpose::Variable } else { Purpose::Kept });
        if mutable && matches!(value.ty, Ty::Tuple(_)) {
            let report = self.error(IMMUTABLE, ident.spot, "a tuple cannot be bound with `mut`");
            self.report(report.help("unpack it into variables, `mut a, b = ..`, or use a model"));
        }
        let ty = self.inhabited(&value.ty);
        let local = self.bind(ident, &ty, origin, mutable);
        self.locals.facts[local.0 as usize].shares = self.shared_by(&value);
        let is_record =
            matches!(&ty, Ty::Adt(id, _) if matches!(adt(self.db, *id).kind, AdtKind::Model | AdtKind::Class));
        match value.kind {
            ExprKind::Static(id) if is_record || matches!(ty, Ty::List(_) | Ty::Set(_) | Ty::Dict(..)) => {
                self.locals.name(ident.name, Binding { local, alias: Some(id) });
            }
            _ => {
                out.push(Stmt { spot, kind: StmtKind::Let { pattern: self.binding_pattern(ident.spot, local), value } })
            }
        }
    }

    fn store_in(&mut self, spot: Spot, place: Expr, value: Expr) -> Stmt {
        let is_rusts = matches!(place.kind, ExprKind::Rust(_))
            || place.ty == Ty::Opaque
                && matches!(place.kind, ExprKind::Local(_))
                && !self.table.shallow(&value.ty).is_foreign();
        if is_rusts {
            return build::stmt(self.rust_assign(spot, place, None, value));
        }
        let value = self.coerce(value, &place.ty);
        Stmt { spot, kind: StmtKind::Assign { place, value } }
    }

    /// The pattern that takes a value apart. The parts that go to places are left for `later`.
    fn unpack(
        &mut self,
        target: Target<'db>,
        ty: &Ty,
        origin: Origin,
        mutable: bool,
        later: &mut Vec<(Target<'db>, Expr)>,
    ) -> Pat {
        match target {
            Target::New(ident) if ident.name == "_" => build::wild(ident.spot, ty.clone()),
            Target::New(ident) => {
                let local = self.bind(ident, ty, origin, mutable);
                self.binding_pattern(ident.spot, local)
            }
            Target::Place(Expr { spot, .. }) | Target::Item(Expr { spot, .. }, _) => {
                let local = self.temporary(spot, ty);
                later.push((target, self.read(spot.part(0), local)));
                self.binding_pattern(spot, local)
            }
            Target::Tuple(spot, parts) => {
                let types = self.tuple_parts(spot, ty, parts.len());
                let parts =
                    parts.into_iter().zip(&types).map(|(part, ty)| self.unpack(part, ty, origin, mutable, later));
                Pat { spot, ty: ty.clone(), kind: PatKind::Tuple(parts.collect()) }
            }
        }
    }

    /// The types of the parts of a value that is to be a tuple of this length.
    pub(super) fn tuple_parts(&mut self, spot: Spot, ty: &Ty, len: usize) -> Vec<Ty> {
        let parts: Vec<Ty> = match self.table.shallow(ty) {
            Ty::Opaque | Ty::Rust(..) => return vec![Ty::Opaque; len],
            Ty::Error | Ty::Never => return vec![Ty::Error; len],
            _ => (0..len).map(|_| self.table.fresh()).collect(),
        };
        if self.table.unify(ty, &Ty::tuple(parts.clone())) {
            return parts.iter().map(|part| self.table.shallow(part).clone()).collect();
        }
        let report =
            self.error(UNPACKING, spot, format!("cannot unpack `{}` into {}", self.show(ty), count(len, "part")));
        self.report(report.help(match self.table.shallow(ty) {
            Ty::Tuple(_) => "give each element a name, or `_`",
            Ty::List(_) => "a pattern cannot take a list apart: match on `len(xs)`, and then write `a, b = xs`",
            Ty::Str => "for a dict's pairs, write `d.items()`; for the characters of text, `list(s)`",
            _ => "only a tuple or a list can be unpacked",
        }));
        vec![Ty::Error; len]
    }

    /// Binds the target of a `for`.
    pub(super) fn bind_target(&mut self, written: &'db hir::Expr, ty: &Ty, origin: Origin) -> Pat {
        let (target, mut places) = (self.target(written, Binder::Mut, false), Vec::new());
        let pattern = self.unpack(target, ty, origin, false, &mut places);
        if let Some((_, part)) =
            places.iter().find(|(target, _)| !matches!(target, Target::Place(Expr { ty: Ty::Error, .. })))
        {
            self.report(
                self.error(UNPACKING, part.spot, "a `for` binds only names")
                    .help("assign the field or element in the body"),
            );
        }
        pattern
    }

    /// `target op= value`
    pub(super) fn update(
        &mut self,
        spot: Spot,
        target: &'db hir::Expr,
        op: BinaryOp,
        value: &'db hir::Expr,
        out: &mut Vec<Stmt>,
    ) {
        let target = match &target.kind {
            hir::ExprKind::Name(ident) => Target::Place(self.variable(target, *ident)),
            _ => self.target(target, Binder::None(spot), true),
        };
        let mut place = match target {
            Target::Place(place) => place,
            Target::Item(base, key) => return self.update_item(spot, base, key, op, value, out),
            Target::New(_) | Target::Tuple(..) => build::invalid(spot),
        };
        place.ty = self.table.shallow(&place.ty).clone();
        if place.ty.is_foreign() {
            let value = self.infer(value, None);
            return out.push(build::stmt(self.rust_assign(spot, place, Some(op), value)));
        }
        let in_place = self.methods(&place.ty, format!("__i{}__", spelling(op).1).into());
        if in_place.first().is_some_and(|it| signature(self.db, it.def).ret == Ty::Unit) {
            // Whether the place may change has been settled above.
            let (reported, loc) = (self.summary.reports.len(), self.loc(place.spot));
            let call = self.call_overloads(spot, in_place, Some(place), vec![Operand::Written(value).into()]);
            let repeats = |it: &mut Report| it.labels[0].place == loc && (it.code == IMMUTABLE || !it.is_error());
            self.summary.reports.extract_if(reported.., repeats).for_each(drop);
            return out.push(build::stmt(call));
        }
        // The type's own arithmetic, which is the common case, needs no second mention of the place.
        if !matches!(place.ty, Ty::INT | Ty::Float) || matches!(op, BinaryOp::Div | BinaryOp::Pow) {
            self.settle_indexes(&mut place, out);
        }
        let result = match in_place.is_empty() {
            true => self.operate(spot, op, place.clone(), Operand::Written(value), Some(&place.ty)),
            false => self.call_overloads(spot, in_place, Some(place.clone()), vec![Operand::Written(value).into()]),
        };
        let is_byte = matches!(&place.kind, ExprKind::Index { base, .. } if base.ty == Ty::Bytes);
        out.push(match result.kind {
            ExprKind::Binary { lhs, rhs, .. } if result.ty == place.ty && lhs.kind == place.kind && !is_byte => {
                Stmt { spot, kind: StmtKind::Update { place, op, value: *rhs } }
            }
            _ => self.store_in(spot, place, result),
        });
    }

    fn update_item(
        &mut self,
        spot: Spot,
        mut base: Expr,
        key: &'db hir::Expr,
        op: BinaryOp,
        value: &'db hir::Expr,
        out: &mut Vec<Stmt>,
    ) {
        self.settle_indexes(&mut base, out);
        let key = self.infer(key, None);
        let key = self.reusable(key, out);
        let old = self.element(spot, base.clone(), Operand::Checked(key.clone()));
        let new = self.operate(spot, op, old, Operand::Written(value), None);
        let operands = vec![Operand::Checked(key), Operand::Checked(new)];
        out.push(build::stmt(self.call_dunder(spot, base, "__setitem__", operands, "has no elements to assign")));
    }

    /// Evaluates the indexes in a place, so that it can be named twice.
    fn settle_indexes(&mut self, place: &mut Expr, out: &mut Vec<Stmt>) {
        match &mut place.kind {
            ExprKind::Field { base, .. } => self.settle_indexes(base, out),
            ExprKind::Index { base, index } => {
                self.settle_indexes(base, out);
                **index = self.reusable(build::take(index), out);
            }
            _ => {}
        }
    }
}

fn written_tuple(value: Option<&hir::Expr>) -> Option<&[hir::Expr]> {
    if let hir::ExprKind::Tuple(parts) = &value?.kind { Some(parts) } else { None }
}
