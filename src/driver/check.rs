//! Every diagnostic that needs no Cargo. Builds, `check`, watch mode and the language server all ask here.

use rowan::TextRange;
use rustc_hash::FxHashSet;

use super::codes::COMPILER_BUG;
use super::threads::{catch_bug, in_parallel};
use super::{Errors, Options, Reporter, Result};
use crate::db::{Database, Db, File};
use crate::deps::{self, Scope, Unit, lock};
use crate::diagnostics::{self, Diagnostic, Span};
use crate::{emit, hir, manifest};

/// What to check.
#[derive(Clone, Debug)]
pub enum Subject {
    /// The whole surface, with each script and the tests.
    Project,
    /// These files and what they import.
    Files(Vec<File>),
    /// All that must hold for this program to be built.
    Unit(Unit),
}

/// The subject's errors and warnings, in reading order.
pub fn diagnostics(db: &Database, subject: &Subject, options: &Options) -> Vec<Diagnostic> {
    if let Some(stop) = incompatible_compiler(db) {
        return stop;
    }
    // The whole surface is parsed for its imports in any case, and here that happens on all cores.
    let surface = db.project().surface(db);
    let mut found = match subject {
        Subject::Project => per_file(db, surface, emit::check_file),
        _ => per_file(db, surface, hir::crate_import_errors),
    };
    let mut shown = FxHashSet::from_iter([manifest::file(db), lock::file(db)]);
    found.extend(guarded(None, db, || {
        let unchecked =
            if let Subject::Project = subject { subject.scope(db, options).extra } else { subject.files(db) };
        shown.extend(&unchecked);
        let with_tests = !matches!(subject, Subject::Unit(Unit { with_tests: false, .. }));
        [
            per_file(db, &unchecked, |db, file| emit::check_code(db, file, with_tests)),
            project_diagnostics(db, subject, options),
        ]
        .concat()
    }));
    if let Subject::Files(_) = subject {
        found.retain(|it| it.labels.is_empty() || it.labels.iter().any(|label| shown.contains(&label.place.file)));
    }
    diagnostics::sort(db, &mut found);
    found
}

/// Those of [`diagnostics`] that have a label in one file, which may be the manifest or the lock. No other file's
/// bodies are checked.
pub fn file_diagnostics(db: &Database, file: File, options: &Options) -> Vec<Diagnostic> {
    let mut found = incompatible_compiler(db).unwrap_or_else(|| {
        let is_source = hir::is_source(db, file);
        let alone = is_source && !db.project().surface(db).contains(&file);
        let subject = if alone { Subject::Files(vec![file]) } else { Subject::Project };
        let mut found = if is_source { per_file(db, &[file], emit::check_file) } else { Vec::new() };
        found.extend(guarded(Some(file), db, || project_diagnostics(db, &subject, options)));
        found
    });
    found.retain(|it| it.labels.is_empty() || it.labels.iter().any(|label| label.place.file == file));
    diagnostics::sort(db, &mut found);
    found
}

/// Fails with everything that was found if there is an error in it. Otherwise shows the warnings.
pub fn require_clean(db: &dyn Db, found: Vec<Diagnostic>, reporter: &dyn Reporter) -> Result<()> {
    if found.iter().any(Diagnostic::is_error) {
        return Err(Errors(found));
    }
    reporter.diagnostics(db, &found);
    Ok(())
}

/// What keeps the project from being locked. Mistakes in the sources that leave its crates clear do not.
pub(super) fn lock_diagnostics(db: &Database, scope: &Scope, options: &Options) -> Vec<Diagnostic> {
    incompatible_compiler(db).unwrap_or_else(|| {
        let mut found = per_file(db, db.project().surface(db), hir::crate_import_errors);
        found.extend(manifest::diagnostics(db).iter().cloned().chain(options.selection.check(db)));
        found.extend(guarded(None, db, || deps::diagnostics(db, scope)));
        diagnostics::sort(db, &mut found);
        found
    })
}

fn incompatible_compiler(db: &dyn Db) -> Option<Vec<Diagnostic>> {
    (!manifest::is_for_this_compiler(db)).then(|| manifest::diagnostics(db).to_vec())
}

