//! Locking: Cargo resolves, starting from the old pins, and the result is checked before it is saved.

use std::collections::BTreeSet;
use std::fs;
use std::time::{Duration, SystemTime};

use super::check::{lock_diagnostics, require_clean};
use super::codes::NOT_FOUND;
use super::disk::{self, cannot, write_if_changed};
use super::workspace::Workspace;
use super::{Options, Project, Reporter, Result};
use crate::db::Db;
use crate::deps::codes::{CARGO_FAILED, MISSING_LOCK, STALE_LOCK};
use crate::deps::failure::{Cause, Failure};
use crate::deps::lock::{self, Lock, Saved, Status};
use crate::deps::msrv::{self, Demand};
use crate::deps::{Change, Payload, Scope, Selection, Spellings, deps_fingerprint, sha256};
use crate::diagnostics::Diagnostic;
use crate::manifest::{Release, import_name, manifest, requirement};

/// Which pins to move.
#[derive(Debug, Default)]
pub struct Update {
    /// All of them, if none is named.
    pub crates: Vec<String>,
    pub precise: Option<String>,
    pub dry_run: bool,
}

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
    let named = update.is_some_and(|it| !it.crates.is_empty()) && !workspace.scope.specs(db).is_empty();
    if named && lock::status(db, workspace.scope.clone(), options.selection.clone()) == Status::Stale {
        // Only what is locked can be named to Cargo.
        pins = Some(workspace.ask_cargo(db, old.as_ref(), None)?.0);
    }
    let moves = update.map(|it| moves(db, &workspace.scope, pins.as_ref(), it)).transpose()?;
    let selection = if update.is_some() { kept_selection(db, options) } else { options.selection.clone() };
    let lock = workspace.new_lock(db, workspace.resolve(db, pins.as_ref(), moves.as_ref())?, selection);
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
    let mut payload = Payload::without_crates();
    let mut demands = Vec::new();
    if !workspace.scope.specs(db).is_empty() {
        (payload, demands) = workspace.ask_cargo(db, old_pins(db)?.as_ref(), None)?;
        demands = workspace.only_built(db, &payload, demands)?;
    }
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
    let scope = Scope { extra: Vec::new(), allow_unpinned: options.allow_unpinned };
    require_clean(&project.db, lock_diagnostics(&project.db, &scope, options), reporter)?;
    let workspace = Workspace::of_project(project, options, reporter)?;
    if workspace.manifest_changed {
        require_clean(&project.db, lock_diagnostics(&project.db, &scope, options), reporter)?;
    }
    Ok(workspace)
}

/// The pins to start from: all of the saved lock's, or those that can be read if it is damaged.
pub(super) fn old_pins(db: &dyn Db) -> Result<Option<Payload>> {
    match lock::saved_lock(db) {
        Saved::Absent => Ok(None),
        Saved::Newer(error) => Err(error.clone().into()),
        Saved::Damaged(_) => Ok(Some(Payload::salvage(lock::file(db).text(db)))),
        Saved::Readable(lock) => Ok(Some(lock.payload.clone())),
    }
}

