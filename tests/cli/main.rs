//! Tests of the `incan` binary, as a user runs it. They are one crate so that they are linked once.

mod sandbox;
mod scripts;
