//! A file's diagnostics, and among them those about its imports.

use std::cell::LazyCell;

use rowan::TextRange;
use rustc_hash::FxHashSet;

use super::codes::{HIDDEN_IMPORT, MISSING_IMPORT, MISSING_MODULE, NOT_SUPPORTED, RUST_STD_IMPORT};
use super::import::{Binding, Declared, Form, Import, Root};
use super::modules::{Target, dotted, nearby_modules, search_folders, targets};
use super::queries::{declarations, lowered};
use super::scope::{self, Failure};
use super::{Loc, Module, Owner, Spot, Symbol, exported_names, item, library, modules_in, parse, span};
use crate::db::{Db, File, Name};
use crate::diagnostics::{Diagnostic, Edit, Fix, Severity, Span, closest, unreadable};
use crate::syntax::{Element, Kind};

/// A file's errors that need no types: encoding, syntax, what is not supported yet, imports, duplicate declarations.
#[salsa::tracked(returns(clone))]
pub fn diagnostics(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let mut found = own_diagnostics(db, file);
    let used = LazyCell::new(|| used_names(db, file));
    for module in modules_in(db, file) {
        for (import, target) in declarations(db, module).imports.iter().zip(targets(db, module)) {
            ImportCheck { db, module, import, target }.run(&|name| used.contains(&name), &mut found);
        }
    }
    found
}

/// Those of [`diagnostics`] that leave the file's crates in doubt, and so stop `incan lock`.
pub fn crate_import_errors(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let imports = &lowered(db, file).rust_import_ranges;
    let mut errors = own_diagnostics(db, file);
    let in_import = |place: Span| {
        let next = imports.partition_point(|import| import.end() < place.range.start());
        imports.get(next).is_some_and(|import| import.start() <= place.range.start())
    };
    errors.retain(|it| file.problem(db).is_some() || it.labels.first().is_some_and(|label| in_import(label.place)));
    errors
}

/// What is wrong with a file whatever the other files say.
fn own_diagnostics(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    unreadable(db, file).into_iter().chain(lowered(db, file).diagnostics.iter().cloned()).collect()
}

/// Every name that starts an expression, a type, a pattern or a decorator somewhere in the file.
fn used_names(db: &dyn Db, file: File) -> FxHashSet<Name> {
    let nodes = parse(db, file).root().descendants().filter_map(Element::into_node);
    let paths = nodes.filter(|node| matches!(node.kind(), Kind::NameExpr | Kind::Path));
    paths.filter_map(|node| node.tokens().next()).map(|token| token.text().into()).collect()
}

struct ImportCheck<'db> {
    db: &'db dyn Db,
    module: Module,
    import: &'db Import,
    target: &'db Target,
}

