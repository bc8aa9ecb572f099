//! `incan check`.

use std::process::ExitCode;

use camino::Utf8Path;

use super::args::{Check, Format};
use super::in_project;
use super::terminal::{Terminal, count};
use super::watch::watch;
use crate::db::Db;
use crate::deps::{Unit, lock};
use crate::diagnostics::{self, Diagnostic};
use crate::driver::codes::NOT_FOUND;
use crate::driver::{self, Errors, Options, Project, Reporter, Result, Subject};
use crate::manifest::{self, Profile};

pub fn check(args: &Check, terminal: &Terminal) -> Result<ExitCode> {
    terminal.format.set(args.format);
    terminal.timings.set(args.compile.timings);
    terminal.is_watching.set(args.watch);
    let options = args.compile.options()?;
    in_project(args.path.as_deref().unwrap_or(".".into()), terminal, |project| {
        let checked = subject(project, args.path.as_deref())?;
        if args.fix {
            for (file, edits) in driver::fix(project, &checked, &options)? {
                terminal.status("Fixed", &format!("{} in {}", count(edits, "problem"), file.display_path(&project.db)));
            }
        }
        if !args.watch {
            return Ok(check_once(project, &checked, args.rust, &options, terminal));
        }
        // Files come and go, so what the path stands for is worked out again in each round.
        watch(project, terminal, |project| match subject(project, args.path.as_deref()) {
            Ok(subject) => _ = check_once(project, &subject, args.rust, &options, terminal),
            Err(Errors(errors)) => _ = report(project, &Subject::Files(Vec::new()), &errors, terminal),
        })
    })
}

fn check_once(
    project: &mut Project,
    subject: &Subject,
    rust: bool,
    options: &Options,
    terminal: &Terminal,
) -> ExitCode {
    terminal.phase("check");
    let mut found = driver::diagnostics(&project.db, subject, options);
    if !found.iter().any(Diagnostic::is_error) {
        found.extend(ask_cargo(project, subject, rust, options, terminal));
        diagnostics::sort(&project.db, &mut found);
    }
    report(project, subject, &found, terminal)
}

/// What a path on the command line stands for.
fn subject(project: &mut Project, path: Option<&Utf8Path>) -> Result<Subject> {
    let Some(given) = path else { return project.require_manifest("check").map(|()| Subject::Project) };
    let (path, db) = (driver::absolute(given)?, &project.db);
    if project.has_manifest()
        && [db.project().root(db), manifest::file(db).path(db), lock::file(db).path(db)].contains(&path.as_path())
    {
        return Ok(Subject::Project);
    }
    let files = project.files_at(&path);
    match files.first() {
        None if path.is_dir() => {
            return Err(Diagnostic::error(NOT_FOUND, format!("there is no `.incn` file in `{given}`")).into());
        }
        None => return Err(Diagnostic::error(NOT_FOUND, format!("there is no file `{given}`")).into()),
        // A module of a project is checked as the project's scripts see it.
        Some(file) if path.is_dir() || db.project().surface(db).contains(file) => {}
        Some(&file) => project.enter(file),
    }
    Ok(Subject::Files(files))
}

/// The errors that only Cargo and rustc can find, as far as the flags ask for them.
fn ask_cargo(
    project: &mut Project,
    subject: &Subject,
    rust: bool,
    options: &Options,
    terminal: &Terminal,
) -> Vec<Diagnostic> {
    if !rust {
        let verified =
            options.strict.filter(|_| project.has_manifest()).map(|_| driver::verify_lock(project, options, terminal));
        return verified.and_then(Result::err).map_or(Vec::new(), |Errors(errors)| errors);
    }
    let db = &project.db;
    let mut units = subject.units(db);
    if let Subject::Files(files) = subject {
        // A file that starts no program is compiled as tests.
        let modules: Vec<_> =
            files.iter().copied().filter(|file| !units.iter().any(|it| it.roots.contains(file))).collect();
        units.extend(Unit::tests(db, &modules));
    }
    let failures =
        units.iter().filter_map(|unit| driver::build_checked(project, unit, Profile::Debug, options, terminal).err());
    failures.flat_map(|Errors(errors)| errors).collect()
}

fn report(project: &Project, subject: &Subject, found: &[Diagnostic], terminal: &Terminal) -> ExitCode {
    terminal.diagnostics(&project.db, found);
    let errors = found.iter().filter(|it| it.is_error()).count();
    if terminal.format.get() == Format::Text || terminal.is_watching.get() {
        let verdict = match (errors, found.len() - errors) {
            (0, 0) => "no problems".to_owned(),
            (0, warnings) => count(warnings, "warning"),
            (errors, 0) => count(errors, "error"),
            (errors, warnings) => format!("{}, {}", count(errors, "error"), count(warnings, "warning")),
        };
        let files = if let Subject::Files(files) = subject { files } else { project.db.project().surface(&project.db) };
        terminal.status("Checked", &format!("{}: {verdict}", count(files.len(), "file")));
    }
    if errors == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
