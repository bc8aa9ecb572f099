//! Finding the fixture behind each parameter of a test or of another fixture.

use rustc_hash::FxHashSet;

use super::markers::Markers;
use crate::db::{Db, File, Name};
use crate::hir::{self, BodyId, ItemId, ItemKind, Loc, Module, Owner, Symbol};
use crate::types::codes::{FIXTURE, TEST_DECLARATION};
use crate::types::{Report, Ty, name_loc, signature};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fixture {
    pub scope: Scope,
    pub autouse: bool,
    /// One for each parameter.
    pub arguments: Vec<Supply>,
}

/// How long a fixture's value lasts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    Function,
    Module,
    Session,
}

/// Where an argument comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Supply {
    /// A `@parametrize`.
    Table,
    Fixture(ItemId),
    /// `tmp_path`, or with `enter` `tmp_workdir`.
    TemporaryFolder {
        enter: bool,
    },
    Default(BodyId),
    /// Only where an error has been reported.
    Missing,
}

/// The function as a fixture, if it is one.
pub fn fixture(db: &dyn Db, id: ItemId) -> Option<&Fixture> {
    #[salsa::tracked]
    fn resolved_fixture(db: &dyn Db, id: ItemId, _key: ()) -> Option<Fixture> {
        let (scope, autouse) = declared(db, id)?;
        Some(Fixture { scope, autouse, arguments: supplies(db, id, scope, &[], &mut Vec::new()) })
    }
    resolved_fixture(db, id, ()).as_ref()
}

fn declared(db: &dyn Db, id: ItemId) -> Option<(Scope, bool)> {
    let is_function = matches!(hir::item(db, id).kind, ItemKind::Function(_));
    is_function.then(|| Markers::read(db, id, &mut Vec::new()).fixture)?
}

/// The modules whose fixtures the code of `module` may ask for, nearest first.
fn providers(db: &dyn Db, module: Module) -> Vec<Module> {
    let own_file = module.tests.then_some(module.file);
    let outer = own_file.into_iter().chain(hir::conftests(db, module.file)).map(|file| Module { file, tests: false });
    [module].into_iter().chain(outer).collect()
}

/// The fixtures that apply to every test of a file, outermost first.
#[salsa::tracked]
pub fn autouse(db: &dyn Db, file: File) -> Vec<ItemId> {
    let Some(module) = hir::test_module(db, file) else { return Vec::new() };
    let items = providers(db, module).into_iter().rev().flat_map(|it| hir::items(db, it)).copied();
    items.filter(|&id| declared(db, id).is_some_and(|it| it.1) && find(db, module, id.name, None) == Some(id)).collect()
}

/// The nearest fixture of a name. One that asks for its own name gets the one that it overrides.
fn find(db: &dyn Db, module: Module, name: Name, user: Option<ItemId>) -> Option<ItemId> {
    providers(db, module).into_iter().find_map(|provider| match hir::lookup(db, provider, name)? {
        Symbol::Item(id) if Some(id) != user && declared(db, id).is_some() => Some(id),
        _ => None,
    })
}

