//! The types of a closure's parameters, where rustc cannot infer them but can say them.
//!
//! A closure that is passed as some other trait than `Fn` gets no expected signature. Given a parameter of a type that
//! nothing accepts, rustc answers with the signature that it wanted. It leaves out the path of a type whose name is
//! unique, so the question is then put again, beside a decoy of each such name.

use super::Complaint;
use crate::emit::program::Program;

/// The type of a parameter in the signature that rustc expected, without its lifetimes.
pub fn expected_parameter(program: &Program, complaint: &Complaint, index: usize) -> Option<String> {
    let note = complaint.notes.iter().find_map(|note| note.strip_prefix("expected closure signature `"))?;
    let (parameters, _) = note.split('`').next()?.split_once("fn(")?.1.rsplit_once(") ->")?;
    let written = *crate::db::split_outside_brackets(parameters, ',').get(index)?;
    let respelled = |piece: &str| {
        let path = piece.trim_end_matches(|it| !is_in_path(it));
        let own = program.types.iter().map(|(own, _)| own).find(|own| own.strip_prefix("crate::") == Some(path));
        let new = if path.starts_with('\'') { "'_" } else { own.map_or(path, String::as_str) };
        format!("{new}{}", &piece[path.len()..])
    };
    Some(written.split_inclusive(|it| !is_in_path(it)).map(respelled).collect())
}

/// The names in a type that lack their paths.
pub fn short_names(written: &str) -> impl Iterator<Item = &str> {
    written.split(|it| !is_in_path(it)).filter(|word| word.starts_with(char::is_uppercase) && !word.contains(':'))
}

/// The body of a closure while its parameters are asked for. `told` is what rustc has said of them so far.
pub fn question<'a>(told: impl Iterator<Item = &'a String>) -> String {
    let decoys: String = told.flat_map(|it| short_names(it)).map(|name| format!("{{ struct {name}; }} ")).collect();
    format!("{{ {decoys}rt::foreign::unfinished(()) }}")
}

fn is_in_path(character: char) -> bool {
    character.is_alphanumeric() || "_:'".contains(character)
}
