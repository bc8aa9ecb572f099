//! What the names at the top of a module stand for.
//!
//! Following a re-export reads only the other file's declarations, never its finished scope. So modules may import each
//! other in a cycle without any query depending on itself.

use rustc_hash::{FxHashMap, FxHashSet};

use super::import::{Binding, Declared, Form, Import};
use super::library::{self, is_std, std_module};
use super::modules::{Target, find_module, targets};
use super::queries::declarations;
use super::{ItemId, Module, NoExport, RustPath, Symbol, std_module_name};
use crate::db::{Db, File, Name, Project};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Scope {
    pub names: FxHashMap<Name, Symbol>,
    /// A glob import whose names cannot be listed, and which may therefore supply any name.
    open: Option<Open>,
}

#[derive(Debug, PartialEq, Eq)]
enum Open {
    Rust(RustPath),
    Failed,
}

/// A name as the code of `module` sees it: its own items and imports, the file's for a tests block, then the prelude.
pub fn lookup(db: &dyn Db, module: Module, name: Name) -> Option<Symbol> {
    let own = scope(db, module);
    if let Some(symbol) = own.names.get(&name) {
        return Some(symbol.clone());
    }
    let outer = if module.tests {
        lookup(db, Module { tests: false, ..module }, name)
    } else {
        prelude(db).names.get(&name).filter(|_| can_see_std_name(db, module.file, name)).cloned()
    };
    outer.or_else(|| match own.open.as_ref()? {
        Open::Rust(path) => Some(Symbol::Rust(path.iter().copied().chain([name]).collect())),
        Open::Failed => Some(Symbol::Invalid),
    })
}

/// Every name that [`lookup`] finds, for suggestions and completion.
pub fn names_in_scope(db: &dyn Db, module: Module) -> &[Name] {
    #[salsa::tracked(returns(deref))]
    fn names_in_scope(db: &dyn Db, file: File, tests: bool) -> Vec<Name> {
        let scopes = [tests, false].map(|tests| scope(db, Module { file, tests }));
        let builtins = prelude(db).names.keys().filter(|&&name| can_see_std_name(db, file, name));
        sorted(scopes.iter().flat_map(|scope| scope.names.keys()).chain(builtins).copied().collect())
    }
    names_in_scope(db, module.file, module.tests)
}

/// `module.name` from another file: a public item, a `from` import, or a submodule of a standard module.
pub fn export(db: &dyn Db, module: File, name: Name) -> Result<Symbol, NoExport> {
    let found = match std_module_name(db, module) {
        Some(path) => Resolver::new(db).std_member(module, path, name).map(|it| (!name.starts_with('_')).then_some(it)),
        None => Resolver::new(db).export(module, name, false).map(Some),
    };
    match found {
        Ok(Some(symbol)) => Ok(symbol),
        Err(Failure::Private(id)) => Err(NoExport::Private(id)),
        _ => Err(NoExport::Absent),
    }
}

/// Every name that [`export`] finds.
pub fn exported_names(db: &dyn Db, module: File) -> Vec<Name> {
    let mut names: Vec<Name> = scope(db, Module { file: module, tests: false }).names.keys().copied().collect();
    if let Some(path) = std_module_name(db, module) {
        let submodules = library::std_module_names().filter_map(|it| it.strip_prefix(path)?.strip_prefix('.'));
        names.extend(submodules.map(Name::from));
    }
    names.retain(|&name| export(db, module, name).is_ok());
    sorted(names)
}

fn sorted(mut names: Vec<Name>) -> Vec<Name> {
    names.sort();
    names.dedup();
    names
}

/// Names of the standard library that start with `_` are its own.
fn can_see_std_name(db: &dyn Db, file: File, name: Name) -> bool {
    !name.starts_with('_') || is_std(db, file)
}

fn prelude(db: &dyn Db) -> &Scope {
    // Without a key, salsa would intern `()` on every call, under a lock that all threads want.
    #[salsa::tracked]
    fn prelude(db: &dyn Db, _: Project) -> Scope {
        let file = std_module(db, "prelude").expect("the standard library has a prelude");
        build_scope(db, Module { file, tests: false })
    }
    prelude(db, db.project())
}

