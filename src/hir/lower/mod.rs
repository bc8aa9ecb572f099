//! From a syntax tree to declarations, items and bodies, in one pass over the file.
//!
//! Whatever the parser has reported becomes `Invalid` or `incomplete` here, which keeps the checker silent about it.

mod exprs;
mod functions;
mod imports;
mod items;
mod literals;
mod members;
mod patterns;
mod stmts;
mod types;

use std::mem;
use std::sync::Arc;

use rowan::TextRange;
use rustc_hash::FxHashMap;

use super::body::*;
use super::codes::{self, DUPLICATE_DECLARATION, INVALID_DECLARATION};
use super::ids::*;
use super::import::Declarations;
use super::item::*;
use super::{CrateUse, Need};
use crate::db::{File, Name};
use crate::diagnostics::{Diagnostic, Span};
use crate::syntax::ast::{self, AstNode};
use crate::syntax::{ErrorKind, Kind, Parse, SyntaxError, Token};

/// All that one file says, with the offsets kept apart from the rest.
#[derive(Debug, Default)]
pub struct Lowered {
    pub declarations: Arc<Declarations>,
    pub tests: Option<Arc<Declarations>>,
    pub items: FxHashMap<ItemId, Arc<Item>>,
    pub bodies: FxHashMap<BodyId, Arc<Body>>,
    pub templates: FxHashMap<FnId, String>,
    pub crate_uses: Vec<CrateUse>,
    pub imports_this: bool,
    pub spots: FxHashMap<Owner, Vec<TextRange>>,
    pub needs: FxHashMap<(Module, Need), TextRange>,
    /// In order of position.
    pub rust_import_ranges: Vec<TextRange>,
    /// Those of parsing too.
    pub diagnostics: Vec<Diagnostic>,
}

/// How many fields a type may have, and how many parameters, decorators or arguments of one a function.
const MAX_WIDTH: usize = 10_000;

pub fn lower(file: File, parse: &Parse, is_std: bool) -> Lowered {
    let diagnostics = parse.errors.iter().map(|error| codes::from_syntax(file, error)).collect();
    let mut out = Lowered { diagnostics, ..Lowered::default() };
    let mut lower = Lower::new(parse, Module { file, tests: false }, is_std, &mut out);
    lower.declarations(parse.file().decls(), false);
    out.declarations = lower.finish();
    out
}

/// Lowered code is kept, and most of its lists have one element where a growing `Vec` has room for four.
fn compact<T>(elements: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut elements = Vec::from_iter(elements);
    elements.shrink_to_fit();
    elements
}

/// The state of lowering one module.
struct Lower<'a> {
    parse: &'a Parse,
    module: Module,
    is_std: bool,
    out: &'a mut Lowered,
    declarations: Declarations,
    /// The ranges of the spots of the owner that is being lowered. Between items, that is the module's imports.
    spots: Vec<TextRange>,
    /// Where the first item of each name is, and how many have it.
    item_names: FxHashMap<Name, (TextRange, u16)>,
    refused_names: Vec<(ItemId, TextRange)>,
    crate_mentions: Vec<imports::Mention<'a>>,
    /// The first use of each name that means JSON, unless the module declares it.
    json_names: Vec<(Name, TextRange)>,
    /// How many `elif`s with a pattern lie before this point in the `if`s around it.
    pattern_branches: u32,
}

impl<'a> Lower<'a> {
    fn new(parse: &'a Parse, module: Module, is_std: bool, out: &'a mut Lowered) -> Self {
        Self {
            parse,
            module,
            is_std,
            out,
            declarations: Declarations::default(),
            spots: Vec::new(),
            item_names: FxHashMap::default(),
            refused_names: Vec::new(),
            crate_mentions: Vec::new(),
            json_names: Vec::new(),
            pattern_branches: 0,
        }
    }

    fn finish(mut self) -> Arc<Declarations> {
        self.add_refused_items();
        self.crate_uses();
        if let Some(&(_, range)) = self.json_names.iter().find(|(name, _)| !self.item_names.contains_key(name)) {
            self.need(Need::Json, range);
        }
        self.out.spots.insert(Owner::Imports(self.module), self.spots);
        Arc::new(self.declarations)
    }

