//! The shape of trees, that they lose nothing, and the limits on their depth.

use super::ast::{self, AstNode};
use super::*;
use crate::driver::with_large_stack;
use crate::testing::{SAMPLE, damage};

fn text_of(parse: &Parse) -> String {
    parse.root().all_tokens().map(Token::text).collect()
}

/// An expression with brackets around each node that has several parts.
fn grouped(expr: &str) -> String {
    fn show(node: Node) -> String {
        let parts = node.elements().filter_map(|element| match element {
            Element::Node(node) => Some(show(node)),
            Element::Token(token) => (!token.kind().is_trivia()).then(|| token.text().to_owned()),
        });
        let parts: Vec<_> = parts.collect();
        let is_group = parts.len() > 1 && ast::Expr::cast(node).is_some();
        if is_group { format!("<{}>", parts.join(" ")) } else { parts.join(" ") }
    }
    let parse = parse(&format!("const X = {expr}\n"));
    assert_eq!(parse.errors, [], "{expr}");
    let Some(ast::Decl::ValueDecl(decl)) = parse.file().decls().next() else { panic!("no declaration") };
    show(decl.value().unwrap().syntax())
}

#[test]
fn operators_group_by_precedence() {
    for (expr, expected) in [
        ("a or b and not c == d", "<a or <b and <not <c == d>>>>"),
        ("a - b - c * d", "<<a - b> - <c * d>>"),
        ("a | b ^ c & d << 1 + 2", "<a | <b ^ <c & <d << <1 + 2>>>>>"),
        ("-3 ** 2", "<- <3 ** 2>>"),
        ("2 ** -1 * 4", "<<2 ** <- 1>> * 4>"),
        ("a ** b ** c", "<a ** <b ** c>>"),
        ("-a * b", "<<- a> * b>"),
        ("a < b <= c not in d", "<a < b <= c not in d>"),
        ("x in 0..n + 1", "<x in <0 .. <n + 1>>>"),
        ("a |> f |> g", "<<a |> f> |> g>"),
        ("a if b else c if d else e", "<a if b else <c if d else e>>"),
        ("(x) => x or y", "<( x ) => <x or y>>"),
        ("await f(x)?", "<<await <f ( x )>> ?>"),
        ("await a?.b", "<await <<a ?> . b>>"),
        ("await + 1", "<await + 1>"),
        ("t.0.1", "<<t . 0> . 1>"),
        ("1.abs()", "<<1 . abs> ( )>"),
        ("s[1::k]", "<s [ 1 :: k ]>"),
        ("s[i::k]", "<s [ <i :: k> ]>"),
    ] {
        assert_eq!(grouped(expr), expected);
    }
}

#[test]
fn the_whole_grammar_parses_however_it_is_saved() {
    for text in
        [SAMPLE.to_owned(), SAMPLE.replace('\n', "\r\n"), SAMPLE.replace("    ", "\t"), SAMPLE.trim_end().into()]
    {
        let parse = parse(&text);
        assert_eq!(parse.errors, []);
        assert_eq!(text_of(&parse), text);
    }
}

#[test]
fn damaged_text_survives_the_round_trip() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..1500 {
        let text = (0..rng.usize(1..6)).fold(SAMPLE.to_owned(), |text, _| damage(&mut rng, &text));
        let parse = parse(&text);
        assert_eq!(text_of(&parse), text);
        let is_reported =
            |line: &TextRange| parse.errors.first().is_some_and(|first| first.range.start() <= line.end());
        assert!(parse.broken_lines.iter().all(is_reported), "a line is broken in silence:\n{text}");
        assert!(parse.errors.iter().all(|error| text.get(std::ops::Range::<usize>::from(error.range)).is_some()));
    }
}

#[test]
fn too_deep_is_one_error_and_the_next_declaration_is_read() {
    let expressions = [
        ("(", ")"),
        ("[", "]"),
        ("not ", ""),
        ("-", ""),
        ("await ", ""),
        ("() => ", ""),
        ("2 ** ", ""),
        ("1 if c else ", ""),
        ("f\"{", "}\""),
        ("", " + 1"),
        ("", " < 1"),
        ("", ".f()"),
        ("if c: ", ""),
    ];
    let mut bodies =
        expressions.map(|(open, close)| format!(" x = {}1{}", open.repeat(5000), close.repeat(5000))).to_vec();
    bodies.push(format!(" x: {}int{} = 1", "list[".repeat(5000), "]".repeat(5000)));
    bodies.push(format!(" if x is {}y{}: pass", "Some(".repeat(5000), ")".repeat(5000)));
    bodies.push(format!(" [x {}]", "for x in y ".repeat(5000)));
    bodies.push(format!(" {}1{}", "(".repeat(10), (" + 1".repeat(500) + ")").repeat(10)));
    bodies.push(
        (1..500).map(|depth| format!("{}if c:\n", " ".repeat(depth))).collect::<String>() + &" ".repeat(500) + "pass",
    );
    with_large_stack(|| {
        for body in &bodies {
            let parse = parse(&format!("def f():\n{body}\ndef g():\n pass\n"));
            let kinds: Vec<_> = parse.errors.iter().map(|error| (error.kind, error.message.contains("nest"))).collect();
            assert_eq!(kinds, [(ErrorKind::Limit, true)], "{}", &body[..40]);
            assert_eq!(parse.file().decls().count(), 2);
        }
    });
}

#[test]
fn width_is_not_depth() {
    let list = format!("const X = [{}]\n", "a.b(1 + 2), ".repeat(5000));
    let branches = format!("def f():\n if a: pass\n{}", " elif a: pass\n".repeat(5000));
    let chain = format!("const X = 1{}\n", " + 1".repeat(MAX_DEPTH as usize - 10));
    with_large_stack(|| [&list, &branches, &chain].iter().for_each(|text| assert_eq!(parse(text).errors, [])));
}
