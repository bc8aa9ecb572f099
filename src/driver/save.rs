//! Replacing files in one step, so that no reader and no kill ever sees half of one.

use std::fs;
use std::io::{self, Read, Write};

use camino::Utf8Path;
use tempfile::NamedTempFile;

use super::Result;
use super::disk::cannot;
use crate::db::{Db, File};

/// Gives one of the user's files the text that the database has for it, in the file's own encoding. See [`replace`].
pub(super) fn save(db: &dyn Db, file: File, scratch: &Utf8Path) -> Result<()> {
    let path = file.path(db);
    replace(&[(path, encoded_like(path, file.text(db)))], scratch)
}

/// The text in the encoding of a file, and with its byte-order mark.
pub(super) fn encoded_like(path: &Utf8Path, text: &str) -> Vec<u8> {
    let mut start = Vec::new();
    _ = fs::File::open(path).and_then(|it| it.take(3).read_to_end(&mut start));
    let utf16 = |unit: fn(u16) -> [u8; 2]| [0xFEFF].into_iter().chain(text.encode_utf16()).flat_map(unit).collect();
    match start.as_slice() {
        [0xFF, 0xFE, ..] => utf16(u16::to_le_bytes),
        [0xFE, 0xFF, ..] => utf16(u16::to_be_bytes),
        [0xEF, 0xBB, 0xBF] => [&start, text.as_bytes()].concat(),
        _ => text.into(),
    }
}

/// Replaces files only after all are safely on the disk. The drafts wait in `scratch`, so that a kill leaves nothing
/// beside the files.
pub(super) fn replace(files: &[(&Utf8Path, Vec<u8>)], scratch: &Utf8Path) -> Result<()> {
    let stage = |path: &Utf8Path, bytes: &[u8], folder: &Utf8Path| {
        // Renaming would succeed even over a file that is protected from writing.
        if path.exists() {
            fs::File::options().write(true).open(path)?;
        }
        let file = draft(path, bytes, folder)?;
        file.as_file().sync_all().map(|()| file)
    };
    let drafts = files.iter().map(|(path, bytes)| stage(path, bytes, scratch).map_err(cannot("write", path)));
    for (staged, (path, bytes)) in drafts.collect::<Result<Vec<_>>>()?.into_iter().zip(files) {
        match staged.persist(path) {
            Err(failed) if failed.error.kind() == io::ErrorKind::CrossesDevices => {
                stage(path, bytes, path.parent().unwrap_or(path)).and_then(|it| Ok(it.persist(path)?))
            }
            result => result.map_err(Into::into),
        }
        .map_err(cannot("write", path))?;
    }
    Ok(())
}

/// Writes a file that can be made again, and so does not wait for the disk.
pub(super) fn write_whole(path: &Utf8Path, text: &str) -> Result<()> {
    let folder = path.parent().unwrap_or(path);
    let staged = fs::create_dir_all(folder).and_then(|()| draft(path, text.as_bytes(), folder));
    staged.and_then(|it| Ok(it.persist(path)?)).map(drop).map_err(cannot("write", path))
}

/// A file in `folder` that can take the place of `path`, whose permissions it has.
fn draft(path: &Utf8Path, bytes: &[u8], folder: &Utf8Path) -> io::Result<NamedTempFile> {
    // Created as any file is, and not private as a temporary one would be.
    let mut file = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    file.as_file_mut().write_all(bytes)?;
    if let Ok(old) = fs::metadata(path) {
        file.as_file().set_permissions(old.permissions())?;
    }
    Ok(file)
}
