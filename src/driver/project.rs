//! Finding a project and filling the database's inputs from it.

use std::collections::BTreeMap;
use std::sync::Arc;

use camino::{Utf8Path, Utf8PathBuf};
use salsa::Setter;

use super::Result;
use super::codes::{NO_PROJECT, NOT_FOUND};
use super::disk::absolute;
use super::snippet::{self, is_snippet};
use super::surface::{has_source_extension, sources_under};
use super::threads::in_parallel;
use crate::db::{Database, Db, File, Source, System, file_from_root};
use crate::deps::{self, Unit};
use crate::diagnostics::{Diagnostic, closest};
use crate::manifest::{self, manifest};

/// A loaded project, or the surroundings of a single file.
pub struct Project {
    pub db: Database,
    /// The folder of the file that is being run or checked, if there is just one.
    entry_dir: Option<Utf8PathBuf>,
}

impl Project {
    /// Loads the project that holds an absolute path. The contents of files come from `system`, and the lists of
    /// folders from the disk.
    pub fn open(system: Arc<dyn System>, path: &Utf8Path) -> Self {
        let root = Self::find_root(&*system, path);
        let mut project = Self { db: Database::new(system, &root), entry_dir: None };
        project.update_layout();
        project
    }

    /// The nearest folder with a manifest, or else the file's own.
    pub fn find_root(system: &dyn System, path: &Utf8Path) -> Utf8PathBuf {
        let real = system.canonical(path);
        let mut folders = path.ancestors().chain(real.ancestors());
        let own = if real.is_dir() { &real } else { real.parent().unwrap_or(&real) };
        system.canonical(folders.find(|it| system.read(&it.join(manifest::FILE_NAME)).exists).unwrap_or(own))
    }

    /// Reads everything again, and says whether anything changed. What did not change is not computed again.
    pub fn refresh(&mut self) -> bool {
        let relinked = self.db.follow_links_again();
        let changed = self.db.known_files().into_iter().filter(|&file| self.reload(file)).count();
        let changed = self.update_layout() || relinked || changed > 0;
        if changed {
            // rustc's answers go by places in bodies, where something else may stand now.
            self.db.set_answers(&BTreeMap::new());
        }
        changed
    }

    fn reload(&mut self, file: File) -> bool {
        !is_snippet(&self.db, file) && self.db.reload(file)
    }

    /// Reads one file again that is being edited, and says whether it changed.
    pub fn reload_edited(&mut self, file: File) -> bool {
        self.db.expect_edits(file);
        // A new manifest changes the surface, but the editor saves it before that matters.
        self.reload(file) | (file == manifest::file(&self.db) && self.update_entry_dirs())
    }

    pub fn root(&self) -> &Utf8Path {
        self.db.project().root(&self.db)
    }

    /// Makes `file` the entry file, whose folder is searched for imports.
    pub fn enter(&mut self, file: File) {
        self.entry_dir = file.path(&self.db).parent().map(Utf8Path::to_owned);
        self.update_entry_dirs();
    }

    pub fn has_manifest(&self) -> bool {
        manifest::file(&self.db).exists(&self.db)
    }

    pub fn require_manifest(&self, command: &str) -> Result<()> {
        if self.has_manifest() {
            return Ok(());
        }
        let error = Diagnostic::error(
            NO_PROJECT,
            format!("`incan {command}` needs a project, but there is no incan.toml here or above"),
        );
        let or_file = if matches!(command, "build" | "run" | "check") {
            format!(", or name a file: `incan {command} FILE.incn`")
        } else {
            String::new()
        };
        Err(error.help(format!("make one with `incan init`{or_file}")).into())
    }

    /// Fails if the manifest is unreadable or meant for another compiler, as nothing else is then worth saying.
    pub fn require_usable_manifest(&self) -> Result<()> {
        let found = manifest::diagnostics(&self.db);
        let unusable = manifest(&self.db).incomplete || !manifest::is_for_this_compiler(&self.db);
        if unusable { Err(super::Errors(found.to_vec())) } else { Ok(()) }
    }

    /// The file at an absolute path, or the source files under it if it is a folder.
    pub fn files_at(&self, path: &Utf8Path) -> Vec<File> {
        let db = &self.db;
        if !path.is_dir() {
            return Some(db.file(path)).filter(|it| it.exists(db)).into_iter().collect();
        }
        let mut files = in_parallel(db, &sources_under(path), |db, path| db.file(path));
        // The standard library's order is the same, and it skips the common start quickly.
        files.sort_by_cached_key(|file| file.path(db).as_std_path());
        files.dedup();
        files
    }

