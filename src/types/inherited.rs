//! Which of the methods that a type inherits it really has.

use super::adt::declared_methods;
use super::bodies::own_reports;
use super::codes::INHERITANCE;
use super::{Def, Report, adt, header, infer, resolve};
use crate::db::{Db, Name};
use crate::hir::{ItemId, Loc};

/// The methods of a type that are checked and emitted for it.
pub fn usable_methods(db: &dyn Db, id: ItemId) -> Vec<Def> {
    let mut methods = adt_methods(db, id);
    methods.retain(|&def| why_unfit(db, def).is_none());
    methods
}

/// A type's methods. An overridden one counts only if it is called, which another overridden one may do.
fn adt_methods(db: &dyn Db, id: ItemId) -> Vec<Def> {
    let (mut methods, mut next) = (adt(db, id).methods.clone(), 0);
    while let Some(&def) = methods.get(next).filter(|_| !adt(db, id).shadowed.is_empty()) {
        for &(_, called) in &infer::summary(db, def.into()).inherited {
            methods.extend((called.owner == Some(id) && !methods.contains(&called)).then_some(called));
        }
        next += 1;
    }
    methods
}

/// The methods of its ancestors that cannot work for a class, each with a reason. A parent's `cls(n=1)` is one if the
/// heir has another required field. The class goes without them, and only a call is an error.
#[salsa::tracked]
fn unfit(db: &dyn Db, heir: ItemId, _key: ()) -> Vec<(Def, Report)> {
    let first_error = |def: Def| own_reports(db, def.into()).into_iter().find(Report::is_error);
    let mut inherited = adt_methods(db, heir);
    inherited.retain(|def| def.function.item != heir && !resolve::is_trait(db, def.function.item));
    inherited.retain(|&def| !is_called_implicitly(db, heir, def.function.name()));
    let is_sound_in_parent = |def: Def| first_error(Def { owner: Some(def.function.item), ..def }).is_none();
    let failing =
        inherited.iter().filter_map(|&def| Some((def, first_error(def).filter(|_| is_sound_in_parent(def))?)));
    let (mut found, mut next): (Vec<(Def, Report)>, _) = (failing.collect(), 0);
    while let Some((callee, reason)) = found.get(next).cloned() {
        for &def in &inherited {
            let calls_it = infer::summary(db, def.into()).inherited.iter().any(|&(_, it)| it == callee);
            if calls_it && found.iter().all(|(it, _)| *it != def) {
                found.push((def, reason.clone()));
            }
        }
        next += 1;
    }
    found
}

/// Whether syntax or a trait may lead to a method that no call names.
fn is_called_implicitly(db: &dyn Db, id: ItemId, method: Name) -> bool {
    let mut declared = adt(db, id).traits.iter().flat_map(|it| declared_methods(db, it.id));
    method.starts_with("__")
        || matches!(method.as_str(), "default" | "message" | "source" | "from" | "into" | "try_from" | "try_into")
        || declared.any(|it| it.name() == method)
}

fn why_unfit(db: &dyn Db, def: Def) -> Option<&Report> {
    let heir = def.owner.filter(|&owner| owner != def.function.item && header::header(db, owner).parent.is_some())?;
    unfit(db, heir, ()).iter().find(|(it, _)| *it == def).map(|(_, reason)| reason)
}

/// The error for a call of a method, if its type goes without it.
pub fn unfit_call(db: &dyn Db, loc: Loc, def: Def) -> Option<Report> {
    let (reason, heir, name) = (why_unfit(db, def)?, def.owner?.name, def.function.name());
    let message = format!("`{name}`, which `{heir}` inherits from `{}`, does not work for it", def.function.item.name);
    let report = Report::error(INHERITANCE, message).at(loc).label(reason.labels[0].place, &reason.message);
    Some(report.note(format!("in `{heir}`, `Self` and `cls` stand for `{heir}`")).help(format!("override `{name}`")))
}
