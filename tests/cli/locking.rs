//! When the lock is written, what it keeps, and what the strict flags refuse.

use crate::sandbox::{HELLO, Sandbox, printing};

/// A project that has `alpha` pinned at 1.0.0, although 1.1.0 is out.
pub fn pinned() -> Sandbox {
    let sandbox = Sandbox::project("[dependencies]\nalpha = \"1\"", HELLO);
    sandbox.publish("alpha", "1.0.0", "");
    sandbox.run_with("lock", &[("SOURCE_DATE_EPOCH", "86400")]).prints("Added alpha 1.0.0\n");
    sandbox.publish("alpha", "1.1.0", "");
    sandbox.publish("beta", "1.0.0", "");
    sandbox
}

#[test]
fn the_lock_embeds_what_cargo_wrote_and_is_written_out_for_a_build() {
    let sandbox = pinned();
    let lock: toml::Table = sandbox.read("incan.lock").parse().unwrap();
    let keys =
        "cargo-all-features cargo-features cargo-no-default-features deps-fingerprint format generated incan-version";
    assert!(lock["incan"].as_table().unwrap().keys().eq(keys.split(' ')));
    assert_eq!(lock["incan"]["generated"].as_str(), Some("1970-01-02T00:00:00Z"));
    sandbox.run("clean").ok();
    sandbox.run("build --emit-only --locked").ok();
    assert_eq!(lock["cargo"]["lock"].as_str().unwrap(), sandbox.read("target/incan/demo/Cargo.lock"));
}

#[test]
fn only_dependencies_touch_the_lock() {
    let sandbox = pinned();
    sandbox.edit("incan.lock", "incan-version = \"", "incan-version = \"0.0.1-");
    let before = sandbox.read("incan.lock");
    let manifest = "[project]\nname = \"other\"\nversion = \"9.0.0\"\nscripts.second = \"src/main.incn\"\n\
        [rust-dependencies]\nalpha = { version = \"1\" }\n[build]\nrust-edition = \"2024\"\n";
    sandbox.write("incan.toml", manifest);
    let moved = Sandbox::new();
    for name in ["incan.toml", "incan.lock", "src", ".cargo", ".cargo-home", ".registry"] {
        std::fs::rename(sandbox.root.join(name), moved.root.join(name)).unwrap();
    }
    moved.run("run second --frozen").prints("hello\n");
    moved.run_with("lock", &[("INCAN_CACHE_DIR", ".another-cache")]).ok().says("Unchanged");
    assert_eq!(moved.read("incan.lock"), before);
}

#[test]
fn pins_stay_until_they_are_updated() {
    let sandbox = pinned();
    sandbox.edit("incan.toml", "alpha", "beta = \"1\"\nalpha");
    let lines = [
        "build --emit-only",
        "lock",
        "update --dry-run",
        "update beta",
        "update alpha",
        "update alpha --precise 1.0.0",
        "update alhpa",
    ];
    sandbox.assert_transcript("update", &["incan.toml"], &lines);
    assert_eq!(sandbox.pins()["alpha"], "1.1.0");
}

#[test]
fn strict_flags_and_their_variables_never_write() {
    let sandbox = Sandbox::project("[dev-dependencies]\nalpha = \"1\"", HELLO);
    sandbox.publish("alpha", "1.0.0", "");
    sandbox.run("build --locked").refused("incan.lock does not exist");
    sandbox.run_with("run", &[("INCAN_FROZEN", "1")]).refused("INCAN_FROZEN forbids");
    sandbox.run_with("lock", &[("INCAN_LOCKED", "1")]).refused("INCAN_LOCKED");
    sandbox.run_with("lock", &[("INCAN_CARGO_ARGS", "--frozen")]).refused("INCAN_CARGO_ARGS");
    sandbox.run("check").ok();
    assert!(!sandbox.exists("incan.lock") && !sandbox.exists("target"));
    sandbox.run_with("lock", &[("INCAN_LOCKED", "0"), ("INCAN_FROZEN", ""), ("INCAN_CARGO_ARGS", "-j 1")]).ok();
    let before = sandbox.read("incan.lock");
    sandbox.edit("incan.toml", "alpha = \"1\"", "");
    sandbox.run("check --cargo-args --locked").refused("`alpha` was removed");
    assert_eq!(sandbox.read("incan.lock"), before);
}

