//! A body on its way to Rust: control flow, places, and Rust text with holes for operands.
//!
//! Calls, operators, literals and constructors are all an [`Op`], whose operands each say how they are passed. So
//! evaluation order and ownership are worked out once, for all of them.

mod walk;

pub use walk::Access;

use super::foreign::{Role, Site};
use super::repr::Holder;
use crate::db::Name;
use crate::hir::Spot;
use crate::types::Ty;
pub use crate::types::tree::LocalId;

/// Where an operand goes in [`Op::text`].
pub const HOLE: char = '\u{4}';

#[derive(Debug)]
pub struct Body {
    pub locals: Vec<Local>,
    pub block: Block,
}

#[derive(Clone, Debug)]
pub struct Local {
    /// What the user called it, or a hint. The printer makes it unique.
    pub name: String,
    pub ty: Ty,
    /// Known from the start for a parameter, and chosen by the printer for the rest.
    pub storage: Storage,
    pub declared_mut: bool,
    /// Whether it is ever assigned or changed in place. Set by the ownership analysis.
    pub changed: bool,
    /// Whether it is a reference that is set to one value after another. See [`lasting`](super::lasting).
    pub is_cursor: bool,
    /// For a parameter that holds a Rust value, the guess at how it is passed.
    pub site: Option<Site>,
}

/// What a Rust variable holds, for a value of type `T`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Owned,
    /// `Box<T>`
    Boxed,
    /// `&T`
    Ref,
    /// `&Box<T>`
    BoxRef,
    /// `&str` or `&dyn Trait`
    View,
    /// `&mut T`
    MutRef,
    /// `&mut dyn Trait`
    MutView,
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub stmts: Vec<Node>,
    pub value: Option<Box<Node>>,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub spot: Spot,
    /// `Ty::Error` for what has no Incan type, such as an iterator.
    pub ty: Ty,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub enum Kind {
    /// `next` is the use that needs the value afterwards. With none, it may be moved.
    Local {
        id: LocalId,
        next: Option<Spot>,
    },
    /// An `rt::Static`, `rt::Shared` or `rt::Lens`, by the operand that names it.
    Cell(Box<Node>),
    Part {
        base: Box<Node>,
        step: Step,
    },
    Op(Op),
    Closure(Box<Closure>),
    Block(Block),
    If {
        branches: Vec<(Node, Block)>,
        otherwise: Option<Block>,
    },
    Match {
        subject: Box<Node>,
        arms: Vec<Arm>,
    },
    Loop {
        condition: Option<Box<Node>>,
        body: Block,
    },
    /// `items` is an [`Op`] that gives an iterator.
    For {
        pattern: Pat,
        items: Box<Node>,
        body: Block,
    },
    /// `lend` says that nothing changes the value while the bindings live, so that they may refer to it.
    Let {
        pattern: Pat,
        value: Box<Node>,
        lend: bool,
    },
    Jump(Jump, Option<Box<Node>>),
}

#[derive(Clone, Debug)]
pub enum Step {
    Field {
        name: String,
        holder: Holder,
    },
    /// What `unwrap` finds in an Option or Result.
    Unwrap,
    /// Of a list or dict.
    Element(Box<Node>),
    /// The element of a list or dict as an Option, which is `None` if there is no such element.
    Lookup(Box<Node>),
    /// Of a `str`.
    Char {
        index: Box<Node>,
        finder: Finder,
    },
}

/// How a character is found. See [`text_index`](super::text_index).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finder {
    Counting,
    /// By the `rt::Indexed` in this variable.
    Indexed(LocalId),
    /// By the base itself, which is an `rt::Scanned`.
    Scanned,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Jump {
    Return,
    Break,
    Continue,
    /// Out of the [`Shape::Labelled`] operation around it.
    Leave,
}

#[derive(Clone, Debug)]
pub struct Op {
    /// Rust with a [`HOLE`] for each of `slots`.
    pub text: String,
    /// In the order in which Incan evaluates them.
    pub operands: Vec<Operand>,
    /// The operand for each hole.
    pub slots: Vec<usize>,
    pub prec: Prec,
    pub shape: Shape,
    pub effect: Effect,
    /// The guess behind this text, if it is one.
    pub site: Option<Site>,
}

