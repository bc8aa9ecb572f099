//! The editor's features on a small project. `$` marks the cursor.

use rowan::TextSize;

use super::*;
use crate::db::File;
use crate::diagnostics::Span;
use crate::testing::{Fixture, SAMPLE, damage};

const SHOP: &str = r#""""Carts and what is in them."""
pub const LIMIT = 3

pub model Cart:
    """What a customer has picked."""
    items: list[str] = []

    def size(self) -> int:
        """How many items.

        Duplicates count.
        """
        return len(self.items)

    def empty() -> Cart:
        return Cart()

pub enum State:
    Open
    Held(int)

pub def total(cart: Cart, rate: float) -> float:
    return rate * cart.size()

def secret(): pass
"#;

const IMPORTS: &str = "import shop\nimport rust::hex\nfrom shop import Cart, State, total as sum_up\n";
const MANIFEST: &str =
    "[project]\nname = \"demo\"\n\n[dependencies]\nhex = { version = \"0.4\", features = [\"serde\"] }\n";

/// The project with `text` in one of its files, that file, and the cursor.
fn project(path: &str, text: &str) -> (Fixture, File, TextSize) {
    let mut fixture = Fixture::new(&[("incan.toml", MANIFEST), ("src/shop.incn", SHOP)]);
    fixture.write(path, &text.replace('$', ""));
    let file = fixture.file(path);
    (fixture, file, TextSize::from(text.find('$').unwrap_or(0) as u32))
}

/// `line` in a function of `src/main.incn`.
fn in_body(line: &str) -> (Fixture, File, TextSize) {
    let body = format!("def f[T](cart: Cart, state: State, other: T):\n    name = \"a\"\n    {line}\n    later = 1\n");
    project("src/main.incn", &format!("{IMPORTS}{body}"))
}

fn places(fixture: &Fixture, spans: Vec<Span>) -> String {
    let db = &fixture.db;
    let place = |it: Span| format!("{}:{} {}", it.file.display_path(db), it.line(db), &it.file.text(db)[it.range]);
    spans.into_iter().map(place).collect::<Vec<_>>().join(", ")
}

fn completions((mut fixture, file, cursor): (Fixture, File, TextSize)) -> Vec<String> {
    if let Some(text) = mend_for_new_name(&fixture.db, file, cursor) {
        fixture.db.set_source(file, crate::db::Source::text(text));
    }
    complete(&fixture.db, file, cursor).into_iter().map(|it| it.name).collect()
}

#[test]
fn hovers() {
    let lines = [
        "println(na$me)",
        "si$zes = [cart.size()]",
        "cart.si$ze()",
        "cart.it$ems",
        "c: Ca$rt = cart",
        "sum$_up(cart, 1.0)",
        "sum_up(cart, ra$te=1.0)",
        "shop.LI$MIT",
        "sh$op.LIMIT",
        "State.He$ld(1)",
        "name.up$per()",
        "he$x.encode(name)",
        "prin$tln(name)",
    ];
    let show = |line: &str| {
        let (fixture, file, cursor) = in_body(line);
        format!("----- {line}\n{}\n", hover(&fixture.db, file, cursor).unwrap_or_else(|| panic!("{line}")).1)
    };
    crate::testing::assert_snapshot("ide", "hovers", &lines.map(show).concat());
}

#[test]
fn definitions_are_found() {
    for (line, expected) in [
        ("println(na$me)", "src/main.incn:5 name"),
        ("name$", "src/main.incn:5 name"),
        ("[na$me for name in [1]]", "src/main.incn:6 name"),
        ("$cart.size()", "src/main.incn:4 cart"),
        ("x: $T = other", "src/main.incn:4 T"),
        ("cart.$size()", "src/shop.incn:8 size"),
        ("Cart($items=[])", "src/shop.incn:6 items"),
        ("$sum_up(cart, 1.0)", "src/shop.incn:22 total"),
        ("if let $Held(n) = state: pass", "src/shop.incn:20 Held"),
        ("x: shop.$State = state", "src/shop.incn:18 State"),
        ("$hex.encode(name)", "incan.toml:5 hex = { version = \"0.4\", features = [\"serde\"] }"),
        ("$nothing", ""),
        ("if na$me ==", "src/main.incn:5 name"),
        ("println(cart.it$ems, [", "src/shop.incn:6 items"),
    ] {
        let (mut fixture, file, cursor) = in_body(line);
        if let Some(text) = mend_for_name(&fixture.db, file, cursor) {
            fixture.write("src/main.incn", &text);
        }
        assert_eq!(places(&fixture, definitions(&fixture.db, file, cursor)), expected, "{line}");
    }
    for (text, expected) in
        [("from sh$op import Cart", "src/shop.incn:1 "), ("import ru$st::hex", "incan.toml:5 hex =")]
    {
        let (fixture, file, cursor) = project("src/main.incn", text);
        assert!(places(&fixture, definitions(&fixture.db, file, cursor)).starts_with(expected), "{text}");
    }
}

