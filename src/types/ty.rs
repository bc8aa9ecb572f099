//! Types, as plain values.

use std::sync::Arc;

use crate::db::Name;
use crate::hir::{ItemId, RustPath};

pub type Tys = Arc<[Ty]>;

/// A frozen type is its ordinary counterpart, and an alias is its target.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Ty {
    /// `None` as a type.
    Unit,
    /// The type of what does not return.
    Never,
    Bool,
    Int(IntTy),
    Float,
    F32,
    Str,
    Bytes,
    /// `range(..)` or `a..b` as a value.
    Range,
    List(Arc<Ty>),
    Set(Arc<Ty>),
    Dict(Arc<Ty>, Arc<Ty>),
    Option(Arc<Ty>),
    Result(Arc<Ty>, Arc<Ty>),
    /// One element or more.
    Tuple(Tys),
    Fn(Tys, Arc<Ty>),
    /// What calling an `async def` gives.
    Future(Arc<Ty>),
    /// A model, class, enum or newtype, of the project or the standard library.
    Adt(ItemId, Tys),
    /// Some adopter of a trait.
    Trait(TraitRef),
    /// A type parameter of the enclosing function or type. In a trait, `Self` is one.
    Param(Name),
    /// A Rust type that the program names. Arguments that it leaves out are rustc's to infer.
    Rust(RustPath, Tys),
    /// A type that only rustc knows.
    Opaque,
    /// Not inferred yet. None is left in a finished body.
    Var(u32),
    /// Something that has been reported. It fits everywhere, so that it is reported once.
    Error,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TraitRef {
    pub id: ItemId,
    pub args: Tys,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntTy {
    I8,
    I16,
    I32,
    I64,
    I128,
    Isize,
    U8,
    U16,
    U32,
    U64,
    U128,
    Usize,
}

impl Ty {
    pub const INT: Self = Self::Int(IntTy::I64);

    /// The types directly inside this one.
    pub fn parts(&self) -> impl Iterator<Item = &Ty> {
        let (many, first, second): (&[Ty], Option<&Ty>, Option<&Ty>) = match self {
            Self::List(a) | Self::Set(a) | Self::Option(a) | Self::Future(a) => (&[], Some(a), None),
            Self::Dict(a, b) | Self::Result(a, b) => (&[], Some(a), Some(b)),
            Self::Fn(params, ret) => (params, Some(ret), None),
            Self::Tuple(args) | Self::Adt(_, args) | Self::Rust(_, args) | Self::Trait(TraitRef { args, .. }) => {
                (args, None, None)
            }
            _ => (&[], None, None),
        };
        many.iter().chain(first).chain(second)
    }

    /// Whether `test` holds for this type or one inside it, at any depth.
    pub fn any(&self, test: &impl Fn(&Ty) -> bool) -> bool {
        test(self) || self.parts().any(|part| part.any(test))
    }

    /// This type with `change` applied to the types directly inside it.
    pub fn map_parts(&self, mut change: impl FnMut(&Ty) -> Ty) -> Ty {
        let mut one = |ty: &Ty| Arc::new(change(ty));
        match self {
            Self::List(a) => Self::List(one(a)),
            Self::Set(a) => Self::Set(one(a)),
            Self::Option(a) => Self::Option(one(a)),
            Self::Future(a) => Self::Future(one(a)),
            Self::Dict(a, b) => Self::Dict(one(a), one(b)),
            Self::Result(a, b) => Self::Result(one(a), one(b)),
            Self::Fn(params, ret) => Self::Fn(params.iter().map(&mut change).collect(), Arc::new(change(ret))),
            Self::Tuple(args) => Self::Tuple(args.iter().map(change).collect()),
            Self::Adt(id, args) => Self::Adt(*id, args.iter().map(change).collect()),
            Self::Rust(path, args) => Self::Rust(path.clone(), args.iter().map(change).collect()),
            Self::Trait(it) => Self::Trait(TraitRef { id: it.id, args: it.args.iter().map(change).collect() }),
            _ => self.clone(),
        }
    }

    /// This type with each of `params` replaced by the type at the same index of `args`.
    pub fn substitute(&self, params: &[Name], args: &[Ty]) -> Ty {
        match self {
            Self::Param(name) => params.iter().zip(args).find(|(it, _)| *it == name).map_or(self, |(_, ty)| ty).clone(),
            _ => self.map_parts(|part| part.substitute(params, args)),
        }
    }

    /// Whether the value is a number or a `bool`, which a `mut` parameter copies.
    pub fn is_scalar(&self) -> bool {
        matches!(self, Self::Bool | Self::Int(_) | Self::Float | Self::F32)
    }

    /// Whether Rust, not Incan, says what can be done with the value.
    pub fn is_foreign(&self) -> bool {
        matches!(self, Self::Rust(..) | Self::Opaque)
    }
}

impl IntTy {
    pub const ALL: [Self; 12] = [
        Self::I8,
        Self::I16,
        Self::I32,
        Self::I64,
        Self::I128,
        Self::Isize,
        Self::U8,
        Self::U16,
        Self::U32,
        Self::U64,
        Self::U128,
        Self::Usize,
    ];

    /// The name that Incan and Rust share.
    pub fn name(self) -> &'static str {
        ["i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128", "usize"][self as usize]
    }
}
