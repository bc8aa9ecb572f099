//! Starting a project, finding its files, and building and running its scripts.

use std::process::Command;

use crate::sandbox::{Done, HELLO, Sandbox, printing};

#[test]
fn the_starter_project_runs_from_any_of_its_folders() {
    let sandbox = Sandbox::new();
    Done::of(&mut sandbox.command(&["new", "My App!"])).ok();
    assert!(sandbox.read("My App!/incan.toml").contains("name = \"My-App\""));
    let inside = |args: &[&str]| Done::of(sandbox.command(args).current_dir(sandbox.root.join("My App!/src")));
    inside(&["check"]).ok().says("2 files: no problems");
    inside(&["run"]).prints("Hello, world!\n");
    inside(&["check", "--locked"]).ok();
}

#[test]
fn starting_a_project_overwrites_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("src/main.incn", HELLO);
    sandbox.run("new .").refused("is not empty");
    sandbox.run("init").ok();
    sandbox.run("init").refused("is a project already");
    assert_eq!(sandbox.read("src/main.incn"), HELLO);
    sandbox.run("check").ok();
}

#[test]
fn build_prints_the_path_of_a_binary_in_the_chosen_profile() {
    let sandbox = Sandbox::project("[build]\nprofile = \"debug\"\nrust-edition = \"2024\"", HELLO);
    let binary = sandbox.root.join("target/incan/demo/bin/debug/demo");
    sandbox.run("build").prints(&format!("{}\n", binary.display()));
    Done::of(&mut Command::new(binary)).prints("hello\n");
    sandbox.run("build --release").ok().says("bin/release/demo");
    sandbox.edit("incan.toml", "[build]", "scripts = { main = \"src/main.incn\", demo = \"src/main.incn\" }\n[build]");
    sandbox.run("build").ok().says("bin/debug/main");
}

#[test]
fn the_generated_workspace_stands_alone_inside_another_and_drops_stale_files() {
    let sandbox = Sandbox::project("", &printing("from other import one", "one()"));
    sandbox.write("src/other.incn", "pub def one() -> int:\n    return 1\n");
    sandbox.write("Cargo.toml", "[workspace]\nmembers = []\n");
    let workspace = sandbox.run("build --emit-only").ok().stdout;
    let sources = std::fs::read_dir(sandbox.root.join("target/incan/demo/scripts/src/bin"))
        .unwrap()
        .next()
        .unwrap()
        .unwrap()
        .path();
    assert!(sources.join("other.rs").exists() && !sandbox.exists("target/incan/demo/target"));
    sandbox.write("src/main.incn", HELLO);
    sandbox.write("target/incan/demo/Cargo.lock", "left by an interrupted build");
    let strays = ["src/main.rs", "scripts/build.rs"].map(|it| format!("target/incan/demo/{it}"));
    strays.iter().for_each(|it| sandbox.write(it, "left by another compiler"));
    sandbox.run("build --emit-only").ok();
    assert!(!sources.join("other.rs").exists() && !strays.iter().any(|it| sandbox.exists(it)));
    Done::of(Command::new(env!("CARGO")).args(["check", "--locked"]).current_dir(workspace.trim())).ok();
}

#[test]
fn the_program_has_its_own_arguments_and_exit_code() {
    let sandbox = Sandbox::new();
    let imports = "from rust::std::env import args\nfrom rust::std::process import exit";
    sandbox.write("tool.incn", printing(imports, "args().last().unwrap()") + "    exit(3)\n");
    assert_eq!(sandbox.run("run tool.incn --cargo-args -j1 -- --locked").exits(3).stdout, "--locked\n");
    assert!(sandbox.exists("target/incan/tool/Cargo.lock") && !sandbox.exists("incan.lock"));
}

#[test]
fn code_on_the_command_line_leaves_nothing_behind() {
    let sandbox = Sandbox::new();
    Done::of(&mut sandbox.command(&["run", "-c", "def two() -> int:\n    return 2\nprintln(two() * 21)"]))
        .prints("42\n");
    let last = "from rust::std::env import args\nprintln(args().last().unwrap())";
    Done::of(&mut sandbox.command(&["run", "-c", last, "word"])).prints("word\n");
    assert!(!sandbox.exists("target"));
}

#[test]
fn run_checks_only_what_it_reaches_but_check_checks_all() {
    let sandbox = Sandbox::project("", HELLO);
    sandbox.write("src/broken.incn", "def broken( -> None:\n    pass\n");
    sandbox.run("--emit-rust src/main.incn").ok().says("fn main(");
    sandbox.run("--check src/main.incn").ok();
    sandbox.run("lock").ok();
    let found: serde_json::Value =
        sandbox.run("check --format json").exits(1).stdout.lines().next().unwrap().parse().unwrap();
    assert_eq!((&found["labels"][0]["file"], &found["labels"][0]["line"]), (&"src/broken.incn".into(), &1.into()));
}

#[test]
fn the_surface_leaves_out_what_is_not_the_projects() {
    let sandbox = Sandbox::project("", HELLO);
    sandbox.write(".gitignore", "scratch/\n");
    sandbox.write("nested/incan.toml", "");
    for folder in ["target", ".hidden", "scratch", "nested"] {
        sandbox.write(&format!("{folder}/a.incn"), "import rust::nope\n");
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", sandbox.root.join("src/loop")).unwrap();
    sandbox.run("check").ok().says("1 file:");
    sandbox.write("src/target/a.incn", "import rust::nope\n");
    sandbox.run("lock").refused("unknown Rust crate `nope`");
}

#[test]
fn the_repositorys_ignore_files_count_unless_they_disown_the_project() {
    let sandbox = Sandbox::new();
    sandbox.write(".git/HEAD", "");
    sandbox.write("app/incan.toml", "");
    sandbox.write("app/src/main.incn", HELLO);
    sandbox.write("app/scratch/try.incn", HELLO);
    for (rules, checked) in [("scratch/\n", "1 file:"), ("*\n", "2 files:"), ("/app\nscratch/\n", "2 files:")] {
        sandbox.write(".gitignore", rules);
        sandbox.run("check app").ok().says(checked);
    }
}

#[test]
fn a_file_with_a_main_is_checked_as_it_would_be_run() {
    let sandbox = Sandbox::project("[dependencies.optional]\nalpha = \"1\"", HELLO);
    sandbox.write("src/tool.incn", format!("import rust::alpha\n{HELLO}"));
    sandbox.run("check").ok();
    sandbox.run("check src/tool.incn").refused("`alpha` is optional but not enabled");
    sandbox.run("check src/tool.incn -F alpha").ok();
}

#[test]
fn commands_say_what_they_cannot_find() {
    let sandbox = Sandbox::new();
    sandbox.assert_transcript("no_project", &[], &["run", "lock", "check gone.incn", "run gone.incn"]);
    sandbox.write("incan.toml", "[project.scripts]\nserve = \"serve.incn\"\nreport = \"report.incn\"\n");
    sandbox.assert_transcript("no_script", &["incan.toml"], &["run", "run reprot", "run report"]);
    sandbox.run("run --no-such-flag").exits(2);
    sandbox.run("serve.incn").exits(2).says("`incan run serve.incn`");
}