/// What an operation gives, and what else the passes must know of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Value,
    /// A tuple of the operands.
    Tuple,
    /// A tuple of references to values that outlast the `match` on it.
    References,
    /// A literal or a name, which may be evaluated at any time.
    Constant,
    /// A `&'static str`.
    Text,
    /// A place that lives as long as the operands do.
    Place,
    /// An iterator, which borrows its operands while it lives.
    Iterator,
    /// Its operands run when it says, so none may be moved ahead of it.
    Lazy,
    /// A [`Shape::Lazy`] that [`Jump::Leave`] ends.
    Labelled,
    /// A formatting macro, whose arguments must not be held across an `await`.
    Format,
    Await,
    /// A method of `str` that a scanned text has too, under this name, and answers sooner.
    Counts(&'static str),
    /// Something of Rust's whose result may be a reference, or borrow from the operands.
    Foreign,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    /// It changes only its [`Pass::Mut`] operands.
    None,
    /// It may print, leave, or change statics.
    Any,
    /// Besides, it may use the very cell that one of its operands changes.
    Reenters,
}

/// How tightly Rust text binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Prec {
    /// Also blocks, casts and struct literals, which are bracketed wherever they are an operand.
    Lowest,
    Or,
    And,
    Compare,
    BitOr,
    BitXor,
    BitAnd,
    Sum,
    Product,
    Prefix,
    Postfix,
}

