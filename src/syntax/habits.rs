//! What to say about a token that does not fit, above all when it is a habit from another language.

use super::parser::Parser;
use super::{ErrorKind, Kind, MAX_NESTING, SyntaxError, range};

/// The error for the current token, where the grammar wanted `what`.
pub fn unexpected(p: &Parser, what: &str) -> SyntaxError {
    let (text, next) = (p.nth_text(0), p.nth(1));
    let habit = |message: &str, help: &str| ErrorKind::Habit.at(p.range(), message).help(help);
    let walrus = text == ":" && next == Kind::Eq;
    if p.vocabulary && p.bracket.is_some() && (walrus || matches!(p.kind(), Kind::Dot | Kind::AsKw | Kind::Unknown)) {
        return SyntaxError::unsupported(p.range(), "vocabulary expressions");
    }
    match p.kind() {
        Kind::Unterminated => return unterminated(p),
        Kind::Unknown => return unknown(p),
        _ if walrus => return habit("Incan has no `:=`", "assign with `=`, in a statement of its own"),
        Kind::Plus if p.previous() == Kind::Plus => return habit("Incan has no `++`", "write `x += 1`"),
        Kind::SlashSlash if p.at_line_start() => {
            return habit("`//` does not start a comment", "comments start with `#`");
        }
        Kind::Amp if what == "an expression" => {
            return habit("Incan has no `&` for borrowing", "pass the value itself: the compiler borrows where it can");
        }
        _ => {}
    }
    let found = match p.kind() {
        Kind::Newline | Kind::Dedent => "the end of the line".to_owned(),
        Kind::Eof => "the end of the file".to_owned(),
        Kind::Indent => "an indented block".to_owned(),
        Kind::Str | Kind::Bytes | Kind::FStart | Kind::FText => "a string".to_owned(),
        kind if kind.is_closer() && p.bracket.is_none() => {
            let error = ErrorKind::Grammar.at(p.range(), format!("this `{text}` closes no bracket"));
            return error.help("remove it, or add the opening bracket");
        }
        _ => format!("`{}`", &text[..text.floor_char_boundary(40)]),
    };
    let error = ErrorKind::Grammar.at(p.range(), format!("expected {what}, found {found}"));
    let help = match p.kind() {
        kind if kind.is_reserved() && (what == "a name" || next == Kind::Eq) => {
            return error.help(format!("`{text}` is a reserved word; choose another name, such as `{text}_`"));
        }
        Kind::Plus if what == "an expression" => "a positive number is written without `+`",
        Kind::Eq if matches!(next, Kind::HoleEnd | Kind::FormatSpec) => "write the name out, as in `f\"n={n}\"`",
        Kind::Star if p.previous() == Kind::Comma => "take the rest with a slice: `rest = xs[1:]`",
        Kind::Newline if p.previous() == Kind::Comma => "put the values in brackets; a tuple of one is `(x,)`",
        Kind::Eq if what == "`:`" => "to compare two values, write `==`",
        Kind::LBrace if what == "`:`" => "a block starts with `:` and is indented, without braces",
        Kind::Dot if next == Kind::Int => "a float needs a digit before its dot, as in `0.5`",
        Kind::Lt if p.previous() == Kind::Ident => "type arguments go in square brackets, as in `list[int]`",
        Kind::AsKw => "to convert a value, call the type, as in `float(n)`",
        Kind::Str | Kind::FStart if p.previous() == Kind::Ident => "a call needs brackets, as in `println(\"text\")`",
        Kind::Newline if what == "an expression" => "to continue on the next line, put the expression in brackets",
        _ => return error,
    };
    error.help(help)
}

fn unterminated(p: &Parser) -> SyntaxError {
    let text = p.nth_text(0);
    let content = text.trim_start_matches(char::is_alphabetic);
    let prefix = &text[..text.len() - content.len()];
    let quote = &content[..if content.starts_with("\"\"\"") || content.starts_with("'''") { 3 } else { 1 }];
    let start = p.range().start().into();
    let opening = range(start, start + prefix.len() + quote.len());
    if prefix.contains(['f', 'F']) {
        if text.matches('{').count() >= MAX_NESTING as usize {
            return ErrorKind::Limit
                .at(opening, format!("this f-string is unterminated, or nests over {MAX_NESTING} deep"));
        }
        let help = format!("close each `{{` with `}}` and the text with `{quote}`; write `{{{{` for a brace itself");
        return ErrorKind::Literal.at(opening, "unterminated f-string").help(help);
    }
    if let Some((at, curly)) =
        text.rmatch_indices(if quote == "'" { '’' } else { '”' }).next().filter(|_| quote.len() == 1)
    {
        let error =
            ErrorKind::Character.at(range(start + at, start + at + curly.len()), "a curly quote cannot end a string");
        return error.help(format!("write a straight `{quote}`"));
    }
    let spans = if quote.len() == 1 { " on this line; only a string in triple quotes may span lines" } else { "" };
    ErrorKind::Literal.at(opening, "unterminated string").help(format!("close it with `{quote}`{spans}"))
}

