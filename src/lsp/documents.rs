//! The files that are open in the editor, laid over the disk.

use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use camino::{Utf8Path, Utf8PathBuf};
use gen_lsp_types::{TextDocumentContentChangeEvent as Change, Uri};
use line_index::LineIndex;
use rustc_hash::FxHashMap;

use super::convert;
use crate::db::{Problem, Source, System};
use crate::driver::Disk;

/// By canonical path.
#[derive(Default)]
pub struct Documents(RwLock<FxHashMap<Utf8PathBuf, Document>>);

struct Document {
    /// As the editor spells it, which is how it must be sent back.
    uri: Uri,
    version: i32,
    text: String,
}

impl Documents {
    pub fn open(&self, uri: Uri, version: i32, text: String) -> Utf8PathBuf {
        let path = self.path(&uri);
        self.write().insert(path.clone(), Document { uri, version, text });
        path
    }

    pub fn change(&self, uri: &Uri, version: i32, changes: Vec<Change>) -> Option<Utf8PathBuf> {
        let path = self.path(uri);
        let mut documents = self.write();
        let document = documents.get_mut(&path)?;
        document.version = version;
        for change in changes {
            match change {
                Change::TextDocumentContentChangeWholeDocument(whole) => document.text = whole.text,
                Change::TextDocumentContentChangePartial(part) => {
                    let range = convert::text_range(&document.text, &LineIndex::new(&document.text), part.range);
                    document.text.replace_range(std::ops::Range::<usize>::from(range), &part.text);
                }
            }
        }
        Some(path)
    }

    pub fn close(&self, uri: &Uri) -> Utf8PathBuf {
        let path = self.path(uri);
        self.write().remove(&path);
        path
    }

    /// An open document keeps the path that it was opened under, whatever has become of the file.
    pub fn path(&self, uri: &Uri) -> Utf8PathBuf {
        let open = self.documents().iter().find(|(_, it)| it.uri == *uri).map(|(path, _)| path.clone());
        open.unwrap_or_else(|| self.canonical(&convert::path(uri)))
    }

    pub fn uri(&self, path: &Utf8Path) -> Uri {
        self.documents().get(path).map_or_else(|| convert::uri(path), |document| document.uri.clone())
    }

    /// `None` if the file is not open.
    pub fn version(&self, path: &Utf8Path) -> Option<i32> {
        self.documents().get(path).map(|document| document.version)
    }

    pub fn paths(&self) -> Vec<Utf8PathBuf> {
        self.documents().keys().cloned().collect()
    }

    fn documents(&self) -> RwLockReadGuard<'_, FxHashMap<Utf8PathBuf, Document>> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self) -> RwLockWriteGuard<'_, FxHashMap<Utf8PathBuf, Document>> {
        self.0.write().unwrap_or_else(PoisonError::into_inner)
    }
}

impl System for Documents {
    fn read(&self, path: &Utf8Path) -> Source {
        match self.documents().get(path) {
            Some(document) if document.text.len() as u64 > Source::MAX_BYTES => Source::failed(Problem::TooLarge),
            // A byte-order mark stays, because the editor's columns count it.
            Some(document) => Source::text(&document.text),
            None => Disk.read(path),
        }
    }

    /// A file that has not been saved yet has no real path, but its folder may.
    fn canonical(&self, path: &Utf8Path) -> Utf8PathBuf {
        match (path.parent(), path.file_name()) {
            (Some(folder), Some(name)) if !path.exists() => Disk.canonical(folder).join(name),
            _ => Disk.canonical(path),
        }
    }
}
