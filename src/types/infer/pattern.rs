//! Patterns, and whether those of a `match` cover its subject.

use super::expr::literal_type;
use super::locals::Origin;
use super::meaning::Meaning;
use super::{Infer, Resolution};
use crate::db::Name;
use crate::hir::{self, Ident, ItemKind, Literal, RustPath, Spot, Symbol};
use crate::types::codes::{NON_EXHAUSTIVE, PATTERN, UNREACHABLE_ARM};
use crate::types::display::{commas, count};
use crate::types::exhaustive::{self, MAX_MISSING};
use crate::types::tree::{Arm, LocalId, Pat, PatKind, RustName};
use crate::types::{AdtKind, Report, Ty, adt, members, resolve};

type Args<'db> = Option<&'db [(Option<Ident>, hir::Pat)]>;

/// What is gathered on the way through one pattern.
#[derive(Default)]
struct Walk {
    bound: Vec<(Name, LocalId)>,
    /// The variables of the first side of each `|` around this point, which the other sides bind again.
    shared: Vec<(Name, LocalId)>,
    /// Whether some part is wrong or is Rust's, so that what the pattern covers is not known.
    is_unclear: bool,
}

impl<'db> Infer<'db> {
    /// Binds the pattern's names in the current scope, and says whether it is known which values it covers.
    pub(super) fn pattern(&mut self, written: &'db hir::Pat, ty: &Ty) -> (Pat, bool) {
        let mut walk = Walk::default();
        (self.subpattern(written, ty, &mut walk), !walk.is_unclear)
    }

    fn subpattern(&mut self, written: &'db hir::Pat, ty: &Ty, walk: &mut Walk) -> Pat {
        let (spot, ty) = (written.spot, &self.table.shallow(ty).clone());
        let kind = match &written.kind {
            hir::PatKind::Invalid => self.abandon_pattern(None, walk),
            hir::PatKind::Wild => PatKind::Wild,
            hir::PatKind::Literal(literal) => self.literal_pattern(spot, literal, ty, walk),
            hir::PatKind::Tuple(parts) if parts.is_empty() => self.literal_pattern(spot, &Literal::None, ty, walk),
            hir::PatKind::Tuple(parts) => {
                let types = self.tuple_parts(spot, ty, parts.len());
                walk.is_unclear |= !matches!(self.table.shallow(ty), Ty::Tuple(it) if it.len() == parts.len());
                PatKind::Tuple(parts.iter().zip(&types).map(|(part, ty)| self.subpattern(part, ty, walk)).collect())
            }
            hir::PatKind::Or(sides) => self.alternatives(sides, ty, walk),
            hir::PatKind::Path { path, args } => self.path_pattern(spot, path, args.as_deref(), ty, walk),
        };
        self.note_type(spot, ty);
        Pat { spot, ty: self.table.shallow(ty).clone(), kind }
    }

    /// Binds the names in a pattern that has failed, so that their uses are silent.
    fn abandon_pattern(&mut self, args: Args<'db>, walk: &mut Walk) -> PatKind {
        walk.is_unclear = true;
        for (_, part) in args.unwrap_or_default() {
            self.subpattern(part, &Ty::Error, walk);
        }
        PatKind::Wild
    }

    fn fail_pattern(&mut self, report: Report, args: Args<'db>, walk: &mut Walk) -> PatKind {
        self.report(report);
        self.abandon_pattern(args, walk)
    }

    /// Whether a pattern of type `own` can match the subject, having reported it if not.
    fn matches_type(&mut self, spot: Spot, subject: &Ty, own: &Ty) -> bool {
        if self.table.unify(subject, own) {
            return *subject != Ty::Error;
        }
        if *subject != Ty::Never {
            let message = format!("Type mismatch: expected '{}', found '{}'", self.show(subject), self.show(own));
            let report = Report::error(PATTERN, message).label(self.loc(spot), "this pattern cannot match the value");
            self.report(match subject {
                Ty::Option(_) => report.help("an Option is matched by `Some(..)` and `None`"),
                Ty::Result(..) => report.help("a Result is matched by `Ok(..)` and `Err(..)`"),
                _ => report.help(format!("write a pattern for `{}`", self.show(subject))),
            });
        }
        false
    }

