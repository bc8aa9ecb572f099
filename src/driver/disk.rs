//! The real file system: reading sources, and writing and removing generated files.

use std::{fs, io};

use camino::{Utf8Path, Utf8PathBuf};

use super::codes::IO_ERROR;
use super::{Errors, Result};
use crate::db::{Problem, Source, System, normalize};
use crate::diagnostics::Diagnostic;

pub struct Disk;

impl System for Disk {
    fn read(&self, path: &Utf8Path) -> Source {
        let read = || match fs::metadata(path)? {
            // A pipe or a device could block, or never end.
            metadata if !metadata.is_file() => Ok(Source::default()),
            metadata if metadata.len() > Source::MAX_BYTES => Ok(Source::failed(Problem::TooLarge)),
            _ => fs::read(path).map(Source::decode),
        };
        read().unwrap_or_else(|error: io::Error| match error.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory | io::ErrorKind::InvalidFilename => {
                Source::default()
            }
            _ => Source::failed(Problem::Unreadable(error.to_string())),
        })
    }

    fn canonical(&self, path: &Utf8Path) -> Utf8PathBuf {
        // On Windows the canonical form is a verbatim path, which Cargo and editors do not take.
        match path.canonicalize_utf8() {
            Ok(real) => {
                real.as_str().strip_prefix(r"\\?\").filter(|it| !it.starts_with("UNC")).map_or(real.clone(), Into::into)
            }
            Err(_) => path.to_owned(),
        }
    }
}

pub fn current_dir() -> Result<Utf8PathBuf> {
    let error = |reason: String| Diagnostic::error(IO_ERROR, format!("cannot work in this folder: {reason}"));
    let dir = std::env::current_dir().map_err(|reason| error(reason.to_string()))?;
    Ok(Utf8PathBuf::try_from(dir)
        .map_err(|_| error("its path is not UTF-8".to_owned()).help("Cargo needs that too, so rename it"))?)
}

/// A path from the command line as an absolute one. Links among its folders are followed, but a file keeps its name.
pub fn absolute(path: &Utf8Path) -> Result<Utf8PathBuf> {
    let path = current_dir()?.join(path);
    Ok(normalize(&match (path.parent(), path.file_name()) {
        (Some(folder), Some(name)) if !path.is_dir() => Disk.canonical(folder).join(name),
        _ => Disk.canonical(&path),
    }))
}

/// A path from the command line as an absolute one that still leads through its links, and so through the project
/// that the user had in mind. Only the disk knows where `..` leads.
pub fn as_given(path: &Utf8Path) -> Result<Utf8PathBuf> {
    if path.iter().any(|it| it == "..") { absolute(path) } else { Ok(normalize(&current_dir()?.join(path))) }
}

/// For `map_err`, as in `cannot("write", path)`.
pub(super) fn cannot<'a>(verb: &'a str, path: &'a Utf8Path) -> impl Fn(io::Error) -> Errors + 'a {
    move |reason| {
        let help = match reason.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
                "free some space; `incan clean --cache` empties the build cache"
            }
            _ => "check its permissions and those of its folders, then try again",
        };
        Diagnostic::error(IO_ERROR, format!("cannot {verb} `{path}`: {reason}")).help(help).into()
    }
}

/// Writes a generated file unless it has that text already, so that Cargo sees it untouched. Says whether it wrote.
pub(super) fn write_if_changed(path: &Utf8Path, text: &str) -> Result<bool> {
    if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(false);
    }
    let write = || path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(path, text));
    write().map(|()| true).map_err(cannot("write", path))
}

/// Gives a file a second name, or a copy where the disk has no hard links.
pub(super) fn link(file: &Utf8Path, name: &Utf8Path) -> Result<()> {
    let link = || fs::hard_link(file, name).or_else(|_| fs::copy(file, name).map(drop));
    name.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| link()).map_err(cannot("write", name))
}

/// Removes a file or a whole folder, if it is there.
pub(super) fn remove(path: &Utf8Path) -> Result<()> {
    match fs::symlink_metadata(path) {
        Ok(metadata) if metadata.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(_) => Ok(()),
    }
    .map_err(cannot("remove", path))
}

/// What a folder holds. One that cannot be read holds nothing.
pub(super) fn children(folder: &Utf8Path) -> Vec<Utf8PathBuf> {
    folder.read_dir_utf8().into_iter().flatten().flatten().map(|it| it.into_path()).collect()
}

/// The bytes in a file, or in all the files under a folder.
pub(super) fn size(path: &Utf8Path) -> u64 {
    match fs::symlink_metadata(path) {
        Ok(metadata) if metadata.is_dir() => children(path).iter().map(|it| size(it)).sum(),
        metadata => metadata.map_or(0, |it| it.len()),
    }
}
