//! Statements, and the expressions that have blocks.

use super::*;
use crate::syntax::habits;

/// Parses the `:` or `=>` that ends a header, and the statement or block after it.
pub fn suite(p: &mut Parser, end: Kind) {
    header_end(p, end);
    let start = p.mark();
    if p.at_line_end() {
        block(p, statement)
    } else {
        p.nested(statement)
    }
    p.finish(start, Block);
}

fn statement(p: &mut Parser) {
    let start = p.mark();
    match p.kind() {
        WhileKw => {
            p.bump();
            condition(p);
            return loop_body(p, start, While);
        }
        ForKw => {
            for_header(p, header);
            return loop_body(p, start, For);
        }
        ElifKw | ElseKw => {
            let message = format!("this `{}` has no `if`", p.nth_text(0));
            return foreign_block(p, mistake(p, &message, "line it up with its `if`, directly after that block"));
        }
        Ident | WithKw => {
            if let Some(error) = habits::statement(p) {
                return foreign_block(p, error);
            }
            if later::statement(p, start) {
                return;
            }
            if p.nth(1) == ForKw && p.at_word("async") {
                return foreign_block(
                    p,
                    habit(p, "Incan has no `async for`", "write `while let Some(x) = await next():`"),
                );
            }
        }
        _ => {}
    }
    if items::at_declaration(p) {
        return misplaced_declaration(p);
    }
    let kind = simple(p);
    if p.mark() == start {
        return refuse_rest(p, start);
    }
    finish_line(p, start, kind);
}

fn misplaced_declaration(p: &mut Parser) {
    let start = p.mark();
    let help = if items::at_function(p) {
        "move it to the top level of the file, or write a closure: `name = (x) => x + 1`"
    } else {
        "move it to the top level of the file"
    };
    p.fail(mistake(p, "a declaration cannot stand inside a function", help));
    while p.at(At) {
        let decorator = p.mark();
        p.skip_line();
        p.finish(decorator, Decorator);
        p.eat(Newline);
    }
    if p.at(Dedent) || p.at(Eof) { p.finish(start, Refused) } else { refuse_rest(p, start) }
}

/// A statement that Incan lacks, whose blocks still hold ordinary code.
fn foreign_block(p: &mut Parser, error: SyntaxError) {
    let start = p.mark();
    let is_try = p.at_word("try");
    let is_branch = p.at(ElifKw) || habits::mistyped_keyword(p) == Some("elif");
    p.fail(error);
    loop {
        p.give_up_line();
        p.skip_line();
        let body = p.mark();
        block(p, statement);
        p.finish(body, Block);
        let goes_on = is_try && (p.at_word("except") || p.at_word("finally") || p.at(ElseKw))
            || is_branch && matches!(p.kind(), ElifKw | ElseKw);
        if !goes_on {
            return p.finish(start, Refused);
        }
    }
}

fn loop_body(p: &mut Parser, start: Mark, kind: Kind) {
    suite(p, Colon);
    p.finish(start, kind);
    if p.at(ElseKw) {
        foreign_block(
            p,
            habit(p, "a loop has no `else`", "set a `mut` flag before the `break`, and test it afterwards"),
        );
    }
}

/// `for targets in source`
pub fn for_header(p: &mut Parser, source: fn(&mut Parser)) {
    p.bump();
    exprs::tuple_of(p, exprs::postfix);
    if p.expect(InKw) {
        source(p);
    }
}

/// Parses a statement of one line, and returns the kind of its node.
fn simple(p: &mut Parser) -> Kind {
    let (kind, value): (Kind, Option<fn(&mut Parser)>) = match p.kind() {
        ReturnKw => (Return, Some(exprs::exprs)),
        BreakKw => (Break, Some(exprs::expr)),
        YieldKw => (Yield, Some(exprs::expr)),
        ContinueKw => (Continue, None),
        PassKw | Ellipsis => (Pass, None),
        Ident if p.at_word("assert") && exprs::starts_expr(p.nth(1)) => return assert(p),
        _ => return assignment(p),
    };
    p.bump();
    if let Some(value) = value.filter(|_| !p.at(Newline)) {
        value(p);
    }
    kind
}

fn assert(p: &mut Parser) -> Kind {
    p.bump_as(AssertKw);
    exprs::expr(p);
    if p.at_word("raises") && !p.at_line_start() {
        p.bump_as(RaisesKw);
        name(p);
    }
    if p.eat(Comma) {
        exprs::expr(p);
    }
    Assert
}