    fn literal_pattern(&mut self, spot: Spot, literal: &Literal, ty: &Ty, walk: &mut Walk) -> PatKind {
        let own = match (literal, ty) {
            (Literal::None, Ty::Adt(..)) if let Some(index) = self.variant_index(ty, "None".into()) => {
                return self.variant_pattern(spot, ty, index, None, walk);
            }
            (Literal::None, _) => self.table.fresh_none(),
            (Literal::Int { .. }, Ty::Int(_)) | (Literal::Int { .. } | Literal::Float(_), Ty::Float | Ty::F32) => {
                ty.clone()
            }
            _ => literal_type(literal),
        };
        walk.is_unclear |= !self.matches_type(spot, ty, &own) || ty.is_foreign();
        if *literal == Literal::None {
            self.table.none_as_option(ty);
        }
        PatKind::Literal(literal.clone())
    }

    fn alternatives(&mut self, sides: &'db [hir::Pat], ty: &Ty, walk: &mut Walk) -> PatKind {
        let (start, outer) = (walk.bound.len(), walk.shared.len());
        let mut checked = vec![self.subpattern(&sides[0], ty, walk)];
        let first = walk.bound.split_off(start);
        walk.shared.extend(&first);
        for side in &sides[1..] {
            checked.push(self.subpattern(side, ty, walk));
            let own = walk.bound.split_off(start);
            if let Some((name, _)) = first.iter().chain(&own).find(|it| !first.contains(it) || !own.contains(it)) {
                let report = self.error(PATTERN, side.spot, format!("`{name}` is not bound on every side of the `|`"));
                self.fail_pattern(
                    report.help("bind the same names on each side, or give each its own arm"),
                    None,
                    walk,
                );
            }
        }
        walk.shared.truncate(outer);
        walk.bound.extend(first);
        PatKind::Or(checked)
    }

    fn binding(&mut self, ident: Ident, ty: &Ty, walk: &mut Walk) -> PatKind {
        let find =
            |among: &[(Name, LocalId)]| among.iter().find(|(name, _)| *name == ident.name).map(|&(_, local)| local);
        if find(&walk.bound).is_some() {
            let report = self.error(PATTERN, ident.spot, format!("`{}` is bound twice in this pattern", ident.name));
            return self.fail_pattern(report.help("use two names, and compare them in a guard"), None, walk);
        }
        let local = match find(&walk.shared) {
            Some(local) => {
                let earlier = self.locals.get(local).0.ty.clone();
                if !self.table.unify(&earlier, ty) {
                    let (name, earlier, ty) = (ident.name, self.show(&earlier), self.show(ty));
                    let message = format!("`{name}` is `{earlier}` on one side of the `|`, and `{ty}` on another");
                    self.fail_pattern(
                        self.error(PATTERN, ident.spot, message).help("give each side its own arm"),
                        None,
                        walk,
                    );
                }
                local
            }
            None => self.bind(ident, ty, Origin::Pattern, false),
        };
        walk.bound.push((ident.name, local));
        PatKind::Bind(local)
    }

