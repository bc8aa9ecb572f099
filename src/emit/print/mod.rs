//! A body as Rust text: statements and control flow.

mod matching;
mod rust;
mod value;

use rustc_hash::{FxHashMap, FxHashSet};

use super::foreign::{Guesses, Site};
use super::ir::{Block, Body, Capture, Closure, Jump, Kind, LocalId, Node, Pat, Prec, Shape, Storage};
use super::layout::Fragment;
use super::repr::{self, Passing};
use super::rust_type::Scope;
use super::{codes, names};
use crate::db::Db;
use crate::diagnostics::Diagnostic;
use crate::hir::{self, ItemKind, Loc, Owner, Spot};
use crate::types::Ty;
use value::Code;

/// Prints one body into a fragment.
pub struct Printer<'a> {
    db: &'a dyn Db,
    scope: &'a Scope<'a>,
    guesses: &'a Guesses<'a>,
    body: &'a Body,
    owner: Owner,
    pub fragment: &'a mut Fragment,
    /// The name and storage of each variable, from its declaration on.
    variables: Vec<(String, Storage)>,
    /// The names that a new variable may not have, and those of them that end with the current block.
    taken: FxHashSet<String>,
    declared: Vec<Declared>,
    /// For each name, how many of its numbered forms are known to be taken.
    namesakes: FxHashMap<String, usize>,
    /// Declarations that the statement being printed needs before it.
    preamble: Vec<String>,
    pub errors: Vec<Diagnostic<Loc>>,
}

struct Declared {
    name: String,
    /// The name without its number, and its entry in `namesakes` before.
    earlier: (String, usize),
}

impl<'a> Printer<'a> {
    pub fn new(
        scope: &'a Scope<'a>,
        guesses: &'a Guesses<'a>,
        body: &'a Body,
        owner: Owner,
        fragment: &'a mut Fragment,
    ) -> Self {
        let variables = body.locals.iter().map(|local| (String::new(), local.storage)).collect();
        let (taken, declared, namesakes, preamble, errors) = Default::default();
        Self {
            db: scope.db,
            scope,
            guesses,
            body,
            owner,
            fragment,
            variables,
            taken,
            declared,
            namesakes,
            preamble,
            errors,
        }
    }

    /// The declaration of the parameter that is variable `id`, without its type.
    pub fn parameter(&mut self, id: LocalId) -> String {
        if self.body.local(id).name == "self" {
            self.variables[id.0 as usize].0 = "self".into();
            return if self.needs_mut(id) && self.storage(id) == Storage::Owned { "mut self" } else { "self" }.into();
        }
        self.declare(id, self.storage(id))
    }

    /// The whole body, in braces. `must_return` is for a function whose end cannot be reached.
    pub fn function_body(&mut self, must_return: bool) -> String {
        let Block { stmts, value } = &self.body.block;
        let (stmts, value) = match stmts.split_last() {
            Some((last @ Node { kind: Kind::Jump(Jump::Return, Some(value)), .. }, rest)) => {
                (rest, Some((last.spot, &**value)))
            }
            _ => (stmts.as_slice(), value.as_deref().map(|value| (value.spot, value))),
        };
        let mut lines = self.lines(stmts, value);
        if must_return && value.is_none() && !stmts.last().is_some_and(diverges) {
            lines.push("unreachable!()".into());
        }
        braces(lines)
    }

    fn block(&mut self, block: &Block) -> String {
        self.block_after(Vec::new(), block)
    }

    fn block_after(&mut self, mut first: Vec<String>, block: &Block) -> String {
        self.scoped(|this| first.extend(this.lines(&block.stmts, block.value.as_deref().map(|it| (it.spot, it)))));
        braces(first)
    }

    /// Frees the names that `print` declares, once it is done.
    fn scoped<T>(&mut self, print: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.declared.len();
        let result = print(self);
        for Declared { name, earlier: (wanted, count) } in self.declared.drain(start..).rev() {
            self.taken.remove(&name);
            self.namesakes.insert(wanted, count);
        }
        result
    }

    fn lines(&mut self, stmts: &[Node], value: Option<(Spot, &Node)>) -> Vec<String> {
        let outer = std::mem::take(&mut self.preamble);
        let mut lines = Vec::new();
        for stmt in stmts {
            let text = self.statement(stmt);
            lines.append(&mut self.preamble);
            lines.push(self.mark(stmt.spot, None, &text));
        }
        if let Some((spot, value)) = value {
            let mut text = self.owned(value).text;
            // A temporary in a block's last expression outlives the block's variables, which it may borrow.
            if !stmts.is_empty() && value.any(|it| it.has_shape(Shape::Foreign)) {
                text = format!("let result = {text};\nresult");
            }
            lines.append(&mut self.preamble);
            lines.push(self.mark(spot, None, &text));
        }
        self.preamble = outer;
        lines
    }

