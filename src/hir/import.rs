//! A module's names and imports as written, before any other file is looked at.

use rustc_hash::FxHashMap;

use super::{Ident, ItemId, Spot};
use crate::db::Name;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Declarations {
    /// In source order.
    pub items: Vec<ItemId>,
    pub imports: Vec<Import>,
    /// An item hides an import of its name, and a later import an earlier one.
    pub names: FxHashMap<Name, Declared>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Declared {
    Item {
        id: ItemId,
        public: bool,
    },
    /// By the index of the import, and of the binding in it.
    Import(usize, usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Import {
    pub spot: Spot,
    pub public: bool,
    pub root: Root,
    pub path: Vec<Ident>,
    pub path_spot: Spot,
    pub form: Form,
    pub bindings: Vec<Binding>,
}

/// Where an import's path starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Root {
    /// No prefix: the standard library, or each of the folders that imports search.
    Search,
    /// So many folders above the importing file's own.
    Up(usize),
    Crate,
    Rust,
    Python,
    /// The import is broken or refused, and has been reported.
    Invalid,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `import a.b`, whose one binding is the whole path.
    Whole,
    /// `from a import b, c`
    Items,
    /// `from a import *`
    Glob,
}

/// `name as alias`. Without `as`, the two are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Binding {
    pub name: Ident,
    pub alias: Ident,
}

impl Import {
    pub fn segments(&self) -> Vec<Name> {
        self.path.iter().map(|segment| segment.name).collect()
    }
}
