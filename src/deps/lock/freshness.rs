//! Whether the lock still fits the project, and what the strict flags say when it does not.

use super::{FILE_NAME, Saved, file, line_at, saved_lock};
use crate::db::Db;
use crate::deps::codes::*;
use crate::deps::features::Selection;
use crate::deps::fingerprint::deps_fingerprint;
use crate::deps::spec::Scope;
use crate::diagnostics::Diagnostic;
use crate::manifest::{self, Source, line_with, manifest};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Fresh,
    /// Good for a plain build, but made with another selection of features.
    OtherFeatures,
    /// Absent, unreadable, or made for other dependencies.
    Stale,
}

#[salsa::tracked(returns(copy))]
pub fn status(db: &dyn Db, scope: Scope, selection: Selection) -> Status {
    let Saved::Readable(lock) = saved_lock(db) else { return Status::Stale };
    if lock.fingerprint != deps_fingerprint(db, scope.clone(), lock.selection.clone())
        || !lock.payload.differences(db, &scope).is_empty()
    {
        return Status::Stale;
    }
    if lock.selection == selection { Status::Fresh } else { Status::OtherFeatures }
}

/// What `--locked` and `--frozen` refuse, as far as it shows without Cargo. `flag` is how the user asked for them.
pub fn check_strict(db: &dyn Db, scope: &Scope, selection: &Selection, flag: &str) -> Vec<Diagnostic> {
    let mut found = floating_git(db);
    let relock = format!("run `incan lock{}`", selection.flags());
    match saved_lock(db) {
        Saved::Absent => found.push(
            Diagnostic::error(MISSING_LOCK, format!("{FILE_NAME} does not exist, and {flag} forbids creating it"))
                .help(format!("{relock}, and commit the result")),
        ),
        Saved::Readable(lock) if status(db, scope.clone(), selection.clone()) != Status::Fresh => {
            let actual = deps_fingerprint(db, scope.clone(), selection.clone());
            let mut reasons: Vec<String> = lock.payload.differences(db, scope).into_iter().collect();
            reasons.extend(lock.payload.moved_sources(scope.specs(db)));
            if lock.selection != *selection {
                let show = |it: &Selection| match it.flags().trim_start() {
                    "" => "the default features".to_owned(),
                    flags => format!("`{flags}`"),
                };
                reasons.push(format!(
                    "it was made with {}, and this command uses {}",
                    show(&lock.selection),
                    show(selection)
                ));
            }
            if reasons.is_empty() {
                reasons.push(
                    "the requirement, features or table of a crate changed, in incan.toml or on an import".to_owned(),
                );
            }
            if lock.fingerprint != actual {
                reasons.push(format!(
                    "expected deps-fingerprint: {}\n  actual deps-fingerprint: {actual}",
                    lock.fingerprint
                ));
            }
            found.push(out_of_date(db, reasons, selection));
        }
        _ => {}
    }
    found
}

pub fn out_of_date(db: &dyn Db, reasons: impl IntoIterator<Item = String>, selection: &Selection) -> Diagnostic {
    let error = Diagnostic::error(STALE_LOCK, format!("{FILE_NAME} is out of date"));
    let error = error.at(line_at(db, line_with(file(db).text(db), "deps-fingerprint").unwrap_or(0)));
    reasons.into_iter().fold(error, Diagnostic::note).help(format!("run `incan lock{}`", selection.flags()))
}

fn floating_git(db: &dyn Db) -> Vec<Diagnostic> {
    let errors = manifest(db).dependencies.iter().filter_map(|entry| {
        let follows = match &entry.request.source {
            Source::Git { reference: Some(("branch", name)), .. } => format!("uses `branch = \"{name}\"`"),
            Source::Git { reference: None, .. } => "follows its default branch".to_owned(),
            _ => return None,
        };
        let payload = saved_lock(db).lock().map(|it| &it.payload);
        let locked =
            payload.and_then(|it| it.crates().find(|(_, it)| manifest::import_name(&it.name) == entry.package_id()));
        let commit = locked.and_then(|(_, it)| it.git()).map_or("COMMIT", |(_, commit)| commit);
        let message = format!("git dependency `{}` {follows}, which is not reproducible in strict mode", entry.key);
        let error = Diagnostic::error(FLOATING_GIT, message).at(manifest::span(db, entry.spot));
        Some(error.help(format!("pin it with `rev = \"{commit}\"` or with a `tag`, then run `incan lock`")))
    });
    errors.collect()
}
