//! What the unit tests share: a project in memory, a log of the queries that ran, and snapshots.

use std::sync::{Arc, Mutex};

use camino::{Utf8Path, Utf8PathBuf};
use salsa::{Database as _, Setter};

use crate::db::{Database, Db, File, Source, System};
use crate::diagnostics::{self, Diagnostic};

const ROOT: &str = "/project";

/// A project that exists only in a database.
pub struct Fixture {
    pub db: Database,
    files: Vec<File>,
    executed: Arc<Mutex<Vec<salsa::DatabaseKeyIndex>>>,
}

struct NoFiles;

impl System for NoFiles {
    fn read(&self, _: &Utf8Path) -> Source {
        Source::default()
    }
}

impl Fixture {
    /// A project of the given files, by path from its root.
    pub fn new(files: &[(&str, &str)]) -> Self {
        let executed = Arc::<Mutex<Vec<_>>>::default();
        let log = Arc::clone(&executed);
        let storage = salsa::Storage::new(Some(Box::new(move |event| {
            if let salsa::EventKind::WillExecute { database_key } = event.kind {
                log.lock().unwrap().push(database_key);
            }
        })));
        let db = Database::with_storage(storage, Arc::new(NoFiles), ROOT.into());
        let mut fixture = Self { db, files: Vec::new(), executed };
        if files.iter().any(|(path, _)| path.starts_with("src/")) {
            fixture.db.project().set_source_root(&mut fixture.db).to(Utf8Path::new(ROOT).join("src"));
        }
        for (path, text) in files {
            fixture.write(path, text);
        }
        fixture
    }

    pub fn file(&self, path: &str) -> File {
        self.db.file(&Utf8PathBuf::from(ROOT).join(path))
    }

    /// Creates or changes a file.
    pub fn write(&mut self, path: &str, text: &str) {
        let file = self.file(path);
        self.db.set_source(file, Source::text(text));
        if !self.files.contains(&file) {
            self.files.push(file);
            let mut surface = self.files.clone();
            surface.retain(|file| file.path(&self.db).extension() == Some("incn"));
            surface.sort_by_key(|file| file.path(&self.db));
            self.db.project().set_surface(&mut self.db).to(surface);
        }
    }

    /// The names of the queries that ran since the last call, in order.
    pub fn take_executed(&self) -> Vec<String> {
        let keys = std::mem::take(&mut *self.executed.lock().unwrap());
        keys.iter().map(|key| self.db.ingredient_debug_name(key.ingredient_index()).into_owned()).collect()
    }

    /// Compares the project's files, followed by `output`, with `snapshots/<folder>/<name>.snap`.
    pub fn assert_snapshot(&self, folder: &str, name: &str, output: &str) {
        let db = &self.db;
        let input: String =
            self.files.iter().map(|file| format!("----- {}\n{}\n", file.display_path(db), file.text(db))).collect();
        assert_snapshot(folder, name, &format!("{input}----- result\n{output}"));
    }

    /// Snapshots diagnostics as a terminal shows them.
    pub fn assert_diagnostics(&self, folder: &str, name: &str, mut found: Vec<Diagnostic>) {
        assert!(!found.is_empty(), "`{name}` gave no diagnostic");
        for label in found.iter().flat_map(|diagnostic| &diagnostic.labels) {
            assert!(usize::from(label.place.range.end()) <= label.place.file.text(&self.db).len());
        }
        diagnostics::sort(&self.db, &mut found);
        let output: String = found.iter().map(|it| diagnostics::render_text(&self.db, it, false)).collect();
        self.assert_snapshot(folder, name, &output);
    }
}

/// Compares `text` with `snapshots/<folder>/<name>.snap`.
pub fn assert_snapshot(folder: &str, name: &str, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(Utf8Path::new(env!("CARGO_MANIFEST_DIR")).join("snapshots").join(folder));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, text));
}

/// A source file with every construct of the grammar.
pub const SAMPLE: &str = include_str!("syntax/sample.incn");

/// `text` after one random edit of the kind that typing makes.
pub fn damage(rng: &mut fastrand::Rng, text: &str) -> String {
    const PIECES: &[&str] = &[
        "(", ")", "[", "]", "{", "}", "\"", "'", "\"\"\"", "f\"{", ":", "::", ",", ".", "=", "=>", "->", "\n",
        "\n    ", "\r", "\t", " ", "\\", "#", "@", "?", "*", "-", "|", "é", "\u{a0}", "“", "😀", "0", "1e", "_", "x",
        "self", "None", "def ", "if ", "else", "for ", "in ", "match ", "case ", "mut ", "pub ", "with ", "import ",
        "rust::", "await ", "return ",
    ];
    let range = |rng: &mut fastrand::Rng, longest: usize| {
        let start = text.floor_char_boundary(rng.usize(..=text.len()));
        start..text.floor_char_boundary(start + rng.usize(..=longest))
    };
    let (replaced, piece) = match rng.u8(..5) {
        0 => (range(rng, 3), ""),
        1 => (range(rng, 60), ""),
        2 => (range(rng, 0), &text[range(rng, 60)]),
        _ => (range(rng, 1), PIECES[rng.usize(..PIECES.len())]),
    };
    [&text[..replaced.start], piece, &text[replaced.end..]].concat()
}
