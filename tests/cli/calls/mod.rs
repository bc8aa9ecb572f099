//! Calls into Rust: each kind of site, what is reported when a call is wrong, and the cache of answers.

use crate::sandbox::Sandbox;

fn project(main: &str) -> Sandbox {
    let sandbox = Sandbox::project("[dependencies]\nkit = { path = \"kit\" }", main);
    sandbox.path_crate("kit", "kit", "", include_str!("kit.rs"));
    sandbox
}

#[test]
fn each_kind_of_site_gives_the_right_value() {
    project(include_str!("sites.incn")).run("run").prints(include_str!("sites.out"));
}

#[test]
fn types_that_rustc_cannot_infer_alone_are_found() {
    project(include_str!("inference.incn")).run("run").prints(include_str!("inference.out"));
}

#[test]
fn an_integer_is_never_cut_off() {
    let project = project(
        "import rust::kit\n\ndef main() -> None:\n    n = 255\n    println(kit.byte(n))\n    println(kit.byte(n + 1))\n",
    );
    let done = project.run("run").exits(101).says("ValueError: 256 does not fit in u8");
    assert_eq!(done.stdout, "255\n");
    project.edit("src/main.incn", "kit.byte(n + 1)", "kit.huge() - 1");
    project.run("run").exits(101).says("ValueError: 18446744073709551615 does not fit in int");
}

#[test]
fn wrong_calls_are_reported_at_their_lines() {
    let source = include_str!("wrong.incn");
    let project = project(source);
    project.run("check").ok();
    let done = project.run("check --rust").exits(1);
    let errors = &done.stderr[done.stderr.find("error[").unwrap()..];
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(concat!(env!("CARGO_MANIFEST_DIR"), "/snapshots/emit"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| {
        insta::assert_snapshot!("wrong_calls", format!("----- src/main.incn\n{source}----- result\n{errors}"))
    });
}

#[test]
fn an_import_of_nothing_is_reported_at_the_import() {
    let project = project("from rust::kit import byte, bite\n\ndef main() -> None:\n    println(byte(1))\n");
    project.run("check --rust").refused("error[rust-import]").says("src/main.incn:1:29");
}

#[test]
fn settled_answers_are_reused_and_change_nothing() {
    let main = "import rust::kit\n\ndef main() -> None:\n    text = \"a b\"\n    println(kit.first_word(text), text, other())\n\ndef other() -> int:\n    return 1\n";
    let project = project(main);
    let retries = || project.run("run --timings").ok().stderr.contains(" runs\n");
    let rust = || {
        let files = ignore::WalkBuilder::new(project.root.join("target")).standard_filters(false).build();
        let file = files.map(|entry| entry.unwrap().into_path()).find(|path| path.ends_with("main_.rs"));
        std::fs::read_to_string(file.unwrap()).unwrap()
    };
    assert!(retries());
    project.edit("src/main.incn", "return 1", "return 2");
    assert!(!retries());

    let cached = rust();
    std::fs::remove_dir_all(project.root.join("target")).unwrap();
    project.run("run").prints("Some(\"a\") a b 2\n");
    assert_eq!(rust(), cached);

    // The crate changes behind the cache's back.
    project.edit(
        "kit/src/lib.rs",
        "first_word(text: &str) -> Option<&str> {\n    text.split(' ').next()",
        "first_word(text: String) -> usize {\n    text.len()",
    );
    project.run("run").prints("3 a b 2\n");
}
