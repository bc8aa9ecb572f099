//! How values are represented in Rust: what is `Copy`, what is boxed, and how a function takes each parameter.
//!
//! All of it follows from declarations, so editing a body never changes a caller. The exceptions are a parameter that
//! holds a Rust value, where rustc has the last word, and a `str` field that its type's methods index.

use rustc_hash::FxHashSet;

use super::foreign::{self, Mode};
use super::text_index;
use crate::db::Db;
use crate::hir::{self, ItemId};
use crate::types::{self, Adt, AdtKind, Bound, BoundKind, Def, Derive, Ty};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    Own,
    Borrow,
    Mut,
}

/// How a function takes its parameter at `index`.
pub fn passing(db: &dyn Db, def: Def, index: usize) -> Passing {
    let signature = types::signature(db, def);
    let param = &signature.params[index];
    if param.mutable && !param.ty.is_scalar() {
        return Passing::Mut;
    }
    if has_guessed_passing(db, def, index) {
        return match foreign::param_site(db, def, index).mode {
            Mode::BorrowMut => Passing::Mut,
            Mode::Move => Passing::Own,
            _ => Passing::Borrow,
        };
    }
    let is_self = index == 0 && has_self(db, def);
    let by_value = is_copy(db, &param.ty) || is_handle(db, &param.ty) || types::is_moved(db, &param.ty);
    if by_value && !is_self { Passing::Own } else { Passing::Borrow }
}

/// Whether the parameter may hold a Rust value, whose methods could want it mutable or whole.
pub fn has_guessed_passing(db: &dyn Db, def: Def, index: usize) -> bool {
    let signature = types::signature(db, def);
    let param = &signature.params[index];
    let has_rust_bound = |it: &Bound| matches!(it.kind, BoundKind::Rust(..)) && param.ty == Ty::Param(it.param);
    !param.mutable
        && (holds_foreign(db, &param.ty) || signature.bounds.iter().any(has_rust_bound))
        && !types::is_moved(db, &param.ty)
        && !is_handle(db, &param.ty)
}

pub fn has_self(db: &dyn Db, def: Def) -> bool {
    matches!(types::signature(db, def).receiver, Some(hir::Receiver::Plain | hir::Receiver::Mut))
}

pub fn is_copy(db: &dyn Db, ty: &Ty) -> bool {
    match ty {
        Ty::Unit | Ty::Never | Ty::Bool | Ty::Int(_) | Ty::Float | Ty::F32 | Ty::Range => true,
        Ty::Option(_) | Ty::Tuple(_) => ty.parts().all(|part| is_copy(db, part)),
        Ty::Adt(id, args) => args.is_empty() && facts(db, id.module.file, *id).copy,
        _ => false,
    }
}

/// Whether all copies of the value share one object, whose life should end with the last variable that is used.
pub fn is_handle(db: &dyn Db, ty: &Ty) -> bool {
    matches!(ty, Ty::Adt(id, _) if types::adt(db, *id).native.as_ref().is_some_and(|native| native.handle))
}

/// Whether the program cannot tell a reference to such a value from a copy of it.
pub fn is_ordinary(db: &dyn Db, ty: &Ty) -> bool {
    !is_handle(db, ty) && !types::is_moved(db, ty) && !holds_foreign(db, ty)
}

/// Whether a copy may be large, and a reference to the type is a plain `&T` that means no more than the value.
pub fn is_worth_a_reference(db: &dyn Db, ty: &Ty) -> bool {
    !matches!(ty, Ty::Str | Ty::Bytes | Ty::Trait(_) | Ty::Error) && !is_copy(db, ty) && is_ordinary(db, ty)
}

/// Whether a Rust value is in there, so that only rustc knows whether it can be copied or printed.
pub fn holds_foreign(db: &dyn Db, ty: &Ty) -> bool {
    match ty {
        Ty::Rust(..) | Ty::Opaque => true,
        Ty::Fn(..) => false,
        Ty::Adt(id, _) if facts(db, id.module.file, *id).foreign => true,
        _ => ty.parts().any(|part| holds_foreign(db, part)),
    }
}

/// What a field's value is kept in. `*` gives the value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holder {
    None,
    Box,
    /// An `rt::Scanned`, which remembers where the characters of a text are.
    Scanned,
}

impl Holder {
    pub fn of(db: &dyn Db, owner: ItemId, field: &types::Field) -> Self {
        match &field.ty {
            _ if types::adt(db, owner).native.is_some() => Self::None,
            Ty::Str if text_index::scanned_fields(db, owner, ()).contains(&field.name) => Self::Scanned,
            ty => Self::boxed_if(is_boxed(db, owner, ty)),
        }
    }

