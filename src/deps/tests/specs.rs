//! Precedence and merging, and what follows from the merged specs.

use super::super::fingerprint::canonical_json;
use super::*;
use crate::manifest::{Kind, edit};

/// One line for each spec.
fn specs(fixture: &Fixture) -> Vec<String> {
    assert_eq!(diagnostics(&fixture.db, &Scope::default()), []);
    let line = |spec: &spec::Spec| {
        let owner = spec.artifact.as_ref().map(|it| format!("{} ", it.name())).unwrap_or_default();
        format!(
            "{owner}{}{} = {}",
            if spec.kind == Kind::Dev { "dev " } else { "" },
            spec.name,
            edit::value(&spec.request)
        )
    };
    Scope::default().specs(&fixture.db).iter().map(line).collect()
}

#[test]
fn the_manifest_beats_inline_which_beats_known_good() {
    let main = "import rust::serde\nimport rust::uuid @ \"1.3\"\nfrom rust::uuid import Uuid\nimport rust::chrono\nimport rust::std::fs\n";
    assert_eq!(
        specs(&project("[dependencies]\nserde = \"1.0.100\"", main)),
        [r#"chrono = { version = "0.4", features = ["serde"] }"#, r#"serde = "1.0.100""#, r#"uuid = "1.3""#]
    );
}

#[test]
fn every_spelling_of_a_table_replaces_the_default_and_forbids_annotations() {
    for prefix in ["", "rust.", "rust-"] {
        for (table, kind) in [("dependencies", ""), ("dev-dependencies", "dev ")] {
            let manifest = format!("[{prefix}{table}]\nuuid = \"1.3\"");
            let mut fixture = project(&manifest, "module tests:\n    import rust::uuid\n");
            assert_eq!(specs(&fixture), [format!("{kind}uuid = \"1.3\"")]);
            fixture.write("tests/a.incn", "import rust::uuid @ \"1.3\"\n");
            let found: Vec<_> = diagnostics(&fixture.db, &Scope::default()).iter().map(|it| it.code).collect();
            assert_eq!(found, [codes::INLINE_NOT_ALLOWED], "{manifest}");
        }
    }
}

#[test]
fn features_are_unioned_across_sites_and_tables() {
    let manifest = "[dependencies]\nlog = { version = \"0.4\", features = [\"std\"] }\n[dev-dependencies]\nlog = { version = \"0.4\", features = [\"kv\"] }";
    let mut fixture = project(manifest, "import rust::hex @ \">=0.4,  <1 \" with [\"std\"]\n");
    fixture.write("tests/a.incn", "import rust::hex @ \">=0.4, <1\" with [\"alloc\", \"std\"]\n");
    assert_eq!(
        specs(&fixture),
        [
            r#"hex = { version = ">=0.4, <1", features = ["alloc", "std"] }"#,
            r#"log = { version = "0.4", features = ["kv", "std"] }"#
        ]
    );
}

#[test]
fn a_crate_that_only_test_contexts_import_is_dev() {
    let mut fixture = project("", "import rust::log\nmodule tests:\n    import rust::rand\n    import rust::log\n");
    for (path, name) in [("tests/helpers.incn", "bytes"), ("src/test_a.incn", "anyhow"), ("src/a_test.incn", "regex")] {
        fixture.write(path, &format!("import rust::{name}\n"));
    }
    let names: Vec<_> = specs(&fixture).iter().map(|it| it.split(" =").next().unwrap().to_owned()).collect();
    assert_eq!(names, ["log", "dev anyhow", "dev bytes", "dev rand", "dev regex"]);
}

#[test]
fn the_language_adds_its_crates_and_the_users_version_wins() {
    assert_eq!(specs(&project("", "def main() -> None:\n    pass\n")), [""; 0]);
    let json = "@derive(Serialize)\nmodel Point:\n    x: int\n";
    assert_eq!(
        specs(&project("[dev-dependencies]\nserde = { version = \"=1.0.200\", default-features = false }", json)),
        [
            r#"serde = { version = "=1.0.200", default-features = false, features = ["derive", "std"] }"#,
            r#"serde_json = "1.0""#
        ]
    );
}

#[test]
fn a_scripts_own_tokio_serves_its_async_code_alone() {
    let manifest = "[project.scripts]\nmain = \"src/main.incn\"\nweb = { path = \"src/web.incn\", dependencies = { tokio = \"1.40\" } }";
    let (mut fixture, asynchronous) = (project(manifest, ""), "async def main() -> None:\n    pass\n");
    fixture.write("src/web.incn", asynchronous);
    let features = r#"features = ["macros", "rt-multi-thread", "sync", "time"]"#;
    let own = format!(r#"web tokio = {{ version = "1.40", {features} }}"#);
    assert_eq!(specs(&fixture), [own.as_str()]);
    fixture.write("src/main.incn", asynchronous);
    assert_eq!(specs(&fixture), [format!(r#"tokio = {{ version = "1", {features} }}"#), own]);
}

#[test]
fn the_fingerprint_of_a_plain_project_is_fixed() {
    let fixture = project("[dependencies]\nhex = \"0.4\"\n[dev-dependencies]\nitoa = \"1\"", "");
    assert_eq!(fingerprint(&fixture), "sha256:0cfa3e814236864c7286edc782904de28925c6f86a3e829a18b7469db6050062");
}

#[test]
fn every_kind_of_entry_reaches_the_fingerprint_and_the_workspace() {
    let manifest = r#"
[project]
rust-version = "1.85"
[project.scripts]
main = "src/main.incn"
cli = { path = "src/cli.incn", dependencies = { clap = "4" } }
[project.features]
default = ["pretty"]
pretty = ["fancy_log/colour", "clap/wrap_help", "tool:rustc/unstable"]
[dependencies]
"tool:rustc" = ">=1.85"
local = { path = "./libs/../local/", package = "my-local" }
pinned = { git = "file:///pinned", rev = "abc", default-features = false }
[dependencies.optional]
fancy-log = "0.3"
[dev-dependencies]
itoa = "1"
[target.'cfg( unix )'.dependencies]
libc = "0.2"
[[test]]
path = "tests/test_db.incn"
dependencies = { tempfile = "3" }
"#;
    let mut fixture = project(manifest, "import rust::unicode_width @ \"0.2\"\n");
    fixture.write("local/Cargo.toml", "");
    let (db, scope) = (&fixture.db, Scope::default());
    assert_eq!(crate::manifest::diagnostics(db), []);
    let json = canonical_json(scope.project_spec(db), &selection("b,a")).replace("{\"crate_name", "\n{\"crate_name");
    let spellings = [("unicode_width".to_owned(), "unicode-width".to_owned())].into();
    let files = manifests(db, scope, Setting { spellings, runtime: "/cache/runtime".into(), ..Setting::default() });
    let files: String = files.iter().map(|(path, text)| format!("----- {path}\n{text}")).collect();
    fixture.assert_snapshot("deps", "workspace", &format!("{json}\n{files}"));
}

#[test]
fn the_locked_graph_is_explained() {
    let mut fixture = project(
        "[dependencies]\nweb = { package = \"app-kit\", version = \"2\" }\n",
        "import rust::web\nimport rust::chrono\n",
    );
    let payload = payload("app-kit, chrono", &["app-kit 2.0.0: chrono, itoa", "chrono 0.4.9: itoa", "itoa 1.0.2"]);
    lock_quietly(&mut fixture, payload.clone());
    let (db, scope) = (&fixture.db, &Scope::default());
    let about = &explain::about(db, scope, "web")[0];
    assert_eq!(about.definition.map(|it| it.line(db)), Some(2));
    let texts = [
        explain::tree(db, scope, &payload, "demo", 9),
        explain::why(db, scope, &payload, "chrono").unwrap(),
        about.lines.join("\n"),
    ];
    fixture.assert_snapshot("deps", "explained", &texts.join("\n"));
}

#[test]
fn the_guide_lists_exactly_the_known_good_crates() {
    let row = |(name, version, features): &(&str, &str, &[&str])| {
        format!("| `{name}` | {version} | {} |\n", features.join(", ")).replace("  ", " ")
    };
    let table: String = known::KNOWN_GOOD.iter().map(row).collect();
    assert!(
        include_str!("../../../docs/crates.md").contains(&format!("|---|\n{table}\n")),
        "docs/crates.md should hold\n{table}"
    );
}