/// The selection that the command asks for, or else what the project still has of the lock's.
pub(super) fn kept_selection(db: &dyn Db, options: &Options) -> Selection {
    let recorded = lock::saved_lock(db).lock().filter(|_| options.selection == Selection::default());
    let mut selection = recorded.map_or(&options.selection, |it| &it.selection).clone();
    selection.features.retain(|it| it == "default" || manifest(db).switch(it).is_some());
    selection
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

impl Workspace<'_> {
    /// Gives the workspace the manifests and the `Cargo.lock` for a build. It locks first if the lock is plainly stale.
    pub(super) fn ensure_lock(&self, db: &dyn Db) -> Result<Payload> {
        let in_project = crate::manifest::file(db).exists(db);
        let saved = if in_project { lock::saved_lock(db) } else { &Saved::Absent };
        if let Some(error) = saved.error() {
            return Err(error.clone().into());
        }
        if let Some(strict) = self.options.strict.filter(|_| in_project) {
            require_clean(
                db,
                lock::check_strict(db, &Scope::default(), &self.options.selection, strict.asked_by),
                self.reporter,
            )?;
        }
        let mut pins = saved.lock().map(|it| it.payload.clone());
        let fresh = if self.shares_lock {
            lock::status(db, self.scope.clone(), self.options.selection.clone()) != Status::Stale
        } else {
            pins = self.own_pins(pins)?;
            pins.as_ref().is_some_and(|it| it.differences(db, &self.scope).is_empty())
        };
        match pins {
            Some(payload) if fresh => self.install(db, &payload).map(|()| payload),
            // With nothing to resolve there is nothing that a strict flag could protect.
            _ if self.options.strict.is_some() && !self.scope.specs(db).is_empty() => {
                Err(self.refuse_to_lock(db, pins.as_ref()).into())
            }
            _ => self.relock(db, pins.as_ref()),
        }
    }

    /// Asks Cargo whether crates in folders still fit the lock, for a command that has no build to find that out.
    pub(super) fn verify(&self, db: &dyn Db, payload: Payload) -> Result<Payload> {
        if !payload.has_path_crates() {
            return Ok(payload);
        }
        let failure = self.run(self.cargo("tree", true).args(["--workspace", "--depth=0"]))?.failure;
        failure.map_or(Ok(payload.clone()), |failure| self.recover(db, &payload, &failure))
    }

    /// Locks again if Cargo failed because the lock is stale in a way that the fingerprint cannot show.
    pub(super) fn recover(&self, db: &dyn Db, payload: &Payload, failure: &Failure) -> Result<Payload> {
        match failure.cause() {
            Cause::StaleLock if self.options.strict.is_some() => Err(self.refuse_to_lock(db, Some(payload)).into()),
            Cause::StaleLock => self.relock(db, Some(payload)),
            Cause::UnreadableLock if !self.shares_lock => self.relock(db, Some(payload)),
            _ => Err(self.explain(db, failure).into()),
        }
    }

    /// The pins of a workspace with a lock of its own. They start over from the project's whenever those change.
    fn own_pins(&self, project: Option<Payload>) -> Result<Option<Payload>> {
        if let Some(project) = project
            && write_if_changed(&self.dir.join(".pins"), &sha256(&project.text))?
        {
            write_if_changed(&self.cargo_lock(), &project.text)?;
        }
        Ok(fs::read_to_string(self.cargo_lock())
            .ok()
            .map(|it| Payload::parse(&it).unwrap_or_else(|_| Payload::salvage(&it))))
    }

    fn refuse_to_lock(&self, db: &dyn Db, pins: Option<&Payload>) -> Diagnostic {
        let mut reasons: Vec<String> = pins.into_iter().flat_map(|it| it.differences(db, &self.scope)).collect();
        if let Some(pins) = pins.filter(|_| reasons.is_empty()) {
            // Cargo does not say what it would change, so it is let loose on our copy, without the network.
            _ = self.run(
                self.cargo("update", false).arg("--workspace").args((!self.options.offline).then_some("--offline")),
            );
            reasons = self.read_payload().map(|new| new.drift_since(pins)).unwrap_or_default();
            _ = write_if_changed(&self.cargo_lock(), &pins.text);
            if reasons.is_empty() {
                reasons.push("a path crate changed its dependencies, or a crate needs more than is locked".to_owned());
            }
        }
        if self.shares_lock {
            return lock::out_of_date(db, reasons, &self.options.selection);
        }
        let flag = self.options.strict.map_or("", |it| it.asked_by);
        let error = match pins {
            None => Diagnostic::error(
                MISSING_LOCK,
                format!("this file's crates have not been locked yet, and {flag} forbids it"),
            ),
            Some(_) => Diagnostic::error(
                STALE_LOCK,
                format!("the lock of this file's crates is out of date, and {flag} forbids changing it"),
            ),
        };
        reasons
            .into_iter()
            .fold(error, Diagnostic::note)
            .help(format!("run it once without {flag}; its lock is `{}`", self.cargo_lock()))
    }

    /// Locks on the way to something else, and says so.
    fn relock(&self, db: &dyn Db, old: Option<&Payload>) -> Result<Payload> {
        let resolved = self.resolve(db, old, None);
        if !self.shares_lock {
            if let (Err(_), Some(old)) = (&resolved, old) {
                write_if_changed(&self.cargo_lock(), &old.text)?;
            }
            return resolved;
        }
        let lock = self.new_lock(db, resolved?, self.options.selection.clone());
        self.save(db, &lock, None)?;
        let count = lock.payload.crates().count();
        let verb = if old.is_some() { "Updated" } else { "Created" };
        self.reporter
            .status(verb, &format!("{} with {count} crate{}", lock::FILE_NAME, if count == 1 { "" } else { "s" }));
        for change in lock.payload.changes_since(old).iter().filter(|_| old.is_some()) {
            self.reporter.status(change.verb, &change.pin);
        }
        Ok(lock.payload)
    }

    pub(super) fn new_lock(&self, db: &dyn Db, payload: Payload, selection: Selection) -> Lock {
        Lock { fingerprint: deps_fingerprint(db, self.scope.clone(), selection.clone()).to_owned(), selection, payload }
    }

    /// Writes `incan.lock` unless it says the same already, together with new text for the manifest if there is any.
    pub(super) fn save(&self, db: &dyn Db, lock: &Lock, manifest: Option<&str>) -> Result<()> {
        /// The end of the year 9999, after which a time cannot be written.
        const LAST_SECOND: u64 = 253_402_300_799;
        let fixed = std::env::var("SOURCE_DATE_EPOCH").ok().and_then(|it| it.trim().parse::<u64>().ok());
        let now =
            fixed.map_or_else(SystemTime::now, |it| SystemTime::UNIX_EPOCH + Duration::from_secs(it.min(LAST_SECOND)));
        let text = lock.render(&humantime::format_rfc3339_seconds(now.max(SystemTime::UNIX_EPOCH)).to_string());
        let manifest = manifest.map(|text| (crate::manifest::file(db).path(db), text));
        let changed = (lock::saved_lock(db).lock() != Some(lock)).then(|| (lock::file(db).path(db), text.as_str()));
        disk::save(&manifest.into_iter().chain(changed).collect::<Vec<_>>(), &self.dir)
    }

    fn install(&self, db: &dyn Db, payload: &Payload) -> Result<()> {
        self.write_manifests(db, payload.spellings(self.scope.specs(db)))?;
        write_if_changed(&self.cargo_lock(), &payload.text).map(drop)
    }

    /// A graph that keeps the old pins, apart from those that `cargo update` is to move, and that the project's Rust
    /// can build. The workspace is left ready for it.
    pub(super) fn resolve(&self, db: &dyn Db, old: Option<&Payload>, update: Option<&Update>) -> Result<Payload> {
        self.reporter.phase("resolve");
        if self.scope.specs(db).is_empty() {
            let payload = Payload::without_crates();
            return self.install(db, &payload).map(|()| payload);
        }
        let updating = update.is_some();
        let (payload, demands) = self.ask_cargo(db, old, update)?;
        if self.options.no_msrv_check {
            return Ok(payload);
        }
        let limit = msrv::limit(db, &self.options.selection, &self.toolchain(db)?);
        let over_limit = |payload: &Payload, mut demands: Vec<Demand>| {
            demands.retain(|it| it.rust > limit.rust);
            self.only_built(db, payload, demands)
        };
        let over = over_limit(&payload, demands)?;
        // An old pin that needs a newer Rust no longer fits. Neither may those that lead to it.
        let routes = over.iter().flat_map(|it| payload.routes(self.scope.specs(db), it.package));
        let pinned = routes.flat_map(|(_, chain)| chain).map(|it| &payload.packages[it]);
        let pinned = pinned.filter(|it| it.is_from_registry() && old.is_some_and(|old| old.holds(it)));
        let ids: BTreeSet<String> = pinned.map(|it| it.id()).collect();
        if !ids.is_empty() && !updating && !self.options.ignore_tool_versions {
            let (moved, demands) = self.ask_cargo(
                db,
                Some(&payload),
                Some(&Update { crates: ids.into_iter().collect(), ..Update::default() }),
            )?;
            if over_limit(&moved, demands)?.is_empty() {
                return Ok(moved);
            }
        }
        self.enforce(db, msrv::errors(db, &self.scope, &payload, limit, &over)).map(|()| payload)
    }

    /// Fails with errors about versions of tools, unless the user asked to be only warned.
    pub(super) fn enforce(&self, db: &dyn Db, found: Vec<Diagnostic>) -> Result<()> {
        require_clean(db, self.options.judge_tools(found), self.reporter)
    }

    /// Has Cargo resolve and fetch. Also gives the Rust that each crate for the target says it needs.
    fn ask_cargo(&self, db: &dyn Db, old: Option<&Payload>, update: Option<&Update>) -> Result<(Payload, Vec<Demand>)> {
        let target = self.toolchain(db)?.target;
        let attempt = || {
            if let Some(Update { crates, precise, .. }) = update {
                let mut command = self.cargo("update", false);
                command.args(crates).args(precise.iter().map(|it| format!("--precise={it}")));
                if let Some(failure) = self.run(&mut command)?.failure {
                    let about_version = precise.as_ref().filter(|_| !self.options.offline);
                    let error = about_version.and_then(|it| failure.of_precise(db, &self.scope, it));
                    return error.map_or(Ok(Err(failure)), |it| Err(it.into()));
                }
            }
            let args = ["--format-version=1", "--all-features", &format!("--filter-platform={target}")];
            self.run(self.cargo("metadata", false).args(args)).map(super::cargo::Output::into_result)
        };
        let mut spellings = old.map(|it| it.spellings(self.scope.specs(db))).unwrap_or_default();
        let (mut seed, mut refused) = (old.cloned(), Vec::<(String, Failure)>::new());
        let json = loop {
            self.write_manifests(db, spellings.clone())?;
            seed.as_ref().map_or_else(
                || disk::remove(&self.cargo_lock()),
                |it| write_if_changed(&self.cargo_lock(), &it.text).map(drop),
            )?;
            let failure = match attempt()? {
                Ok(json) => break json,
                Err(failure) => failure,
            };
            match failure.cause() {
                Cause::UnreadableLock
                    if seed.as_ref() == old && old.is_some_and(|it| Payload::salvage(&it.text) != *it) =>
                {
                    seed = old.map(|it| Payload::salvage(&it.text));
                }
                Cause::NoPackage { name, near } if failure.refused_spec(db, &self.scope).is_some() => {
                    let (name, near) = (name.to_owned(), near.iter().map(|it| it.to_string()).collect());
                    refused.push((name.clone(), failure));
                    if !respell(&mut spellings, &name, near, &refused) {
                        let first = refused.iter().find(|(it, _)| import_name(it) == import_name(&name));
                        return Err(self.explain(db, &first.expect("it was just added").1).into());
                    }
                }
                _ => return Err(self.explain(db, &failure).into()),
            }
        };
        let payload = self.read_payload()?;
        let metadata =
            cargo_metadata::MetadataCommand::parse(json).map_err(|reason| unclear("`cargo metadata`", reason))?;
        let demands = metadata.packages.iter().filter_map(|it| {
            let (package, _) =
                payload.crates().find(|(_, locked)| locked.name == *it.name && locked.version == it.version)?;
            Some(Demand { package, rust: it.rust_version.as_ref()?.into() })
        });
        let demands = demands.collect();
        Ok((payload, demands))
    }

    /// `cargo metadata` also lists crates that only a weak feature mentions. `cargo tree` lists what would be built.
    fn only_built(&self, db: &dyn Db, payload: &Payload, mut demands: Vec<Demand>) -> Result<Vec<Demand>> {
        if demands.is_empty() {
            return Ok(demands);
        }
        let target = format!("--target={}", self.toolchain(db)?.target);
        let output =
            self.run(self.cargo("tree", true).args(["--workspace", "--all-features", "--prefix=none", &target]))?;
        let tree = output.into_result().map_err(|failure| self.explain(db, &failure))?;
        let built: BTreeSet<String> =
            tree.lines().map(|it| it.split(' ').take(2).collect::<Vec<_>>().join("@").replacen("@v", "@", 1)).collect();
        demands.retain(|it| built.contains(&payload.packages[it.package].id()));
        Ok(demands)
    }

    fn read_payload(&self) -> Result<Payload> {
        let text = fs::read_to_string(self.cargo_lock()).map_err(cannot("read", &self.cargo_lock()))?;
        Ok(Payload::parse(&text).map_err(|reason| unclear("the lock that Cargo wrote", reason))?)
    }
}

/// Chooses another way to spell a package's name with `-` and `_`, and says whether one was left.
fn respell(spellings: &mut Spellings, name: &str, mut candidates: Vec<String>, refused: &[(String, Failure)]) -> bool {
    let plain = import_name(name);
    candidates.extend([name.replace('_', "-"), plain.clone()]);
    let next =
        candidates.into_iter().find(|it| import_name(it) == plain && refused.iter().all(|(tried, _)| tried != it));
    next.map(|it| spellings.insert(plain, it)).is_some()
}

fn unclear(what: &str, reason: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(CARGO_FAILED, format!("cannot understand {what}: {reason}"))
        .help("a newer Incan may know this Cargo")
}
