//! The tests in a file: their cases, their marks, and where each argument comes from.

mod condition;
mod fixtures;
mod markers;

pub use condition::Host;
pub use fixtures::{Scope, Supply, fixture};
pub use markers::Marks;

use super::codes::{TEST_DECLARATION, TEST_MARKER};
use super::{Def, Report};
use crate::db::{Db, File, Name};
use crate::hir::{self, BodyId, FnId, ItemId, ItemKind, Module, is_test_file, test_module};
use markers::{Markers, Row};

/// The most cases that one test may have. Stacked tables multiply.
const MAX_CASES: usize = 100_000;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Plan {
    /// In source order.
    pub tests: Vec<Test>,
    /// What is wrong with the file's tests and fixtures.
    pub reports: Vec<Report>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Test {
    pub id: ItemId,
    /// The fixtures that it gets without asking.
    pub autouse: Vec<ItemId>,
    /// One for each parameter.
    pub arguments: Vec<Supply>,
    pub cases: Vec<Case>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Case {
    /// What stands in brackets after the test's name.
    pub label: Option<String>,
    /// An entry of each table.
    pub rows: Vec<usize>,
    pub marks: Marks,
}

#[salsa::tracked]
pub fn plan(db: &dyn Db, file: File) -> Plan {
    let mut plan = Plan::default();
    let block = hir::tests_block(db, file);
    let home = test_module(db, file);
    if let Some(&first) = block.filter(|_| is_test_file(db, file)).and_then(|block| hir::items(db, block).first()) {
        let report = Report::error(TEST_DECLARATION, "a test file cannot have a `module tests:` block");
        plan.reports.push(report.at(super::name_loc(db, first)).help("move what is in the block to the top level"));
    }
    for module in [Module { file, tests: false }].into_iter().chain(block) {
        for &id in hir::items(db, module) {
            let ItemKind::Function(function) = &hir::item(db, id).kind else { continue };
            let named_as_test = id.name.starts_with("test_") && home == Some(module);
            if function.incomplete || (function.decorators.is_empty() && !named_as_test) {
                continue;
            }
            let markers = Markers::read(db, id, &mut plan.reports);
            if markers.fixture.is_some() {
                fixtures::check(db, id, &markers, &mut plan.reports);
            } else if named_as_test || (markers.test && home == Some(module)) {
                plan.tests.push(test(db, id, markers, &mut plan.reports));
            }
        }
    }
    plan
}

fn test(db: &dyn Db, id: ItemId, markers: Markers, reports: &mut Vec<Report>) -> Test {
    let mut cases = vec![Case { marks: markers.marks, ..Case::default() }];
    for table in &markers.tables {
        if cases.len() * table.rows.len() > MAX_CASES {
            let report = Report::error(TEST_MARKER, format!("`{}` has more than {MAX_CASES} cases", id.name));
            reports.push(report.at(super::name_loc(db, id)).help("loop over the values inside the test"));
            break;
        }
        cases =
            cases.iter().flat_map(|case| table.rows.iter().enumerate().map(|(at, row)| case.with(at, row))).collect();
    }
    let given: Vec<Name> = markers.tables.iter().flat_map(|table| &table.names).copied().collect();
    let arguments = fixtures::supplies(db, id, Scope::Function, &given, reports);
    Test { id, autouse: fixtures::autouse(db, id.module.file).clone(), arguments, cases }
}

/// The list of each `@parametrize` of a function, and the parameters that its entries fill.
pub fn tables(db: &dyn Db, id: ItemId) -> &[(BodyId, Vec<Name>)] {
    #[salsa::tracked]
    fn parametrized(db: &dyn Db, id: ItemId, _key: ()) -> Vec<(BodyId, Vec<Name>)> {
        Markers::read(db, id, &mut Vec::new()).tables.into_iter().map(|table| (table.body, table.names)).collect()
    }
    if hir::function(db, def(id).function).decorators.is_empty() { &[] } else { parametrized(db, id, ()) }
}

impl Test {
    /// Every fixture that it needs, directly or through others.
    pub fn fixtures(&self, db: &dyn Db) -> Vec<ItemId> {
        let mut found = self.autouse.clone();
        let add = |found: &mut Vec<ItemId>, arguments: &[Supply]| {
            for supply in arguments {
                match supply {
                    Supply::Fixture(id) if !found.contains(id) => found.push(*id),
                    _ => {}
                }
            }
        };
        add(&mut found, &self.arguments);
        let mut next = 0;
        while let Some(fixture) = found.get(next).and_then(|&id| fixture(db, id)) {
            add(&mut found, &fixture.arguments);
            next += 1;
        }
        found
    }
}

impl Case {
    /// This case with an entry of one more table.
    fn with(&self, index: usize, row: &Row) -> Self {
        let mut case = self.clone();
        case.label = Some(self.label.as_ref().map_or_else(|| row.label.clone(), |it| format!("{it}-{}", row.label)));
        case.rows.push(index);
        case.marks.add(&row.marks);
        case
    }
}

/// A test or fixture as a function.
pub fn def(id: ItemId) -> Def {
    Def { function: FnId { item: id, method: None }, owner: None }
}

#[cfg(test)]
mod tests;
