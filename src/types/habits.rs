//! The Incan way to write what a Python programmer reaches for first.

use super::Ty;
use crate::syntax::instead_of;

/// For a `None` that is used as if it were something more.
pub const NO_VALUE: &str = "this gives no value: a method such as `append` or `sort` changes its receiver instead";

/// For `iter(xs)` and `next(it)`.
pub const NO_ITERATORS: &str = "use a `for`; an iterator of your own has `__next__()`, which gives an `Option`";

/// For a name that Python has built in.
pub fn for_name(name: &str) -> Option<&'static str> {
    Some(match name {
        "self" => "`self` exists only in a method that lists it as its first parameter",
        "cls" => "`cls` exists only in a method that lists it as its first parameter",
        "Self" => "`Self` exists only inside a model, class, enum, newtype or trait",
        "_" => "`_` discards a value, and cannot be read",
        "math" => "import it: `import math`",
        "null" | "nil" => "the empty value is `None`",
        "Optional" => "write `Option[T]`, whose values are `Some(x)` and `None`",
        "Any" | "object" => "every value has one type: use a type parameter, a trait or an enum",
        "Sequence" => "write `list[T]`",
        "Mapping" => "write `dict[K, V]`",
        "Exception" | "ValueError" | "TypeError" | "KeyError" | "IndexError" | "RuntimeError" => {
            "there are no exceptions: return a `Result` with `Err(..)`, or stop with `panic(..)`"
        }
        "format" => "write an f-string: `f\"{x:.2f}\"`",
        "hash" => "call the method: `x.__hash__()`",
        "iter" => NO_ITERATORS,
        "open" => "use `read_file(path)` and `write_file(path, text)`",
        "input" => "read standard input through Rust: `from rust::std::io import stdin`",
        "exit" | "quit" => "import it: `from rust::std::process import exit`",
        "defaultdict" | "Counter" => "use a `dict`, with `d.get(key, default)` or `d.setdefault(key, default)`",
        "__name__" => "a program starts at `def main()`",
        _ => return None,
    })
}

/// For a name of the prelude that stands for a construct which is not supported yet: that construct, and a way around it.
pub fn for_later_name(name: &str) -> Option<(&'static str, &'static str)> {
    Some(match name {
        "Union" => ("union types", "declare an enum with a variant for each type"),
        "isinstance" => ("union narrowing", "a value's type is fixed: use an enum, and `match` on it"),
        "Type" => ("type tokens", "use a type parameter: `def decode[T](..)`, called as `decode[Row](..)`"),
        "Generator" => ("generators", instead_of("generators")),
        "ValidationError" => ("newtype coercion", "declare an error type of your own, or use `str`"),
        "decimal" | "numeric" | "decimal128" => ("decimals", instead_of("decimals")),
        _ => return None,
    })
}

/// For a decorator of Python's.
pub fn for_decorator(name: &str) -> Option<&'static str> {
    Some(match name {
        "dataclass" => "declare it as a `model`, which is constructed by naming its fields",
        "property" => "remove it, and call the method: `x.name()`",
        "abstractmethod" => "declare the method in a `trait`, with the body `...`",
        "override" => "remove it: a method of the same name overrides",
        "cache" | "lru_cache" => "keep the results in a `static` dict",
        "total_ordering" => "remove it: `__lt__` gives the other comparisons",
        _ => return None,
    })
}

/// For a value that stands where a `bool` is needed.
pub fn for_condition(ty: &Ty) -> &'static str {
    match ty {
        Ty::Int(_) | Ty::Float | Ty::F32 => "a number has no truth value: write `x != 0`",
        Ty::Str | Ty::Bytes | Ty::List(_) | Ty::Set(_) | Ty::Dict(..) => {
            "text and collections have no truth value: write `len(x) > 0` or `x.is_empty()`"
        }
        Ty::Option(_) => {
            "an Option has no truth value: write `x is Some(value)`, `x is None` or `x.unwrap_or(default)`"
        }
        Ty::Result(..) => "a Result has no truth value: write `x is Ok(value)` or `x.is_ok()`",
        Ty::Fn(..) => "this is a function: call it",
        Ty::Future(_) => "this is a future: `await` it",
        Ty::Adt(..) => "define `__bool__(self) -> bool` to give the type a truth value",
        _ => "write a comparison",
    }
}

