//! Which crates a project needs, and what locks them. Knows nothing of expressions or of processes.
//!
//! Imports and the manifest merge into the [project spec](Scope::project_spec), from which follow the
//! [`deps_fingerprint`], the lock's [`status`](lock::status) and the generated [`manifests`]. None of these holds an
//! offset. The functions that report errors look places up only when they have something to say.

mod artifact;
mod chain;
pub mod codes;
pub mod explain;
pub mod failure;
mod features;
mod fingerprint;
mod known;
pub mod lock;
pub mod msrv;
mod origins;
mod package;
mod payload;
mod sites;
mod spec;
#[cfg(test)]
mod tests;
pub mod tools;
mod workspace;

pub use artifact::{Unit, check_reach, declared_scripts, is_test_context, missing_files};
pub use features::Selection;
pub use fingerprint::{deps_fingerprint, sha256};
pub use known::KNOWN_GOOD;
pub use package::{Package, RUNTIME, is_generated};
pub use payload::{Change, Payload};
pub use sites::diagnostics;
pub use spec::{Origin, Scope};
pub use workspace::{Setting, Spellings, cargo_features, manifests};
