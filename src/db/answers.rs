//! What rustc has said about the Rust code that a program calls.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::{Db, Name, Project};

/// The answers for one function or type.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Answers {
    /// The types of Rust values, by their place in the body.
    pub types: BTreeMap<u32, RustType>,
    /// For each doubtful place, how to write it. The emitter words both.
    pub modes: BTreeMap<String, String>,
    /// The Rust types of the parameters of closures that must spell them out.
    pub parameters: BTreeMap<String, String>,
    /// The paths of traits that must be in scope.
    pub imports: BTreeSet<String>,
}

/// The answers for the function or type with this key. They stay equal while only others change.
pub fn answers(db: &dyn Db, key: Name) -> &Answers {
    #[salsa::tracked]
    fn answers_of(db: &dyn Db, project: Project, key: Name) -> Answers {
        project.answers(db).get(key.as_str()).cloned().unwrap_or_default()
    }
    answers_of(db, db.project(), key)
}

/// A type as rustc prints it. A type of Rust's standard library has its bare name, a reference is named `&` or `&mut`,
/// a tuple `()`, a slice or array `[]`, and what is not known `_`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct RustType {
    pub name: String,
    pub args: Vec<RustType>,
}

impl RustType {
    pub fn unknown() -> Self {
        Self { name: "_".into(), args: Vec::new() }
    }

    /// Reads what it can. A type that it does not understand keeps its text as its name.
    pub fn parse(text: &str) -> Self {
        let text = text.trim();
        let new =
            |name: &str, args: Vec<&str>| Self { name: name.into(), args: args.into_iter().map(Self::parse).collect() };
        if let Some(rest) = text.strip_prefix('&') {
            let rest = if rest.starts_with('\'') { rest.split_once(' ').map_or(rest, |(_, rest)| rest) } else { rest };
            return rest.strip_prefix("mut ").map_or_else(|| new("&", vec![rest]), |rest| new("&mut", vec![rest]));
        }
        if let Some(inside) = text.strip_prefix('(').and_then(|it| it.strip_suffix(')')) {
            return if inside.starts_with("dyn ") {
                Self::parse(inside)
            } else {
                new("()", split_outside_brackets(inside, ','))
            };
        }
        if let Some(inside) = text.strip_prefix('[').and_then(|it| it.strip_suffix(']')) {
            return new("[]", split_outside_brackets(inside, ';').into_iter().take(1).collect());
        }
        let (path, args) = match text.strip_suffix('>').and_then(|it| it.split_once('<')) {
            Some((path, args)) => {
                (path, split_outside_brackets(args, ',').into_iter().filter(|arg| !arg.starts_with('\'')).collect())
            }
            None => (text, Vec::new()),
        };
        match path {
            "..." => Self::unknown(),
            "{integer}" => new("i64", args),
            "{float}" => new("f64", args),
            _ if !path.chars().all(|it| it.is_alphanumeric() || "_:#".contains(it)) || path.is_empty() => {
                new(text, Vec::new())
            }
            _ if ["std::", "core::", "alloc::"].iter().any(|it| path.starts_with(it)) => {
                new(path.rsplit("::").next().unwrap_or(path), args)
            }
            _ => new(path, args),
        }
    }

    pub fn is_unknown(&self) -> bool {
        self.name == "_"
    }

    pub fn is_integer(&self) -> bool {
        self.name.strip_prefix(['i', 'u']).is_some_and(|bits| ["8", "16", "32", "64", "128", "size"].contains(&bits))
    }

    pub fn is_number(&self) -> bool {
        self.is_integer() || self.name == "f32" || self.name == "f64"
    }

    /// How many references there are around the type, and the type inside them.
    pub fn without_references(&self) -> (usize, &Self) {
        match (self.name.as_str(), self.args.as_slice()) {
            ("&" | "&mut", [inner]) => {
                let (depth, base) = inner.without_references();
                (depth + 1, base)
            }
            _ => (0, self),
        }
    }
}

/// The non-empty parts of `text` between separators that are outside all brackets.
pub fn split_outside_brackets(text: &str, separator: char) -> Vec<&str> {
    let (mut depth, mut previous) = (0, ' ');
    let parts = text.split(|it: char| {
        match it {
            '<' | '(' | '[' | '{' => depth += 1,
            '>' if previous == '-' => {}
            '>' | ')' | ']' | '}' => depth -= 1,
            _ => {}
        }
        previous = it;
        it == separator && depth == 0
    });
    parts.map(str::trim).filter(|part| !part.is_empty()).collect()
}

#[cfg(test)]
mod tests {
    use super::RustType;

    fn shape(ty: &RustType) -> String {
        let args: Vec<String> = ty.args.iter().map(shape).collect();
        if args.is_empty() { ty.name.clone() } else { format!("{}{{{}}}", ty.name, args.join(" ")) }
    }

    #[test]
    fn types_are_read_as_rustc_prints_them() {
        let read = |text| shape(&RustType::parse(text));
        assert_eq!(read("std::option::Option<&'a mut (usize, Cow<'_, str>)>"), "Option{&mut{(){usize Cow{str}}}}");
        assert_eq!(read("Result<&[u8; 4], regex::Error>"), "Result{&{[]{u8}} regex::Error}");
        assert_eq!(read("Map<Iter<'_, _>, {closure@src/a.rs:1:2: 1:5}>"), "Map{Iter{_} {closure@src/a.rs:1:2: 1:5}}");
        assert_eq!(read("Vec<fn(i64, ...) -> Vec<u8>>"), "Vec{fn(i64, ...) -> Vec<u8>}");
    }
}
