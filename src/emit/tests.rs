//! What is copied and what is not, which bodies are printed again after an edit, and the emitter's own errors.
//! Whether the Rust builds and runs is for `tests/programs` to say.

use super::{Entry, check_entry, check_file, program};
use crate::testing::Fixture;

fn rust(fixture: &Fixture) -> String {
    let file = fixture.file("main.incn");
    assert_eq!(check_file(&fixture.db, file), []);
    let program = program(&fixture.db, &Entry::Script(file));
    program.files.into_iter().find(|file| file.path == "main_.rs").unwrap().text
}

#[test]
fn reading_and_last_uses_copy_nothing() {
    let source = r#"
model Body:
    name: str
    tags: list[str]
    mass: float

def total(bodies: list[Body]) -> float:
    mut sum = 0.0
    for body in bodies:
        if body.name == bodies[0].name and len(body.tags) > 0:
            sum += body.mass
    return sum

def grow(mut bodies: list[Body], grid: list[list[int]], ages: dict[str, int], key: str) -> None:
    for body in bodies:
        body.mass += total(bodies)
    row = grid[0]
    println(row[1], grid[1][2], ages[key], key in ages)

def count(text: str) -> int:
    mut found = 0
    mut i = 0
    while i < len(text):
        if text[i] == "a":
            found += 1
        i += 1
    return found

def build(n: int) -> (str, list[list[int]]):
    mut text = str(n)
    mut rows: list[list[int]] = []
    for i in range(n):
        text += "x"
        text = text + "y"
        row = [i]
        rows.append(row)
    return (text, rows)
"#;
    let fixture = Fixture::new(&[("main.incn", source)]);
    let rust = rust(&fixture);
    assert!(!rust.contains("clone()") && !rust.contains("to_owned()"), "{rust}");
    fixture.assert_snapshot("emit", "no_copies", &rust);
}

#[test]
fn walking_through_a_tree_copies_nothing() {
    let source = r#"
class Node:
    named: dict[str, Node]
    left: Option[Node]
    right: Option[Node]

def has(root: Node, word: str) -> bool:
    mut node = root
    for letter in word:
        match node.named.get(letter):
            Some(next) => node = next
            None => return false
    return len(word) > 0

def depth(root: Option[Node], leftwards: bool) -> int:
    mut node, found = root, 0
    while let Some(here) = node:
        node = here.left if leftwards else here.right
        found += here.left.map_or(1, (it) => len(it.named))
    return found

def leaf(node: Node, leftwards: bool, seen: dict[str, list[int]]) -> int:
    below = node.left if leftwards else node.right
    if "a" in seen.keys() and len(seen.get("a", [])) > len(seen.values()):
        return depth(node.right if leftwards else node.left, true)
    return depth(below, true)

def turn(mut rows: list[list[int]], i: int) -> None:
    rows[i], rows[i + 1] = rows[i + 1], rows[i]

def mirrors(a: Option[Node], b: Option[Node]) -> bool:
    match (a, b):
        (Some(x), Some(y)) => return mirrors(x.left, y.right) and mirrors(x.right, y.left)
        _ => return a.is_none() and b.is_none()
"#;
    let fixture = Fixture::new(&[("main.incn", source)]);
    let rust = rust(&fixture);
    assert!(!rust.contains("clone") && !rust.contains("to_owned()"), "{rust}");
}

#[test]
fn an_edit_prints_only_the_body_that_changed() {
    let source = "def one() -> int:\n    return 1\n\ndef main() -> None:\n    println(one())\n";
    let mut fixture = Fixture::new(&[("main.incn", source)]);
    let printed = |fixture: &Fixture| {
        rust(fixture);
        fixture.take_executed().into_iter().filter(|query| query == "rust_function").count()
    };
    assert_eq!(printed(&fixture), 2);
    fixture.write("main.incn", &format!("# A comment.\n\n{source}"));
    assert_eq!(printed(&fixture), 0);
    fixture.write("main.incn", &source.replace("return 1", "return 1 + 1"));
    assert_eq!(printed(&fixture), 1);
}

#[test]
fn values_that_cannot_be_copied() {
    let source = r#"
from std.async import JoinHandle, spawn

async def work() -> int:
    return 1

async def twice() -> None:
    handle = spawn(work())
    await handle
    await handle

async def in_a_loop(handle: JoinHandle[int]) -> None:
    for _ in range(2):
        await handle

async def by_index(handles: list[JoinHandle[int]]) -> None:
    await handles[0]

async def fine(handles: list[JoinHandle[int]]) -> None:
    for handle in handles:
        await handle
"#;
    let fixture = Fixture::new(&[("main.incn", source)]);
    fixture.assert_diagnostics("emit", "use_after_move", check_file(&fixture.db, fixture.file("main.incn")));
}

#[test]
fn a_program_needs_a_main() {
    let files = [("a.incn", "def start() -> None: pass\n"), ("b.incn", "const main = 1\n")];
    let fixture = Fixture::new(&files);
    let found = files.iter().map(|(path, _)| check_entry(&fixture.db, fixture.file(path)).unwrap());
    fixture.assert_diagnostics("emit", "no_main", found.collect());
}
