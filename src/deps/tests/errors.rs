//! A snapshot of each error, with the files as its fixes leave them.

use super::super::failure::Failure;
use super::super::tools::Toolchain;
use super::*;
use crate::diagnostics::{Diagnostic, apply_edits, render_text, sort};
use crate::manifest::Release;

const ONE: &str = "\npub def one() -> int:\n    return 1\n";

fn snapshot(name: &str, fixture: &Fixture, mut found: Vec<Diagnostic>) {
    assert!(!found.is_empty(), "`{name}` gave no diagnostic");
    let db = &fixture.db;
    sort(db, &mut found);
    let mut output = String::new();
    for diagnostic in &found {
        output += &render_text(db, diagnostic, false);
        for fix in &diagnostic.fixes {
            output += &format!("----- {} fix: {}\n", if fix.safe { "safe" } else { "offered" }, fix.title);
            for edit in &fix.edits {
                let text = apply_edits(edit.place.file.text(db), [edit]);
                output += &format!("{}\n\n", text.trim_end());
            }
        }
    }
    fixture.assert_snapshot("deps", name, &output);
}

/// The errors of the whole project, then of each script and of the tests.
fn check(name: &str, fixture: &Fixture) {
    let (db, scope) = (&fixture.db, Scope::default());
    assert_eq!(crate::manifest::diagnostics(db), []);
    let tests: Vec<_> = scope.files(db).filter(|&it| is_test_context(db, it)).collect();
    let scripts = declared_scripts(db).into_iter().map(|(name, file)| Unit::script(db, file, Some(&name)));
    let reach =
        scripts.chain(Unit::tests(db, &tests)).flat_map(|unit| check_reach(db, &scope, &unit, &Selection::default()));
    let missing = missing_files(db).into_iter().map(|(_, error)| error);
    snapshot(name, fixture, diagnostics(db, &scope).into_iter().chain(reach).chain(missing).collect());
}

#[test]
fn unknown_crate() {
    let manifest = "[dependencies]\nh = { package = \"hex\", version = \"0.4\" }\n";
    check(
        "unknown_crate",
        &project(manifest, "import rust::my_obscure_lib\nfrom rust::regx import Regex\nimport rust::hex\n"),
    );
    check("unknown_crate_in_a_single_file", &Fixture::new(&[("tool.incn", "import rust::hex\n")]));
}

#[test]
fn unpinned_crate() {
    let fixture = project("", "import rust::hex\n");
    snapshot("unpinned_crate", &fixture, diagnostics(&fixture.db, &Scope { allow_unpinned: true, ..Scope::default() }));
}

#[test]
fn invalid_annotation() {
    check("invalid_annotation", &project("", "import rust::hex @ \"==0.4.3\" with [\"a b\"]\n"));
}

#[test]
fn inline_annotation_for_a_configured_crate() {
    let manifest = "[dependencies]\ntokio = { version = \"1.35\", features = [\"full\"] }\n";
    check(
        "inline_satisfied",
        &project(manifest, "from rust::tokio::time @ \"1.0\" with [\"full\"] import sleep  # note\n"),
    );
    check("inline_conflicting", &project(manifest, "import rust::tokio @ \"0.2\" with [\"net\"] as tk\n"));
}

#[test]
fn conflicting_inline_sites() {
    let mut fixture = project("[project]\n", "import rust::uuid @ \"1.0\" with [\"v4\"]\n");
    fixture.write("src/b.incn", "import rust::uuid @ \"1.1\"\n");
    check("conflicting_inline", &fixture);
}

#[test]
fn dev_only_crate() {
    let main = "import rust::criterion\n\nmodule tests:\n    import rust::proptest\n";
    check("dev_only", &project("[dev-dependencies]\ncriterion = \"0.5\" # timing\nproptest = \"1\"\n", main));
    let mut fixture = project("", "from test_data import one\n");
    fixture.write("src/test_data.incn", &format!("import rust::hex @ \"0.4\"{ONE}"));
    check("dev_only_through_a_test_file", &fixture);
}

#[test]
fn optional_not_enabled() {
    let mut fixture = project("[dependencies.optional]\nfancy-logging = \"0.3\"\n", "import rust::fancy_logging\n");
    fixture.write("src/unreached.incn", "import rust::fancy_logging\n");
    check("optional_not_enabled", &fixture);
    snapshot("unknown_feature", &fixture, selection("fancy-loging,other").check(&fixture.db));
}

