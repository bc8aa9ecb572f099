//! The database and its inputs: files and the project. Knows nothing of the language's meaning.
//!
//! Queries reach the outside world only through these inputs, so a change to one is all that can make a query rerun.

mod answers;
mod path;
mod source;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use camino::{Utf8Path, Utf8PathBuf};
use rustc_hash::{FxHashMap, FxHashSet};
use salsa::{Durability, Setter};

pub use answers::{Answers, RustType, answers, split_outside_brackets};
pub use path::{file_from_root, normalize, path_from_root};
pub use source::{Problem, Source};

/// An identifier. It is interned, so it is `Copy` and quick to compare, and it sorts by its text.
pub type Name = ustr::Ustr;

/// What every query sees.
#[salsa::db]
pub trait Db: salsa::Database {
    /// The file at an absolute, normalized path, read on first use. An absent file is an input too, so that an import
    /// which failed heals when the file appears.
    fn file(&self, path: &Utf8Path) -> File;

    fn project(&self) -> Project;
}

/// A source file, a manifest or a lock.
#[salsa::input(debug)]
pub struct File {
    #[returns(deref)]
    pub path: Utf8PathBuf,
    #[returns(copy)]
    pub exists: bool,
    /// Decoded, without a byte-order mark, and otherwise as saved. Empty if the file is absent.
    #[returns(deref)]
    pub text: String,
    /// Why `text` is not the whole truth.
    #[returns(as_ref)]
    pub problem: Option<Problem>,
}

/// Where the project lies and which files belong to it.
#[salsa::input(debug)]
pub struct Project {
    /// The folder of `incan.toml`, or of the file in single-file mode.
    #[returns(deref)]
    pub root: Utf8PathBuf,
    /// What `crate.` names in an import.
    #[returns(deref)]
    pub source_root: Utf8PathBuf,
    /// The folders of the entry files, where imports are looked for after the importing file's own.
    #[returns(deref)]
    pub entry_dirs: Vec<Utf8PathBuf>,
    /// The files whose imports make up the project's dependencies, sorted by path.
    #[returns(deref)]
    pub surface: Vec<File>,
    /// By the key of each function or type that uses Rust code.
    #[default]
    pub answers: BTreeMap<String, Answers>,
}

/// Where the contents of files come from: the disk, an editor's buffers, or a test.
pub trait System: Send + Sync {
    fn read(&self, path: &Utf8Path) -> Source;

    /// The one name of a file that several paths reach, as through a symbolic link.
    fn canonical(&self, path: &Utf8Path) -> Utf8PathBuf {
        path.to_owned()
    }
}

/// The one implementation of [`Db`]. Clones share their inputs and memos.
#[salsa::db]
#[derive(Clone)]
pub struct Database {
    storage: salsa::Storage<Self>,
    system: Arc<dyn System>,
    files: Arc<Mutex<FxHashMap<Utf8PathBuf, File>>>,
    edited: Arc<Mutex<FxHashSet<File>>>,
    project: Arc<OnceLock<Project>>,
}

impl Database {
    /// A database for the project at `root`, whose other fields the caller sets.
    pub fn new(system: Arc<dyn System>, root: &Utf8Path) -> Self {
        Self::with_storage(salsa::Storage::default(), system, root)
    }

    pub fn with_storage(storage: salsa::Storage<Self>, system: Arc<dyn System>, root: &Utf8Path) -> Self {
        let db = Self { storage, system, files: Arc::default(), edited: Arc::default(), project: Arc::default() };
        db.project.get_or_init(|| {
            Project::builder(root.to_owned(), root.to_owned(), Vec::new(), Vec::new())
                .durability(Durability::MEDIUM)
                .new(&db)
        });
        db
    }

    /// Every file that has been asked for, present or not, sorted by path.
    pub fn known_files(&self) -> Vec<File> {
        let mut files: Vec<File> = self.files().values().copied().collect();
        files.sort_by_key(|file| file.path(self));
        files.dedup();
        files
    }

    /// Every path that has been asked for, with the file that it led to, sorted.
    pub fn known_paths(&self) -> Vec<(Utf8PathBuf, File)> {
        let mut paths: Vec<_> = self.files().iter().map(|(path, &file)| (path.clone(), file)).collect();
        paths.sort_by(|(one, _), (other, _)| one.as_str().cmp(other.as_str()));
        paths
    }

    pub fn known_file_count(&self) -> usize {
        self.files().len()
    }

    /// Says that a file's text will change often. An edit to it then costs nothing in results that owe nothing to it.
    pub fn expect_edits(&mut self, file: File) {
        if self.edited.lock().unwrap_or_else(PoisonError::into_inner).insert(file) {
            let text = file.text(self).to_owned();
            file.set_text(self).with_durability(Durability::LOW).to(text);
        }
    }

    /// Forgets the symbolic links that now lead elsewhere, and says whether there were any.
    pub fn follow_links_again(&mut self) -> bool {
        let known = self.known_file_count();
        self.files().retain(|path, file| path == file.path(self) || self.system.canonical(path) == file.path(self));
        let changed = self.known_file_count() < known;
        if changed {
            // Whatever looked up a path started from one of these, and a setter counts as a change.
            let project = self.project();
            let [root, source_root] = [project.root(self), project.source_root(self)].map(Utf8Path::to_owned);
            project.set_root(self).to(root);
            project.set_source_root(self).to(source_root);
        }
        changed
    }

    /// Reads a file again, and says whether it changed.
    pub fn reload(&mut self, file: File) -> bool {
        let source = self.system.read(file.path(self));
        self.set_source(file, source)
    }

    /// Gives a file new contents, and says whether they differ. Salsa's setters do not compare, so this does.
    pub fn set_source(&mut self, file: File, source: Source) -> bool {
        let mut changed = false;
        if file.exists(self) != source.exists {
            file.set_exists(self).to(source.exists);
            changed = true;
        }
        if file.text(self) != source.text {
            file.set_text(self).to(source.text);
            changed = true;
        }
        if file.problem(self) != source.problem.as_ref() {
            file.set_problem(self).to(source.problem);
            changed = true;
        }
        changed
    }

    /// Replaces what rustc has answered, unless it is the same.
    pub fn set_answers(&mut self, answers: &BTreeMap<String, Answers>) {
        let project = self.project();
        if project.answers(self) != answers {
            project.set_answers(self).to(answers.clone());
        }
    }

    fn files(&self) -> std::sync::MutexGuard<'_, FxHashMap<Utf8PathBuf, File>> {
        self.files.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn file(&self, path: &Utf8Path) -> File {
        if let Some(&file) = self.files().get(path) {
            return file;
        }
        // The table is not locked while reading, so that threads read side by side.
        let canonical = self.system.canonical(path);
        let Source { exists, text, problem } = self.system.read(&canonical);
        let mut files = self.files();
        let file = *files.entry(canonical.clone()).or_insert_with(|| {
            // The path is read all the time, and salsa need not record reads of what never changes.
            let file = File::builder(canonical, exists, text, problem).durability(Durability::MEDIUM);
            file.path_durability(Durability::NEVER_CHANGE).new(self)
        });
        files.insert(path.to_owned(), file);
        file
    }

    fn project(&self) -> Project {
        *self.project.get().expect("the project is set with the database")
    }
}

impl File {
    /// The path as messages show it: from the project's root where it lies inside, and with `/` between its parts.
    pub fn display_path(self, db: &dyn Db) -> String {
        let path = self.path(db);
        path.strip_prefix(db.project().root(db)).unwrap_or(path).as_str().replace(std::path::MAIN_SEPARATOR, "/")
    }
}
