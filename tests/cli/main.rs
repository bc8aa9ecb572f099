//! Tests of the `incan` binary, as a user runs it. They are one crate so that they are linked once.

mod caching;
mod calls;
mod commands;
mod crates;
mod docs;
mod editing;
mod generated;
mod layers;
mod limits;
mod locking;
mod safety;
mod sandbox;
mod scripts;
mod testing;
mod toolchain;