#[test]
fn crates_of_other_artifacts() {
    let manifest = r#"
[project.scripts]
main = "src/main.incn"
old = { path = "src/old.incn", dependencies = { clap = "3", hex = "0.4" } }
new = { path = "src/new.incn", dependencies = { clap = "4", hex = "0.4.2" } }
[[test]]
path = "tests/test_db.incn"
dependencies = { tempfile = "3" }
"#;
    let mut fixture = project(manifest, "from common import one\n");
    fixture.write("src/common.incn", &format!("import rust::hex{ONE}"));
    fixture.write("src/new.incn", "from common import one\n");
    fixture.write("tests/test_db.incn", "import rust::tempfile\n");
    fixture.write("tests/test_cli.incn", "import rust::hex\nimport rust::clap\nimport rust::tempfile\n");
    check("other_artifacts", &fixture);
}

#[test]
fn specs_that_cannot_share_a_lock() {
    let manifest = r#"
[project.scripts]
main = { path = "src/main.incn", dependencies = { itoa = "=1.0.1" } }
other = { path = "src/main.incn", dependencies = { itoa = "1.0.5" } }
[dependencies]
re = { package = "regex", version = "1" }
"#;
    check("clashing_specs", &project(manifest, "import rust::regex\n"));
}

#[test]
fn strict_mode() {
    let mut fixture = project("[dependencies]\nhex = \"0.4\"\nitoa = \"1\"\n", "");
    let strict = |fixture: &Fixture, features| {
        lock::check_strict(&fixture.db, &Scope::default(), &selection(features), "`--locked`")
    };
    snapshot("missing_lock", &fixture, strict(&fixture, ""));
    lock_quietly(&mut fixture, payload("hex, itoa", &["hex 0.4.3", "itoa 1.0.2"]));
    assert_eq!(strict(&fixture, ""), []);
    snapshot("lock_with_other_features", &fixture, strict(&fixture, "extra"));
    fixture.write("incan.toml", "[dependencies]\nitoa = \"1.0.9\"\nryu = \"1\"\n");
    snapshot("stale_lock", &fixture, strict(&fixture, ""));

    let git = "[dependencies]\na = { git = \"file:///a\", branch = \"main\" }\nb = { git = \"file:///b\" }\nc = { git = \"file:///c\", tag = \"v1\" }\n";
    fixture.write("incan.toml", git);
    lock_quietly(&mut fixture, payload("a, b, c", &["a 1.0.0", "b 1.0.0", "c 1.0.0"]));
    snapshot("floating_git", &fixture, strict(&fixture, ""));
}

#[test]
fn locks_that_cannot_be_read() {
    let head = "[incan]\nformat = 1\ndeps-fingerprint = \"x\"\n";
    for (name, text) in [
        ("newer_lock", "[incan]\nformat = 7\nsomething ~ new\n".to_owned()),
        ("lock_with_conflict", format!("{head}<<<<<<< ours\n=======\n>>>>>>> theirs\n")),
        ("lock_cut_short", format!("{head}[cargo]\nlock = \"\"\"\nversion = 4\n")),
        ("lock_with_damaged_payload", format!("{head}[cargo]\nlock = \"[[package]]\"\n")),
    ] {
        let fixture = Fixture::new(&[("incan.lock", &text)]);
        snapshot(name, &fixture, lock::saved_lock(&fixture.db).error().cloned().into_iter().collect());
    }
}

#[test]
fn a_lock_that_may_not_be_read_is_not_for_replacing() {
    let mut fixture = project("", "");
    let denied = crate::db::Source::failed(crate::db::Problem::Unreadable("Permission denied".to_owned()));
    fixture.db.set_source(lock::file(&fixture.db), denied);
    assert!(matches!(lock::saved_lock(&fixture.db), lock::Saved::Closed(_)));
}

fn toolchain(rustc: &str) -> Toolchain {
    let (date, target) = ("2026-03-01".to_owned(), "x86_64-unknown-linux-gnu".to_owned());
    Toolchain {
        rustc: rustc.parse().unwrap(),
        date,
        cargo: "1.90.0".parse().ok(),
        target,
        cfgs: vec!["unix".parse().unwrap()],
    }
}

fn unmet(fixture: &Fixture, features: &str, rustc: &str) -> Vec<Diagnostic> {
    let (db, toolchain) = (&fixture.db, toolchain(rustc));
    let unit = Unit::script(db, fixture.file("src/main.incn"), None);
    [
        tools::check(db, &unit, &selection(features), Some(&toolchain)),
        tools::check_platform(db, &Scope::default(), &unit, &toolchain),
    ]
    .concat()
}

