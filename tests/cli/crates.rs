//! Crates from every source and of every kind, and what Cargo says when they are wrong.

use crate::sandbox::{HELLO, Sandbox, printing};

const BROKEN: &str = "compile_error!(\"this crate must not be built\");";

fn answer(number: i64) -> String {
    format!("pub fn answer() -> i64 {{ {number} }}")
}

#[test]
fn an_inline_crate_is_found_under_its_true_spelling_with_its_features() {
    let imports = "from rust::text_kit @ \"1\" with [\"extra\"] import version";
    let sandbox = Sandbox::project("", &printing(imports, "version()"));
    sandbox.publish(
        "text-kit",
        "1.2.0",
        "[features]\nextra = [\"dep:addon\"]\n[dependencies]\naddon = { version = \"1\", optional = true }",
    );
    sandbox.publish("addon", "1.0.0", "");
    sandbox.run("run").prints("1.2.0\n").says("Created incan.lock with 2 crates");
    sandbox.run("clean").ok();
    assert!(!sandbox.exists("target"));
    sandbox.run("run --frozen").prints("1.2.0\n");
}

#[test]
fn a_renamed_path_crate_is_rebuilt_when_it_changes() {
    let manifest = "[dependencies]\nmy-key = { package = \"some_helper\", path = \"libs/helper\" }";
    let sandbox = Sandbox::project(manifest, &printing("from rust::my_key import answer", "answer()"));
    sandbox.path_crate("libs/helper", "some-helper", "[lib]\nname = \"other\"", &answer(1));
    sandbox.run("run").prints("1\n");
    sandbox.write("libs/helper/src/lib.rs", answer(2));
    sandbox.run("run").prints("2\n");
    sandbox.write("libs/helper/src/lib.rs", BROKEN);
    sandbox.run("run").refused("this crate must not be built").says("incan.toml:4");
}

#[test]
fn a_git_branch_stays_pinned_until_it_is_updated_and_a_tag_is_reproducible() {
    let sandbox = Sandbox::project("", &printing("from rust::git_kit import answer", "answer()"));
    sandbox.path_crate("remote", "git-kit", "", &answer(1));
    let url = sandbox.commit("remote", "v1");
    sandbox.run(&format!("add git_kit --git {url} --branch main")).ok();
    sandbox.write("remote/src/lib.rs", answer(2));
    sandbox.commit("remote", "v2");
    sandbox.run("run").prints("1\n");
    sandbox.run("run --locked").refused("uses `branch = \"main\"`, which is not reproducible in strict mode");
    sandbox.run("update git_kit").ok().says("Updated git-kit 1.0.0 (");
    sandbox.run("run").prints("2\n");
    sandbox.run("update git-kit --precise v1").ok().says("Updated git-kit");
    sandbox.edit("incan.toml", "branch = \"main\"", "tag = \"v1\"");
    sandbox.run("check --locked").refused("`git_kit` now asks for tag `v1`");
    sandbox.run("lock").ok();
    sandbox.run("run --frozen").prints("1\n");
    sandbox.edit("incan.toml", "\"v1\"", "\"v9\"");
    sandbox.run("lock").refused("tag `v9` of `git_kit` not found").says("incan.toml:6");
}

#[test]
fn a_second_crate_from_a_repository_moves_its_commit_only_if_it_must() {
    let sandbox = Sandbox::project("", HELLO);
    ["a", "b"].iter().for_each(|name| sandbox.path_crate(&format!("remote/{name}"), name, "", ""));
    let url = sandbox.commit("remote", "v1");
    sandbox.run(&format!("add a --git {url}")).ok();
    sandbox.path_crate("remote/c", "c", "", "");
    sandbox.commit("remote", "v2");
    sandbox.run(&format!("add b --git {url}")).ok().says("Added b ").says("1 change");
    sandbox.run(&format!("add c --git {url}")).ok().says("Updated a ").says("3 changes");
}

#[test]
fn what_a_build_does_not_need_is_locked_but_not_compiled() {
    let manifest = r#"
[project.scripts]
main = "src/main.incn"
cli = { path = "src/main.incn", dependencies = { of_cli = { path = "of_cli" } } }
[dependencies.optional]
maybe = { path = "maybe" }
[dev-dependencies]
of_tests = { path = "of_tests" }
[target.'cfg(target_os = "haiku")'.dependencies]
elsewhere = { path = "elsewhere" }
[[test]]
path = "src/main.incn"
dependencies = { of_one_test = { path = "of_one_test" } }"#;
    let (sandbox, names) =
        (Sandbox::project(manifest, HELLO), ["elsewhere", "maybe", "of_cli", "of_one_test", "of_tests"]);
    names.iter().for_each(|name| sandbox.path_crate(name, name, "", BROKEN));
    sandbox.run("run").prints("hello\n");
    assert!(sandbox.pins().keys().eq(names));
    sandbox.run("run cli --locked").refused("could not compile `of_cli`");
    sandbox.run("run --all-features").refused("could not compile `maybe`");
}

