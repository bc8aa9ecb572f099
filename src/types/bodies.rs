//! Which bodies a module has, and all that is wrong in each.

use super::adt::declared_methods;
use super::codes::INHERITANCE;
use super::demand::{Demand, Solver};
use super::signature::assumed_bounds;
use super::{Def, Instance, Report, adt, bounds, consts, header, infer, name_loc, resolve, signature};
use crate::db::{Db, Name};
use crate::diagnostics::Label;
use crate::hir::{self, BodyId, BodyKind, FnId, ItemId, ItemKind, Loc, Module};

/// Every body of a module, those that its types inherit included.
pub fn instances(db: &dyn Db, module: Module) -> &[Instance] {
    gather(db, module, ())
}

#[salsa::tracked]
fn gather(db: &dyn Db, module: Module, _key: ()) -> Vec<Instance> {
    let mut found = Vec::new();
    for &id in hir::items(db, module) {
        match &hir::item(db, id).kind {
            ItemKind::Function(_) => {
                let def = Def { function: FnId { item: id, method: None }, owner: None };
                found.push(def.into());
                found.extend(defaults(db, def));
                found.extend(super::test_plan::tables(db, id).iter().map(|&(body, _)| Instance { body, owner: None }));
            }
            ItemKind::Type(_) => members(db, id, &mut found),
            ItemKind::Const { .. } if !consts::is_computable(db, id) => {}
            ItemKind::Const { .. } | ItemKind::Static { .. } => found.push(consts::initializer(id)),
            ItemKind::Alias { .. } | ItemKind::Invalid => {}
        }
    }
    found
}

fn defaults(db: &dyn Db, def: Def) -> impl Iterator<Item = Instance> {
    let bodies = signature(db, def).params.iter().filter_map(|param| param.default);
    bodies.map(move |body| Instance { body, owner: def.owner })
}

fn members(db: &dyn Db, id: ItemId, found: &mut Vec<Instance>) {
    let owner = Some(id);
    let mut methods: Vec<Def> = declared_methods(db, id).into_iter().map(|function| Def { function, owner }).collect();
    let fields = header::header(db, id).fields.iter().filter_map(|field| field.default.as_ref());
    found.extend(fields.map(|&(body, _)| Instance { body, owner }));
    found.extend(methods.iter().flat_map(|&def| defaults(db, def)));
    if resolve::is_trait(db, id) {
        methods.retain(|def| hir::function(db, def.function).body == BodyKind::Code);
    } else {
        methods = adt_methods(db, id);
        methods.retain(|&def| why_unfit(db, def).is_none());
    }
    found.extend(methods.into_iter().map(Instance::from));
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

fn unfit_call(db: &dyn Db, loc: Loc, def: Def) -> Option<Report> {
    let (reason, heir, name) = (why_unfit(db, def)?, def.owner?.name, def.function.name());
    let message = format!("`{name}`, which `{heir}` inherits from `{}`, does not work for it", def.function.item.name);
    let report = Report::error(INHERITANCE, message).at(loc).label(reason.labels[0].place, &reason.message);
    Some(report.note(format!("in `{heir}`, `Self` and `cls` stand for `{heir}`")).help(format!("override `{name}`")))
}

/// The errors and warnings of a body. An inherited one has only those that its heir is the cause of.
pub fn reports(db: &dyn Db, instance: Instance) -> Vec<Report> {
    let (declarer, mut found) = (instance.body.item(), own_reports(db, instance));
    found.extend(infer::summary(db, instance).inherited.iter().filter_map(|&(loc, def)| unfit_call(db, loc, def)));
    let Some(heir) = instance.owner.filter(|&owner| owner != declarer && !found.is_empty()) else { return found };
    let original = own_reports(db, Instance { owner: Some(declarer), ..instance });
    // What an heir lacks for a trait's default is reported where it adopts the trait.
    let is_known =
        original.iter().any(Report::is_error) || super::validate::item(db, heir).iter().any(Report::is_error);
    found.retain(|report| report.is_error() && !is_known);
    for report in &mut found {
        let message = format!("in a method that `{}` inherits from `{}`", heir.name, declarer.name);
        report.labels.insert(0, Label { place: name_loc(db, heir), message });
    }
    found
}

fn own_reports(db: &dyn Db, instance: Instance) -> Vec<Report> {
    let summary = infer::summary(db, instance);
    let mut found = summary.reports.clone();
    if !summary.demands.is_empty() {
        let (mut assumed, def) =
            (assumed_bounds(db, instance.owner, None), |function| Def { function, owner: instance.owner });
        match instance.body {
            BodyId::Function(function) => assumed.extend_from_slice(bounds(db, def(function))),
            BodyId::ParamDefault(function, _) => assumed.extend_from_slice(&signature(db, def(function)).bounds),
            _ => {}
        }
        let mut solver = Solver::new(db, instance.body.item().module, assumed);
        solver.implies = matches!(instance.body, BodyId::Function(_));
        let mut failed: Vec<&Demand> = Vec::new();
        for demand in &summary.demands {
            if !failed.iter().any(|it| demand.repeats(it))
                && let Some(report) = solver.check(demand)
            {
                found.push(report);
                failed.push(demand);
            }
        }
    }
    found
}
