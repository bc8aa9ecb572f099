//! How a locked graph differs from the project, or from an older graph.

use std::collections::{BTreeMap, BTreeSet};

use semver::Version;

use super::{Locked, Payload};
use crate::db::Db;
use crate::deps::package::Package;
use crate::deps::spec::{Scope, Spec};
use crate::manifest::Source;

/// What happened to a pin between two locks.
#[derive(Debug, PartialEq, Eq)]
pub struct Change {
    /// `Added`, `Removed` or `Updated`.
    pub verb: &'static str,
    pub pin: String,
}

impl Payload {
    /// How the crates that the project names differ from those that are locked, in words.
    pub fn differences(&self, db: &dyn Db, scope: &Scope) -> BTreeSet<String> {
        let mut found = BTreeSet::new();
        if self.direct(&Package::Scripts).is_none() {
            return ["the lock was written by another Incan compiler; its versions will be kept".to_owned()].into();
        }
        let members = scope.members(db);
        for member in members {
            let direct: Vec<&Locked> =
                self.direct(&member.package).into_iter().flatten().map(|it| &self.packages[it]).collect();
            for spec in member.all_specs().filter(|spec| !direct.iter().any(|it| it.meets(spec))) {
                found.insert(match (direct.iter().find(|it| spec.is_package(&it.name)), &spec.request.version) {
                    (Some(locked), Some(wanted)) => {
                        format!("`{}` is locked at {}, which does not meet `{wanted}`", spec.key, locked.version)
                    }
                    _ => format!("`{}` was added", spec.key),
                });
            }
            let removed = direct.iter().filter(|it| !member.all_specs().any(|spec| spec.is_package(&it.name)));
            found.extend(removed.map(|it| format!("`{}` was removed", it.name)));
        }
        let ours = self.packages.iter().enumerate().filter(|(_, it)| it.is_generated());
        for (index, _) in ours.filter(|(_, it)| members.iter().all(|member| member.package.name() != it.name)) {
            let names = self.edges[index].iter().map(|&it| &self.packages[it]).filter(|it| !it.is_generated());
            let removed = names.filter(|it| !scope.specs(db).iter().any(|spec| spec.is_package(&it.name)));
            found.extend(removed.map(|it| format!("`{}` was removed", it.name)));
        }
        found
    }

    /// The crates that are locked from elsewhere than the project says, in words. This alone does not make a lock
    /// stale, since Cargo's configuration may patch a source.
    pub fn moved_sources(&self, specs: &[Spec]) -> Vec<String> {
        let moved = specs.iter().filter_map(|spec| {
            let (locked, source) = (&self.packages[self.locked(spec)?], &spec.request.source);
            let address = locked.source.as_deref().unwrap_or_default().replace("%2F", "/");
            match source {
                _ if !locked.is_from(source) => Some(format!("`{}` now comes from {source}", spec.key)),
                Source::Git { reference: Some((kind, name)), .. } if !address.contains(&format!("?{kind}={name}#")) => {
                    Some(format!("`{}` now asks for {kind} `{name}`", spec.key))
                }
                _ => None,
            }
        });
        moved.collect()
    }

    /// How the crates in folders have changed since `old`, in words.
    pub fn drift_since(&self, old: &Self) -> Vec<String> {
        let names = |payload: &Self, index: usize| {
            payload.edges[index].iter().map(|&it| payload.packages[it].name.clone()).collect::<BTreeSet<_>>()
        };
        let mut found = Vec::new();
        for (index, new) in self.crates().filter(|(_, it)| it.source.is_none()) {
            let Some((was, before)) = old.crates().find(|(_, it)| it.name == new.name && it.source.is_none()) else {
                continue;
            };
            let (name, now, then) = (&new.name, names(self, index), names(old, was));
            found.extend(
                (new.version != before.version)
                    .then(|| format!("`{name}` is now version {}, not {}", new.version, before.version)),
            );
            found.extend(now.difference(&then).map(|it| format!("`{name}` now depends on `{it}`")));
            found.extend(then.difference(&now).map(|it| format!("`{name}` no longer depends on `{it}`")));
        }
        found
    }

    /// For each git source that is at another commit than in `old`, the id of one of its crates and the old commit.
    pub fn moved_commits(&self, old: &Self) -> Vec<(String, String)> {
        let before: BTreeMap<_, _> = old.crates().filter_map(|(_, it)| it.git()).collect();
        let moved = self.crates().filter_map(|(_, it)| {
            let (source, commit) = it.git()?;
            let was = before.get(source).filter(|&&was| was != commit)?;
            Some((source, (it.id(), was.to_string())))
        });
        moved.collect::<BTreeMap<_, _>>().into_values().collect()
    }

    /// The pins that differ from those of `old`, by name.
    pub fn changes_since(&self, old: Option<&Self>) -> Vec<Change> {
        let mut by_name = BTreeMap::<&str, [BTreeSet<(&Version, String)>; 2]>::new();
        for (side, payload) in [old, Some(self)].into_iter().enumerate() {
            // Without our own packages the lock is another compiler's, whose packages in folders are its own.
            let pins = payload.into_iter().flat_map(|payload| {
                let ours = payload.direct(&Package::Scripts).is_some();
                payload.crates().filter(move |(_, it)| ours || it.source.is_some())
            });
            pins.for_each(|(_, it)| _ = by_name.entry(&it.name).or_default()[side].insert((&it.version, it.pin())));
        }
        let mut changes = Vec::new();
        for (name, [old, new]) in &by_name {
            let [gone, come] =
                [old.difference(new), new.difference(old)].map(|it| it.map(|(_, pin)| pin).collect::<Vec<_>>());
            if let ([from], [to]) = (gone.as_slice(), come.as_slice()) {
                changes.push(Change { verb: "Updated", pin: format!("{name} {from} -> {to}") });
                continue;
            }
            changes.extend(gone.iter().map(|pin| Change { verb: "Removed", pin: format!("{name} {pin}") }));
            changes.extend(come.iter().map(|pin| Change { verb: "Added", pin: format!("{name} {pin}") }));
        }
        changes
    }
}
