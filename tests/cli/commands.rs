//! `add`, `remove`, `tree`, `why` and `completions`.

use crate::locking::pinned;
use crate::sandbox::{HELLO, Sandbox};

#[test]
fn add_writes_what_was_asked_and_remove_takes_it_back() {
    let manifest =
        "[project.scripts]\nmain = \"src/main.incn\"\n\n# Why we use these.\n[dependencies]\nalpha   = \"1\"  # fast";
    let sandbox = Sandbox::project(manifest, HELLO);
    for name in ["alpha", "beta", "gamma", "delta", "for-cli"] {
        sandbox.publish(name, "1.4.0", "[features]\nx = []\ny = []");
    }
    sandbox.path_crate("libs/helper", "helper", "", "");
    let before = sandbox.read("incan.toml");
    let lines = [
        "add beta -F x,y --no-default-features",
        "add gamma@1.2 --dev",
        "add delta --optional --rename d",
        "add helper --path libs/helper",
        "add tool:rustc@>=1.80",
    ];
    sandbox.assert_transcript("add", &["incan.toml"], &lines);
    sandbox.run("check --locked").ok();
    let added = sandbox.read("incan.toml");
    sandbox.run("remove beta gamma d helper tool:rustc").ok().says("Removed gamma 1.4.0");
    assert_eq!(sandbox.read("incan.toml"), before);
    sandbox.write("incan.toml", added);
    sandbox.run("add for_cli --script main").ok();
    sandbox.run("add alpha -F x").ok();
    sandbox.assert_transcript("added", &["incan.toml"], &["tree", "why for-cli"]);
}

#[test]
fn a_failed_change_leaves_both_files_as_they_were() {
    let sandbox = pinned();
    sandbox.write("src/main.incn", "import rust::alpha\n");
    let files = || (sandbox.read("incan.toml"), sandbox.read("incan.lock"));
    let before = files();
    let lines =
        ["add beta@9", "add beta@==1.0", "add beta --script cli", "remove alhpa", "remove alpha", "add beta --locked"];
    sandbox.assert_transcript("failed_changes", &["incan.toml", "src/main.incn"], &lines);
    assert_eq!(files(), before);
}

#[test]
fn add_spares_the_optional_group_and_spells_out_the_default_script() {
    let sandbox = Sandbox::project("[dependencies.optional]\nalpha = \"1\"", HELLO);
    ["alpha", "beta", "optional"].iter().for_each(|name| sandbox.publish(name, "1.0.0", ""));
    sandbox.run("add optional").refused("`[dependencies.optional]` already holds other crates");
    sandbox.run("add beta --script main").ok();
    sandbox.run("tree").prints("demo\n├── alpha 1.0.0 [optional]\n└── beta 1.0.0 [script `main`]\n");
}

#[test]
fn add_mends_unknown_crates_one_at_a_time() {
    let sandbox = Sandbox::project("", &format!("import rust::alpha\nimport rust::beta\n{HELLO}"));
    sandbox.publish("alpha", "1.0.0", "");
    sandbox.publish("beta", "1.0.0", "");
    sandbox.run("add alpha").ok().says("warning[unknown-crate]");
    sandbox.run("add beta").ok();
    sandbox.run("check --locked").ok();
}

#[test]
fn why_leads_from_an_import_to_an_indirect_crate() {
    let sandbox = Sandbox::project("", "import rust::top @ \"1\"\n");
    sandbox.publish("top", "1.0.0", "[dependencies]\nalpha = \"1\"");
    sandbox.publish("alpha", "1.0.0", "");
    sandbox.assert_transcript("why", &["src/main.incn"], &["why alpha", "tree --depth 1", "why nothing"]);
}

#[test]
fn completions_know_the_commands() {
    Sandbox::new().run("completions bash").ok().says("--allow-unpinned");
}