/// What fills each parameter of a test or fixture that lasts for `scope`. `given` are those that tables fill.
pub fn supplies(db: &dyn Db, user: ItemId, scope: Scope, given: &[Name], reports: &mut Vec<Report>) -> Vec<Supply> {
    let def = super::def(user);
    let function = hir::function(db, def.function);
    let at = |spot| Loc { owner: Owner::Item(user), spot };
    if let Some(param) = function.type_params.first() {
        let report =
            Report::error(TEST_DECLARATION, format!("`{}` cannot be generic: nothing calls it with a type", user.name));
        reports.push(report.at(at(param.name.spot)).help("call a generic helper from it"));
    }

    let mut supplies = Vec::new();
    for (written, param) in function.params.iter().zip(&signature(db, def).params) {
        let name = param.name;
        let supply = match (find(db, user.module, name, Some(user)), name.as_str()) {
            _ if given.contains(&name) => Supply::Table,
            (Some(id), _) => Supply::Fixture(id),
            (None, "tmp_path" | "tmp_workdir") => Supply::TemporaryFolder { enter: name == "tmp_workdir" },
            (None, _) => param.default.map_or(Supply::Missing, Supply::Default),
        };
        supplies.push(supply);
        let (lasts, types) = match supply {
            Supply::Fixture(id) => {
                (declared(db, id).map_or(scope, |it| it.0), vec![signature(db, super::def(id)).ret.clone()])
            }
            Supply::TemporaryFolder { .. } => (Scope::Function, vec![Ty::Adt(path_type(db), [].into()), Ty::Str]),
            Supply::Missing => {
                reports.push(unknown(db, user, name, at(written.name.spot)));
                continue;
            }
            Supply::Table | Supply::Default(_) => continue,
        };
        let broken = |ty: &Ty| ty.any(&|it| *it == Ty::Error);
        if !types.contains(&param.ty) && !broken(&param.ty) && !broken(&types[0]) {
            let given = &types[0];
            let message = format!("the fixture `{name}` gives `{given}`, not `{}`", param.ty);
            reports
                .push(Report::error(FIXTURE, message).at(at(written.ty.spot)).help(format!("write `{name}: {given}`")));
        }
        if lasts < scope {
            let report = Report::error(FIXTURE, format!("`{}` would outlive the fixture `{name}`", user.name));
            reports.push(
                report.at(at(written.name.spot)).help("a fixture may use only those whose scope is at least as wide"),
            );
        }
    }
    supplies
}

fn path_type(db: &dyn Db) -> ItemId {
    hir::std_item(db, "_files", "Path").expect("the library declares `Path`")
}

fn unknown(db: &dyn Db, user: ItemId, name: Name, loc: Loc) -> Report {
    let items = providers(db, user.module).into_iter().flat_map(|module| hir::items(db, module));
    let known = items.filter(|&&id| declared(db, id).is_some()).map(|id| id.name.as_str());
    let report =
        Report::error(FIXTURE, format!("unknown fixture `{name}`")).label(loc, "nothing supplies this parameter");
    match crate::diagnostics::closest(&name, known.chain(["tmp_path", "tmp_workdir"])) {
        Some(near) => report.suggest(loc, near, near),
        None => report.help(format!("declare `@fixture def {name}()`, or name the parameter in a `@parametrize`")),
    }
}

/// Reports what is wrong with a fixture.
pub fn check(db: &dyn Db, id: ItemId, markers: &Markers, reports: &mut Vec<Report>) {
    let Some((scope, _)) = markers.fixture else { return };
    if markers.test || !markers.tables.is_empty() || markers.marks != Default::default() {
        let report =
            Report::error(TEST_DECLARATION, format!("the fixture `{}` has a marker that is for tests", id.name));
        return reports.push(report.at(name_loc(db, id)).help("put the marker on the tests that use the fixture"));
    }
    supplies(db, id, scope, &[], reports);
    // Each member of a cycle finds it, and the one whose name sorts first reports it.
    if let Some(cycle) = cycle(db, id).filter(|cycle| cycle.iter().all(|it| id.name <= it.name)) {
        let names: Vec<&str> = cycle.iter().chain([&id]).map(|it| it.name.as_str()).collect();
        let report = Report::error(FIXTURE, format!("fixture dependency cycle: {}", names.join(" -> ")));
        reports.push(report.at(name_loc(db, id)).help("move what they share into a fixture of its own"));
    }
}

/// A chain of fixtures from `start` to one that uses it.
fn cycle(db: &dyn Db, start: ItemId) -> Option<Vec<ItemId>> {
    let arguments = |id| fixture(db, id).map_or(&[][..], |it| &it.arguments).iter();
    let mut seen = FxHashSet::default();
    let mut chain = vec![(start, arguments(start))];
    loop {
        match chain.last_mut()?.1.next() {
            Some(&Supply::Fixture(id)) if id == start => return Some(chain.into_iter().map(|it| it.0).collect()),
            Some(&Supply::Fixture(id)) if seen.insert(id) => chain.push((id, arguments(id))),
            Some(_) => {}
            None => drop(chain.pop()),
        }
    }
}
