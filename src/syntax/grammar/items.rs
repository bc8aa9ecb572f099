//! What stands at the top of a module, imports aside.

use super::*;

pub fn at_declaration(p: &Parser) -> bool {
    match p.kind() {
        At | PubKw | ImportKw | FromKw => true,
        DefKw | ModelKw | ClassKw | TraitKw | EnumKw | TypeKw | NewtypeKw | ConstKw | StaticKw => p.nth(1).is_word(),
        _ => at_function(p) || at_tests_block(p),
    }
}

pub fn at_function(p: &Parser) -> bool {
    p.at(DefKw) || (p.nth(1) == DefKw && p.at_word("async"))
}

fn at_tests_block(p: &Parser) -> bool {
    p.nth(1) == Ident && p.at_word("module") && p.nth_text(1) == "tests"
}

pub fn declaration(p: &mut Parser) {
    let start = p.mark();
    if members::filler(p) {
        return;
    }
    let decorated = decorators(p);
    if p.at(PubKw) && p.nth(1) == ImportKw {
        p.report(mistake(p, "`pub import` is not allowed", "re-export with `pub from module import name`"));
    }
    p.eat(PubKw);
    if decorated && (p.at_line_end() || matches!(p.kind(), ImportKw | FromKw) || at_tests_block(p)) {
        p.report(mistake(p, "a decorator must be followed by a function or a type", "remove the decorator above"));
    }
    match p.kind() {
        ImportKw => imports::import(p, start),
        FromKw => imports::from_import(p, start),
        ModelKw | ClassKw | TraitKw | EnumKw => type_declaration(p, start),
        TypeKw | NewtypeKw => alias_or_newtype(p, start),
        ConstKw | StaticKw => value(p, start),
        Indent | Dedent | Eof => p.finish(start, Refused),
        _ if at_function(p) => function(p, start, false),
        _ if at_tests_block(p) => {
            p.bump();
            p.bump();
            header_end(p, Colon);
            block(p, declaration);
            p.finish(start, TestsBlock);
        }
        _ if later::declaration(p, start) => {}
        _ => not_a_declaration(p, start),
    }
}

fn not_a_declaration(p: &mut Parser, start: Mark) {
    let statement = |help| mistake(p, "a statement cannot stand at the top level", help);
    let error = match (p.nth_text(0), p.nth(1)) {
        _ if matches!(p.kind(), Unknown | Unterminated | SlashSlash) || p.kind().is_closer() => {
            crate::syntax::habits::unexpected(p, "a declaration")
        }
        ("struct", Ident) => habit(p, "Incan has no `struct`", "write `model Name:`, with its fields below"),
        ("impl", Ident) => {
            habit(p, "Incan has no `impl`", "write methods inside the type, and adopt a trait with `with`")
        }
        ("use", Ident) => habit(p, "Incan has no `use`", "write `from rust::path import Name`"),
        ("if", _) if p.nth_text(1) == "__name__" => {
            habit(p, "Incan has no `__name__`", "remove this: a program starts at its `def main()`")
        }
        ("let" | "mut", _) | (_, Eq | Colon) => {
            statement("declare a `const NAME = value`, or a `static name: T = value` if it changes")
        }
        (_, Ident) if p.at(Ident) && matches!(p.nth(2), LParen | Colon) => {
            crate::syntax::habits::unexpected(p, "a declaration, such as `def` or `model`")
        }
        _ => statement("move it into a function, such as `def main():`"),
    };
    p.fail(error);
    refuse_rest(p, start);
    while matches!(p.kind(), ElifKw | ElseKw) || p.at_word("except") {
        refuse_rest(p, start);
    }
}

/// Parses any decorators, and says whether there was one.
pub fn decorators(p: &mut Parser) -> bool {
    let found = p.at(At);
    while p.at(At) {
        let start = p.mark();
        p.bump();
        path(p);
        if p.at(LBracket) {
            p.refuse(p.range_from(start), "user decorators");
            filled_list(p, types::ty);
        }
        if p.at(LParen) {
            operands::arguments(p, true);
        }
        p.finish(start, Decorator);
        if p.at(Newline) || !at_declaration(p) {
            end_line(p);
        } else {
            p.report(mistake(p, "a decorator needs a line of its own", "start a new line here"));
        }
    }
    found
}

pub fn function(p: &mut Parser, start: Mark, is_method: bool) {
    if !p.at(DefKw) {
        p.bump_as(AsyncKw);
    }
    p.bump();
    if is_method {
        any_name(p)
    } else {
        name(p)
    }
    type_params(p);
    if p.at(LParen) {
        let mut first = true;
        p.list(|p| param(p, std::mem::take(&mut first)));
    } else {
        p.expect(LParen);
    }
    if is_method && p.at(ForKw) {
        p.refuse(p.range(), "trait-targeted methods");
        p.bump();
        let target = p.mark();
        types::ty(p);
        p.finish(target, Skipped);
    }
    if p.eat(Arrow) {
        types::ty(p);
    }
    if is_method && p.at(Newline) && p.nth(1) != Indent {
        return finish_line(p, start, Function);
    }
    stmts::suite(p, Colon);
    p.finish(start, Function);
}

