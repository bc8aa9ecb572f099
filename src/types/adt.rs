//! A model, class, enum or newtype with all that it inherits and adopts.

use rustc_hash::FxHashMap;

use super::capability::Capability;
use super::header::{decl, header, lineage};
use super::{Adt, AdtKind, Def, Derive, Field, Native, TraitRef, Ty, Tys, prelude, signature, traits};
use crate::db::{Db, Name};
use crate::hir::{self, BodyKind, FnId, ItemId, TypeKind};

pub fn adt(db: &dyn Db, id: ItemId) -> &Adt {
    gather(db, id, ())
}

#[salsa::tracked]
fn gather(db: &dyn Db, id: ItemId, _key: ()) -> Adt {
    let own = header(db, id);
    let decorators = &hir::item(db, id).decorators;
    let mut adt = Adt {
        kind: match decl(db, id).kind {
            TypeKind::Model => AdtKind::Model,
            TypeKind::Class | TypeKind::Trait => AdtKind::Class,
            TypeKind::Enum { .. } => AdtKind::Enum,
            TypeKind::Newtype(_) => AdtKind::Newtype,
        },
        params: own.params.clone(),
        bounds: own.bounds.clone(),
        fields: Vec::new(),
        variants: own.variants.clone(),
        methods: Vec::new(),
        shadowed: Vec::new(),
        traits: Vec::new(),
        derives: Vec::new(),
        rust_derives: Vec::new(),
        native: prelude::native_path(db, id).map(|path| Native {
            path: path.to_owned(),
            moved: prelude::decorator(decorators, "moved").is_some(),
            handle: prelude::decorator(decorators, "handle").is_some(),
        }),
    };
    let lineage = lineage(db, id);
    // The item whose method each name finds.
    let mut declarers = FxHashMap::default();
    for &(class, _) in &lineage {
        for function in declared_methods(db, class) {
            let found = *declarers.entry(function.name()).or_insert(class) == class;
            (if found { &mut adt.methods } else { &mut adt.shadowed }).push(Def { function, owner: Some(id) });
        }
    }
    for (class, args) in lineage.iter().rev() {
        let class = header(db, *class);
        let inherit = |ty: &Ty| ty.substitute(&class.params, args);
        let inherited = adt.fields.len();
        for field in &class.fields {
            let (ty, default) = (inherit(&field.ty), field.default.as_ref().map(|(body, _)| (*body, args.clone())));
            // An heir repeats a field to give it another default. Anything else about that is reported.
            match adt.fields[..inherited].iter_mut().find(|it| it.name == field.name) {
                Some(first) if first.ty == ty && default.is_some() => first.default = default,
                Some(_) => {}
                None => adt.fields.push(Field { ty, default, ..field.clone() }),
            }
        }
        adt.derives.extend(class.derives.iter().filter_map(|(name, _)| Derive::named(name)));
        let new_derives = class.rust_derives.iter().filter(|&path| !adt.rust_derives.contains(path));
        adt.rust_derives.extend(new_derives.cloned().collect::<Vec<_>>());
        for adopted in &class.adopts {
            let adopted = with_inferred_args(db, &adt, &own.self_ty, adopted.map(inherit));
            for it in traits::with_supertraits(db, &adopted, &own.self_ty) {
                adopt(db, &mut adt, it);
            }
        }
    }
    add_defaults(db, id, &mut adt, &declarers);
    if adt.derives.contains(&Derive::Ord) {
        adt.derives.push(Derive::Eq);
    }
    let replaced = |derive: &Derive| Capability::of_derive(*derive).and_then(Capability::method);
    let is_defined = |method: &str| adt.methods.iter().any(|def| def.function.name() == method);
    adt.derives.retain(|derive| !replaced(derive).is_some_and(is_defined));
    adt.derives.sort();
    adt.derives.dedup();
    adt
}

/// The methods that stand in an item's own text.
pub fn declared_methods(db: &dyn Db, item: ItemId) -> Vec<FnId> {
    let mut seen = FxHashMap::<Name, u16>::default();
    let ids = decl(db, item).methods.iter().map(|method| {
        let earlier = seen.entry(method.name.name).and_modify(|it| *it = it.saturating_add(1)).or_default();
        FnId { item, method: Some((method.name.name, *earlier)) }
    });
    ids.collect()
}

fn adopt(db: &dyn Db, adt: &mut Adt, adopted: TraitRef) {
    match Capability::of_trait(db, adopted.id) {
        Some(capability) => adt.derives.extend(capability.derive()),
        None if adt.traits.iter().any(|it| it.id == adopted.id) => {}
        None => adt.traits.push(adopted),
    }
}

