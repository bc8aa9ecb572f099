//! Commands that change the manifest. The new text is locked in memory first, so a failure changes no file.

use camino::{Utf8Path, Utf8PathBuf};

use super::check::{lock_diagnostics, require_clean};
use super::codes::NOT_FOUND;
use super::pins::{kept_selection, old_pins};
use super::save::save;
use super::workspace::Workspace;
use super::{Options, Project, Reporter, Result};
use crate::db::{self, Database, Db};
use crate::deps::codes::UNKNOWN_CRATE;
use crate::deps::{self, Change, Payload};
use crate::diagnostics::{Diagnostic, Severity, apply_edits, closest};
use crate::manifest::codes::INVALID_MANIFEST;
use crate::manifest::edit::{self, Draft};
use crate::manifest::{self, Artifact, Kind, Release, Request, Source, Table, import_name, manifest};

/// The table that `add` or `remove` is about.
#[derive(Debug, Default)]
pub struct Place {
    pub kind: Kind,
    pub script: Option<String>,
}

/// What `add` was told about a crate. Whatever is left out stays as the project has it. A path is absolute.
#[derive(Debug)]
pub struct Addition {
    pub key: String,
    pub request: Request,
}

/// Declares crates, or changes their entries, and locks. A crate without a version gets the one that Cargo chooses.
pub fn add(
    project: &mut Project,
    additions: &[Addition],
    place: &Place,
    options: &Options,
    reporter: &dyn Reporter,
) -> Result<Vec<Change>> {
    let (workspace, mut pins) = begin(project, options, reporter)?;
    let db = &mut project.db;
    let mut open_ended = Vec::new();
    for addition in additions {
        let (path, key, mut request) = plan(db, &workspace, addition, place)?;
        if request.version.is_none() && request.source == Source::Registry {
            open_ended.push((path.clone(), key.clone(), request.clone()));
            request.version = Some("*".to_owned());
        }
        change(db, |draft| {
            let draft = place.script.iter().try_fold(draft, |draft, name| draft.expand_script(name))?;
            draft.set(&path, &key, edit::value(&request))
        })?;
    }
    // Crates that are imported and still undeclared may be next, so they do not stand in the way.
    let mut found = lock_diagnostics(db, &workspace.scope, options);
    found.iter_mut().filter(|it| it.code == deps::codes::UNKNOWN_CRATE).for_each(|it| it.severity = Severity::Warning);
    require_clean(db, found, reporter)?;
    if !open_ended.is_empty() {
        let trial = workspace.resolver(db, &kept_selection(db, options)).lock(pins.as_ref(), None)?.payload;
        for (path, key, mut request) in open_ended {
            let specs = workspace
                .scope
                .specs(db)
                .iter()
                .filter(|it| it.key == key && it.request.version.as_deref() == Some("*"));
            let Some(locked) = specs.filter_map(|it| trial.locked(it)).next() else { continue };
            let version =
                semver::Version { build: semver::BuildMetadata::EMPTY, ..trial.packages[locked].version.clone() };
            request.version = Some(version.to_string());
            change(db, |draft| draft.set(&path, &key, edit::value(&request)))?;
        }
        pins = Some(trial);
    }
    commit(db, &workspace, pins)
}

/// Removes the entries of crates or tools, and locks.
pub fn remove(
    project: &mut Project,
    names: &[String],
    place: &Place,
    options: &Options,
    reporter: &dyn Reporter,
) -> Result<Vec<Change>> {
    let (workspace, pins) = begin(project, options, reporter)?;
    let db = &mut project.db;
    for name in names {
        let entries: Vec<(String, Table)> = manifest(db)
            .declared()
            .filter(|(key, _)| import_name(key) == import_name(name))
            .map(|(key, table)| (key.clone(), table.clone()))
            .collect();
        // A crate that stands only in other tables is clearly the one that is meant, unless a flag says otherwise.
        let anywhere =
            place.kind == Kind::Normal && place.script.is_none() && !entries.iter().any(|(_, it)| place.is(it));
        let chosen: Vec<_> = entries.iter().filter(|(_, table)| anywhere || place.is(table)).collect();
        if chosen.is_empty() {
            let error = Diagnostic::error(
                NOT_FOUND,
                format!(
                    "incan.toml does not declare `{name}`{}",
                    if entries.is_empty() { "" } else { " in that table" }
                ),
            );
            let near = closest(name, manifest(db).declared().map(|(key, _)| key.as_str()));
            return Err(error
                .help(near.map_or(format!("`incan why {name}` shows where a crate comes from"), |it| {
                    format!("did you mean `{it}`?")
                }))
                .into());
        }
        chosen.iter().try_for_each(|(key, table)| change(db, |draft| draft.remove(&table.path, key)))?;
    }
    let options = Options { selection: kept_selection(db, options), ..options.clone() };
    let mut found = lock_diagnostics(db, &workspace.scope, &options);
    for error in found.iter_mut().filter(|it| it.is_error()) {
        let step = if error.code == UNKNOWN_CRATE { "remove this import" } else { "change this" };
        error.notes = vec![format!("help: nothing was removed, as this would be the result; {step} first")];
        error.fixes.clear();
    }
    require_clean(db, found, reporter)?;
    commit(db, &workspace, pins)
}

