//! What is collected from a file, and what is refused.

use super::{Host, plan};
use crate::hir;
use crate::testing::Fixture;

/// Each case of `test_it.incn` as a line.
fn cases(source: &str) -> Vec<String> {
    let fixture = Fixture::new(&[("test_it.incn", source)]);
    let plan = plan(&fixture.db, fixture.file("test_it.incn"));
    assert_eq!(plan.reports, []);
    let host = Host { platform: "linux".into(), features: ["fast".to_owned()].into() };
    let cases = plan.tests.iter().flat_map(|test| test.cases.iter().map(move |case| (test, case)));
    let line = |(test, case): (&super::Test, &super::Case)| {
        let label = case.label.as_ref().map(|it| format!("[{it}]"));
        let skip = case.marks.skipped(&host).map(|it| format!(" skip({it})"));
        let xfail = case.marks.expected_to_fail(&host).map(|it| format!(" xfail({it})"));
        let slow = case.marks.slow.then(|| " slow".to_owned());
        [Some(test.id.name.to_string()), label, skip, xfail, slow].into_iter().flatten().collect()
    };
    cases.map(line).collect()
}

fn refused(name: &str, source: &str) {
    let fixture = Fixture::new(&[("test_it.incn", source)]);
    let reports = &plan(&fixture.db, fixture.file("test_it.incn")).reports;
    let found = reports.iter().map(|it| it.locate(|&loc| hir::span(&fixture.db, loc))).collect();
    fixture.assert_diagnostics("test_plan", name, found);
}

#[test]
fn markers_are_known_under_every_spelling() {
    let source = r#"
import std.testing
from std.testing import xfail as known_bug

const WHY = "later"

@testing.skip(reason=WHY)
def test_qualified(): pass

@known_bug
@slow
def test_renamed(): pass

@test
@serial
@timeout("5s")
def marked(): pass

@fixture
def test_data() -> int: return 1

def helper(): pass
"#;
    assert_eq!(cases(source), ["test_qualified skip(later)", "test_renamed xfail() slow", "marked"]);
}

#[test]
fn a_case_is_named_after_its_literals() {
    let source = r#"
const SIZES = [1, -2]

@parametrize("x, y", [(2.0, "a b"), (1.0 + 1.5, "")])
@parametrize("size", SIZES)
def test_grid(size: int, x: float, y: str): pass

@parametrize("pair", [(1, None), param_case((2, Some(true)), id="some", marks=[xfail("bug"), slow])])
def test_pairs(pair: (int, Option[bool])): pass

@parametrize("n", [])
def test_nothing(n: int): pass
"#;
    let grid = ["test_grid[2-a b-1]", "test_grid[2-a b--2]", "test_grid[?--1]", "test_grid[?---2]"];
    assert_eq!(cases(source), [&grid[..], &["test_pairs[?]", "test_pairs[some] xfail(bug) slow"]].concat());
}

#[test]
fn conditions_ask_the_host() {
    let source = r#"
@skipif(platform() in ["macos", "windows"] or not feature("fast"), reason="elsewhere")
@xfailif("linux" == platform() and 1 < 2, reason="here")
def test_one(): pass

@skipif(platform() != "windows" and not feature("slow"))
def test_two(): pass
"#;
    assert_eq!(cases(source), ["test_one xfail(here)", "test_two skip()"]);
}

#[test]
fn wrong_markers() {
    let source = r#"@parametrize("a, c", [(1, 2)])
def test_unknown_name(a: int): pass

@parametrize("a", [1])
@parametrize("a", [2])
def test_twice(a: int): pass

@parametrize("a", [1, 2], ids=["one"])
def test_ids(a: int): pass

@parametrize("a", range(3))
def test_computed(a: int): pass

@parametrize("a", [param_case(1, marks=[fixture])])
def test_case_marks(a: int): pass

@skip(why="later")
@xfail(3)
@skipif(len("a") == 1)
def test_arguments(): pass
"#;
    refused("wrong_markers", source);
}

#[test]
fn wrong_fixtures() {
    let source = r#"@fixture
def hen(egg: int) -> int: return egg

@fixture
def egg(hen: int) -> int: return hen

@fixture(scope="module")
def wide(tmp_path: Path) -> int: return 1

@fixture(scope="class")
def unknown_scope() -> int: return 1

@fixture
@skip
def skipped() -> int: return 1

def test_names(wdie: int, database: int, wide: str): pass

def test_generic[T](): pass

module tests:
    def test_inside(): pass
"#;
    refused("wrong_fixtures", source);
}
