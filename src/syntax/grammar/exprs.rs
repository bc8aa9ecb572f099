//! Operators, from the loosest to the postfix ones.

use super::*;

/// How tightly an operator binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Any,
    Or,
    And,
    Not,
    Compare,
    Range,
    BitOr,
    BitXor,
    BitAnd,
    Shift,
    Sum,
    Product,
    Sign,
    Power,
}

pub fn starts_expr(kind: Kind) -> bool {
    kind.is_opener()
        || matches!(kind, Ident | SelfKw | SuperKw | NotKw | Minus | Tilde | IfKw | MatchKw | TrueKw | FalseKw | NoneKw)
        || matches!(kind, Int | Float | Decimal | Str | Bytes | FStart | Unterminated | Unknown)
}

/// An expression, or a tuple without brackets.
pub fn exprs(p: &mut Parser) {
    tuple_of(p, expr);
}

pub fn tuple_of(p: &mut Parser, element: fn(&mut Parser)) {
    let start = p.mark();
    element(p);
    if !p.at(Comma) || p.at_line_start() {
        return;
    }
    while !p.at_line_start() && p.eat(Comma) {
        element(p);
    }
    p.finish(start, TupleExpr);
}

pub fn expr(p: &mut Parser) {
    // A block counts as a level of nesting itself.
    if stmts::block_expr(p) {
        return;
    }
    p.nested(|p| {
        if at_closure(p) {
            return closure(p);
        }
        let start = p.mark();
        disjunction(p);
        if p.at(IfKw) && !p.at_line_start() {
            p.bump();
            disjunction(p);
            if p.expect(ElseKw) {
                expr(p);
            }
            p.finish(start, ConditionalExpr);
        }
    });
}

/// An expression that an `if` may follow.
pub fn disjunction(p: &mut Parser) {
    binary(p, Level::Any);
}

fn at_closure(p: &Parser) -> bool {
    if !p.at(LParen) || p.in_guard {
        return false;
    }
    let end = (1..).find(|&ahead| !matches!(p.nth(ahead), Ident | Comma)).unwrap_or_default();
    match p.nth(end) {
        RParen => p.nth(end + 1) == FatArrow,
        Colon => p.nth(end - 1) == Ident && !matches!(p.nth(end + 1), Eq | Newline),
        _ => false,
    }
}

fn closure(p: &mut Parser) {
    let start = p.mark();
    p.list(|p| {
        let param = p.mark();
        name(p);
        if p.eat(Colon) {
            types::ty(p);
        }
        p.finish(param, Param);
    });
    p.expect(FatArrow);
    let body = p.mark();
    let assigns = p.at(Ident) && p.nth(1) == Eq;
    if assigns {
        operands::operand(p);
        p.bump();
    }
    p.nested(expr);
    p.finish(body, if assigns { Assign } else { ExprStmt });
    p.finish(start, Closure);
}

/// An expression whose operators all bind tighter than `floor`.
fn binary(p: &mut Parser, floor: Level) {
    let start = p.mark();
    let chain = p.start_chain();
    prefix(p, floor);
    while let Some(level) = infix(p).filter(|&level| level > floor) {
        let kind = match p.kind() {
            IsKw if at_is_pattern(p) => {
                p.bump();
                p.eat(NotKw);
                patterns::alternative(p);
                IsExpr
            }
            _ if at_comparison(p) => {
                while at_comparison(p) && !(p.at(IsKw) && at_is_pattern(p)) {
                    comparison(p);
                    // Later passes nest each comparison in the one before it.
                    p.deepen();
                }
                CompareExpr
            }
            _ => {
                p.bump();
                p.nested(|p| binary(p, if level == Level::Power { Level::Product } else { level }));
                if level == Level::Range { RangeExpr } else { BinaryExpr }
            }
        };
        p.link(start, kind);
        if kind == RangeExpr && matches!(p.kind(), DotDot | DotDotEq) {
            p.fail(mistake(p, "a range has only two ends", "for a step, write `range(start, stop, step)`"));
        }
    }
    p.end_chain(chain);
}

fn infix(p: &Parser) -> Option<Level> {
    let level = match p.kind() {
        OrKw => Level::Or,
        AndKw => Level::And,
        PipeForward | PipeBackward => Level::Compare,
        DotDot | DotDotEq => Level::Range,
        Pipe => Level::BitOr,
        Caret => Level::BitXor,
        Amp => Level::BitAnd,
        Shl | Shr => Level::Shift,
        Plus | Minus => Level::Sum,
        Star | Slash | SlashSlash | Percent | At => Level::Product,
        StarStar => Level::Power,
        _ if at_comparison(p) => Level::Compare,
        _ => return None,
    };
    (!p.at_line_start()).then_some(level)
}

