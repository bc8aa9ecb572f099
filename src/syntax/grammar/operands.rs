//! Literals, names, what stands in brackets, and the arguments of calls.

use super::exprs::expr;
use super::*;

pub fn operand(p: &mut Parser) {
    let start = p.mark();
    let kind = match p.kind() {
        Ident if later::operand(p) => return,
        Ident if at_lambda(p) => {
            p.fail(habit(p, "Incan has no `lambda`", "write a closure, as in `(x) => x + 1`"));
            return p.skip_in_brackets(|_| false);
        }
        Ident if p.nth(1) == FatArrow && p.bracket.is_some() && !p.in_header => {
            return p.fail(mistake(p, "a closure's parameters need brackets", "write `(x) => x + 1`"));
        }
        Ident | SelfKw => {
            p.bump_as(Ident);
            NameExpr
        }
        RustKw if p.nth(1) == ColonColon && p.bracket == Some(Bracket::Subscript) => {
            p.bump_as(Ident);
            NameExpr
        }
        Int | Float | TrueKw | FalseKw | NoneKw => {
            p.bump();
            Literal
        }
        Decimal => {
            p.refuse(p.range(), "decimals");
            p.bump();
            RefusedExpr
        }
        YieldKw => {
            p.fail(SyntaxError::unsupported(p.range(), "generators"));
            return p.skip_in_brackets(|_| false);
        }
        SuperKw => {
            p.bump();
            _ = p.expect(LParen) && p.expect(RParen);
            SuperExpr
        }
        Str | Bytes | FStart => return string(p),
        LParen => p.bracketed(Bracket::Other, parenthesized),
        LBracket => p.bracketed(Bracket::Other, list),
        LBrace => p.bracketed(Bracket::Other, dict_or_set),
        // The bracket reports that it is not closed.
        Newline if p.bracket.is_some() => return,
        _ => return p.expected("an expression"),
    };
    p.finish(start, kind);
}

fn at_lambda(p: &Parser) -> bool {
    let is_name_before_colon = p.in_header || p.at_line_start();
    (p.nth(1) == Ident || (p.nth(1) == Colon && !is_name_before_colon)) && p.at_word("lambda")
}

/// A string of any kind, with those beside it if it stands in brackets.
pub fn string(p: &mut Parser) {
    let start = p.mark();
    let is_bytes = p.at(Bytes);
    loop {
        if p.at(FStart) {
            f_string(p)
        } else {
            p.bump()
        }
        let joins = if is_bytes { p.at(Bytes) } else { p.at(Str) || p.at(FStart) };
        if !joins || p.bracket.is_none() {
            return p.finish(start, StringExpr);
        }
    }
}

fn f_string(p: &mut Parser) {
    p.bump();
    loop {
        match p.kind() {
            FText => p.bump(),
            HoleStart => hole(p),
            _ => break,
        }
    }
    p.expect(FEnd);
}

fn hole(p: &mut Parser) {
    let start = p.mark();
    p.bump();
    let outer = p.bracket.replace(Bracket::Other);
    if matches!(p.kind(), HoleEnd | FormatSpec) {
        let error = ErrorKind::Literal.at(p.range_from(start).cover(p.range()), "this f-string has an empty hole");
        p.fail(error.help("put an expression between the braces, or write `{{}}` for the braces themselves"));
    } else {
        expr(p);
    }
    while p.eat(FormatSpec) {
        if p.at(HoleStart) {
            hole(p);
        }
    }
    if !p.at(HoleEnd) {
        p.expected("`}`");
        p.skip_in_brackets(|_| false);
    }
    p.eat(HoleEnd);
    p.bracket = outer;
    p.finish(start, Hole);
}

fn parenthesized(p: &mut Parser) -> Kind {
    if p.at(RParen) {
        return TupleExpr;
    }
    let start = p.mark();
    expr(p);
    if p.at(ForKw) {
        clauses(p);
        p.report(SyntaxError::unsupported(p.range_from(start), "generator expressions"));
        return RefusedExpr;
    }
    if p.rest_of_list(RParen, expr) { TupleExpr } else { ParenExpr }
}

fn list(p: &mut Parser) -> Kind {
    if p.at(RBracket) {
        return ListExpr;
    }
    element(p);
    if clauses(p) {
        return Comprehension;
    }
    p.rest_of_list(RBracket, element);
    ListExpr
}

fn dict_or_set(p: &mut Parser) -> Kind {
    if p.at(RBrace) {
        return DictExpr;
    }
    let start = p.mark();
    let mut is_dict = p.at(StarStar);
    element(p);
    if p.eat(Colon) {
        expr(p);
        p.finish(start, Entry);
        is_dict = true;
    }
    if clauses(p) {
        return Comprehension;
    }
    p.rest_of_list(RBrace, if is_dict { entry } else { element });
    if is_dict { DictExpr } else { SetExpr }
}

fn entry(p: &mut Parser) {
    let (start, unpacks) = (p.mark(), p.at(StarStar));
    element(p);
    if !unpacks && p.expect(Colon) {
        expr(p);
    }
    p.finish(start, Entry);
}

/// An expression in a place where `*` or `**` would unpack it.
fn element(p: &mut Parser) {
    if matches!(p.kind(), Star | StarStar) {
        p.refuse(p.range(), "unpacking");
        p.bump();
    }
    expr(p);
}

/// Parses a comprehension's clauses, if it has any.
fn clauses(p: &mut Parser) -> bool {
    let found = p.at(ForKw);
    if found {
        p.nested(clause);
    }
    found
}

/// A clause and those after it, each of which is a block inside the one before.
fn clause(p: &mut Parser) {
    let start = p.mark();
    let kind = if p.eat(IfKw) { Guard } else { ForClause };
    if kind == Guard {
        exprs::disjunction(p)
    } else {
        stmts::for_header(p, exprs::disjunction)
    }
    p.finish(start, kind);
    if matches!(p.kind(), ForKw | IfKw) {
        p.nested(clause);
    }
}

pub fn arguments(p: &mut Parser, of_decorator: bool) {
    let (mut after_named, mut first) = (false, true);
    p.list(|p| {
        let start = p.mark();
        let is_first = std::mem::take(&mut first);
        if p.kind().is_word() && (p.nth(1) == Eq || (of_decorator && p.nth(1) == Colon)) {
            after_named = true;
            p.bump_as(Ident);
            p.bump();
            if p.previous() == Colon {
                types::ty(p)
            } else {
                expr(p)
            }
            return p.finish(start, Arg);
        }
        if after_named && exprs::starts_expr(p.kind()) {
            let help = "move it before the named arguments, or give it its name";
            p.fail(mistake(p, "a positional argument cannot follow a named one", help));
        }
        if is_first && at_leading_generator(p) {
            p.bracketed(Bracket::Other, |p| {
                expr(p);
                clauses(p);
            });
            p.finish(start, Comprehension);
            return p.finish(start, Arg);
        }
        element(p);
        if clauses(p) {
            p.finish(start, Comprehension);
            if !is_first || (p.at(Comma) && p.nth(1) != RParen) {
                let message = "a comprehension without brackets must be the only argument";
                p.fail(ErrorKind::Grammar.at(p.range_from(start), message).help("put it in square brackets"));
            }
        }
        p.finish(start, Arg);
    });
}

/// Whether a generator expression starts here that needs its brackets only because another argument follows it.
fn at_leading_generator(p: &Parser) -> bool {
    let inside = || p.rest_of_line().skip(1).take_while(|&(_, depth)| depth > 0);
    p.at(LParen) && inside().any(|it| it == (ForKw, 1)) && p.nth(inside().count() + 2) == Comma
}
