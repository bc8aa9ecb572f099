//! The values of literals, and what is left of broken code.

use super::*;
use crate::hir::{Body, BodyId, ExprKind, FStringPart, FormatSpec, ItemKind, Literal, StmtKind};
use crate::testing::{SAMPLE, damage};

fn first_body(text: &str, id: fn(hir::ItemId) -> BodyId) -> Body {
    let fixture = Fixture::new(&[(MAIN, text)]);
    hir::body(&fixture.db, id(hir::items(&fixture.db, module(&fixture, MAIN))[0])).clone()
}

fn value(expr: &str) -> ExprKind {
    match first_body(&format!("const X = {expr}"), BodyId::Initializer).block.remove(0).kind {
        StmtKind::Expr(expr) => expr.kind,
        other => panic!("{other:?}"),
    }
}

#[test]
fn literals_are_decoded() {
    let string = |text: &str| Literal::Str(text.to_owned());
    for (text, expected) in [
        (r#""\n\t\\\"\x41\u00e9\u{1F600}\d""#, string("\n\t\\\"Aé😀\\d")),
        (r#"r"\n""#, string("\\n")),
        ("''", string("")),
        ("'''a\r\n  'b' '''", string("a\n  'b' ")),
        ("('a' \"b\")", string("ab")),
        (r"b'\xff\u'", Literal::Bytes(b"\xff\\u".to_vec())),
        ("-0x8_0", Literal::Int { magnitude: 128, negative: true }),
        ("-1_0.5E-1", Literal::Float((-1.05_f64).to_bits())),
    ] {
        assert_eq!(value(text), ExprKind::Literal(expected), "{text}");
    }
}

#[test]
fn format_specs_are_taken_apart() {
    let ExprKind::FString(parts) = value(r#"f"{{{x:*^+#012,.3f}}}""#) else { panic!() };
    let [FStringPart::Text(open), FStringPart::Hole { spec, .. }, FStringPart::Text(close)] = &parts[..] else {
        panic!()
    };
    let expected = FormatSpec {
        fill: Some('*'),
        align: Some('^'),
        sign: Some('+'),
        alternate: true,
        zero: true,
        width: Some(12),
        grouping: Some(','),
        precision: Some(3),
        kind: Some('f'),
    };
    assert_eq!((&**open, spec, &**close), ("{", &Some(expected), "}"));
}

#[test]
fn a_subscript_has_each_reading_that_its_text_allows() {
    for (text, expected) in [("x[a]", (true, true)), ("x[1]", (true, false)), ("x[(a) -> b, _]", (false, true))] {
        let ExprKind::Subscript { index, types, .. } = value(text) else { panic!() };
        assert_eq!((index.is_some(), types.is_some()), expected, "{text}");
    }
}

#[test]
fn a_broken_statement_still_binds_its_names() {
    for (line, expected) in
        [("a, b = f(c $)", "a b"), ("let a: = 1", "a"), ("int a = 1", "int a"), ("def a(b): pass", "a")]
    {
        let body =
            first_body(&format!("def f():\n  {line}\n"), |item| BodyId::Function(hir::FnId { item, method: None }));
        let names = body.block.iter().filter_map(|stmt| match &stmt.kind {
            StmtKind::Assign { targets, value, .. } if value.kind == ExprKind::Invalid => match targets[0].kind {
                ExprKind::Name(name) => Some(name.name.as_str()),
                _ => None,
            },
            _ => None,
        });
        assert_eq!((names.collect::<Vec<_>>().join(" ").as_str(), body.incomplete), (expected, true));
    }
}

#[test]
fn a_refused_declaration_still_takes_its_name() {
    let fixture = Fixture::new(&[(MAIN, "a = 1\nstruct b:\n  x: int\npub c = alias d\nconst e = )")]);
    let items = hir::items(&fixture.db, module(&fixture, MAIN));
    assert_eq!(items.iter().map(|id| id.name.as_str()).collect::<Vec<_>>(), ["e", "a", "b", "c"]);
    assert!(items.iter().all(|&id| hir::item(&fixture.db, id).kind == ItemKind::Invalid));
}

#[test]
fn nothing_is_invalid_without_an_error() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut fixture = Fixture::new(&[]);
    for _ in 0..800 {
        let text = damage(&mut rng, SAMPLE);
        fixture.write(MAIN, &text);
        let (db, file) = (&fixture.db, fixture.file(MAIN));
        let lowered = hir::queries::lowered(db, file);
        if !hir::diagnostics(db, file).iter().any(|it| it.is_error()) {
            let all = format!("{:?} {:?}", lowered.items, lowered.bodies);
            assert!(!all.contains("Invalid") && !all.contains("incomplete: true"), "{text}");
        }
        let mut ranges = lowered.spots.values().flatten();
        assert!(ranges.all(|&range| text.get(std::ops::Range::<usize>::from(range)).is_some()), "{text}");
    }
}
