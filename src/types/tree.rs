//! A checked body: every name resolved, every conversion explicit, and most sugar gone.
//!
//! Operands are listed in the order in which they are evaluated. Nothing here says what is borrowed, moved or copied.
//!
//! A *place* is a `Local` or `Static`, or a `Field` of a place, or an `Index` of a place that is a list or dict.

use super::{Def, TraitRef, Ty, Tys};
use crate::db::Name;
use crate::hir::{BinaryOp, BodyId, CompareOp, FormatSpec, ItemId, Literal, RustPath, Spot, UnaryOp};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypedBody {
    /// The parameters come first, in the order of the signature.
    pub locals: Vec<Local>,
    pub ret: Ty,
    /// A function returns only by `Return`. Any other body has only a value.
    pub block: Block,
}

/// An index into [`TypedBody::locals`]. Each binding has its own, whatever it shadows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LocalId(pub u32);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Local {
    /// `None` for a temporary that the checker made up.
    pub name: Option<Name>,
    pub ty: Ty,
    /// Whether it was declared `mut`. One that was not may still be changed in place.
    pub mutable: bool,
    /// Whether a closure assigns to it, and so shares it.
    pub shared: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Block {
    pub stmts: Vec<Stmt>,
    pub value: Option<Box<Expr>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stmt {
    pub spot: Spot,
    pub kind: StmtKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StmtKind {
    /// The value is discarded.
    Expr(Expr),
    /// The pattern is a binding, `_` or a tuple of such.
    Let {
        pattern: Pat,
        value: Expr,
    },
    /// The value is evaluated before the place's indexes. An `Index` of a dict inserts.
    Assign {
        place: Expr,
        value: Expr,
    },
    /// `place op= value`, as a [`ExprKind::Binary`] of the place's own type. The indexes are evaluated first, once.
    Update {
        place: Expr,
        op: BinaryOp,
        value: Expr,
    },
    While {
        condition: Expr,
        body: Block,
    },
    /// The pattern is as for `Let`. A change in place to an element of one of [`Source::lists`] writes through.
    For {
        pattern: Pat,
        source: Box<Source>,
        body: Block,
    },
    Return(Option<Expr>),
    Break(Option<Expr>),
    Continue,
    /// Only at the top level of a fixture.
    Yield(Option<Expr>),
    /// `assert call raises kind, message`. The other forms of `assert` have become an `If` or a `Match`.
    AssertRaises {
        call: Expr,
        kind: Name,
        message: Option<Expr>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr {
    pub spot: Spot,
    pub ty: Ty,
    pub kind: ExprKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ExprKind {
    /// Only in a body that has errors.
    Invalid,
    /// Of the expression's type: an integer may be a `float`, and `None` is the unit or the empty Option.
    Literal(Literal),
    FString(Vec<FStringPart>),
    Local(LocalId),
    Const(ItemId),
    /// Also a local that is another name for a static.
    Static(ItemId),
    /// By index among the fields of a model or class, inherited ones first; or of a tuple; or 0 of a newtype.
    Field {
        base: Box<Expr>,
        index: u32,
    },
    /// An element of a list, `str` or `bytes` by an `int`, or of a dict by its key.
    Index {
        base: Box<Expr>,
        index: Box<Expr>,
    },
    /// An argument that the call left out, or a field that the construction did: the value of that body. The types
    /// are for the type parameters of the body's type and then of its function.
    Default {
        body: BodyId,
        type_args: Tys,
    },

    Tuple(Vec<Expr>),
    List(Vec<Expr>),
    Set(Vec<Expr>),
    Dict(Vec<(Expr, Expr)>),
    /// A model, class or newtype, with a value for each field.
    Record(Vec<Arg>),
    /// By index in its enum. `Some` and `Ok` are 0, and `Err` is 1.
    Variant {
        index: u32,
        payload: Vec<Expr>,
    },
    /// The items of a source as the expression's type: a list, a set, a dict (from pairs) or a range (from a `Range`).
    Collect(Box<Source>),
    /// An iterable as an argument for an `Each[T]` parameter of the standard library. The type is the item's.
    Each(Box<Source>),

    /// Every parameter has an argument, the receiver being parameter 0. An `async def` gives a future.
    Call {
        callee: Callee,
        args: Vec<Arg>,
    },
    CallValue {
        callee: Box<Expr>,
        args: Vec<Expr>,
    },
    /// A named function, a variant or an object with `__call__` used as a function value has become a closure.
    Closure {
        params: Vec<LocalId>,
        body: Box<Expr>,
    },
    /// `print(..)`. Each value is shown in its display form; `sep` and `end` are `str`s.
    Print {
        values: Vec<Expr>,
        sep: Option<Box<Expr>>,
        end: Option<Box<Expr>>,
    },

    /// On a number or `bool` of the expression's type.
    Unary {
        op: UnaryOp,
        operand: Box<Expr>,
    },
    /// On numbers or `bool`s. Both operands have the expression's type, except that the right one of a shift, and the
    /// literal exponent of an integer power, is an `int`. So `/` is only ever on floats.
    Binary {
        op: BinaryOp,
        lhs: Box<Expr>,
        rhs: Box<Expr>,
    },
    /// On two values of one type, or two integers of any. Never `in`. For a user's type it means its derive or dunder.
    Compare {
        op: CompareOp,
        lhs: Box<Expr>,
        rhs: Box<Expr>,
    },
    /// To the expression's type.
    Convert {
        how: Conversion,
        operand: Box<Expr>,
    },
    /// `operand?`
    Try {
        operand: Box<Expr>,
        error: ErrorConversion,
    },
    /// Of a future, a `JoinHandle` or a foreign value.
    Await(Box<Expr>),

    Block(Block),
    If {
        branches: Vec<(Expr, Block)>,
        otherwise: Option<Block>,
    },
    /// Exhaustive, unless some pattern is foreign. `if let`, `while let` and `is` have become one.
    Match {
        subject: Box<Expr>,
        arms: Vec<Arm>,
    },
    Loop(Block),

    /// Something that is left to rustc. Its type is `Opaque`.
    Rust(Box<RustExpr>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(clippy::large_enum_variant, reason = "half of all parts are holes")]
pub enum FStringPart {
    Text(String),
    /// `str(x)` and `x.to_string()` are an f-string of one hole.
    Hole {
        value: Expr,
        spec: Option<FormatSpec>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arg {
    /// The parameter or field that takes it.
    pub index: u32,
    pub value: Expr,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Callee {
    /// Its owner is a trait when `self_ty` is a type parameter or a trait.
    pub def: Def,
    /// For a method of any kind, the type that it is called on.
    pub self_ty: Option<Ty>,
    /// For the type parameters of the owner and then of the function: those of [`Signature::all_params`](super::Signature).
    pub type_args: Tys,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conversion {
    /// Between number types, or from `bool`, as Rust's `as` does it.
    Number,
    /// From an adopter, a bounded type parameter or a subtrait to a trait.
    ToTrait,
    /// From a subclass to a copy of its ancestor's fields. Only `self` in an inherited method gets it.
    ToParent,
    /// From a foreign value, or a collection of them, to a type that Incan knows. It fails if an integer does not fit.
    FromRust,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ErrorConversion {
    Same,
    /// By the `from` method of the function's error type.
    From(Callee),
    /// One of the two error types is foreign: by Rust's `From`, or to the display text if the target is `str`.
    Rust,
}

/// Something to iterate. An iterable that is used as a value is inside a [`ExprKind::Collect`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    pub spot: Spot,
    pub item: Ty,
    pub kind: SourceKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(clippy::large_enum_variant, reason = "a source is always boxed")]
pub enum SourceKind {
    /// Of a list, set, `str`, `bytes` or range value, or a dict's keys.
    Elements(Expr),
    /// Of a dict.
    Values(Expr),
    /// A dict's pairs.
    Items(Expr),
    /// Of `int`s. `start` is 0 where the program left it out.
    Range {
        start: Expr,
        stop: Expr,
        step: Option<Expr>,
        inclusive: bool,
    },
    Enumerate {
        source: Box<Source>,
        start: Option<Expr>,
    },
    Zip(Vec<Source>),
    Reversed(Box<Source>),
    /// What `next`, the `__next__` of `iterator`, gives until it gives `None`. `__iter__` has been called already.
    Next {
        iterator: Expr,
        next: Callee,
    },
    /// A comprehension or generator. The first clause is a `For`.
    Clauses {
        clauses: Vec<Clause>,
        element: Expr,
    },
    /// A foreign value. The items are `Opaque`.
    Rust(Expr),
}

impl Source {
    /// The lists in places whose elements the items hold, each with the part of `pattern` that gets its elements.
    pub fn lists<'a>(&'a self, pattern: &'a Pat) -> Vec<(&'a Expr, &'a Pat)> {
        match (&self.kind, &pattern.kind) {
            (SourceKind::Elements(list), _) if matches!(list.ty, Ty::List(_)) && list.root().is_some() => {
                vec![(list, pattern)]
            }
            (SourceKind::Enumerate { source, .. }, PatKind::Tuple(parts)) if parts.len() == 2 => {
                source.lists(&parts[1])
            }
            (SourceKind::Zip(sources), PatKind::Tuple(parts)) => {
                sources.iter().zip(parts).flat_map(|(source, part)| source.lists(part)).collect()
            }
            (SourceKind::Reversed(source), _) => source.lists(pattern),
            _ => Vec::new(),
        }
    }
}

impl Pat {
    /// The variables of a pattern such as a `for` has.
    pub fn variables(&self) -> Vec<LocalId> {
        match &self.kind {
            PatKind::Bind(id) => vec![*id],
            PatKind::Tuple(parts) => parts.iter().flat_map(Self::variables).collect(),
            _ => Vec::new(),
        }
    }
}

impl Expr {
    /// The `Local` or `Static` at the bottom of a place.
    pub fn root(&self) -> Option<&Expr> {
        match &self.kind {
            ExprKind::Local(_) | ExprKind::Static(_) => Some(self),
            ExprKind::Field { base, .. } => base.root(),
            ExprKind::Index { base, .. } if matches!(base.ty, Ty::List(_) | Ty::Dict(..)) => base.root(),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Clause {
    For { pattern: Pat, source: Box<Source> },
    If(Expr),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arm {
    pub pattern: Pat,
    pub guard: Option<Expr>,
    pub body: Block,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pat {
    pub spot: Spot,
    /// The type of what it matches.
    pub ty: Ty,
    pub kind: PatKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PatKind {
    Wild,
    /// The sides of an `Or` bind the same locals.
    Bind(LocalId),
    /// As for [`ExprKind::Literal`].
    Literal(Literal),
    Tuple(Vec<Pat>),
    /// Some fields of a model, class or newtype, by index.
    Record(Vec<(u32, Pat)>),
    /// As for [`ExprKind::Variant`]. It may be of Option or Result while `ty` is foreign.
    Variant {
        index: u32,
        payload: Vec<Pat>,
    },
    Or(Vec<Pat>),
    /// A Rust variant, constant or struct, or `Some`, `None`, `Ok` or `Err` on a foreign subject.
    Rust {
        path: RustPath,
        args: Option<Vec<(Option<Name>, Pat)>>,
    },
}

/// An operation whose meaning only rustc knows. Its operands may have any type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RustExpr {
    /// A constant, a variant, a unit struct or a function.
    Path(RustName),
    /// A function, macro or tuple struct; or a struct literal, if the arguments are named.
    Call {
        callee: RustName,
        args: Vec<(Option<Name>, Expr)>,
    },
    /// The receiver may be an Incan value whose type has no such method.
    Method {
        receiver: Expr,
        name: Name,
        type_args: Tys,
        args: Vec<Expr>,
    },
    /// The name may be a number.
    Field {
        base: Expr,
        name: Name,
    },
    Index {
        base: Expr,
        index: Expr,
    },
    Unary {
        op: UnaryOp,
        operand: Expr,
    },
    Binary {
        op: BinaryOp,
        lhs: Expr,
        rhs: Expr,
    },
    /// The one kind whose type is `bool`. `in` is among the operators.
    Compare {
        op: CompareOp,
        lhs: Expr,
        rhs: Expr,
    },
    /// `a..b` as an argument or index of another `RustExpr`. A slice of a foreign value may lack either end.
    Range {
        start: Option<Expr>,
        end: Option<Expr>,
        inclusive: bool,
    },
    /// A call of a foreign value.
    Invoke {
        callee: Expr,
        args: Vec<Expr>,
    },
    /// An Incan value where a foreign type is needed.
    Given(Expr),
    /// `place = value` or `place op= value`, where the place is foreign.
    Assign {
        place: Expr,
        op: Option<BinaryOp>,
        value: Expr,
    },
}

/// `chrono.Utc.now` or `Vec[int].new`: what it starts with, and each further name with its type arguments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RustName {
    /// A `Ty::Rust` for whatever was imported, be it a type or not; or an Incan type that lacks the member.
    pub head: Ty,
    pub segments: Vec<(Name, Tys)>,
}

/// What a type parameter must support.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Bound {
    pub param: Name,
    /// A trait of the project or of the standard library, such as `Ord` or `Add[T, T]`. A Rust trait has no `ItemId`.
    pub kind: BoundKind,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum BoundKind {
    Trait(TraitRef),
    Rust(RustPath, Tys),
}

impl BoundKind {
    /// The trait as a type, which has its arguments as parts.
    pub fn as_ty(&self) -> Ty {
        match self {
            Self::Trait(it) => Ty::Trait(it.clone()),
            Self::Rust(path, args) => Ty::Rust(path.clone(), args.clone()),
        }
    }

    pub fn map(&self, change: impl FnMut(&Ty) -> Ty) -> Self {
        match self {
            Self::Trait(it) => Self::Trait(it.map(change)),
            Self::Rust(path, args) => Self::Rust(path.clone(), args.iter().map(change).collect()),
        }
    }
}

impl Callee {
    /// A type from the callee's signature, as this call has it.
    pub fn instantiate(&self, signature: &super::Signature, ty: &Ty) -> Ty {
        match (ty, &self.self_ty) {
            (Ty::Param(name), Some(self_ty)) if *name == super::self_name() => self_ty.clone(),
            (Ty::Param(_), _) => ty.substitute(&signature.all_params, &self.type_args),
            _ => ty.map_parts(|part| self.instantiate(signature, part)),
        }
    }
}
