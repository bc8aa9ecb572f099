//! The standard library, declared in Incan.
//!
//! The checker reads these modules like any others, so named arguments, defaults, generics and hover need nothing
//! special. `prelude` is in scope everywhere. A module or item whose name starts with `_` is the compiler's own.
//!
//! # Rows
//!
//! A builtin is one line: its name, its type, and as its body a string, the *template* of its Rust.
//!
//! ```text
//! def append(mut self, value: T) -> None: "{&mut self}.push({value})"
//! ```
//!
//! | In a template | Stands for |
//! |---|---|
//! | `{x}` | The argument, owned. Each argument appears at most once, in any order. |
//! | `{&x}` | A `&T`. For a `str` it is a `&str` or a `&String`, so generic code takes a `Borrow`. |
//! | `{&mut x}` | A `&mut T`. Directly before a `.`, the printer drops the `&` or `&mut`. |
//! | `{f}`, `{&f}` | For a function type, a closure that takes owned arguments, or exactly `&T`s. In the `async` modules it owns its captures. |
//! | `{?self}`, `{?f}` | An Option and a closure that takes its contents: both by reference if that saves a copy, else owned. |
//! | `{it}`, `{&it}` | For an `Each[T]`, an `Iterator` of `T`, or one of either `T` or `&T`. |
//! | `{T}`, `{Self}` | A Rust type. |
//! | `{{`, `}}` | Braces. |
//!
//! The Rust has exactly the result's type and binds as tightly as a call. That of an `async def` is a future, and one
//! that starts with `*` is a place that may be changed. Paths start with `rt::`, `::std::` or `crate::support::`, and
//! only Rust's prelude is in scope.
//!
//! Three types exist only here: `Each[T]` takes any iterable, `Future[T]` takes a task, and `Never` is the result of
//! what does not return. A method may restate a parameter of its type in order to bound it. Rows may be overloaded: the
//! first whose argument count, names and types fit is chosen. Defaults are literals.
//!
//! # Decorators
//!
//! | Decorator | Meaning |
//! |---|---|
//! | `@builtin class` | A type that the checker has a variant for. The class holds its methods. |
//! | `@builtin def` | Only makes the name resolve. The checker does the rest. A comment after it is the signature that editors show. |
//! | `@native("rt::Path")` on a type | It is written in Rust, with these fields and variants, and with what it derives. Its fields are only read. Calling the type calls its `new`. |
//! | `@moved`, `@handle` | A native type that cannot be copied, or whose copies share one object. |
//! | `@native("PartialEq")` on a trait | It becomes that Rust bound, and a type satisfies it by what it can do. |

/// Each module's dotted name without `std.`, and its text.
pub const MODULES: &[(&str, &str)] = &[
    ("prelude", include_str!("prelude.incn")),
    ("_files", include_str!("_files.incn")),
    ("math", include_str!("math.incn")),
    ("reflection", include_str!("reflection.incn")),
    ("async", include_str!("async/mod.incn")),
    ("async.prelude", "pub from std.async import *\n"),
    ("async.channel", include_str!("async/channel.incn")),
    ("async.select", include_str!("async/select.incn")),
    ("async.sync", include_str!("async/sync.incn")),
    ("async.task", include_str!("async/task.incn")),
    ("async.time", include_str!("async/time.incn")),
    ("testing", include_str!("testing.incn")),
    ("result", include_str!("result.incn")),
    ("rust", include_str!("rust.incn")),
    ("serde", "pub from std.prelude import Deserialize, Serialize\n"),
    ("serde.json", include_str!("json.incn")),
    ("derives", include_str!("derives.incn")),
    ("derives.collection", include_str!("collection.incn")),
    ("derives.comparison", "pub from std.prelude import Eq, Hash, Ord, PartialEq, PartialOrd\n"),
    ("derives.copying", "pub from std.prelude import Clone, Copy, Default\n"),
    ("derives.string", "pub from std.prelude import Debug, Display\n"),
    ("traits", include_str!("traits/mod.incn")),
    ("traits.prelude", "pub from std.traits import *\n"),
    ("traits.callable", include_str!("traits/callable.incn")),
    ("traits.convert", "pub from std.prelude import From, Into, TryFrom, TryInto\n"),
    ("traits.error", "pub from std.prelude import Error\n"),
    ("traits.indexing", include_str!("traits/indexing.incn")),
    ("traits.ops", include_str!("traits/ops.incn")),
];
