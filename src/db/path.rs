//! Paths as the manifest and the command line write them, in the form that names a file in the database.

use camino::{Utf8Component, Utf8Path, Utf8PathBuf};

use super::{Db, File};

/// The absolute form of a path that starts at the project's root.
pub fn path_from_root(db: &dyn Db, path: &str) -> Utf8PathBuf {
    normalize(&db.project().root(db).join(path))
}

pub fn file_from_root(db: &dyn Db, path: &str) -> File {
    db.file(&path_from_root(db, path))
}

/// Drops the `.` segments of a path and applies its `..` segments, without asking the disk.
pub fn normalize(path: &Utf8Path) -> Utf8PathBuf {
    let mut normal = Utf8PathBuf::new();
    for component in path.components() {
        match (component, normal.components().next_back()) {
            (Utf8Component::CurDir, _) | (Utf8Component::ParentDir, Some(Utf8Component::RootDir)) => {}
            (Utf8Component::ParentDir, Some(Utf8Component::Normal(_))) => drop(normal.pop()),
            _ => normal.push(component),
        }
    }
    normal
}
