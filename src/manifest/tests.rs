//! What the manifest's errors look like, what it reads as, and how edits leave it.

use super::edit::{self, Draft};
use super::*;
use crate::diagnostics::{Edit, apply_edits};
use crate::testing::Fixture;

fn fixture(text: &str) -> Fixture {
    Fixture::new(&[(FILE_NAME, text)])
}

fn snapshot(name: &str, fixture: &Fixture) {
    fixture.assert_diagnostics("manifest", name, diagnostics(&fixture.db).to_vec());
}

macro_rules! errors {
    ($($name:ident: $text:literal,)*) => {$(
        #[test]
        fn $name() {
            snapshot(stringify!($name), &fixture($text.trim_start()));
        }
    )*};
}

errors! {
    syntax_errors_hide_nothing_else: r#"
[dependencies]
hex = “0.4”
itoa = "1
ryu = { version = "1", feature = ["small"] }
log = "0.4"
log = "0.4"
"#,
    wrong_types_and_values: r#"
[project]
name = "../up"
version = 1
dependencies = ["requests"]
scripts = { cli = { dependencies = {} } }
[build]
rust-edition = "2018"
profile = "fast"
[target.'cfg(unix'.dependencies]
"#,
    unknown_keys_outside_entries_are_warnings: r#"
[project]
nmae = "demo"
[dependancies]
hex = "0.4"
[tool.anything]
goes = true
"#,
    habits_from_cargo_get_the_way_to_say_it: r#"
[package]
[features]
[project]
edition = "2021"
rust-version = 1.80
[dependencies]
a = { workspace = true }
b = { git = "git@example.com:team/b.git" }
c = { git = "../c" }
tool:rustc = "1"
"#,
    a_merge_conflict_is_one_error: r#"
[dependencies]
<<<<<<< ours
hex = "0.4"
=======
hex = "0.3"
>>>>>>> theirs
"#,
    malformed_entries: r#"
[dependencies]
a = 1
b = { features = ["x, y"] }
c = { git = "file:///c", tag = "v1", branch = "main" }
d = { version = "1", rev = "abc" }
e = { version = "1", package = "" }
f = {}
std = "1"
g = { path = "nowhere" }
"tool:cargo" = { version = "1", features = ["unstable"] }
[dev-dependencies]
h = { version = "1", optional = true }
"#,
    requirements_are_in_cargos_syntax: r#"
[dependencies]
a = "~=1.2"
b = ">=1, !=1.3"
c = "latest"
"#,
    two_spellings_of_one_table: r#"
[dependencies]
hex = "0.4"
[rust.dependencies]
itoa = "1"
[rust-dev-dependencies]
[dev-dependencies]
"#,
    rename_collision: r#"
[dependencies]
serde_json = { package = "serde-json", version = "1.0" }
json = { package = "serde-json", version = "1.0" }
"#,
    one_crate_declared_twice: r#"
[dependencies]
a-b = "1"
a_b = "1"
version = "1"
source = "1"
defaults = "1"
twice = "1"
[dependencies.optional]
twice = "1"
[dev-dependencies]
version = "2"
source = { git = "file:///source" }
defaults = { version = "1", default-features = false }
"#,
    artifact_and_project_declare_one_crate: r#"
[project.scripts]
cli = { path = "src/cli.incn", dependencies = { clap = "4" } }
[dependencies]
clap = "4"
regex = "1"
[[test]]
path = "tests/test_a.incn"
dependencies.re = { package = "regex", version = "1" }
"#,
    features_name_what_exists: r#"
[project.features]
json = []
full = ["jsno", "hex", "nope/std", "hex/std", "tool:rustc/unstable"]
[dependencies]
hex = "0.4"
"#,
    another_compiler_is_all_that_is_said: r#"
[project]
requires-incan = ">=99"
[dependencies]
hex = { version = "0.4", registry = "future" }
"#,
    rust_versions: r#"
[project]
rust-version = "1.90"
[build]
rust-edition = "2024"
[target.'cfg(unix)']
rust-version = "1.86"
[target.'cfg(windows)']
rust = "1.82"
[target.wasm32-wasip1]
rust = ">=1.90"
"#,
}

