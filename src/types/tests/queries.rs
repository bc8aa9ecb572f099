//! Which of the checker's queries, and of those about crates, run again after an edit.

use crate::deps::{self, Scope, Selection, Setting};
use crate::emit::check_file;
use crate::testing::Fixture;

const MAIN: &str = r#"import rust::itoa @ "1"
from shapes import Square, largest

def perimeter(square: Square) -> int:
    return 4 * square.side

def main() -> None:
    println(perimeter(Square(side=2)), largest([1, 2]))
"#;

const SHAPES: &str = "pub model Square:
    side: int

    def area(self) -> int:
        return self.side * self.side

pub def largest[T](items: list[T]) -> T:
    return max(items)
";

const CRATES: [&str; 3] = ["deps_fingerprint", "manifests", "project_spec"];
const TYPES: [&str; 4] = ["check_body", "implied_bounds", "lower_header", "lower_signature"];

/// The queries of interest that run once `old` has become `new` in either file.
fn rerun_after(old: &str, new: &str) -> Vec<String> {
    let files = [("src/main.incn", MAIN), ("src/shapes.incn", SHAPES)];
    let mut fixture = Fixture::new(&[("incan.toml", "[project]\nname = \"demo\"\n"), files[0], files[1]]);
    let ask = |fixture: &Fixture| {
        let db = &fixture.db;
        files.iter().for_each(|(path, _)| assert_eq!(check_file(db, fixture.file(path)), []));
        deps::deps_fingerprint(db, Scope::default(), Selection::default());
        deps::manifests(db, Scope::default(), Setting::default());
        let mut names = fixture.take_executed();
        names.retain(|it| CRATES.contains(&it.as_str()) || TYPES.contains(&it.as_str()));
        names.sort();
        names
    };
    let cold = ask(&fixture);
    assert!(CRATES.iter().chain(&TYPES).all(|name| cold.iter().any(|it| it == name)), "{cold:?}");
    assert!(MAIN.contains(old) || SHAPES.contains(old));
    files.iter().for_each(|(path, text)| fixture.write(path, &text.replace(old, new)));
    ask(&fixture)
}

#[test]
fn a_comment_reruns_nothing() {
    assert_eq!(rerun_after("\n", "  # A note.\n\n"), [""; 0]);
}

#[test]
fn a_body_reruns_only_itself() {
    assert_eq!(rerun_after("4 * square.side", "2 * (square.side + square.side)"), ["check_body"]);
    assert_eq!(rerun_after("self.side * self.side", "self.side ** 2"), ["check_body"]);
}

#[test]
fn a_generic_body_reruns_no_caller() {
    assert_eq!(rerun_after("max(items)", "items[0]"), ["check_body", "implied_bounds"]);
}

#[test]
fn a_signature_reruns_its_body_and_its_callers() {
    let rerun = rerun_after("(square: Square)", "(square: Square, unit: int = 1)");
    // The third body is the new default.
    assert_eq!(rerun, ["check_body", "check_body", "check_body", "lower_signature"]);
}

#[test]
fn a_version_reruns_no_body() {
    assert_eq!(rerun_after("@ \"1\"", "@ \"1.0.10\""), CRATES);
}