/// Sets `rust-version` in `[project]`.
pub fn record_rust_version(
    project: &mut Project,
    rust: Release,
    options: &Options,
    reporter: &dyn Reporter,
) -> Result<()> {
    let (workspace, _) = begin(project, options, reporter)?;
    let db = &mut project.db;
    let file = manifest::file(db);
    let written = manifest(db).rust_version.as_ref().map(|it| &file.text(db)[manifest::span(db, it.spot).range]);
    let key = if written.is_some_and(|it| !it.contains("rust-version")) { "rust" } else { "rust-version" };
    change(db, |draft| draft.set(&["project".to_owned()], key, rust.to_string().into()))?;
    require_clean(db, manifest::diagnostics(db).iter().filter(|it| it.is_error()).cloned().collect(), reporter)?;
    save(db, file, &workspace.dir)
}

/// Takes the workspace, and with it the right to change the manifest.
fn begin<'a>(
    project: &mut Project,
    options: &'a Options,
    reporter: &'a dyn Reporter,
) -> Result<(Workspace<'a>, Option<Payload>)> {
    project.require_usable_manifest()?;
    let workspace = Workspace::of_project(project, options, reporter)?;
    Ok((workspace, old_pins(&project.db)?))
}

fn commit(db: &Database, workspace: &Workspace, pins: Option<Payload>) -> Result<Vec<Change>> {
    let lock = workspace.resolver(db, &kept_selection(db, workspace.options)).lock(pins.as_ref(), None)?;
    let changes = lock.payload.changes_since(old_pins(db)?.as_ref());
    workspace.save(db, &lock, Some(manifest::file(db).text(db)))?;
    Ok(changes)
}

/// Changes the manifest in the database only.
fn change(db: &mut Database, change: impl FnOnce(Draft) -> Option<Draft>) -> Result<()> {
    let file = manifest::file(db);
    let unfit = || {
        Diagnostic::error(INVALID_MANIFEST, "this change does not fit the layout of incan.toml").help("make it by hand")
    };
    let edit = Draft::new(db).and_then(change).ok_or_else(unfit)?.finish();
    let text = apply_edits(file.text(db), [&edit]);
    db.set_source(file, db::Source::text(text));
    Ok(())
}

/// The table, the key and the request to write for an addition.
fn plan(
    db: &dyn Db,
    workspace: &Workspace,
    addition: &Addition,
    place: &Place,
) -> Result<(Vec<String>, String, Request)> {
    let (name, given) = (import_name(&addition.key), &addition.request);
    let existing = manifest(db).entries(&name).find(|it| place.is(&it.table) && it.table.target.is_none());
    let path = match (existing, &place.script) {
        (Some(entry), _) => entry.table.path.clone(),
        (None, None) => edit::table_path(db, place.kind),
        (None, Some(script)) if deps::declared_scripts(db).iter().any(|(name, _)| name == script) => {
            ["project", "scripts", script, "dependencies"].map(str::to_owned).into()
        }
        (None, Some(script)) => {
            let error = Diagnostic::error(NOT_FOUND, format!("the project has no script `{script}`"));
            return Err(error.help("declare it under `[project.scripts]` in incan.toml first").into());
        }
    };
    let group = [&path[..], std::slice::from_ref(&addition.key)].concat();
    if manifest(db).declared().any(|(_, table)| table.path == group) {
        let error = Diagnostic::error(INVALID_MANIFEST, format!("`[{}]` already holds other crates", group.join(".")));
        return Err(error.help("give this one another key with `--rename NAME`").into());
    }
    // Code that already uses the crate keeps the version and the features that it has.
    let in_use = workspace
        .scope
        .specs(db)
        .iter()
        .find(|it| it.name == name && it.artifact.is_none() && it.origin != deps::Origin::Unpinned);
    let mut request = existing
        .map(|it| it.request.clone())
        .or_else(|| in_use.map(|it| Request { optional: false, ..it.request.clone() }))
        .unwrap_or_default();
    if given.source != Source::Registry {
        (request.source, request.version) = (given.source.clone(), None);
    }
    if let (Source::Path(path), Source::Path(_)) = (&mut request.source, &given.source) {
        *path = relative(db.project().root(db), Utf8Path::new(path));
    }
    request.version = given.version.clone().or(request.version);
    request.package = given.package.clone().or(request.package);
    request.features.extend(given.features.iter().cloned());
    request.optional |= given.optional;
    request.default_features &= given.default_features;
    let key = existing.map(|it| &it.key).or(in_use.filter(|it| it.origin == deps::Origin::Manifest).map(|it| &it.key));
    Ok((path, key.unwrap_or(&addition.key).clone(), request))
}

/// The way from one absolute path to another, with `/` between its parts.
fn relative(from: &Utf8Path, to: &Utf8Path) -> String {
    let Some((ups, rest)) = from.ancestors().enumerate().find_map(|(ups, it)| Some((ups, to.strip_prefix(it).ok()?)))
    else {
        return to.to_string();
    };
    let path: Utf8PathBuf = std::iter::repeat_n("..", ups).chain(rest).collect();
    if path == "" { ".".to_owned() } else { path.as_str().replace('\\', "/") }
}

impl Place {
    fn is(&self, table: &Table) -> bool {
        table.kind == self.kind && table.artifact == self.script.clone().map(Artifact::Script)
    }
}
