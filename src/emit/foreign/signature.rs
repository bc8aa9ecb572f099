//! The types of a closure's parameters, where rustc cannot infer them but can say them.
//!
//! A closure that is passed as some other trait than `Fn` gets no expected signature. Given a parameter of a type that
//! nothing accepts, rustc answers with the signature that it wanted.

use super::Complaint;

/// The type of a parameter in the signature that rustc expected, written so that it is valid in any function.
pub fn expected_parameter(complaint: &Complaint, index: usize) -> Option<String> {
    let note = complaint.notes.iter().find_map(|note| note.strip_prefix("expected closure signature `"))?;
    let (parameters, _) = note.split('`').next()?.split_once("fn(")?.1.rsplit_once(") ->")?;
    let written = *crate::db::split_outside_brackets(parameters, ',').get(index)?;
    let mut pieces = written.split('\'');
    let start = pieces.next()?.to_owned();
    Some(pieces.fold(start, |text, piece| text + "'_" + piece.trim_start_matches(char::is_alphanumeric)))
}

/// The type with the full path of a name that rustc wrote short, and then could not find.
pub fn with_path(written: &str, path: &str) -> String {
    let name = path.rsplit("::").next().unwrap_or(path);
    let is_in_path = |it: char| it.is_alphanumeric() || it == '_' || it == ':';
    let words = written.split_inclusive(|it| !is_in_path(it));
    words
        .map(
            |it| if it.trim_end_matches(|it| !is_in_path(it)) == name { it.replacen(name, path, 1) } else { it.into() },
        )
        .collect()
}
