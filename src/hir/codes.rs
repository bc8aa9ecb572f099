//! The diagnostics that need no types.

use crate::db::File;
use crate::diagnostics::{Diagnostic, Span, codes};
use crate::syntax::{ErrorKind, SyntaxError};

codes! {
    SYNTAX = "syntax": "The text does not fit the grammar.",
    SYNTAX_CHARACTER = "syntax-character": "A character that may stand only in a string or a comment.",
    SYNTAX_HABIT = "syntax-habit": "Syntax from Python or Rust that Incan writes in another way.",
    SYNTAX_INDENTATION = "syntax-indentation": "An indent that is missing, unexpected or lands on no open block.",
    SYNTAX_LIMIT = "syntax-limit": "Code that nests deeper than the compiler's limits.",
    SYNTAX_LITERAL = "syntax-literal": "A malformed number, string, bytes literal or f-string.",
    NOT_SUPPORTED = "not-supported": "A part of the language or its library that this compiler does not implement yet.",
    DUPLICATE_DECLARATION = "duplicate-declaration": "Two items, members or parameters have one name.",
    INVALID_DECLARATION = "invalid-declaration": "A declaration has a name, a member or a part that its kind may not have.",
    MISSING_MODULE = "missing-module": "An import names a module that does not exist.",
    MISSING_IMPORT = "missing-import": "An import names something that its module does not have, or keeps private.",
    HIDDEN_IMPORT = "hidden-import": "An imported name is hidden by a declaration or a later import.",
    RUST_STD_IMPORT = "rust-std-import": "Rust's standard library is imported in another way than as `rust::std`.",
}

pub fn from_syntax(file: File, error: &SyntaxError) -> Diagnostic {
    let code = match error.kind {
        ErrorKind::Grammar => SYNTAX,
        ErrorKind::Character => SYNTAX_CHARACTER,
        ErrorKind::Habit => SYNTAX_HABIT,
        ErrorKind::Indentation => SYNTAX_INDENTATION,
        ErrorKind::Limit => SYNTAX_LIMIT,
        ErrorKind::Literal => SYNTAX_LITERAL,
        ErrorKind::Unsupported => NOT_SUPPORTED,
    };
    let diagnostic = Diagnostic::error(code, &error.message).at(Span { file, range: error.range });
    error.help.iter().fold(diagnostic, Diagnostic::help)
}
