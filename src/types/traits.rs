//! Traits: their supertraits, and which types satisfy them.

use std::collections::VecDeque;

use super::capability::Capability;
use super::header::header;
use super::lower::MAX_ANCESTORS;
use super::{
    Bound, BoundKind, Def, Signature, Trait, TraitRef, Ty, Tys, adt, find_method, param_types, prelude, self_name,
    signature,
};
use crate::db::{Db, Name};
use crate::hir::{ItemId, Receiver};

pub fn trait_def(db: &dyn Db, id: ItemId) -> &Trait {
    gather(db, id, ())
}

#[salsa::tracked]
fn gather(db: &dyn Db, id: ItemId, _key: ()) -> Trait {
    let own = header(db, id);
    let mut supertraits: Vec<TraitRef> = Vec::new();
    let mut waiting: VecDeque<TraitRef> = own.adopts.iter().cloned().collect();
    while let Some(next) = waiting.pop_front().filter(|_| supertraits.len() <= MAX_ANCESTORS) {
        if next.id == id || supertraits.iter().any(|it| it.id == next.id) || next.args.iter().any(Ty::is_too_large) {
            continue;
        }
        let declared = header(db, next.id);
        waiting.extend(declared.adopts.iter().map(|it| it.map(|ty| ty.substitute(&declared.params, &next.args))));
        supertraits.push(next);
    }
    let dynamic = supertraits.len() > MAX_ANCESTORS || obstacle_to_dispatch(db, id).is_none();
    Trait { params: own.params.clone(), supertraits, methods: methods(db, id), dynamic }
}

fn methods(db: &dyn Db, id: ItemId) -> Vec<Def> {
    super::adt::declared_methods(db, id).into_iter().map(|function| Def { function, owner: Some(id) }).collect()
}

/// Why a trait's methods cannot be called without knowing the adopter.
pub fn obstacle_to_dispatch(db: &dyn Db, id: ItemId) -> Option<String> {
    const BUILTIN: &str = "stands for a builtin capability";
    if prelude::native_path(db, id).is_some() {
        return Some(format!("`{}` {BUILTIN}", id.name));
    }
    // A method that takes or gives such a trait is generic over its adopters.
    let (mut family, mut next) = (vec![id], 0);
    while let Some(&member) = family.get(next) {
        let mut related = Vec::new();
        for supertrait in &header(db, member).adopts {
            if supertrait.args.iter().any(mentions_self) {
                return Some(format!("`{}` builds on `{supertrait}`, which mentions `Self`", member.name));
            }
            related.push(supertrait.id);
        }
        for def in methods(db, member) {
            let (it, method) = (signature(db, def), || format!("`{}.{}`", member.name, def.function.name()));
            if it.all_params.len() > it.inherited || needs_adopter(it) {
                return Some(format!("{} is generic or takes `Self`", method()));
            }
            for ty in it.params.iter().map(|param| &param.ty).chain([&it.ret]) {
                match ty {
                    Ty::Trait(it) if prelude::native_path(db, it.id).is_some() => {
                        return Some(format!("{} mentions `{it}`, which {BUILTIN}", method()));
                    }
                    Ty::Trait(it) => related.push(it.id),
                    _ => {}
                }
            }
        }
        for id in related {
            family.extend((!family.contains(&id)).then_some(id));
        }
        next += 1;
    }
    None
}

pub fn mentions_self(ty: &Ty) -> bool {
    ty.any(&|part| *part == Ty::abstract_self())
}

/// Whether `Self` is anywhere but the receiver or the whole result.
pub fn needs_adopter(signature: &Signature) -> bool {
    let params = signature.params.iter().skip(usize::from(signature.takes_self())).map(|param| &param.ty);
    params.chain(signature.ret.parts()).any(mentions_self)
}

pub fn is_subtrait(db: &dyn Db, id: ItemId, of: ItemId) -> bool {
    trait_def(db, id).supertraits.iter().any(|it| it.id == of)
}

