//! Declarations with their types resolved: what a body, and the Rust printer, know of everything outside that body.

use super::{Bound, TraitRef, Ty};
use crate::db::Name;
use crate::hir::{BodyId, FnId, ItemId, Literal, Receiver, RustPath};

/// A function, or a method as one type has it.
///
/// An inherited method or a trait's default is checked and emitted again for each type that gets it, as though its text
/// stood there. That is why the owner may differ from the item that declares the function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Def {
    pub function: FnId,
    pub owner: Option<ItemId>,
}

/// A body, and the type that `Self` means in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Instance {
    pub body: BodyId,
    pub owner: Option<ItemId>,
}

impl From<Def> for Instance {
    fn from(def: Def) -> Self {
        Self { body: BodyId::Function(def.function), owner: def.owner }
    }
}

/// In terms of the owner's type parameters. `Self` is the owner's type, or a `Param` if the owner is a trait.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    /// The owner's type parameters, then the function's own.
    pub all_params: Vec<Name>,
    /// How many of `all_params` are the owner's.
    pub inherited: usize,
    /// The bounds written on the function. [`bounds`](super::bounds) adds those that its body implies.
    pub bounds: Vec<Bound>,
    /// `self` is parameter 0, but `cls` is no parameter.
    pub receiver: Option<Receiver>,
    pub params: Vec<Parameter>,
    /// What the function returns, not the future of it.
    pub ret: Ty,
    pub is_async: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub name: Name,
    pub ty: Ty,
    pub mutable: bool,
    /// Whether it is an `Each[T]` of the standard library, which takes any iterable. `ty` is then the item's.
    pub each: bool,
    pub default: Option<BodyId>,
}

/// A model, class, enum or newtype, with all that it inherits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Adt {
    pub kind: AdtKind,
    pub params: Vec<Name>,
    pub bounds: Vec<Bound>,
    /// Inherited ones first. A newtype has one, named `0`.
    pub fields: Vec<Field>,
    pub variants: Vec<Variant>,
    /// What a call by name finds: the type's own methods, inherited ones, and the defaults of its traits.
    pub methods: Vec<Def>,
    /// Overridden methods that `super().m()` or `Trait.m(self)` may still call. Their owner is this type. Only those
    /// that are called are checked, and listed by [`instances`](super::instances).
    pub shadowed: Vec<Def>,
    /// The traits that it adopts, with their supertraits. Those that stand for a derive are among `derives` instead.
    pub traits: Vec<TraitRef>,
    /// Written or inherited, with what those imply. Automatic ones are not here: ask [`derives`](super::derives).
    pub derives: Vec<Derive>,
    pub rust_derives: Vec<RustPath>,
    /// For a type of the standard library, the Rust type that it is.
    pub native: Option<Native>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AdtKind {
    Model,
    Class,
    Enum,
    Newtype,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    pub name: Name,
    pub ty: Ty,
    /// The default's body, and the types for the type parameters of the class that declares it.
    pub default: Option<(BodyId, super::Tys)>,
    pub alias: Option<String>,
    pub description: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variant {
    pub name: Name,
    pub payload: Vec<Ty>,
    pub value: Option<Literal>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Derive {
    Copy,
    Eq,
    Ord,
    Hash,
    Default,
    Serialize,
    Deserialize,
    Validate,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Native {
    /// From `@native("rt::Path")`.
    pub path: String,
    /// `@moved`: it cannot be copied.
    pub moved: bool,
    /// `@handle`: copies share one object, and functions take it by value.
    pub handle: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trait {
    pub params: Vec<Name>,
    /// At any distance.
    pub supertraits: Vec<TraitRef>,
    /// Those that it declares itself, with or without a default.
    pub methods: Vec<Def>,
    /// Whether a value of it can dispatch at run time. Not if a method here or in a supertrait is generic, or has
    /// `Self` anywhere but as the receiver or the whole result. Such a trait is a type only for a whole parameter, a
    /// variable (which keeps the concrete type), and a result that is always the same adopter.
    pub dynamic: bool,
}