#[test]
fn tools_and_platforms() {
    let manifest = r#"
[project]
rust-version = "1.85"
features = { nightly = ["tool:rustc/unstable"] }
[dependencies]
"tool:rustc" = ">=9.0"
"tool:carg" = "1"
"tool:cargo" = "^1.85"
[target.'cfg(unix)']
rust-version = "1.99"
[target.'cfg(windows)'.dependencies]
winapi = "0.3"
"#;
    let fixture = project(manifest, "import rust::winapi\n");
    snapshot("tools_and_platforms", &fixture, unmet(&fixture, "nightly", "1.90.0"));
}

#[test]
fn tools_bind_where_a_crate_would_be_built() {
    let manifest = r#"
[project.scripts]
main = "src/main.incn"
cli = { path = "src/cli.incn", dependencies = { "tool:a" = "1" } }
[project.features]
new = ["tool:b"]
[dependencies]
"tool:rustc" = { version = "=1.90.0", features = ["unstable"] }
"tool:b" = { version = "1", optional = true }
[dev-dependencies]
"tool:c" = "1"
[target.'cfg(windows)'.dependencies]
"tool:d" = "1"
"#;
    let fixture = project(manifest, "");
    let db = &fixture.db;
    let unknown = |unit: &Unit, features| {
        let found = tools::check(db, unit, &selection(features), Some(&toolchain("1.90.0-nightly")));
        found.iter().map(|it| it.message.replace("unknown tool ", "")).collect::<String>()
    };
    let [main, cli] = ["src/main.incn", "src/cli.incn"].map(|it| Unit::script(db, fixture.file(it), None));
    let tests = &Unit::tests(db, &main.roots)[0];
    assert_eq!(
        [unknown(&main, ""), unknown(&cli, ""), unknown(&main, "new"), unknown(tests, "")],
        ["", "`tool:a`", "`tool:b`", "`tool:c`"]
    );
    assert_eq!(unmet(&fixture, "", "1.90.0").len(), 1);
}

#[test]
fn crate_needs_newer_rust() {
    let fixture = project("[project]\nrust-version = \"1.80\"\n", "import rust::app_kit @ \"2\"\n");
    let payload = payload("app-kit", &["app-kit 2.0.0: clap", "clap 4.6.1: clap_lex", "clap_lex 1.1.0"]);
    let over = [3, 4].map(|package| msrv::Demand { package, rust: Release::new(1, 85) });
    let limit = msrv::limit(&fixture.db, &Selection::default(), &toolchain("1.90.0"));
    snapshot("crate_needs_newer_rust", &fixture, msrv::errors(&fixture.db, &Scope::default(), &payload, limit, &over));
}

/// The tests of the binary get these and more from the real Cargo. This covers what they cannot provoke.
#[test]
fn what_cannot_be_placed_is_passed_on_whole() {
    let fixture = project("", "");
    let failure = Failure::new(
        "    Locking 1 package\nerror: no luck with https://me:secret@example.com/x\n\nCaused by:\n  the moon\n",
    );
    snapshot("unplaced_failure", &fixture, vec![failure.diagnose(&fixture.db, &Scope::default(), None)]);
}

#[test]
fn failures_that_need_a_real_registry_or_another_toolchain() {
    let fixture = project("[dependencies]\nitoa = \"1.0.9\"\n", "");
    let (db, scope, by) =
        (&fixture.db, &Scope::default(), "required by package `incan-scripts v0.0.0 (/project/scripts)`");
    let unselected = |reason: &str| {
        Failure::new(&format!(
            "error: failed to select a version for the requirement `itoa = \"^1.0.9\"`\n{reason}\n{by}"
        ))
    };
    let found = [
        unselected("candidate versions found which didn't match: 1.0.2").of_precise(db, scope, "1.0.2").unwrap(),
        Failure::new(&format!("error: no matching package named `itoa` found\n{by}"))
            .of_precise(db, scope, "9.9.9")
            .unwrap(),
        unselected("  version 1.0.9 is yanked").diagnose(db, scope, None),
        Failure::new("error: linker `cc` not found\nerror: could not compile `itoa`").diagnose(db, scope, None),
        Failure::new("error: failed to run custom build command for `itoa v1.0.9`").diagnose(db, scope, None),
    ];
    snapshot("other_failures", &fixture, found.into());
}