#[test]
fn tests_make_the_lock_too_and_are_held_to_its_dev_dependencies() {
    let sandbox = Sandbox::project("[rust.dev-dependencies]\nalpha = \"1\"", HELLO);
    let test = "from rust::alpha import version\n\ndef test_pin() -> None:\n    assert version() == \"1.0.0\"\n";
    sandbox.write("tests/test_pin.incn", test);
    sandbox.publish("alpha", "1.0.0", "");
    sandbox.run("test --locked").refused("incan.lock does not exist");
    sandbox.run("test").ok().says("Created incan.lock");
    sandbox.publish("alpha", "1.1.0", "");
    sandbox.run("clean").ok();
    sandbox.run("test --frozen").ok().says("1 passed");
    sandbox.edit("incan.toml", "\"1\"", "\"1.1\"");
    sandbox.run("test --locked").refused("`alpha` is locked at 1.0.0, which does not meet `1.1`");
}

#[test]
fn another_feature_selection_uses_the_lock_but_is_not_strict() {
    let sandbox = Sandbox::project("[dependencies.optional]\nalpha = \"1\"", HELLO);
    sandbox.publish("alpha", "1.0.0", "");
    sandbox.publish("beta", "1.0.0", "");
    sandbox.run("lock").ok();
    let before = sandbox.read("incan.lock");
    sandbox.run("build --emit-only --features alpha").ok();
    assert_eq!(sandbox.read("incan.lock"), before);
    sandbox.run("check --locked -F alpha").refused("incan lock --features alpha");
    sandbox.run("lock --cargo-args --features=alpha").ok();
    sandbox.run("add beta").ok();
    sandbox.run("check --locked --cargo-features alpha").ok();
}

#[test]
fn a_crates_feature_on_the_command_line_is_locked_with_what_it_needs() {
    let sandbox = Sandbox::project("[dependencies]\nalpha = \"1\"", HELLO);
    sandbox.publish("alpha", "1.0.0", "[dependencies]\nbeta = { version = \"1\", optional = true }");
    sandbox.publish("beta", "1.0.0", "");
    sandbox.run("lock -F alpha/beta").prints("Added alpha 1.0.0\nAdded beta 1.0.0\n");
    let before = sandbox.read("incan.lock");
    sandbox.run("run --frozen -F alpha/beta").prints("hello\n");
    sandbox.run("run").prints("hello\n");
    sandbox
        .run("lock -F alpha/betta")
        .refused("feature `betta` not found in crate `alpha`")
        .says("`--features alpha/betta`");
    assert_eq!(sandbox.read("incan.lock"), before);
}

#[test]
fn a_pin_that_its_source_disowns_is_replaced_but_a_checksum_only_on_request() {
    let sandbox = pinned();
    sandbox.run("add beta@1").ok();
    sandbox.publish("beta", "1.1.0", "");
    let good = sandbox.read("incan.lock");
    sandbox.write("incan.lock", good.replacen("\"1.0.0\"", "\"1.0.77\"", 1));
    sandbox.assert_transcript("pin_not_found", &[], &["run", "lock"]);
    sandbox.write("incan.lock", good.replacen("checksum = \"0", "checksum = \"1", 1));
    sandbox.assert_transcript("checksum", &[], &["lock", "update alpha"]);
    assert_eq!(sandbox.pins()["beta"], "1.0.0");
}

#[test]
fn a_path_crate_with_new_dependencies_makes_the_lock_stale() {
    let sandbox = pinned();
    sandbox.path_crate("helper", "helper", "[dependencies]", "");
    sandbox.run("add helper --path helper").ok();
    sandbox.run("check --locked").ok();
    sandbox.edit("helper/Cargo.toml", "[dependencies]", "[dependencies]\nbeta = \"1\"");
    for line in ["check --locked", "run --frozen"] {
        sandbox.run(line).refused("incan.lock is out of date").says("`helper` now depends on `beta`");
    }
    sandbox.run("run").prints("hello\n").says("Added beta 1.0.0");
    assert_eq!(sandbox.pins()["alpha"], "1.0.0");
}

