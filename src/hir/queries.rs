//! Parsing and lowering a file, and the projections that keep an edit from reaching further than it must.
//!
//! [`lowered`] holds offsets, so it changes with every edit. Each projection picks out a part that holds none.

use std::sync::{Arc, LazyLock};

use super::import::Declarations;
use super::library::is_std;
use super::lower::{self, Lowered};
use super::{Body, BodyId, BodyKind, FnId, Function, Ident, Item, ItemId, ItemKind, Loc, Module, Owner, Spot};
use crate::db::{Db, File, Name};
use crate::diagnostics::Span;
use crate::syntax::{self, Parse};

/// The file's syntax tree, which is then kept. Only an editor and a failed import ask for it.
#[salsa::tracked(no_eq)]
pub fn parse(db: &dyn Db, file: File) -> Parse {
    parse_text(db, file)
}

/// It parses for itself, because keeping every file's tree would take a quarter of a check's memory.
#[salsa::tracked(no_eq)]
pub(super) fn lowered(db: &dyn Db, file: File) -> Lowered {
    lower::lower(file, &parse_text(db, file), is_std(db, file))
}

/// A file that could not be decoded counts as empty.
fn parse_text(db: &dyn Db, file: File) -> Parse {
    syntax::parse(if file.problem(db).is_some() { "" } else { file.text(db) })
}

pub(super) fn declarations(db: &dyn Db, module: Module) -> &Declarations {
    #[salsa::tracked]
    fn file_declarations(db: &dyn Db, file: File) -> Arc<Declarations> {
        Arc::clone(&lowered(db, file).declarations)
    }
    #[salsa::tracked]
    fn tests_declarations(db: &dyn Db, file: File) -> Arc<Declarations> {
        lowered(db, file).tests.clone().unwrap_or_default()
    }
    if module.tests { tests_declarations(db, module.file) } else { file_declarations(db, module.file) }
}

/// The file's `module tests:` block, if it has one.
#[salsa::tracked(returns(copy))]
pub fn tests_block(db: &dyn Db, file: File) -> Option<Module> {
    lowered(db, file).tests.as_ref().map(|_| Module { file, tests: true })
}

/// A file's own module, then its tests block.
pub fn modules_in(db: &dyn Db, file: File) -> impl Iterator<Item = Module> {
    [Module { file, tests: false }].into_iter().chain(tests_block(db, file))
}

/// Whether a file says `import this`.
#[salsa::tracked(returns(copy))]
pub fn imports_this(db: &dyn Db, file: File) -> bool {
    lowered(db, file).imports_this
}

/// A module's items in source order.
pub fn items(db: &dyn Db, module: Module) -> &[ItemId] {
    &declarations(db, module).items
}

// Salsa may ask about an id that an edit has just removed, to learn whether an old answer holds. The answer is then an
// invalid placeholder, which nothing goes on to use.

pub fn item(db: &dyn Db, id: ItemId) -> &Item {
    #[salsa::tracked]
    fn item(db: &dyn Db, file: File, id: ItemId) -> Arc<Item> {
        let removed = || Arc::new(Item::invalid(Ident { name: id.name, spot: Spot(0) }));
        lowered(db, file).items.get(&id).cloned().unwrap_or_else(removed)
    }
    // The standard library never changes, and its items are asked for most, so they go without a query each.
    let file = id.module.file;
    if is_std(db, file) { &lowered(db, file).items[&id] } else { item(db, file, id) }
}

pub fn function(db: &dyn Db, id: FnId) -> &Function {
    static REMOVED: LazyLock<Function> = LazyLock::new(|| Function {
        name: Ident { name: Name::default(), spot: Spot(0) },
        spot: Spot(0),
        decorators: Vec::new(),
        is_async: false,
        type_params: Vec::new(),
        receiver: None,
        params: Vec::new(),
        ret: None,
        body: BodyKind::Absent,
        incomplete: true,
    });
    let found = match (&item(db, id.item).kind, id.method) {
        (ItemKind::Function(function), None) => Some(function),
        (ItemKind::Type(decl), Some((name, repeat))) => {
            decl.methods.iter().filter(|method| method.name.name == name).nth(repeat.into())
        }
        _ => None,
    };
    found.unwrap_or(&REMOVED)
}

pub fn body(db: &dyn Db, id: BodyId) -> &Body {
    #[salsa::tracked]
    fn body(db: &dyn Db, file: File, id: BodyId) -> Arc<Body> {
        let removed = || Arc::new(Body { block: Vec::new(), incomplete: true });
        lowered(db, file).bodies.get(&id).cloned().unwrap_or_else(removed)
    }
    body(db, id.item().module.file, id)
}

/// The Rust that stands for a function of the standard library, which is written as its body.
pub fn template(db: &dyn Db, id: FnId) -> Option<&str> {
    let file = id.item.module.file;
    is_std(db, file).then(|| lowered(db, file).templates.get(&id))?.map(String::as_str)
}

/// Where a place is now. A query that calls this reruns after every edit of the file.
pub fn span(db: &dyn Db, Loc { owner, spot }: Loc) -> Span {
    let file = owner.module().file;
    let range = lowered(db, file).spots.get(&owner).and_then(|ranges| ranges.get(spot.index()));
    Span { file, range: range.copied().unwrap_or_default() }
}

/// Every owner in a file, with the range of each of its spots in order.
pub fn spots(db: &dyn Db, file: File) -> impl Iterator<Item = (Owner, &[rowan::TextRange])> {
    lowered(db, file).spots.iter().map(|(&owner, ranges)| (owner, ranges.as_slice()))
}
