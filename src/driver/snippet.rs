//! The code of `run -c`, as a source file that exists only in the database.

use rowan::TextSize;

use crate::db::{Db, File};
use crate::syntax::{self, Kind, Parse, ast};

/// The name under which it lives in the root.
pub(super) const FILE_NAME: &str = "<command>.incn";

pub(super) fn is_snippet(db: &dyn Db, file: File) -> bool {
    file.path(db).file_name() == Some(FILE_NAME)
}

/// The code as a program. Without a `main` of its own, whatever is not a declaration becomes the body of one.
pub(super) fn with_main(code: &str) -> String {
    let parse = syntax::parse(code);
    let is_main = |decl| matches!(decl, ast::Decl::Function(it) if it.name().is_some_and(|name| name.text() == "main"));
    if parse.file().decls().any(is_main) {
        return code.to_owned();
    }
    let (mut top, mut body, mut declaring) = (String::new(), String::new(), false);
    for line in lines(code, &parse) {
        if line.starts_with(|it: char| !it.is_whitespace() && !"#)]}".contains(it)) {
            declaring = syntax::starts_declaration(line);
        }
        if declaring { top.extend([line, "\n"]) } else { body.extend(["    ", line, "\n"]) }
    }
    format!("{top}def main() -> None:\n{body}    pass\n")
}

/// A string stays within the line on which it starts, since an indent would become part of its text.
fn lines<'a>(code: &'a str, parse: &Parse) -> Vec<&'a str> {
    let strings = parse.root().all_tokens().filter(|it| matches!(it.kind(), Kind::Str | Kind::Bytes | Kind::FText));
    let strings: Vec<_> = strings.map(|it| it.range()).collect();
    let ends = code.match_indices('\n').map(|(at, _)| at);
    let ends = ends.filter(|&at| !strings.iter().any(|it| it.contains(TextSize::new(at as u32))));
    ends.chain([code.len()]).scan(0, |start, end| Some(&code[std::mem::replace(start, end + 1)..end])).collect()
}

#[cfg(test)]
mod tests {
    use super::with_main;

    #[test]
    fn statements_move_into_main_and_keep_their_text() {
        let code = "def f() -> int:\n# why\n    return 1\nmodel = \"\"\"a\ndef main():\"\"\"\nprintln(model)";
        let program = "def f() -> int:\n# why\n    return 1\n\
            def main() -> None:\n    model = \"\"\"a\ndef main():\"\"\"\n    println(model)\n    pass\n";
        assert_eq!(with_main(code), program);
        assert_eq!(with_main(program), program);
    }

    #[test]
    fn every_kind_of_declaration_stays_outside_main() {
        for code in ["newtype Id = int", "fn f(): pass", "async def f(): pass", "from a import b", "pub const A = 1"] {
            assert_eq!(with_main(code), format!("{code}\ndef main() -> None:\n    pass\n"));
        }
        assert_eq!(with_main("async def main (): pass"), "async def main (): pass");
    }
}
