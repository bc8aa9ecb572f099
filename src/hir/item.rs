//! A module's declarations without bodies or offsets. An edit inside a body leaves them equal.

use super::{Ident, Literal, Spot};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    pub name: Ident,
    pub public: bool,
    /// A function's own are in [`Function::decorators`].
    pub decorators: Vec<Decorator>,
    pub kind: ItemKind,
}

impl Item {
    /// It is public so that importing it is silent too.
    pub(super) fn invalid(name: Ident) -> Self {
        Self { name, public: true, decorators: Vec::new(), kind: ItemKind::Invalid }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Function(Function),
    Type(TypeDecl),
    Alias {
        type_params: Vec<TypeParam>,
        target: TypeRef,
    },
    Const {
        ty: Option<TypeRef>,
    },
    Static {
        ty: TypeRef,
    },
    /// Declared by syntax that is broken or not supported. It has been reported, so its uses are silent.
    Invalid,
}

/// A model, class, enum, newtype or trait. Members that its kind does not allow have been reported and left out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeDecl {
    pub kind: TypeKind,
    pub type_params: Vec<TypeParam>,
    pub extends: Option<TypeRef>,
    pub adopts: Vec<TypeRef>,
    pub fields: Vec<Field>,
    pub variants: Vec<Variant>,
    pub methods: Vec<Function>,
    /// Whether a member was left out as broken or not supported, in which case unknown members are not reported.
    pub incomplete: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeKind {
    Model,
    Class,
    Trait,
    Enum { backing: Option<TypeRef> },
    Newtype(TypeRef),
}

impl TypeKind {
    pub fn describe(&self) -> &'static str {
        match self {
            Self::Model => "a model",
            Self::Class => "a class",
            Self::Trait => "a trait",
            Self::Enum { .. } => "an enum",
            Self::Newtype(_) => "a newtype",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    pub name: Ident,
    pub ty: TypeRef,
    pub has_default: bool,
    pub alias: Option<(String, Spot)>,
    pub description: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variant {
    pub name: Ident,
    pub payload: Vec<TypeRef>,
    pub value: Option<(Literal, Spot)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    pub name: Ident,
    /// The `def` keyword.
    pub spot: Spot,
    pub decorators: Vec<Decorator>,
    pub is_async: bool,
    pub type_params: Vec<TypeParam>,
    pub receiver: Option<(Receiver, Spot)>,
    /// Without the receiver.
    pub params: Vec<Param>,
    pub ret: Option<TypeRef>,
    pub body: BodyKind,
    /// Whether the signature is broken, not supported or wrapped by a user's decorator, so that calls are not checked.
    pub incomplete: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Receiver {
    Plain,
    Mut,
    Cls,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BodyKind {
    Absent,
    /// Only `...`, after any docstring.
    Stub,
    Code,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Param {
    pub name: Ident,
    pub mutable: bool,
    /// The empty range before the name, where a fix would put `mut`.
    pub mut_spot: Spot,
    pub ty: TypeRef,
    pub has_default: bool,
}

/// In `[T with Eq, Hash]` the syntax cannot tell that `Hash` is a bound, so it is a parameter here.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeParam {
    pub name: Ident,
    pub bounds: Vec<TypeRef>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decorator {
    pub path: Vec<Ident>,
    pub spot: Spot,
    pub args: Vec<DecoratorArg>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecoratorArg {
    pub name: Option<Ident>,
    pub spot: Spot,
    pub value: DecoratorValue,
}

/// On a function, every value but a type is also a body: see [`BodyId::DecoratorArg`](super::BodyId::DecoratorArg).
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DecoratorValue {
    Path(Vec<Ident>),
    Literal(Literal),
    /// `name: type`, as in `@requires`.
    Type(TypeRef),
    Other,
}

/// A type as written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeRef {
    pub spot: Spot,
    pub kind: TypeRefKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeRefKind {
    /// `Self` is a path, and so is `rust::a::B`, whose first segment is `rust`.
    Path {
        path: Vec<Ident>,
        args: Vec<TypeRef>,
    },
    /// `None` and `()` are the empty tuple.
    Tuple(Vec<TypeRef>),
    Function {
        params: Vec<TypeRef>,
        ret: Box<TypeRef>,
    },
    /// `_`
    Infer,
    /// Already reported.
    Invalid,
}
