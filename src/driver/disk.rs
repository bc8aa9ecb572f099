//! The real file system: reading sources, replacing the user's files safely, and locks between processes.

use std::fs;
use std::io::{self, Read, Write};

use camino::{Utf8Path, Utf8PathBuf};

use super::codes::IO_ERROR;
use super::{Errors, Reporter, Result};
use crate::db::{Problem, Source, System};
use crate::diagnostics::{Diagnostic, Edit};
use crate::manifest::{self, normalize};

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

/// The source files under a folder, but not those in its `target`, hidden, ignored by git, or of another project.
pub(super) fn sources_under(root: &Utf8Path) -> Vec<Utf8PathBuf> {
    walk(root, fs::FileType::is_file).filter(|it| is_source(it)).collect()
}

/// The folders in which [`sources_under`] looks.
pub(super) fn folders_under(root: &Utf8Path) -> Vec<Utf8PathBuf> {
    walk(root, fs::FileType::is_dir).collect()
}

fn walk(root: &Utf8Path, wanted: fn(&fs::FileType) -> bool) -> impl Iterator<Item = Utf8PathBuf> {
    // Only the project's own `.gitignore` files count, so that every checkout has the same surface.
    let mut walk = ignore::WalkBuilder::new(root);
    walk.standard_filters(false).hidden(true).git_ignore(true).require_git(false).follow_links(true);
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

pub(super) fn is_source(path: &Utf8Path) -> bool {
    matches!(path.extension(), Some("incn" | "incan"))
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

/// The text after edits that do not overlap.
pub fn apply_edits<'a>(text: &str, edits: impl IntoIterator<Item = &'a Edit>) -> String {
    let mut edits: Vec<&Edit> = edits.into_iter().collect();
    edits.sort_by_key(|it| (it.place.range.start(), it.place.range.end()));
    let mut text = text.to_owned();
    edits.iter().rev().for_each(|it| text.replace_range(std::ops::Range::<usize>::from(it.place.range), &it.text));
    text
}

/// Replaces the text of some of the user's files, each in one step and only after all are safely on the disk. A file
/// keeps its encoding and permissions. The drafts wait in `scratch`, so that a kill leaves nothing beside the files.
pub fn save(files: &[(&Utf8Path, &str)], scratch: &Utf8Path) -> Result<()> {
    let drafts = files.iter().map(|&(path, text)| draft(path, text, scratch).map_err(cannot("write", path)));
    for (staged, &(path, text)) in drafts.collect::<Result<Vec<_>>>()?.into_iter().zip(files) {
        match staged.persist(path) {
            Err(failed) if failed.error.kind() == io::ErrorKind::CrossesDevices => {
                draft(path, text, path.parent().unwrap_or(path)).and_then(|it| Ok(it.persist(path)?))
            }
            result => result.map_err(Into::into),
        }
        .map_err(cannot("write", path))?;
    }
    Ok(())
}

fn draft(path: &Utf8Path, text: &str, folder: &Utf8Path) -> io::Result<tempfile::NamedTempFile> {
    let mut start = Vec::new();
    _ = fs::File::open(path).and_then(|it| it.take(3).read_to_end(&mut start));
    let utf16 = |unit: fn(u16) -> [u8; 2]| [0xFEFF].into_iter().chain(text.encode_utf16()).flat_map(unit).collect();
    let bytes: Vec<u8> = match start.as_slice() {
        [0xFF, 0xFE, ..] => utf16(u16::to_le_bytes),
        [0xFE, 0xFF, ..] => utf16(u16::to_be_bytes),
        [0xEF, 0xBB, 0xBF] => [&start, text.as_bytes()].concat(),
        _ => text.into(),
    };
    // Created as any file is, and not private as a temporary one would be.
    let mut file = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    file.write_all(&bytes)?;
    if let Ok(old) = fs::metadata(path) {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.as_file().sync_all()?;
    Ok(file)
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Shared,
    Exclusive,
}

/// Locks a file against other processes until the result is dropped, or this process ends or is replaced.
pub(super) fn hold(path: &Utf8Path, access: Access, what: &str, reporter: &dyn Reporter) -> io::Result<fs::File> {
    let open = || {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        fs::File::options().read(true).write(true).create(true).truncate(false).open(path)
    };
    loop {
        // `incan clean` may remove the folder between the two steps.
        let file = open().or_else(|_| open()).or_else(|_| open())?;
        let shared = access == Access::Shared;
        match if shared { file.try_lock_shared() } else { file.try_lock() } {
            Err(fs::TryLockError::WouldBlock) => {
                reporter.status("Waiting", &format!("for another command to finish with {what}"));
                if shared { file.lock_shared() } else { file.lock() }?;
            }
            // Some network file systems have no locks, and refusing to work there would help nobody.
            Ok(()) | Err(fs::TryLockError::Error(_)) => {}
        }
        // The one that we waited for may have been `incan clean`.
        if same_file::Handle::from_path(path).ok() == Some(same_file::Handle::from_file(file.try_clone()?)?) {
            return Ok(file);
        }
    }
}
