//! Locks between processes.

use std::{fs, io};

use camino::Utf8Path;

use super::Reporter;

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
