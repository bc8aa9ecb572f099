//! Text to tokens. Spaces, comments and blank lines give none: the tree takes them from the gaps.
//!
//! What cannot be a token becomes `Unknown` or `Unterminated`, for the parser to report unless it is skipping.

use rowan::TextRange;
use rustc_hash::FxHashSet;

use super::{ErrorKind, Kind, MAX_NESTING, SyntaxError, range};

#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub kind: Kind,
    pub range: TextRange,
}

/// The tokens, with a `Newline` after each physical line that has any.
pub fn lex(text: &str, errors: &mut Vec<SyntaxError>) -> Vec<Lexeme> {
    let tokens = Vec::with_capacity(text.len() / 4);
    // A file has lost its byte-order mark by now, but an editor's buffer has not.
    let pos = text.len() - text.trim_start_matches('\u{feff}').len();
    let mut lexer = Lexer {
        text,
        pos,
        tokens,
        errors,
        reported: FxHashSet::default(),
        nesting: 0,
        recovered_triple: false,
        in_conflict: false,
    };
    while let Some(byte) = lexer.peek(0) {
        match byte {
            b' ' | b'\t' | b'\r' | b'\x0c' => lexer.pos += 1,
            b'#' => lexer.pos = lexer.line_end(),
            b'\n' => {
                lexer.pos += 1;
                if lexer.tokens.last().is_some_and(|last| last.kind != Kind::Newline) {
                    lexer.push(Kind::Newline, lexer.pos - 1);
                }
            }
            b'\\' if matches!(lexer.rest(), [_, b'\n', ..] | [_, b'\r', b'\n', ..]) => lexer.pos = lexer.line_end() + 1,
            b'<' | b'|' | b'=' | b'>' if lexer.at_conflict_marker() => lexer.conflict_marker(),
            _ => lexer.token(),
        }
    }
    if let Some(last) = lexer.tokens.last().filter(|last| last.kind != Kind::Newline) {
        lexer.tokens.push(Lexeme { kind: Kind::Newline, range: TextRange::empty(last.range.end()) });
    }
    lexer.tokens
}

/// The name of a character that looks like a space, or like nothing.
fn invisible(c: char) -> Option<&'static str> {
    match c {
        '\u{a0}' | '\u{202f}' | '\u{2007}' => Some("no-break space"),
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}' => Some("zero-width character"),
        _ if c.is_whitespace() => Some("Unicode space"),
        _ => None,
    }
}

struct Lexer<'a> {
    text: &'a str,
    pos: usize,
    tokens: Vec<Lexeme>,
    errors: &'a mut Vec<SyntaxError>,
    /// Names and spaces that are not ASCII. Each is one mistake however often it is repeated.
    reported: FxHashSet<&'a str>,
    /// How many f-strings enclose the position.
    nesting: u32,
    recovered_triple: bool,
    /// Whether the position is between the markers of a merge conflict.
    in_conflict: bool,
}

impl<'a> Lexer<'a> {
    fn token(&mut self) {
        let start = self.pos;
        match self.rest()[0] {
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => self.word(),
            b'0'..=b'9' => self.number(),
            b'"' | b'\'' => self.string(start),
            0x80.. => self.non_ascii(),
            _ => {
                let (kind, length) = punctuation(self.rest());
                self.pos += length;
                self.push(kind, start);
            }
        }
    }

    fn at_conflict_marker(&self) -> bool {
        let at_margin = self.pos == 0 || self.text.as_bytes()[self.pos - 1] == b'\n';
        at_margin && self.rest().starts_with(&[self.rest()[0]; 7])
    }

    /// Each conflict is one error, and both of its sides are read.
    fn conflict_marker(&mut self) {
        let marker = self.rest()[0];
        if !std::mem::replace(&mut self.in_conflict, marker != b'>') {
            let error = ErrorKind::Grammar.at(range(self.pos, self.pos + 7), "this file has a merge conflict");
            self.errors.push(error.help("keep the lines that you want, and remove the markers"));
        }
        self.pos = self.line_end();
    }

