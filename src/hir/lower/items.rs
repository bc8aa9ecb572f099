//! The declarations of a module.

use super::*;
use crate::hir::import::Declared;
use crate::syntax::declared_names;

impl<'a> Lower<'a> {
    /// In a `refused` block, imports still count but items only take their names.
    pub(super) fn declarations(&mut self, decls: impl Iterator<Item = ast::Decl<'a>>, refused: bool) {
        for decl in decls {
            match decl {
                ast::Decl::Import(it) => self.import(it),
                ast::Decl::FromImport(it) => self.import_from(it),
                ast::Decl::TestsBlock(it) => self.tests_block(it),
                ast::Decl::When(it) => self.declarations(it.decls(), true),
                ast::Decl::Docstring(_) => {}
                ast::Decl::Refused(_) => self.refused_item(decl),
                _ if refused => self.refused_item(decl),
                ast::Decl::Function(it) => self.item(it.name(), it.public(), true, |this, item| {
                    let function = this.function(it, FnId { item, method: None }, None)?;
                    Some((Vec::new(), ItemKind::Function(function)))
                }),
                ast::Decl::TypeDecl(it) => self.item(it.name(), it.public(), false, |this, id| {
                    let (decorators, dropped) = this.decorators(it.decorators(), None);
                    let mut decl = this.type_decl(it, id)?;
                    decl.incomplete |= dropped;
                    Some((decorators, ItemKind::Type(decl)))
                }),
                ast::Decl::Alias(it) => self.item(it.name(), it.public(), false, |this, _| {
                    let target = it.target().filter(|target| !this.is_broken(target.range()))?;
                    let kind =
                        ItemKind::Alias { type_params: this.type_params(it.type_params()), target: this.ty(target) };
                    Some((this.decorators(it.decorators(), None).0, kind))
                }),
                ast::Decl::ValueDecl(it) => self.item(it.name(), it.public(), false, |this, id| {
                    let value = it.value().filter(|value| !this.is_broken(value.range()))?;
                    let ty = it.ty().map(|ty| this.ty(ty));
                    let kind =
                        if it.static_token().is_some() { ItemKind::Static { ty: ty? } } else { ItemKind::Const { ty } };
                    this.value_body(BodyId::Initializer(id), Some(value), it.range());
                    Some((this.decorators(it.decorators(), None).0, kind))
                }),
            }
        }
    }

    fn tests_block(&mut self, block: ast::TestsBlock<'a>) {
        if self.module.tests || self.out.tests.is_some() {
            let error =
                ErrorKind::Grammar.at(block.syntax().header(), "a file may have only one `module tests:` block");
            return self.report(error.help("move these declarations into the first one"));
        }
        let mut tests = Lower::new(self.parse, Module { tests: true, ..self.module }, self.is_std, self.out);
        tests.declarations(block.decls(), false);
        self.out.tests = Some(tests.finish());
    }

    /// Declares an item. `lower` gives its decorators and kind, or nothing if it is broken.
    fn item(
        &mut self,
        name: Option<Token<'a>>,
        public: Option<Token>,
        is_function: bool,
        lower: impl FnOnce(&mut Self, ItemId) -> Option<(Vec<Decorator>, ItemKind)>,
    ) {
        let Some(token) = name else { return };
        let name = Name::from(token.text());
        if name == "std" {
            self.invalid_declaration(token.range(), "`std` is the standard library's name", "choose another name");
        }
        let (first, repeat) = self.item_names.get(&name).copied().unwrap_or((token.range(), 0));
        let id = ItemId { module: self.module, name, repeat };
        // A second function is still checked. A second type would see the first wherever it named itself.
        let is_kept = repeat == 0 || (is_function && repeat < u16::MAX);
        let lowered = is_kept.then(|| {
            self.numbered(|this| {
                let name = this.ident(token);
                let (decorators, kind) = lower(this, id).unwrap_or((Vec::new(), ItemKind::Invalid));
                Item { name, public: public.is_some(), decorators, kind }
            })
        });
        if repeat > 0 && !self.is_std {
            self.repeated_item(token, first, lowered.as_ref().map(|(item, _)| item));
        }
        if let Some((item, spots)) = lowered {
            self.item_names.insert(name, (first, repeat + 1));
            self.add_item(id, item, spots);
        }
    }

