//! The cache that all projects share: compiled crates, the runtime's source, and what the tools said.

use std::collections::BTreeMap;
use std::time::{Duration, SystemTime};
use std::{env, fs};

use camino::{Utf8Path, Utf8PathBuf};

use super::codes::IO_ERROR;
use super::disk::{self, cannot, children, write_if_changed};
use super::hold::{Access, hold};
use super::save::write_whole;
use super::{Reporter, Result};
use crate::deps::sha256;
use crate::diagnostics::Diagnostic;
use crate::runtime;

/// All that we put in the folder. Nothing else there is ever removed, as the user may have chosen any folder.
const PARTS: [&str; 4] = ["build", "runtime", "toolchains", "workspaces"];
const LOCK: &str = ".lock";
const DAY: Duration = Duration::from_secs(24 * 60 * 60);
const MAX_IDLE: Duration = DAY.saturating_mul(30);
const MAX_BYTES: u64 = 10 << 30;

pub struct Cache {
    pub dir: Utf8PathBuf,
    /// Builds share this lock, and whatever removes things needs it alone.
    held: fs::File,
}

impl Cache {
    /// Where the cache is meant to be.
    pub fn location() -> Option<Utf8PathBuf> {
        let variable = |name| env::var(name).ok().filter(|it| !it.is_empty()).map(Utf8PathBuf::from);
        if let Some(dir) = variable("INCAN_CACHE_DIR") {
            // Our lock is made before any part, so a part without it is the user's, and must never be pruned.
            let dir = disk::absolute(&dir).ok()?;
            let is_taken = PARTS.iter().any(|it| dir.join(it).exists()) && !dir.join(LOCK).exists();
            return Some(if is_taken { dir.join("incan-cache") } else { dir });
        }
        let in_home = |path| Some(Utf8PathBuf::try_from(env::home_dir()?).ok()?.join(path));
        let base = variable("XDG_CACHE_HOME").filter(|it| it.is_absolute()).or_else(|| match env::consts::OS {
            "windows" => variable("LOCALAPPDATA"),
            "macos" => in_home("Library/Caches"),
            _ => in_home(".cache"),
        });
        Some(base?.join("incan"))
    }

    /// Opens the shared cache. If that cannot be written, the project gets one of its own in `fallback`.
    pub(super) fn open(fallback: &Utf8Path, reporter: &dyn Reporter) -> Result<Self> {
        let open = |dir: Utf8PathBuf| -> Result<Self> {
            let held = hold(&dir.join(LOCK), Access::Shared, "the cache", reporter).map_err(cannot("write", &dir))?;
            write_if_changed(&dir.join("build/CACHEDIR.TAG"), "Signature: 8a477f597d28d172789f06886806bc55\n")?;
            Ok(Self { held, dir })
        };
        let shared = Self::location().map(open);
        if let Some(Ok(cache)) = shared {
            return Ok(cache);
        }
        let is_new = !fallback.exists();
        let cache = open(fallback.to_owned()).map_err(|_| {
            Diagnostic::error(IO_ERROR, format!("cannot write the shared cache, nor one in `{fallback}`"))
                .help("set INCAN_CACHE_DIR to a folder that you can write, on a disk with free space")
        })?;
        if is_new {
            let why = "as the shared cache cannot be written; INCAN_CACHE_DIR moves it";
            reporter.status("Caching", &format!("in {fallback}, {why}"));
        }
        Ok(cache)
    }

    pub(super) fn build_dir(&self) -> Utf8PathBuf {
        self.dir.join("build")
    }

    /// The folder of the runtime's crate. It is named by its contents, so that it is compiled once for all projects.
    pub(super) fn runtime(&self) -> Result<Utf8PathBuf> {
        let contents: String = runtime::CRATE.iter().flat_map(|&(path, text)| [path, "\0", text, "\0"]).collect();
        let dir = self.dir.join("runtime").join(&sha256(contents)[..16]);
        for (path, text) in runtime::CRATE {
            let path = dir.join(path);
            if !fs::read(&path).is_ok_and(|it| it == text.as_bytes()) {
                // Another project's build may be reading it, so it appears whole.
                write_whole(&path, text)?;
            }
        }
        Ok(dir)
    }

