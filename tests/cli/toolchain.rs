//! Requirements on the tools, the minimum Rust version, and how Cargo is started.

use crate::sandbox::{Done, HELLO, Sandbox, printing};

#[test]
fn tool_requirements_are_held_against_the_installed_tools() {
    let sandbox = Sandbox::project(
        "[dependencies]\n\"tool:rustc\" = \">=1.80\"\n\"tool:cargo\" = \"1\"\n\"tool:incan\" = \"0.2\"",
        HELLO,
    );
    sandbox.run("build --emit-only").ok();
    sandbox.edit("incan.toml", ">=1.80", ">=9.0");
    sandbox.run("build").refused("project requires `tool:rustc` >=9.0, but 1.").says("incan.toml:4");
    sandbox.run("run --locked --ignore-tool-versions").prints("hello\n").says("warning[tool-version]");
    sandbox.edit("incan.toml", "\"0.2\"", "\"9\"");
    sandbox.run("check").refused("project requires `tool:incan` 9");
}

#[test]
fn a_toolchain_older_than_the_project_is_refused_before_anything_is_locked() {
    let sandbox = Sandbox::project("rust = \"1.999\"", HELLO);
    sandbox.run("run").refused("project requires Rust 1.999, but 1.");
    assert!(!sandbox.exists("incan.lock"));
    sandbox.run("run --ignore-tool-versions").prints("hello\n").says("warning[rust-too-old]");
}

#[test]
fn locking_keeps_to_the_declared_rust() {
    let sandbox = Sandbox::project("rust-version = \"1.90\"\n[dependencies]\nfront = \"1\"", HELLO);
    let on_haiku = "[target.'cfg(target_os = \"haiku\")'.dependencies]\nexotic = \"1\"";
    sandbox.publish("front", "1.0.0", &format!("[dependencies]\nengine = \"1\"\n{on_haiku}"));
    sandbox.publish("exotic", "1.0.0", "rust-version = \"1.99\"");
    for (version, rust) in [("1.0.0", "1.82"), ("1.1.0", "1.88"), ("1.2.0", "1.93")] {
        sandbox.publish("engine", version, &format!("rust-version = \"{rust}\""));
    }
    sandbox.run("lock").ok().says("Added engine 1.1.0");
    sandbox.edit("incan.toml", "1.90", "1.85");
    sandbox.run("lock").prints("Updated engine 1.1.0 -> 1.0.0\n");
    sandbox.edit("incan.toml", "1.85", "1.80");
    let lines = ["lock", "msrv --write", "lock", "update --no-msrv-check", "msrv"];
    sandbox.assert_transcript("minimum_rust", &["incan.toml"], &lines);
    assert!(sandbox.read("incan.toml").contains("rust-version = \"1.82\""));
}

#[test]
fn locking_suits_the_whole_project_where_it_can_and_else_the_target() {
    let manifest = "rust-version = \"1.80\"\n[target.'cfg(all())']\nrust-version = \"1.88\"\n[dependencies]\nold = \"1\"\nnew = \"1\"";
    let sandbox = Sandbox::project(manifest, HELLO);
    for (name, rusts) in [("old", ["1.70", "1.85"]), ("new", ["1.85", "1.93"])] {
        sandbox.publish(name, "1.0.0", &format!("rust-version = \"{}\"", rusts[0]));
        sandbox.publish(name, "1.1.0", &format!("rust-version = \"{}\"", rusts[1]));
    }
    sandbox.run("lock").prints("Added new 1.0.0\nAdded old 1.0.0\n");
    sandbox.run("lock --target x86_64-pc-windows-gnu").ok().says("Unchanged");
}

#[test]
fn a_lock_from_a_newer_toolchain_names_the_crate_that_needs_it() {
    let sandbox = Sandbox::project("[dependencies]\nouter = \"1\"", HELLO);
    sandbox.publish("outer", "1.0.0", "[dependencies]\nfuture = \"1\"");
    sandbox.publish("future", "1.0.0", "rust-version = \"1.999\"");
    sandbox.run("lock --no-msrv-check").ok();
    let done = sandbox.run("run --locked").refused("crate `future` 1.0.0 requires Rust 1.999, but 1.");
    done.says("incan.toml:4").says("outer 1.0.0 -> future 1.0.0");
    sandbox.run("run --no-msrv-check").prints("hello\n");
}

#[test]
fn an_unknown_target_is_named() {
    let sandbox = Sandbox::project("[build]\ntarget = \"x86-linux\"", HELLO);
    sandbox.assert_transcript("unknown_target", &["incan.toml"], &["build", "build --target wasm"]);
}