    /// Runs `lower` with spots numbered from 0, and returns their ranges too.
    fn numbered<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> (T, Vec<TextRange>) {
        let outer = mem::replace(&mut self.spots, Vec::with_capacity(32));
        let result = lower(self);
        (result, mem::replace(&mut self.spots, outer))
    }

    /// Lowers the body that lies in `range`.
    fn body(&mut self, id: BodyId, range: TextRange, lower: impl FnOnce(&mut Self) -> Block) {
        let errors = self.out.diagnostics.len();
        let (block, spots) = self.numbered(lower);
        let incomplete = self.out.diagnostics.len() > errors || self.parse.has_error_in(range);
        self.out.bodies.insert(id, Arc::new(Body { block, incomplete }));
        self.out.spots.insert(Owner::Body(id), spots);
    }

    /// Lowers a body that is one expression, which may be missing from `parent`.
    fn value_body(&mut self, id: BodyId, value: Option<ast::Expr<'a>>, parent: TextRange) {
        self.body(id, parent, |this| vec![this.expr_or(value, parent).into_stmt()]);
    }

    fn spot(&mut self, range: TextRange) -> Spot {
        self.spots.push(range);
        Spot(self.spots.len() as u32 - 1)
    }

    fn ident(&mut self, token: Token) -> Ident {
        Ident { name: token.text().into(), spot: self.spot(token.range()) }
    }

    fn path(&mut self, path: Option<ast::Path>) -> Vec<Ident> {
        compact(path.into_iter().flat_map(ast::Path::segments).map(|segment| self.ident(segment)))
    }

    fn is_broken(&self, range: TextRange) -> bool {
        self.parse.broken_line(range.start()).is_some()
    }

    fn need(&mut self, need: Need, range: TextRange) {
        self.out.needs.entry((self.module, need)).or_insert(range);
    }

    /// Notes a use of a name, in case it is one of those that bring in JSON.
    fn mention(&mut self, token: Token) {
        let text = token.text();
        let is_json = matches!(text, "Serialize" | "Deserialize" | "json_stringify" | "json_parse");
        if is_json && self.json_names.iter().all(|(name, _)| name != text) {
            self.json_names.push((text.into(), token.range()));
        }
    }

    fn span(&self, range: TextRange) -> Span {
        Span { file: self.module.file, range }
    }

    fn report(&mut self, error: SyntaxError) {
        self.out.diagnostics.push(codes::from_syntax(self.module.file, &error));
    }

    /// Whether the element at `index` of a list is within the limit. The first that is not is reported.
    fn fits(&mut self, index: usize, what: &str, range: TextRange) -> bool {
        if index == MAX_WIDTH {
            let error = ErrorKind::Limit.at(range, format!("there are more than {MAX_WIDTH} {what} here"));
            self.report(error.help("gather some of them in a list or a model"));
        }
        index < MAX_WIDTH
    }

    fn invalid_declaration(&mut self, range: TextRange, message: impl Into<String>, help: &str) {
        self.out.diagnostics.push(Diagnostic::error(INVALID_DECLARATION, message).at(self.span(range)).help(help));
    }

    fn duplicate(&mut self, what: &str, name: Token, first: TextRange) {
        let error = Diagnostic::error(DUPLICATE_DECLARATION, format!("duplicate {what} `{}`", name.text()));
        let error = error.at(self.span(name.range())).label(self.span(first), "first declared here");
        self.out.diagnostics.push(error.help("rename or remove one of them"));
    }

    /// Adds a name to `seen`, or reports it as a duplicate. Says whether it was new.
    fn is_new(&mut self, what: &str, name: Token<'a>, seen: &mut FxHashMap<&'a str, TextRange>) -> bool {
        let first = *seen.entry(name.text()).or_insert(name.range());
        if first != name.range() && !self.is_broken(name.range()) {
            self.duplicate(what, name, first);
        }
        first == name.range()
    }
}
