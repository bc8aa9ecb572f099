//! An error of rustc's, at the Incan line and in Incan's terms.

use super::complaint::{Complaint, Kind};
use super::{blame, solve};
use crate::db::Db;
use crate::diagnostics::Diagnostic;
use crate::emit::codes;
use crate::emit::program::Program;
use crate::hir::{self, Owner};

/// `complaint` gives the place, and `first` the words: it is the first error that rustc had about that place.
pub fn explain(db: &dyn Db, program: &Program, complaint: &Complaint, first: &Complaint) -> Diagnostic {
    let mut spans = complaint.spans.iter().filter(|it| it.is_primary).chain(&complaint.spans);
    let mark = spans.find_map(|span| blame::around(program, span).first().map(|it| it.mark));
    let message = in_incan_terms(program, &first.message);
    let label = first.primary().and_then(|it| it.label.as_deref()).unwrap_or_default();
    // Without references, what was expected may read just as what was found.
    let label = Some(in_incan_terms(program, label))
        .filter(|it| it.strip_prefix("expected ").and_then(|it| it.split_once(", found ")).is_none_or(|(a, b)| a != b))
        .unwrap_or_else(|| label.to_owned());

    let mut diagnostic = match mark.map(|mark| mark.loc.owner) {
        Some(Owner::Imports(_)) => Diagnostic::error(codes::RUST_IMPORT, message),
        Some(_) if solve::function_of(program, complaint).is_some() => {
            Diagnostic::error(codes::RUST_CALL, format!("Rust refuses this: {message}"))
        }
        _ => Diagnostic::error(
            codes::GENERATED_CODE,
            format!("compiler bug: rustc refuses the code generated for this: {message}"),
        ),
    };
    if let Some(mark) = mark {
        diagnostic = diagnostic.label(hir::span(db, mark.loc), label);
    }
    if diagnostic.code == codes::GENERATED_CODE {
        let place = complaint.spans.first().map(|span| format!("the Rust is in `{}` under `target/incan`", span.file));
        diagnostic.notes.extend(place);
        return diagnostic.note("Incan accepted this program, so it should have built; please report it");
    }
    let is_telling = |note: &&String| {
        ["feature", "similar name", "private", "unsafe", "is not implemented"].iter().any(|it| note.contains(it))
    };
    diagnostic.notes.extend(first.notes.iter().filter(is_telling).take(2).map(|note| in_incan_terms(program, note)));
    diagnostic.help(advice(first))
}

/// Whether an error is at the place of another, or says the same of a part of it.
pub fn repeats(one: &Diagnostic, other: &Diagnostic) -> bool {
    let Some((a, b)) = one.labels.first().zip(other.labels.first()) else { return false };
    let overlaps = a.place.file == b.place.file && a.place.range.intersect(b.place.range).is_some();
    a.place == b.place || overlaps && one.message == other.message
}

fn advice(complaint: &Complaint) -> &'static str {
    let is_gated = complaint.notes.iter().any(|note| note.contains("feature") || note.contains("configured out"));
    let label = complaint.primary().and_then(|it| it.label.as_deref()).unwrap_or_default();
    let is_wrapped = |name: &str| [" in `", "found `"].iter().any(|lead| label.contains(&format!("{lead}{name}<")));
    match (Kind::of(complaint), complaint.code.as_deref()) {
        _ if is_gated => {
            "switch the crate's feature on, with `with [\"..\"]` in the import or `features` in `incan.toml`"
        }
        (_, Some("E0432" | "E0433" | "E0425" | "E0412" | "E0603")) => {
            "check the name against the crate's documentation, for the version in `incan tree`"
        }
        (_, Some("E0133")) => {
            "Incan cannot call `unsafe` functions; wrap the call in a small Rust crate, and add that as a `path` dependency"
        }
        (_, Some("E0106" | "E0515" | "E0726")) => {
            "this Rust value borrows from another, so it cannot be returned or stored; take what you need from it, such as its text"
        }
        (Kind::Ambiguous, _) => "say which type is meant, as in `value: T = ..` or `name[T](..)`",
        (Kind::Moved, _) => {
            "this Rust value cannot be copied, so the call that took it has used it up; keep the call's result, or make a new value"
        }
        (Kind::NotMutable, _) if complaint.message.contains("captured variable") => {
            "this closure cannot change a Rust value that it captures; give it the value as a parameter"
        }
        (Kind::NotMutable, _) => "the value cannot be changed here; bind it to a `mut` variable first",
        _ if is_wrapped("Result") => "this is a Result: take its value with `?`, `.unwrap()` or `match`",
        _ if is_wrapped("Option") => {
            "this is an Option: take its value with `.unwrap()` or `match`, or test it with `.is_some()`"
        }
        (Kind::NoMethod, _) => "check the method's name against the crate's documentation",
        (_, Some("E0609" | "E0615" | "E0616")) => "if this is a method, call it with `()`",
        _ => "compare this with the signature in the crate's documentation",
    }
}

/// Rewrites the types between backticks. Incan has no references or lifetimes, so those are left out.
fn in_incan_terms(program: &Program, text: &str) -> String {
    let pieces = text.split('`').enumerate();
    pieces
        .map(|(index, piece)| if index % 2 == 1 { incan_type(program, piece) } else { piece.to_owned() })
        .collect::<Vec<_>>()
        .join("`")
}

fn incan_type(program: &Program, rust: &str) -> String {
    const WORDS: &[(&str, &str)] = &[
        ("String", "str"),
        ("i64", "int"),
        ("f64", "float"),
        ("Vec", "list"),
        ("HashMap", "dict"),
        ("HashSet", "set"),
    ];
    let mut text = rust
        .trim_start_matches("::")
        .replace("{integer}", "int")
        .replace("{float}", "float")
        .replace("Vec<u8>", "bytes")
        .replace("r#", "");
    for noise in
        ["&mut ", "&'static ", "&", "'_, ", "<'_>", "std::string::", "std::vec::", "std::collections::", "incan_rt::"]
    {
        text = text.replace(noise, "");
    }
    for (path, id) in &program.types {
        text = text.replace(path.trim_start_matches("crate::"), &id.name);
    }
    let is_word = |it: char| it.is_alphanumeric() || it == '_';
    let words = text.split_inclusive(|it| !is_word(it)).map(|piece| {
        let (word, rest) = piece.split_at(piece.find(|it| !is_word(it)).unwrap_or(piece.len()));
        WORDS.iter().find(|(rust, _)| *rust == word).map_or(word, |(_, incan)| incan).to_owned() + rest
    });
    let text: String = words.collect();
    if text == "()" {
        return "None".into();
    }
    if text.contains('<') {
        text.replace("->", "\0").replace('<', "[").replace('>', "]").replace('\0', "->")
    } else {
        text
    }
}
