//! The lexer, the error-tolerant parser and the lossless tree. Knows nothing of salsa or of files.
//!
//! Any text gives a tree whose text is that text. A logical line reports only its first mistake and is then listed as
//! broken, so that later passes do not have to guess what its pieces meant.

pub mod ast;
mod grammar;
mod habits;
mod kind;
mod layout;
mod lexer;
pub mod literal;
mod parser;
mod recovery;
#[cfg(test)]
mod tests;
mod tree;

use rowan::{GreenNode, TextRange, TextSize};

pub use habits::instead_of;
pub use kind::Kind;
pub use recovery::declared_names;
pub use tree::{Element, Node, Token};

/// How deep brackets, blocks, prefix operators and f-strings may nest.
pub const MAX_NESTING: u32 = 200;

/// How deep an expression may be, where each link of a chain such as `a + b + c` or `a.b().c()` adds a level. Later
/// passes recurse this deep.
pub const MAX_DEPTH: u32 = 2000;

pub fn parse(text: &str) -> Parse {
    let mut parser = parser_of(text);
    grammar::source_file(&mut parser);
    parser.into_parse()
}

/// Whether a line begins a declaration rather than a statement.
pub fn starts_declaration(line: &str) -> bool {
    grammar::at_declaration(&parser_of(line))
}

fn parser_of(text: &str) -> parser::Parser<'_> {
    let mut errors = Vec::new();
    let tokens = lexer::lex(text, &mut errors);
    let tokens = layout::lay_out(text, &tokens, &mut errors);
    parser::Parser::new(text, tokens, errors)
}

/// A tree, and what was wrong with its text.
#[derive(Debug, PartialEq, Eq)]
pub struct Parse {
    green: GreenNode,
    /// In order of position.
    pub errors: Vec<SyntaxError>,
    broken_lines: Vec<TextRange>,
}

impl Parse {
    pub fn root(&self) -> Node<'_> {
        Node::root(&self.green)
    }

    pub fn file(&self) -> ast::SourceFile<'_> {
        ast::SourceFile(self.root())
    }

    /// The logical line at `offset` if it did not parse, so that its nodes are only a guess.
    pub fn broken_line(&self, offset: TextSize) -> Option<TextRange> {
        let next = self.broken_lines.partition_point(|line| line.end() <= offset);
        self.broken_lines.get(next).copied().filter(|line| line.start() <= offset)
    }

    pub fn has_error_in(&self, range: TextRange) -> bool {
        let next = self.errors.partition_point(|error| error.range.start() < range.start());
        self.errors.get(next).is_some_and(|error| error.range.start() <= range.end())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub kind: ErrorKind,
    pub range: TextRange,
    pub message: String,
    pub help: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    Character,
    Literal,
    Indentation,
    Grammar,
    /// Another language's way of saying something.
    Habit,
    Limit,
    /// Valid syntax that the compiler does not implement.
    Unsupported,
}

impl ErrorKind {
    pub fn at(self, range: TextRange, message: impl Into<String>) -> SyntaxError {
        SyntaxError { kind: self, range, message: message.into(), help: None }
    }
}

impl SyntaxError {
    pub fn unsupported(range: TextRange, construct: &str) -> Self {
        ErrorKind::Unsupported.at(range, format!("not supported yet: {construct}")).help(habits::instead_of(construct))
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

fn range(start: usize, end: usize) -> TextRange {
    TextRange::new((start as u32).into(), (end as u32).into())
}
