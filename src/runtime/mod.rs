//! The Rust source that generated programs link, embedded as text. Knows nothing of the compiler.
//!
//! None of it is part of this library: the `runtime` test target in `tests/` compiles, lints and tests it.

/// It is not a file because `cargo package` leaves out any folder that has a `Cargo.toml`.
const MANIFEST: &str = r#"[package]
name = "incan_rt"
version = "0.0.0"
edition = "2021"

[workspace]
"#;

macro_rules! sources {
    ($($name:literal)*) => {
        &[("Cargo.toml", MANIFEST), $((concat!("src/", $name, ".rs"), include_str!(concat!("rt/", $name, ".rs")))),*]
    };
}

/// The files of the `incan_rt` crate, by path from the crate's folder, `Cargo.toml` included.
pub const CRATE: &[(&str, &str)] = sources!(
    "lib" "assert" "bytes" "cell" "dict" "fault" "files" "foreign" "format" "frozen" "function" "index" "indexed" "iter" "lens" "list" "num"
    "output" "path" "program" "range" "test" "text" "value"
);

/// The module `crate::support::json` of a program that uses JSON.
pub const JSON: &str = include_str!("support/json.rs");

/// The module `crate::support::task` of a program that uses `async`.
pub const TASK: &str = include_str!("support/task.rs");
