//! The commands that write the lock or read its graph: `lock`, `update`, `tree`, `why` and `msrv`.

use super::check::{lock_diagnostics, require_clean};
use super::codes::NOT_FOUND;
use super::pins::{kept_selection, old_pins};
use super::resolve::{Graph, Update};
use super::workspace::Workspace;
use super::{Options, Project, Reporter, Result};
use crate::db::Db;
use crate::deps::codes::CARGO_FAILED;
use crate::deps::lock::{self, Status};
use crate::deps::{Change, Payload, Scope};
use crate::diagnostics::Diagnostic;
use crate::manifest::{Release, import_name, manifest, requirement};

/// `incan lock`, or with an update `incan update`. Gives the changes, or `None` if the lock stays as it is.
pub fn lock(
    project: &mut Project,
    update: Option<&Update>,
    options: &Options,
    reporter: &dyn Reporter,
) -> Result<Option<Vec<Change>>> {
    let workspace = open_checked(project, options, reporter)?;
    let db = &project.db;
    let old = old_pins(db)?;
    let mut pins = old.clone();
    let selection = if update.is_some() { kept_selection(db, options) } else { options.selection.clone() };
    let resolver = workspace.resolver(db, &selection);
    let named = update.is_some_and(|it| !it.crates.is_empty()) && !workspace.scope.specs(db).is_empty();
    if named && lock::status(db, workspace.scope.clone(), options.selection.clone()) == Status::Stale {
        // Only what is locked can be named to Cargo.
        pins = Some(resolver.ask_cargo(old.as_ref(), None)?.payload);
    }
    let moves = update.map(|it| moves(db, &workspace.scope, pins.as_ref(), it)).transpose()?;
    let lock = resolver.lock(pins.as_ref(), moves.as_ref())?;
    moves.iter().try_for_each(|it| check_precise(&lock.payload, it))?;
    let changes = (lock::saved_lock(db).lock() != Some(&lock)).then(|| lock.payload.changes_since(old.as_ref()));
    if !update.is_some_and(|it| it.dry_run) {
        workspace.save(db, &lock, None)?;
    }
    Ok(changes)
}

/// The graph of the project's lock, which is brought up to date first if that is needed and allowed.
pub fn locked_graph(project: &mut Project, options: &Options, reporter: &dyn Reporter) -> Result<(Scope, Payload)> {
    let options = &Options { selection: kept_selection(&project.db, options), ..options.clone() };
    let (db, scope) = (&project.db, options.project_scope());
    let is_settled =
        options.strict.is_none() && lock::status(db, scope.clone(), options.selection.clone()) != Status::Stale;
    if let Some(lock) = lock::saved_lock(db).lock().filter(|it| is_settled && !it.payload.has_path_crates()) {
        require_clean(db, lock_diagnostics(db, &scope, options), reporter)?;
        return Ok((scope, lock.payload.clone()));
    }
    let workspace = open_checked(project, options, reporter)?;
    let payload = workspace.verify(&project.db, workspace.ensure_lock(&project.db)?)?;
    Ok((workspace.scope, payload))
}

/// For a strict `check`: what only Cargo can see, that a crate in a folder has changed its own dependencies.
pub fn verify_lock(project: &mut Project, options: &Options, reporter: &dyn Reporter) -> Result<()> {
    if lock::saved_lock(&project.db).lock().is_some_and(|it| it.payload.has_path_crates()) {
        let workspace = Workspace::of_project(project, options, reporter)?;
        workspace.verify(&project.db, workspace.ensure_lock(&project.db)?)?;
    }
    Ok(())
}

/// The oldest Rust that builds the project, and a line for each thing that needs it.
pub fn minimum_rust(
    project: &mut Project,
    options: &Options,
    reporter: &dyn Reporter,
) -> Result<(Release, Vec<String>)> {
    let workspace = open_checked(project, options, reporter)?;
    let db = &project.db;
    if options.strict.is_some() {
        workspace.verify(db, workspace.ensure_lock(db)?)?;
    }
    let selection = kept_selection(db, options);
    let resolver = workspace.resolver(db, &selection);
    let Graph { payload, demands } = match workspace.scope.specs(db) {
        [] => Graph { payload: Payload::without_crates(), demands: Vec::new() },
        _ => resolver.only_built(resolver.ask_cargo(old_pins(db)?.as_ref(), None)?)?,
    };
    let edition = manifest(db).edition;
    let rust = demands.iter().map(|it| it.rust).fold(edition.oldest_rust(), Release::max);
    let crates = demands.iter().filter(|it| it.rust == rust).map(|it| {
        let chain = payload.routes(workspace.scope.specs(db), it.package).into_iter().next();
        payload.show_chain(&chain.map_or(vec![it.package], |(_, chain)| chain))
    });
    let generated =
        (rust == edition.oldest_rust()).then(|| format!("the generated code, in edition {}", edition.year()));
    Ok((rust, generated.into_iter().chain(crates).collect()))
}

fn open_checked<'a>(project: &mut Project, options: &'a Options, reporter: &'a dyn Reporter) -> Result<Workspace<'a>> {
    let scope = options.project_scope();
    require_clean(&project.db, lock_diagnostics(&project.db, &scope, options), reporter)?;
    let workspace = Workspace::of_project(project, options, reporter)?;
    if workspace.manifest_changed {
        require_clean(&project.db, lock_diagnostics(&project.db, &scope, options), reporter)?;
    }
    Ok(workspace)
}

/// The update with each crate named as Cargo names a locked package.
fn moves(db: &dyn Db, scope: &Scope, pins: Option<&Payload>, update: &Update) -> Result<Update> {
    let pins = pins.cloned().unwrap_or_else(Payload::without_crates);
    let mut crates = Vec::new();
    for wanted in &update.crates {
        let (name, version) = wanted.split_once('@').map_or((wanted.as_str(), None), |(name, it)| (name, Some(it)));
        let spec = scope.specs(db).iter().find(|it| it.name == import_name(name));
        let package = import_name(spec.map_or(name, |it| it.package()));
        let named = pins.crates().map(|(_, it)| it).filter(|it| import_name(&it.name) == package);
        let named = named.filter(|it| version.is_none_or(|version| requirement::matches(version, &it.version)));
        let ids: Vec<_> = named.map(|it| it.id()).collect();
        if ids.is_empty() {
            return Err(pins.lacks(wanted).into());
        }
        if update.precise.is_some() && ids.len() > 1 {
            let error = Diagnostic::error(NOT_FOUND, format!("the lock holds several versions of `{name}`"));
            return Err(error.help(format!("name one of them: {}", ids.join(", "))).into());
        }
        crates.extend(ids);
    }
    Ok(Update { crates, precise: update.precise.clone(), dry_run: update.dry_run })
}

/// Cargo ignores `--precise` for a vendored source, and says nothing.
fn check_precise(payload: &Payload, moves: &Update) -> Result<()> {
    let (Some(precise), [id]) = (&moves.precise, moves.crates.as_slice()) else { return Ok(()) };
    let Some((_, unmoved)) = payload.crates().find(|(_, it)| it.id() == *id && it.is_from_registry()) else {
        return Ok(());
    };
    if precise.parse().is_ok_and(|wanted| unmoved.version.cmp_precedence(&wanted).is_eq()) {
        return Ok(());
    }
    let error = Diagnostic::error(CARGO_FAILED, format!("Cargo did not move `{}` to {precise}", unmoved.name));
    Err(error.note("it cannot do that for vendored sources").help(format!("require \"={precise}\" instead")).into())
}
