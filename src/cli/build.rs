//! `incan build`, `incan run` and `incan --emit-rust`.

use std::ffi::OsString;
use std::process::{Command, ExitCode};

use camino::Utf8Path;

use super::args::{Build, Run};
use super::in_project;
use super::terminal::Terminal;
use crate::diagnostics::Diagnostic;
use crate::driver::codes::IO_ERROR;
use crate::driver::{self, Options, Program, Result, Subject};
use crate::manifest::Profile;

pub fn build(args: &Build, terminal: &Terminal) -> Result<ExitCode> {
    terminal.timings.set(args.compile.timings);
    let options = args.compile.options()?;
    in_project(start(args.script.as_deref()), terminal, |project| {
        let unit = project.script(args.script.as_deref(), "build")?;
        let path = match args.emit_only {
            true => driver::emit_only(project, &unit, &options, terminal)?,
            false => driver::build(project, &unit, Profile::Release, &options, terminal)?.binary,
        };
        terminal.print(format!("{path}\n"));
        Ok(ExitCode::SUCCESS)
    })
}

pub fn run(args: &Run, terminal: &Terminal) -> Result<ExitCode> {
    terminal.timings.set(args.compile.timings);
    let options = args.compile.options()?;
    in_project(start(args.script.as_deref()), terminal, |project| {
        let unit = match &args.code {
            Some(code) => project.snippet(code),
            None => project.script(args.script.as_deref(), "run")?,
        };
        let program = driver::runnable(project, &unit, Profile::Debug, &options, terminal)?;
        terminal.report_timings();
        let binary = program.binary.clone();
        hand_over(program, &args.args).map_err(|reason| {
            let error = Diagnostic::error(IO_ERROR, format!("cannot start `{binary}`: {reason}"));
            error.help("a program for another target, or on a disk that forbids programs, can only be built").into()
        })
    })
}

pub fn emit_rust(file: &Utf8Path, terminal: &Terminal) -> Result<ExitCode> {
    in_project(file, terminal, |project| {
        let unit = project.script(Some(file.as_str()), "build")?;
        let db = &project.db;
        driver::require_clean(
            db,
            driver::diagnostics(db, &Subject::Unit(unit.clone()), &Options::default()),
            terminal,
        )?;
        let files = driver::first_guesses(&mut project.db, &unit).files;
        for file in &files {
            let heading = if files.len() > 1 { format!("// {}\n", file.path) } else { String::new() };
            terminal.print(format!("{heading}{}", file.text));
        }
        Ok(ExitCode::SUCCESS)
    })
}

/// Where to look for the project: at the file if one is named, and else here.
fn start(script: Option<&str>) -> &Utf8Path {
    script.map(Utf8Path::new).filter(|it| it.is_file()).unwrap_or(".".into())
}

/// Becomes the program, so that its streams, signals and exit code are its own.
#[cfg(unix)]
fn hand_over(program: Program, args: &[OsString]) -> std::io::Result<ExitCode> {
    Err(std::os::unix::process::CommandExt::exec(Command::new(&program.binary).args(args)))
}

#[cfg(not(unix))]
fn hand_over(program: Program, args: &[OsString]) -> std::io::Result<ExitCode> {
    let mut child = Command::new(&program.binary).args(args).spawn()?;
    drop(program);
    std::process::exit(child.wait()?.code().unwrap_or(1))
}