    fn path_pattern(&mut self, spot: Spot, path: &[Ident], args: Args<'db>, ty: &Ty, walk: &mut Walk) -> PatKind {
        let (first, last) = (path[0], path[path.len() - 1]);
        if path.len() == 1 {
            if args.is_none() && matches!(ty, Ty::Var(_)) && !self.enums_with(first.name).is_empty() {
                self.known(spot, ty);
            }
            if let Some(index) = self.variant_index(ty, first.name) {
                if let Ty::Adt(id, _) = ty {
                    self.note(first.spot, Resolution::Variant(*id, first.name));
                }
                return self.variant_pattern(spot, ty, index, args, walk);
            }
            let symbol = resolve::name(self.db, self.module(), first.name);
            let is_rust_variant = ty.is_foreign()
                && matches!(symbol, Some(Symbol::Rust(_)))
                && first.name.starts_with(char::is_uppercase);
            if args.is_none() && !is_rust_variant {
                self.warn_if_meant_to_compare(first, symbol, ty);
                return self.binding(first, ty, walk);
            }
            match ty {
                _ if symbol.is_some() || self.scope.get(first.name).is_some() => {}
                Ty::Adt(id, _) if adt(self.db, *id).kind == AdtKind::Enum => {
                    return self.unknown_variant(ty, last, args, walk);
                }
                Ty::Error => return self.abandon_pattern(args, walk),
                _ => {}
            }
        }
        let mut meaning = self.declared_name(first, None);
        for &segment in &path[1..] {
            meaning = self.member(spot, meaning, segment);
        }
        match meaning {
            Meaning::Variant(own @ (Ty::Option(_) | Ty::Result(..)), index) if ty.is_foreign() => {
                self.rust_pattern([self.payload_of(&own, index).0.into()].into(), args, walk)
            }
            Meaning::Type(own, _) if args.is_some() && !matches!(own, Ty::Adt(..)) && *ty != Ty::Error => {
                let report = self.error(hir::codes::NOT_SUPPORTED, spot, "not supported yet: union narrowing");
                self.fail_pattern(
                    report.help("a value's type is fixed: bind it with a name, or use an enum"),
                    args,
                    walk,
                )
            }
            Meaning::Variant(own, _) | Meaning::Type(own, _) if !self.matches_type(spot, ty, &own) => {
                self.abandon_pattern(args, walk)
            }
            // Until rustc has named the subject's type, the pattern only has to be plausible.
            Meaning::Variant(..) | Meaning::Type(..) if ty.is_foreign() => {
                walk.is_unclear = true;
                let parts =
                    args.unwrap_or_default().iter().map(|(_, part)| (None, self.subpattern(part, &Ty::Opaque, walk)));
                PatKind::Rust { path: [last.name].into(), args: Some(parts.collect()) }
            }
            Meaning::Variant(own, index) => self.variant_pattern(spot, &own, index, args, walk),
            Meaning::Type(own @ Ty::Adt(id, _), _) if args.is_some() && adt(self.db, id).kind != AdtKind::Enum => {
                self.record_pattern(spot, &own, args, walk)
            }
            Meaning::Static(own, name, _) => self.unknown_variant(&own, name, args, walk),
            Meaning::Rust(RustName { head: Ty::Rust(start, _), segments }) => {
                self.table.reach_rust(ty);
                self.rust_pattern(
                    start.iter().copied().chain(segments.into_iter().map(|(name, _)| name)).collect(),
                    args,
                    walk,
                )
            }
            Meaning::Value(value) if value.ty == Ty::Error => self.abandon_pattern(args, walk),
            _ => {
                let report = self.error(PATTERN, spot, format!("`{}` is not a variant, a model or a class", last.name));
                self.fail_pattern(report.help("to compare with a value, use a guard: `x if x == ..`"), args, walk)
            }
        }
    }

    /// A name that binds matches everything, which a misspelt variant or the name of a const is not meant to.
    fn warn_if_meant_to_compare(&mut self, ident: Ident, symbol: Option<Symbol>, ty: &Ty) {
        let (name, loc) = (ident.name, self.loc(ident.spot));
        if !name.starts_with(char::is_uppercase) {
            return;
        }
        let report = Report::warning(PATTERN, format!("`{name}` is a new variable, and matches every value")).at(loc);
        match (symbol, ty) {
            (Some(Symbol::Item(id)), _) if matches!(hir::item(self.db, id).kind, ItemKind::Const { .. }) => {
                self.report(report.help(format!("to compare with the const, use a guard: `x if x == {name}`")));
            }
            (_, Ty::Adt(id, _)) if adt(self.db, *id).kind == AdtKind::Enum => {
                let variants = adt(self.db, *id).variants.iter().map(|it| it.name.as_str());
                let help = format!("`{}` has no such variant: name one of its own, or write `_`", id.name);
                self.report(report.did_you_mean(loc, &name, variants).or_help(help));
            }
            _ => {}
        }
    }

    fn unknown_variant(&mut self, ty: &Ty, name: Ident, args: Args<'db>, walk: &mut Walk) -> PatKind {
        let names = match ty {
            Ty::Adt(id, _) => adt(self.db, *id).variants.iter().map(|it| it.name).collect(),
            _ => Vec::new(),
        };
        self.unknown_member(name.spot, ty, name, "variant", names);
        self.abandon_pattern(args, walk)
    }

