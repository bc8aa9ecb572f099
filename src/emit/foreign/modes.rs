//! The ways to write each kind of site, in the order in which they are tried.
//!
//! The order is for meaning, not for speed. The first mode that compiles wins, so one that could compile and be wrong
//! comes last: above all, a copy of a Rust value, which would leave a generator where it was or a buffer unwritten.

use crate::db::RustType;
use crate::types::Ty;

/// What a site is in its statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Argument,
    /// An argument of a macro, where a literal should stay one.
    MacroArgument,
    /// An Incan value that goes where the program has a Rust value.
    Given,
    Receiver,
    /// The receiver of a call that is a statement, whose effect a copy would lose.
    DiscardedReceiver,
    /// Of an arithmetic operator.
    Operand,
    Compared,
    /// An index, or what `in` looks for.
    Key,
    /// What a closure gives back to Rust code.
    Returned,
    Iterated,
    Matched,
    Shown,
    /// A Rust value that Incan code stores or passes on.
    Kept,
    /// The elements of a list that holds Rust values.
    Elements,
    /// A parameter of an Incan function.
    Parameter,
    Closure,
    ClosureParameter(u8),
    /// Whether a dotted name is a path, a value and its members, or a macro.
    Name,
    /// Which of a few spellings an operation takes.
    Form,
    /// `iter()` of a list, which gives references unless that goes wrong.
    Items,
    /// `value[key]`, which is written otherwise where it changes an entry of a map.
    Indexed,
    /// The result of a method that can give many types, such as `collect`.
    Collect,
    /// An error of Incan's that `?` turns into one of Rust's.
    Error,
    /// `None` as an argument.
    Nothing,
    Probe,
    /// A borrowed Rust value, which is copied only if the borrow gets in the way.
    Reference,
    Conversion,
    DeriveClone,
    DeriveDebug,
    DeriveEq,
    /// The whole of a function or type in which there are sites.
    Function,
}

impl Role {
    /// Whether the site is a value, whose modes are the ways to pass it.
    pub fn is_operand(self) -> bool {
        use Role::*;
        matches!(self, Argument | MacroArgument | Given | Operand | Compared | Key | Returned | Iterated | Shown | Kept)
    }

    /// Whether Rust code may be lent the operand to change it.
    pub fn may_change(self) -> bool {
        matches!(self, Self::Argument | Self::MacroArgument | Self::Receiver | Self::DiscardedReceiver | Self::Iterated)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    /// As the site is most plainly written.
    Plain,
    /// The value itself.
    Move,
    Clone,
    Borrow,
    BorrowMut,
    /// `*x`
    Deref,
    /// `(*x).clone()`
    DerefClone,
    /// `&*x`
    Reborrow,
    /// `&mut *x`
    ReborrowMut,
    Into,
    /// Stored in a variable that is declared before the statement, to outlive it.
    Outlive,

    /// `&str`
    Text,
    /// `&[u8]`
    Bytes,
    Char,
    /// A reference to a copy that is never freed.
    Leak,

    /// An integer literal with no suffix.
    Bare,
    /// An integer as whatever type is wanted, if it fits.
    Fit,
    I64,
    Usize,
    U32,
    U64,
    U8,
    BorrowFit,
    F64,
    F32,

    Slice,
    Array,
    BorrowArray,
    /// An iterator over the elements.
    Iter,
    /// An iterator, a slice and a `Vec` of `&str`.
    TextIter,
    TextSlice,
    TextVec,
    /// A `Vec` and a slice of integers of whatever type is wanted.
    FitVec,
    FitSlice,
    /// A tuple, a `Vec` or, of a literal, an array, with each of its numbers converted.
    EachFit,
    EachUsize,
    EachU32,
    /// Any collection that can be made from the elements.
    Gather,

    /// For an Option: `.as_deref()`, `.as_ref()`, and with its integer fitted.
    OptionText,
    OptionRef,
    OptionFit,

    /// `.display()`, as for a path.
    Display,
    Debug,

    /// A dotted name in which this many of the last dots are member accesses.
    Members(u8),
    /// `<Type>::name`, which applies the defaults of the type's parameters.
    Defaults,
    Macro,
    /// A macro that gets `"{}"` before its argument.
    MacroFormat,
    /// A struct literal that ends in `..Default::default()`.
    Rest,
    /// The spelling for a map: `contains_key`, `insert` or `get_mut`.
    Map,
    /// `collect::<Vec<_>>()`
    List,
    /// An error of Incan's as one of Rust's, by its text.
    AsError,
    /// A closure's parameter with a type that makes rustc say the right one, and then with that.
    Asked,
    Told,
    /// Without the derive, or without a type annotation.
    Omit,
}

impl Mode {
    /// Whether the mode leaves a type for rustc to infer, which a generic parameter cannot do.
    pub fn is_inferred(self) -> bool {
        matches!(
            self,
            Self::Into
                | Self::Fit
                | Self::EachFit
                | Self::BorrowFit
                | Self::FitVec
                | Self::FitSlice
                | Self::OptionFit
                | Self::Gather
                | Self::AsError
        )
    }

