//! Declarations, statements and expressions of the language that the compiler recognizes only to refuse them by name.
//!
//! Each function parses its construct if one starts here, and says whether it did.

use super::*;

pub fn declaration(p: &mut Parser, start: Mark) -> bool {
    let construct = match (p.nth_text(0), p.nth(1)) {
        ("rust", Dot) if p.nth_text(2) == "module" => "rust.module",
        ("when", Ident) if p.nth_text(1) == "feature" => {
            p.refuse(p.range(), "feature conditions");
            p.bump();
            exprs::expr(p);
            header_end(p, Colon);
            block(p, items::declaration);
            p.finish(start, When);
            return true;
        }
        ("__derives__" | "TEST_MARKS" | "TEST_MARKERS", Eq) => "module metadata",
        _ if at_partial(p) => "partials",
        _ if at_alias(p) => "symbol aliases",
        _ => return vocabulary_block(p, start),
    };
    refuse(p, start, construct)
}

pub fn member(p: &mut Parser, start: Mark, is_enum: bool) -> bool {
    let construct = match (p.nth_text(0), p.nth(1)) {
        ("property", Ident) => "computed properties",
        ("type", Ident) if p.nth(2) == ForKw => "associated types",
        ("interop", Colon) if p.nth(2) == Newline => "interop: blocks",
        _ if at_partial(p) => "partials",
        _ if at_alias(p) && is_enum && p.nth(3) == Ident => "variant aliases",
        _ if at_alias(p) => "method aliases",
        _ => return false,
    };
    refuse(p, start, construct)
}

pub fn statement(p: &mut Parser, start: Mark) -> bool {
    let is_unsafe = p.nth(1) == Colon && p.at_word("unsafe") && !p.rest_of_line().any(|it| it == (Eq, 0));
    if is_unsafe { refuse(p, start, "unsafe blocks") } else { vocabulary_block(p, start) }
}

/// An operand that starts with an identifier.
pub fn operand(p: &mut Parser) -> bool {
    let start = p.mark();
    match p.nth(1) {
        Ident if p.at_word("partial") => {
            p.refuse(p.range(), "partials");
            p.bump();
            p.nested(exprs::postfix);
        }
        ForKw if p.at_word("race") && p.nth(3) == Colon => {
            p.refuse(p.range(), "race blocks");
            skip_with_block(p);
        }
        LParen if p.at_word("async") && p.bracket.is_some() => {
            p.refuse(p.range(), "async closures");
            p.skip_in_brackets(|_| false);
        }
        LBrace if p.vocabulary => {
            p.refuse(p.range(), &vocabulary(p));
            p.bump();
            p.bracketed(Bracket::Other, |p| p.skip_in_brackets(|_| false));
            p.mark_foreign(start);
        }
        Colon if p.vocabulary && p.nth(3) == Indent && matches!(p.previous(), Eq | ReturnKw) && !p.in_header => {
            p.refuse(p.range(), &vocabulary(p));
            skip_with_block(p);
            p.mark_foreign(start);
        }
        _ => return false,
    }
    p.finish(start, RefusedExpr);
    true
}

fn vocabulary_block(p: &mut Parser, start: Mark) -> bool {
    if !p.vocabulary || !p.at(Ident) || matches!(p.nth_text(0), "loop" | "race") {
        return false;
    }
    let length = p.rest_of_line().count();
    let mut outer = p.rest_of_line().filter(|&(_, depth)| depth == 0).map(|(kind, _)| kind);
    let has_block_value = p.nth(1) == Eq || outer.any(|kind| kind.is_update() || matches!(kind, MatchKw | Eq));
    drop(outer);
    if has_block_value || p.nth(length - 1) != Colon || p.nth(length + 1) != Indent {
        return false;
    }
    let construct = if p.at_word("binding") { "C bindings".to_owned() } else { vocabulary(p) };
    refuse(p, start, &construct);
    p.mark_foreign(start);
    true
}

fn vocabulary(p: &Parser) -> String {
    format!("vocabulary blocks (`{}`)", p.nth_text(0))
}

fn at_partial(p: &Parser) -> bool {
    p.at(Ident) && p.nth(1) == Eq && p.nth_text(2) == "partial" && p.nth(3) == Ident
}

/// `name = path` or `name = alias path`.
fn at_alias(p: &Parser) -> bool {
    p.at(Ident)
        && p.nth(1) == Eq
        && p.nth(2) == Ident
        && p.rest_of_line().skip(2).all(|(kind, _)| kind == Ident || kind.is_separator())
}

fn refuse(p: &mut Parser, start: Mark, construct: &str) -> bool {
    p.refuse(p.range(), construct);
    refuse_rest(p, start);
    true
}

fn skip_with_block(p: &mut Parser) {
    if p.bracket.is_some() {
        return p.skip_in_brackets(|_| false);
    }
    p.skip_line();
    p.eat(Newline);
    p.skip_block();
}