    fn rust_pattern(&mut self, path: RustPath, args: Args<'db>, walk: &mut Walk) -> PatKind {
        walk.is_unclear = true;
        let mut part = |(name, part): &'db (Option<Ident>, hir::Pat)| {
            (name.map(|it| it.name), self.subpattern(part, &Ty::Opaque, walk))
        };
        PatKind::Rust { path, args: args.map(|args| args.iter().map(&mut part).collect()) }
    }

    fn variant_pattern(&mut self, spot: Spot, ty: &Ty, index: usize, args: Args<'db>, walk: &mut Walk) -> PatKind {
        let ((name, payload), given) = (self.payload_of(ty, index), args.unwrap_or_default());
        if given.len() != payload.len() || given.iter().any(|(name, _)| name.is_some()) {
            let message = format!("`{name}` holds {}, matched by position", count(payload.len(), "value"));
            let shape = if payload.is_empty() {
                name.to_owned()
            } else {
                format!("{name}({})", commas(payload.iter().map(|_| "_")))
            };
            return self.fail_pattern(self.error(PATTERN, spot, message).help(format!("write `{shape}`")), args, walk);
        }
        if matches!(ty, Ty::Option(_)) && payload.is_empty() {
            return PatKind::Literal(Literal::None);
        }
        let payload = given.iter().zip(&payload).map(|((_, part), ty)| self.subpattern(part, ty, walk));
        PatKind::Variant { index: index as u32, payload: payload.collect() }
    }

    fn record_pattern(&mut self, spot: Spot, ty: &Ty, args: Args<'db>, walk: &mut Walk) -> PatKind {
        let Ty::Adt(id, type_args) = ty else { return self.abandon_pattern(args, walk) };
        let (adt, given) = (adt(self.db, *id), args.unwrap_or_default());
        let mut indexes: Vec<usize> = Vec::new();
        for (name, part) in given {
            let index = match name {
                None if adt.kind == AdtKind::Newtype && given.len() == 1 => 0,
                None => {
                    let how = if adt.kind == AdtKind::Newtype { "one pattern" } else { "naming its fields" };
                    let field =
                        adt.fields.first().filter(|_| adt.kind != AdtKind::Newtype).map(|it| format!("{}=", it.name));
                    let report = self.error(PATTERN, part.spot, format!("`{}` is matched by {how}", id.name));
                    return self.fail_pattern(
                        report.help(format!("write `{}({}..)`", id.name, field.unwrap_or_default())),
                        args,
                        walk,
                    );
                }
                Some(ident) => match adt.field(ident.name) {
                    Some(index) if indexes.contains(&index) => {
                        let report =
                            self.error(PATTERN, ident.spot, format!("the field `{}` is matched twice", ident.name));
                        return self.fail_pattern(report.help("remove one of them"), args, walk);
                    }
                    Some(index) => {
                        self.note_field(ident.spot, *id, adt.fields[index].name);
                        index
                    }
                    None => {
                        self.unknown_member(spot, ty, *ident, "field", members::field_names(self.db, *id));
                        return self.abandon_pattern(args, walk);
                    }
                },
            };
            indexes.push(index);
        }
        let field = |(index, (_, part)): (usize, &'db (_, hir::Pat))| {
            (index as u32, self.subpattern(part, &adt.fields[index].ty.substitute(&adt.params, type_args), walk))
        };
        PatKind::Record(indexes.into_iter().zip(given).map(field).collect())
    }

    pub(super) fn check_coverage(&mut self, spot: Spot, arms: &[Arm]) {
        let Some(coverage) = exhaustive::coverage(self.db, arms) else {
            if !arms
                .iter()
                .any(|arm| arm.guard.is_none() && matches!(arm.pattern.kind, PatKind::Wild | PatKind::Bind(_)))
            {
                let report = self.error(
                    NON_EXHAUSTIVE,
                    spot,
                    "this `match` is too intricate to tell whether it covers every value",
                );
                self.report(report.help("end it with a `_` arm"));
            }
            return;
        };
        for index in coverage.unreachable {
            let report = Report::warning(UNREACHABLE_ARM, "this arm is never taken");
            self.report(
                report
                    .label(self.loc(arms[index].pattern.spot), "earlier arms match all that it does")
                    .help("remove it, or move it up"),
            );
        }
        if !coverage.missing.is_empty() {
            let more = if coverage.missing.len() == MAX_MISSING { ", .." } else { "" };
            let message = format!("Non-exhaustive match: missing patterns for {}{more}", commas(&coverage.missing));
            self.report(self.error(NON_EXHAUSTIVE, spot, message).help(match coverage.missing == ["_"] {
                true => "end with a `_` arm: literals and guarded arms cannot cover every value",
                false => "add an arm for each, or end with a `_` arm",
            }));
        }
    }
}