fn unknown(p: &Parser) -> SyntaxError {
    let text = p.nth_text(0);
    let help = match text {
        "!" if p.previous() == Kind::Ident && p.nth(1) == Kind::LParen => "call it like a function, without the `!`",
        "!" if matches!(p.nth_text(1), "r" | "s") && p.nth(2) == Kind::HoleEnd => {
            "write `{x}`, or `{x:?}` for the debug form"
        }
        "!" => "write `not`",
        "&&" => "write `and`",
        "||" => "write `or`",
        "===" => "write `==`",
        "!==" => "write `!=`",
        ";" => "put each statement on a line of its own, with nothing after it",
        _ => return stray_character(p),
    };
    ErrorKind::Habit.at(p.range(), format!("Incan has no `{text}`")).help(help)
}

fn stray_character(p: &Parser) -> SyntaxError {
    let c = p.nth_text(0).chars().next().unwrap_or_default();
    let (name, help) = match c {
        '“' | '”' | '„' | '‘' | '’' => ("curly quote", "write strings with straight quotes, `\"` or `'`"),
        '–' | '—' | '−' => ("typographic dash", "write the ASCII minus, `-`"),
        '\\' => ("character", "a `\\` joins two lines only as the last character of the first"),
        _ => ("character", "remove it, or put it in a string"),
    };
    let shown =
        if c.is_ascii_graphic() { format!("`{c}`") } else { format!("`{}` (U+{:04X})", c.escape_debug(), c as u32) };
    ErrorKind::Character.at(p.range(), format!("unexpected {name} {shown}")).help(help)
}

/// The error for a Python statement that starts here, if one does. Its first word is an ordinary name in Incan.
pub fn statement(p: &Parser) -> Option<SyntaxError> {
    let (word, next) = (p.nth_text(0), p.nth(1));
    let opens_block = next == Kind::Colon && p.nth(2) == Kind::Newline;
    let has_operand = matches!(next, Kind::Ident | Kind::SelfKw | Kind::Str | Kind::FStart);
    let help = match word {
        "try" | "except" | "finally" if opens_block || (word == "except" && has_operand) => {
            "a call that can fail returns a `Result`: `match` on `Ok(value)` and `Err(error)`, or pass the error on with `?`"
        }
        "raise" | "throw" if has_operand => "return `Err(error)` from a function whose result is a `Result[T, E]`",
        "with" if next != Kind::Eq => "bind the value with `name = value`; it is released when its block ends",
        "del" if has_operand => "write `items.remove(index)` or `table.remove(key)`; a variable ends with its block",
        "global" if has_operand => "declare `static name: T = value` at the top level; any function may assign to it",
        "nonlocal" if has_operand => "a closure may assign to a `mut` variable around it, as in `() => n = n + 1`",
        "var" if has_operand => "write `mut name = value`, or `name = value` if it never changes",
        _ => &format!("did you mean `{}`?", mistyped_keyword(p)?),
    };
    Some(ErrorKind::Habit.at(p.range(), format!("Incan has no `{word}`")).help(help))
}

/// The keyword that a line was meant to start with, if its first word is nearly one and a value follows directly.
pub fn mistyped_keyword(p: &Parser) -> Option<&'static str> {
    use Kind::*;
    if p.vocabulary || !matches!(p.nth(1), Ident | SelfKw | Int | Float | Str | FStart | TrueKw | FalseKw) {
        return None;
    }
    let word = if p.at_word("elseif") { "elif" } else { p.nth_text(0) };
    ["while", "return", "elif", "match", "for"].into_iter().find(|it| strsim::osa_distance(it, word) <= 1)
}

/// The way around a construct that is not supported yet.
pub fn instead_of(construct: &str) -> &'static str {
    match construct {
        "variadics" => "take a list or a dict as an ordinary parameter",
        "unpacking" => "pass the values one by one; join lists with `+`, and text with `\" \".join(xs)`",
        "computed properties" => "declare a method, and call it: `x.name()`",
        "library imports" => "copy the library's modules into the project, and import them without `pub::`",
        "partials" | "symbol aliases" | "method aliases" => "declare a function that makes the call",
        "variant aliases" => "use the variant by its own name",
        "function overloads" | "trait-targeted methods" => "give each function a name of its own",
        "user decorators" => "call the wrapping function instead",
        "generators" => "return a list, or an object with `__next__`",
        "generator expressions" => "write a list comprehension, in square brackets",
        "union types" => "use `Option[T]` for a value that may be `None`, and an enum for other choices",
        "reference types" => "leave out the `&`: the compiler borrows where it can",
        "decimals" => "count the smallest unit in an `int`, or use a Rust crate",
        "constrained types" | "newtype coercion" => "check the value in a newtype's `from_underlying`",
        "rust.module" | "@rust.extern" | "rusttype" | "interop: blocks" | "unsafe blocks" | "C bindings" => {
            "write that part in a Rust crate, and import it with `rust::`"
        }
        "feature conditions" => "declare it without the condition",
        "async closures" => "declare an `async def` at the top level",
        _ => "remove it, or write the same thing with plain functions and types",
    }
}
