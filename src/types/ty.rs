//! Types, as plain values.

use std::sync::{Arc, LazyLock};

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
    /// `_`, or an argument that a local annotation leaves out. Inference puts a variable of its own in each.
    pub(super) const HOLE: Self = Self::Var(u32::MAX);
    /// How many parts a type may have, at any depth. Types can double with each line of a program.
    pub const MAX_SIZE: usize = 500;
    /// Rust's tuples can be printed and compared up to this length.
    pub const MAX_TUPLE: usize = 12;
    /// The runtime has function values of up to this many parameters.
    pub const MAX_FN_PARAMS: usize = 8;

    /// `Self` in a trait.
    pub fn abstract_self() -> Self {
        Self::Param(self_name())
    }

    pub fn list(element: Self) -> Self {
        Self::List(Arc::new(element))
    }

    pub fn option(value: Self) -> Self {
        Self::Option(Arc::new(value))
    }

    pub fn result(value: Self, error: Self) -> Self {
        Self::Result(Arc::new(value), Arc::new(error))
    }

    /// The empty tuple is the unit.
    pub fn tuple(parts: impl IntoIterator<Item = Self>) -> Self {
        let parts: Tys = parts.into_iter().collect();
        if parts.is_empty() { Self::Unit } else { Self::Tuple(parts) }
    }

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
            Self::Adt(id, args) if !args.is_empty() => Self::Adt(*id, args.iter().map(change).collect()),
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

    /// Whether the two differ at most in the types directly inside them.
    pub(super) fn same_shape(&self, other: &Ty) -> bool {
        match (self, other) {
            (Self::Tuple(a), Self::Tuple(b)) | (Self::Fn(a, _), Self::Fn(b, _)) => a.len() == b.len(),
            (Self::Adt(a, _), Self::Adt(b, _)) => a == b,
            (Self::Trait(a), Self::Trait(b)) => a.id == b.id,
            (Self::Rust(a, a_args), Self::Rust(b, b_args)) => a == b && a_args.len() == b_args.len(),
            (Self::Int(_) | Self::Param(_) | Self::Var(_), _) => self == other,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }

    /// Whether `actual` is this type for some choice of `params`, which is added to `chosen`.
    pub fn matches(&self, actual: &Ty, params: &[Name], chosen: &mut [Option<Ty>]) -> bool {
        if let Self::Param(name) = self
            && let Some(index) = params.iter().position(|it| it == name)
        {
            return chosen[index].get_or_insert_with(|| actual.clone()).agrees(actual);
        }
        let unknown = |ty: &Ty| matches!(ty, Self::Error | Self::Opaque);
        unknown(self)
            || unknown(actual)
            || self.same_shape(actual) && self.parts().zip(actual.parts()).all(|(a, b)| a.matches(b, params, chosen))
    }

    /// Whether the two are equal, as far as they are known.
    pub(super) fn agrees(&self, other: &Ty) -> bool {
        self.matches(other, &[], &mut [])
    }

    pub fn is_too_large(&self) -> bool {
        let size = std::cell::Cell::new(0);
        self.any(&|_| size.replace(size.get() + 1) >= Self::MAX_SIZE)
    }

    pub fn has_param(&self) -> bool {
        self.any(&|ty| matches!(ty, Self::Param(_)))
    }

    pub(super) fn has_error(&self) -> bool {
        self.any(&|ty| matches!(ty, Self::Error))
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Self::Int(_) | Self::Float | Self::F32)
    }

    /// Whether every value of this number type is one of `other`, which differs.
    pub(super) fn widens_to(&self, other: &Ty) -> bool {
        match (self, other) {
            (Self::F32, Self::Float) => true,
            (&Self::Int(from), &Self::Int(to)) => {
                let fixed = |int| !matches!(int, IntTy::Isize | IntTy::Usize);
                from != to && fixed(from) && fixed(to) && from.min() >= to.min() && from.max() <= to.max()
            }
            _ => false,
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

    pub fn is_signed(self) -> bool {
        (self as u8) < Self::U8 as u8
    }

    /// `isize` and `usize` count as 64 bits wide.
    fn bits(self) -> u32 {
        [8, 16, 32, 64, 128, 64][self as usize % 6]
    }

    pub fn min(self) -> i128 {
        if self.is_signed() { i128::MIN >> (128 - self.bits()) } else { 0 }
    }

    pub fn max(self) -> u128 {
        u128::MAX >> (128 - self.bits() + u32::from(self.is_signed()))
    }

    pub(super) fn holds(self, magnitude: u128, negative: bool) -> bool {
        magnitude <= if negative { self.min().unsigned_abs() } else { self.max() }
    }

    /// The name that Incan and Rust share.
    pub fn name(self) -> &'static str {
        ["i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128", "usize"][self as usize]
    }
}

impl TraitRef {
    pub fn map(&self, change: impl FnMut(&Ty) -> Ty) -> Self {
        Self { id: self.id, args: self.args.iter().map(change).collect() }
    }
}

pub(super) fn self_name() -> Name {
    static NAME: LazyLock<Name> = LazyLock::new(|| Name::from("Self"));
    *NAME
}

/// Each parameter as a type.
pub(super) fn param_types(params: &[Name]) -> Tys {
    if params.is_empty() { Tys::default() } else { params.iter().copied().map(Ty::Param).collect() }
}
