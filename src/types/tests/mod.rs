//! Wrong programs and what is said of them, and which bodies are checked again after an edit.

mod queries;

use std::collections::BTreeSet;

use super::codes::CODES;
use crate::diagnostics::{Diagnostic, Severity};
use crate::emit::check_file;
use crate::hir::codes::NOT_SUPPORTED;
use crate::testing::Fixture;

/// Each file in `mistakes/` ends its wrong lines with `# error` or `# warning`, and a count if there are several.
macro_rules! mistakes {
    ($($name:ident)*) => {
        const MISTAKES: &[&str] = &[$(include_str!(concat!("mistakes/", stringify!($name), ".incn"))),*];
        $(#[test]
        fn $name() {
            assert_mistakes(stringify!($name), &[("main.incn", include_str!(concat!("mistakes/", stringify!($name), ".incn")))]);
        })*
    };
}

mistakes! {
    adoption calls construction consts decorators derives enums flow follow_ons inference later_syntax members mismatches
    moves mutability names operators patterns python_habits test_blocks traits_as_types
}

fn diagnostics(fixture: &Fixture) -> Vec<Diagnostic> {
    check_file(&fixture.db, fixture.file("main.incn"))
}

/// The first file must have its diagnostics on the marked lines, and on no others.
fn assert_mistakes(name: &str, files: &[(&str, &str)]) {
    let fixture = Fixture::new(files);
    let found = diagnostics(&fixture);
    let mut lines: Vec<_> = found.iter().map(|it| (it.labels[0].place.line(&fixture.db), it.severity)).collect();
    lines.sort();
    let marked = (1..).zip(files[0].1.lines()).filter_map(|(line, text)| {
        let mut words = text.rsplit_once("  # ")?.1.split(' ');
        let severity = if words.next() == Some("warning") { Severity::Warning } else { Severity::Error };
        Some(vec![(line, severity); words.next().map_or(1, |count| count.parse().unwrap())])
    });
    assert_eq!(lines, marked.flatten().collect::<Vec<_>>(), "{found:#?}");
    for it in found.iter().filter(|it| it.code != NOT_SUPPORTED) {
        assert!(it.has_help(), "no next step for: {}", it.message);
    }
    fixture.assert_diagnostics("types", name, found);
}

#[test]
fn other_modules() {
    let main = "import shop
from shop import Base, Item as Stock, orders

model Item:
    name: str

class Child extends Base:
    def price(self) -> str:
        return \"free\"

def main() -> None:
    orders = 1  # error
    println(shop.secret())  # error
    println(shop.Itme(name=\"a\"))  # error
    stock: Stock = Item(name=\"a\")  # error
    println(Child().total())  # error
";
    let shop = "pub static orders: int = 0

pub model Item:
    name: str

pub class Base:
    def price(self) -> int:
        return 1

    def total(self) -> int:
        return self.price()

def secret() -> int:
    return 1
";
    assert_mistakes("other_modules", &[("main.incn", main), ("shop.incn", shop)]);
}

#[test]
fn every_code_has_an_example() {
    let found = MISTAKES.iter().flat_map(|text| diagnostics(&Fixture::new(&[("main.incn", text)])));
    let shown: BTreeSet<&str> = found.map(|it| it.code.name).collect();
    let missing: Vec<_> = CODES.iter().map(|it| it.name).filter(|name| !shown.contains(name)).collect();
    assert_eq!(missing, [""; 0]);
}