fn at_comparison(p: &Parser) -> bool {
    matches!(p.kind(), EqEq | NotEq | Lt | LtEq | Gt | GtEq | InKw | IsKw) || (p.at(NotKw) && p.nth(1) == InKw)
}

fn at_is_pattern(p: &Parser) -> bool {
    let operand = if p.nth(1) == NotKw { 2 } else { 1 };
    matches!(p.nth_text(operand), "None" | "Some" | "Ok" | "Err") && !p.nth(operand + 1).is_separator()
}

fn comparison(p: &mut Parser) {
    let start = p.mark();
    if p.eat(IsKw) {
        p.eat(NotKw);
    } else {
        p.eat(NotKw);
        p.bump();
    }
    p.nested(|p| binary(p, Level::Compare));
    p.finish(start, Comparison);
}

fn prefix(p: &mut Parser, floor: Level) {
    let level = match p.kind() {
        NotKw if floor <= Level::Not => Level::Not,
        Minus | Tilde => Level::Sign,
        _ => return postfix(p),
    };
    let start = p.mark();
    p.bump();
    p.nested(|p| binary(p, level));
    p.finish(start, UnaryExpr);
}

pub fn postfix(p: &mut Parser) {
    awaited(p, false);
}

/// Under an `await`, a trailing `?` is left for the `await` as a whole.
fn awaited(p: &mut Parser, under_await: bool) {
    let start = p.mark();
    let chain = p.start_chain();
    if matches!(p.nth(1), Ident | SelfKw | SuperKw | LParen | Int | Float | Str) && p.at_word("await") {
        p.bump_as(AwaitKw);
        p.nested(|p| awaited(p, true));
        p.finish(start, AwaitExpr);
    } else {
        operands::operand(p);
    }
    while p.mark() != start && !p.at_line_start() {
        let kind = match p.kind() {
            LParen => {
                operands::arguments(p, false);
                CallExpr
            }
            LBracket => p.bracketed(Bracket::Subscript, subscript),
            ColonColon if p.bracket == Some(Bracket::Subscript) && !at_path_colons(p) => break,
            Dot | ColonColon => member(p),
            Question if under_await && at_trailing_try(p) => break,
            Question => {
                p.bump();
                TryExpr
            }
            _ => break,
        };
        p.link(start, kind);
    }
    p.end_chain(chain);
}

/// Whether a `::` in a subscript can join a path, rather than stand for two slice colons.
fn at_path_colons(p: &Parser) -> bool {
    p.previous() == Ident && p.nth(1).is_word() && p.nth(1) != SelfKw
}

fn at_trailing_try(p: &Parser) -> bool {
    let after = (1..).map(|ahead| p.nth(ahead)).find(|&kind| kind != Question);
    !matches!(after, Some(Dot | ColonColon | LParen | LBracket))
}

fn member(p: &mut Parser) -> Kind {
    let after_number = p.previous() == Int;
    p.bump();
    if p.at_word("__name__") {
        p.refuse(p.range(), "function reflection");
    }
    if p.previous() == Dot && p.eat(Int) {
        return MemberExpr;
    }
    if after_number && !p.kind().is_word() {
        p.fail(mistake(p, "expected a name or a digit after `.`", "a float needs a digit after its dot, as in `1.0`"));
    }
    any_name(p);
    MemberExpr
}

/// The inside of `[..]` after an operand: an index, a slice or type arguments.
fn subscript(p: &mut Parser) -> Kind {
    if p.at(RBracket) {
        p.fail(mistake(p, "these brackets are empty", "write an index or a slice, as in `items[0]` or `items[:]`"));
        return SubscriptExpr;
    }
    let element = |p: &mut Parser| {
        let start = p.mark();
        expr(p);
        if p.previous() == RParen {
            types::return_type(p, start);
        }
    };
    if !matches!(p.kind(), Colon | ColonColon) {
        element(p);
    }
    if !matches!(p.kind(), Colon | ColonColon) || p.nth(1) == Newline {
        p.rest_of_list(RBracket, element);
        return SubscriptExpr;
    }
    let bound = |p: &mut Parser, kind| {
        let start = p.mark();
        p.bump();
        if !matches!(p.kind(), Colon | RBracket) {
            expr(p);
        }
        p.finish(start, kind);
    };
    if p.at(Colon) {
        bound(p, SliceStop);
    }
    if matches!(p.kind(), Colon | ColonColon) {
        bound(p, SliceStep);
    }
    SliceExpr
}