/// The diagnostics that no single source file accounts for.
fn project_diagnostics(db: &Database, subject: &Subject, options: &Options) -> Vec<Diagnostic> {
    let in_project = manifest::file(db).exists(db);
    if let Subject::Files(files) = subject
        && !in_project
        && files.len() > 1
    {
        // Loose scripts in one folder do not share their crates.
        return files.iter().flat_map(|&file| project_diagnostics(db, &Subject::Files(vec![file]), options)).collect();
    }
    let scope = subject.scope(db, options);
    let mut found = manifest::diagnostics(db).to_vec();
    found.extend(options.selection.check(db).into_iter().chain(deps::diagnostics(db, &scope)));
    let specs_are_sound = !found.iter().any(Diagnostic::is_error);

    let units = subject.units(db);
    let missing = deps::missing_files(db).into_iter();
    let concerns = |file: &File| matches!(subject, Subject::Project) || units.iter().any(|it| it.roots.contains(file));
    found.extend(missing.filter(|(file, _)| concerns(file)).map(|(_, error)| error));
    for unit in units.iter().filter(|it| it.roots.iter().all(|file| file.exists(db) && file.problem(db).is_none())) {
        found.extend(deps::check_reach(db, &scope, unit, &options.selection));
        if let (&[file], false) = (unit.roots.as_slice(), unit.with_tests) {
            found.extend(emit::check_entry(db, file));
            // A build checks the tools itself, with the toolchain at hand.
            let tools =
                (!matches!(subject, Subject::Unit(_))).then(|| deps::tools::check(db, unit, &options.selection, None));
            found.extend(options.judge_tools(tools.unwrap_or_default()));
        }
    }
    if in_project {
        found.extend(lock::saved_lock(db).error().cloned());
    }
    if let Some(strict) = options.strict.filter(|_| in_project && specs_are_sound) {
        found.extend(lock::check_strict(db, &Scope::default(), &options.selection, strict.asked_by));
    }
    found
}

fn per_file(db: &Database, files: &[File], check: impl Fn(&dyn Db, File) -> Vec<Diagnostic> + Sync) -> Vec<Diagnostic> {
    in_parallel(db, files, |db, &file| guarded(Some(file), db, || check(db, file))).into_iter().flatten().collect()
}

/// Turns a panic into a diagnostic, so that one bug hides nothing else.
fn guarded(file: Option<File>, db: &dyn Db, check: impl FnOnce() -> Vec<Diagnostic>) -> Vec<Diagnostic> {
    catch_bug(check).unwrap_or_else(|panic| {
        let what = file.map_or("the project".to_owned(), |it| format!("`{}`", it.display_path(db)));
        let error = compiler_bug(format!("the compiler crashed while checking {what}")).note(panic);
        vec![file.into_iter().fold(error, |error, file| error.at(Span { file, range: TextRange::default() }))]
    })
}

pub(super) fn compiler_bug(message: String) -> Diagnostic {
    Diagnostic::error(COMPILER_BUG, message).note("this is a bug in Incan, not in your code; please report it")
}

impl Subject {
    /// The source files whose code is checked.
    pub fn files(&self, db: &dyn Db) -> Vec<File> {
        let mut files = match self {
            Self::Project => {
                let scripts = deps::declared_scripts(db).into_iter().map(|(_, file)| file);
                hir::reachable(db, &db.project().surface(db).iter().copied().chain(scripts).collect::<Vec<_>>(), true)
            }
            Self::Files(files) => hir::reachable(db, files, true),
            Self::Unit(unit) => hir::reachable(db, &unit.roots, unit.with_tests),
        };
        files.retain(|it| it.exists(db));
        files
    }

    /// The surface, and whatever the subject reaches beyond it.
    pub fn scope(&self, db: &dyn Db, options: &Options) -> Scope {
        let surface: FxHashSet<File> = db.project().surface(db).iter().copied().collect();
        let mut extra = self.files(db);
        extra.retain(|it| !surface.contains(it));
        extra.sort_by_key(|it| it.path(db));
        Scope { extra, allow_unpinned: options.allow_unpinned }
    }

    /// The programs that start in it: its scripts, then its tests.
    pub fn units(&self, db: &dyn Db) -> Vec<Unit> {
        let files = match self {
            Self::Unit(unit) => return vec![unit.clone()],
            Self::Project => db.project().surface(db),
            Self::Files(files) => files,
        };
        let scripts = deps::declared_scripts(db)
            .into_iter()
            .filter(|(_, it)| matches!(self, Self::Project) || files.contains(it));
        let has_tests = |&file: &File| deps::is_test_context(db, file) || hir::tests_block(db, file).is_some();
        let tests: Vec<File> = files.iter().copied().filter(has_tests).collect();
        let mut units: Vec<Unit> = scripts.map(|(name, file)| Unit::script(db, file, Some(&name))).collect();
        // A file that is named and has a `main` can be run, whether or not the manifest knows of it.
        let named =
            files.iter().filter(|&&file| matches!(self, Self::Files(_)) && emit::check_entry(db, file).is_none());
        let undeclared: Vec<_> = named.filter(|file| !units.iter().any(|it| it.roots.contains(file))).collect();
        units.extend(undeclared.into_iter().map(|&file| Unit::script(db, file, None)).chain(Unit::tests(db, &tests)));
        units
    }
}