    fn statement(&mut self, stmt: &Node) -> String {
        match &stmt.kind {
            Kind::Let { pattern, value, lend } => self.binding(pattern, value, *lend),
            Kind::Block(Block { stmts, value }) => {
                braces(self.scoped(|this| {
                    this.lines(&[stmts.as_slice(), value.as_deref().cloned().as_slice()].concat(), None)
                }))
            }
            Kind::If { .. } | Kind::Match { .. } | Kind::Loop { .. } | Kind::For { .. } if stmt.ty == Ty::Unit => {
                self.owned(stmt).text
            }
            Kind::Local { .. } | Kind::Cell(_) | Kind::Part { .. } => format!("_ = {};", self.borrowed(stmt).text),
            _ if stmt.has_shape(Shape::Place) => format!("_ = {};", self.borrowed(stmt).text),
            _ => self.value(stmt).code.text + ";",
        }
    }

    /// `let pattern = value;`
    fn binding(&mut self, pattern: &Pat, value: &Node, lend: bool) -> String {
        let ty = &value.ty;
        let is_special = !repr::is_ordinary(self.db, ty);
        let is_named = pattern.bindings().iter().any(|&id| self.body.local(id).name != "tmp");
        let found = self.value(value);
        let must_own = found.is_free() || repr::is_copy(self.db, ty) || (is_special && is_named);
        let may_lend = lend && !must_own;
        let (text, storage) = match pattern {
            // The value has been made a reference.
            Pat::Bind(id) if *ty == Ty::Error && self.storage(*id) == Storage::Ref => (found.code.text, Storage::Ref),
            Pat::Bind(id) if !may_lend && self.body.local(*id).is_cursor => {
                (format!("&rt::same::<{}>({})", self.scope.ty(ty), self.own(found, value).text), Storage::Ref)
            }
            _ if !may_lend => (self.own(found, value).text, Storage::Owned),
            Pat::Bind(_) if found.is_view() => (found.borrow().text, Storage::View),
            _ => (self.exact(found).text, Storage::Ref),
        };
        let declared = match pattern {
            Pat::Bind(id) if *ty == Ty::Opaque => &self.body.local(*id).ty,
            _ => ty,
        };
        let annotation = match self.scope.ty(declared) {
            name if storage != Storage::Owned || name == "_" || *ty == Ty::Never => String::new(),
            name => format!(": {name}"),
        };
        for id in pattern.bindings() {
            self.declare(id, storage);
        }
        [vec![format!("let {}{annotation} = {text};", self.pattern(pattern))], self.rebindings(pattern)]
            .concat()
            .join("\n")
    }

    /// Anything that has a block in it, or leaves one.
    fn control(&mut self, node: &Node) -> Code {
        let text = match &node.kind {
            Kind::Block(block) => self.block(block),
            Kind::If { branches, otherwise } => {
                let mut parts = Vec::new();
                for (condition, block) in branches {
                    let test = self.owned(condition).at(Prec::Or);
                    parts.push(format!("if {} {}", self.mark(condition.spot, None, &test), self.block(block)));
                }
                parts.extend(otherwise.iter().map(|block| self.block(block)));
                parts.join(" else ")
            }
            Kind::Match { subject, arms } => self.matching(node, subject, arms),
            Kind::Loop { condition: Some(condition), body } => {
                format!("while {} {}", self.owned(condition).at(Prec::Or), self.block(body))
            }
            Kind::Loop { condition: None, body } => format!("loop {}", self.block(body)),
            Kind::For { pattern, items, body } => self.scoped(|this| {
                // Printing the items settles how the variables hold them.
                let items = this.owned(items).text;
                for id in pattern.bindings() {
                    this.declare(id, this.storage(id));
                }
                let items = if super::layout::unmarked(&items).contains('{') { format!("({items})") } else { items };
                format!("for {} in {items} {}", this.pattern(pattern), this.block_after(this.rebindings(pattern), body))
            }),
            Kind::Closure(closure) => self.scoped(|this| this.closure(closure)),
            Kind::Jump(jump, value) => {
                let keyword = match jump {
                    Jump::Return => "return",
                    Jump::Break => "break",
                    Jump::Continue => "continue",
                    Jump::Leave => "break 'search",
                };
                value.as_ref().map_or(keyword.into(), |value| format!("{keyword} {}", self.owned(value).text))
            }
            _ => unreachable!("not control flow"),
        };
        Code::new(text, Prec::Lowest)
    }

