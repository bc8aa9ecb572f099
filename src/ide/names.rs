//! What an identifier stands for.

use rowan::{TextRange, TextSize};

use super::facts::Facts;
use crate::db::{Db, File, Name};
use crate::diagnostics::Span;
use crate::hir::{self, FnId, ItemId, ItemKind, Loc, Module, Owner, RustPath, Symbol};
use crate::syntax::ast::{self, AstNode};
use crate::syntax::{Element, Kind, Node, Token};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    Item(ItemId),
    Module(File),
    /// A crate, or something in one.
    Rust(RustPath),
    /// A method, a field or a variant, by the name in its declaration.
    Member(Span),
    /// A variable, a parameter or a type parameter, by the name where it is bound.
    Local(Span),
}

impl Target {
    pub fn of_symbol(symbol: Symbol) -> Option<Self> {
        match symbol {
            Symbol::Item(id) => Some(Self::Item(id)),
            Symbol::Module(file) => Some(Self::Module(file)),
            Symbol::Rust(path) => Some(Self::Rust(path)),
            Symbol::Invalid => None,
        }
    }

    pub fn of_function(db: &dyn Db, id: FnId) -> Self {
        match id.method {
            Some(_) => Self::Member(item_span(db, id.item, hir::function(db, id).name.spot)),
            None => Self::Item(id.item),
        }
    }

    /// A field or a variant that the type itself declares.
    pub fn of_member(db: &dyn Db, id: ItemId, name: Name) -> Option<Self> {
        let ItemKind::Type(decl) = &hir::item(db, id).kind else { return None };
        let mut members = decl.fields.iter().map(|it| it.name).chain(decl.variants.iter().map(|it| it.name));
        Some(Self::Member(item_span(db, id, members.find(|member| member.name == name)?.spot)))
    }

    /// The name in its declaration, or the start of a module.
    pub fn declaration(&self, db: &dyn Db) -> Option<Span> {
        match *self {
            Self::Item(id) => Some(item_span(db, id, hir::item(db, id).name.spot)),
            Self::Module(file) => Some(Span { file, range: TextRange::default() }),
            Self::Member(span) | Self::Local(span) => Some(span),
            Self::Rust(_) => None,
        }
    }
}

fn item_span(db: &dyn Db, id: ItemId, spot: hir::Spot) -> Span {
    hir::span(db, Loc { owner: Owner::Item(id), spot })
}

/// A token with the nodes around it, from the root down.
#[derive(Clone, Copy)]
pub struct Site<'a, 'tree> {
    pub token: Token<'tree>,
    pub ancestors: &'a [Node<'tree>],
}

impl<'tree> Site<'_, 'tree> {
    /// The node so many levels above the token's parent.
    pub fn above(self, levels: usize) -> Node<'tree> {
        self.ancestors[self.ancestors.len().saturating_sub(levels + 1)]
    }

    pub fn within<N: AstNode<'tree>>(self) -> Option<N> {
        self.ancestors.iter().rev().copied().find_map(N::cast)
    }

    /// The identifiers of the token's parent, up to and with the token.
    pub fn segments(self) -> Vec<Token<'tree>> {
        let own = self.above(0).tokens().filter(|it| it.kind() == Kind::Ident);
        own.take_while(|it| it.range().start() <= self.token.range().start()).collect()
    }
}

/// Calls `visit` for each token that touches `range`.
pub fn visit_tokens<'tree>(root: Node<'tree>, range: TextRange, visit: &mut dyn FnMut(Site<'_, 'tree>)) {
    fn walk<'tree>(ancestors: &mut Vec<Node<'tree>>, range: TextRange, visit: &mut dyn FnMut(Site<'_, 'tree>)) {
        let touches = |other: TextRange| other.intersect(range).is_some();
        for element in ancestors[ancestors.len() - 1].elements() {
            match element {
                Element::Token(token) if touches(token.range()) => visit(Site { token, ancestors }),
                Element::Node(node) if touches(node.range()) => {
                    ancestors.push(node);
                    walk(ancestors, range, visit);
                    ancestors.pop();
                }
                _ => {}
            }
        }
    }
    walk(&mut vec![root], range, visit);
}

/// What `read` makes of the name at an offset, which may be at either of its ends.
pub fn at_name<'db, T>(
    db: &'db dyn Db,
    file: File,
    offset: TextSize,
    mut read: impl FnMut(Site<'_, 'db>) -> Option<T>,
) -> Option<T> {
    let mut result = None;
    visit_tokens(hir::parse(db, file).root(), TextRange::empty(offset), &mut |site| {
        if result.is_none() && matches!(site.token.kind(), Kind::Ident | Kind::SelfKw) {
            result = read(site);
        }
    });
    result
}

