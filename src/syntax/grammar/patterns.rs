//! Patterns.

use super::*;

pub fn pattern(p: &mut Parser) {
    let start = p.mark();
    alternative(p);
    if p.at(Pipe) {
        while p.eat(Pipe) {
            alternative(p);
        }
        p.finish(start, OrPat);
    }
}

/// A pattern without `|` at its top.
pub fn alternative(p: &mut Parser) {
    let start = p.mark();
    let kind = match p.kind() {
        Minus if !matches!(p.nth(1), Int | Float) => return p.expected("a pattern"),
        Int | Float | Str | Bytes | TrueKw | FalseKw | NoneKw | Minus => {
            literal(p);
            LiteralPat
        }
        Ident => {
            path(p);
            if p.at(LParen) {
                p.list(argument);
            }
            PathPat
        }
        LParen if p.list(|p| p.nested(pattern)) => ParenPat,
        _ if p.mark() != start => TuplePat,
        LBracket => return p.fail(habit(p, "Incan has no list patterns", "test `len(items)` in a guard, then index")),
        _ => return p.expected("a pattern"),
    };
    p.finish(start, kind);
}

/// A literal, with a `-` before it if it has one, as an expression.
pub fn literal(p: &mut Parser) {
    let start = p.mark();
    let negative = p.eat(Minus);
    operands::operand(p);
    if negative {
        p.finish(start, UnaryExpr);
    }
}

fn argument(p: &mut Parser) {
    let start = p.mark();
    if p.nth(1) == Eq && p.kind().is_word() {
        p.bump_as(Ident);
        p.bump();
    }
    p.nested(pattern);
    p.finish(start, PatArg);
}
