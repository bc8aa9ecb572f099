//! Generates the typed nodes from the grammar.

use std::fmt::Write;
use std::fs;

use ungrammar::{Grammar, Rule};

use crate::syntax::Kind;

#[test]
fn generated_nodes_match_the_grammar() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/src/syntax/ast/generated.rs");
    let grammar: Grammar = include_str!("../../../grammar/incan.ungram").replace('\r', "").parse().unwrap();
    let fresh = generate(&grammar).unwrap();
    if fs::read_to_string(path).unwrap().replace('\r', "") != fresh {
        fs::write(path, fresh).unwrap();
        panic!("{path} was stale and has been rewritten; run the tests again");
    }
}

fn generate(grammar: &Grammar) -> Result<String, std::fmt::Error> {
    let mut out = String::new();
    writeln!(out, "//! @generated from `grammar/incan.ungram` by `cargo test generated`. Do not edit.\n")?;
    writeln!(out, "use super::{{AstNode, Kind, Node, Token, children, tokens}};")?;
    for node in grammar.iter() {
        let (name, rule) = (&grammar[node].name, &grammar[node].rule);
        match rule {
            Rule::Alt(rules) if rules.iter().all(|rule| matches!(rule, Rule::Node(_))) => {
                let variants: Vec<_> = rules.iter().filter_map(|rule| node_name(grammar, rule)).collect();
                write_enum(&mut out, name, &variants)?;
            }
            _ => write_struct(&mut out, grammar, name, rule)?,
        }
    }
    Ok(out)
}

fn write_enum(out: &mut String, name: &str, variants: &[&str]) -> std::fmt::Result {
    let each = |line: &dyn Fn(&str) -> String| variants.iter().map(|it| line(it)).collect::<Vec<_>>().join("\n");
    let declarations = each(&|it| format!("    {it}({it}<'a>),"));
    let casts = each(&|it| format!("            Kind::{it} => Some(Self::{it}({it}(node))),"));
    let nodes = each(&|it| format!("            Self::{it}(it) => it.0,"));
    writeln!(
        out,
        "
#[derive(Clone, Copy, Debug)]
pub enum {name}<'a> {{
{declarations}
}}
impl<'a> AstNode<'a> for {name}<'a> {{
    fn cast(node: Node<'a>) -> Option<Self> {{
        match node.kind() {{
{casts}
            _ => None,
        }}
    }}
    fn syntax(self) -> Node<'a> {{
        match self {{
{nodes}
        }}
    }}
}}"
    )
}

fn write_struct(out: &mut String, grammar: &Grammar, name: &str, rule: &Rule) -> std::fmt::Result {
    writeln!(
        out,
        "
#[derive(Clone, Copy, Debug)]
pub struct {name}<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for {name}<'a> {{
    fn cast(node: Node<'a>) -> Option<Self> {{ (node.kind() == Kind::{name}).then_some(Self(node)) }}
    fn syntax(self) -> Node<'a> {{ self.0 }}
}}"
    )?;
    let mut fields = Vec::new();
    collect_fields(rule, None, false, &mut fields);
    if fields.is_empty() {
        return Ok(());
    }
    writeln!(out, "impl<'a> {name}<'a> {{")?;
    let mut earlier = Vec::new();
    for Field { label, rule, many } in fields {
        let (ty, all) = match node_name(grammar, rule) {
            Some(node) => (node, "children(self.0)".to_owned()),
            None => ("Token", format!("tokens(self.0, &[{}])", token_kinds(grammar, rule))),
        };
        let (result, pick) = match earlier.iter().filter(|&&it| it == rule).count() {
            _ if many => (format!("impl Iterator<Item = {ty}<'a>>"), String::new()),
            0 => (format!("Option<{ty}<'a>>"), ".next()".to_owned()),
            index => (format!("Option<{ty}<'a>>"), format!(".nth({index})")),
        };
        writeln!(out, "    pub fn {label}(self) -> {result} {{ {all}{pick} }}")?;
        earlier.push(rule);
    }
    writeln!(out, "}}")
}

struct Field<'a> {
    label: &'a str,
    rule: &'a Rule,
    many: bool,
}

fn collect_fields<'a>(rule: &'a Rule, label: Option<&'a str>, many: bool, fields: &mut Vec<Field<'a>>) {
    match (rule, label) {
        (Rule::Labeled { label, rule }, _) => collect_fields(rule, Some(label), many, fields),
        (Rule::Opt(rule), _) => collect_fields(rule, label, many, fields),
        (Rule::Rep(rule), _) => collect_fields(rule, label, true, fields),
        (_, Some(label)) => fields.push(Field { label, rule, many }),
        (Rule::Seq(rules) | Rule::Alt(rules), None) => {
            rules.iter().for_each(|rule| collect_fields(rule, None, many, fields));
        }
        (Rule::Node(_) | Rule::Token(_), None) => {}
    }
}

fn node_name<'a>(grammar: &'a Grammar, rule: &Rule) -> Option<&'a str> {
    let Rule::Node(node) = rule else { return None };
    Some(&grammar[*node].name)
}

fn token_kinds(grammar: &Grammar, rule: &Rule) -> String {
    match rule {
        Rule::Alt(rules) => rules.iter().map(|rule| token_kinds(grammar, rule)).collect::<Vec<_>>().join(", "),
        Rule::Token(token) => {
            let text = &grammar[*token].name;
            let kind = Kind::ALL.iter().find(|kind| kind.text() == text);
            format!("Kind::{:?}", kind.unwrap_or_else(|| panic!("no token is written `{text}`")))
        }
        _ => panic!("a label must name a node, a token or a choice of tokens"),
    }
}
