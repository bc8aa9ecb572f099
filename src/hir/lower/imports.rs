//! Imports, and the crates that a file mentions.

use super::*;
use crate::hir::Annotation;
use crate::hir::codes::RUST_STD_IMPORT;
use crate::hir::import::{Binding, Declared, Form, Import, Root};
use crate::syntax::{Node, declared_names, literal};

/// A crate's name in an import or a type.
pub struct Mention<'a> {
    pub name: Token<'a>,
    pub whole: TextRange,
    /// The annotation, with the end of the path before it.
    pub version: Option<(ast::Version<'a>, rowan::TextSize)>,
}

impl<'a> Lower<'a> {
    pub(super) fn import(&mut self, node: ast::Import<'a>) {
        let last = node.path().and_then(|path| path.segments().last());
        let alias = node.rename().and_then(ast::Rename::name);
        let (mut import, is_broken) = self.start_import(node.syntax(), node.path(), node.version(), Form::Whole);
        if is_broken {
            return self.broken_import(import, node.syntax());
        }
        if node.python().is_some() {
            import.root = Root::Python;
            // Without `as` it binds nothing that could be used, but it must still be reported.
            let name = alias.or(node.python()).map(|name| self.ident(name));
            import.bindings.extend(name.map(|name| Binding { name, alias: name }));
        } else if import.root == Root::Search && alias.is_none() && import.segments() == ["this"] {
            self.out.imports_this = true;
            return;
        }
        import.bindings.extend(last.map(|last| self.binding(last, alias)));
        self.add_import(import);
    }

    pub(super) fn import_from(&mut self, node: ast::FromImport<'a>) {
        let form = if node.star().is_some() { Form::Glob } else { Form::Items };
        let (mut import, is_broken) = self.start_import(node.syntax(), node.path(), node.version(), form);
        import.public = node.public().is_some();
        if is_broken {
            return self.broken_import(import, node.syntax());
        }
        let lists_crates = import.root == Root::Rust && import.path.is_empty();
        if lists_crates && form == Form::Glob {
            self.report(ErrorKind::Grammar.at(node.range(), "`*` cannot stand for crates").help("name each crate"));
            import.root = Root::Invalid;
        }
        for item in node.items() {
            let Some(name) = item.name() else { continue };
            let version = item.version().map(|version| (version, name.range().end()));
            if lists_crates && !self.mention_crate(Mention { name, whole: node.range(), version }) {
                import.root = Root::Invalid;
            }
            import.bindings.push(self.binding(name, item.rename().and_then(ast::Rename::name)));
        }
        self.add_import(import);
    }

    /// An import without its bindings, and whether its syntax is broken.
    fn start_import(
        &mut self,
        node: Node<'a>,
        path: Option<ast::ModulePath<'a>>,
        version: Option<ast::Version<'a>>,
        form: Form,
    ) -> (Import, bool) {
        let is_broken = self.parse.broken_line(node.range().end() - rowan::TextSize::from(1)).is_some();
        let path_range = path.map_or(node.range(), AstNode::range);
        let segments: Vec<_> = path.into_iter().flat_map(ast::ModulePath::segments).collect();
        let mut root = path.map_or(Root::Invalid, |path| self.root(path));
        if root == Root::Rust {
            self.out.rust_import_ranges.push(node.range());
            let version = version.map(|version| (version, path_range.end()));
            let mention =
                segments.first().filter(|_| !is_broken).map(|&name| Mention { name, whole: node.range(), version });
            if mention.is_some_and(|mention| !self.mention_crate(mention)) {
                root = Root::Invalid;
            }
        }
        let (spot, path_spot) = (self.spot(node.range()), self.spot(path_range));
        let path = segments.into_iter().map(|segment| self.ident(segment)).collect();
        (Import { spot, public: false, root, path, path_spot, form, bindings: Vec::new() }, is_broken)
    }

    fn root(&mut self, path: ast::ModulePath) -> Root {
        match path.root().map(Token::kind) {
            Some(Kind::RustKw) => return Root::Rust,
            Some(Kind::CrateKw) => return Root::Crate,
            Some(_) => {
                self.report(SyntaxError::unsupported(path.range(), "library imports"));
                return Root::Invalid;
            }
            None => {}
        }
        let prefix = || path.syntax().tokens().take_while(|token| token.kind() != Kind::Ident);
        let supers = prefix().filter(|token| token.kind() == Kind::SuperKw).count();
        let dots: usize = prefix().filter(|token| token.text().starts_with('.')).map(|it| it.text().len()).sum();
        match (supers, dots) {
            (0, 0) => Root::Search,
            (0, _) => Root::Up(dots - 1),
            _ => Root::Up(supers),
        }
    }

    fn broken_import(&mut self, import: Import, node: Node<'a>) {
        let bindings = declared_names(node).into_iter().map(|name| self.binding(name, None)).collect();
        let form = if import.form == Form::Glob { Form::Glob } else { Form::Items };
        self.add_import(Import { root: Root::Invalid, form, bindings, ..import });
    }

    fn binding(&mut self, name: Token, alias: Option<Token>) -> Binding {
        let name = self.ident(name);
        Binding { name, alias: alias.map_or(name, |alias| self.ident(alias)) }
    }

    fn add_import(&mut self, import: Import) {
        let Declarations { imports, names, .. } = &mut self.declarations;
        for (index, binding) in import.bindings.iter().enumerate() {
            if !self.item_names.contains_key(&binding.alias.name) {
                names.insert(binding.alias.name, Declared::Import(imports.len(), index));
            }
        }
        imports.push(import);
    }

    /// Notes that the file uses a crate, and says whether it may.
    pub(super) fn mention_crate(&mut self, mention: Mention<'a>) -> bool {
        let (range, message, help) = match (mention.name.text(), mention.version) {
            (name @ ("core" | "alloc"), _) => (
                mention.name.range(),
                format!("`rust::{name}` cannot be imported"),
                "use `rust::std`, which has all of it",
            ),
            ("std", Some((version, _))) => {
                (version.range(), "`rust::std` has no version or features".to_owned(), "remove the annotation")
            }
            ("std", None) => return true,
            _ => {
                self.crate_mentions.push(mention);
                return true;
            }
        };
        self.out.diagnostics.push(Diagnostic::error(RUST_STD_IMPORT, message).at(self.span(range)).help(help));
        false
    }

    /// Their spots come after those of all imports, so that changing an annotation renumbers nothing else.
    pub(super) fn crate_uses(&mut self) {
        for Mention { name, whole, version } in mem::take(&mut self.crate_mentions) {
            let annotation = version.and_then(|(version, path_end)| {
                let features = version.features().into_iter().flat_map(ast::Features::names);
                Some(Annotation {
                    loc: self.import_loc(TextRange::new(path_end, version.range().end())),
                    version: self.located_string(version.requirement()?)?,
                    features: features.filter_map(|feature| self.located_string(feature)).collect(),
                })
            });
            let (loc, name_loc) = (self.import_loc(whole), self.import_loc(name.range()));
            let in_tests_block = self.module.tests;
            self.out.crate_uses.push(CrateUse { name: name.text().into(), loc, name_loc, annotation, in_tests_block });
        }
        self.out.crate_uses.sort_by_key(|it| it.in_tests_block);
    }

    fn located_string(&mut self, token: Token) -> Option<(String, Loc)> {
        Some((self.decoded(literal::string(token))?, self.import_loc(token.range())))
    }

    fn import_loc(&mut self, range: TextRange) -> Loc {
        Loc { owner: Owner::Imports(self.module), spot: self.spot(range) }
    }
}
