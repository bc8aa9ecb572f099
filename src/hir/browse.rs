//! Questions about imports that only an editor asks. They go by position, so they are not queries.

use rowan::TextRange;

use super::import::{Import, Root};
use super::modules::{Target, dotted, find_module, nearby_modules, targets};
use super::queries::declarations;
use super::{Loc, Module, Owner, Spot, Symbol, library, scope, span};
use crate::db::{Db, Name};

/// What the name at `range` stands for, where that is a segment, an item or an alias in an import.
pub fn import_symbol(db: &dyn Db, module: Module, range: TextRange) -> Option<Symbol> {
    let (import, target) = import_at(db, module, range)?;
    let is_here = |spot| range_of(db, module, spot) == range;
    if let Some(binding) = import.bindings.iter().find(|it| is_here(it.name.spot) || is_here(it.alias.spot)) {
        return scope::resolve(db, module.file, import, target, binding).ok();
    }
    let path = &import.segments()[..=import.path.iter().position(|segment| is_here(segment.spot))?];
    match target {
        Target::Rust(_) => Some(Symbol::Rust(path.into())),
        Target::Std(_) => library::std_module(db, &std_path(path)).map(Symbol::Module),
        _ => find_module(db, module.file, import.root, path).map(Symbol::Module),
    }
}

/// The names of the modules that may follow the first `length` segments of the import at `range`.
pub fn submodules(db: &dyn Db, module: Module, range: TextRange, length: usize) -> Vec<String> {
    let Some((import, _)) = import_at(db, module, range) else { return Vec::new() };
    let mut modules: Vec<String> = nearby_modules(db, module.file, import.root).map(str::to_owned).collect();
    if import.root == Root::Search {
        modules.extend(library::std_module_names().map(|name| format!("std.{name}")).chain(["rust".to_owned()]));
    }
    let prefix: String = import.path.iter().take(length).map(|segment| format!("{}.", segment.name)).collect();
    let next = modules.iter().filter_map(|module| module.strip_prefix(&prefix)?.split('.').next());
    let mut names: Vec<String> = next.filter(|name| !matches!(*name, "mod" | "__init__")).map(str::to_owned).collect();
    names.sort();
    names.dedup();
    names
}

/// The names that a module's imports bind, globs aside, with their meanings.
pub fn imported_names(db: &dyn Db, module: Module) -> impl Iterator<Item = (Name, &Symbol)> {
    let imports = declarations(db, module).imports.iter();
    let names = imports.flat_map(|import| &import.bindings).map(|binding| binding.alias.name);
    names.filter_map(move |name| Some((name, scope::scope(db, module).names.get(&name)?)))
}

fn import_at(db: &dyn Db, module: Module, range: TextRange) -> Option<(&Import, &Target)> {
    let mut imports = declarations(db, module).imports.iter().zip(targets(db, module));
    imports.find(|(import, _)| range_of(db, module, import.spot).contains_range(range))
}

fn range_of(db: &dyn Db, module: Module, spot: Spot) -> TextRange {
    span(db, Loc { owner: Owner::Imports(module), spot }).range
}

fn std_path(path: &[Name]) -> String {
    dotted(path.strip_prefix(&["std".into()]).unwrap_or(path))
}
