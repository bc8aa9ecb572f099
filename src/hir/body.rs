//! Code without layout, comments, docstrings, grouping brackets or offsets. Names are still only names.

use super::{Ident, Spot, TypeRef};

/// A function's statements. Any other body is one expression statement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Body {
    pub block: Block,
    /// Whether some syntax in it was broken or not supported, so that a missing `return` proves nothing.
    pub incomplete: bool,
}

pub type Block = Vec<Stmt>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stmt {
    pub spot: Spot,
    pub kind: StmtKind,
}

/// `pass`, `...` and docstrings leave no statement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StmtKind {
    Expr(Expr),
    /// Every form with `=`. `a = b = e` has two targets. A target is a name, `_`, a field, an element or a tuple.
    Assign {
        binder: Binder,
        targets: Vec<Expr>,
        ty: Option<TypeRef>,
        value: Expr,
    },
    Update {
        target: Expr,
        op: BinaryOp,
        value: Expr,
    },
    While {
        condition: Expr,
        body: Block,
    },
    For {
        target: Expr,
        source: Expr,
        body: Block,
    },
    Return(Option<Expr>),
    Break(Option<Expr>),
    Continue,
    Yield(Option<Expr>),
    /// `assert(c, "why")` has been taken apart.
    Assert {
        condition: Expr,
        raises: Option<Ident>,
        message: Option<Expr>,
    },
}

/// What stands before an assignment. The spot is the text that a fix would replace with `mut `, and may be empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binder {
    None(Spot),
    Let(Spot),
    Mut,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr {
    /// For a `match`, an `if` or a `loop`, only its first line.
    pub spot: Spot,
    pub kind: ExprKind,
}

impl Expr {
    pub fn into_stmt(self) -> Stmt {
        Stmt { spot: self.spot, kind: StmtKind::Expr(self) }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ExprKind {
    /// Broken or not supported, and already reported.
    Invalid,
    Literal(Literal),
    FString(Vec<FStringPart>),
    /// Also `self`, `cls`, `Self` and `_`.
    Name(Ident),
    /// `super()`
    Super,
    /// `base.name` or `base::name`. `colons` lets the checker read `s[i::step]` as a slice when `i` is a value.
    Member {
        base: Box<Expr>,
        name: Ident,
        colons: bool,
    },
    /// `base.0`
    TupleIndex {
        base: Box<Expr>,
        index: u32,
    },
    /// `base[..]`: an element, or type arguments, as name resolution decides. Each reading is there if the text allows it.
    Subscript {
        base: Box<Expr>,
        index: Option<Box<Expr>>,
        types: Option<Vec<TypeRef>>,
    },
    Slice {
        base: Box<Expr>,
        start: Option<Box<Expr>>,
        stop: Option<Box<Expr>>,
        step: Option<Box<Expr>>,
    },
    Call {
        callee: Box<Expr>,
        args: Vec<Arg>,
    },
    Try(Box<Expr>),
    Await(Box<Expr>),
    Unary {
        op: UnaryOp,
        operand: Box<Expr>,
    },
    Binary {
        op: BinaryOp,
        lhs: Box<Expr>,
        rhs: Box<Expr>,
    },
    /// One comparison, or a chain of them.
    Compare {
        first: Box<Expr>,
        rest: Vec<(CompareOp, Expr)>,
    },
    /// `let P = e` as a condition, and `e is P` for `None`, `Some`, `Ok` and `Err`. `is not` is a `not` around it.
    /// Any other `is` has become `==`.
    Is {
        subject: Box<Expr>,
        pattern: Box<Pat>,
    },
    Range {
        start: Box<Expr>,
        end: Box<Expr>,
        inclusive: bool,
    },
    /// `()` is the empty tuple.
    Tuple(Vec<Expr>),
    List(Vec<Expr>),
    Set(Vec<Expr>),
    Dict(Vec<(Expr, Expr)>),
    /// A dict comprehension's element is the tuple of key and value.
    Comprehension {
        kind: Collection,
        element: Box<Expr>,
        clauses: Vec<Clause>,
    },
    /// The body is one statement: an expression, or an assignment to a name.
    Closure {
        params: Vec<(Ident, Option<TypeRef>)>,
        body: Box<Stmt>,
    },
    /// An `if` with its `elif`s, as a statement or a value. `a if c else b` is one too.
    If {
        branches: Vec<(Expr, Block)>,
        otherwise: Option<Block>,
    },
    Match {
        subject: Box<Expr>,
        arms: Vec<Arm>,
    },
    Loop(Block),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Literal {
    None,
    Bool(bool),
    /// A `-` directly before a number belongs to it, unless `**` or a postfix operator follows.
    Int {
        magnitude: u128,
        negative: bool,
    },
    /// The bits of an `f64`, so that equal text compares equal.
    Float(u64),
    Str(String),
    Bytes(Vec<u8>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FStringPart {
    Text(String),
    Hole {
        value: Expr,
        spec: Option<FormatSpec>,
        /// The spec's own parts if its width or precision is a hole, for which `spec` then has some number.
        computed: Vec<FStringPart>,
    },
}

/// What follows the `:` in an f-string's hole.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FormatSpec {
    pub fill: Option<char>,
    /// `<`, `>` or `^`.
    pub align: Option<char>,
    /// `+`, `-` or a space.
    pub sign: Option<char>,
    pub alternate: bool,
    pub zero: bool,
    pub width: Option<u16>,
    /// `,` or `_`.
    pub grouping: Option<char>,
    pub precision: Option<u16>,
    /// One of `d f e x X o b % s`, or `?` for the debug form.
    pub kind: Option<char>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arg {
    pub name: Option<Ident>,
    pub value: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Collection {
    List,
    Set,
    Dict,
    /// Without brackets of its own, as the only argument of a call.
    Generator,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Clause {
    For { target: Expr, source: Expr },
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
    pub kind: PatKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PatKind {
    Invalid,
    Wild,
    Literal(Literal),
    /// A binding, a variant or a type, with what stands in its brackets if it has any.
    Path {
        path: Vec<Ident>,
        args: Option<Vec<(Option<Ident>, Pat)>>,
    },
    Tuple(Vec<Pat>),
    Or(Vec<Pat>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Not,
    Neg,
    Invert,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    And,
    Or,
    Add,
    Sub,
    Mul,
    Div,
    FloorDiv,
    Mod,
    Pow,
    MatMul,
    BitAnd,
    BitOr,
    BitXor,
    Shl,
    Shr,
    PipeForward,
    PipeBackward,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompareOp {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    In,
    NotIn,
}
