//! The modules of the standard library, as files that exist only in the database.

use salsa::Durability;

use super::std::MODULES;
use super::{ItemId, Module, Symbol, scope};
use crate::db::{Db, File, Name, Project};

/// No real file has such a path, because it is not absolute.
const FOLDER: &str = "<std>/";

/// The modules that may be imported without `std.`.
pub const UNPREFIXED: &[&str] = &["testing", "math", "serde", "reflection", "async", "derives", "traits", "web"];

/// Modules that the language has and this compiler lacks.
const UNSUPPORTED: &[&str] = &[
    "web",
    "collections",
    "graph",
    "fs",
    "io",
    "tempfile",
    "environ",
    "json",
    "regex",
    "datetime",
    "uuid",
    "encoding",
    "hash",
    "checksum",
    "compression",
    "logging",
    "telemetry",
    "registry",
    "interop",
    "builtins",
    "async.race",
];

/// The top-level modules of Rust's standard library.
pub const RUST_MODULES: &[&str] = &[
    "alloc",
    "any",
    "arch",
    "array",
    "ascii",
    "backtrace",
    "borrow",
    "boxed",
    "cell",
    "char",
    "clone",
    "cmp",
    "collections",
    "convert",
    "default",
    "env",
    "error",
    "f32",
    "f64",
    "ffi",
    "fmt",
    "fs",
    "future",
    "hash",
    "hint",
    "i8",
    "i16",
    "i32",
    "i64",
    "i128",
    "io",
    "isize",
    "iter",
    "marker",
    "mem",
    "net",
    "num",
    "ops",
    "option",
    "os",
    "panic",
    "path",
    "pin",
    "primitive",
    "process",
    "ptr",
    "rc",
    "slice",
    "str",
    "string",
    "sync",
    "task",
    "thread",
    "time",
    "u8",
    "u16",
    "u32",
    "u64",
    "u128",
    "usize",
    "vec",
];

/// It reads no input, so it runs once, and each module is one file for the life of the database.
#[salsa::tracked(returns(deref))]
fn std_files(db: &dyn Db, _: Project) -> Vec<File> {
    let file = |&(name, text): &(&str, &str)| {
        let path = format!("{FOLDER}{name}.incn").into();
        File::builder(path, true, text.to_owned(), None).durability(Durability::NEVER_CHANGE).new(db)
    };
    MODULES.iter().map(file).collect()
}

/// The standard module with a dotted name, without `std.`.
pub fn std_module(db: &dyn Db, name: &str) -> Option<File> {
    MODULES.iter().position(|&(module, _)| module == name).map(|index| std_files(db, db.project())[index])
}

/// What does the job of a module of Python's standard library.
pub fn instead_of_python(module: &str) -> Option<&'static str> {
    Some(match module {
        "os" | "pathlib" | "shutil" | "glob" => "use the builtin `Path`, and `rust::std::env` for the environment",
        "sys" => "use `rust::std::env::args`, `rust::std::io::stdin` and `rust::std::process::exit`",
        "json" => "derive `Serialize` and `Deserialize`, and call `json_stringify(x)` and `T.from_json(text)`",
        "re" => "write `from rust::regex import Regex`",
        "random" => "write `import rust::rand`",
        "time" => "write `from rust::std::time import Instant`",
        "datetime" => "write `import rust::chrono`",
        "asyncio" => "write `import std.async`",
        "typing" | "__future__" => "`list[T]`, `Option[T]` and `def f[T](..)` need no import",
        "dataclasses" => "declare a `model`, which needs no import",
        "abc" => "declare a `trait`, which needs no import",
        "collections" | "heapq" => "use a `dict` or a `list`, or a type of `rust::std::collections`",
        "itertools" | "functools" => "write a comprehension or a loop",
        "copy" => "assignment already makes a deep copy",
        "pytest" | "unittest" => "use `assert` and `std.testing`, and run `incan test`",
        _ => return None,
    })
}

/// The dotted names of the standard modules that programs may import.
pub fn std_module_names() -> impl Iterator<Item = &'static str> {
    MODULES.iter().map(|&(name, _)| name).filter(|name| !name.starts_with('_'))
}

pub fn is_std(db: &dyn Db, file: File) -> bool {
    file.path(db).as_str().starts_with(FOLDER)
}

/// The dotted name of a standard module, without `std.`; `None` for a project's file.
pub fn std_module_name(db: &dyn Db, file: File) -> Option<&'static str> {
    let name = file.path(db).as_str().strip_prefix(FOLDER)?.strip_suffix(".incn")?;
    MODULES.iter().map(|&(module, _)| module).find(|&module| module == name)
}

/// An item of the standard library, as in `std_item(db, "prelude", "list")` or `std_item(db, "async.task", "spawn")`.
pub fn std_item(db: &dyn Db, module: &str, name: &str) -> Option<ItemId> {
    let module = Module { file: std_module(db, module)?, tests: false };
    match scope::scope(db, module).names.get(&Name::from(name))? {
        &Symbol::Item(id) => Some(id),
        _ => None,
    }
}

/// The standard module that would supply a name which is not in scope.
pub fn std_module_with(db: &dyn Db, name: Name) -> Option<&'static str> {
    std_module_names().find(|module| {
        std_module(db, module).is_some_and(|file| matches!(scope::export(db, file, name), Ok(Symbol::Item(_))))
    })
}

/// The unsupported module that a dotted path lies in, if any.
pub fn unsupported_module(path: &str) -> Option<&'static str> {
    if path.starts_with("async.") && (path.ends_with(".select2") || path.ends_with(".select3")) {
        return Some("async.race");
    }
    let contains =
        |module: &&str| path.strip_prefix(module).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'));
    UNSUPPORTED.iter().copied().find(contains)
}
