//! A record of all that went into a binary, so that a run with nothing changed can start it at once.
//!
//! A stale binary must never run, so whatever cannot be recorded means asking Cargo: crates in folders, arguments for
//! Cargo, and the strict flags.

use std::fs;

use camino::{Utf8Path, Utf8PathBuf};
use serde::{Deserialize, Serialize};

use super::build::{Build, Program};
use super::disk::write_if_changed;
use super::threads::in_parallel;
use super::toolchain::{Tools, identity};
use super::workspace::{BUSY, homes};
use super::{Options, Project, Reporter};
use crate::db::{Database, Db};
use crate::deps::{Unit, lock, sha256};
use crate::manifest::Profile;

pub(super) struct Record {
    /// Where it may lie: beside the workspace, wherever that is.
    places: Vec<Utf8PathBuf>,
    /// The hash of all that counts apart from the contents of files. It is taken before the build starts.
    conditions: String,
}

#[derive(Serialize, Deserialize)]
struct Contents {
    conditions: String,
    workspace: Utf8PathBuf,
    binary: Utf8PathBuf,
    binary_identity: String,
    /// Each path that a query asked for, found or not.
    paths: Vec<Utf8PathBuf>,
    paths_hash: String,
    warnings: String,
}

impl Record {
    pub fn of(project: &Project, unit: &Unit, default: Profile, options: &Options) -> Option<Self> {
        if options.strict.is_some() || !options.cargo_args.is_empty() {
            return None;
        }
        let (db, inputs) = (&project.db, project.db.project());
        let paths =
            |files: &[crate::db::File]| files.iter().map(|it| it.path(db).as_str()).collect::<Vec<_>>().join("\0");
        let conditions = [
            identity(&std::env::current_exe().ok()?),
            Tools::find(inputs.root(db)).ok()?.stamp(),
            format!("{options:?}{:?}", (inputs.root(db), inputs.source_root(db), inputs.entry_dirs(db))),
            paths(inputs.surface(db)),
            paths(&unit.roots),
        ];
        let name = sha256(format!("{}{:?}", unit.name, (unit.with_tests, default, options.profile)));
        let places = homes(project, Some(unit)).iter().map(|it| it.join(".runs").join(&name[..16])).collect();
        Some(Self { places, conditions: sha256(conditions.join("\n")) })
    }

    /// The recorded binary, if all that went into it is still the same. The warnings of its build are shown again.
    pub fn replay(&self, project: &Project, reporter: &dyn Reporter) -> Option<Program> {
        let saved: Contents = self.places.iter().find_map(|it| serde_json::from_slice(&fs::read(it).ok()?).ok())?;
        if saved.conditions != self.conditions || saved.paths_hash != hash_files(&project.db, &saved.paths) {
            return None;
        }
        let share = |dir: &Utf8Path| fs::File::open(dir.join(BUSY)).ok().filter(|it| it.try_lock_shared().is_ok());
        let held = [share(saved.workspace.parent()?)?, share(&saved.workspace)?];
        if saved.binary_identity != identity(saved.binary.as_ref()) {
            return None;
        }
        reporter.repeat(&saved.warnings);
        Some(Program { binary: saved.binary, _held: held })
    }

    /// Records a build. If that fails, the next run only takes longer.
    pub fn write(self, project: &mut Project, build: &Build, binary: &Utf8Path) {
        let (workspace, db) = (&build.workspace, &mut project.db);
        // The lock is the one input that the build itself may have written.
        let lock = if workspace.shares_lock { lock::file(db) } else { db.file(&workspace.cargo_lock()) };
        db.reload(lock);
        let payload = if workspace.shares_lock {
            lock::saved_lock(db).lock().map(|it| it.payload.text.as_str())
        } else {
            Some(lock.text(db))
        };
        if payload != Some(&build.payload.text) || build.payload.has_path_crates() || build.used_path_crate {
            return;
        }
        let paths: Vec<Utf8PathBuf> = db.known_paths().into_iter().map(|(path, _)| path).collect();
        let contents = Contents {
            conditions: self.conditions,
            workspace: workspace.dir.clone(),
            binary: binary.to_owned(),
            binary_identity: identity(binary.as_ref()),
            paths_hash: hash_files(db, &paths),
            paths,
            warnings: workspace.reporter.take_shown(),
        };
        let beside = self.places.iter().find(|it| it.ancestors().nth(2) == workspace.dir.parent());
        _ = beside.zip(serde_json::to_string(&contents).ok()).map(|(place, text)| write_if_changed(place, &text));
    }
}

/// Hashes the files as the database has them, which is as the compiler saw them, and where each path leads.
fn hash_files(db: &Database, paths: &[Utf8PathBuf]) -> String {
    let hashes = in_parallel(db, paths, |db, path| {
        let file = db.file(path);
        format!("{}\0{}{}{}", file.path(db), file.exists(db), file.problem(db).is_some(), sha256(file.text(db)))
    });
    sha256(hashes.concat())
}