    /// Whether the mode can give a value of the type that rustc has written so. Each mode that cannot saves a round.
    pub fn could_give(self, wanted: &str) -> bool {
        use Mode::*;
        let ty = RustType::parse(wanted);
        let (references, base) = ty.without_references();
        let is_sequence = base.name == "[]";
        match self {
            Move | Plain | Deref | Clone => true,
            BorrowMut | ReborrowMut => ty.name == "&mut",
            _ if ty.name == "&mut" => false,
            Borrow | Reborrow | Leak => references > 0,
            Text => references == 1 && !is_sequence,
            Bytes | Slice | TextSlice | FitSlice => references == 1 && is_sequence,
            BorrowArray => references == 1 && (is_sequence && wanted.contains(';') || !base.args.is_empty()),
            BorrowFit => references == 1 && base.is_integer(),
            _ if references > 0 => false,
            Bare | Fit => base.is_integer(),
            F32 | F64 => self.rust_type() == Some(&base.name),
            Char => base.name == "char",
            AsError => base.name.contains("Error") || base.name.contains("Report"),
            Array => is_sequence,
            EachFit => is_sequence || base.name == "()",
            TextVec | FitVec => base.name == "Vec",
            OptionText | OptionRef | OptionFit => base.name == "Option",
            Usize | U32 | U64 | U8 | EachUsize | EachU32 | Iter | TextIter => false,
            _ => true,
        }
    }

    /// The type that the mode stands for, if it is for one.
    pub fn rust_type(self) -> Option<&'static str> {
        Some(match self {
            Self::I64 => "i64",
            Self::Usize | Self::EachUsize => "usize",
            Self::U32 | Self::EachU32 => "u32",
            Self::U64 => "u64",
            Self::U8 => "u8",
            Self::F64 => "f64",
            Self::F32 => "f32",
            Self::List => "Vec<_>",
            _ => return None,
        })
    }

    pub fn dereferences(self) -> bool {
        matches!(self, Self::Deref | Self::DerefClone | Self::Reborrow | Self::ReborrowMut)
    }

    /// Whether it gives Rust a reference to a value of the caller's.
    pub fn is_reference(self) -> bool {
        matches!(self, Self::Borrow | Self::BorrowMut | Self::Text | Self::Slice | Self::Reborrow)
    }
}

/// What is known of a value that goes to Rust code.
pub struct Operand<'a> {
    pub ty: &'a Ty,
    pub is_literal: bool,
    pub holds_foreign: bool,
    /// Whether nothing else needs the value.
    pub is_free: bool,
    /// Whether it is part of a `mut` variable.
    pub is_mut: bool,
}

pub fn for_operand(role: Role, operand: &Operand<'_>) -> Vec<Mode> {
    use Mode::*;
    let &Operand { ty, is_free, holds_foreign, .. } = operand;
    let owned = if is_free || ty.is_scalar() { Move } else { Clone };
    match (role, ty) {
        (Role::Receiver, Ty::List(_) | Ty::Set(_) | Ty::Bytes) => vec![Plain, BorrowMut, Iter, Clone, Outlive],
        (Role::DiscardedReceiver, Ty::List(_) | Ty::Set(_) | Ty::Bytes) => vec![Plain, BorrowMut, Iter],
        (Role::Receiver | Role::DiscardedReceiver, Ty::Range) => vec![Plain, Iter],
        (Role::Receiver, Ty::Result(_, error)) if !error.is_foreign() => vec![Plain, BorrowMut, Clone, Move, AsError],
        // A `char` or a byte has become a `str` or an `int`, and may still be asked what only it knows.
        (Role::Receiver, Ty::Str) => vec![Plain, BorrowMut, Clone, Outlive, Char],
        (Role::Receiver, Ty::Int(_)) => vec![Plain, U64, U8],
        (Role::Receiver, _) => vec![Plain, BorrowMut, Clone, Move, Outlive],
        (Role::DiscardedReceiver, _) if holds_foreign => vec![Plain, BorrowMut, Move],
        (Role::DiscardedReceiver, _) => vec![Plain, BorrowMut, Clone],
        (Role::Shown, _) => vec![Plain, Debug, Display],
        (Role::Kept, _) if is_free => vec![Move, Clone, DerefClone],
        (Role::Kept, _) => vec![Clone, Move, DerefClone, Borrow],
        (Role::Matched, _) => vec![Borrow, BorrowMut, Clone, Move],
        (Role::Iterated, _) if is_free => vec![Move, Borrow, Iter, BorrowMut],
        (Role::Iterated, _) => vec![Borrow, BorrowMut, Iter, Move, Clone],
        (Role::Returned, Ty::Int(_)) => vec![Move, Fit, Usize],
        (Role::Returned, Ty::Float) => vec![Move, F32],
        (Role::Returned, _) => vec![owned, Into, Leak],
        (Role::Key, Ty::Tuple(_)) if is_numbers(ty) => vec![EachUsize, Borrow, Move, EachFit, EachU32],
        // Its parts are sites of their own.
        (_, Ty::Error) => vec![Move, Borrow],
        (Role::Key, Ty::Int(_)) => vec![Usize, Borrow, Move, Fit, BorrowFit, U32],
        (Role::Key, Ty::Str) => vec![Text, Borrow, Clone, Char],
        (Role::Key, _) => vec![Borrow, owned, Move],
        (Role::Compared, Ty::Str) => vec![Text, Plain, Deref, Clone, Char, Into],
        (Role::Compared, _) if !ty.is_scalar() => vec![Plain, Deref, Borrow],
        (Role::Operand, _) if holds_foreign => vec![owned, Borrow, Move, Clone, DerefClone],
        (Role::MacroArgument, Ty::Int(_)) if operand.is_literal => vec![Move, Bare],
        (Role::Given, _) => for_argument(&Operand { is_mut: false, ..*operand }, owned),
        _ => for_argument(operand, owned),
    }
}

