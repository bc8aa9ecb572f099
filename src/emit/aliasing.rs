//! `mut` parameters that may be another name for a static, or for a part of one.
//!
//! A `&mut` into a static holds its lock, so the callee could not also use the static by name. Where it might, the
//! caller asks for the function to be printed a second time, with an `rt::Lens` for that parameter, which locks only
//! for each access.

use rustc_hash::FxHashSet;

use super::{calls, repr};
use crate::db::Db;
use crate::hir::{self, ItemId};
use crate::types::{self, Def, Ty};

/// Whether `def` can have a version that takes a lens. A trait's methods have one signature, and calls into Rust are
/// settled for one way of holding each value.
pub fn can_take_lens(db: &dyn Db, def: Def) -> bool {
    !calls::is_dispatched(db, def) && !calls::involves_rust(db, def)
}

/// The name of the version that takes lenses for the parameters at `indexes`.
pub fn with_lenses(name: String, indexes: &[usize]) -> String {
    indexes.iter().fold(name, |name, index| format!("{}__lens{index}", name.replace("r#", "")))
}

pub fn lens_of(db: &dyn Db, ty: &Ty) -> Ty {
    Ty::Adt(hir::std_item(db, "prelude", "_Lens").expect("the prelude declares it"), [ty.clone()].into())
}

/// Whether a value of this type can be the static `id` or a part of it.
pub fn may_hold(db: &dyn Db, id: ItemId, ty: &Ty) -> bool {
    ty.has_param() || contents(db, id, ()).contains(ty)
}

/// The types of a static and of all its parts.
#[salsa::tracked]
fn contents(db: &dyn Db, id: ItemId, _key: ()) -> FxHashSet<Ty> {
    let (mut seen, mut pending) = (FxHashSet::default(), vec![types::value_type(db, id).clone()]);
    while let Some(ty) = pending.pop() {
        if ty.is_too_large() || matches!(ty, Ty::Fn(..)) || repr::is_handle(db, &ty) || !seen.insert(ty.clone()) {
            continue;
        }
        match &ty {
            Ty::Adt(adt, args) => pending.extend(types::adt(db, *adt).contents(args)),
            _ => pending.extend(ty.parts().cloned()),
        }
    }
    seen
}