    fn repeated_item(&mut self, name: Token, first_range: TextRange, second: Option<&Item>) {
        let id = ItemId { module: self.module, name: name.text().into(), repeat: 0 };
        let Some(first) = self.out.items.get_mut(&id) else { return };
        let is_overload = takes_type_token(first) || second.is_some_and(takes_type_token);
        if let (ItemKind::Function(first), Some(_)) = (&mut Arc::make_mut(first).kind, second) {
            // A call may be meant for either.
            first.incomplete = true;
        }
        if is_overload {
            self.report(SyntaxError::unsupported(name.range(), "function overloads"));
        } else {
            self.duplicate("item", name, first_range);
        }
    }

    fn add_item(&mut self, id: ItemId, item: Item, spots: Vec<TextRange>) {
        if id.repeat == 0 {
            self.declarations.names.insert(id.name, Declared::Item { id, public: item.public });
        }
        self.declarations.items.push(id);
        self.out.items.insert(id, Arc::new(item));
        self.out.spots.insert(Owner::Item(id), spots);
    }

    /// Takes the names that a refused declaration was meant to have, unless something else has them.
    fn refused_item(&mut self, decl: ast::Decl<'a>) {
        for token in declared_names(decl.syntax()) {
            let id = ItemId { module: self.module, name: token.text().into(), repeat: 0 };
            self.refused_names.push((id, token.range()));
        }
    }

    pub(super) fn add_refused_items(&mut self) {
        for (id, range) in mem::take(&mut self.refused_names) {
            if !self.declarations.names.contains_key(&id.name) {
                self.add_item(id, Item::invalid(Ident { name: id.name, spot: Spot(0) }), vec![range]);
            }
        }
    }

    /// The decorators that we support, and whether one was left out. A function's arguments become bodies too.
    pub(super) fn decorators(
        &mut self,
        nodes: impl Iterator<Item = ast::Decorator<'a>>,
        function: Option<FnId>,
    ) -> (Vec<Decorator>, bool) {
        let (mut decorators, mut dropped) = (Vec::new(), false);
        for (index, node) in nodes.enumerate() {
            let widest = node.args().count().saturating_sub(1).min(MAX_WIDTH);
            if !self.fits(index, "decorators", node.range()) || !self.fits(widest, "arguments", node.range()) {
                return (decorators, true);
            }
            let words: Vec<_> = node.path().into_iter().flat_map(ast::Path::segments).map(Token::text).collect();
            let construct = match words[..] {
                ["rust", "allow"] => continue,
                ["rust", "extern"] => Some("@rust.extern"),
                ["rust", ..] => Some("Rust attributes"),
                ["no_implicit_coercion"] => Some("newtype coercion"),
                _ => None,
            };
            if construct.is_some() || (self.is_broken(node.range()) && words != ["derive"]) {
                construct.into_iter().for_each(|it| self.report(SyntaxError::unsupported(node.range(), it)));
                dropped = true;
                continue;
            }
            let body = |arg: usize| function.map(|id| BodyId::DecoratorArg(id, decorators.len() as u16, arg as u16));
            let args = node.args().enumerate().map(|(index, arg)| self.decorator_arg(arg, body(index))).collect();
            decorators.push(Decorator { path: self.path(node.path()), spot: self.spot(node.range()), args });
        }
        (decorators, dropped)
    }

    fn decorator_arg(&mut self, arg: ast::Arg<'a>, body: Option<BodyId>) -> DecoratorArg {
        let (name, spot) = (arg.name().map(|name| self.ident(name)), self.spot(arg.range()));
        if let Some(ty) = arg.ty() {
            return DecoratorArg { name, spot, value: DecoratorValue::Type(self.ty(ty)) };
        }
        let (expr, spots) = self.numbered(|this| this.expr_or(arg.value(), arg.range()));
        let value = match &expr.kind {
            ExprKind::Literal(literal) => DecoratorValue::Literal(literal.clone()),
            _ => arg.value().and_then(|it| self.expr_as_path(it)).map_or(DecoratorValue::Other, DecoratorValue::Path),
        };
        if let Some(id) = body {
            self.body(id, arg.range(), |this| {
                this.spots = spots;
                vec![expr.into_stmt()]
            });
        }
        DecoratorArg { name, spot, value }
    }
}

/// Whether it is a function with a `Type[T]` parameter, by which overloads are told apart.
fn takes_type_token(item: &Item) -> bool {
    let ItemKind::Function(function) = &item.kind else { return false };
    let is_token = |ty: &TypeRef| matches!(&ty.kind, TypeRefKind::Path { path, args } if path[0].name == "Type" && args.len() == 1);
    function.params.iter().any(|param| is_token(&param.ty))
}
