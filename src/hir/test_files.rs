//! Which files hold tests, and which hold their fixtures.

use super::{Module, tests_block};
use crate::db::{Db, File};
use crate::manifest;

/// Whether a file's name says that its top-level functions are tests.
pub fn is_test_file(db: &dyn Db, file: File) -> bool {
    file.path(db).file_stem().is_some_and(|stem| stem.starts_with("test_") || stem.ends_with("_test"))
}

/// The module that holds a file's tests, if it may have any.
pub fn test_module(db: &dyn Db, file: File) -> Option<Module> {
    if is_test_file(db, file) { Some(Module { file, tests: false }) } else { tests_block(db, file) }
}

/// The `conftest.incn` files that serve a file, nearest first.
pub fn conftests(db: &dyn Db, file: File) -> Vec<File> {
    // Without a manifest the root is the folder that the command names, which may lie deep inside `tests`.
    let root = db.project().root(db);
    let has_manifest = manifest::file(db).exists(db);
    let top = root.ancestors().find(|folder| !has_manifest && folder.ends_with("tests")).unwrap_or(root);
    let mut folders = file.path(db).ancestors().skip(1);
    let folders = folders.next().into_iter().chain(folders.take_while(|folder| folder.starts_with(top)));
    folders.map(|folder| db.file(&folder.join("conftest.incn"))).filter(|&it| it != file && it.exists(db)).collect()
}