    fn word(&mut self) {
        let start = self.pos;
        self.skip_while(is_word_byte);
        match self.peek(0) {
            Some(b'"' | b'\'') if is_string_prefix(&self.text[start..self.pos]) => return self.string(start),
            Some(0x80..) => self.non_ascii_word(start),
            _ => {}
        }
        self.push(Kind::of_word(&self.text[start..self.pos]), start);
    }

    fn non_ascii_word(&mut self, start: usize) {
        let rest = &self.text[self.pos..];
        self.pos += rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        let word = &self.text[start..self.pos];
        if !word.is_ascii() && self.reported.insert(word) {
            let error = ErrorKind::Character.at(range(start, self.pos), "this name has a letter that is not ASCII");
            self.errors.push(error.help("write names with `a` to `z`, `A` to `Z`, digits and `_`"));
        }
    }

    fn non_ascii(&mut self) {
        let start = self.pos;
        let c = self.text[start..].chars().next().unwrap_or_default();
        if c.is_alphanumeric() {
            return self.word();
        }
        self.pos += c.len_utf8();
        if let Some(name) = invisible(c) {
            if self.reported.insert(&self.text[start..self.pos]) {
                let message = format!("a {name} (U+{:04X}) stands outside a string", c as u32);
                let remedy = if c.is_whitespace() { "replace it with an ordinary space" } else { "remove it" };
                let help = format!("{remedy}, here and wherever else the file has one");
                self.errors.push(ErrorKind::Character.at(range(start, self.pos), message).help(help));
            }
            return;
        }
        if matches!(c, '“' | '‘' | '„') {
            // Take the whole quotation, whose text is not code.
            let rest = &self.text[self.pos..];
            let end = rest.match_indices(['”', '’', '“', '‘', '„', '"', '\n']).next().filter(|&(_, end)| end != "\n");
            self.pos += end.map_or(0, |(at, end)| at + end.len());
        }
        self.push(Kind::Unknown, start);
    }

    /// Letters after the digits stay in the token, so that a suffix is one mistake in the literal.
    fn number(&mut self) {
        let start = self.pos;
        let is_digit = |byte: u8| byte.is_ascii_digit() || byte == b'_';
        self.skip_while(is_digit);
        let mut kind = Kind::Int;
        // In `t.0.1` the digits are tuple indexes.
        if self.tokens.last().is_none_or(|last| last.kind != Kind::Dot) {
            if let [b'.', b'0'..=b'9', ..] = self.rest() {
                kind = Kind::Float;
                self.pos += 1;
                self.skip_while(is_digit);
            }
            if let [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] = self.rest() {
                kind = Kind::Float;
                self.pos += 2;
                self.skip_while(is_digit);
            }
        }
        let suffix = self.pos;
        self.skip_while(is_word_byte);
        self.push(if &self.text[suffix..self.pos] == "d" { Kind::Decimal } else { kind }, start);
    }

    /// The position is at the quote, and `start` at the prefix.
    fn string(&mut self, start: usize) {
        let prefix = &self.text[start..self.pos];
        let quote = &self.rest()[..if matches!(self.rest(), [a, b, c, ..] if a == b && b == c) { 3 } else { 1 }];
        self.pos += quote.len();
        let (content, first_token) = (self.pos, self.tokens.len());
        if prefix.contains(['f', 'F']) {
            self.push(Kind::FStart, start);
            self.nesting += 1;
            let closed = self.nesting <= MAX_NESTING && self.f_string(quote, prefix.len() == 2).is_some();
            self.nesting -= 1;
            if closed {
                return;
            }
            self.tokens.truncate(first_token);
        } else if self.plain_string(quote).is_some() {
            return self.push(if prefix.contains(['b', 'B']) { Kind::Bytes } else { Kind::Str }, start);
        }
        self.pos = if quote.len() == 1 { self.line_end() } else { self.end_of_unterminated_triple(content) };
        self.push(Kind::Unterminated, start);
    }