/// A trait that was adopted without its arguments gets those that the type's methods imply, and else `Ty::Error`.
fn with_inferred_args(db: &dyn Db, adt: &Adt, self_ty: &Ty, adopted: TraitRef) -> TraitRef {
    let params = &header(db, adopted.id).params;
    if adopted.args.len() == params.len() {
        return adopted;
    }
    let mut chosen = vec![None; params.len()];
    for &wanted in &traits::trait_def(db, adopted.id).methods {
        // A trait's default has no signature for this type until its traits are known.
        if let Some(&own) = adt.methods.iter().find(|it| it.function.name() == wanted.function.name()) {
            let (wanted, own) = (signature(db, wanted), signature(db, own));
            traits::signature_matches(wanted, own, self_ty, Ty::clone, |ty, id| written_args(db, ty, id), &mut chosen);
        }
    }
    TraitRef { id: adopted.id, args: chosen.into_iter().map(|it| it.unwrap_or(Ty::Error)).collect() }
}

/// The arguments that a type's own header gives a trait. Unlike `conformance`, this cannot lead back to [`adt`].
fn written_args(db: &dyn Db, ty: &Ty, trait_id: ItemId) -> Option<Tys> {
    let Ty::Adt(id, args) = ty else { return None };
    let header = header(db, *id);
    let adopted = header.adopts.iter().find(|it| it.id == trait_id && !it.args.is_empty())?;
    Some(adopted.map(|arg| arg.substitute(&header.params, args)).args)
}

/// The defaults of the type's traits, where it has no method of that name. A subtrait's default hides its supertrait's.
fn add_defaults(db: &dyn Db, id: ItemId, adt: &mut Adt, declared: &FxHashMap<Name, ItemId>) {
    let mut chosen = FxHashMap::<Name, usize>::default();
    for function in adt.traits.iter().flat_map(|it| declared_methods(db, it.id)) {
        if hir::function(db, function).body != BodyKind::Code {
            continue;
        }
        let mut def = Def { function, owner: Some(id) };
        if let Some(&index) = chosen.get(&function.name()) {
            if traits::is_subtrait(db, function.item, adt.methods[index].function.item) {
                std::mem::swap(&mut def, &mut adt.methods[index]);
            }
        } else if !declared.contains_key(&function.name()) {
            chosen.insert(function.name(), adt.methods.len());
            adt.methods.push(def);
            continue;
        }
        adt.shadowed.push(def);
    }
}

/// The type with its own parameters as the arguments.
pub fn self_type(db: &dyn Db, id: ItemId) -> Ty {
    header(db, id).self_ty.clone()
}

/// The type's own `default()`, which stands in for the derive.
pub fn own_default(db: &dyn Db, id: ItemId) -> Option<Def> {
    adt(db, id).method("default").filter(|&def| {
        let it = signature(db, def);
        it.params.is_empty() && !it.is_async && it.all_params.len() == it.inherited && it.ret == header(db, id).self_ty
    })
}

impl Adt {
    /// The first method of this name.
    pub fn method(&self, name: &str) -> Option<Def> {
        self.methods.iter().copied().find(|def| def.function.name() == name)
    }

    /// Whether it adopts the standard `Error`, and so is shown by its `message`.
    pub fn is_error(&self, db: &dyn Db) -> bool {
        self.traits.iter().any(|it| it.id.name == "Error" && prelude::is_std(db, it.id))
    }

    /// The index of the field with this name or alias.
    pub fn field(&self, name: Name) -> Option<usize> {
        let by_alias = || self.fields.iter().position(|field| field.alias.as_deref() == Some(&name));
        self.fields.iter().position(|field| field.name == name).or_else(by_alias)
    }

    pub fn variant(&self, name: Name) -> Option<usize> {
        self.variants.iter().position(|variant| variant.name == name)
    }

    /// The types whose own defaults make up the derived one: those of the fields without a default, or of the first
    /// variant's payload.
    pub(super) fn defaulted(&self) -> impl Iterator<Item = &Ty> {
        let fields = self.fields.iter().filter(|field| field.default.is_none()).map(|field| &field.ty);
        fields.chain(self.variants.iter().take(1).flat_map(|variant| &variant.payload))
    }

    /// The types of the fields and payloads, in terms of `args`.
    pub fn contents<'a>(&'a self, args: &'a [Ty]) -> impl Iterator<Item = Ty> + 'a {
        let fields = self.fields.iter().map(|field| &field.ty);
        let payloads = self.variants.iter().flat_map(|variant| &variant.payload);
        fields.chain(payloads).map(move |ty| ty.substitute(&self.params, args))
    }
}
