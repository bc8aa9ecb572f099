//! Inference, traits, exhaustiveness and constants. Knows nothing of Rust text.

mod adt;
mod bodies;
mod capability;
pub mod codes;
mod consts;
mod decl;
mod demand;
mod display;
mod exhaustive;
mod habits;
mod header;
mod infer;
mod inherited;
mod learnt;
mod lower;
mod members;
mod prelude;
mod resolve;
mod signature;
pub mod test_plan;
#[cfg(test)]
mod tests;
mod traits;
pub mod tree;
mod ty;
mod unmet;
mod validate;
pub mod visit;

pub use adt::{adt, own_default, self_type};
pub use bodies::instances;
pub use consts::{const_value, value_type};
pub use decl::*;
pub use demand::{bounds, derive_bounds, derives, is_moved};
pub use infer::{Resolution, analysis, summary, typed_body};
pub use learnt::{answers_key, item_key, rust_name_of};
pub use members::{fields, find_method, methods};
pub use prelude::{methods_owner, native_path};
pub use resolve::{is_adt, is_trait};
pub use signature::signature;
pub use traits::{conformances, trait_def};
pub use tree::{Bound, BoundKind};
pub use ty::*;

use crate::db::Db;
use crate::diagnostics::Diagnostic;
use crate::hir::{self, ItemId, Loc, Module, Owner};

/// A diagnostic whose places survive edits elsewhere in the file.
pub type Report = Diagnostic<Loc>;

/// The errors and warnings in a module's declarations and bodies.
pub fn diagnostics(db: &dyn Db, module: Module) -> &[Report] {
    check_module(db, module, ())
}

#[salsa::tracked]
fn check_module(db: &dyn Db, module: Module, _key: ()) -> Vec<Report> {
    consts::compute_in_order(db, module);
    let declarations = hir::items(db, module).iter().flat_map(|&id| validate::item(db, id));
    declarations.chain(instances(db, module).iter().flat_map(|&instance| bodies::reports(db, instance))).collect()
}

/// Where an item's name stands in its declaration.
pub fn name_loc(db: &dyn Db, id: ItemId) -> Loc {
    Loc { owner: Owner::Item(id), spot: hir::item(db, id).name.spot }
}