pub fn scope(db: &dyn Db, module: Module) -> &Scope {
    #[salsa::tracked]
    fn file_scope(db: &dyn Db, file: File) -> Scope {
        build_scope(db, Module { file, tests: false })
    }
    #[salsa::tracked]
    fn tests_scope(db: &dyn Db, file: File) -> Scope {
        build_scope(db, Module { file, tests: true })
    }
    if module.tests { tests_scope(db, module.file) } else { file_scope(db, module.file) }
}

fn build_scope(db: &dyn Db, module: Module) -> Scope {
    let (declarations, targets) = (declarations(db, module), targets(db, module));
    let mut scope = Scope::default();
    for (import, target) in declarations.imports.iter().zip(targets) {
        if matches!(target, Target::Std(path) if library::unsupported_module(path) == Some("logging")) {
            // That module brings a `log` of its own accord.
            scope.names.insert("log".into(), Symbol::Invalid);
        }
        if import.form != Form::Glob {
            continue;
        }
        match (target, whole_module(db, target)) {
            (Target::Rust(path), _) => _ = scope.open.get_or_insert(Open::Rust(path.clone())),
            (_, Some(source)) if source.problem(db).is_none() => {
                let public = public_names(db, source).into_iter();
                let symbol = |name| Resolver::new(db).export(source, name, true).unwrap_or(Symbol::Invalid);
                scope.names.extend(public.map(|name| (name, symbol(name))));
            }
            _ => scope.open = Some(Open::Failed),
        }
    }
    for (&name, &declared) in &declarations.names {
        let symbol = match declared {
            Declared::Item { id, .. } => Symbol::Item(id),
            Declared::Import(index, binding) => {
                let import = &declarations.imports[index];
                resolve(db, module.file, import, &targets[index], &import.bindings[binding]).unwrap_or(Symbol::Invalid)
            }
        };
        scope.names.insert(name, symbol);
    }
    scope
}

/// The module that the whole of an import's path names.
pub fn whole_module(db: &dyn Db, target: &Target) -> Option<File> {
    match target {
        Target::Project { module, .. } => *module,
        Target::Std(path) => std_module(db, path),
        Target::Rust(_) | Target::Python | Target::Invalid => None,
    }
}

/// What `import *` takes from a file.
fn public_names(db: &dyn Db, file: File) -> Vec<Name> {
    let (mut names, mut pending, mut seen) = (Vec::new(), vec![file], FxHashSet::from_iter([file]));
    while let Some(file) = pending.pop() {
        let module = Module { file, tests: false };
        let declarations = declarations(db, module);
        let is_std = is_std(db, file);
        for (&name, &declared) in &declarations.names {
            let public = match declared {
                Declared::Item { public, .. } => public,
                Declared::Import(index, _) => declarations.imports[index].public,
            };
            names.extend((public && !(is_std && name.starts_with('_'))).then_some(name));
        }
        let imports = declarations.imports.iter().zip(targets(db, module));
        let globs = imports.filter(|(import, _)| import.public && import.form == Form::Glob);
        pending.extend(globs.filter_map(|(_, target)| whole_module(db, target)).filter(|&it| seen.insert(it)));
    }
    names
}

/// Why an import gives nothing for one of its names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    NoModule,
    /// It lies in this standard module, which is not supported.
    Unsupported(&'static str),
    /// This file passes it on from a module that is missing or not supported.
    Unavailable(File),
    Absent(File),
    Private(ItemId),
    /// Re-exports lead back to where they started, from this file.
    Cycle(File),
}

/// What one name of an import in `file` stands for.
pub fn resolve(
    db: &dyn Db,
    file: File,
    import: &Import,
    target: &Target,
    binding: &Binding,
) -> Result<Symbol, Failure> {
    Resolver::new(db).binding(file, import, target, binding.name.name)
}

struct Resolver<'db> {
    db: &'db dyn Db,
    seen: FxHashSet<(File, Name, bool)>,
}

impl<'db> Resolver<'db> {
    fn new(db: &'db dyn Db) -> Self {
        Self { db, seen: FxHashSet::default() }
    }

