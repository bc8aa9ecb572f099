//! Every effect: reading the project, writing files, running Cargo. Knows nothing of clap or of LSP.

mod answers;
mod build;
mod cache;
mod cargo;
mod check;
pub mod codes;
mod compile;
mod disk;
mod edit;
mod fix;
#[cfg(test)]
mod fuzz;
mod hold;
#[cfg(test)]
mod incremental;
mod lock;
mod options;
mod pins;
mod project;
mod record;
mod resolve;
mod save;
mod snippet;
mod starter;
mod surface;
pub mod test;
mod threads;
mod toolchain;
mod watch;
mod workspace;

pub use build::{Program, build, build_checked, emit_only, runnable};
pub use cache::Cache;
pub use check::{Subject, diagnostics, file_diagnostics, require_clean};
pub use compile::first_guesses;
pub use disk::{Disk, absolute, as_given};
pub use edit::{Addition, Place, add, record_rust_version, remove};
pub use fix::fix;
pub use lock::{lock, locked_graph, minimum_rust, verify_lock};
pub use options::Options;
pub use project::Project;
pub use resolve::Update;
pub use starter::init;
pub use threads::{catch_bug, spawn_with_large_stack, with_large_stack};
pub use watch::Watcher;
pub use workspace::clean;

use crate::db::Db;
use crate::diagnostics::Diagnostic;

pub type Result<T, E = Errors> = std::result::Result<T, E>;

/// Why a command stopped. Nothing in it has been shown yet.
#[derive(Debug)]
pub struct Errors(pub Vec<Diagnostic>);

impl From<Diagnostic> for Errors {
    fn from(error: Diagnostic) -> Self {
        Self(vec![error])
    }
}

/// Hears what a command has to say on its way.
pub trait Reporter {
    /// One line, such as `Compiling` and `regex v1.11.0`.
    fn status(&self, verb: &str, text: &str);

    fn diagnostics(&self, db: &dyn Db, diagnostics: &[Diagnostic]);

    /// Cargo's progress bar, to be drawn over the one before. An empty one erases it.
    fn progress(&self, bar: &str);

    /// The time from now on goes to this phase.
    fn phase(&self, name: &'static str);

    /// The diagnostics that were shown since the last call, as text for [`Self::repeat`].
    fn take_shown(&self) -> String;

    /// Shows again what an earlier command showed.
    fn repeat(&self, shown: &str);

    /// Whether a progress bar would be seen.
    fn is_terminal(&self) -> bool;
}