#[derive(Clone, Debug)]
pub struct Operand {
    pub node: Node,
    pub pass: Pass,
    /// What the hole demands, where the text around it does not show that.
    pub prec: Option<Prec>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pass {
    Own,
    /// `&T`, or a view of it.
    Borrow,
    /// Exactly `&T`.
    Exact,
    /// `Option<&T>`, for an Option.
    Optional,
    /// `T` or any reference to it, for a context that dereferences.
    Read,
    /// Something of type `T` that is not consumed, or a `&str` for a `str`.
    Compare,
    /// `&mut T`, or the place itself before a `.`.
    Mut,
    /// A place that an operator changes.
    Update,
    /// A place that gets a new value.
    Overwrite,
    Iterate(Iterate),
    /// In whichever way rustc accepts.
    Rust(Role),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Iterate {
    pub over: Over,
    /// The variables that get the items, if the consumer can do with references.
    pub bindings: Option<Vec<LocalId>>,
    /// Whether nothing changes the collection while the iterator lives. Set by the ownership analysis.
    pub lend: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Over {
    Elements,
    Keys,
    Values,
    Items,
    Chars,
    /// The parts of a text that this call of a Rust method gives.
    Pieces(Name),
}

/// A closure or an `async` block.
#[derive(Clone, Debug)]
pub struct Closure {
    /// `None` for an `async` block.
    pub params: Option<Vec<LocalId>>,
    pub body: Block,
    pub capture: Capture,
    /// The variables from outside that it uses, as [`Kind::Local`]s. Set by the ownership analysis.
    pub captured: Vec<Node>,
    /// Whether to write the result's type.
    pub typed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Capture {
    /// It is called and gone before anything can change what it reads.
    Borrow,
    Copy,
    /// As `Copy`, and it runs only once, so that it may use its copies up.
    Once,
    /// It moves what it captures, because that is a Rust value that cannot be copied.
    Move,
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub pattern: Pat,
    pub guard: Option<Node>,
    pub body: Block,
    /// Whether the arm leaves the subject alone, so that its bindings may refer to it. Set by the ownership analysis.
    pub lend: bool,
}

#[derive(Clone, Debug)]
pub enum Pat {
    Wild,
    Bind(LocalId),
    /// A number, a `bool` or a path.
    Plain(String),
    /// A `str` or `bytes` literal, which Rust matches only against a slice.
    Text(String),
    /// Text around each part: one more piece than there are parts.
    Compound {
        pieces: Vec<String>,
        parts: Vec<Pat>,
    },
    /// For a value in a [`Holder`].
    Held(Holder, Box<Pat>),
    Or(Vec<Pat>),
}

impl Pat {
    /// `open`, the parts with commas between them, and `close`.
    pub fn list(open: &str, parts: Vec<Pat>, close: &str) -> Self {
        let commas = std::iter::repeat_n(", ".to_owned(), parts.len().saturating_sub(1));
        if parts.is_empty() {
            return Self::Plain(format!("{open}{close}"));
        }
        Self::Compound {
            pieces: [open.to_owned()].into_iter().chain(commas).chain([close.to_owned()]).collect(),
            parts,
        }
    }

    pub fn tuple(parts: Vec<Pat>) -> Self {
        let close = if parts.len() == 1 { ",)" } else { ")" };
        Self::list("(", parts, close)
    }

    /// Whether a variable gets all of the value that the pattern matches.
    pub fn binds_whole(&self) -> bool {
        match self {
            Self::Or(sides) => sides.iter().any(Self::binds_whole),
            _ => matches!(self, Self::Bind(_)),
        }
    }

    pub fn bindings(&self) -> Vec<LocalId> {
        match self {
            Self::Bind(id) => vec![*id],
            Self::Compound { parts, .. } => parts.iter().flat_map(Self::bindings).collect(),
            Self::Held(_, inner) => inner.bindings(),
            Self::Or(sides) => sides.first().map(Self::bindings).unwrap_or_default(),
            Self::Wild | Self::Plain(_) | Self::Text(_) => Vec::new(),
        }
    }
}

impl Op {
    /// An operation whose holes take the operands in order.
    pub fn new(text: impl Into<String>, operands: Vec<Operand>) -> Self {
        let (text, slots) = (text.into(), (0..operands.len()).collect());
        Self { text, operands, slots, prec: Prec::Postfix, shape: Shape::Value, effect: Effect::None, site: None }
    }

    pub fn prec(self, prec: Prec) -> Self {
        Self { prec, ..self }
    }

    pub fn shape(self, shape: Shape) -> Self {
        Self { shape, ..self }
    }

    pub fn effect(self, effect: Effect) -> Self {
        Self { effect, ..self }
    }

    pub fn slots(self, slots: Vec<usize>) -> Self {
        Self { slots, ..self }
    }

    /// The operands in the order in which Rust evaluates them: that of the text, but the right side of `=` first.
    pub fn rust_order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.operands.len()).collect();
        if self.operands.last().is_none_or(|it| it.pass != Pass::Overwrite) {
            let mut first_slots = vec![None; order.len()];
            self.slots.iter().enumerate().rev().for_each(|(slot, &operand)| first_slots[operand] = Some(slot));
            order.sort_by_key(|&operand| first_slots[operand]);
        }
        order
    }

    pub fn at(self, spot: Spot, ty: Ty) -> Node {
        Node { spot, ty, kind: Kind::Op(self) }
    }
}

impl Operand {
    pub fn changes_cell(&self) -> bool {
        self.pass.changes() && self.node.access().is_some_and(|place| place.root.is_none())
    }
}

impl Pass {
    pub fn changes(&self) -> bool {
        matches!(self, Self::Mut | Self::Update | Self::Overwrite)
    }
}

impl Body {
    pub fn local(&self, id: LocalId) -> &Local {
        &self.locals[id.0 as usize]
    }
}

impl Local {
    pub fn new(name: &str, ty: Ty) -> Self {
        let (name, storage) = (name.to_owned(), Storage::Owned);
        Self { name, ty, storage, declared_mut: false, changed: false, is_cursor: false, site: None }
    }

    /// Adds a variable that the user did not write.
    pub fn fresh(locals: &mut Vec<Self>, name: &str, ty: Ty) -> LocalId {
        locals.push(Self::new(name, ty));
        LocalId(locals.len() as u32 - 1)
    }
}

impl Node {
    pub fn local(spot: Spot, ty: Ty, id: LocalId) -> Self {
        Self { spot, ty, kind: Kind::Local { id, next: None } }
    }

    pub fn statement(spot: Spot, kind: Kind) -> Self {
        Self { spot, ty: Ty::Unit, kind }
    }

    /// `let id = value`
    pub fn bind(id: LocalId, value: Node) -> Self {
        Self::statement(value.spot, Kind::Let { pattern: Pat::Bind(id), value: Box::new(value), lend: false })
    }

    /// This node as the value of a block that first runs `stmts`.
    pub fn after(self, stmts: Vec<Node>) -> Self {
        if stmts.is_empty() {
            return self;
        }
        Self { spot: self.spot, ty: self.ty.clone(), kind: Kind::Block(Block { stmts, value: Some(Box::new(self)) }) }
    }

    pub fn pass(self, pass: Pass) -> Operand {
        Operand { node: self, pass, prec: None }
    }

    /// Takes the node out of its place in the tree, for something else to be put there.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::statement(self.spot, Kind::Block(Block::default())))
    }
}

impl Block {
    pub fn of_value(value: Node) -> Self {
        Self { stmts: Vec::new(), value: Some(Box::new(value)) }
    }

    pub fn of_statements(stmts: Vec<Node>) -> Self {
        Self { stmts, value: None }
    }

    pub fn nodes_mut(&mut self) -> impl Iterator<Item = &mut Node> {
        self.stmts.iter_mut().chain(self.value.as_deref_mut())
    }
}