/// The modes for those of `Iterator`'s methods that need to be told what to give.
pub fn for_result(method: &str, wanted: &Ty) -> Option<Vec<Mode>> {
    use Mode::*;
    match (method, wanted) {
        ("collect", Ty::Opaque | Ty::List(_)) => Some(vec![List, Plain]),
        ("collect", _) => Some(vec![Plain, List]),
        ("sum" | "product", Ty::Opaque) => Some(vec![I64, F64, Plain, Usize, U64, U32, F32]),
        ("sum" | "product", _) => Some(vec![Plain, I64, F64, Usize, U64, U32, F32]),
        _ => None,
    }
}

/// Whether the type is a tuple of numbers, which are likely to need the same conversion.
pub fn is_numbers(ty: &Ty) -> bool {
    matches!(ty, Ty::Tuple(parts) if parts.iter().all(Ty::is_number))
}

fn for_argument(operand: &Operand<'_>, owned: Mode) -> Vec<Mode> {
    use Mode::*;
    let is_literal = operand.is_literal;
    let mut modes = match operand.ty {
        Ty::Int(_) if is_literal => vec![Move, Bare, Borrow, Usize, U32, U64, U8, F64, F32, BorrowFit, Into],
        Ty::Int(_) => vec![Move, Fit, Borrow, Usize, U32, U64, U8, BorrowFit, F64, F32, Into],
        Ty::Float | Ty::F32 => vec![Move, F32, F64, Borrow, Into],
        Ty::Bool => vec![Move, Borrow, Into],
        Ty::Str if is_literal => vec![Text, Clone, Bytes, Char, Into, Borrow, AsError],
        Ty::Str => vec![owned, Text, Bytes, Borrow, Char, Into, Clone, Leak, AsError],
        Ty::Bytes => vec![owned, Slice, Borrow, Array, BorrowArray, Into, Clone, Leak],
        Ty::List(item) | Ty::Set(item) => {
            let extra: &[Mode] = match **item {
                Ty::Str => &[TextIter, TextSlice, TextVec],
                Ty::Int(_) | Ty::Float => &[FitSlice, FitVec, EachUsize, EachU32, EachFit],
                _ => &[],
            };
            let array: &[Mode] = if operand.is_literal { &[Array] } else { &[] };
            [&[owned, Borrow, Slice, Iter], array, extra, &[Array, BorrowArray, Into, Gather, Clone]].concat()
        }
        Ty::Tuple(_) if is_numbers(operand.ty) => vec![Move, EachFit, EachUsize, Borrow, EachU32, Into],
        Ty::Option(item) if **item == Ty::Str => vec![owned, OptionText, OptionRef, Borrow, Into],
        Ty::Option(item) if matches!(**item, Ty::Int(_)) => vec![owned, OptionFit, OptionRef, Borrow, Into],
        Ty::Option(_) => vec![owned, OptionRef, Borrow, Move, Into],
        Ty::Range => vec![Move, Iter],
        Ty::Dict(..) => vec![owned, Borrow, Into, Gather, Clone],
        _ if operand.is_free => {
            vec![Move, Borrow, BorrowMut, Reborrow, ReborrowMut, Clone, Into, Deref, DerefClone, Fit, Leak]
        }
        _ if operand.holds_foreign => {
            vec![Borrow, BorrowMut, Reborrow, ReborrowMut, Clone, Move, Into, DerefClone, Fit, Leak]
        }
        _ => vec![Clone, Borrow, Into, Leak],
    };
    if operand.is_mut && !operand.is_free && !operand.ty.is_scalar() {
        modes.insert(0, BorrowMut);
    }
    modes.push(BorrowMut);
    let mut seen = Vec::new();
    modes.retain(|mode| {
        !seen.contains(mode) && {
            seen.push(*mode);
            true
        }
    });
    modes
}