/// Resolves the names in a part of one file.
pub struct Names<'db> {
    pub db: &'db dyn Db,
    pub file: File,
    pub facts: Facts,
}

impl<'db> Names<'db> {
    pub fn new(db: &'db dyn Db, file: File, range: TextRange) -> Self {
        Self { db, file, facts: Facts::new(db, file, range) }
    }

    pub fn module(&self, site: Site) -> Module {
        Module { file: self.file, tests: site.within::<ast::TestsBlock>().is_some() }
    }

    pub fn resolve(&self, site: Site) -> Option<Target> {
        let (token, parent) = (site.token, site.above(0));
        let here = Span { file: self.file, range: token.range() };
        if !matches!(token.kind(), Kind::Ident | Kind::SelfKw) {
            return None;
        }
        match parent.kind() {
            Kind::Function | Kind::Field | Kind::Variant if site.within::<ast::TypeDecl>().is_some() => {
                Some(Target::Member(here))
            }
            Kind::Function | Kind::TypeDecl | Kind::Alias | Kind::ValueDecl => self.global(site, token),
            Kind::Param => Some(Target::Local(here)),
            Kind::Receiver => Some(Target::Local(Span { range: parent.range(), ..here })),
            Kind::TypeParam => self.global(site, token).filter(|it| self.is_trait(it)).or(Some(Target::Local(here))),
            Kind::NameExpr | Kind::MemberExpr => self.expr(site, ast::Expr::cast(parent)?),
            Kind::Path => self.facts.target(token.range()).or_else(|| self.segments(site, &site.segments())),
            Kind::Arg | Kind::PatArg => self.facts.target(token.range()),
            Kind::ModulePath | Kind::ImportItem | Kind::Rename => {
                Target::of_symbol(hir::import_symbol(self.db, self.module(site), token.range())?)
            }
            _ => None,
        }
    }

    fn is_trait(&self, target: &Target) -> bool {
        let &Target::Item(id) = target else { return false };
        matches!(&hir::item(self.db, id).kind, ItemKind::Type(decl) if decl.kind == hir::TypeKind::Trait)
    }

    /// A name that is not a variable.
    fn global(&self, site: Site, name: Token) -> Option<Target> {
        let name = match name.text() {
            "Self" | "cls" => site.within::<ast::TypeDecl>()?.name()?,
            _ => name,
        };
        Target::of_symbol(hir::lookup(self.db, self.module(site), name.text().into())?)
    }

    fn first_segment(&self, site: Site, name: Token) -> Option<Target> {
        let declarations =
            site.ancestors.iter().rev().filter(|it| matches!(it.kind(), Kind::Function | Kind::TypeDecl | Kind::Alias));
        let mut params =
            declarations.flat_map(|node| node.children()).filter_map(|it| ast::TypeParam::cast(it)?.name());
        let param = params.find(|param| param.text() == name.text());
        let global = self.global(site, name);
        match param.filter(|_| !global.as_ref().is_some_and(|it| self.is_trait(it))) {
            Some(param) => Some(Target::Local(Span { file: self.file, range: param.range() })),
            None if name.text() == "rust" => Some(Target::Rust([].into())),
            None => global,
        }
    }

    /// What an expression names. The checker knows, except in code that it leaves to Rust or could not read.
    pub fn expr(&self, site: Site, expr: ast::Expr) -> Option<Target> {
        match expr {
            ast::Expr::NameExpr(it) => self.facts.target(it.range()).or_else(|| self.first_segment(site, it.name()?)),
            ast::Expr::MemberExpr(it) => {
                let name = it.name()?;
                self.facts.target(name.range()).or_else(|| self.inside(&self.expr(site, it.base()?)?, name))
            }
            ast::Expr::SubscriptExpr(it) => self.expr(site, it.parts().next()?),
            _ => None,
        }
    }

    /// What a path's segments name, as a type, a decorator or a pattern has them.
    pub fn segments(&self, site: Site, segments: &[Token]) -> Option<Target> {
        let (first, rest) = segments.split_first()?;
        rest.iter().try_fold(self.first_segment(site, *first)?, |target, &name| self.inside(&target, name))
    }

    fn inside(&self, namespace: &Target, name: Token) -> Option<Target> {
        let name = Name::from(name.text());
        match namespace {
            &Target::Module(file) => Target::of_symbol(hir::export(self.db, file, name).ok()?),
            Target::Rust(path) => Some(Target::Rust(path.iter().copied().chain([name]).collect())),
            &Target::Item(id) => Target::of_member(self.db, id, name),
            Target::Member(_) | Target::Local(_) => None,
        }
    }
}
