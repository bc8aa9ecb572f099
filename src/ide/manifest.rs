//! Crates as an editor sees them: in `incan.toml`, and behind a `rust::` import.

use rowan::{TextRange, TextSize};

use super::{Completion, Role, is_source};
use crate::db::{Db, File, Name};
use crate::deps::{self, explain};
use crate::driver::{Options, Subject};
use crate::hir;
use crate::manifest::{self, manifest};

/// What is known of the crate that a Rust path starts with, as `file` uses it.
pub fn about(db: &dyn Db, file: File, path: &[Name]) -> Vec<explain::About> {
    let subject = if is_source(db, file) { Subject::Files(vec![file]) } else { Subject::Project };
    path.first().map(|name| explain::about(db, &subject.scope(db, &Options::default()), name)).unwrap_or_default()
}

/// The manifest's entry at an offset, and the name under which it is imported.
pub fn crate_at(db: &dyn Db, file: File, offset: TextSize) -> Option<(TextRange, Name)> {
    let mut entries = manifest(db).dependencies.iter().map(|entry| (manifest::span(db, entry.spot), entry));
    let (span, entry) = entries.find(|(span, _)| span.file == file && span.range.contains_inclusive(offset))?;
    Some((span.range, entry.name.as_str().into()))
}

/// The crates that may be imported without a version.
pub fn crates(db: &dyn Db) -> Vec<Completion> {
    let entries = manifest(db).dependencies.iter();
    let declared =
        entries.map(|it| Completion { detail: it.request.version.clone(), ..Completion::new(&it.name, Role::Module) });
    declared.chain([Completion::new("std", Role::Module)]).chain(known_good()).collect()
}

fn known_good() -> impl Iterator<Item = Completion> {
    deps::KNOWN_GOOD.iter().map(|&(name, version, _)| Completion {
        detail: Some(format!("{version}, the known-good default")),
        ..Completion::new(name, Role::Module)
    })
}

/// The keys that may be written at the cursor. It goes by the text, which is seldom valid TOML while it is being typed.
pub fn complete(db: &dyn Db, file: File, cursor: TextSize) -> Vec<Completion> {
    let before = &file.text(db)[..cursor.into()];
    let (above, line) = before.rsplit_once('\n').unwrap_or(("", before));
    let header = above.lines().rev().find_map(|line| line.trim().strip_prefix('[')?.split(']').next()).unwrap_or("");
    let is_table = |key: &str| key.ends_with("dependencies");
    let mut keys = header.rsplit('.').map(str::trim).skip_while(|&key| key == "optional");
    let (lists_crates, is_one_crate) = (keys.next().is_some_and(is_table), keys.next().is_some_and(is_table));

    let stem = line.trim_end_matches(|c: char| c.is_alphanumeric() || "-_".contains(c)).trim();
    let in_braces = stem.ends_with(['{', ',']) && stem.matches('[').count() == stem.matches(']').count();
    if file != manifest::file(db) || !(lists_crates || is_one_crate) || !(stem.is_empty() || in_braces) {
        return Vec::new();
    }
    if in_braces || !lists_crates {
        return manifest::CRATE_KEYS.iter().map(|key| Completion::new(key, Role::Field)).collect();
    }
    let sites = db.project().surface(db).iter().flat_map(|&file| hir::crate_uses(db, file));
    let mut names: Vec<_> = sites.map(|site| site.name).collect();
    names.sort();
    names.dedup();
    let imported = names
        .iter()
        .map(|name| Completion { detail: Some("imported".to_owned()), ..Completion::new(name, Role::Module) });
    let others = known_good().filter(|it| !names.contains(&it.name.as_str().into()));
    imported.chain(others).filter(|it| manifest(db).entries(&it.name).next().is_none()).collect()
}
