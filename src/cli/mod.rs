//! Arguments and output.

mod args;
mod build;
mod check;
mod crates;
#[cfg(test)]
mod docs;
mod options;
mod terminal;
mod test;
mod watch;

use std::mem::ManuallyDrop;
use std::process::ExitCode;
use std::sync::Arc;

use camino::Utf8Path;
use clap::CommandFactory;

use self::args::{Check, Cli, Command};
use self::terminal::{Terminal, size};
use crate::db::Database;
use crate::driver::{self, Cache, Disk, Errors, Project, Reporter, Result};

/// Runs the `incan` command with the arguments of this process.
pub fn main() -> ExitCode {
    driver::with_large_stack(|| {
        let terminal = Terminal::new();
        let code = dispatch(Cli::from_process(), &terminal).unwrap_or_else(|Errors(errors)| {
            // No project was opened, so these point into no file.
            terminal.diagnostics(&Database::new(Arc::new(Disk), "".into()), &errors);
            ExitCode::FAILURE
        });
        terminal.report_timings();
        code
    })
}

fn dispatch(cli: Cli, terminal: &Terminal) -> Result<ExitCode> {
    let command = match (cli.command, cli.emit_rust) {
        (Some(command), _) => command,
        (None, Some(file)) => return build::emit_rust(&file, terminal),
        (None, None) => Command::Check(Check { path: cli.check, ..Check::default() }),
    };
    match command {
        Command::Init { dir } => init(&dir, false, terminal),
        Command::New { dir } => init(&dir, true, terminal),
        Command::Check(args) => check::check(&args, terminal),
        Command::Build(args) => build::build(&args, terminal),
        Command::Run(args) => build::run(&args, terminal),
        Command::Test(args) => test::test(&args, terminal),
        Command::Add(args) => crates::add(&args, terminal),
        Command::Remove(args) => crates::remove(&args, terminal),
        Command::Lock(policy) => crates::lock(&policy, terminal),
        Command::Update(args) => crates::update(&args, terminal),
        Command::Tree { depth, policy } => crates::tree(depth, &policy, terminal),
        Command::Why { name, policy } => crates::why(&name, &policy, terminal),
        Command::Msrv { write, policy } => crates::msrv(write, &policy, terminal),
        Command::Clean { cache: false } => in_project(".".into(), terminal, |project| {
            terminal.status("Removed", &format!("{} of generated files", size(driver::clean(project, terminal)?)));
            Ok(ExitCode::SUCCESS)
        }),
        Command::Clean { cache: true } => {
            let (dir, bytes) = Cache::clear(terminal)?;
            terminal.status("Removed", &format!("{} from {dir}", size(bytes)));
            Ok(ExitCode::SUCCESS)
        }
        Command::Cache => {
            let (dir, bytes) = Cache::size()?;
            terminal.print(format!("{} in {dir}\n", size(bytes)));
            Ok(ExitCode::SUCCESS)
        }
        Command::Lsp { .. } => match crate::lsp::serve_stdio() {
            Ok(()) => Ok(ExitCode::SUCCESS),
            Err(reason) => {
                terminal.status("Stopped", &reason);
                Ok(ExitCode::FAILURE)
            }
        },
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "incan", &mut script);
            terminal.print(String::from_utf8_lossy(&script));
            Ok(ExitCode::SUCCESS)
        }
    }
}

/// Runs a command on the project that holds `path`, and shows its errors with the project's sources.
fn in_project(
    path: &Utf8Path,
    terminal: &Terminal,
    command: impl FnOnce(&mut Project) -> Result<ExitCode>,
) -> Result<ExitCode> {
    // The process is about to end, which frees the database much faster than dropping it would.
    let mut project = ManuallyDrop::new(Project::open(Arc::new(Disk), &driver::as_given(path)?));
    Ok(command(&mut project).unwrap_or_else(|Errors(errors)| {
        terminal.diagnostics(&project.db, &errors);
        ExitCode::FAILURE
    }))
}

fn init(dir: &Utf8Path, must_be_new: bool, terminal: &Terminal) -> Result<ExitCode> {
    let name = driver::init(&driver::absolute(dir)?, must_be_new)?;
    let there = if dir == "." { String::new() } else { format!(" in `{dir}`") };
    terminal.status("Created", &format!("project `{name}`; try `incan run`{there}"));
    Ok(ExitCode::SUCCESS)
}
