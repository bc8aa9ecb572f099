//! Physical lines to logical ones, and indentation to `Indent` and `Dedent` tokens, which have no text.

use rowan::TextRange;

use super::lexer::Lexeme;
use super::{ErrorKind, Kind, SyntaxError};

/// The tokens with a `Newline` only where a logical line ends, and an `Eof` last.
pub fn lay_out(text: &str, tokens: &[Lexeme], errors: &mut Vec<SyntaxError>) -> Vec<Lexeme> {
    let unclosed = unclosed_brackets(text, tokens);
    let mut layout = Layout { out: Vec::with_capacity(tokens.len() * 9 / 8), levels: vec![Level::new(0)], width: 0 };
    let mut open: Vec<usize> = Vec::new();
    if let Some(&first) = tokens.first() {
        layout.start_line(first, indentation(text, first), errors);
    }
    for (index, &token) in tokens.iter().enumerate() {
        if token.kind.is_opener() {
            open.push(index);
        } else if token.kind.is_closer() {
            while open.pop().is_some_and(|opener| unclosed[opener]) {}
        } else if let (Kind::Newline, Some(&next)) = (token.kind, tokens.get(index + 1)) {
            let width = indentation(text, next);
            let (deeper, after_colon) = (width > layout.width, tokens[index - 1].kind == Kind::Colon);
            let continues = match open.last() {
                None => next.kind == Kind::Dot && deeper && !after_colon,
                Some(&opener) if unclosed[opener] => deeper && !(after_colon && tokens[opener].kind != Kind::LBrace),
                Some(_) => true,
            };
            if !continues {
                open.clear();
                layout.out.push(token);
                layout.start_line(next, width, errors);
            }
            continue;
        }
        layout.out.push(token);
    }
    for _ in 1..layout.levels.len() {
        layout.push(Kind::Dedent);
    }
    layout.push(Kind::Eof);
    layout.out
}

/// Marks each opening bracket that is never closed, so that it does not swallow the statements after it.
fn unclosed_brackets(text: &str, tokens: &[Lexeme]) -> Vec<bool> {
    let mut unclosed = vec![false; tokens.len()];
    // Each open bracket, with the first token of its line.
    let mut open: Vec<(usize, usize)> = Vec::new();
    let mut line = 0;
    for (index, token) in tokens.iter().enumerate() {
        if token.kind.is_opener() {
            unclosed[index] = true;
            open.push((index, line));
        } else if token.kind.is_closer() {
            let closes = |&(opener, _): &(usize, usize)| tokens[opener].kind.closer() == token.kind;
            // In `f([1)` the `)` belongs to the call. In `f(1]` the `]` is taken for a slip.
            if matches!(open.as_slice(), [.., outer, inner] if closes(outer) && !closes(inner)) {
                open.pop();
            }
            if let Some((opener, _)) = open.pop() {
                unclosed[opener] = false;
            }
        } else if token.kind == Kind::Newline {
            line = index + 1;
            if !open.is_empty() && starts_a_statement(tokens[index - 1].kind, &tokens[line..]) {
                let width = indentation(text, tokens[line]);
                while open.pop_if(|&mut (_, line)| indentation(text, tokens[line]) >= width).is_some() {}
            }
        }
    }
    unclosed
}

/// Whether a line cannot be the rest of what stands in brackets, after the token `previous`.
fn starts_a_statement(previous: Kind, line: &[Lexeme]) -> bool {
    use Kind::*;
    let [first, second, ..] = line else { return false };
    if first.kind == Ident && (second.kind == Eq || second.kind.is_update()) {
        return previous != Comma && !previous.is_opener();
    }
    let is_name = matches!(second.kind, Eq | Comma | AsKw | Newline | RParen | At);
    !is_name
        && matches!(
            first.kind,
            DefKw
                | ClassKw
                | ModelKw
                | EnumKw
                | TraitKw
                | PubKw
                | ConstKw
                | ImportKw
                | FromKw
                | ReturnKw
                | WhileKw
                | LetKw
        )
}

/// The width of what stands before the first token of a line.
fn indentation(text: &str, first: Lexeme) -> u32 {
    let before = text[..first.range.start().into()].chars().rev().take_while(|&c| c != '\n');
    before
        .map(|c| match c {
            '\t' => 4,
            // Any other space has been reported, and counts as the one that it looks like.
            _ => u32::from(c == ' ' || (!c.is_ascii() && c.is_whitespace())),
        })
        .sum()
}

struct Layout {
    out: Vec<Lexeme>,
    levels: Vec<Level>,
    /// The indentation of the current logical line.
    width: u32,
}

#[derive(Clone, Copy)]
struct Level {
    width: u32,
    /// A wrong width that has been reported and taken for this level.
    stray: Option<u32>,
}

impl Level {
    fn new(width: u32) -> Self {
        Self { width, stray: None }
    }
}

impl Layout {
    fn start_line(&mut self, first: Lexeme, width: u32, errors: &mut Vec<SyntaxError>) {
        let previous = std::mem::replace(&mut self.width, width);
        if width == previous {
            return;
        }
        let after_colon = matches!(self.out.as_slice(), [.., Lexeme { kind: Kind::Colon, .. }, _]);
        if width > previous && (after_colon || self.levels.last().is_some_and(|level| width > level.width)) {
            self.levels.push(Level::new(width));
            return self.push(Kind::Indent);
        }
        let known = self.levels.iter().rposition(|level| level.width == width || level.stray == Some(width));
        let level = known.unwrap_or_else(|| self.stray_level(first, errors));
        while self.levels.len() > level + 1 {
            self.levels.pop();
            self.push(Kind::Dedent);
        }
    }

    /// Reports a line that lands on no open level, and picks the one that it probably meant.
    fn stray_level(&mut self, first: Lexeme, errors: &mut Vec<SyntaxError>) -> usize {
        let outer = self.levels.iter().rposition(|level| level.width < self.width).unwrap_or(0);
        let inner = (outer + 1).min(self.levels.len() - 1);
        let (low, high) = (self.levels[outer].width, self.levels[inner].width);
        let message = "this line's indentation matches no enclosing block";
        let help = format!("it is indented by {}; indent it by {low} or {high}", self.width);
        errors.push(ErrorKind::Indentation.at(first.range, message).help(help));
        let leaves_block = matches!(first.kind, Kind::ElseKw | Kind::ElifKw | Kind::DefKw | Kind::CaseKw);
        let level = if leaves_block { outer } else { inner };
        self.levels[level].stray = Some(self.width);
        level
    }

    fn push(&mut self, kind: Kind) {
        let end = self.out.last().map(|last| last.range.end()).unwrap_or_default();
        self.out.push(Lexeme { kind, range: TextRange::empty(end) });
    }
}
