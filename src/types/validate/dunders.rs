//! The signatures of the methods that syntax calls. Any other name between underscores is an ordinary method's.

use super::method_loc;
use crate::db::Db;
use crate::hir::{self, Receiver};
use crate::types::codes::MEMBER_DECLARATION;
use crate::types::signature::is_comparison;
use crate::types::{Def, Report, Signature, Ty, prelude, signature};

/// The stems of the binary operators' methods. Each may also have an `i` in front.
const OPERATORS: [&str; 16] = [
    "add",
    "sub",
    "mul",
    "div",
    "truediv",
    "floordiv",
    "mod",
    "pow",
    "matmul",
    "and",
    "or",
    "xor",
    "lshift",
    "rshift",
    "pipe_forward",
    "pipe_backward",
];

/// Whether a method's signature has been reported, so that its uses are silent.
pub fn is_malformed(db: &dyn Db, def: Def) -> bool {
    def.owner.is_some() && expected(db, def).is_some()
}

pub(super) fn report(db: &dyn Db, def: Def) -> Option<Report> {
    let (name, rest) = (def.function.name(), expected(db, def)?);
    let report = Report::error(MEMBER_DECLARATION, format!("`{name}` has the wrong signature"));
    Some(report.at(method_loc(db, def.function)).help(format!("declare it as `def {name}{rest}`")))
}

/// The signature that a method should have, if it has another.
fn expected(db: &dyn Db, def: Def) -> Option<&'static str> {
    let name = def.function.name().as_str();
    let stem = name.strip_prefix("__")?.strip_suffix("__")?;
    if prelude::is_std(db, def.function.item) || hir::function(db, def.function).incomplete {
        return None;
    }
    let it = signature(db, def);
    let gives = |ty: Ty| !it.is_async && it.ret.agrees(&ty);
    let is_operator = |stem| OPERATORS.contains(&stem);
    let (fits, form) = match stem {
        "str" => (is_plain(it, 0) && gives(Ty::Str), "(self) -> str"),
        "hash" => (is_plain(it, 0) && gives(Ty::INT), "(self) -> int"),
        _ if is_comparison(name) => (
            is_plain(it, 1) && it.params[1].ty.agrees(&it.params[0].ty) && gives(Ty::Bool),
            "(self, other: Self) -> bool",
        ),
        "len" => (takes(it, 0) && gives(Ty::INT), "(self) -> int"),
        "bool" => (takes(it, 0) && gives(Ty::Bool), "(self) -> bool"),
        "contains" => (takes(it, 1) && gives(Ty::Bool), "(self, value: T) -> bool"),
        "next" => (it.takes_self() && it.params.len() == 1 && gives(Ty::option(Ty::Error)), "(mut self) -> Option[T]"),
        "iter" => (takes(it, 0) && !it.is_async && !it.ret.is_scalar() && it.ret != Ty::Unit, "(self) -> list[T]"),
        "getitem" => (takes(it, 1), "(self, key: K) -> V"),
        "setitem" => (takes(it, 2), "(mut self, key: K, value: V) -> None"),
        "getslice" => (takes(it, 3), "(self, start: Option[int], end: Option[int], step: Option[int]) -> T"),
        "neg" | "invert" => (takes(it, 0), "(self) -> T"),
        "call" => (it.takes_self(), "(self, ..) -> T"),
        _ if is_operator(stem) || stem.strip_prefix('i').is_some_and(is_operator) => {
            (takes(it, 1), "(self, other: T) -> R")
        }
        _ => return None,
    };
    (!fits).then_some(form)
}

/// Whether the method can be called on a value with this many arguments.
fn takes(signature: &Signature, count: usize) -> bool {
    signature.takes_self()
        && signature.params.get(count + 1..).is_some_and(|rest| rest.iter().all(|it| it.default.is_some()))
}

/// Whether containers and formatting can call it: it changes nothing, and needs no type arguments or defaults.
fn is_plain(signature: &Signature, count: usize) -> bool {
    signature.receiver == Some(Receiver::Plain)
        && signature.params.len() == count + 1
        && signature.params.iter().all(|param| !param.mutable)
        && signature.all_params.len() == signature.inherited
}
