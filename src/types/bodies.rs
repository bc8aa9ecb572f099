//! Which bodies a module has, and all that is wrong in each.

use super::adt::declared_methods;
use super::demand::{Demand, Solver};
use super::inherited::{unfit_call, usable_methods};
use super::signature::assumed_bounds;
use super::{Def, Instance, Report, bounds, consts, header, infer, name_loc, resolve, signature};
use crate::db::Db;
use crate::diagnostics::Label;
use crate::hir::{self, BodyId, BodyKind, FnId, ItemId, ItemKind, Module};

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
        methods = usable_methods(db, id);
    }
    found.extend(methods.into_iter().map(Instance::from));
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

pub fn own_reports(db: &dyn Db, instance: Instance) -> Vec<Report> {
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