#[test]
fn libraries_and_workspaces_are_not_supported() {
    let text = "[workspace]\n[dependencies]\ncart = { path = \"cart\" }\n[rust-dependencies]\nhex = \"0.4\"\n";
    snapshot("libraries_and_workspaces", &Fixture::new(&[(FILE_NAME, text), ("cart/incan.toml", "")]));
}

#[test]
fn optional_is_a_group_or_a_crate() {
    let read = |text: &str| {
        let fixture = fixture(text);
        assert_eq!(diagnostics(&fixture.db), []);
        manifest(&fixture.db)
            .dependencies
            .iter()
            .map(|it| format!("{} {}", it.key, it.request.optional))
            .collect::<Vec<_>>()
    };
    assert_eq!(read("[dependencies.optional]\nhex = \"0.4\"\nlog = { version = \"0.4\" }"), ["hex true", "log true"]);
    assert_eq!(read("[dependencies]\noptional = \"0.5\""), ["optional false"]);
    assert_eq!(read("[dependencies]\noptional = { version = \"0.5\", features = [] }"), ["optional false"]);
}

fn edited(text: &str, change: impl FnOnce(&dyn Db, Draft) -> Option<Edit>) -> String {
    let fixture = fixture(text);
    let edit = change(&fixture.db, Draft::new(&fixture.db).unwrap()).unwrap();
    apply_edits(text, [&edit])
}

fn remove_hex(text: &str) -> String {
    edited(text, |db, draft| Some(draft.remove(&manifest(db).entries("hex").next()?.table.path, "hex")?.finish()))
}

#[test]
fn adding_and_removing_keep_all_else_in_any_layout() {
    for (before, after) in [
        ("[project]\nname = \"a\"\n", "[project]\nname = \"a\"\n\n[dependencies]\nhex = \"0.4\"\n"),
        ("[project]\n# The end.\n", "[project]\n# The end.\n\n[dependencies]\nhex = \"0.4\"\n"),
        (
            "# Why.\n[dependencies]\nitoa   = '1'  # fast\n\n# How.\n[build]\n",
            "# Why.\n[dependencies]\nitoa   = '1'  # fast\nhex = \"0.4\"\n\n# How.\n[build]\n",
        ),
        ("[rust-dependencies]\nitoa = \"1\"\n", "[rust-dependencies]\nitoa = \"1\"\nhex = \"0.4\"\n"),
        ("[rust]\ndependencies.itoa = \"1\"\n", "[rust]\ndependencies.itoa = \"1\"\ndependencies.hex = \"0.4\"\n"),
        ("dependencies = { itoa = \"1\" }\n", "dependencies = { itoa = \"1\", hex = \"0.4\" }\n"),
    ] {
        for newline in ["\n", "\r\n"] {
            let [before, after] = [before, after].map(|it| it.replace('\n', newline));
            let request = Request::registry("0.4", [""; 0]);
            assert_eq!(edited(&before, |db, _| edit::add(db, Kind::Normal, "hex", &request)), after);
            assert_eq!(remove_hex(&after), before);
        }
    }
}

#[test]
fn comments_near_a_changed_entry_stay() {
    let text = "[dependencies]\n# Codecs.\nhex = \"0.4\" # old\nitoa = \"1\"\n";
    assert_eq!(remove_hex(text), "[dependencies]\n# Codecs.\nitoa = \"1\"\n");
    let set = |text| edited(text, |db, _| edit::add(db, Kind::Normal, "hex", &Request::registry("0.5", ["std"])));
    assert_eq!(set(text), text.replace("\"0.4\"", "{ version = \"0.5\", features = [\"std\"] }"));
    let table = "[dependencies.hex]\n# Pinned.\nversion = \"0.4\" # old\n";
    assert_eq!(set(table), table.replace("0.4", "0.5") + "features = [\"std\"]\n");
    assert_eq!(remove_hex(&format!("[project]\n{table}")), "[project]\n");
}
