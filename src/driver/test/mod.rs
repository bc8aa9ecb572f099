//! `incan test`: finding the cases, and building the programs that run them.

mod runner;

use camino::{Utf8Path, Utf8PathBuf};

pub use runner::{Event, Failure, Outcome, run};

use super::codes::NOT_FOUND;
use super::disk::{absolute, cannot, link};
use super::{Options, Project, Reporter, Result, Subject, diagnostics, require_clean, runnable};
use crate::db::File;
use crate::deps::Unit;
use crate::diagnostics::Diagnostic;
use crate::hir::{self, ItemId};
use crate::manifest::Profile;
use crate::types::test_plan::{self, Host, Scope};
use crate::{emit, types};

/// The test files under a path, and the cases that are wanted of them.
pub struct Collection {
    /// Almost always one. A test file with crates of its own is a program of its own.
    units: Vec<Unit>,
    pub items: Vec<Item>,
}

/// Which cases are wanted.
pub struct Filter<'a> {
    /// Text that the id must contain.
    pub keyword: Option<&'a str>,
    pub slow: bool,
}

/// One case of one test.
pub struct Item {
    /// The file's name, or its path if another test file has that name too.
    pub file_name: String,
    pub path: String,
    /// `name[case]`
    pub name: String,
    /// The line of the test's `def`.
    pub line: usize,
    /// The reasons for these two marks, where they apply.
    pub skip: Option<String>,
    pub xfail: Option<String>,
    file: File,
    unit: usize,
    /// What the test program calls the test, and the case's entry in each table.
    key: String,
    rows: Vec<usize>,
    /// Whether it needs a session fixture that other files may need too.
    shares_session: bool,
}

/// A test program that no other build can replace, and that holds no lock.
pub struct Harness {
    binary: Utf8PathBuf,
    _folder: tempfile::TempDir,
}

impl Item {
    pub fn id(&self) -> String {
        format!("{}::{}", self.file_name, self.name)
    }
}

/// Finds the cases. Mistakes in the files are left to [`Collection::check`] and [`Collection::build`].
pub fn collect(project: &Project, path: &Utf8Path, filter: &Filter, options: &Options) -> Result<Collection> {
    let db = &project.db;
    let files = test_files(project, path)?;
    let units = Unit::tests(db, &files);
    let host = Host { platform: std::env::consts::OS.into(), features: options.selection.enabled(db) };
    let mut items = Vec::new();
    for &file in &files {
        let unit = units.iter().position(|unit| unit.roots.contains(&file)).expect("every test file is in a unit");
        let (path, own_name) = (file.display_path(db), file.path(db).file_name().unwrap_or_default());
        let is_ambiguous = files.iter().any(|&other| other != file && other.path(db).file_name() == Some(own_name));
        for test in &test_plan::plan(db, file).tests {
            let is_shared = |id: ItemId| {
                id.module.file != file && test_plan::fixture(db, id).is_some_and(|it| it.scope == Scope::Session)
            };
            let shares_session = test.fixtures(db).into_iter().any(is_shared);
            let line = hir::span(db, types::name_loc(db, test.id)).line(db);
            items.extend(test.cases.iter().filter(|case| filter.slow || !case.marks.slow).map(|case| {
                Item {
                    file_name: if is_ambiguous { path.clone() } else { own_name.to_owned() },
                    path: path.clone(),
                    name: case
                        .label
                        .as_ref()
                        .map_or(test.id.name.to_string(), |it| format!("{}[{}]", test.id.name, one_line(it))),
                    line,
                    skip: case.marks.skipped(&host).map(one_line),
                    xfail: case.marks.expected_to_fail(&host).map(one_line),
                    file,
                    unit,
                    key: emit::test_key(db, test.id),
                    rows: case.rows.clone(),
                    shares_session,
                }
            }));
        }
    }
    if let Some(text) = filter.keyword {
        // A failure's report names the test by its whole path, and that may be pasted here.
        let by_path = |item: &Item| text.contains('/') && format!("{}::{}", item.path, item.name).contains(text);
        items.retain(|item| item.id().contains(text) || by_path(item));
    }
    Ok(Collection { units, items })
}

fn test_files(project: &Project, path: &Utf8Path) -> Result<Vec<File>> {
    let db = &project.db;
    let start = absolute(path)?;
    let is_skipped = |file: File| {
        let below = file.path(db).strip_prefix(&start).unwrap_or("".into());
        below.iter().any(|folder| folder == "target" || folder == "node_modules")
    };
    let mut files = project.files_at(&start);
    files.retain(|&file| !is_skipped(file) && hir::test_module(db, file).is_some());
    if files.is_empty() {
        let error = Diagnostic::error(NOT_FOUND, format!("No test files found in '{path}'"));
        let error = if start.exists() { error } else { error.note("there is no such file or folder") };
        return Err(error.help("tests are in `test_*.incn`, in `*_test.incn`, or in a `module tests:` block").into());
    }
    Ok(files)
}

/// The text with its control characters escaped.
fn one_line(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.into() }).collect()
}

impl Collection {
    /// Reports the mistakes that need no Cargo.
    pub fn check(&self, project: &Project, options: &Options, reporter: &dyn Reporter) -> Result<()> {
        let db = &project.db;
        let check = |unit: &Unit| require_clean(db, diagnostics(db, &Subject::Unit(unit.clone()), options), reporter);
        self.units.iter().try_for_each(check)
    }

    /// Checks and builds each unit.
    pub fn build(&self, project: &mut Project, options: &Options, reporter: &dyn Reporter) -> Result<Vec<Harness>> {
        let build = |unit| {
            // The program is started once for each file, and another command may rebuild it meanwhile.
            let program = runnable(project, unit, Profile::Debug, options, reporter)?;
            let beside = program.binary.parent().expect("a binary is in a folder");
            let folder =
                tempfile::Builder::new().prefix(".running").tempdir_in(beside).map_err(cannot("write", beside))?;
            let name = folder.path().file_name().unwrap_or_default().to_string_lossy().into_owned();
            let binary = beside.join(name).join(program.binary.file_name().unwrap_or_default());
            link(&program.binary, &binary)?;
            Ok(Harness { binary, _folder: folder })
        };
        self.units.iter().map(build).collect()
    }
}
