//! The Rust that turns a value of a type which rustc has named into an Incan value.

use super::Mode;
use crate::db::RustType;
use crate::emit::ir::HOLE;
use crate::emit::rust_type::{self, Scope};
use crate::types::{self, Ty};

/// Rust with a hole for the value.
pub enum Converted {
    /// It already is what Incan wants.
    Same,
    /// It is a reference to what Incan wants.
    Place(String),
    /// The hole takes a reference if the value is a place, and the value itself otherwise.
    Value(String),
}

pub fn convert(scope: &Scope<'_>, from: &RustType, to: &Ty, is_place: bool, mode: Mode) -> Converted {
    let converter = Converter { scope, keeps_references: mode == Mode::Borrow };
    let (depth, base) = from.without_references();
    let hole = if is_place { format!("{HOLE}.to_owned()") } else { HOLE.to_string() };
    match mode {
        Mode::Into => return Converted::Value(format!("Into::<{}>::into({hole})", scope.ty(to))),
        Mode::DerefClone => {
            return Converted::Value(format!("(*{}{HOLE}).to_owned()", if is_place { "*" } else { "" }));
        }
        Mode::Gather => return Converted::Value(format!("{hole}.into_iter().collect::<{}>()", scope.ty(to))),
        _ => {}
    }
    if converter.is_same(from, to) {
        return Converted::Same;
    }
    if depth > 0 && converter.is_same(base, to) {
        return Converted::Place(format!("{}{HOLE}", "*".repeat(depth)));
    }
    Converted::Value(converter.value(&HOLE.to_string(), usize::from(is_place), from, to))
}

struct Converter<'a> {
    scope: &'a Scope<'a>,
    /// Whether a collection of borrowed Rust values becomes one of references, as they cannot be copied.
    keeps_references: bool,
}

impl Converter<'_> {
    /// Whether `from` is how `to` is represented, as far as either is known.
    fn is_same(&self, from: &RustType, to: &Ty) -> bool {
        match to {
            // A reference to something that is not inferred yet is to one of the program's own values.
            Ty::Opaque => !matches!(from.without_references(), (1.., base) if base.is_unknown()),
            _ if from.is_unknown() => true,
            Ty::Rust(..) | Ty::Param(_) | Ty::Trait(_) | Ty::Fn(..) | Ty::Future(_) => from.without_references().0 == 0,
            Ty::Bytes => from.name == "Vec" && from.args.first().is_some_and(|it| it.name == "u8" || it.is_unknown()),
            _ => {
                types::rust_name_of(self.scope.db, to).is_some_and(|name| name == from.name.as_str()) && {
                    from.args.iter().zip(to.parts()).all(|(from, to)| self.is_same(from, to))
                }
            }
        }
    }

    /// `code` is of type `from`, behind `extra` more references.
    fn value(&self, code: &str, extra: usize, from: &RustType, to: &Ty) -> String {
        let (depth, base) = from.without_references();
        let depth = depth + extra;
        let place = if depth == 0 { code.to_owned() } else { format!("({}{code})", "*".repeat(depth)) };
        let lent = usize::from(depth > 0);
        let part = |index: usize, name: &str, extra: usize| match (base.args.get(index), to.parts().nth(index)) {
            (Some(from), Some(to)) => self.value(name, extra, from, to),
            _ => name.to_owned(),
        };
        let items = if depth == 0 { "into_iter" } else { "iter" };
        let as_ref = if depth == 0 { "" } else { ".as_ref()" };
        match (base.name.as_str(), to) {
            (_, Ty::Opaque) if !base.is_unknown() && extra > 0 && from == base => code.to_owned(),
            (_, Ty::Opaque) if !base.is_unknown() => {
                if extra > 0 {
                    format!("(*{code})")
                } else {
                    code.to_owned()
                }
            }
            _ if depth == 0 && self.is_same(base, to) => place,
            _ if self.is_same(base, to) && !(self.keeps_references && to.any(&Ty::is_foreign)) => {
                format!("Clone::clone(&{place})")
            }
            ("str" | "String" | "char" | "Cow" | "Box" | "Arc" | "Rc", Ty::Str) => format!("{code}.to_string()"),
            ("f32" | "f64", Ty::Float | Ty::F32) => format!("({place} as {})", self.scope.ty(to)),
            (_, Ty::Float | Ty::F32) if base.is_integer() => format!("({place} as {})", self.scope.ty(to)),
            (_, Ty::Int(int)) if base.is_integer() => format!("rt::foreign::fit::<_, {}>({place})", int.name()),
            ("Option", Ty::Option(_)) => format!("{place}{as_ref}.map(|it| {})", part(0, "it", lent)),
            ("Result", Ty::Result(..)) => {
                format!("{place}{as_ref}.map(|it| {}).map_err(|it| {})", part(0, "it", lent), part(1, "it", lent))
            }
            ("()", Ty::Tuple(parts)) if parts.len() == base.args.len() => {
                let names: Vec<String> = (0..parts.len()).map(|index| format!("x{index}")).collect();
                let parts = names.iter().enumerate().map(|(index, name)| part(index, name, lent)).collect();
                let borrow = if depth == 0 { "" } else { "&" };
                format!(
                    "(match {borrow}{place} {{ {} => {} }})",
                    rust_type::tuple(names.clone()),
                    rust_type::tuple(parts)
                )
            }
            ("Vec", Ty::Dict(..)) if base.args.len() == 1 => {
                let pair = self.value("it", lent, &base.args[0], &Ty::tuple(to.parts().cloned()));
                format!("{place}.{items}().map(|it| {pair}).collect::<{}>()", self.scope.ty(to))
            }
            ("Vec" | "[]", Ty::List(_)) | ("Vec" | "HashSet", Ty::Set(_)) => {
                format!("{place}.{items}().map(|it| {}).collect::<{}>()", part(0, "it", lent), self.scope.ty(to))
            }
            ("HashMap", Ty::Dict(..)) => {
                let pair = format!("({}, {})", part(0, "key", lent), part(1, "value", lent));
                format!("{place}.{items}().map(|(key, value)| {pair}).collect::<{}>()", self.scope.ty(to))
            }
            (_, Ty::Bytes) => format!("{code}.to_vec()"),
            (_, Ty::Rust(..)) if depth > 0 => format!("{place}.to_owned()"),
            _ => format!("rt::same::<{}>({place})", self.scope.ty(to)),
        }
    }
}