#[test]
fn features_turn_on_optional_crates_and_features_of_crates() {
    let manifest = "[project.features]\ndefault = [\"extra\"]\nextra = [\"my-helper\"]\nloud = [\"my_helper/loud\"]\n\
        [dependencies.optional]\nmy-helper = { path = \"helper\" }";
    let sandbox = Sandbox::project(manifest, &printing("from rust::my_helper import answer", "answer()"));
    let code = "pub fn answer() -> i64 { if cfg!(feature = \"loud\") { 2 } else { 1 } }";
    sandbox.path_crate("helper", "my-helper", "[features]\nloud = []", code);
    sandbox.run("run").prints("1\n");
    sandbox.run("run --no-default-features").refused("`my_helper` is optional but not enabled for this build");
    sandbox.run_with("run", &[("INCAN_CARGO_ARGS", "--no-default-features -F loud")]).prints("2\n");
}

#[test]
fn two_scripts_use_two_versions_of_one_crate() {
    let script = |name, version| {
        format!("{name} = {{ path = \"src/main.incn\", dependencies = {{ alpha = \"{version}\" }} }}\n")
    };
    let manifest = format!("[project.scripts]\n{}{}", script("old", 1), script("new", 2));
    let sandbox = Sandbox::project(&manifest, &printing("from rust::alpha import version", "version()"));
    sandbox.publish("alpha", "1.0.0", "");
    sandbox.publish("alpha", "2.0.0", "");
    sandbox.run("run old").prints("1.0.0\n");
    sandbox.run("run new --locked").prints("2.0.0\n");
}

#[test]
fn an_unknown_crate_is_let_in_only_on_request_and_loudly() {
    let sandbox = Sandbox::project("", &format!("import rust::alpha\n{HELLO}"));
    sandbox.publish("alpha", "2.0.0", "");
    sandbox.run("lock").refused("unknown Rust crate `alpha`");
    sandbox.run("lock --allow-unpinned").ok().says("NOT REPRODUCIBLE").says("Added alpha 2.0.0");
    sandbox.run("build --allow-unpinned --locked").refused("cannot be used with `--locked`");
}

#[test]
fn cargos_refusals_point_at_what_the_user_wrote() {
    let sandbox = Sandbox::project("", "");
    sandbox.publish("kit", "0.4.0", "[features]\nold = []");
    sandbox.publish("kit", "0.4.3", "[features]\nalloc = []\nstd = []");
    sandbox.publish("strict", "1.0.0", "[dependencies]\nkit = \"=0.4.0\"");
    sandbox.publish("orphan", "1.0.0", "[dependencies]\nkit = \"7\"");
    sandbox.path_crate("helper", "helper", "[features]\nfast = []", "");
    for (name, entries, imports) in [
        ("feature_not_found", "", "import rust::kit @ \"0.4\" with [\"std\", \"aloc\"]"),
        ("feature_of_path_crate_not_found", "helper = { path = \"helper\", features = [\"slow\"] }", ""),
        ("version_not_found", "kit = \"99.0\"", ""),
        ("package_not_found", "", "import rust::no_such @ \"1\""),
        ("package_not_in_folder", "other = { path = \"helper\" }", ""),
        ("conflict_between_crates", "kit = \"0.4.3\"", "import rust::strict @ \"1\""),
        ("dependency_of_a_dependency_not_found", "orphan = \"1\"", ""),
    ] {
        sandbox.write("incan.toml", format!("[dependencies]\n{entries}\n"));
        sandbox.write("src/main.incn", imports);
        sandbox.assert_transcript(name, &["incan.toml", "src/main.incn"], &["lock"]);
        assert!(!sandbox.exists("incan.lock"));
    }
}

#[test]
fn offline_without_a_cache_says_so_and_hides_credentials() {
    // A line this long is shown in part, and the cut falls inside the password.
    let url = format!("https://me:{}@example.invalid/secret", "hunter2".repeat(55));
    let sandbox = Sandbox::project(&format!("[dependencies]\nsecret = {{ git = \"{url}\", tag = \"v1\" }}"), HELLO);
    sandbox.write(".cargo-home/config.toml", "");
    for (line, variable) in [("lock", "CARGO_NET_OFFLINE"), ("check --rust --format json", "INCAN_OFFLINE")] {
        let done = sandbox.run_with(line, &[(variable, "true")]).refused("offline mode forbids the network");
        assert!(!format!("{done:?}").contains("hunter2"), "{done:?}");
    }
}

/// Takes minutes and the network: `cargo test --test cli -- --ignored known_good`.
#[test]
#[ignore]
fn every_known_good_crate_builds() {
    let rows = include_str!("../../docs/crates.md")
        .split("## Known-good crates")
        .nth(1)
        .unwrap()
        .split("\n## ")
        .next()
        .unwrap();
    let names: Vec<_> = rows.lines().filter_map(|it| it.strip_prefix("| `")?.split('`').next()).collect();
    assert_eq!(names.len(), 19);
    let imports: String = names.iter().map(|name| format!("import rust::{name}\n")).collect();
    Sandbox::project("", &(imports + HELLO)).run("run").prints("hello\n");
}
