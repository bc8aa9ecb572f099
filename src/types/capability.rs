//! What values of a type can do without adopting a trait: be compared, hashed, shown, copied or serialized.

use rustc_hash::FxHashSet;

use super::header::header;
use super::{AdtKind, Derive, TraitRef, Ty, Tys, adt, own_default, prelude, resolve};
use crate::db::Db;
use crate::hir::{self, ItemId, Module};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Capability {
    Eq,
    Ord,
    /// Without the equality that a key needs as well.
    Hash,
    Display,
    Default,
    Clone,
    Copy,
    Serialize,
    Deserialize,
    /// Being an integer or a float.
    Number,
    /// The debug form, and Rust's marker traits.
    Always,
}

/// What a type's capability comes down to.
pub enum Basis {
    Lacking,
    /// These types have it too.
    Parts(Vec<Ty>),
    /// This method of the type can be called.
    Method(&'static str),
}

impl Capability {
    /// By the name of its trait or derive.
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "Eq" | "PartialEq" => Self::Eq,
            "Ord" | "PartialOrd" => Self::Ord,
            "Hash" => Self::Hash,
            "Display" => Self::Display,
            "Default" => Self::Default,
            "Clone" => Self::Clone,
            "Copy" => Self::Copy,
            "Serialize" => Self::Serialize,
            "Deserialize" => Self::Deserialize,
            "_Number" => Self::Number,
            _ => return None,
        })
    }

    pub fn of_trait(db: &dyn Db, id: ItemId) -> Option<Self> {
        prelude::native_path(db, id).map(|_| Self::named(&id.name).unwrap_or(Self::Always))
    }

    pub fn of_derive(derive: Derive) -> Option<Self> {
        [Self::Eq, Self::Ord, Self::Hash, Self::Default, Self::Copy, Self::Serialize, Self::Deserialize]
            .into_iter()
            .find(|it| it.derive() == Some(derive))
    }

    pub fn derive(self) -> Option<Derive> {
        Some(match self {
            Self::Eq => Derive::Eq,
            Self::Ord => Derive::Ord,
            Self::Hash => Derive::Hash,
            Self::Default => Derive::Default,
            Self::Copy => Derive::Copy,
            Self::Serialize => Derive::Serialize,
            Self::Deserialize => Derive::Deserialize,
            Self::Display | Self::Clone | Self::Number | Self::Always => return None,
        })
    }

    /// The method that gives it in place of a derive.
    pub fn method(self) -> Option<&'static str> {
        match self {
            Self::Eq => Some("__eq__"),
            Self::Ord => Some("__lt__"),
            Self::Hash => Some("__hash__"),
            Self::Display => Some("__str__"),
            _ => None,
        }
    }

    /// The trait that asks it of a type parameter. Every parameter can be copied and has a debug form.
    pub fn as_trait(self, db: &dyn Db) -> Option<TraitRef> {
        let name = match self {
            Self::Clone | Self::Always => return None,
            Self::Number => "_Number".to_owned(),
            _ => format!("{self:?}"),
        };
        Some(TraitRef { id: prelude::item(db, &name), args: Tys::default() })
    }

    /// Whether numbers, `bool` and `str` have it for sure, which saves asking.
    pub fn is_plain_in(self, ty: &Ty) -> bool {
        match ty {
            Ty::Bool | Ty::Unit | Ty::Str | Ty::Bytes if self == Self::Number => false,
            Ty::Int(_) | Ty::Bool | Ty::Unit | Ty::Never | Ty::Error | Ty::Opaque | Ty::Rust(..) => true,
            Ty::Float | Ty::F32 => self != Self::Hash,
            Ty::Str | Ty::Bytes => self != Self::Copy,
            Ty::Param(_) | Ty::Var(_) => false,
            Ty::Adt(_, args) => self == Self::Display && args.is_empty(),
            _ => matches!(self, Self::Display | Self::Always),
        }
    }

    /// What it takes for a type other than a parameter to have this. `serializable` says which types get JSON unasked.
    pub fn basis(self, db: &dyn Db, ty: &Ty, serializable: impl Fn(ItemId) -> bool) -> Basis {
        let parts = || Basis::Parts(ty.parts().cloned().collect());
        let granted = Basis::Parts(Vec::new());
        match (self, ty) {
            _ if self.is_plain_in(ty) => granted,
            (_, Ty::Var(_)) | (Self::Always, _) => granted,
            (Self::Number, _) => Basis::Lacking,
            (_, Ty::Adt(id, args)) => self.basis_in_adt(db, *id, args, serializable),
            (Self::Clone, Ty::Fn(..) | Ty::Trait(_)) | (Self::Clone | Self::Eq, Ty::Range) => granted,
            (Self::Default, Ty::List(_) | Ty::Set(_) | Ty::Dict(..) | Ty::Option(_)) => granted,
            (Self::Default, Ty::Result(..)) | (Self::Copy, Ty::List(_) | Ty::Set(_) | Ty::Dict(..)) => Basis::Lacking,
            (Self::Ord | Self::Hash, Ty::Set(_) | Ty::Dict(..)) => Basis::Lacking,
            (_, Ty::List(_) | Ty::Set(_) | Ty::Dict(..) | Ty::Option(_) | Ty::Result(..) | Ty::Tuple(_)) => parts(),
            _ => Basis::Lacking,
        }
    }

    fn basis_in_adt(self, db: &dyn Db, id: ItemId, args: &[Ty], serializable: impl Fn(ItemId) -> bool) -> Basis {
        let adt = adt(db, id);
        if let Some(method) = self.method().filter(|method| adt.method(method).is_some()) {
            return Basis::Method(method);
        }
        let derived = self.derive().is_some_and(|derive| adt.derives.contains(&derive));
        let contents = || Basis::Parts(args.iter().cloned().chain(adt.contents(args)).collect());
        match self {
            Self::Display if adt.method("message").is_some() && adt.is_error(db) => Basis::Method("message"),
            Self::Display => Basis::Parts(Vec::new()),
            Self::Default if own_default(db, id).is_some() => Basis::Method("default"),
            Self::Clone => match &adt.native {
                Some(native) if native.moved => Basis::Lacking,
                Some(native) if native.handle => Basis::Parts(Vec::new()),
                _ => contents(),
            },
            // What a type derives is checked against its fields where it is declared.
            _ if derived && args.is_empty() => Basis::Parts(Vec::new()),
            Self::Default if derived => {
                Basis::Parts(adt.defaulted().map(|ty| ty.substitute(&adt.params, args)).collect())
            }
            _ if derived => contents(),
            Self::Eq if adt.kind == AdtKind::Enum => contents(),
            Self::Hash if adt.kind == AdtKind::Enum && adt.variants.iter().all(|it| it.payload.is_empty()) => {
                contents()
            }
            Self::Copy if adt.kind == AdtKind::Newtype => contents(),
            Self::Serialize | Self::Deserialize if !prelude::is_std(db, id) && serializable(id) => contents(),
            _ => Basis::Lacking,
        }
    }

    /// What a type without it cannot do, and how a type of the program gets it.
    pub fn explain(self) -> (&'static str, &'static str) {
        match self {
            Self::Eq => ("cannot be compared for equality", "add `@derive(Eq)`, or define `__eq__`"),
            Self::Ord => ("has no order", "add `@derive(Ord)`, or define `__lt__`"),
            Self::Hash => ("cannot be hashed, as a key or a set's element must be", "add `@derive(Eq, Hash)`"),
            Self::Default => ("has no default value", "add `@derive(Default)`"),
            Self::Copy => ("is not `Copy`", "add `@derive(Copy)`, or leave `Copy` out: values are copied without it"),
            Self::Serialize => ("cannot be written as JSON", "add `@derive(Serialize)`"),
            Self::Deserialize => ("cannot be read from JSON", "add `@derive(Deserialize)`"),
            Self::Number => ("is not a number", "add a method that does this, and call that"),
            Self::Clone | Self::Display | Self::Always => ("cannot be copied", "pass it on, without keeping a copy"),
        }
    }
}

/// The types that get `Serialize` or `Deserialize` through the fields of a type in this module that derives it.
#[salsa::tracked]
pub fn serialized_through(db: &dyn Db, module: Module, derive: Derive) -> FxHashSet<ItemId> {
    let items = hir::items(db, module).iter().copied().filter(|&id| resolve::is_adt(db, id));
    let mut waiting: Vec<Ty> =
        items.filter(|&id| adt(db, id).derives.contains(&derive)).map(|id| header(db, id).self_ty.clone()).collect();
    let mut found = FxHashSet::default();
    while let Some(ty) = waiting.pop() {
        waiting.extend(ty.parts().cloned());
        if let Ty::Adt(id, _) = ty
            && found.insert(id)
        {
            waiting.extend(adt(db, id).contents(&[]));
        }
    }
    found
}
