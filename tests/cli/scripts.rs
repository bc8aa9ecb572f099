//! Starting a project, and building and running its scripts.

use crate::sandbox::{HELLO, Sandbox};

#[test]
fn a_project_is_locked_built_and_run() {
    let sandbox = Sandbox::project("[dependencies]\nalpha = \"1\"", HELLO);
    sandbox.publish("alpha", "1.0.0", "");
    sandbox.run("run").prints("hello\n").says("Created incan.lock");
    assert_eq!(sandbox.pins()["alpha"], "1.0.0");
    sandbox.edit("incan.toml", "\"1\"", "\"1.0\"");
    sandbox.run("run --frozen").refused("incan.lock is out of date");
    assert!(sandbox.exists("target/incan/demo/Cargo.lock") && sandbox.read("incan.lock").contains("format = 1"));
    sandbox.path_crate("beta", "beta", "", "");
    sandbox.run_with("add beta --path beta", &[("INCAN_LOCKED", "1")]).refused("INCAN_LOCKED");
}
