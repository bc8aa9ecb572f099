//! Hearing of changes on the disk. An event is only a hint to read the project again.

use std::sync::{Arc, Weak};
use std::time::Duration;

use camino::Utf8PathBuf;
use notify::event::ModifyKind;
use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};
use rustc_hash::FxHashSet;

use super::Project;
use super::surface::{folders_under, has_source_extension};

/// How often the disk is read where the system cannot report changes, as when its watches are used up.
const POLL: Duration = Duration::from_secs(1);

type Callback = dyn Fn() + Send + Sync;

/// Watches folders one by one rather than a whole tree, which would take in `target` or a home folder.
pub struct Watcher {
    /// `None` once it has come to polling.
    system: Option<RecommendedWatcher>,
    on_change: Arc<Callback>,
    watched: FxHashSet<Utf8PathBuf>,
    /// Each project's root and number of known files when its folders were last listed.
    listed: Vec<(Utf8PathBuf, usize)>,
}

impl Watcher {
    pub fn new(on_change: impl Fn() + Send + Sync + 'static) -> Self {
        let on_change: Arc<Callback> = Arc::new(on_change);
        let callback = Arc::clone(&on_change);
        let system = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            if event.as_ref().map_or(true, may_matter) {
                callback();
            }
        });
        if system.is_err() {
            poll(Arc::downgrade(&on_change));
        }
        Self { system: system.ok(), on_change, watched: FxHashSet::default(), listed: Vec::new() }
    }

    /// Makes the next [`follow`](Self::follow) list the folders again, as it must after a change on the disk.
    pub fn forget_folders(&mut self) {
        self.listed.clear();
    }

    /// Watches the projects' folders, and those of all the files that they have asked for.
    pub fn follow<'a>(&mut self, projects: impl Iterator<Item = &'a Project> + Clone) {
        let state = |it: &Project| (it.root().to_owned(), it.db.known_file_count());
        let listed: Vec<_> = projects.clone().map(state).collect();
        let Some(system) = self.system.as_mut().filter(|_| listed != self.listed) else { return };
        self.listed = listed;
        let wanted: FxHashSet<_> = projects.flat_map(folders).collect();
        self.watched.difference(&wanted).for_each(|gone| _ = system.unwatch(gone.as_std_path()));
        // A folder that was replaced has lost its watch, so all are watched again.
        let is_exhausted = wanted.iter().any(|folder| {
            let result = system.watch(folder.as_std_path(), RecursiveMode::NonRecursive);
            result.is_err_and(|error| matches!(error.kind, notify::ErrorKind::MaxFilesWatch))
        });
        if is_exhausted {
            self.system = None;
            poll(Arc::downgrade(&self.on_change));
        }
        // A folder may have changed between being read and being watched.
        if !wanted.is_subset(&self.watched) {
            (self.on_change)();
        }
        self.watched = wanted;
    }
}

fn folders(project: &Project) -> Vec<Utf8PathBuf> {
    let (db, root) = (&project.db, project.root());
    let parents: FxHashSet<_> = db.known_files().into_iter().filter_map(|file| file.path(db).parent()).collect();
    // An absent file may lie in an absent folder, whose coming shows in the nearest one that exists.
    let existing = parents.into_iter().chain([root]).filter_map(|parent| parent.ancestors().find(|it| it.is_dir()));
    // A loose file joins a project when a manifest appears above it.
    let own = if project.has_manifest() { folders_under(root) } else { root.ancestors().map(Into::into).collect() };
    existing.map(ToOwned::to_owned).chain(own).collect()
}

fn may_matter(event: &notify::Event) -> bool {
    let is_ours = |path: &std::path::PathBuf| {
        let Ok(path) = <&camino::Utf8Path>::try_from(path.as_path()) else { return false };
        // A script need have no extension, and `.gitignore` has none.
        has_source_extension(path)
            || path.extension().is_none()
            || matches!(path.file_name(), Some("incan.toml" | "incan.lock" | "Cargo.toml"))
    };
    match event.kind {
        EventKind::Access(_) => false,
        EventKind::Modify(ModifyKind::Data(_) | ModifyKind::Metadata(_)) => event.paths.iter().any(is_ours),
        // Whatever comes or goes may be a folder.
        _ => true,
    }
}

fn poll(on_change: Weak<Callback>) {
    std::thread::spawn(move || {
        while on_change.upgrade().map(|on_change| on_change()).is_some() {
            std::thread::sleep(POLL);
        }
    });
}