impl ImportCheck<'_> {
    fn run(&self, is_used: &dyn Fn(Name) -> bool, found: &mut Vec<Diagnostic>) {
        let (db, import) = (self.db, self.import);
        if let (Target::Rust(_), Root::Search) = (self.target, import.root) {
            found.push(self.rust_without_prefix());
        }
        let has_module = scope::whole_module(db, self.target).is_some();
        if import.form == Form::Glob && !has_module && !matches!(self.target, Target::Rust(_) | Target::Invalid) {
            return found.push(self.no_module(None));
        }
        let results =
            import.bindings.iter().map(|it| (it, scope::resolve(db, self.module.file, import, self.target, it)));
        let results: Vec<_> = results.collect();
        let is_folder = import.path.is_empty() || results.iter().any(|(_, result)| result.is_ok());
        // The names of one missing module share one diagnostic, which is an error if any of them is used.
        let mut missing: Vec<Diagnostic> = Vec::new();
        for (binding, result) in results {
            let submodule = (import.form == Form::Items && (is_folder || has_module)).then_some(binding);
            let mut diagnostic = match result {
                Err(Failure::NoModule | Failure::Unsupported(_)) => self.no_module(submodule),
                Err(Failure::Unavailable(file)) => self.unavailable(binding, file),
                Err(Failure::Absent(file) | Failure::Cycle(file)) => {
                    found.push(self.absent(binding, file));
                    continue;
                }
                Err(Failure::Private(id)) => {
                    found.push(self.private(binding, id));
                    continue;
                }
                Ok(symbol) => {
                    found.extend(self.hidden(binding, &symbol));
                    continue;
                }
            };
            let is_unknown_std = matches!((self.target, result), (Target::Std(_), Err(Failure::NoModule)));
            if !(import.public || is_unknown_std || is_used(binding.alias.name)) {
                diagnostic.severity = Severity::Warning;
            }
            match missing.last_mut().filter(|last| last.message == diagnostic.message) {
                Some(last) => last.severity = last.severity.min(diagnostic.severity),
                None => missing.push(diagnostic),
            }
        }
        found.append(&mut missing);
    }

    fn span(&self, spot: Spot) -> Span {
        span(self.db, Loc { owner: Owner::Imports(self.module), spot })
    }

    /// The import's path, or that with one of its names after it, names no module that we have.
    fn no_module(&self, submodule: Option<&Binding>) -> Diagnostic {
        let place = self.span(submodule.map_or(self.import.path_spot, |it| it.name.spot));
        let name = submodule.map(|it| it.name.name);
        match self.target {
            Target::Python => Diagnostic::error(NOT_SUPPORTED, "not supported yet: Python imports")
                .at(self.span(self.import.spot))
                .help("use a Rust crate instead: `import rust::name`"),
            Target::Std(path) => {
                let parts = [path.as_str()].into_iter().chain(name.map(|it| it.as_str())).filter(|it| !it.is_empty());
                self.no_std_module(&parts.collect::<Vec<_>>().join("."), name.is_some(), place)
            }
            _ => self.no_project_module(&[self.import.segments(), Vec::from_iter(name)].concat(), place),
        }
    }

    fn no_project_module(&self, path: &[Name], place: Span) -> Diagnostic {
        let (db, name) = (self.db, dotted(path));
        let root = db.project().root(db);
        let folders = search_folders(db, self.module.file, self.import.root);
        let tried = folders.iter().map(|folder| {
            let file = folder.strip_prefix(root).unwrap_or(folder).join(name.replace('.', "/"));
            format!("`{}.incn`", file.as_str().replace(std::path::MAIN_SEPARATOR, "/"))
        });
        let error = Diagnostic::error(MISSING_MODULE, format!("cannot find module `{name}`"))
            .at(place)
            .note(format!("looked for {}", tried.collect::<Vec<_>>().join(", ")));
        match closest(&name, nearby_modules(db, self.module.file, self.import.root)) {
            Some(near) => self.suggest_path(error, path.len() > self.import.path.len(), near),
            None if let (Root::Search, Some(way)) = (self.import.root, library::instead_of_python(&path[0])) => {
                error.help(format!("Python's `{}` does not exist here: {way}", path[0]))
            }
            None if self.import.root != Root::Search || path.len() > 1 => {
                error.help("create that file, or correct the path")
            }
            None => error.help(format!("create the file; or, if this is a Rust crate, write `rust::{}`", path[0])),
        }
    }

    fn no_std_module(&self, path: &str, ends_in_item: bool, place: Span) -> Diagnostic {
        let Some(module) = library::unsupported_module(path) else {
            let error = Diagnostic::error(MISSING_MODULE, format!("unknown standard module `std.{path}`")).at(place);
            return match closest(path, library::std_module_names()) {
                Some(near) => self.suggest_path(error, ends_in_item, &format!("std.{near}")),
                None => error.help("Rust's library is `rust::std`, and any crate is `rust::name`"),
            };
        };
        let error = Diagnostic::error(NOT_SUPPORTED, format!("not supported yet: std.{module}")).at(place);
        if library::RUST_MODULES.contains(&module) {
            return error.help(format!("for Rust's module of that name, write `rust::std::{module}`"));
        }
        error.help("a Rust crate can do the job: `import rust::name`")
    }

    /// Offers another module. If the wrong one `ends_in_item`, as in `from a import b`, the last name is the item's.
    fn suggest_path(&self, error: Diagnostic, ends_in_item: bool, near: &str) -> Diagnostic {
        let written = self.import.path.iter().map(|segment| self.span(segment.spot).range).reduce(TextRange::cover);
        let prefix = format!("{}.", dotted(&self.import.segments()));
        match (written, near.strip_prefix(&prefix).or(written.is_none().then_some(near))) {
            (Some(range), _) if !ends_in_item => error.suggest(Span { file: self.module.file, range }, near, near),
            (_, Some(item)) if !item.contains('.') => {
                let place = error.labels[0].place;
                error.suggest(place, near, item)
            }
            _ => error.help(format!("did you mean `{near}`?")),
        }
    }

    fn unavailable(&self, binding: &Binding, file: File) -> Diagnostic {
        let (name, file) = (binding.name.name, file.display_path(self.db));
        Diagnostic::error(MISSING_MODULE, format!("`{name}` comes from a module that is not available"))
            .at(self.span(binding.name.spot))
            .help(format!("mend its import in `{file}`"))
    }

    fn absent(&self, binding: &Binding, file: File) -> Diagnostic {
        let (name, place) = (binding.name.name, self.span(binding.name.spot));
        let module = match library::std_module_name(self.db, file) {
            Some(module) => format!("std.{module}"),
            None => file.display_path(self.db),
        };
        let error = Diagnostic::error(MISSING_IMPORT, format!("`{module}` has no item `{name}`")).at(place);
        match library::std_module_with(self.db, name).filter(|_| matches!(self.target, Target::Std(_))) {
            Some(other) => error.help(format!("import it from `std.{other}`")),
            None => error.did_you_mean(place, &name, exported_names(self.db, file).iter().map(Name::as_str)),
        }
    }

    fn private(&self, binding: &Binding, id: super::ItemId) -> Diagnostic {
        let declaration = span(self.db, Loc { owner: Owner::Item(id), spot: item(self.db, id).name.spot });
        let message = format!("`{}` is private to `{}`", id.name, id.module.file.display_path(self.db));
        Diagnostic::error(MISSING_IMPORT, message)
            .at(self.span(binding.name.spot))
            .label(declaration, "declared here")
            .help("put `pub` before its declaration")
    }

    /// A warning if the name that this binding brings means something else in the module.
    fn hidden(&self, binding: &Binding, symbol: &Symbol) -> Option<Diagnostic> {
        let (db, name) = (self.db, binding.alias.name);
        let winner = scope::scope(db, self.module).names.get(&name)?;
        if winner == symbol || [winner, symbol].contains(&&Symbol::Invalid) || name == "_" {
            return None;
        }
        let declarations = declarations(db, self.module);
        let other = match *declarations.names.get(&name)? {
            Declared::Item { id, .. } => span(db, Loc { owner: Owner::Item(id), spot: item(db, id).name.spot }),
            Declared::Import(import, binding) => self.span(declarations.imports[import].bindings[binding].alias.spot),
        };
        let warning = Diagnostic::warning(HIDDEN_IMPORT, format!("this import of `{name}` is hidden"));
        let warning = warning.at(self.span(binding.alias.spot)).label(other, "the name means this instead");
        Some(warning.help("remove the import, or give it another name with `as`"))
    }

    fn rust_without_prefix(&self) -> Diagnostic {
        let place = self.span(self.import.path_spot);
        let path = dotted(&self.import.segments()).replace('.', "::");
        let edits = vec![Edit { place, text: format!("rust::{path}") }];
        Diagnostic::warning(RUST_STD_IMPORT, format!("`{path}` is not an Incan module, and is read as Rust's"))
            .at(place)
            .help(format!("write `rust::{path}`"))
            .fix(Fix { title: format!("Change to `rust::{path}`"), safe: true, edits })
    }
}
