//! Having Cargo resolve the project's crates from the old pins, and checking the result.

use std::collections::BTreeSet;

use super::Result;
use super::workspace::Workspace;
use crate::db::Db;
use crate::deps::failure::{Cause, Failure, unclear};
use crate::deps::lock::Lock;
use crate::deps::msrv::{self, Demand};
use crate::deps::{Payload, Selection, Spellings, deps_fingerprint};
use crate::manifest::import_name;

/// Which pins to move.
#[derive(Debug, Default)]
pub struct Update {
    /// All of them, if none is named.
    pub crates: Vec<String>,
    pub precise: Option<String>,
    pub dry_run: bool,
}

/// What Cargo has resolved.
pub(super) struct Graph {
    pub payload: Payload,
    /// The Rust that each crate for the target says it needs.
    pub demands: Vec<Demand>,
}

pub(super) struct Resolver<'a> {
    workspace: &'a Workspace<'a>,
    db: &'a dyn Db,
    /// The features that the lock is made with.
    selection: &'a Selection,
}

impl Workspace<'_> {
    pub(super) fn resolver<'a>(&'a self, db: &'a dyn Db, selection: &'a Selection) -> Resolver<'a> {
        Resolver { workspace: self, db, selection }
    }
}

impl Resolver<'_> {
    /// Makes the workspace ready to build a graph.
    pub fn install(&self, payload: &Payload) -> Result<()> {
        let Self { workspace, db, selection } = *self;
        workspace.write_manifests(db, selection, payload.spellings(workspace.scope.specs(db)))?;
        workspace.put_cargo_lock(Some(payload))
    }

    /// A lock that keeps the old pins, apart from those that are to move, and that the project's Rust can build. The
    /// workspace is left ready for it.
    pub fn lock(&self, old: Option<&Payload>, update: Option<&Update>) -> Result<Lock> {
        let Self { workspace, db, selection } = *self;
        workspace.reporter.phase("resolve");
        let payload = if workspace.scope.specs(db).is_empty() {
            let payload = Payload::without_crates();
            self.install(&payload).map(|()| payload)?
        } else {
            let (mut graph, kept) = (self.ask_cargo(old, update)?, old.filter(|_| update.is_none()));
            if let Some(old) = kept {
                graph = self.keep_commits(graph, old)?;
            }
            self.keep_to_rust_version(graph, kept)?
        };
        let fingerprint = deps_fingerprint(db, workspace.scope.clone(), selection.clone()).to_owned();
        Ok(Lock { selection: selection.clone(), fingerprint, payload })
    }

    /// Cargo moves a repository to its newest commit when one more crate is taken from it. That is undone, unless the
    /// new crate needs it.
    fn keep_commits(&self, mut graph: Graph, old: &Payload) -> Result<Graph> {
        for (id, commit) in graph.payload.moved_commits(old) {
            let back = Update { crates: vec![id], precise: Some(commit), dry_run: false };
            match self.ask_cargo(Some(&graph.payload), Some(&back)) {
                Ok(kept) => graph = kept,
                Err(_) => self.install(&graph.payload)?,
            }
        }
        Ok(graph)
    }

    /// Cargo only prefers crates that support the project's Rust, and only where it has no pin. So pins of `movable`
    /// that need more are moved, and what still needs more is an error.
    fn keep_to_rust_version(&self, graph: Graph, movable: Option<&Payload>) -> Result<Payload> {
        let Self { workspace, db, selection } = *self;
        if workspace.options.no_msrv_check {
            return Ok(graph.payload);
        }
        let limit = msrv::limit(db, selection, &workspace.toolchain(db)?);
        let over_limit = |mut graph: Graph| {
            graph.demands.retain(|it| it.rust > limit.rust);
            self.only_built(graph)
        };
        let Graph { payload, demands: over } = over_limit(graph)?;
        // The pins that lead to such a crate may have to move as well.
        let routes = over.iter().flat_map(|it| payload.routes(workspace.scope.specs(db), it.package));
        let pinned = routes.flat_map(|(_, chain)| chain).map(|it| &payload.packages[it]);
        let pinned = pinned.filter(|it| it.is_from_registry() && movable.is_some_and(|old| old.holds(it)));
        let ids: BTreeSet<String> = pinned.map(|it| it.id()).collect();
        if !ids.is_empty() && !workspace.options.ignore_tool_versions {
            let update = Update { crates: ids.into_iter().collect(), ..Update::default() };
            let moved = over_limit(self.ask_cargo(Some(&payload), Some(&update))?)?;
            if moved.demands.is_empty() {
                return Ok(moved.payload);
            }
        }
        workspace.enforce(db, msrv::errors(db, &workspace.scope, &payload, limit, &over)).map(|()| payload)
    }

    /// Has Cargo resolve and fetch.
    pub fn ask_cargo(&self, old: Option<&Payload>, update: Option<&Update>) -> Result<Graph> {
        let Self { workspace, db, selection } = *self;
        let mut spellings = old.map(|it| it.spellings(workspace.scope.specs(db))).unwrap_or_default();
        let (mut seed, mut refused) = (old.cloned(), Vec::<(String, Failure)>::new());
        let json = loop {
            workspace.write_manifests(db, selection, spellings.clone())?;
            workspace.put_cargo_lock(seed.as_ref())?;
            let failure = match self.attempt(seed.as_ref(), update)? {
                Ok(json) => break json,
                Err(failure) => failure,
            };
            if let Some(mended) = seed.as_ref().and_then(|it| mend(it, &failure, update)) {
                seed = Some(mended);
                continue;
            }
            let (Cause::NoPackage { name, near }, Some(_)) =
                (failure.cause(), failure.refused_spec(db, &workspace.scope))
            else {
                return Err(workspace.explain(db, &failure).into());
            };
            let (name, near) = (name.to_owned(), near.iter().map(|it| it.to_string()).collect());
            refused.push((name.clone(), failure));
            if !respell(&mut spellings, &name, near, &refused) {
                let first = refused.iter().find(|(it, _)| import_name(it) == import_name(&name));
                return Err(workspace.explain(db, &first.expect("it was just added").1).into());
            }
        };
        let payload = workspace.read_payload()?;
        let metadata =
            cargo_metadata::MetadataCommand::parse(json).map_err(|reason| unclear("`cargo metadata`", reason))?;
        let demands = metadata.packages.iter().filter_map(|it| {
            let (package, _) =
                payload.crates().find(|(_, locked)| locked.name == *it.name && locked.version == it.version)?;
            Some(Demand { package, rust: it.rust_version.as_ref()?.into() })
        });
        Ok(Graph { demands: demands.collect(), payload })
    }

    /// Lets Cargo move what is to move and complete the lock. Gives the answer of `cargo metadata`.
    fn attempt(&self, seed: Option<&Payload>, update: Option<&Update>) -> Result<Result<String, Failure>> {
        let Self { workspace, db, .. } = *self;
        let platform = format!("--filter-platform={}", workspace.toolchain(db)?.target);
        if let Some((Update { crates, precise, .. }, seed)) = update.zip(seed) {
            // A pin that had to be dropped is chosen anew in any case.
            let pinned: Vec<_> = crates.iter().filter(|&id| seed.crates().any(|(_, it)| it.id() == *id)).collect();
            if crates.is_empty() || !pinned.is_empty() {
                let mut command = workspace.cargo("update", false);
                command.args(pinned).args(precise.iter().map(|it| format!("--precise={it}")));
                if let Some(failure) = workspace.run(&mut command)?.failure {
                    let error = precise.as_ref().and_then(|it| failure.of_precise(db, &workspace.scope, it));
                    return error.map_or(Ok(Err(failure)), |it| Err(it.into()));
                }
            }
        }
        let mut command = workspace.cargo("metadata", false);
        Ok(workspace.run(command.args(["--format-version=1", "--all-features", &platform]))?.into_result())
    }

    /// `cargo metadata` also lists crates that only a weak feature mentions. `cargo tree` lists what would be built.
    pub fn only_built(&self, mut graph: Graph) -> Result<Graph> {
        let Self { workspace, db, .. } = *self;
        if graph.demands.is_empty() {
            return Ok(graph);
        }
        let target = format!("--target={}", workspace.toolchain(db)?.target);
        let mut command = workspace.cargo("tree", true);
        let output = workspace.run(command.args(["--workspace", "--all-features", "--prefix=none", &target]))?;
        let tree = output.into_result().map_err(|failure| workspace.explain(db, &failure))?;
        let built: BTreeSet<String> =
            tree.lines().map(|it| it.split(' ').take(2).collect::<Vec<_>>().join("@").replacen("@v", "@", 1)).collect();
        graph.demands.retain(|it| built.contains(&graph.payload.packages[it.package].id()));
        Ok(graph)
    }
}