    fn closure(&mut self, closure: &Closure) -> String {
        let (mut before, mut first, mut changed) = (Vec::new(), Vec::new(), Vec::new());
        closure.body.stmts.iter().chain(closure.body.value.as_deref()).for_each(|node| node.changes(&mut changed));
        let mut outside = Vec::new();
        for capture in &closure.captured {
            let Kind::Local { id, .. } = capture.kind else { continue };
            outside.push((id, self.variables[id.0 as usize].clone()));
            let found = self.value(capture);
            let is_its_own =
                self.storage(id) == Storage::Owned && (found.is_free() || repr::is_copy(self.db, &capture.ty));
            if matches!(closure.capture, Capture::Copy | Capture::Once) && !is_its_own {
                let copy = self.own(found, capture).text;
                before.push(format!("let {} = {copy};", self.redeclare(id)));
            }
            // A closure changes only its own copy, and each call starts from the captured value.
            let runs_again = matches!(closure.capture, Capture::Borrow | Capture::Copy);
            if runs_again
                && changed.iter().any(|place| place.root == Some(id))
                && !repr::holds_foreign(self.db, &capture.ty)
            {
                let copy = self.value(capture).copy().text;
                first.push(format!("let {} = {copy};", self.redeclare(id)));
            }
        }
        let keyword = if closure.capture == Capture::Borrow { "" } else { "move " };
        let head = match &closure.params {
            Some(params) => {
                let params: Vec<String> = params.iter().map(|&id| self.closure_parameter(id, &mut first)).collect();
                format!("{keyword}|{}|", params.join(", "))
            }
            None => "async move".into(),
        };
        let body = match &closure.body {
            Block { stmts, value: Some(value) }
                if stmts.is_empty() && first.is_empty() && closure.params.is_some() && !closure.typed =>
            {
                self.owned(value).text
            }
            Block { value: Some(value), .. } if closure.typed => {
                format!("-> {} {}", self.scope.ty(&value.ty), self.block_after(first, &closure.body))
            }
            block => self.block_after(first, block),
        };
        outside.into_iter().for_each(|(id, variable)| self.variables[id.0 as usize] = variable);
        before.push(format!("{head} {body}"));
        if before.len() == 1 { before.remove(0) } else { braces(before) }
    }

    fn closure_parameter(&mut self, id: LocalId, first: &mut Vec<String>) -> String {
        let local = self.body.local(id);
        if let Some(site) = &local.site {
            return self.foreign_parameter(id, site);
        }
        let passing = match local.storage {
            Storage::Ref => "&",
            Storage::MutRef => "&mut ",
            _ => "",
        };
        let declared = format!("{}: {passing}{}", self.declare(id, local.storage), self.scope.ty(&local.ty));
        first.extend(self.copy_if(id, local.changed && local.storage != Storage::MutRef));
        declared
    }

    /// Turns a variable that refers to a value into one that owns a copy.
    fn copy_if(&mut self, id: LocalId, needed: bool) -> Option<String> {
        if !needed || matches!(self.storage(id), Storage::Owned | Storage::Boxed) {
            return None;
        }
        let variable = Node::local(Spot(0), self.body.local(id).ty.clone(), id);
        let copy = self.owned(&variable).text;
        Some(format!("let {} = {copy};", self.redeclare(id)))
    }

    fn storage(&self, id: LocalId) -> Storage {
        self.variables[id.0 as usize].1
    }

    /// Names a variable, and gives the pattern that binds it.
    fn declare(&mut self, id: LocalId, storage: Storage) -> String {
        let wanted = names::plain(&self.body.local(id).name);
        let earlier = self.namesakes.get(&wanted).copied().unwrap_or(0);
        let numbered = |n| if n == 1 { wanted.clone() } else { format!("{}_{n}", wanted.trim_start_matches("r#")) };
        let is_free = |(_, name): &(usize, String)| !self.taken.contains(name) && !self.names_item(name);
        let (count, name) = (earlier + 1..).map(|n| (n, numbered(n))).find(is_free).expect("names do not run out");
        self.taken.insert(name.clone());
        self.namesakes.insert(wanted.clone(), count);
        self.declared.push(Declared { name: name.clone(), earlier: (wanted, earlier) });
        self.variables[id.0 as usize] = (name, storage);
        self.binder(id)
    }

