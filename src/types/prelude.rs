//! What the checker knows of the standard library by name.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{IntTy, Ty, Tys};
use crate::db::{Db, Project};
use crate::hir::{self, Decorator, DecoratorValue, ItemId, Literal};

/// The classes that stand for a variant of [`Ty`], the sized integers aside.
const BUILTIN_TYPES: [&str; 14] = [
    "int", "float", "f32", "bool", "str", "bytes", "list", "dict", "set", "Option", "Result", "tuple", "Callable",
    "_Range",
];

/// The classes that hold methods which many types share.
const SHARED_CLASSES: [&str; 8] =
    ["_Int", "_Float", "_Any", "_Enum", "_ValueEnum", "_Default", "_Serialize", "_Deserialize"];

/// The prelude's classes by name. Every method call on a builtin type looks here.
#[salsa::tracked]
fn classes(db: &dyn Db, _: Project) -> FxHashMap<&'static str, ItemId> {
    let names = BUILTIN_TYPES.into_iter().chain(SHARED_CLASSES).chain(IntTy::ALL.map(IntTy::name));
    names.filter_map(|name| Some((name, hir::std_item(db, "prelude", name)?))).collect()
}

/// An item that the prelude is known to have.
pub fn item(db: &dyn Db, name: &str) -> ItemId {
    let found = classes(db, db.project()).get(name).copied().or_else(|| hir::std_item(db, "prelude", name));
    found.unwrap_or_else(|| panic!("the prelude has no `{name}`"))
}

/// The standard module that declares an item; `None` for a project's.
pub fn module_of(db: &dyn Db, id: ItemId) -> Option<&'static str> {
    hir::std_module_name(db, id.module.file)
}

pub fn is_std(db: &dyn Db, id: ItemId) -> bool {
    hir::is_std(db, id.module.file)
}

/// Whether the item is a builtin type or a class of shared methods.
pub fn is_builtin_class(db: &dyn Db, id: ItemId) -> bool {
    classes(db, db.project()).get(id.name.as_str()) == Some(&id)
}

/// The type that a builtin class stands for. For a class of shared methods that is the abstract `Self`.
pub fn builtin_type(class: ItemId, args: &[Ty]) -> Ty {
    let arg = |index: usize| Arc::new(args[index].clone());
    match class.name.as_str() {
        "int" => Ty::INT,
        "float" => Ty::Float,
        "f32" => Ty::F32,
        "bool" => Ty::Bool,
        "str" => Ty::Str,
        "bytes" => Ty::Bytes,
        "_Range" => Ty::Range,
        "list" => Ty::List(arg(0)),
        "set" => Ty::Set(arg(0)),
        "dict" => Ty::Dict(arg(0), arg(1)),
        "Option" => Ty::Option(arg(0)),
        "Result" => Ty::Result(arg(0), arg(1)),
        name => IntTy::ALL.into_iter().find(|int| int.name() == name).map_or_else(Ty::abstract_self, Ty::Int),
    }
}

/// The item that holds the methods of a type: itself for an `Adt`, and the prelude's class for a builtin type, with the
/// types for that item's parameters.
pub fn methods_owner(db: &dyn Db, ty: &Ty) -> Option<(ItemId, Tys)> {
    let name = match ty {
        Ty::Adt(id, args) => return Some((*id, args.clone())),
        &Ty::INT => "int",
        Ty::Int(int) => int.name(),
        Ty::Float => "float",
        Ty::F32 => "f32",
        Ty::Bool => "bool",
        Ty::Str => "str",
        Ty::Bytes => "bytes",
        Ty::Range => "_Range",
        Ty::List(_) => "list",
        Ty::Set(_) => "set",
        Ty::Dict(..) => "dict",
        Ty::Option(_) => "Option",
        Ty::Result(..) => "Result",
        _ => return None,
    };
    Some((item(db, name), ty.parts().cloned().collect()))
}

/// The decorator with this one-word name.
pub fn decorator<'a>(decorators: &'a [Decorator], name: &str) -> Option<&'a Decorator> {
    decorators.iter().find(|it| matches!(&*it.path, [only] if only.name == name))
}

/// The Rust that an item of the standard library is, from its `@native("..")`.
pub fn native_path(db: &dyn Db, id: ItemId) -> Option<&str> {
    let native = decorator(&hir::item(db, id).decorators, "native").filter(|_| is_std(db, id))?;
    match &native.args.first()?.value {
        DecoratorValue::Literal(Literal::Str(path)) => Some(path),
        _ => None,
    }
}

/// The test marker that a decorator is, whether imported, renamed, qualified or none of these.
pub fn marker(db: &dyn Db, module: hir::Module, decorator: &Decorator) -> Option<&'static str> {
    match super::resolve::path(db, module, &decorator.path) {
        Ok(hir::Symbol::Item(id)) if is_std(db, id) => Some(id.name.as_str()),
        _ => decorator.path.last().map(|last| last.name.as_str()),
    }
}
