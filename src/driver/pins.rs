//! Which pins a command works with: when it takes the lock as it is, when it locks first, and when it refuses.

use std::fs;
use std::time::{Duration, SystemTime};

use super::check::require_clean;
use super::disk::write_if_changed;
use super::save::{encoded_like, replace};
use super::workspace::Workspace;
use super::{Errors, Options, Result};
use crate::db::Db;
use crate::deps::codes::{MISSING_LOCK, STALE_LOCK};
use crate::deps::failure::{Cause, Failure};
use crate::deps::lock::{self, Lock, Saved, Status};
use crate::deps::msrv::{self, Limit};
use crate::deps::{Payload, Scope, Selection, sha256};
use crate::diagnostics::Diagnostic;
use crate::manifest::{self, manifest};

/// The pins to start from: all of the saved lock's, or those that can be read if it is damaged.
pub(super) fn old_pins(db: &dyn Db) -> Result<Option<Payload>> {
    match lock::saved_lock(db) {
        Saved::Absent => Ok(None),
        Saved::Closed(error) => Err(error.clone().into()),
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

impl Workspace<'_> {
    /// Gives the workspace the manifests and the `Cargo.lock` for a build. It locks first if the lock is plainly stale.
    pub(super) fn ensure_lock(&self, db: &dyn Db) -> Result<Payload> {
        let in_project = manifest::file(db).exists(db);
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
        let selection = saved.lock().filter(|_| self.shares_lock).map_or(&self.options.selection, |it| &it.selection);
        match pins {
            Some(payload) if fresh => self.resolver(db, selection).install(&payload).map(|()| payload),
            // With nothing to resolve there is nothing that a strict flag could protect.
            _ if self.options.strict.is_some() && !self.scope.specs(db).is_empty() => {
                Err(self.refuse_to_lock(db, pins.as_ref()).into())
            }
            _ => self.relock(db, pins.as_ref()),
        }
    }

    /// Asks Cargo whether the lock still fits, for a command that has no build to find that out. The fingerprint vouches
    /// for the project's lock, except for what crates in folders need.
    pub(super) fn verify(&self, db: &dyn Db, payload: Payload) -> Result<Payload> {
        if !payload.has_path_crates() && (self.shares_lock || payload.crates().next().is_none()) {
            return Ok(payload);
        }
        let failure = self.run(self.cargo("tree", true).args(["--workspace", "--depth=0"]))?.failure;
        failure.map_or(Ok(payload.clone()), |failure| self.recover(db, &payload, &failure))
    }

    /// Locks again if Cargo failed because the lock is stale in a way that the fingerprint cannot show.
    pub(super) fn recover(&self, db: &dyn Db, payload: &Payload, failure: &Failure) -> Result<Payload> {
        let over = failure.demands(payload);
        match failure.cause() {
            _ if !over.is_empty() => {
                Err(Errors(msrv::errors(db, &self.scope, payload, Limit::installed(&self.toolchain(db)?), &over)))
            }
            Cause::StaleLock if self.options.strict.is_some() => Err(self.refuse_to_lock(db, Some(payload)).into()),
            Cause::StaleLock => self.relock(db, Some(payload)),
            Cause::UnreadableLock if !self.shares_lock => self.relock(db, Some(payload)),
            _ => Err(self.explain(db, failure).into()),
        }
    }

    /// The pins of a workspace with a lock of its own. They start over from the project's whenever those change.
    fn own_pins(&self, project: Option<Payload>) -> Result<Option<Payload>> {
        let origin = self.dir.join(".pins");
        if let Some(project) = project.filter(|it| fs::read_to_string(&origin).ok() != Some(sha256(&it.text))) {
            self.put_cargo_lock(Some(&project))?;
            write_if_changed(&origin, &sha256(&project.text))?;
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
            _ = self.put_cargo_lock(Some(pins));
            if reasons.is_empty() {
                reasons.push(
                    "a crate needs more than is locked, as its features or its own dependencies have changed"
                        .to_owned(),
                );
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
        let resolved = self.resolver(db, &self.options.selection).lock(old, None);
        if !self.shares_lock {
            if resolved.is_err() {
                self.put_cargo_lock(old)?;
            }
            return resolved.map(|it| it.payload);
        }
        let lock = resolved?;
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

    /// Writes `incan.lock` unless it says the same already, together with new text for the manifest if there is any.
    pub(super) fn save(&self, db: &dyn Db, lock: &Lock, manifest: Option<&str>) -> Result<()> {
        /// The end of the year 9999, after which a time cannot be written.
        const LAST_SECOND: u64 = 253_402_300_799;
        let fixed = std::env::var("SOURCE_DATE_EPOCH").ok().and_then(|it| it.trim().parse::<u64>().ok());
        let now =
            fixed.map_or_else(SystemTime::now, |it| SystemTime::UNIX_EPOCH + Duration::from_secs(it.min(LAST_SECOND)));
        let text = lock.render(&humantime::format_rfc3339_seconds(now.max(SystemTime::UNIX_EPOCH)).to_string());
        let path = manifest::file(db).path(db);
        let manifest = manifest.map(|text| (path, encoded_like(path, text)));
        // However the old lock was saved, its format says UTF-8.
        let changed = (lock::saved_lock(db).lock() != Some(lock)).then(|| (lock::file(db).path(db), text.into_bytes()));
        replace(&manifest.into_iter().chain(changed).collect::<Vec<_>>(), &self.dir)
    }
}
