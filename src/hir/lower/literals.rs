//! Literals and f-strings.

use super::*;
use crate::syntax::{Element, literal};

impl<'a> Lower<'a> {
    pub(super) fn decoded<T>(&mut self, result: Result<T, SyntaxError>) -> Option<T> {
        result.map_err(|error| self.report(error)).ok()
    }

    pub(super) fn literal(&mut self, node: ast::Literal, negative: bool) -> Option<Literal> {
        let token = node.token()?;
        Some(match token.kind() {
            Kind::Int => {
                let magnitude = self.decoded(literal::int(token))?;
                Literal::Int { magnitude, negative: negative && magnitude > 0 }
            }
            Kind::Float => {
                let value = self.decoded(literal::float(token))?;
                Literal::Float(if negative { -value } else { value }.to_bits())
            }
            Kind::NoneKw => Literal::None,
            kind => Literal::Bool(kind == Kind::TrueKw),
        })
    }

    pub(super) fn string(&mut self, node: ast::StringExpr<'a>) -> Option<ExprKind> {
        let (mut parts, mut text, mut bytes, mut f_start) = (Vec::new(), String::new(), None, None);
        for element in node.syntax().elements() {
            match element {
                Element::Token(token) => match token.kind() {
                    Kind::Str if text.is_empty() => text = self.decoded(literal::string(token))?,
                    Kind::Str => text += &self.decoded(literal::string(token))?,
                    Kind::Bytes => bytes.get_or_insert_with(Vec::new).extend(self.decoded(literal::bytes(token))?),
                    Kind::FStart => f_start = Some(token),
                    Kind::FText => text += &self.decoded(literal::f_string_text(f_start?, token))?,
                    _ => {}
                },
                Element::Node(hole) => {
                    parts.extend((!text.is_empty()).then(|| FStringPart::Text(mem::take(&mut text))));
                    parts.push(self.hole(ast::Hole::cast(hole)?)?);
                }
            }
        }
        if f_start.is_none() {
            return Some(ExprKind::Literal(bytes.map_or(Literal::Str(text), Literal::Bytes)));
        }
        parts.extend((!text.is_empty()).then_some(FStringPart::Text(text)));
        Some(ExprKind::FString(parts))
    }

    fn hole(&mut self, node: ast::Hole<'a>) -> Option<FStringPart> {
        let value = self.expr(node.value()?);
        let (mut parts, mut range) = (Vec::new(), None::<TextRange>);
        for element in node.syntax().elements() {
            let (part, own) = match element {
                Element::Token(token) if token.kind() == Kind::FormatSpec => {
                    (FStringPart::Text(token.text()[usize::from(range.is_none())..].to_owned()), token.range())
                }
                Element::Node(inner) if range.is_some() => (self.hole(ast::Hole::cast(inner)?)?, inner.range()),
                _ => continue,
            };
            parts.push(part);
            range = Some(range.unwrap_or(own).cover(own));
        }
        let is_empty = matches!(&parts[..], [FStringPart::Text(text)] if text.is_empty());
        let spec = range.filter(|_| !is_empty).and_then(|range| {
            let help = "write `:?`, or `:[[fill]align][sign][#][0][width][,][.precision][type]`, as in `:>8.2f` or `:>{width}`";
            let error = || ErrorKind::Literal.at(range, "this is not a valid format spec").help(help);
            self.decoded(spec_with_holes(&parts).ok_or_else(error))
        });
        Some(FStringPart::Hole { value, spec, computed: if parts.len() > 1 { parts } else { Vec::new() } })
    }
}

/// A hole may stand only for the width or the precision.
fn spec_with_holes(parts: &[FStringPart]) -> Option<FormatSpec> {
    // The largest number: it is too long for a fill, and leaves no room for a digit beside it.
    let hole = u16::MAX.to_string();
    format_spec(
        &parts
            .iter()
            .map(|part| if let FStringPart::Text(text) = part { text } else { &hole }.as_str())
            .collect::<String>(),
    )
}

fn format_spec(text: &str) -> Option<FormatSpec> {
    const ALIGNMENTS: &str = "<>^";
    fn take(rest: &mut &str, wanted: impl Fn(char) -> bool) -> Option<char> {
        let first = rest.chars().next().filter(|&c| wanted(c))?;
        *rest = &rest[first.len_utf8()..];
        Some(first)
    }
    /// The outer `None` is a number that is too large.
    fn number(rest: &mut &str) -> Option<Option<u16>> {
        let digits;
        (digits, *rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
        if digits.is_empty() { Some(None) } else { digits.parse().ok().map(Some) }
    }
    let rest = &mut &*text;
    let has_fill = text.chars().nth(1).is_some_and(|c| ALIGNMENTS.contains(c));
    let spec = FormatSpec {
        fill: take(rest, |_| has_fill),
        align: take(rest, |c| ALIGNMENTS.contains(c)),
        sign: take(rest, |c| "+- ".contains(c)),
        alternate: take(rest, |c| c == '#').is_some(),
        zero: take(rest, |c| c == '0').is_some(),
        width: number(rest)?,
        grouping: take(rest, |c| ",_".contains(c)),
        precision: if take(rest, |c| c == '.').is_some() { Some(number(rest)??) } else { None },
        kind: take(rest, |c| "dfexXob%s?".contains(c)),
    };
    rest.is_empty().then_some(spec)
}