    /// The next declaration at the margin, so that the rest of the file is still read. Only the first such string is
    /// given that chance, because each has already been followed to the end of the text.
    fn end_of_unterminated_triple(&mut self, content: usize) -> usize {
        if std::mem::replace(&mut self.recovered_triple, true) {
            return self.text.len();
        }
        let starts_declaration = |at: &usize| {
            ["def ", "async def ", "pub ", "model ", "class ", "enum ", "trait ", "const ", "@"]
                .iter()
                .any(|word| self.text[at + 1..].starts_with(word))
        };
        let mut line_ends = self.text[content..].match_indices('\n').map(|(at, _)| content + at);
        line_ends.find(starts_declaration).unwrap_or(self.text.len())
    }

    fn plain_string(&mut self, quote: &[u8]) -> Option<()> {
        loop {
            match self.rest() {
                [] => return None,
                [b'\n', ..] if quote.len() == 1 => return None,
                [b'\\', b'\\' | b'"' | b'\'', ..] => self.pos += 2,
                rest if rest[0] == quote[0] && rest.starts_with(quote) => break,
                _ => self.pos += 1,
            }
        }
        self.pos += quote.len();
        Some(())
    }

    fn f_string(&mut self, quote: &[u8], raw: bool) -> Option<()> {
        let mut text = self.pos;
        loop {
            match self.rest() {
                [] => return None,
                [b'\n', ..] if quote.len() == 1 => return None,
                [b'\\', b'u', b'{', ..] if !raw => self.pos += 3,
                [b'\\', b'\\' | b'"' | b'\'', ..] | [b'{', b'{', ..] => self.pos += 2,
                [b'{', ..] => {
                    self.push_text(text);
                    self.hole(quote, false)?;
                    text = self.pos;
                }
                rest if rest[0] == quote[0] && rest.starts_with(quote) => break,
                _ => self.pos += 1,
            }
        }
        self.push_text(text);
        self.take(Kind::FEnd, quote.len());
        Some(())
    }

    fn hole(&mut self, quote: &[u8], in_spec: bool) -> Option<()> {
        self.take(Kind::HoleStart, 1);
        let mut brackets = 0_u32;
        loop {
            match self.rest() {
                [] => return None,
                [b'\n', ..] if quote.len() == 1 => return None,
                [b' ' | b'\t' | b'\r' | b'\n', ..] => self.pos += 1,
                [b'}', ..] if brackets == 0 => break,
                [b':', next, ..] if brackets == 0 && *next != b':' && !in_spec => self.format_spec(quote)?,
                [first, ..] => {
                    match first {
                        b'(' | b'[' | b'{' => brackets += 1,
                        b')' | b']' | b'}' => brackets = brackets.checked_sub(1)?,
                        _ => {}
                    }
                    self.token();
                    self.tokens.last().filter(|last| last.kind != Kind::Unterminated)?;
                }
            }
        }
        self.take(Kind::HoleEnd, 1);
        Some(())
    }

    /// Text, with holes for a width or a precision. Those have no spec of their own.
    fn format_spec(&mut self, quote: &[u8]) -> Option<()> {
        let mut start = self.pos;
        loop {
            match self.peek(0)? {
                byte @ (b'{' | b'}') => {
                    if start < self.pos {
                        self.push(Kind::FormatSpec, start);
                    }
                    if byte == b'}' {
                        return Some(());
                    }
                    self.hole(quote, true)?;
                    start = self.pos;
                }
                byte if byte == b'\n' || self.rest().starts_with(quote) => return None,
                _ => self.pos += 1,
            }
        }
    }

    fn push_text(&mut self, start: usize) {
        if start < self.pos {
            self.push(Kind::FText, start);
        }
    }

    fn take(&mut self, kind: Kind, length: usize) {
        self.pos += length;
        self.push(kind, self.pos - length);
    }