#[test]
fn references_cross_files_and_aliases_but_not_scopes() {
    for (line, expected) in [
        (
            "$sum_up(cart, 1.0)",
            "src/main.incn:3 total, src/main.incn:3 sum_up, src/main.incn:6 sum_up, src/shop.incn:22 total",
        ),
        ("cart.$items", "src/main.incn:6 items, src/shop.incn:6 items, src/shop.incn:13 items"),
        ("([name for name in [1]], $name)", "src/main.incn:5 name, src/main.incn:6 name"),
    ] {
        let (fixture, file, cursor) = in_body(line);
        assert_eq!(places(&fixture, references(&fixture.db, file, cursor, true)), expected, "{line}");
    }
}

#[test]
fn completion_works_in_unfinished_lines() {
    for (line, offered, withheld) in [
        ("name.$", "upper", "append"),
        ("cart.$", "items size", "empty"),
        ("println(cart.items.ap$", "append", "upper"),
        ("if (cart.size() + 1).$", "abs", "size"),
        ("println(f\"{cart.$", "size", "name"),
        ("for x in cart.$", "items", "name"),
        ("Cart.$", "empty", "size"),
        ("x = State.$", "Open Held", "size"),
        ("shop.$", "total LIMIT Cart", "secret"),
        ("x = $", "name cart sum_up len match", "later x total _fault T"),
        ("for x in $", "name", "x"),
        ("for x in cart.items: println($", "x", "later"),
        ("x = [$ for item in cart.items]", "item", "later"),
        ("x = in$", "int", "later"),
        ("sum_up(  # it's long\n        cart,\n        cart.$", "items", "name"),
        ("sum_up(cart, $", "rate name", "items"),
        ("Cart($)", "items name", "rate"),
        ("Cart(items=[], $)", "name", "items"),
        ("x: $", "Cart T int", "name sum_up"),
        ("match state:\n        case $", "Open Held", "name"),
    ] {
        let found = completions(in_body(line));
        let has = |name: &str| found.iter().any(|it| it == name);
        assert!(offered.split(' ').all(has) && !withheld.split(' ').any(has), "{line}: {found:?}");
    }
}

#[test]
fn completion_knows_modules_and_crates() {
    for (path, text, offered, withheld) in [
        ("src/main.incn", "from $", "shop std rust", "main"),
        ("src/main.incn", "from shop import Cart, $", "State total", "secret"),
        ("src/main.incn", "import std.$", "math async", "_files"),
        ("src/main.incn", "from std.async.$", "time", "sleep"),
        ("src/main.incn", "import rust::$", "hex std regex", "shop"),
        ("incan.toml", "[dependencies]\nre$", "regex", "version"),
        ("incan.toml", "[dev-dependencies]\nhex = { version = \"1\", $", "features", "regex"),
        ("incan.toml", "[dependencies.hex]\n$", "git", "regex"),
    ] {
        let found = completions(project(path, text));
        let has = |name: &str| found.iter().any(|it| it == name);
        assert!(offered.split(' ').all(has) && !withheld.split(' ').any(has), "{text}: {found:?}");
    }
}

#[test]
fn outline_and_highlights() {
    let (fixture, file, _) = project("src/shop.incn", SHOP);
    fn show(entries: Vec<OutlineEntry>) -> String {
        entries
            .into_iter()
            .map(|it| format!("{:?} {}({})", it.role, it.name, show(it.children)))
            .collect::<Vec<_>>()
            .join(" ")
    }
    assert_eq!(
        show(outline(&fixture.db, file)),
        "Const LIMIT() Model Cart(Field items() Method size() Method empty()) Enum State(Variant Open() Variant Held()) \
         Function total() Function secret()"
    );
    let start = SHOP.find("pub def total").unwrap() as u32;
    let found = highlights(&fixture.db, file).into_iter().filter(|it| it.range.start() >= start.into()).take(13);
    assert_eq!(
        found.map(|it| format!("{}:{:?}", &SHOP[it.range], it.role)).collect::<Vec<_>>().join(" "),
        "pub:Keyword def:Keyword total:Function cart:Parameter Cart:Model rate:Parameter float:Class float:Class \
         return:Keyword rate:Parameter cart:Parameter size:Method def:Keyword"
    );
}

#[test]
fn every_answer_about_damaged_code_lies_in_its_file() {
    let mut rng = fastrand::Rng::with_seed(3);
    let (mut fixture, file, _) = project("src/main.incn", "");
    for _ in 0..60 {
        let text = damage(&mut rng, SAMPLE);
        fixture.write("src/main.incn", &text);
        let db = &fixture.db;
        let mut spans: Vec<_> = highlights(db, file).iter().map(|it| Span { file, range: it.range }).collect();
        for _ in 0..4 {
            let cursor = TextSize::from(text.floor_char_boundary(rng.usize(..=text.len())) as u32);
            spans.extend(hover(db, file, cursor).map(|(range, _)| Span { file, range }));
            spans.extend([definitions(db, file, cursor), references(db, file, cursor, true)].concat());
            assert!(complete(db, file, cursor).iter().all(|it| !it.name.is_empty()));
        }
        assert!(
            spans.iter().all(|it| it.file.text(db).get(std::ops::Range::<usize>::from(it.range)).is_some()),
            "{text}"
        );
    }
}
