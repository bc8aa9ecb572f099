//! What is wrong with a declaration, its bodies aside. What needs no types has been reported by lowering.

mod adoption;
mod decorators;
mod derives;
mod dunders;
mod enums;
mod fields;

use super::adt::declared_methods;
use super::codes::{MEMBER_DECLARATION, TYPE_TOO_LARGE};
use super::demand::{self, Demand, Solver};
use super::header::header;
use super::lower::{self, Lower, Scope};
use super::signature::{assumed_bounds, declared};
use super::{Bound, Def, Report, consts, name_loc, param_types};
use crate::db::{Db, Name};
use crate::hir::codes::DUPLICATE_DECLARATION;
use crate::hir::{self, FnId, ItemId, ItemKind, Loc, Owner, Spot, TypeDecl, TypeKind, TypeParam};

pub fn item(db: &dyn Db, id: ItemId) -> Vec<Report> {
    let mut check = Check { db, id, reports: Vec::new() };
    let item = hir::item(db, id);
    check.item_decorators(item);
    match &item.kind {
        ItemKind::Function(_) => check.function(Def { function: FnId { item: id, method: None }, owner: None }),
        ItemKind::Type(decl) => check.type_decl(decl),
        ItemKind::Alias { type_params, .. } => check.alias(type_params),
        ItemKind::Const { .. } => {
            check.annotation();
            check.reports.extend(consts::report(db, id));
        }
        ItemKind::Static { .. } => check.annotation(),
        ItemKind::Invalid => {}
    }
    check.reports
}

/// Whether a function's signature or one of its decorators has been reported, so that its uses are silent.
pub fn is_unusable(db: &dyn Db, def: Def) -> bool {
    let function = hir::function(db, def.function);
    function.incomplete
        || decorators::is_wrapped(db, def.function.item.module, function)
        || dunders::is_malformed(db, def)
}

struct Check<'db> {
    db: &'db dyn Db,
    id: ItemId,
    reports: Vec<Report>,
}

impl Check<'_> {
    fn type_decl(&mut self, decl: &TypeDecl) {
        let (db, id) = (self.db, self.id);
        self.reports.extend(header(db, id).reports.iter().cloned());
        self.distinct(&decl.type_params);
        self.member_types(decl);
        for function in declared_methods(db, id) {
            self.function(Def { function, owner: Some(id) });
        }
        if decl.kind == TypeKind::Trait {
            return self.trait_decl(decl);
        }
        self.inheritance(decl);
        self.aliases(decl);
        self.variants(decl);
        self.adoptions();
        self.derives();
    }

    fn function(&mut self, def: Def) {
        let db = self.db;
        let (function, declared) = (hir::function(db, def.function), declared(db, def));
        self.reports.extend(declared.reports.iter().cloned());
        self.distinct(&function.type_params);
        self.function_decorators(function, def.owner.is_some());
        if !declared.demands.is_empty() {
            self.settle(assumed_bounds(db, def.owner, Some(&declared.signature)), &declared.demands);
        }
        let (name, at) = (function.name.name, self.loc(function.name.spot));
        if demand::grows_without_end(db, def) {
            let report = Report::error(TYPE_TOO_LARGE, format!("`{name}` is called with ever larger type arguments"));
            self.reports
                .push(report.at(at).help("let a generic function call itself only with its own type parameters"));
        }
        let takes_something = !function.params.is_empty() || !function.type_params.is_empty();
        if def.owner.is_some() {
            self.reports.extend(dunders::report(db, def));
        } else if name == "main" && takes_something && !function.incomplete && !self.id.module.tests {
            let report = Report::error(MEMBER_DECLARATION, "`main` takes no parameters").at(at);
            self.reports.push(report.help("for the command line's arguments, use `from rust::std::env import args`"));
        }
    }

    fn alias(&mut self, type_params: &[TypeParam]) {
        let (db, id) = (self.db, self.id);
        self.reports.extend(lower::alias(db, id, ()).1.iter().cloned());
        self.distinct(type_params);
        let params = lower::item_params(db, id);
        Lower::item(db, &Scope::new(id.module, &params, &param_types(&params)), id, &mut self.reports)
            .bounds(type_params);
    }

    fn annotation(&mut self) {
        let annotation = consts::annotation(self.db, self.id, ());
        self.reports.extend(annotation.reports.iter().cloned());
        self.settle(Vec::new(), annotation.demand.as_slice());
    }

    /// Lowering lets a name repeat after a bound, as it cannot tell a parameter from one more bound.
    fn distinct(&mut self, written: &[TypeParam]) {
        let names = lower::param_names(self.db, self.id.module, written);
        let repeats = |name: &Name| names.iter().filter(|&it| it == name).count() > 1;
        if let Some(param) = written.iter().rfind(|it| repeats(&it.name.name)) {
            let message = format!("the type parameter `{}` is declared twice", param.name.name);
            let report = Report::error(DUPLICATE_DECLARATION, message).at(self.loc(param.name.spot));
            self.reports.push(report.help("rename or remove one of the two"));
        }
    }

    fn settle(&mut self, assumed: Vec<Bound>, demands: &[Demand]) {
        let mut solver = Solver::new(self.db, self.id.module, assumed);
        self.reports.extend(demands.iter().filter_map(|demand| solver.check(demand)));
    }

    fn loc(&self, spot: Spot) -> Loc {
        Loc { owner: Owner::Item(self.id), spot }
    }

    fn name_loc(&self) -> Loc {
        name_loc(self.db, self.id)
    }
}

fn method_loc(db: &dyn Db, function: FnId) -> Loc {
    Loc { owner: Owner::Item(function.item), spot: hir::function(db, function).name.spot }
}