/// A trait and then its supertraits, as `adopter` has them.
pub fn with_supertraits(db: &dyn Db, adopted: &TraitRef, adopter: &Ty) -> Vec<TraitRef> {
    let def = trait_def(db, adopted.id);
    let params: Vec<Name> = def.params.iter().copied().chain([self_name()]).collect();
    let args: Vec<Ty> = adopted.args.iter().chain([adopter]).cloned().collect();
    let supertraits = def.supertraits.iter().map(|it| it.map(|ty| ty.substitute(&params, &args)));
    std::iter::once(adopted.clone()).chain(supertraits).collect()
}

/// The traits that are known of an abstract type: a trait's own, or those that `bounds` give a type parameter.
pub fn known_of(db: &dyn Db, bounds: &[Bound], ty: &Ty) -> Vec<TraitRef> {
    match ty {
        Ty::Trait(it) => with_supertraits(db, it, ty),
        Ty::Param(name) => {
            let written = bounds.iter().filter(|bound| bound.param == *name).filter_map(|bound| match &bound.kind {
                BoundKind::Trait(it) => Some(it),
                BoundKind::Rust(..) => None,
            });
            written.flat_map(|it| with_supertraits(db, it, ty)).collect()
        }
        _ => Vec::new(),
    }
}

/// The bound that holds of `Self` inside a trait.
pub fn self_bound(db: &dyn Db, id: ItemId) -> Bound {
    Bound { param: self_name(), kind: BoundKind::Trait(TraitRef { id, args: param_types(&header(db, id).params) }) }
}

/// As [`conformance`], also for a type parameter with these bounds.
pub fn conformance_under(db: &dyn Db, bounds: &[Bound], ty: &Ty, trait_id: ItemId) -> Option<Tys> {
    match ty {
        Ty::Param(_) | Ty::Trait(_) => {
            known_of(db, bounds, ty).into_iter().find(|it| it.id == trait_id).map(|it| it.args)
        }
        _ => conformance(db, ty, trait_id),
    }
}

/// The trait's arguments with which a type satisfies it, if it does: by adoption or, for a standard trait, by having its
/// methods. The traits that stand for a derive, such as `Eq`, are not answered here.
pub fn conformance(db: &dyn Db, ty: &Ty, trait_id: ItemId) -> Option<Tys> {
    match ty {
        Ty::Trait(_) => return conformance_under(db, &[], ty, trait_id),
        // At run time `bytes` is a `list[u8]`, whose elements are no `int`s.
        Ty::Bytes if trait_id.name == "Contains" => return None,
        Ty::Adt(id, args) => {
            let adt = adt(db, *id);
            if let Some(adopted) = adt.traits.iter().find(|it| it.id == trait_id) {
                return Some(adopted.map(|arg| arg.substitute(&adt.params, args)).args);
            }
        }
        _ => {}
    }
    if !prelude::is_std(db, trait_id) || Capability::of_trait(db, trait_id).is_some() {
        return None;
    }
    by_builtin_operation(ty, trait_id.name.as_str()).or_else(|| by_methods(db, ty, trait_id))
}

/// Every way in which a type satisfies a trait: a `float`'s operators also take an `int`.
pub fn conformances(db: &dyn Db, ty: &Ty, trait_id: ItemId) -> impl Iterator<Item = Tys> {
    let first = conformance(db, ty, trait_id);
    let is_binary = first.as_ref().is_some_and(|args| args.len() == 2) && *ty == Ty::Float;
    first.into_iter().chain(is_binary.then(|| [Ty::INT, Ty::Float].into()))
}

