//! Which of the dependency queries run again after an edit.

use super::*;

const MANIFEST: &str = "[project]\nname = \"demo\"\n[dependencies]\nhex = \"0.4\"\n";
const MAIN: &str = "import rust::hex\nimport rust::itoa @ \"1\"\n\ndef main() -> None:\n    println(1)\n";
const ALL: [&str; 5] = ["deps_fingerprint", "manifests", "members", "project_spec", "status"];

fn rerun_after(path: &str, text: &str) -> Vec<String> {
    let ask = |fixture: &Fixture| {
        lock::status(&fixture.db, Scope::default(), Selection::default());
        manifests(&fixture.db, Scope::default(), Setting::default());
        let mut names = fixture.take_executed();
        names.retain(|it| ALL.contains(&it.as_str()));
        names.sort();
        names
    };
    let mut fixture = project(MANIFEST, MAIN);
    lock_quietly(&mut fixture, payload("hex, itoa", &["hex 0.4.3", "itoa 1.0.2"]));
    assert_eq!(ask(&fixture), ALL);
    fixture.write(path, text);
    ask(&fixture)
}

#[test]
fn a_comment_or_a_body_reruns_nothing() {
    assert_eq!(rerun_after("src/main.incn", &format!("# Hello.\n{MAIN}")), [""; 0]);
    assert_eq!(rerun_after("src/main.incn", &MAIN.replace("println(1)", "x = 2\n    println(x)")), [""; 0]);
    assert_eq!(rerun_after("incan.toml", &format!("# Hello.\n{MANIFEST}")), [""; 0]);
}

#[test]
fn what_leaves_the_specs_equal_stops_at_them() {
    assert_eq!(rerun_after("src/other.incn", "import rust::hex\n"), ["project_spec"]);
    assert_eq!(rerun_after("incan.toml", &MANIFEST.replace("demo", "other")), ["manifests", "project_spec"]);
}

#[test]
fn a_changed_version_reruns_them_all() {
    assert_eq!(rerun_after("src/main.incn", &MAIN.replace("\"1\"", "\"1.0\"")), ALL);
}
