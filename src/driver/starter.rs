//! The project that `incan init` and `incan new` write.

use std::fs;

use camino::Utf8Path;

use super::Result;
use super::codes::ALREADY_EXISTS;
use super::disk::{cannot, children};
use super::project::name_from_folder;
use super::save::write_whole;
use crate::diagnostics::Diagnostic;
use crate::manifest;

const MAIN: &str = r#"pub def greeting(name: str) -> str:
    return f"Hello, {name}!"

def main() -> None:
    println(greeting("world"))
"#;

const TEST: &str = r#"from main import greeting

def test_greeting() -> None:
    assert greeting("Incan") == "Hello, Incan!"
"#;

/// Makes a folder a project and gives its name. A file that is there already stays as it is.
pub fn init(folder: &Utf8Path, must_be_new: bool) -> Result<String> {
    let taken = |message: String| Diagnostic::error(ALREADY_EXISTS, message);
    if folder.join(manifest::FILE_NAME).exists() {
        return Err(taken(format!("`{folder}` is a project already")).help("`incan run` there runs it").into());
    }
    if must_be_new && !children(folder).is_empty() {
        return Err(taken(format!("`{folder}` exists and is not empty"))
            .help("`incan init` makes a project of such a folder")
            .into());
    }
    let name = name_from_folder(folder);
    let manifest = format!(
        "[project]\nname = \"{name}\"\nversion = \"0.1.0\"\nrust-version = \"stable\"\n\n[project.scripts]\nmain = \"src/main.incn\"\n"
    );
    // The test is about our `main`. The manifest comes last, so that an interrupted start can be repeated.
    let is_ours = fs::read(folder.join("src/main.incn")).map_or(true, |it| it == MAIN.as_bytes());
    let sources = [("src/main.incn", MAIN), ("tests/test_main.incn", TEST)].into_iter().filter(|_| is_ours);
    fs::create_dir_all(folder).map_err(cannot("create", folder))?;
    for (path, text) in sources.chain([(".gitignore", "/target/\n"), (manifest::FILE_NAME, &manifest)]) {
        if fs::symlink_metadata(folder.join(path)).is_err() {
            write_whole(&folder.join(path), text)?;
        }
    }
    Ok(name)
}