/// An assignment, or an expression that turns out to have no `=` after it.
fn assignment(p: &mut Parser) -> Kind {
    let start = p.mark();
    let declares = p.eat(LetKw) | p.eat(MutKw);
    if p.kind().is_reserved() && p.nth(1) == Eq && !p.at(SelfKw) {
        p.expected("a name");
        return Refused;
    }
    exprs::exprs(p);
    if p.at_line_start() && p.mark() != start {
        return ExprStmt;
    }
    if p.kind().is_update() && !declares {
        p.bump();
        exprs::expr(p);
        return Update;
    }
    let annotated = p.at(Colon) && !matches!(p.nth(1), Eq | Newline);
    if annotated {
        p.bump();
        types::ty(p);
    }
    if !p.at(Eq) && !declares && !annotated {
        return ExprStmt;
    }
    if p.at(Newline) {
        p.fail(mistake(
            p,
            "a variable needs an initial value",
            "add `= value`, or `= None` if its type is an `Option`",
        ));
    }
    while p.expect(Eq) {
        exprs::exprs(p);
        if declares || annotated || !p.at(Eq) {
            break;
        }
    }
    Assign
}

/// Parses an `if`, a `match` or a `loop`, if one starts here.
pub fn block_expr(p: &mut Parser) -> bool {
    let parse = match p.kind() {
        IfKw => if_expr,
        MatchKw => match_expr,
        Ident if p.nth(1) == Colon && p.nth(2) == Newline && p.at_word("loop") && !p.in_header => loop_expr,
        _ => return false,
    };
    if p.bracket.is_some() || p.in_header {
        let message = format!("`{}` cannot start a value here", p.nth_text(0));
        p.fail(mistake(p, &message, "assign it to a variable first, or write `a if condition else b`"));
        p.skip_in_brackets(|_| false);
    } else {
        parse(p);
    }
    true
}

fn if_expr(p: &mut Parser) {
    let start = p.mark();
    loop {
        let branch = p.mark();
        if p.at(ElseKw) {
            p.report(habit(p, "Incan has no `else if`", "write `elif`"));
            p.bump();
        }
        p.bump();
        condition(p);
        suite(p, Colon);
        p.finish(branch, Branch);
        if !(p.at(ElifKw) || (p.at(ElseKw) && p.nth(1) == IfKw)) {
            break;
        }
    }
    if p.eat(ElseKw) {
        suite(p, Colon);
    }
    p.finish(start, IfExpr);
}

fn condition(p: &mut Parser) {
    let start = p.mark();
    if !p.eat(LetKw) {
        return header(p);
    }
    patterns::pattern(p);
    if p.expect(Eq) {
        header(p);
    }
    p.finish(start, LetExpr);
}

fn header(p: &mut Parser) {
    before_colon(p, exprs::expr);
}

fn before_colon(p: &mut Parser, parse: fn(&mut Parser)) {
    p.in_header = true;
    parse(p);
    p.in_header = false;
    if p.at(Colon) && p.nth(1) == Eq {
        p.expected("`:`");
        p.skip_line();
    }
}

fn match_expr(p: &mut Parser) {
    let start = p.mark();
    p.bump();
    before_colon(p, exprs::exprs);
    header_end(p, Colon);
    block(p, arm);
    p.finish(start, MatchExpr);
}

fn arm(p: &mut Parser) {
    let start = p.mark();
    let (end, other) = if p.eat(CaseKw) { (Colon, FatArrow) } else { (FatArrow, Colon) };
    patterns::pattern(p);
    if p.at(Comma) {
        p.fail(habit(p, "a tuple pattern needs brackets", "write `(a, b)`"));
    }
    let guard = p.mark();
    if p.eat(IfKw) {
        p.in_guard = true;
        header(p);
        p.in_guard = false;
        p.finish(guard, Guard);
    }
    let mixed = p.at(other);
    if mixed {
        p.report(mistake(p, "this arm mixes the two styles", "write `case pattern:` or `pattern =>`"));
    }
    suite(p, if mixed { other } else { end });
    p.finish(start, Arm);
}

fn loop_expr(p: &mut Parser) {
    let start = p.mark();
    p.bump_as(LoopKw);
    suite(p, Colon);
    p.finish(start, LoopExpr);
}