    pub fn boxed_if(is_boxed: bool) -> Self {
        if is_boxed { Self::Box } else { Self::None }
    }

    /// The Rust type that holds a value of type `ty`.
    pub fn ty(self, ty: String) -> String {
        match self {
            Self::None => ty,
            Self::Box => format!("Box<{ty}>"),
            Self::Scanned => "rt::Scanned".into(),
        }
    }

    /// An expression that puts `value` in it.
    pub fn wrap(self, value: impl std::fmt::Display) -> String {
        match self {
            Self::None => value.to_string(),
            Self::Box => format!("Box::new({value})"),
            Self::Scanned => format!("rt::Scanned::new({value})"),
        }
    }
}

/// Whether a field or payload of `owner` with this declared type is in a `Box`, as it would contain its owner.
pub fn is_boxed(db: &dyn Db, owner: ItemId, declared: &Ty) -> bool {
    fn contains(db: &dyn Db, ty: &Ty, wanted: ItemId, seen: &mut FxHashSet<ItemId>) -> bool {
        match ty {
            Ty::Adt(id, _) if *id == wanted => true,
            Ty::Adt(id, _)
                if seen.insert(*id) && members(types::adt(db, *id)).any(|it| contains(db, it, wanted, seen)) =>
            {
                true
            }
            Ty::Adt(..) | Ty::Option(_) | Ty::Result(..) | Ty::Tuple(_) => {
                ty.parts().any(|part| contains(db, part, wanted, seen))
            }
            _ => false,
        }
    }
    contains(db, declared, owner, &mut FxHashSet::default())
}

/// The types of all fields and payloads.
pub fn members(adt: &Adt) -> impl Iterator<Item = &Ty> {
    adt.fields.iter().map(|field| &field.ty).chain(adt.variants.iter().flat_map(|variant| &variant.payload))
}

/// The type parameters that no field or payload needs. Rust wants them used, so the type gets a marker.
pub fn unused_params(db: &dyn Db, id: ItemId) -> Vec<crate::db::Name> {
    fn mentions(db: &dyn Db, ty: &Ty, param: &Ty, owner: ItemId) -> bool {
        let leads_back = || matches!(ty, Ty::Adt(id, _) if reachable_adts(db, [*id]).contains(&owner));
        ty == param || ty.parts().any(|it| mentions(db, it, param, owner)) && !leads_back()
    }
    let adt = types::adt(db, id);
    let unused = |&name: &crate::db::Name| !members(adt).any(|ty| mentions(db, ty, &Ty::Param(name), id));
    adt.params.iter().copied().filter(|name| adt.native.is_none() && unused(name)).collect()
}

/// The types that can be reached through the members of `roots`, those included.
pub fn reachable_adts(db: &dyn Db, roots: impl IntoIterator<Item = ItemId>) -> FxHashSet<ItemId> {
    fn visit(db: &dyn Db, ty: &Ty, pending: &mut Vec<ItemId>) {
        if matches!(ty, Ty::Fn(..)) || is_handle(db, ty) {
            return;
        }
        if let Ty::Adt(id, _) = ty {
            pending.push(*id);
        }
        ty.parts().for_each(|part| visit(db, part, pending));
    }
    let (mut seen, mut pending) = (FxHashSet::default(), Vec::from_iter(roots));
    while let Some(id) = pending.pop() {
        if seen.insert(id) {
            members(types::adt(db, id)).for_each(|ty| visit(db, ty, &mut pending));
        }
    }
    seen
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Facts {
    copy: bool,
    foreign: bool,
}

#[salsa::tracked(returns(copy))]
fn facts(db: &dyn Db, _file: crate::db::File, id: ItemId) -> Facts {
    let adt = types::adt(db, id);
    let inside: Vec<&Adt> = reachable_adts(db, [id]).into_iter().map(|it| types::adt(db, it)).collect();
    let holds = |test: fn(&Ty) -> bool| inside.iter().any(|adt| members(adt).any(|ty| ty.any(&test)));
    let all_scalar = members(adt).all(Ty::is_scalar);
    let is_small = matches!(adt.kind, AdtKind::Enum | AdtKind::Newtype) || adt.derives.contains(&Derive::Copy);
    Facts {
        copy: all_scalar && is_small && adt.params.is_empty() && adt.native.is_none(),
        foreign: holds(Ty::is_foreign),
    }
}
