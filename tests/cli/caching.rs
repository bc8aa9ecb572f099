//! The shared cache, and runs that skip Cargo.

use std::fs;
use std::time::{Duration, SystemTime};

use crate::sandbox::{Done, HELLO, Sandbox, printing};

#[test]
fn an_unchanged_run_skips_the_build_but_any_change_is_seen() {
    let sandbox = Sandbox::project("", &printing("from pkg.words import word", "word()"));
    let word = |text: &str| format!("pub def word() -> str:\n    return \"{text}\"\n");
    sandbox.write("src/pkg/words/mod.incn", word("one"));
    let builds = |variables: &[(&str, &str)], printed: &str| {
        sandbox.run_with("run --timings", variables).prints(printed).stderr.contains(" compile ")
    };
    assert!(builds(&[], "one\n") && !builds(&[], "one\n"));

    // The same size and the same time.
    let path = sandbox.root.join("src/pkg/words/mod.incn");
    let time = fs::metadata(&path).unwrap().modified().unwrap();
    fs::write(&path, word("two")).unwrap();
    fs::File::options().write(true).open(&path).unwrap().set_modified(time).unwrap();
    assert!(builds(&[], "two\n") && !builds(&[], "two\n"));

    // A new file that hides the old one, and that the surface does not even hold.
    sandbox.write(".gitignore", "words.incn\n");
    sandbox.write("src/pkg/words.incn", word("new"));
    assert!(builds(&[], "new\n"));
    sandbox.write(".cargo/config.toml", "[term]\nquiet = false\n");
    assert!(builds(&[], "new\n"));
    fs::remove_file(sandbox.root.join("incan.lock")).unwrap();
    assert!(builds(&[], "new\n"));
    fs::remove_file(sandbox.root.join("target/incan/demo/bin/debug/demo")).unwrap();
    assert!(builds(&[], "new\n") && !builds(&[], "new\n"));
    assert!(builds(&[("SOME_SYS_CRATE_DIR", "/opt")], "new\n"));
}

#[test]
fn a_folder_that_is_moved_back_runs_its_own_program() {
    let sandbox = Sandbox::new();
    let rename = |from, to| fs::rename(sandbox.root.join(from), sandbox.root.join(to)).unwrap();
    for name in ["old", "new"] {
        sandbox.write("app/main.incn", printing("", &format!("\"{name}\"")));
        sandbox.run("run app/main.incn").prints(&format!("{name}\n"));
        rename("app", name);
    }
    rename("old", "app");
    sandbox.run("run app/main.incn --locked").prints("old\n");
}

#[test]
fn a_crate_that_cargos_configuration_takes_from_a_folder_is_watched() {
    let sandbox = Sandbox::project("", &printing("from rust::overridden @ \"1\" import version", "version()"));
    sandbox.publish("overridden", "1.0.0", "");
    sandbox.edit(".cargo/config.toml", "[source.crates-io]", "paths = [\"mine\"]\n[source.crates-io]");
    for text in ["one", "two"] {
        sandbox.path_crate("mine", "overridden", "", &format!("pub fn version() -> String {{ \"{text}\".into() }}"));
        sandbox.run("run").prints(&format!("{text}\n"));
    }
}

#[test]
fn a_run_that_skips_the_build_repeats_its_warnings() {
    let sandbox = Sandbox::project("lisence = \"MIT\"", HELLO);
    sandbox.run("run").ok();
    assert!(!sandbox.run("run --timings").prints("hello\n").says("warning[unknown-key]").stderr.contains(" compile "));
}

#[test]
fn scripts_of_one_name_run_their_own_binaries_and_share_the_runtime() {
    let sandbox = Sandbox::new();
    ["a", "b"]
        .iter()
        .for_each(|name| sandbox.write(&format!("{name}/main.incn"), printing("", &format!("\"{name}\""))));
    let run = |name: &str| sandbox.run(&format!("run {name}/main.incn --cargo-args -v")).prints(&format!("{name}\n"));
    run("a");
    run("b").says("Fresh incan_rt");
    run("a");
}

#[test]
fn the_cache_is_measured_pruned_and_emptied() {
    let sandbox = Sandbox::project("", HELLO);
    let run = |line: &str| sandbox.run_with(line, &[("INCAN_CACHE_DIR", ".cache")]);
    run("lock").ok();
    let long_ago = SystemTime::now() - Duration::from_secs(40 * 24 * 60 * 60);
    let idle =
        ["build/debug/.fingerprint/old-0123/lib-old", "build/debug/deps/libold-0123.rlib", "runtime/0123/Cargo.toml"];
    for path in idle.map(|it| format!(".cache/{it}")) {
        sandbox.write(&path, "old");
        let times = fs::FileTimes::new().set_accessed(long_ago).set_modified(long_ago);
        fs::File::options().write(true).open(sandbox.root.join(path)).unwrap().set_times(times).unwrap();
    }
    sandbox.write(".cache/mine.txt", "not the cache's");
    run("run").prints("hello\n");
    assert!(idle.iter().all(|it| !sandbox.exists(&format!(".cache/{it}"))));
    run("run --cargo-args -v").says("Fresh incan_rt");
    run("cache").ok().says("MiB in ");
    run("clean --cache").ok();
    run("cache").ok().says("0 KiB in ");
    assert!(sandbox.exists(".cache/mine.txt"));
}

#[test]
fn a_folder_of_the_users_is_not_taken_for_part_of_the_cache() {
    let sandbox = Sandbox::project("", HELLO);
    sandbox.write(".mine/workspaces/thesis.txt", "years of work");
    for line in ["lock", "clean --cache"] {
        sandbox.run_with(line, &[("INCAN_CACHE_DIR", ".mine")]).ok();
    }
    assert!(sandbox.exists(".mine/workspaces/thesis.txt") && sandbox.exists(".mine/incan-cache"));
}

#[test]
fn a_cache_that_cannot_be_written_is_replaced_by_the_projects_own() {
    let sandbox = Sandbox::project("", HELLO);
    let done = Done::of(sandbox.command(&["build", "--emit-only"]).env("INCAN_CACHE_DIR", "incan.toml/cache"));
    done.ok().says("the shared cache cannot be written");
    assert!(sandbox.exists("target/incan/.cache/runtime"));
}
