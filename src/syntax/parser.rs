//! The cursor that the grammar drives: tokens in, events and errors out.

use rowan::{TextRange, TextSize};

use super::lexer::Lexeme;
use super::{ErrorKind, Kind, MAX_DEPTH, MAX_NESTING, Parse, SyntaxError, habits, tree};

/// A finished node, by its tokens. Events come children first, so finishing twice from one [`Mark`] wraps the first
/// node in the second, and a mark that is never finished costs nothing.
pub struct Event {
    pub kind: Kind,
    pub start: u32,
    pub end: u32,
}

/// The token at which a node starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Mark(usize);

/// The depth of the tree around a chain, while the chain's own is measured.
#[must_use]
pub struct Chain(u32);

pub struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Lexeme>,
    pos: usize,
    events: Vec<Event>,
    errors: Vec<SyntaxError>,
    /// Errors found before parsing, which do not count in foreign text.
    early_errors: Vec<SyntaxError>,
    foreign: Vec<TextRange>,
    broken_lines: Vec<TextRange>,
    line_start: TextSize,
    broken: bool,
    /// Whether an error now would only follow from the last one.
    quiet: bool,
    nesting: u32,
    /// The depth of the deepest node in the current chain.
    deepest: u32,
    /// The innermost open bracket.
    pub bracket: Option<Bracket>,
    /// Whether `(..) =>` ends a guard here rather than starting a closure.
    pub in_guard: bool,
    /// Whether the `:` that ends a statement's header is still to come.
    pub in_header: bool,
    /// Whether the file imports a library that may bring keywords of its own.
    pub vocabulary: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bracket {
    Subscript,
    Other,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, tokens: Vec<Lexeme>, early_errors: Vec<SyntaxError>) -> Self {
        let vocabulary = tokens.windows(4).any(|it| {
            matches!(it[0].kind, Kind::FromKw | Kind::ImportKw)
                && (it[1].kind == Kind::PubKw || (&text[it[1].range] == "std" && &text[it[3].range] == "interop"))
        });
        Self {
            text,
            events: Vec::with_capacity(tokens.len()),
            tokens,
            pos: 0,
            errors: Vec::new(),
            early_errors,
            foreign: Vec::new(),
            broken_lines: Vec::new(),
            line_start: 0.into(),
            broken: false,
            quiet: false,
            nesting: 0,
            deepest: 0,
            bracket: None,
            in_guard: false,
            in_header: false,
            vocabulary,
        }
    }

    pub fn into_parse(mut self) -> Parse {
        self.errors.extend(self.early_errors.into_iter().filter(|error| {
            let next = self.foreign.partition_point(|range| range.end() <= error.range.start());
            self.foreign.get(next).is_none_or(|range| error.range.start() < range.start())
        }));
        self.errors.sort_by_key(|error| error.range.start());
        let green = tree::build(self.text, &self.tokens, &self.events);
        Parse { green, errors: self.errors, broken_lines: self.broken_lines }
    }

    fn lexeme(&self, ahead: usize) -> Lexeme {
        self.tokens[(self.pos + ahead).min(self.tokens.len() - 1)]
    }

    pub fn kind(&self) -> Kind {
        self.tokens[self.pos].kind
    }

    pub fn nth(&self, ahead: usize) -> Kind {
        self.lexeme(ahead).kind
    }

    pub fn nth_text(&self, ahead: usize) -> &'a str {
        &self.text[self.lexeme(ahead).range]
    }

    pub fn at(&self, kind: Kind) -> bool {
        self.kind() == kind
    }

    /// Whether the token is this identifier, which is a keyword only in some places.
    pub fn at_word(&self, word: &str) -> bool {
        self.at(Kind::Ident) && self.nth_text(0) == word
    }

    pub fn previous(&self) -> Kind {
        self.pos.checked_sub(1).map_or(Kind::Newline, |previous| self.tokens[previous].kind)
    }

    pub fn at_line_start(&self) -> bool {
        matches!(self.previous(), Kind::Newline | Kind::Indent | Kind::Dedent)
    }

    pub fn at_top_level(&self) -> bool {
        self.nesting == 0
    }

    pub fn at_line_end(&self) -> bool {
        matches!(self.kind(), Kind::Newline | Kind::Indent | Kind::Dedent | Kind::Eof)
    }

    /// The kinds from here to the end of the logical line, each with the number of brackets around it.
    pub fn rest_of_line(&self) -> impl Iterator<Item = (Kind, i32)> + '_ {
        let mut depth = 0;
        let kinds = self.tokens[self.pos..].iter().map(|token| token.kind);
        kinds.take_while(|kind| !matches!(kind, Kind::Newline | Kind::Eof)).map(move |kind| {
            depth += i32::from(kind.is_opener()) - i32::from(kind.is_closer());
            (kind, depth - i32::from(kind.is_opener()))
        })
    }

    pub fn range(&self) -> TextRange {
        match self.kind() {
            Kind::Newline if self.pos > 0 => TextRange::empty(self.tokens[self.pos - 1].range.end()),
            _ => self.tokens[self.pos].range,
        }
    }

    /// The tokens consumed since a mark.
    pub fn range_from(&self, Mark(start): Mark) -> TextRange {
        self.tokens[start].range.cover(self.tokens[self.pos.saturating_sub(1).max(start)].range)
    }

    pub fn bump(&mut self) {
        match self.tokens[self.pos] {
            Lexeme { kind: Kind::Eof, .. } => return,
            Lexeme { kind: Kind::Newline, range } => {
                if self.broken {
                    self.broken_lines.push(TextRange::new(self.line_start, range.end()));
                }
                (self.line_start, self.broken, self.quiet) = (range.end(), false, false);
            }
            _ => {}
        }
        self.pos += 1;
    }

    /// Consumes a word as the kind that its position gives it.
    pub fn bump_as(&mut self, kind: Kind) {
        self.tokens[self.pos].kind = kind;
        self.pos += 1;
    }

    pub fn eat(&mut self, kind: Kind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    pub fn expect(&mut self, kind: Kind) -> bool {
        let found = self.eat(kind);
        if !found {
            self.expected(&if kind == Kind::Str { "a string".to_owned() } else { format!("`{}`", kind.text()) });
        }
        found
    }

    pub fn mark(&self) -> Mark {
        Mark(self.pos)
    }

    /// Makes a node of everything since the mark, unless that is nothing.
    pub fn finish(&mut self, Mark(start): Mark, kind: Kind) {
        if start < self.pos && self.tokens[start].range.start() < self.tokens[self.pos - 1].range.end() {
            self.events.push(Event { kind, start: start as u32, end: self.pos as u32 });
        }
    }

    /// Reports a mistake after which the line still means what it seems to.
    pub fn report(&mut self, error: SyntaxError) {
        if !self.quiet {
            self.errors.push(error);
        }
    }

    /// Reports a mistake that leaves the rest of the line in doubt.
    pub fn fail(&mut self, error: SyntaxError) {
        self.report(error);
        self.give_up_line();
    }

    /// Counts the line as broken by a mistake that has been reported.
    pub fn give_up_line(&mut self) {
        (self.broken, self.quiet) = (true, true);
    }

    pub fn line_is_broken(&self) -> bool {
        self.broken
    }

    /// Fails at the current token, which is not `what` the grammar wants.
    pub fn expected(&mut self, what: &str) {
        if !self.quiet {
            self.fail(habits::unexpected(self, what));
        }
    }

    /// Reports a construct that is not supported yet, and keeps later passes away from its line.
    pub fn refuse(&mut self, range: TextRange, construct: &str) {
        self.report(SyntaxError::unsupported(range, construct));
        self.broken = true;
    }

    /// Consumes the rest of the logical line, but not its end.
    pub fn skip_line(&mut self) {
        let start = self.mark();
        while !self.at_line_end() {
            self.bump();
        }
        self.finish(start, Kind::Skipped);
    }

    /// Consumes an indented block unread, if one follows.
    pub fn skip_block(&mut self) {
        if !self.eat(Kind::Indent) {
            return;
        }
        let start = self.mark();
        let mut depth = 1;
        while depth > 0 && !self.at(Kind::Eof) {
            depth += i32::from(self.at(Kind::Indent)) - i32::from(self.at(Kind::Dedent));
            self.bump();
        }
        self.finish(start, Kind::Skipped);
    }

    /// Consumes up to the bracket that closes the enclosing one, or an earlier token at this level that `stop` accepts.
    pub fn skip_in_brackets(&mut self, stop: impl Fn(Kind) -> bool) {
        let start = self.mark();
        let mut depth = 0;
        while !self.at_line_end() {
            let kind = self.kind();
            let closes = kind.is_closer() || kind == Kind::HoleEnd;
            if depth == 0 && (closes || stop(kind)) {
                break;
            }
            depth += i32::from(kind.is_opener() || kind == Kind::HoleStart) - i32::from(closes);
            self.bump();
        }
        self.finish(start, Kind::Skipped);
    }

    /// Says that the text since the mark follows a library's rules, not ours.
    pub fn mark_foreign(&mut self, start: Mark) {
        self.foreign.push(self.range_from(start));
    }

    /// Parses `open`, then `content`, then the closing bracket.
    pub fn bracketed<T>(&mut self, bracket: Bracket, content: impl FnOnce(&mut Self) -> T) -> T {
        let open = self.lexeme(0);
        self.bump();
        let outer = (self.bracket.replace(bracket), std::mem::take(&mut self.in_guard));
        let result = content(self);
        let close = open.kind.closer();
        if self.at_line_end() || (self.at(Kind::Colon) && self.nth(1) == Kind::Newline) {
            let error = ErrorKind::Grammar.at(open.range, format!("this `{}` is never closed", open.kind.text()));
            self.fail(error.help(format!("add the missing `{}`", close.text())));
        } else if !self.expect(close) {
            self.skip_in_brackets(|_| false);
            if self.kind().is_closer() {
                self.bump();
            }
        }
        (self.bracket, self.in_guard) = outer;
        result
    }

    /// Parses a bracketed list, and says whether it was one element with no comma, which only groups.
    pub fn list(&mut self, mut element: impl FnMut(&mut Self)) -> bool {
        let close = self.kind().closer();
        self.bracketed(Bracket::Other, |p| {
            if p.kind().is_closer() || p.at_line_end() {
                return false;
            }
            element(p);
            !p.rest_of_list(close, element)
        })
    }

    /// Parses the elements that follow a list's first, and says whether there was a comma.
    pub fn rest_of_list(&mut self, close: Kind, mut element: impl FnMut(&mut Self)) -> bool {
        let at_end =
            |p: &Self| p.kind().is_closer() || p.at_line_end() || (p.at(Kind::Colon) && p.nth(1) == Kind::Newline);
        let mut comma = false;
        while !at_end(self) {
            if !self.at(Kind::Comma) {
                if !self.quiet {
                    self.expected(&format!("`,` or `{}`", close.text()));
                }
                if !self.at(Kind::Ident) {
                    self.skip_in_brackets(|kind| kind == Kind::Comma);
                    if !self.at(Kind::Comma) {
                        break;
                    }
                }
            }
            let before = self.pos;
            comma |= self.eat(Kind::Comma);
            if at_end(self) {
                break;
            }
            // An element on a line of its own is far enough from the last mistake to have its own.
            if self.quiet && self.pos > before {
                let gap = TextRange::new(self.tokens[before].range.end(), self.range().start());
                self.quiet = !self.text[gap].contains('\n');
            }
            element(self);
            if self.pos == before {
                self.bump();
            }
        }
        comma
    }

    /// Runs `parse` one level deeper, unless that is too deep.
    pub fn nested(&mut self, parse: impl FnOnce(&mut Self)) {
        if self.nesting == MAX_NESTING {
            if self.at(Kind::Indent) {
                let first = self.lexeme(1).range;
                // The header's own expression has usually met the limit first.
                if self.errors.last().is_none_or(|last| last.kind != ErrorKind::Limit) {
                    self.report(too_deep(first, format!("blocks nest more than {MAX_NESTING} levels deep")));
                }
                return self.skip_block();
            }
            self.fail(too_deep(self.range(), format!("this nests more than {MAX_NESTING} levels deep")));
            return self.skip_line();
        }
        self.nesting += 1;
        self.deepest = self.deepest.max(self.nesting);
        parse(self);
        self.nesting -= 1;
    }

    /// Starts measuring a left-leaning chain, which deepens the tree without any recursion in the parser.
    pub fn start_chain(&mut self) -> Chain {
        Chain(std::mem::replace(&mut self.deepest, self.nesting))
    }

    /// Wraps the chain so far in one more node.
    pub fn link(&mut self, start: Mark, kind: Kind) {
        self.finish(start, kind);
        self.deepen();
    }

    /// Counts one more level in the current chain.
    pub fn deepen(&mut self) {
        self.deepest += 1;
        if self.deepest > MAX_DEPTH {
            let message = format!("this chain of operations nests more than {MAX_DEPTH} levels deep");
            self.fail(too_deep(self.range(), message));
            self.skip_line();
        }
    }

    pub fn end_chain(&mut self, Chain(outer): Chain) {
        self.deepest = self.deepest.max(outer);
    }
}

fn too_deep(range: TextRange, message: String) -> SyntaxError {
    ErrorKind::Limit.at(range, message).help("move a part of it into a variable or a function")
}