    /// Binds a variable again, under the same name if it can be, to a value of its own.
    fn redeclare(&mut self, id: LocalId) -> String {
        if self.variables[id.0 as usize].0 == "self" {
            return self.declare(id, Storage::Owned);
        }
        self.variables[id.0 as usize].1 = Storage::Owned;
        self.binder(id)
    }

    /// Whether a variable of this name would be taken for one of the module's items, or would hide it.
    fn names_item(&self, name: &str) -> bool {
        let Some(module) = self.scope.module else { return false };
        let is_capitals = !name.contains(|it: char| it.is_ascii_lowercase());
        match hir::lookup(self.db, module, name.trim_start_matches("r#").into()) {
            _ if is_capitals => names::items(self.db, module.file, module.tests).contains(name),
            Some(hir::Symbol::Item(id)) => {
                id.module == module && matches!(hir::item(self.db, id).kind, ItemKind::Function(_) | ItemKind::Type(_))
            }
            _ => false,
        }
    }

    fn binder(&self, id: LocalId) -> String {
        let (name, storage) = &self.variables[id.0 as usize];
        let is_mut = matches!(storage, Storage::Owned | Storage::Boxed) && self.needs_mut(id);
        if is_mut || self.body.local(id).is_cursor { format!("mut {name}") } else { name.clone() }
    }

    /// Rust code may turn out to need any variable mutable.
    fn needs_mut(&self, id: LocalId) -> bool {
        self.body.local(id).changed || self.guesses.were_made()
    }

    fn mark(&mut self, spot: Spot, site: Option<Site>, text: &str) -> String {
        self.fragment.mark(Loc { owner: self.owner, spot }, site, text)
    }

    /// Reports a use of a value that cannot be copied, and that cannot be moved either.
    fn cannot_copy(&mut self, node: &Node) {
        let at = |spot| Loc { owner: self.owner, spot };
        let ty = node.ty.to_string();
        let error = match node.kind {
            Kind::Local { id, next: Some(next) } if self.storage(id) == Storage::Owned => {
                let name = &self.body.local(id).name;
                let again = if next == node.spot { "moved here, on each turn of the loop" } else { "used again here" };
                let error = Diagnostic::error(codes::USE_AFTER_MOVE, format!("`{name}` is used after it was moved"))
                    .label(at(next), again);
                let error = if next == node.spot { error } else { error.label(at(node.spot), "moved here") };
                error
                    .note(format!("a `{ty}` cannot be copied, so passing, storing or awaiting it uses it up"))
                    .help("use it once, and keep what that gives in a variable")
            }
            _ => Diagnostic::error(codes::USE_AFTER_MOVE, format!("cannot take a `{ty}` from here"))
                .label(at(node.spot), "this would copy it, and it cannot be copied")
                .help("take it out first, with `pop()` or `take()`, or loop over the collection"),
        };
        self.errors.push(error);
    }
}

/// How a function holds a parameter that is passed in this way.
pub fn parameter_storage(scope: &Scope<'_>, ty: &Ty, passing: Passing) -> Storage {
    let is_dynamic = matches!(ty, Ty::Trait(it) if scope.is_dynamic(it));
    match passing {
        Passing::Own => Storage::Owned,
        Passing::Borrow if is_dynamic || *ty == Ty::Str => Storage::View,
        Passing::Borrow => Storage::Ref,
        Passing::Mut if is_dynamic => Storage::MutView,
        Passing::Mut => Storage::MutRef,
    }
}

fn braces(lines: Vec<String>) -> String {
    if lines.is_empty() { "{}".into() } else { format!("{{\n{}\n}}", lines.join("\n")) }
}

/// Whether Rust can see that the statement does not finish.
fn diverges(node: &Node) -> bool {
    let ends = |block: &Block| block.value.as_deref().or(block.stmts.last()).is_some_and(diverges);
    match &node.kind {
        Kind::Jump(..) => true,
        Kind::Block(block) => ends(block),
        Kind::If { branches, otherwise } => {
            otherwise.as_ref().is_some_and(ends) && branches.iter().all(|(_, block)| ends(block))
        }
        Kind::Match { arms, .. } => arms.iter().all(|arm| ends(&arm.body)),
        _ => false,
    }
}
