//! Inference, traits, exhaustiveness and constants. Knows nothing of Rust text.

mod decl;
pub mod tree;
mod ty;

pub use decl::*;
pub use tree::{Bound, BoundKind};
pub use ty::*;

use crate::db::{Db, File};
use crate::diagnostics::Diagnostic;
use crate::hir::{ItemId, Literal, Loc};

/// The errors and warnings in a file's declarations and bodies, those of its `module tests:` block included.
pub fn diagnostics(_db: &dyn Db, _file: File) -> Vec<Diagnostic<Loc>> {
    Vec::new()
}

/// Every body of a module that is emitted, those that its types inherit included.
pub fn instances(_db: &dyn Db, _module: crate::hir::Module) -> &[Instance] {
    &[]
}

pub fn typed_body(_db: &dyn Db, _instance: Instance) -> &tree::TypedBody {
    unimplemented!()
}

pub fn signature(_db: &dyn Db, _def: Def) -> &Signature {
    unimplemented!()
}

/// All that a function demands of its own and its owner's type parameters: written, or implied by its body.
/// Copying and the debug form need no bound.
pub fn bounds(_db: &dyn Db, _def: Def) -> &[Bound] {
    &[]
}

pub fn adt(_db: &dyn Db, _id: ItemId) -> &Adt {
    unimplemented!()
}

/// Whether the type has a derive, written or automatic, that no dunder replaces. A generic type has it for those
/// arguments that support it. `Serialize` and `Deserialize` are automatic through other types' fields, which takes the
/// whole program to know, so here they count only when written.
pub fn derives(_db: &dyn Db, _id: ItemId, _derive: Derive) -> bool {
    false
}

pub fn trait_def(_db: &dyn Db, _id: ItemId) -> &Trait {
    unimplemented!()
}

/// The item that holds the methods of a type: itself for an `Adt`, and the prelude's class for a builtin type, with the
/// types for that item's parameters.
pub fn methods_owner(_db: &dyn Db, _ty: &Ty) -> Option<(ItemId, Tys)> {
    None
}

/// The trait's arguments with which a type satisfies it, if it does: by adoption or, for a standard trait, by having its
/// methods.
pub fn conformance(_db: &dyn Db, _ty: &Ty, _trait_id: ItemId) -> Option<Tys> {
    None
}

/// The type of a const or static.
pub fn value_type(_db: &dyn Db, _id: ItemId) -> &Ty {
    unimplemented!()
}

/// The value of a const that is a number, `bool` or `str` and owes nothing to Rust.
pub fn const_value(_db: &dyn Db, _id: ItemId) -> Option<&Literal> {
    None
}

impl Ty {
    /// The type as a message or `FieldInfo.type_name` shows it: `list[dict[str, int]]`.
    pub fn display(&self, _db: &dyn Db) -> String {
        String::new()
    }
}

/// The method of this name on a type, be it the type's own or one that the prelude gives it, such as an enum's
/// `message`. The method's own type parameters are left as they are.
pub fn find_method(_db: &dyn Db, _ty: &Ty, _name: crate::db::Name) -> Option<tree::Callee> {
    None
}