fn param(p: &mut Parser, first: bool) {
    let start = p.mark();
    if p.at(Amp) {
        p.report(habit(p, "Incan has no `&` for borrowing", "write `self`, or `mut self` to change it"));
        p.bump();
    }
    p.eat(MutKw);
    if p.at(SelfKw) || (first && p.at_word("cls") && p.nth(1) != Colon) {
        if !first {
            p.fail(mistake(p, "`self` must be the first parameter", "move it to the front"));
        }
        p.bump();
        if p.at(Colon) && p.nth(1) != Newline {
            p.report(mistake(p, "`self` takes no type", "write `self`, or `mut self` to change it"));
            p.bump();
            types::ty(p);
        }
        return p.finish(start, Receiver);
    }
    if matches!(p.kind(), Star | StarStar) && p.nth(1) == Ident {
        p.report(SyntaxError::unsupported(p.range(), "variadics"));
        p.bump();
    }
    let (range, text) = (p.range(), p.nth_text(0));
    name(p);
    if p.eat(Colon) {
        types::ty(p);
    } else if matches!(p.kind(), Comma | RParen | Eq) {
        let error = ErrorKind::Grammar.at(range, format!("parameter `{text}` has no type"));
        p.report(error.help(format!("give it one, as in `{text}: int`")));
    } else {
        p.expect(Colon);
    }
    if p.eat(Eq) {
        exprs::expr(p);
    }
    p.finish(start, Param);
}

fn type_params(p: &mut Parser) {
    if !p.at(LBracket) {
        return;
    }
    filled_list(p, |p| {
        let start = p.mark();
        name(p);
        if p.at(Colon) {
            p.report(habit(p, "a bound is not written with `:`", "write `T with Trait`"));
        }
        if p.eat(WithKw) || p.eat(Colon) {
            if p.at(LParen) { filled_list(p, types::bound) } else { types::bound(p) }
        }
        p.finish(start, TypeParam);
    });
}

fn type_declaration(p: &mut Parser, start: Mark) {
    let is_enum = p.at(EnumKw);
    p.bump();
    name(p);
    type_params(p);
    let parent = p.mark();
    if p.at(LParen) && is_enum {
        p.bracketed(Bracket::Other, types::ty);
    } else if p.at(LParen) {
        let help = "write `class Child extends Parent:` to inherit, or `with Trait` to adopt a trait";
        p.fail(habit(p, "a parent is not named in brackets", help));
        p.list(types::ty);
        p.finish(parent, Skipped);
    }
    let parent = p.mark();
    if p.eat(ExtendsKw) {
        types::ty(p);
        p.finish(parent, Extends);
    }
    adopts(p);
    header_end(p, Colon);
    members::members(p, is_enum);
    p.finish(start, TypeDecl);
}

fn alias_or_newtype(p: &mut Parser, start: Mark) {
    let mut kind = if p.at(NewtypeKw) { TypeDecl } else { Alias };
    p.bump();
    name(p);
    type_params(p);
    if kind == TypeDecl && p.at(LParen) {
        p.bracketed(Bracket::Other, types::ty);
    } else {
        p.expect(Eq);
        if kind == Alias && p.eat(NewtypeKw) {
            kind = TypeDecl;
        } else if p.at_word("rusttype") && matches!(p.nth(1), Ident | RustKw | LParen | Amp) {
            p.refuse(p.range(), "rusttype");
            p.bump();
            kind = Refused;
        }
        types::ty(p);
    }
    if kind != Alias {
        adopts(p);
        if p.eat(Colon) {
            members::members(p, false);
        }
    }
    finish_line(p, start, kind);
}

fn adopts(p: &mut Parser) {
    let start = p.mark();
    if p.eat(WithKw) {
        loose_list(p, types::bound);
        p.finish(start, Adopts);
    }
}

fn value(p: &mut Parser, start: Mark) {
    let is_static = p.at(StaticKw);
    let help = if is_static { "write `static name: T = value`" } else { "write `const NAME = value`" };
    p.bump();
    if p.at(MutKw) && p.nth(1) == Ident {
        p.report(habit(p, "`mut` cannot stand here", "a `static` can always be changed, and a `const` never"));
        p.bump();
    }
    name(p);
    if p.eat(Colon) {
        types::ty(p);
    } else if is_static && p.at(Eq) {
        p.report(mistake(p, "a static needs a type", help));
    }
    if p.at(Newline) {
        p.fail(mistake(p, "this declaration needs an initializer", help));
    } else if p.expect(Eq) {
        exprs::expr(p);
    }
    finish_line(p, start, ValueDecl);
}