/// For `x or default`.
pub fn for_default(ty: &Ty) -> Option<&'static str> {
    Some(match ty {
        Ty::Int(_) => "`or` takes `bool`s: write `x != 0`, or `x if x != 0 else default` for a value",
        Ty::Str | Ty::Bytes | Ty::List(_) | Ty::Set(_) | Ty::Dict(..) => {
            "`or` takes `bool`s: write `len(x) > 0`, or `x if len(x) > 0 else default` for a value"
        }
        _ => return None,
    })
}

/// For a value of type `found` where `expected` is needed.
pub fn for_mismatch(expected: &Ty, found: &Ty) -> Option<String> {
    let help = match (expected, found) {
        (Ty::Option(inner), _) if **inner == *found => "wrap it: `Some(..)`",
        (Ty::Result(inner, _), _) if **inner == *found => "wrap it: `Ok(..)`",
        (Ty::Result(_, error), _) if **error == *found => "wrap it: `Err(..)`",
        (_, Ty::Option(inner)) if **inner == *expected || matches!(**inner, Ty::Var(_)) && expected.is_number() => {
            "it may be `None`: take the value out with `if x is Some(value):`, `.unwrap_or(default)` or `.unwrap()`"
        }
        (_, Ty::Result(inner, _)) if **inner == *expected => {
            "it may be an `Err`: take the value out with `?`, `match` or `.unwrap()`"
        }
        (_, Ty::Future(inner)) if **inner == *expected => "this is a future: `await` it",
        (_, Ty::Fn(params, ret)) if params.is_empty() && **ret == *expected => "this is a function: call it",
        (_, Ty::Unit) => NO_VALUE,
        (Ty::Float, Ty::Int(_)) => "an integer is not a `float`: write `float(..)`",
        (&Ty::INT, Ty::Float) => {
            "convert it with `int(..)` or `round(..)`, divide with `//`, or start from a float, `0.0`"
        }
        (Ty::Int(_), Ty::Int(_)) => {
            "it may not fit: say what then, with `.try_resize().unwrap()`, `.wrapping_resize()` or `.saturating_resize()`"
        }
        (Ty::Str, Ty::Int(_) | Ty::Float | Ty::Bool) => "convert it with `str(..)`, or use an f-string",
        (&Ty::INT | Ty::Float, Ty::Str) => return Some(format!("if the text is a number, `{expected}(..)` reads it")),
        (&Ty::INT, Ty::Bool) => "convert it with `int(..)`",
        (Ty::List(_), Ty::Range | Ty::Set(_)) => "convert it with `list(..)`",
        (Ty::Adt(..), Ty::Trait(_)) => "a trait hides its adopter for good: use an enum to get the type back",
        (Ty::Trait(it), Ty::Adt(id, _)) => return Some(format!("declare `{}` with the trait: `with {it}`", id.name)),
        (Ty::Trait(it), Ty::Param(name)) => return Some(format!("bound the type parameter: `{name} with {it}`")),
        _ => return None,
    };
    Some(help.to_owned())
}

/// For syntax that a builtin type does not have, by the name of the method behind it.
pub fn for_operation(method: &str) -> &'static str {
    match method {
        "__len__" => "`len` takes text, bytes or a collection",
        "__contains__" => "put text, a collection or a range after `in`",
        "__getitem__" | "__setitem__" => "index a list, a dict, a tuple, text or bytes",
        "__getslice__" => "slice a list, text or bytes",
        "__iter__" | "__next__" => "iterate a collection, text or a range",
        "__call__" => "remove the `(..)`",
        "__and__" | "__or__" | "__xor__" | "__lshift__" | "__rshift__" | "__invert__" => "use it on integers",
        "__matmul__" | "__pipe_forward__" | "__pipe_backward__" => {
            "use it on a type of your own that defines its method"
        }
        _ => "use it on numbers",
    }
}

/// For a field or method that a value of this type lacks.
pub fn for_member(ty: &Ty, name: &str) -> Option<&'static str> {
    Some(match (ty, name) {
        (Ty::Str, "format") => "write an f-string: `f\"{x} and {y}\"`",
        (Ty::List(_), "add") => "a list grows by `append`",
        (Ty::Set(_), "append" | "push") => "a set grows by `add`",
        (Ty::Dict(..), "has_key") => "write `key in d`",
        (Ty::List(_) | Ty::Str | Ty::Dict(..) | Ty::Set(_), "length" | "size") => "write `len(x)`",
        (Ty::Unit, _) => NO_VALUE,
        (Ty::Future(_), _) => "this is a future: `await` it first",
        (Ty::Param(_), _) => "a type parameter has only the methods of its bounds: write `[T with SomeTrait]`",
        (Ty::Trait(_), _) => "a value of a trait's type has only the trait's methods",
        _ => return None,
    })
}