    /// The cache's folder and the bytes in it.
    pub fn size() -> Result<(Utf8PathBuf, u64)> {
        let unknown =
            || Diagnostic::error(IO_ERROR, "there is no home folder for the cache").help("set INCAN_CACHE_DIR");
        let dir = Self::location().ok_or_else(unknown)?;
        let bytes = PARTS.iter().map(|part| disk::size(&dir.join(part))).sum();
        Ok((dir, bytes))
    }

    /// Empties the cache once no build is using it, and gives its folder and the bytes that it held.
    pub fn clear(reporter: &dyn Reporter) -> Result<(Utf8PathBuf, u64)> {
        let (dir, bytes) = Self::size()?;
        if dir.is_dir() {
            let _held =
                hold(&dir.join(LOCK), Access::Exclusive, "the cache", reporter).map_err(cannot("empty", &dir))?;
            PARTS.iter().try_for_each(|part| disk::remove(&dir.join(part)))?;
        }
        Ok((dir, bytes))
    }

    /// Once a day, and only while no other build runs, removes what has long been idle or no longer fits.
    pub(super) fn prune(self) {
        let stamp = self.dir.join(".pruned");
        if fs::metadata(&stamp).and_then(|it| it.modified()).is_ok_and(|it| it.elapsed().is_ok_and(|age| age < DAY)) {
            return;
        }
        if self.held.unlock().is_err() || self.held.try_lock().is_err() || fs::write(&stamp, "\n").is_err() {
            return;
        }
        let mut entries = self.entries();
        entries.sort_by_key(|it| std::cmp::Reverse(it.used));
        let mut total = 0;
        for Entry { used, paths } in entries {
            total += paths.iter().map(|it| disk::size(it)).sum::<u64>();
            let idle = used.elapsed().unwrap_or_default();
            if idle > MAX_IDLE || (total > MAX_BYTES && idle > DAY) {
                // What cannot be removed today is tried again tomorrow.
                _ = paths.iter().try_for_each(|it| disk::remove(it));
            }
        }
    }

    fn entries(&self) -> Vec<Entry> {
        let build = children(&self.build_dir());
        let for_targets = build.iter().flat_map(|it| children(it));
        let profiles = build.iter().cloned().chain(for_targets).filter(|it| it.join(".fingerprint").is_dir());
        let mut groups: Vec<Vec<Utf8PathBuf>> = Vec::new();
        for profile in profiles {
            // The files of one compiled crate share a hash. Its fingerprint goes first, so that Cargo rebuilds it.
            let mut by_hash = BTreeMap::<String, Vec<_>>::new();
            for path in [".fingerprint", "deps", "build", "examples", "incremental"]
                .iter()
                .flat_map(|it| children(&profile.join(it)))
            {
                let stem = path.file_name().and_then(|it| it.split('.').next()).unwrap_or_default();
                by_hash.entry(stem.rsplit('-').next().unwrap_or(stem).to_owned()).or_default().push(path);
            }
            groups.extend(by_hash.into_values());
        }
        groups.extend(PARTS[1..].iter().flat_map(|it| children(&self.dir.join(it))).map(|it| vec![it]));
        groups.into_iter().map(|paths| Entry { used: last_use(&paths[0], 3), paths }).collect()
    }
}

/// Files that are kept or removed together.
struct Entry {
    used: SystemTime,
    paths: Vec<Utf8PathBuf>,
}

/// When a file, or any file near the top of a folder, was last read or written. Cargo reads the fingerprint of each
/// crate that a build uses. A disk that keeps no times of access makes entries go early, and they are built again.
fn last_use(path: &Utf8Path, depth: usize) -> SystemTime {
    let times = match fs::symlink_metadata(path) {
        Ok(it) if it.is_dir() && depth > 0 => children(path).iter().map(|it| last_use(it, depth - 1)).max(),
        Ok(it) if it.is_dir() => it.modified().ok(),
        Ok(it) => it.accessed().ok().max(it.modified().ok()),
        Err(_) => None,
    };
    times.unwrap_or(SystemTime::UNIX_EPOCH)
}
