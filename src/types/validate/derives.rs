//! Whether a type can have what it derives.

use super::fields::written_members;
use super::{Check, is_unusable, method_loc};
use crate::db::Db;
use crate::hir::{ItemId, Loc, Receiver};
use crate::types::capability::Capability;
use crate::types::codes::DERIVE;
use crate::types::demand::{Goal, Solver};
use crate::types::header::{header, lineage};
use crate::types::unmet::Unmet;
use crate::types::{AdtKind, Derive, Report, Ty, adt, members, own_default, prelude, signature};

impl Check<'_> {
    pub(super) fn derives(&mut self) {
        let (db, id) = (self.db, self.id);
        for &(name, spot) in &header(db, id).derives {
            let report = match name {
                "Validate" => self.validation(self.loc(spot)),
                "Default" if adt(db, id).kind == AdtKind::Enum && adt(db, id).variants.is_empty() => {
                    let report = Report::error(DERIVE, "an enum without variants has no default").at(self.loc(spot));
                    Some(report.help("add a variant: the first one is the default"))
                }
                _ => self.clash(name, self.loc(spot)),
            };
            self.reports.extend(report);
        }
        let parent = header(db, id).parent.as_ref();
        let known = parent.map_or_else(Vec::new, |&(parent, _)| unsupported(db, parent));
        for (loc, capability, unmet) in unsupported(db, id) {
            if known.iter().all(|it| it.0 != loc) {
                self.reports.push(self.unsupported_report(loc, capability, &unmet));
            }
        }
    }

    fn clash(&self, derive: &str, loc: Loc) -> Option<Report> {
        let dunder = Capability::named(derive)?.method()?;
        let method = adt(self.db, self.id).method(dunder)?;
        let report =
            Report::error(DERIVE, format!("`{}` both derives `{derive}` and defines `{dunder}`", self.id.name))
                .at(loc)
                .label(method_loc(self.db, method.function), "defined here");
        Some(report.help("remove the derive: the method is enough"))
    }

    fn validation(&self, loc: Loc) -> Option<Report> {
        const HELP: &str = "define `def validate(self) -> Result[Self, str]`, with any type for the error";
        let (db, id) = (self.db, self.id);
        let adt = adt(db, id);
        if adt.kind != AdtKind::Model {
            let help = match adt.kind {
                AdtKind::Newtype => "a newtype is validated by a static method `from_underlying`",
                _ => "remove the derive, or make the type a `model`",
            };
            return Some(Report::error(DERIVE, "only a model can derive `Validate`").at(loc).help(help));
        }
        let Some(def) = adt.method("validate") else {
            let report =
                Report::error(DERIVE, format!("`{}` derives `Validate`, but has no `validate` method", id.name));
            return (!members::is_incomplete(db, id)).then(|| report.at(loc).help(HELP));
        };
        let it = signature(db, def);
        let fits = matches!(it.receiver, Some(Receiver::Plain | Receiver::Mut))
            && it.params.len() == 1
            && !it.is_async
            && it.ret.agrees(&Ty::result(header(db, id).self_ty.clone(), Ty::Error));
        let report = Report::error(DERIVE, "`validate` has the wrong signature").at(method_loc(db, def.function));
        (!fits && !is_unusable(db, def)).then(|| report.label(loc, "this derive calls it").help(HELP))
    }

    fn unsupported_report(&self, member: Loc, capability: Capability, unmet: &Unmet) -> Report {
        let mut written = header(self.db, self.id).derives.iter();
        let derive = written.find(|(name, _)| Capability::named(name) == Some(capability));
        let derive = derive.map_or_else(|| self.name_loc(), |&(_, spot)| self.loc(spot));
        let cause = unmet.report(self.db, member);
        let mut report = Report::error(DERIVE, format!("`{}` cannot derive `{capability:?}`", self.id.name));
        report = match member.owner == derive.owner {
            true => report.label(member, cause.message).label(derive, "every field needs it"),
            false => report.at(derive).label(member, cause.message),
        };
        let can_derive = matches!(unmet, Unmet::Capability(Ty::Adt(id, _), _) if !prelude::is_std(self.db, *id));
        match (can_derive, capability.method()) {
            (true, _) => cause.notes.into_iter().fold(report, Report::note),
            _ if capability == Capability::Default => report.help("give the field a default, or remove the derive"),
            (_, Some(method)) => report.help(format!("define `{method}` instead")),
            _ => report.help("remove the derive, or give the field another type"),
        }
    }
}

/// Each field or payload, inherited ones too, that lacks something which the type derives.
fn unsupported(db: &dyn Db, id: ItemId) -> Vec<(Loc, Capability, Unmet)> {
    let (adt, lineage) = (adt(db, id), lineage(db, id));
    // `Ord` comes before the `Eq` that it implies.
    let mut wanted: Vec<Capability> = adt.derives.iter().rev().copied().filter_map(Capability::of_derive).collect();
    wanted.retain(|&it| it != Capability::Default || own_default(db, id).is_none());
    if header(db, id).derives.iter().any(|&(name, _)| name == "Clone") {
        wanted.push(Capability::Clone);
    }
    let mut solver = Solver::new(db, id.module, adt.bounds.clone());
    solver.derives_json = true;
    let mut found = Vec::new();
    for (class, args) in lineage.iter().filter(|_| !wanted.is_empty()) {
        let header = header(db, *class);
        // An enum's default is its first variant.
        let needs_default = |index: usize| match header.variants.first() {
            Some(first) => index < first.payload.len(),
            None => header.fields[index].default.is_none(),
        };
        for (index, (loc, ty)) in written_members(db, *class).enumerate() {
            let ty = ty.substitute(&header.params, args);
            let mut needed = wanted.iter().filter(|it| it.derive() != Some(Derive::Default) || needs_default(index));
            found.extend(needed.find_map(|&it| match solver.solve(Goal::Capable(ty.clone(), it)) {
                Ok(()) | Err(Unmet::Growth) => None,
                Err(unmet) => Some((loc, it, unmet)),
            }));
        }
    }
    found
}