#[test]
fn the_pins_of_a_foreign_or_damaged_lock_are_taken_over() {
    let sandbox = pinned();
    let good = sandbox.read("incan.lock");
    let foreign =
        good.replace("incan-scripts", "demo").replace("incan_rt", "incan_stdlib").replace("generated =", "# ");
    for (text, complaint) in [
        (foreign, "another Incan compiler"),
        (good.replace("[cargo]", "<<<<<<< ours\n=======\n>>>>>>> theirs\n[cargo]"), "merge conflict"),
        (good[..good.len() - 9].to_owned(), "damaged"),
        (good[..good.find("checksum").unwrap() + 20].to_owned(), "damaged"),
        (
            good.replace("version = 4\n", "version = 4\n[[package]]\nname = \"incan_rt\"\nversion = \"0.0.0\"\n"),
            "damaged",
        ),
    ] {
        sandbox.write("incan.lock", text);
        sandbox.run("run --locked").refused(complaint).says("incan lock");
        sandbox.run_with("lock", &[("SOURCE_DATE_EPOCH", "86400")]).ok();
        assert_eq!(sandbox.read("incan.lock"), good);
    }
}

#[test]
fn a_newer_lock_says_which_tool_to_upgrade_and_is_left_alone() {
    let sandbox = pinned();
    let good = sandbox.read("incan.lock");
    for (old, new, tool) in
        [("format = 1", "format = 2", "upgrade Incan"), ("version = 4", "version = 99", "upgrade Cargo")]
    {
        sandbox.write("incan.lock", good.replace(old, new));
        ["lock", "run", "add beta"].into_iter().for_each(|line| drop(sandbox.run(line).refused(tool)));
        assert_eq!(sandbox.read("incan.lock"), good.replace(old, new));
    }
}

#[test]
fn a_file_beyond_the_surface_uses_the_pins_and_leaves_the_lock() {
    let sandbox = pinned();
    let before = sandbox.read("incan.lock");
    sandbox.write(
        ".scratch/try.incn",
        printing("import rust::alpha\nimport rust::beta @ \"1\"", "alpha.version() + beta.version()"),
    );
    sandbox.run("run .scratch/try.incn").prints("1.0.01.0.0\n");
    assert_eq!(sandbox.read("incan.lock"), before);
}

#[test]
fn each_single_file_keeps_a_resolution_of_its_own() {
    let sandbox = Sandbox::new();
    let script = format!("import rust::alpha @ \"1\"\n{HELLO}");
    sandbox.write("one.incn", &script);
    sandbox.write("two.incn", &script);
    sandbox.publish("alpha", "1.0.0", "");
    sandbox.run("run one.incn --locked").refused("have not been locked yet");
    sandbox.run("build --emit-only one.incn").ok();
    sandbox.publish("alpha", "1.1.0", "");
    sandbox.run("build --emit-only two.incn").ok();
    sandbox.run("build --emit-only one.incn --frozen").ok();
    assert!(sandbox.read("target/incan/one/Cargo.lock").contains("\"1.0.0\""));
    assert!(sandbox.read("target/incan/two/Cargo.lock").contains("\"1.1.0\""));
    sandbox.publish("kit", "1.0.0", "[dependencies]\nalpha = { version = \"1\", optional = true }");
    sandbox.write("two.incn", format!("import rust::kit @ \"1\"\n{HELLO}"));
    sandbox.run("build --emit-only two.incn").ok();
    sandbox.edit("two.incn", "\"1\"", "\"1\" with [\"alpha\"]");
    sandbox.run("build --emit-only two.incn --locked").refused("a crate needs more than is locked");
    sandbox.edit("one.incn", "\"1\"", "\"1.1\"");
    sandbox.run("run one.incn --locked").refused("`alpha` is locked at 1.0.0, which does not meet `1.1`");
}