#[test]
fn a_manifest_for_another_compiler_stops_every_command_first() {
    let sandbox = Sandbox::project("requires-incan = \">=99\"", HELLO);
    for line in ["check", "run", "test", "lock", "add alpha", "msrv"] {
        sandbox.run(line).refused("project requires Incan >=99");
    }
    assert!(!sandbox.exists("target"));
}

#[test]
fn only_building_needs_cargo() {
    let sandbox = Sandbox::project("", HELLO);
    let without = [("PATH", "/nonexistent"), ("CARGO", "")];
    sandbox.run("lock").ok();
    sandbox.run_with("check --locked", &without).ok();
    sandbox.run_with("tree", &without).prints("demo\n");
    sandbox.run_with("build", &without).refused("`cargo` was not found").says("rustup.rs");
    sandbox.run_with("build", &[("CARGO", "/nonexistent/cargo")]).refused("CARGO is set to");
}

#[test]
fn cargos_configuration_does_not_change_what_a_program_means() {
    let main = "def next(n: int) -> int:\n    return n + 1\n\n\
        def main() -> None:\n    println(next(9223372036854775807))\n    println([1][next(0)])\n";
    let sandbox = Sandbox::project("", main);
    let settings = "overflow-checks = true\npanic = \"abort\"\n";
    sandbox.write(".cargo/config.toml", format!("[profile.dev]\n{settings}[profile.release]\n{settings}"));
    for line in ["run", "run --release"] {
        let done = sandbox.run(line).exits(101).says("IndexError");
        assert_eq!(done.stdout, "-9223372036854775808\n");
    }
}

/// Puts a script in Cargo's place that logs how it was started, and gives its path.
#[cfg(unix)]
pub fn logging_cargo(sandbox: &Sandbox) -> String {
    use std::os::unix::fs::PermissionsExt;
    let (path, log) = (sandbox.root.join(".bin/cargo"), sandbox.root.join(".log"));
    // Written by another process: a thread of ours that forks while the file is open would keep it from starting.
    sandbox.write(
        ".bin/script",
        format!("#!/bin/sh\necho \"$(pwd -P) $*\" >> {log:?}\nexec {:?} \"$@\"\n", env!("CARGO")),
    );
    assert!(
        std::process::Command::new("cp").arg(sandbox.root.join(".bin/script")).arg(&path).status().unwrap().success()
    );
    std::fs::set_permissions(&path, std::fs::Permissions::from_mode(0o755)).unwrap();
    sandbox.write(".log", "");
    path.to_str().unwrap().to_owned()
}

/// sccache would otherwise compile each crate again for every checkout.
#[test]
fn no_cargo_variable_that_rustc_sees_names_the_project_or_the_cache() {
    let manifest = "[dependencies]\nspy = { path = \"spy\" }";
    let sandbox = Sandbox::project(manifest, &printing("from rust::spy import seen", "seen()"));
    let names = ["CARGO_TARGET_DIR", "CARGO_BUILD_TARGET_DIR", "CARGO_BUILD_BUILD_DIR", "CARGO_TERM_PROGRESS_WHEN"];
    let seen = names.map(|name| format!("option_env!({name:?}).is_some()")).join(" || ");
    sandbox.path_crate("spy", "spy", "", &format!("pub fn seen() -> bool {{ {seen} }}"));
    let mut command = sandbox.command(&["run"]);
    names.iter().for_each(|name| _ = command.env_remove(name));
    Done::of(command.env("CARGO_TARGET_DIR", "elsewhere")).prints("false\n");
    assert!(!sandbox.exists("elsewhere"));
}

#[cfg(unix)]
#[test]
fn cargo_starts_once_in_the_scripts_folder_with_the_users_policy() {
    let sandbox = Sandbox::new();
    sandbox.write("tools/main.incn", HELLO);
    let cargo = logging_cargo(&sandbox);
    sandbox.run_with("run tools/main.incn --frozen --cargo-args --jobs 1", &[("CARGO", &cargo)]).prints("hello\n");
    let log = sandbox.read(".log");
    assert!(log.starts_with(&format!("{}/tools build ", sandbox.root.display())), "{log}");
    assert!(log.contains(" --frozen --jobs 1 ") && log.lines().count() == 1, "{log}");
    sandbox.run("run tools/main.incn --cargo-args --bogus").refused("unexpected argument '--bogus'");
}
