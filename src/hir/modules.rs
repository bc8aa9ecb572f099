//! Finding the file that an import's path names, and the graph that imports make.

use camino::{Utf8Path, Utf8PathBuf};
use rustc_hash::FxHashSet;

use super::import::{Form, Import, Root};
use super::queries::declarations;
use super::{Loc, Module, Owner, RustPath, Symbol, is_std, library, scope, tests_block};
use crate::db::{Db, File, Name, Project};

/// What an import's path names, before the names in that module are looked at.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// `parent` is the module before the last segment, which in `import a.b` may be an item.
    Project {
        module: Option<File>,
        parent: Option<File>,
    },
    /// The dotted path without `std.`, which need not name a module.
    Std(String),
    Rust(RustPath),
    Python,
    Invalid,
}

/// Whether a file is Incan, rather than a manifest or a lock. A script need have no extension.
pub fn is_source(db: &dyn Db, file: File) -> bool {
    !matches!(file.path(db).extension(), Some("toml" | "lock"))
}

/// The target of each of a module's imports.
pub fn targets(db: &dyn Db, module: Module) -> &[Target] {
    #[salsa::tracked(returns(deref))]
    fn import_targets(db: &dyn Db, file: File, tests: bool) -> Vec<Target> {
        declarations(db, Module { file, tests }).imports.iter().map(|import| target(db, file, import)).collect()
    }
    import_targets(db, module.file, module.tests)
}

fn target(db: &dyn Db, file: File, import: &Import) -> Target {
    let path = import.segments();
    let first = path.first().map_or("", Name::as_str);
    match import.root {
        Root::Rust => return Target::Rust(path.into()),
        Root::Python => return Target::Python,
        Root::Invalid => return Target::Invalid,
        Root::Search if first == "std" => {
            let name = dotted(&path[1..]);
            let is_rusts = path.get(1).is_some_and(|module| library::RUST_MODULES.contains(&module.as_str()));
            let is_ours = library::unsupported_module(&name).is_some();
            return if is_rusts && !is_ours { Target::Rust(path.into()) } else { Target::Std(name) };
        }
        Root::Search | Root::Up(_) | Root::Crate => {}
    }
    let find = |path| find_module(db, file, import.root, path);
    let module = find(&path);
    let parent = path.split_last().filter(|_| import.form == Form::Whole).and_then(|(_, parent)| find(parent));
    // A file called `math.incn` that imports `math` does not mean itself.
    let in_project = || [module, parent].into_iter().flatten().any(|found| found != file);
    if import.root == Root::Search && library::UNPREFIXED.contains(&first) && !in_project() {
        return Target::Std(dotted(&path));
    }
    Target::Project { module, parent }
}

pub fn dotted(path: &[Name]) -> String {
    path.iter().map(Name::as_str).collect::<Vec<_>>().join(".")
}

/// The project file that `path` names in an import of `from`.
pub fn find_module(db: &dyn Db, from: File, root: Root, path: &[Name]) -> Option<File> {
    if root == Root::Search && path.is_empty() {
        return None;
    }
    search_folders(db, from, root).into_iter().find_map(|folder| {
        let mut base = folder.to_owned();
        base.extend(path.iter().map(Name::as_str));
        let files = ["incn", "incan"].into_iter().filter(|_| !path.is_empty()).map(|it| base.with_extension(it));
        let markers = ["mod.incn", "mod.incan", "__init__.incn", "__init__.incan"].into_iter().map(|it| base.join(it));
        files.chain(markers).map(|path| db.file(&path)).find(|file| file.exists(db))
    })
}

