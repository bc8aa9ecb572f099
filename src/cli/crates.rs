//! The commands about a project's crates.

use std::process::ExitCode;

use super::args::{self, Add, Policy, Remove, usage_error};
use super::in_project;
use super::options::for_changing_the_lock;
use super::terminal::{Terminal, count};
use crate::deps::{Change, Selection, explain, lock};
use crate::driver::{self, Addition, Place, Project, Reporter, Result, Update};
use crate::manifest::{Kind, Request, Source};

pub fn lock(policy: &Policy, terminal: &Terminal) -> Result<ExitCode> {
    let options = for_changing_the_lock(policy.options()?, "lock")?;
    with_manifest("lock", terminal, |project| {
        report(driver::lock(project, None, &options, terminal)?.as_deref(), "Wrote", lock::FILE_NAME, terminal);
        Ok(())
    })
}

pub fn update(args: &args::Update, terminal: &Terminal) -> Result<ExitCode> {
    if args.precise.is_some() && args.crates.len() > 1 {
        usage_error("--precise takes one crate at a time");
    }
    let options = for_changing_the_lock(args.policy.options()?, "update")?;
    let update = Update { crates: args.crates.clone(), precise: args.precise.clone(), dry_run: args.dry_run };
    with_manifest("update", terminal, |project| {
        let changes = driver::lock(project, Some(&update), &options, terminal)?;
        report(changes.as_deref(), if args.dry_run { "Would write" } else { "Wrote" }, lock::FILE_NAME, terminal);
        Ok(())
    })
}

pub fn add(args: &Add, terminal: &Terminal) -> Result<ExitCode> {
    if args.crates.len() > 1 && (args.path.is_some() || args.rename.is_some() || !args.features.is_empty()) {
        usage_error("--path, --rename and --features take one crate at a time");
    }
    let options = for_changing_the_lock(args.resolve.options()?, "add")?;
    let references = [("branch", &args.branch), ("tag", &args.tag), ("rev", &args.rev)];
    let source = match (&args.path, &args.git) {
        (Some(path), _) => Source::Path(driver::absolute(path)?.into_string()),
        (_, Some(url)) => Source::Git {
            url: url.clone(),
            reference: references.into_iter().find_map(|(kind, it)| Some((kind, it.clone()?))),
        },
        _ => Source::Registry,
    };
    let mut features = Selection::default();
    args.features.iter().for_each(|list| features.add(list));
    let addition = |written: &String| {
        let (name, version) =
            written.split_once('@').map_or((written.as_str(), None), |(name, it)| (name, Some(it.to_owned())));
        let request = Request {
            source: source.clone(),
            version,
            default_features: !args.no_default_features,
            features: features.features.clone(),
            optional: args.optional,
            package: args.rename.as_ref().map(|_| name.to_owned()),
        };
        Addition { key: args.rename.clone().unwrap_or(name.to_owned()), request }
    };
    let additions: Vec<_> = args.crates.iter().map(addition).collect();
    with_manifest("add", terminal, |project| {
        let changes = driver::add(project, &additions, &place(&args.place), &options, terminal)?;
        report(Some(&changes), "Wrote", "incan.toml and incan.lock", terminal);
        Ok(())
    })
}

pub fn remove(args: &Remove, terminal: &Terminal) -> Result<ExitCode> {
    let options = for_changing_the_lock(args.resolve.options()?, "remove")?;
    with_manifest("remove", terminal, |project| {
        let changes = driver::remove(project, &args.crates, &place(&args.place), &options, terminal)?;
        report(Some(&changes), "Wrote", "incan.toml and incan.lock", terminal);
        Ok(())
    })
}

pub fn tree(depth: Option<usize>, policy: &Policy, terminal: &Terminal) -> Result<ExitCode> {
    let options = policy.options()?;
    with_manifest("tree", terminal, |project| {
        let (scope, payload) = driver::locked_graph(project, &options, terminal)?;
        terminal.print(explain::tree(&project.db, &scope, &payload, &project.name(), depth.unwrap_or(usize::MAX)));
        Ok(())
    })
}

pub fn why(name: &str, policy: &Policy, terminal: &Terminal) -> Result<ExitCode> {
    let options = policy.options()?;
    with_manifest("why", terminal, |project| {
        let (scope, payload) = driver::locked_graph(project, &options, terminal)?;
        terminal.print(explain::why(&project.db, &scope, &payload, name).ok_or_else(|| payload.lacks(name))?);
        Ok(())
    })
}

pub fn msrv(write: bool, policy: &Policy, terminal: &Terminal) -> Result<ExitCode> {
    let options = policy.options()?;
    with_manifest("msrv", terminal, |project| {
        let (rust, causes) = driver::minimum_rust(project, &options, terminal)?;
        terminal.print(format!("{rust}\n"));
        causes.iter().for_each(|cause| terminal.print(format!("  needed by {cause}\n")));
        if write {
            driver::record_rust_version(project, rust, &options, terminal)?;
            terminal.status("Wrote", &format!("`rust-version = \"{rust}\"` to incan.toml"));
        }
        Ok(())
    })
}

fn with_manifest(
    name: &str,
    terminal: &Terminal,
    command: impl FnOnce(&mut Project) -> Result<()>,
) -> Result<ExitCode> {
    in_project(".".into(), terminal, |project| {
        project.require_manifest(name)?;
        command(project).map(|()| ExitCode::SUCCESS)
    })
}

fn place(args: &args::Place) -> Place {
    Place { kind: if args.dev { Kind::Dev } else { Kind::Normal }, script: args.script.clone() }
}

/// `changes` is `None` if the lock was left as it is.
fn report(changes: Option<&[Change]>, verb: &str, files: &str, terminal: &Terminal) {
    let Some(changes) = changes else { return terminal.status("Unchanged", lock::FILE_NAME) };
    changes.iter().for_each(|it| terminal.print(format!("{} {}\n", it.verb, it.pin)));
    let summary = if changes.is_empty() { "no version changed".to_owned() } else { count(changes.len(), "change") };
    terminal.status(verb, &format!("{files}: {summary}"));
}