    fn binding(&mut self, file: File, import: &Import, target: &Target, name: Name) -> Result<Symbol, Failure> {
        let whole = import.form == Form::Whole;
        match target {
            Target::Invalid => Ok(Symbol::Invalid),
            Target::Python => Err(Failure::NoModule),
            Target::Rust(path) => Ok(self.rust(path.iter().copied().chain((!whole).then_some(name)).collect())),
            Target::Std(path) if whole => match std_module(self.db, path).filter(|_| !path.starts_with('_')) {
                Some(module) => Ok(Symbol::Module(module)),
                None => self.std_member(file, path.rsplit_once('.').map_or("", |(parent, _)| parent), name),
            },
            Target::Std(path) => self.std_member(file, path, name),
            &Target::Project { module, parent } if whole => {
                self.item_or_submodule(parent, name, || module.map(Symbol::Module))
            }
            &Target::Project { module, .. } => {
                let db = self.db;
                let path = [import.segments(), vec![name]].concat();
                self.item_or_submodule(module, name, || find_module(db, file, import.root, &path).map(Symbol::Module))
            }
        }
    }

    /// Serde's two traits are the prelude's, however they are imported.
    fn rust(&mut self, path: RustPath) -> Symbol {
        let own = is_serde_trait(&path).then(|| library::std_item(self.db, "prelude", &path[1]));
        own.flatten().map_or(Symbol::Rust(path), Symbol::Item)
    }

    /// `name` in the standard module at `path`, as `user` sees it.
    fn std_member(&mut self, user: File, path: &str, name: Name) -> Result<Symbol, Failure> {
        let db = self.db;
        let full = if path.is_empty() { name.to_string() } else { format!("{path}.{name}") };
        if let Some(module) = library::unsupported_module(&full) {
            return Err(Failure::Unsupported(module));
        }
        let module = std_module(db, path).filter(|_| can_see_std_name(db, user, path.into()));
        if !can_see_std_name(db, user, name) {
            return Err(module.map_or(Failure::NoModule, Failure::Absent));
        }
        self.item_or_submodule(module, name, || std_module(db, &full).map(Symbol::Module))
    }

    fn item_or_submodule(
        &mut self,
        module: Option<File>,
        name: Name,
        submodule: impl FnOnce() -> Option<Symbol>,
    ) -> Result<Symbol, Failure> {
        let item = module.ok_or(Failure::NoModule).and_then(|module| self.export(module, name, false));
        item.or_else(|failure| submodule().ok_or(failure))
    }

    /// `name` as other files see it in `file`. Through a glob, only what is marked `pub` counts.
    fn export(&mut self, file: File, name: Name, only_public: bool) -> Result<Symbol, Failure> {
        let db = self.db;
        if file.problem(db).is_some() {
            return Ok(Symbol::Invalid);
        }
        let module = Module { file, tests: false };
        let declarations = declarations(db, module);
        let declared = declarations.names.get(&name);
        if let Some(&Declared::Item { id, public }) = declared {
            return if public { Ok(Symbol::Item(id)) } else { Err(Failure::Private(id)) };
        }
        if !self.seen.insert((file, name, only_public)) {
            return Err(Failure::Cycle(file));
        }
        let offers = |import: &Import, form| import.form == form && (import.public || !only_public);
        let targets = targets(db, module);
        if let Some(&Declared::Import(index, binding)) = declared {
            let import = &declarations.imports[index];
            if !offers(import, Form::Items) {
                return Err(Failure::Absent(file));
            }
            return match self.binding(file, import, &targets[index], import.bindings[binding].name.name) {
                Err(Failure::Cycle(_)) => Err(Failure::Cycle(file)),
                // An unused import of a missing module is only a warning there, so the user must hear of it.
                Err(Failure::NoModule | Failure::Unsupported(_) | Failure::Unavailable(_)) if !import.public => {
                    Err(Failure::Unavailable(file))
                }
                other => Ok(other.unwrap_or(Symbol::Invalid)),
            };
        }
        let globs = declarations.imports.iter().zip(targets).rev().filter(|(import, _)| offers(import, Form::Glob));
        let mut sources = globs.filter_map(|(_, target)| whole_module(db, target));
        sources.find_map(|source| self.export(source, name, true).ok()).ok_or(Failure::Absent(file))
    }
}

pub fn is_serde_trait(path: &[Name]) -> bool {
    matches!(path, [krate, name] if krate == "serde" && (name == "Serialize" || name == "Deserialize"))
}
