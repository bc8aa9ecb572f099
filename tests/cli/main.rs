//! Tests of the `incan` binary, as a user runs it. They are one crate so that they are linked once.

mod caching;
mod commands;
mod crates;
mod locking;
mod safety;
mod sandbox;
mod scripts;
mod toolchain;