    fn push(&mut self, kind: Kind, start: usize) {
        self.tokens.push(Lexeme { kind, range: range(start, self.pos) });
    }

    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.pos..]
    }

    fn peek(&self, ahead: usize) -> Option<u8> {
        self.text.as_bytes().get(self.pos + ahead).copied()
    }

    fn skip_while(&mut self, wanted: impl Fn(u8) -> bool) {
        self.pos += self.rest().iter().take_while(|&&byte| wanted(byte)).count();
    }

    fn line_end(&self) -> usize {
        self.pos + self.rest().iter().take_while(|&&byte| byte != b'\n').count()
    }
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

fn is_string_prefix(word: &str) -> bool {
    ["f", "b", "r", "rb", "br", "rf", "fr"].iter().any(|prefix| word.eq_ignore_ascii_case(prefix))
}

/// The longest operator at the start of `bytes`, and its length.
fn punctuation(bytes: &[u8]) -> (Kind, usize) {
    use Kind::*;
    match bytes {
        [b'(', ..] => (LParen, 1),
        [b')', ..] => (RParen, 1),
        [b'[', ..] => (LBracket, 1),
        [b']', ..] => (RBracket, 1),
        [b'{', ..] => (LBrace, 1),
        [b'}', ..] => (RBrace, 1),
        [b',', ..] => (Comma, 1),
        [b'?', ..] => (Question, 1),
        [b'~', ..] => (Tilde, 1),
        [b':', b':', ..] => (ColonColon, 2),
        [b':', ..] => (Colon, 1),
        [b'.', b'.', b'.', ..] => (Ellipsis, 3),
        [b'.', b'.', b'=', ..] => (DotDotEq, 3),
        [b'.', b'.', ..] => (DotDot, 2),
        [b'.', ..] => (Dot, 1),
        [b'=' | b'!', b'=', b'=', ..] => (Unknown, 3),
        [b'&', b'&', ..] | [b'|', b'|', ..] => (Unknown, 2),
        [b'=', b'=', ..] => (EqEq, 2),
        [b'=', b'>', ..] => (FatArrow, 2),
        [b'=', ..] => (Eq, 1),
        [b'!', b'=', ..] => (NotEq, 2),
        [b'+', b'=', ..] => (PlusEq, 2),
        [b'+', ..] => (Plus, 1),
        [b'-', b'=', ..] => (MinusEq, 2),
        [b'-', b'>', ..] => (Arrow, 2),
        [b'-', ..] => (Minus, 1),
        [b'*', b'*', b'=', ..] => (StarStarEq, 3),
        [b'*', b'*', ..] => (StarStar, 2),
        [b'*', b'=', ..] => (StarEq, 2),
        [b'*', ..] => (Star, 1),
        [b'/', b'/', b'=', ..] => (SlashSlashEq, 3),
        [b'/', b'/', ..] => (SlashSlash, 2),
        [b'/', b'=', ..] => (SlashEq, 2),
        [b'/', ..] => (Slash, 1),
        [b'%', b'=', ..] => (PercentEq, 2),
        [b'%', ..] => (Percent, 1),
        [b'@', b'=', ..] => (AtEq, 2),
        [b'@', ..] => (At, 1),
        [b'&', b'=', ..] => (AmpEq, 2),
        [b'&', ..] => (Amp, 1),
        [b'|', b'=', ..] => (PipeEq, 2),
        [b'|', b'>', ..] => (PipeForward, 2),
        [b'|', ..] => (Pipe, 1),
        [b'^', b'=', ..] => (CaretEq, 2),
        [b'^', ..] => (Caret, 1),
        [b'<', b'<', b'=', ..] => (ShlEq, 3),
        [b'<', b'<', ..] => (Shl, 2),
        [b'<', b'=', ..] => (LtEq, 2),
        [b'<', b'|', ..] => (PipeBackward, 2),
        [b'<', ..] => (Lt, 1),
        [b'>', b'>', b'=', ..] => (ShrEq, 3),
        [b'>', b'>', ..] => (Shr, 2),
        [b'>', b'=', ..] => (GtEq, 2),
        [b'>', ..] => (Gt, 1),
        _ => (Unknown, 1),
    }
}
