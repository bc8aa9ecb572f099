//! The Incan types of Rust values, once rustc has said what those are.

use std::sync::Arc;

use super::lower::Scope;
use super::{Instance, IntTy, Ty, header, resolve};
use crate::db::{Db, Name, RustType};
use crate::hir::{self, BodyId, ItemId, Module};

/// The name under which the answers about a type are kept, and by which an answer names that type.
pub fn item_key(db: &dyn Db, id: ItemId) -> Name {
    format!("{}|{}|{}", id.module.file.path(db), if id.module.tests { "tests" } else { "" }, id.name).into()
}

fn keyed_type(db: &dyn Db, key: &str) -> Option<ItemId> {
    let mut parts = key.rsplitn(3, '|');
    let (name, tests, path) = (parts.next()?, parts.next()? == "tests", parts.next()?);
    let items = hir::items(db, Module { file: db.file(path.into()), tests });
    items.iter().copied().find(|&id| id.name == name && resolve::is_adt(db, id))
}

/// The name under which the answers about a body are kept.
pub fn answers_key(db: &dyn Db, Instance { body, owner }: Instance) -> Name {
    let part = match body {
        BodyId::Function(function) => format!("{}", function.name()),
        BodyId::ParamDefault(function, index) => format!("{} default {index}", function.name()),
        BodyId::FieldDefault(_, index) => format!("field {index}"),
        BodyId::Initializer(_) => "value".to_owned(),
        BodyId::DecoratorArg(_, decorator, index) => format!("decorator {decorator} {index}"),
    };
    format!("{} {} {part}", item_key(db, owner.unwrap_or(body.item())), body.item().name).into()
}

/// The name that a [`RustType`] has if it is the Rust form of `ty`.
pub fn rust_name_of(db: &dyn Db, ty: &Ty) -> Option<Name> {
    Some(Name::from(match ty {
        Ty::Unit | Ty::Tuple(_) => "()",
        Ty::Bool => "bool",
        Ty::Int(int) => int.name(),
        Ty::Float => "f64",
        Ty::F32 => "f32",
        Ty::Str => "String",
        Ty::Bytes | Ty::List(_) => "Vec",
        Ty::Set(_) => "HashSet",
        Ty::Dict(..) => "HashMap",
        Ty::Option(_) => "Option",
        Ty::Result(..) => "Result",
        Ty::Adt(id, _) => return Some(item_key(db, *id)),
        _ => return None,
    }))
}

/// Reads Rust types in one scope. What has no counterpart is `Ty::Opaque`.
pub struct Reader<'a> {
    pub db: &'a dyn Db,
    pub scope: &'a Scope,
}

impl Reader<'_> {
    /// The type that a value becomes, by a copy if need be. An integer that `int` may not hold stays as it is.
    pub fn converted(&self, found: &RustType) -> Ty {
        match (found.name.as_str(), &*found.args) {
            ("&", [inner]) => self.converted(inner),
            ("str" | "char", []) => Ty::Str,
            ("Cow" | "Box" | "Rc" | "Arc", [inner]) if inner.name == "str" => Ty::Str,
            ("[]", [item]) if item.name == "u8" => Ty::Bytes,
            ("[]", [item]) => Ty::list(self.converted(item)),
            _ if found.is_integer() && wide_integer(found).is_none() => Ty::INT,
            _ => self.with_parts(found, |part| self.converted(part)),
        }
    }

    /// The type that a value is already, so that it can be changed where it is.
    pub fn exact(&self, found: &RustType) -> Ty {
        self.with_parts(found, |part| self.exact(part))
    }

    fn with_parts(&self, found: &RustType, read: impl Fn(&RustType) -> Ty) -> Ty {
        let part = |found| Arc::new(read(found));
        match (found.name.as_str(), &*found.args) {
            ("bool", []) => Ty::Bool,
            ("i64", []) => Ty::INT,
            ("f64", []) => Ty::Float,
            ("f32", []) => Ty::F32,
            ("String", []) => Ty::Str,
            ("Vec", [item]) if item.name == "u8" => Ty::Bytes,
            ("Vec", [item]) => Ty::List(part(item)),
            ("HashSet", [item]) => Ty::Set(part(item)),
            ("HashMap", [key, value]) => Ty::Dict(part(key), part(value)),
            ("Option", [value]) => Ty::Option(part(value)),
            ("Result", [value, error]) => Ty::Result(part(value), part(error)),
            ("()", parts) => Ty::tuple(parts.iter().map(read)),
            (name, args) => match (keyed_type(self.db, name), self.scope.get(name.into())) {
                (Some(id), _) if header::header(self.db, id).params.len() == args.len() => {
                    Ty::Adt(id, args.iter().map(|arg| self.exact(arg)).collect())
                }
                (None, Some(param @ Ty::Param(_))) => param.clone(),
                _ => Ty::Opaque,
            },
        }
    }
}

/// The type of an integer that may be too large for `int`. A size never is.
pub fn wide_integer(found: &RustType) -> Option<IntTy> {
    [IntTy::U64, IntTy::U128, IntTy::I128].into_iter().find(|int| int.name() == found.name)
}