    /// The program that a command line names: a script, a file, or by default the main script.
    pub fn script(&mut self, name: Option<&str>, command: &str) -> Result<Unit> {
        let scripts = deps::declared_scripts(&self.db);
        let only = scripts.first().filter(|_| name.is_none() && scripts.len() == 1);
        let (file, name) = match (scripts.iter().find(|(it, _)| it == name.unwrap_or("main")).or(only), name) {
            (Some((name, file)), _) => (*file, Some(name.as_str())),
            (None, Some(path)) if absolute(path.into())?.is_file() => (self.db.file(&absolute(path.into())?), None),
            (None, _) => return Err(self.no_such_script(name, command, &scripts)),
        };
        self.enter(file);
        Ok(Unit::script(&self.db, file, name))
    }

    fn no_such_script(&self, name: Option<&str>, command: &str, scripts: &[(String, File)]) -> super::Errors {
        let names: Vec<&str> = scripts.iter().map(|(name, _)| name.as_str()).collect();
        let error = |message: String| Diagnostic::error(NOT_FOUND, message);
        let mistakes = manifest::diagnostics(&self.db);
        match (name, self.require_manifest(command)) {
            (Some(name), found) if found.is_err() || has_source_extension(name.into()) => {
                error(format!("there is no file `{name}`"))
            }
            (_, Err(no_project)) => return no_project,
            _ if mistakes.iter().any(Diagnostic::is_error) => return super::Errors(mistakes.to_vec()),
            (None, _) if names.is_empty() => error("the project has no entry point".to_owned())
                .help("create `src/main.incn`, or name another file under `[project.scripts]` in incan.toml"),
            (name, _) => {
                let name = name.unwrap_or("main");
                let error = error(format!("the project has no script or file `{name}`"));
                match closest(name, names.iter().copied()) {
                    Some(near) => error.help(format!("did you mean `{near}`?")),
                    None if names.is_empty() => {
                        error.help("scripts are declared under `[project.scripts]` in incan.toml")
                    }
                    None => error.help(format!("name one of its scripts: {}", names.join(", "))),
                }
            }
        }
        .into()
    }

    /// The program for `run -c`.
    pub fn snippet(&mut self, code: &str) -> Unit {
        let file = file_from_root(&self.db, snippet::FILE_NAME);
        self.db.set_source(file, Source::text(snippet::with_main(code)));
        self.enter(file);
        Unit::script(&self.db, file, None)
    }

    fn update_layout(&mut self) -> bool {
        let (db, inputs) = (&self.db, self.db.project());
        let root = inputs.root(db);
        let surface = if self.has_manifest() { self.files_at(root) } else { Vec::new() };
        let marks_a_project =
            |it: &&Utf8Path| self.has_manifest() || it.join("src").is_dir() || it.join("Cargo.toml").is_file();
        let base = root.ancestors().find(marks_a_project).unwrap_or(root);
        let source_root = Some(base.join("src")).filter(|it| it.is_dir()).unwrap_or_else(|| base.to_owned());

        let (new_surface, new_root) = (inputs.surface(db) != surface, inputs.source_root(db) != source_root);
        if new_surface {
            inputs.set_surface(&mut self.db).to(surface);
        }
        if new_root {
            inputs.set_source_root(&mut self.db).to(source_root);
        }
        self.update_entry_dirs() || new_surface || new_root
    }

    fn update_entry_dirs(&mut self) -> bool {
        let (db, inputs) = (&self.db, self.db.project());
        let mut dirs: Vec<Utf8PathBuf> = match &self.entry_dir {
            Some(dir) => vec![dir.clone()],
            None if !self.has_manifest() => vec![inputs.root(db).to_owned()],
            None => deps::declared_scripts(db)
                .iter()
                .filter_map(|(_, file)| Some(file.path(db).parent()?.to_owned()))
                .collect(),
        };
        dirs.dedup();
        let changed = inputs.entry_dirs(db) != dirs;
        if changed {
            inputs.set_entry_dirs(&mut self.db).to(dirs);
        }
        changed
    }

    /// The name in the manifest, or else one made from the folder's.
    pub fn name(&self) -> String {
        manifest(&self.db).name.clone().unwrap_or_else(|| name_from_folder(self.root()))
    }
}

pub(super) fn name_from_folder(folder: &Utf8Path) -> String {
    let name =
        folder.file_name().unwrap_or_default().replace(|it: char| !it.is_alphanumeric() && !"_.".contains(it), "-");
    let name = name.trim_matches(|it: char| !it.is_alphanumeric());
    if manifest::is_project_name(name) { name.to_owned() } else { "app".to_owned() }
}
