//! `mut` parameters that may be another name for a static, or for a part of one.
//!
//! A `&mut` into a static holds its lock, so the callee could not also use the static by name. Where it might, the
//! function is printed a second time, with an `rt::Lens` for that parameter, which locks only for each access.

use rustc_hash::FxHashSet;

use super::{calls, repr};
use crate::db::Db;
use crate::hir::{self, ItemId, ItemKind, Module};
use crate::types::{self, Def, Ty};

/// Whether `def` has a version that takes a lens for its parameter at `index`. The static must be in its own module, so
/// that most functions are ruled out without a look at any body.
pub fn takes_lens(db: &dyn Db, def: Def, index: usize) -> bool {
    let signature = types::signature(db, def);
    let param = &signature.params[index];
    if !param.mutable || param.ty.is_scalar() || def.owner.is_some_and(|owner| types::is_trait(db, owner)) {
        return false;
    }
    let is_held = |id: ItemId| {
        let fits = |ty: &Ty| param.ty.matches(ty, &signature.all_params, &mut vec![None; signature.all_params.len()]);
        contents(db, id, ()).iter().any(fits)
    };
    statics(db, def.owner.unwrap_or(def.function.item).module, ()).iter().any(|&id| is_held(id))
        && (signature.is_async || calls::may_use_static(db, def, is_held))
        // Its calls into Rust are settled for one way of holding each value.
        && !calls::involves_rust(db, def)
}

/// The name of that version.
pub fn with_lens(name: &str, index: usize) -> String {
    format!("{}__lens{index}", name.replace("r#", ""))
}

pub fn lens_of(db: &dyn Db, ty: &Ty) -> Ty {
    Ty::Adt(hir::std_item(db, "prelude", "_Lens").expect("the prelude declares it"), [ty.clone()].into())
}

/// Whether a value of this type can be the static `id` or a part of it.
pub fn may_hold(db: &dyn Db, id: ItemId, ty: &Ty) -> bool {
    ty.has_param() || contents(db, id, ()).contains(ty)
}

#[salsa::tracked]
fn statics(db: &dyn Db, module: Module, _key: ()) -> Vec<ItemId> {
    let is_static = |id: &ItemId| matches!(hir::item(db, *id).kind, ItemKind::Static { .. });
    hir::items(db, module).iter().copied().filter(is_static).collect()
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
