//! Types.

use super::*;

pub fn ty(p: &mut Parser) {
    p.nested(|p| {
        let start = p.mark();
        member(p);
        if !p.at(Pipe) {
            return;
        }
        while p.eat(Pipe) {
            member(p);
        }
        p.report(SyntaxError::unsupported(p.range_from(start), "union types"));
        p.finish(start, RefusedType);
    });
}

/// A type that is not a union.
fn member(p: &mut Parser) {
    let start = p.mark();
    match p.kind() {
        Ident => bound(p),
        RustKw if p.nth(1).is_separator() => bound(p),
        NoneKw => {
            p.bump();
            p.finish(start, NoneType);
        }
        LParen => {
            let groups = p.list(ty);
            p.finish(start, if groups { ParenType } else { TupleType });
            return_type(p, start);
        }
        Amp => {
            p.bump();
            p.eat(MutKw);
            p.nested(member);
            p.report(SyntaxError::unsupported(p.range_from(start), "reference types"));
            p.finish(start, RefusedType);
        }
        Str => {
            p.fail(habit(p, "a type is not written in quotes", "remove them: a type may be used before it is declared"))
        }
        LBracket => p.fail(habit(p, "expected a type, found `[`", "a list is `list[T]`, and a function `(A, B) -> R`")),
        _ => p.expected("a type"),
    }
}

/// Makes a function type of the brackets since `start`, if `->` follows them.
pub fn return_type(p: &mut Parser, start: Mark) {
    let arrow = p.mark();
    if p.eat(Arrow) {
        ty(p);
        p.finish(arrow, ReturnType);
        p.finish(start, FunctionType);
    }
}

/// A path with its type arguments.
pub fn bound(p: &mut Parser) {
    let start = p.mark();
    let is_decimal = matches!(p.nth_text(0), "decimal" | "numeric" | "decimal128");
    if !matches!(p.kind(), Ident | RustKw) {
        return p.expected("a trait");
    }
    path(p);
    if !p.at(LBracket) {
        return p.finish(start, PathType);
    }
    let construct = match (p.nth(1), p.nth(2)) {
        (Int, _) if is_decimal => "decimals",
        (Ident, Eq) if matches!(p.nth_text(1), "ge" | "gt" | "le" | "lt") => "constrained types",
        _ => {
            filled_list(p, ty);
            return p.finish(start, PathType);
        }
    };
    p.bracketed(Bracket::Other, |p| p.skip_in_brackets(|_| false));
    p.report(SyntaxError::unsupported(p.range_from(start), construct));
    p.finish(start, RefusedType);
}