/// The pins without the part that Cargo has refused, if it was such a part that it refused.
fn mend(pins: &Payload, failure: &Failure, update: Option<&Update>) -> Option<Payload> {
    let is_to_move = |id: &str| {
        update.is_some_and(|it| it.precise.is_none() && (it.crates.is_empty() || it.crates.iter().any(|it| it == id)))
    };
    let mended = match failure.cause() {
        Cause::UnreadableLock => Payload::salvage(&pins.text),
        Cause::NoSuchPin { name, version } if !failure.is_offline() => pins.without(name, version),
        // The crate may have been tampered with, so its new checksum is taken only on request.
        Cause::Checksum { name, version } if is_to_move(&format!("{name}@{version}")) => pins.without(name, version),
        _ => return None,
    };
    (mended != *pins).then_some(mended)
}

/// Chooses another way to spell a package's name with `-` and `_`, and says whether one was left.
fn respell(spellings: &mut Spellings, name: &str, mut candidates: Vec<String>, refused: &[(String, Failure)]) -> bool {
    let plain = import_name(name);
    candidates.extend([name.replace('_', "-"), plain.clone()]);
    let next =
        candidates.into_iter().find(|it| import_name(it) == plain && refused.iter().all(|(tried, _)| tried != it));
    next.map(|it| spellings.insert(plain, it)).is_some()
}
