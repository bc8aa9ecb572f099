//! The bodies of models, classes, traits, enums and newtypes.

use super::*;

/// Parses what follows the `:` of a type's header.
pub fn members(p: &mut Parser, is_enum: bool) {
    if matches!(p.kind(), PassKw | Ellipsis) {
        p.bump();
        return end_line(p);
    }
    block(p, if is_enum { |p| member(p, true) } else { |p| member(p, false) });
}

/// Parses a docstring, `pass` or `...`, if one stands here.
pub fn filler(p: &mut Parser) -> bool {
    let start = p.mark();
    match (p.kind(), p.nth(1)) {
        (Str, Newline) => {
            operands::string(p);
            p.finish(start, Docstring);
        }
        (PassKw | Ellipsis, Newline) => p.bump(),
        _ => return false,
    }
    p.bump();
    true
}

fn member(p: &mut Parser, is_enum: bool) {
    let (start, first) = (p.mark(), p.range());
    if filler(p) {
        return;
    }
    let decorated = items::decorators(p);
    p.eat(PubKw);
    if items::at_function(p) {
        return items::function(p, start, true);
    }
    if later::member(p, start, is_enum) {
        return;
    }
    if decorated {
        let error = ErrorKind::Grammar.at(first, "a decorator cannot stand on a field or a variant");
        p.report(error.help("remove it; inside a type, only methods have decorators"));
    }
    let is_name = p.at(Ident) || (is_enum && p.at(NoneKw)) || (p.kind().is_reserved() && p.nth(1) == Colon);
    if !is_name {
        p.expected(if is_enum { "a variant or a method" } else { "a field or a method" });
        return refuse_rest(p, start);
    }
    if is_enum { variant(p, start) } else { field(p, start) }
}

fn field(p: &mut Parser, start: Mark) {
    name(p);
    if p.at(LBracket) {
        filled_list(p, |p| {
            let entry = p.mark();
            any_name(p);
            _ = p.expect(Eq) && p.expect(Str);
            p.finish(entry, Metadata);
        });
    }
    let alias = p.mark();
    if p.eat(AsKw) {
        p.expect(Str);
        p.finish(alias, Metadata);
    }
    if p.eat(Colon) {
        types::ty(p);
    } else if matches!(p.kind(), Eq | Newline) {
        p.fail(mistake(p, "a field needs a type", "write `name: T`, or `name: T = default`"));
    } else {
        p.expect(Colon);
    }
    if p.eat(Eq) {
        exprs::expr(p);
    }
    finish_line(p, start, Field);
}

fn variant(p: &mut Parser, start: Mark) {
    any_name(p);
    if p.at(LParen) {
        p.list(|p| {
            if p.nth(1) == Colon {
                p.fail(mistake(
                    p,
                    "a variant's payloads have no names",
                    "list only their types, as in `Move(int, int)`",
                ));
            }
            types::ty(p);
        });
    }
    if p.eat(Eq) {
        if matches!(p.kind(), Str | Int | Float | TrueKw | FalseKw) || (p.at(Minus) && p.nth(1) == Int) {
            patterns::literal(p);
        } else {
            p.expected("a string or an integer");
        }
    }
    if matches!(p.kind(), FatArrow | Dot | Colon | Comma) {
        let message = format!("`{}` cannot stand in a variant", p.nth_text(0));
        p.fail(mistake(p, &message, "a variant is `Name`, `Name(T)` or `Name = value`, on a line of its own"));
    }
    finish_line(p, start, Variant);
}
