//! After any sequence of edits, a warm database answers as a fresh one does.

use std::collections::BTreeMap;

use super::{Options, Subject, diagnostics, with_large_stack};
use crate::db::Source;
use crate::deps::{Scope, Selection, deps_fingerprint};
use crate::diagnostics::render_text;
use crate::emit::{self, Entry};
use crate::testing::{Fixture, damage};

const FILES: &[(&str, &str)] = &[
    ("incan.toml", "[project]\nname = \"demo\"\n\n[dependencies]\nhex = \"0.4\"\n"),
    (
        "src/main.incn",
        "import rust::hex
import rust::itoa @ \"1\"
from shapes import Circle, Shape, largest
import names

def main() -> None:
    mut all = [Circle(radius=names.SIZE), Circle()]
    all.append(largest(all))
    for circle in all:
        println(f\"{circle.describe()} {names.label(Shape.Round(circle))}\")
",
    ),
    (
        "src/shapes.incn",
        "from names import SIZE

pub trait Area:
    def area(self) -> int
    def describe(self) -> str:
        return str(self.area())

@derive(Eq)
pub model Circle with Area:
    radius: int = SIZE * 2
    def area(self) -> int:
        return 3 * self.radius ** 2

pub enum Shape:
    Round(Circle)
    Flat

pub def largest[T with Area](items: list[T]) -> T:
    return items[0]
",
    ),
    (
        "src/names.incn",
        "from shapes import Shape

pub const SIZE = 4

pub def label(shape: Shape) -> str:
    match shape:
        Round(c) => return \"round\"
        Flat => return \"flat\"
",
    ),
];

/// Edits that change a meaning, and mostly leave the project valid. Each is also made in reverse.
const SWAPS: &[(&str, &str)] = &[
    ("= 4", "= 5"),
    ("\n\n", "\n# A note.\n\n"),
    ("items[0]", "items[len(items) - 1]"),
    ("\"0.4\"", "\"0.4.3\""),
    ("@ \"1\"", "@ \"1.0.2\""),
    ("@derive(Eq)", "@derive(Ord, Serialize)"),
    ("pub enum", "def spare(): pass\npub enum"),
    ("str(self.area())", "\"some\""),
    ("    radius:", "    tag: str = \"\"\n    radius:"),
    ("    Round(Circle)\n    Flat", "    Flat\n    Round(Circle)"),
    ("(items: list", "(mut items: list"),
    ("pub const", "const"),
];

/// The diagnostics and the fingerprint, and the Rust if there is no error.
fn answers(fixture: &Fixture) -> (String, Option<String>) {
    let db = &fixture.db;
    let found = diagnostics(db, &Subject::Project, &Options::default());
    assert!(found.iter().all(|it| it.code != super::codes::COMPILER_BUG), "{found:#?}");
    let text: String = found.iter().map(|it| render_text(db, it, false)).collect();
    let main = fixture.file("src/main.incn");
    let rust = (main.exists(db) && !found.iter().any(|it| it.is_error())).then(|| {
        let program = emit::program(db, &Entry::Script(main));
        program.files.iter().map(|file| format!("// {}\n{}", file.path, file.text)).collect()
    });
    (text + deps_fingerprint(db, Scope::default(), Selection::default()), rust)
}

/// The project with these texts. A file without one is absent.
fn set_files(fixture: &mut Fixture, texts: &BTreeMap<&str, Option<String>>) {
    for (path, text) in texts {
        fixture.db.set_source(fixture.file(path), text.as_ref().map(Source::text).unwrap_or_default());
    }
}

#[test]
fn a_warm_database_answers_as_a_fresh_one() {
    with_large_stack(|| {
        let mut rng = fastrand::Rng::with_seed(4);
        let mut warm = Fixture::new(FILES);
        warm.db.expect_edits(warm.file("src/shapes.incn"));
        let mut texts: BTreeMap<_, _> = FILES.iter().map(|&(path, text)| (path, Some(text.to_owned()))).collect();
        let (mut valid, mut programs) = (texts.clone(), Vec::new());
        for _ in 0..80 {
            let path = FILES[rng.usize(..FILES.len())].0;
            match rng.u8(..10) {
                0 => drop(texts.insert(path, None)),
                1 | 2 => drop(texts.insert(path, Some(damage(&mut rng, texts[path].as_deref().unwrap_or(""))))),
                3..6 if texts != valid => texts.clone_from(&valid),
                _ => {
                    let (old, new) = SWAPS[rng.usize(..SWAPS.len())];
                    for text in texts.values_mut().flatten() {
                        *text = if text.contains(new) && !text.contains(old) {
                            text.replace(new, old)
                        } else {
                            text.replacen(old, new, 1)
                        };
                    }
                }
            }
            let mut fresh = Fixture::new(FILES);
            set_files(&mut warm, &texts);
            set_files(&mut fresh, &texts);
            let expected = answers(&fresh);
            assert_eq!(answers(&warm), expected, "{texts:#?}");
            if let (_, Some(rust)) = expected {
                valid.clone_from(&texts);
                programs.push(rust);
            }
        }
        programs.dedup();
        assert!(programs.len() >= 5, "only {} of the edits gave a new valid program", programs.len());
    });
}
