//! One project, or one folder of loose files, with the state of its check in the background.

use std::collections::BTreeMap;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::mpsc::Sender;

use camino::{Utf8Path, Utf8PathBuf};
use gen_lsp_types as lsp;

use super::convert;
use super::documents::Documents;
use super::inbox::Event;
use crate::db::{Database, Db, File};
use crate::diagnostics::{Diagnostic, Span};
use crate::driver::{self, Options, Project, Subject};
use crate::{deps, manifest};

pub type ByPath = BTreeMap<Utf8PathBuf, Vec<lsp::Diagnostic>>;

pub struct Workspace {
    pub project: Project,
    /// The open documents that belong here.
    pub open: Vec<Utf8PathBuf>,
    /// Set when the inputs change, and cleared when a check of them starts.
    pub is_stale: bool,
    /// The number of the last check that was started.
    pub check: u64,
}

/// The result of a check in the background.
pub struct Checked {
    pub check: u64,
    pub diagnostics: ByPath,
}

impl Workspace {
    pub fn new(documents: &Arc<Documents>, path: &Utf8Path) -> Self {
        Self { project: Project::open(documents.clone(), path), open: Vec::new(), is_stale: true, check: 0 }
    }

    pub fn db(&self) -> &Database {
        &self.project.db
    }

    /// Takes in an open document's text. Only that file is read.
    pub fn reload(&mut self, path: &Utf8Path) {
        let file = self.db().file(path);
        self.is_stale |= self.project.reload_edited(file);
    }

    /// The diagnostics of one file, without checking the bodies of any other.
    pub fn check_file(&self, documents: &Documents, path: &Utf8Path) -> Vec<lsp::Diagnostic> {
        let (db, file) = (self.db(), self.db().file(path));
        let found = driver::file_diagnostics(db, file, &Options::default());
        by_path(db, documents, &found).remove(file.path(db)).unwrap_or_default()
    }

    /// Checks everything on another thread. A change to the database ends that thread without a result.
    pub fn start_check(&mut self, check: u64, documents: &Arc<Documents>, events: &Sender<Event>) {
        (self.is_stale, self.check) = (false, check);
        let (db, documents, events) = (self.db().clone(), documents.clone(), events.clone());
        let open: Vec<File> = self.open.iter().map(|path| db.file(path)).collect();
        let in_project = self.project.has_manifest();
        driver::spawn_with_large_stack(move || {
            let result = salsa::Cancelled::catch(AssertUnwindSafe(|| {
                let options = Options::default();
                let found = if in_project { driver::diagnostics(&db, &Subject::Project, &options) } else { Vec::new() };
                let mut diagnostics = by_path(&db, &documents, &found);
                // Files outside the surface are checked only while they are open.
                for file in open.iter().copied().filter(|file| !db.project().surface(&db).contains(file)) {
                    let mut own = by_path(&db, &documents, &driver::file_diagnostics(&db, file, &options));
                    diagnostics.extend(own.remove_entry(file.path(&db)));
                }
                diagnostics
            }));
            if let Ok(diagnostics) = result {
                _ = events.send(Event::Checked(Checked { check, diagnostics }));
            }
        });
    }
}

fn by_path(db: &dyn Db, documents: &Documents, found: &[Diagnostic]) -> ByPath {
    let mut by_path = ByPath::new();
    for diagnostic in found {
        for place in places(db, diagnostic) {
            let converted = convert::diagnostic(db, documents, diagnostic, place);
            by_path.entry(place.file.path(db).to_owned()).or_default().push(converted);
        }
    }
    by_path
}

/// Where a diagnostic is shown: at its first label, or in the manifest if it has none. Imports that conflict are
/// equally to blame, so each of their files shows it.
fn places(db: &dyn Db, diagnostic: &Diagnostic) -> Vec<Span> {
    let mut places: Vec<Span> = diagnostic.labels.iter().map(|label| label.place).collect();
    places.dedup_by_key(|place| place.file);
    if diagnostic.code != deps::codes::CONFLICTING_INLINE {
        places.resize(1, Span { file: manifest::file(db), range: Default::default() });
    }
    places
}
