//! Finding the methods and fields of a type by name.

use super::header::{header, lineage};
use super::tree::Callee;
use super::{
    AdtKind, Bound, Def, TraitRef, Ty, Tys, adt, methods_owner, prelude, resolve, signature, trait_def, traits,
};
use crate::db::{Db, Name};
use crate::hir::ItemId;

/// The method of this name on a type, be it the type's own or one that the prelude gives it, such as an enum's
/// `message`. The method's own type parameters are left as they are.
pub fn find_method(db: &dyn Db, ty: &Ty, name: Name) -> Option<Callee> {
    overloads(db, &[], ty, name).into_iter().next()
}

/// The methods that `value.name(..)` may mean, where type parameters have these bounds.
pub fn overloads(db: &dyn Db, bounds: &[Bound], ty: &Ty, name: Name) -> Vec<Callee> {
    let named = |(owner, args): (ItemId, Tys)| {
        let defs = methods_of(db, owner).iter().filter(|def| def.function.name() == name);
        let found: Vec<Callee> = defs.map(|&def| callee(db, def, ty, &args)).collect();
        (!found.is_empty()).then_some(found)
    };
    own_providers(db, bounds, ty).chain(shared_providers(db, ty)).find_map(named).unwrap_or_default()
}

/// A method as called on `self_ty`, with `args` for its owner's parameters.
pub fn callee(db: &dyn Db, def: Def, self_ty: &Ty, args: &Tys) -> Callee {
    let signature = signature(db, def);
    let type_args = match &signature.all_params[signature.inherited..] {
        [] => args.clone(),
        own => args.iter().cloned().chain(own.iter().copied().map(Ty::Param)).collect(),
    };
    Callee { def, self_ty: Some(self_ty.clone()), type_args }
}

fn methods_of(db: &dyn Db, owner: ItemId) -> &[Def] {
    if resolve::is_trait(db, owner) { &trait_def(db, owner).methods } else { &adt(db, owner).methods }
}

fn own_providers(db: &dyn Db, bounds: &[Bound], ty: &Ty) -> impl Iterator<Item = (ItemId, Tys)> {
    let traits = traits::known_of(db, bounds, ty).into_iter().map(|TraitRef { id, args }| (id, args));
    methods_owner(db, ty).into_iter().chain(traits)
}

/// The prelude's classes and traits that lend methods to the type. A call checks that it has the capability behind them.
fn shared_providers<'a>(db: &'a dyn Db, ty: &'a Ty) -> impl Iterator<Item = (ItemId, Tys)> + 'a {
    const CLASSES: [&str; 12] = [
        "_Int",
        "_Float",
        "_Any",
        "_Enum",
        "_ValueEnum",
        "_Default",
        "_Serialize",
        "_Deserialize",
        "Eq",
        "Ord",
        "Hash",
        "Display",
    ];
    CLASSES.into_iter().filter_map(move |class| {
        let args = match (class, ty) {
            (_, Ty::Rust(..) | Ty::Opaque | Ty::Var(_) | Ty::Error | Ty::Never) => return None,
            ("_ValueEnum", Ty::Adt(id, _)) => [header(db, *id).backing.clone()?].into(),
            ("_Enum", Ty::Adt(id, _)) if adt(db, *id).kind == AdtKind::Enum && !prelude::is_std(db, *id) => {
                Tys::default()
            }
            ("_Int", Ty::Int(_)) | ("_Float", Ty::Float | Ty::F32) => Tys::default(),
            ("_Serialize" | "_Deserialize", Ty::Adt(..) | Ty::Param(_)) => Tys::default(),
            ("_Any" | "_Default" | "Eq" | "Ord" | "Hash" | "Display", _) => Tys::default(),
            _ => return None,
        };
        Some((prelude::item(db, class), args))
    })
}

/// The methods worth offering on a type: one for each name, and none that needs a derive which the type lacks.
pub fn methods(db: &dyn Db, bounds: &[Bound], ty: &Ty) -> Vec<Callee> {
    let derived = |(class, _): &(ItemId, Tys)| {
        let derive = super::Derive::named(class.name.trim_start_matches('_'));
        !resolve::is_trait(db, *class)
            && derive.is_none_or(|derive| matches!(ty, Ty::Adt(id, _) if adt(db, *id).derives.contains(&derive)))
    };
    let mut found: Vec<Callee> = Vec::new();
    for (owner, args) in own_providers(db, bounds, ty).chain(shared_providers(db, ty).filter(derived)) {
        for &def in methods_of(db, owner) {
            let name = def.function.name();
            let internal = name.starts_with('_') && prelude::is_std(db, owner);
            if !internal && found.iter().all(|it| it.def.function.name() != name) {
                found.push(callee(db, def, ty, &args));
            }
        }
    }
    found
}

/// The fields of a type in order. Those of a trait's `Self` are the ones that it `@requires`.
pub fn fields(db: &dyn Db, bounds: &[Bound], ty: &Ty) -> Vec<(Name, Ty)> {
    let declared = |id: ItemId, fields: &[super::Field], args: &[Ty]| -> Vec<_> {
        fields.iter().map(|field| (field.name, field.ty.substitute(&header(db, id).params, args))).collect()
    };
    match ty {
        Ty::Adt(id, args) => declared(*id, &adt(db, *id).fields, args),
        _ if *ty == Ty::abstract_self() => {
            let traits = traits::known_of(db, bounds, ty);
            traits.iter().flat_map(|it| declared(it.id, &header(db, it.id).fields, &it.args)).collect()
        }
        _ => Vec::new(),
    }
}

/// The class in whose text a type's field stands.
pub fn field_declarer(db: &dyn Db, id: ItemId, name: Name) -> ItemId {
    let mut classes = lineage(db, id).into_iter().map(|(class, _)| class);
    classes.find(|&class| header(db, class).fields.iter().any(|field| field.name == name)).unwrap_or(id)
}

/// Whether a member that a type lacks may be one that has been reported, as broken or for its parent or trait.
pub fn is_incomplete(db: &dyn Db, id: ItemId) -> bool {
    let traits: Vec<ItemId> = match resolve::is_trait(db, id) {
        true => trait_def(db, id).supertraits.iter().map(|it| it.id).collect(),
        false => adt(db, id).traits.iter().map(|it| it.id).collect(),
    };
    lineage(db, id).into_iter().map(|(class, _)| class).chain(traits).any(|it| header(db, it).incomplete)
}

/// Whether one of a type's traits asks for a member. If the type lacks it, that is reported where the trait is adopted.
pub fn is_required(db: &dyn Db, ty: &Ty, name: &str) -> bool {
    let Ty::Adt(id, _) = ty else { return false };
    adt(db, *id).traits.iter().any(|it| {
        trait_def(db, it.id).methods.iter().any(|def| def.function.name() == name)
            || header(db, it.id).fields.iter().any(|field| field.name == name)
    })
}

/// The names of a type's fields, as access, construction and patterns accept them.
pub fn field_names(db: &dyn Db, id: ItemId) -> Vec<Name> {
    let fields = adt(db, id).fields.iter();
    fields.flat_map(|field| [Some(field.name), field.alias.as_deref().map(Name::from)]).flatten().collect()
}
