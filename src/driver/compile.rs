//! Generating a unit's Rust and having rustc compile it.

use camino::Utf8PathBuf;

use super::build::{Build, Outcome, entry};
use super::check::compiler_bug;
use super::{Errors, Result};
use crate::db::Database;
use crate::emit;

/// Gives the path of the binary as Cargo named it.
pub(super) fn compile(db: &mut Database, build: &mut Build) -> Result<Utf8PathBuf> {
    let program = emit::program(db, &entry(&build.unit));
    build.write(db, &program.files)?;
    let messages = match build.cargo_build(db)? {
        Outcome::Built(binary) => return Ok(binary),
        Outcome::Refused(messages) => messages,
    };
    let errors = messages.iter().filter(|it| !it.spans.is_empty()).map(|message| {
        let file = message.spans.iter().find_map(|span| build.generated_file(&span.file_name));
        let file = file.map(|it| format!(" in `{it}`")).unwrap_or_default();
        compiler_bug(format!("rustc refused the generated code{file}"))
            .note(message.rendered.as_ref().unwrap_or(&message.message))
    });
    Err(Errors(errors.collect()))
}