fn by_builtin_operation(ty: &Ty, trait_name: &str) -> Option<Tys> {
    let closed = || [ty.clone(), ty.clone()].into();
    Some(match (trait_name, ty) {
        ("Add" | "Sub" | "Mul" | "FloorDiv" | "Mod", _) if ty.is_number() => closed(),
        ("Div" | "Pow", Ty::Float | Ty::F32) | ("BitAnd" | "BitOr" | "BitXor", Ty::Int(_) | Ty::Bool) => closed(),
        ("Div" | "Pow", Ty::Int(_)) => [ty.clone(), Ty::Float].into(),
        ("Shl" | "Shr", Ty::Int(_)) => [Ty::INT, ty.clone()].into(),
        ("Neg", Ty::Int(int)) if int.is_signed() => [ty.clone()].into(),
        ("Neg", Ty::Float | Ty::F32) | ("Not", Ty::Int(_)) => [ty.clone()].into(),
        ("Callable0" | "Callable1" | "Callable2", Ty::Fn(params, _)) if trait_name[8..] == params.len().to_string() => {
            ty.parts().cloned().collect()
        }
        _ => return None,
    })
}

fn by_methods(db: &dyn Db, ty: &Ty, trait_id: ItemId) -> Option<Tys> {
    let def = trait_def(db, trait_id);
    let mut chosen = vec![None; def.params.len()];
    for &wanted in &def.methods {
        let found = find_method(db, ty, wanted.function.name())?;
        let (wanted, actual) = (signature(db, wanted), signature(db, found.def));
        let instantiate = |ty: &Ty| found.instantiate(actual, ty);
        let fits = actual.all_params.len() == actual.inherited
            && signature_matches(wanted, actual, ty, instantiate, |ty, id| conformance(db, ty, id), &mut chosen);
        if !fits {
            return None;
        }
    }
    chosen.into_iter().collect()
}

/// Whether the method `actual` of `adopter` can stand for the trait's `wanted`, for some choice of the trait's parameters.
/// `instantiate` puts the types of `actual` in the terms that `adopter` is in. Where `wanted` gives a trait, `actual` may
/// give any type for which `conformance` has that trait's arguments.
pub fn signature_matches(
    wanted: &Signature,
    actual: &Signature,
    adopter: &Ty,
    instantiate: impl Fn(&Ty) -> Ty,
    conformance: impl Fn(&Ty, ItemId) -> Option<Tys>,
    chosen: &mut [Option<Ty>],
) -> bool {
    let (wanted_own, actual_own) = (&wanted.all_params[wanted.inherited..], &actual.all_params[actual.inherited..]);
    let receivers_agree = match (wanted.receiver, actual.receiver) {
        (None | Some(Receiver::Cls), None | Some(Receiver::Cls)) | (Some(Receiver::Mut), Some(Receiver::Plain)) => true,
        (wanted, actual) => wanted == actual,
    };
    if !receivers_agree
        || wanted.is_async != actual.is_async
        || wanted.params.len() != actual.params.len()
        || wanted_own.len() != actual_own.len()
    {
        return false;
    }
    let params: Vec<Name> = wanted.all_params.iter().copied().chain([self_name()]).collect();
    let fixed = actual_own.iter().map(|&name| Ty::Param(name)).chain([adopter.clone()]);
    let mut all: Vec<Option<Ty>> = chosen.iter().cloned().chain(fixed.map(Some)).collect();
    let mut pairs = wanted.params.iter().zip(&actual.params).skip(usize::from(wanted.takes_self()));
    let params_agree = pairs.all(|(wanted, actual)| {
        let ty = instantiate(&actual.ty);
        (wanted.mutable == actual.mutable || ty.is_scalar()) && wanted.ty.matches(&ty, &params, &mut all)
    });
    let mut ret = instantiate(&actual.ret);
    if let &Ty::Trait(TraitRef { id, .. }) = &wanted.ret
        && let Some(args) = conformance(&ret, id)
    {
        ret = Ty::Trait(TraitRef { id, args });
    }
    let agree = wanted.ret.matches(&ret, &params, &mut all) && params_agree;
    chosen.clone_from_slice(&all[..chosen.len()]);
    agree
}
