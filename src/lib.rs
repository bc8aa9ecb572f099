//! A compiler for Incan, a Python-like, statically typed language that compiles to Rust.
//!
//! The library exists for the `incan` binary, so [`main`] is its only public item. `docs/architecture.md` says how the
//! modules fit together.

mod cli;
mod db;
mod deps;
mod diagnostics;
mod driver;
mod emit;
mod hir;
mod ide;
mod lsp;
mod manifest;
mod runtime;
mod syntax;
#[cfg(test)]
mod testing;
mod types;

pub use cli::main;
