//! Which source files under a folder belong to it.

use std::fs;

use camino::{Utf8Path, Utf8PathBuf};
use ignore::gitignore::Gitignore;

use crate::manifest;

/// The source files under a folder, but not those in its `target`, hidden, ignored by git, or of another project.
pub(super) fn sources_under(root: &Utf8Path) -> Vec<Utf8PathBuf> {
    walk(root, fs::FileType::is_file).filter(|it| has_source_extension(it)).collect()
}

/// The folders in which [`sources_under`] looks.
pub(super) fn folders_under(root: &Utf8Path) -> Vec<Utf8PathBuf> {
    walk(root, fs::FileType::is_dir).collect()
}

fn walk(root: &Utf8Path, wanted: fn(&fs::FileType) -> bool) -> impl Iterator<Item = Utf8PathBuf> {
    // Only `.gitignore` files count, and no user's own lists, so that every checkout has the same surface.
    let mut walk = ignore::WalkBuilder::new(root);
    let tracked = is_part_of_a_repository(root);
    walk.standard_filters(false).hidden(true).git_ignore(true).parents(tracked).require_git(tracked).follow_links(true);
    let real_root = root.to_owned();
    walk.filter_entry(move |entry| {
        let path = entry.path();
        let is_output = || entry.file_name() == "target" && (entry.depth() == 1 || path.join("CACHEDIR.TAG").exists());
        let leads_above =
            || entry.path_is_symlink() && path.canonicalize().is_ok_and(|it| real_root.as_std_path().starts_with(it));
        !entry.file_type().is_some_and(|it| it.is_dir())
            || !(is_output() || path.join(manifest::FILE_NAME).exists() || leads_above())
    });
    let entries = walk.build().flatten().filter(move |it| it.file_type().is_some_and(|it| wanted(&it)));
    entries.filter_map(|it| Utf8PathBuf::try_from(it.into_path()).ok())
}

/// Whether the `.gitignore` files above a folder concern it. They do not if they disown it altogether, as a repository
/// in a home folder may.
fn is_part_of_a_repository(folder: &Utf8Path) -> bool {
    let Some(top) = folder.ancestors().position(|it| it.join(".git").exists()) else { return false };
    let manifest = folder.join(manifest::FILE_NAME);
    let verdict = |above: &Utf8Path| {
        let (rules, _) = Gitignore::new(above.join(".gitignore"));
        let found = rules.matched_path_or_any_parents(&manifest, false);
        (!found.is_none()).then(|| found.is_whitelist())
    };
    folder.ancestors().skip(1).take(top).find_map(verdict).unwrap_or(true)
}

pub(super) fn has_source_extension(path: &Utf8Path) -> bool {
    matches!(path.extension(), Some("incn" | "incan"))
}
