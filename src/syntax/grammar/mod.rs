//! The grammar, as one function for each construct. This file has what they share: names, lines and blocks.

mod exprs;
mod imports;
mod items;
mod later;
mod members;
mod operands;
mod patterns;
mod stmts;
mod types;

pub use items::at_declaration;

use super::Kind::{self, *};
use super::parser::{Bracket, Mark, Parser};
use super::{ErrorKind, SyntaxError};

pub fn source_file(p: &mut Parser) {
    while !p.at(Eof) {
        lines(p, items::declaration);
        p.eat(Dedent);
    }
}

/// Parses lines with `line` until their block ends.
fn lines(p: &mut Parser, line: fn(&mut Parser)) {
    while !p.at(Dedent) && !p.at(Eof) {
        if !p.at(Indent) {
            line(p);
            continue;
        }
        p.nested(|p| {
            p.bump();
            let error = ErrorKind::Indentation.at(p.range(), "unexpected indent");
            p.fail(error.help("line it up with the line above; only a line that ends in `:` or `=>` opens a block"));
            lines(p, line);
            p.eat(Dedent);
        });
    }
}

/// Parses the rest of a header after its `:`, and the indented lines below it.
fn block(p: &mut Parser, line: fn(&mut Parser)) {
    let broken = p.line_is_broken();
    let header_end = p.range();
    end_line(p);
    if p.at(Indent) {
        return p.nested(|p| {
            p.bump();
            lines(p, line);
            p.eat(Dedent);
        });
    }
    if broken {
        return;
    }
    let is_empty = |p: &Parser| p.at(Dedent) || p.at(Eof) || items::at_declaration(p);
    let error = |range| ErrorKind::Indentation.at(range, "expected an indented block");
    if is_empty(p) || matches!(p.kind(), ElseKw | ElifKw | CaseKw) {
        return p.report(error(header_end).help("write `pass` in a block that does nothing"));
    }
    p.fail(error(p.range()).help("indent this line further than the one above"));
    // At the top level, the lines that follow can only have been meant for this block.
    let at_top = p.at_top_level();
    p.nested(|p| {
        line(p);
        while at_top && !is_empty(p) && !p.at(Indent) {
            line(p);
        }
    });
}

/// Consumes the `:` or `=>` that ends a header, looking past a mistake for it.
fn header_end(p: &mut Parser, end: Kind) {
    if p.eat(end) {
        return;
    }
    if p.at(Newline) && p.nth(1) == Indent {
        let error = ErrorKind::Grammar.at(p.range(), format!("expected `{}` at the end of this line", end.text()));
        return p.report(error);
    }
    p.expect(end);
    p.skip_line();
}

/// Consumes the end of a line, unless a block inside the construct has ended it already.
fn end_line(p: &mut Parser) {
    if p.at_line_start() && !p.line_is_broken() {
        return;
    }
    if !p.at(Newline) {
        p.expected("the end of the line");
        p.skip_line();
    }
    p.eat(Newline);
}

/// Finishes a construct of one line. If that is broken, an indented block below it is a part of the mistake.
fn finish_line(p: &mut Parser, start: Mark, kind: Kind) {
    if !p.at(Newline) && !p.at_line_start() {
        p.expected("the end of the line");
        p.skip_line();
    }
    p.finish(start, kind);
    let broken = p.line_is_broken();
    end_line(p);
    if broken {
        p.skip_block();
    }
}

/// Consumes a line that has been reported, with its block.
fn refuse_rest(p: &mut Parser, start: Mark) {
    p.give_up_line();
    p.skip_line();
    p.eat(Newline);
    p.skip_block();
    p.finish(start, Refused);
}

fn name(p: &mut Parser) {
    if p.eat(Ident) {
        return;
    }
    p.expected("a name");
    if p.kind().is_reserved() {
        p.bump_as(Ident);
    }
}

/// A name in a position where reserved words are names too.
fn any_name(p: &mut Parser) {
    if p.kind().is_word() { p.bump_as(Ident) } else { p.expected("a name") }
}

fn path(p: &mut Parser) {
    let start = p.mark();
    any_name(p);
    while p.kind().is_separator() {
        p.bump();
        any_name(p);
    }
    p.finish(start, Path);
}

/// One or more elements with commas between them, in round brackets or without.
fn loose_list(p: &mut Parser, element: impl Fn(&mut Parser)) {
    if p.at(LParen) && p.nth(1) != RParen {
        p.list(element);
        return;
    }
    element(p);
    while p.eat(Comma) {
        element(p);
    }
}

/// A bracketed list that may not be empty.
fn filled_list(p: &mut Parser, element: impl Fn(&mut Parser)) {
    let close = p.kind().closer();
    p.bracketed(Bracket::Other, |p| {
        element(p);
        p.rest_of_list(close, element);
    });
}

fn mistake(p: &Parser, message: &str, help: &str) -> SyntaxError {
    ErrorKind::Grammar.at(p.range(), message).help(help)
}

fn habit(p: &Parser, message: &str, help: &str) -> SyntaxError {
    ErrorKind::Habit.at(p.range(), message).help(help)
}