/// The folders in which an import of `from` looks, in order.
pub fn search_folders(db: &dyn Db, from: File, root: Root) -> Vec<&Utf8Path> {
    let project = db.project();
    let own = from.path(db).ancestors().skip(1);
    let mut folders: Vec<_> = match root {
        Root::Up(levels) => own.skip(levels).take(1).collect(),
        Root::Crate => vec![project.source_root(db)],
        _ => own
            .take(1)
            .chain(project.entry_dirs(db).iter().map(AsRef::as_ref))
            .chain([project.source_root(db)])
            .collect(),
    };
    let mut seen = FxHashSet::default();
    folders.retain(|&folder| seen.insert(folder));
    folders
}

/// The dotted paths by which `from` could import the project's other files.
pub fn nearby_modules(db: &dyn Db, from: File, root: Root) -> impl Iterator<Item = &str> {
    #[salsa::tracked(returns(deref))]
    fn modules_under(db: &dyn Db, project: Project, folder: Utf8PathBuf) -> Vec<(File, String)> {
        let dotted = |path: &Utf8Path| path.with_extension("").iter().collect::<Vec<_>>().join(".");
        let files = project.surface(db).iter();
        files.filter_map(|&file| Some((file, dotted(file.path(db).strip_prefix(&folder).ok()?)))).collect()
    }
    let folders = search_folders(db, from, root).into_iter();
    let modules = folders.flat_map(move |folder| modules_under(db, db.project(), folder.to_owned()));
    modules.filter(move |(file, _)| *file != from).map(|(_, name)| name.as_str())
}

/// The project files that a module imports, in order, each with its first import.
pub fn imported_files(db: &dyn Db, module: Module) -> &[(File, Loc)] {
    #[salsa::tracked(returns(deref))]
    fn imported_files(db: &dyn Db, file: File, tests: bool) -> Vec<(File, Loc)> {
        let module = Module { file, tests };
        let mut seen = FxHashSet::default();
        let mut found = Vec::new();
        for (import, target) in declarations(db, module).imports.iter().zip(targets(db, module)) {
            let &Target::Project { module: whole, parent } = target else { continue };
            let submodules =
                import.bindings.iter().filter_map(|it| match scope::resolve(db, file, import, target, it) {
                    Ok(Symbol::Module(submodule)) => Some(submodule),
                    _ => None,
                });
            let submodules: Vec<_> = submodules.collect();
            let named = match import.form {
                Form::Whole => parent.filter(|_| submodules.is_empty()),
                Form::Items | Form::Glob => whole,
            };
            let files = named.into_iter().chain(submodules);
            let new = files.filter(|&it| !is_std(db, it) && seen.insert(it));
            found.extend(new.map(|it| (it, Loc { owner: Owner::Imports(module), spot: import.spot })));
        }
        found
    }
    imported_files(db, module.file, module.tests)
}

/// The project files that `roots` reach through imports, each after those it imports. `with_tests` also follows the
/// imports in the roots' `module tests:` blocks, and takes in the `conftest.incn` files that serve their tests.
pub fn reachable(db: &dyn Db, roots: &[File], with_tests: bool) -> Vec<File> {
    let tested: FxHashSet<File> = roots.iter().copied().filter(|_| with_tests).collect();
    let imports = |file: File| {
        let tests = if tested.contains(&file) { tests_block(db, file) } else { None };
        let modules = [Module { file, tests: false }].into_iter().chain(tests);
        let has_tests = tested.contains(&file) && super::test_module(db, file).is_some();
        let fixtures = if has_tests { super::conftests(db, file) } else { Vec::new() };
        fixtures.into_iter().rev().chain(modules.flat_map(|module| imported_files(db, module)).map(|&(it, _)| it))
    };
    let mut seen = FxHashSet::default();
    let mut order = Vec::new();
    for &root in roots {
        let mut stack = Vec::from_iter(seen.insert(root).then(|| (root, imports(root))));
        while let Some((file, rest)) = stack.last_mut() {
            if let Some(next) = rest.find(|&next| seen.insert(next)) {
                stack.push((next, imports(next)));
            } else {
                order.push(*file);
                stack.pop();
            }
        }
    }
    order
}
