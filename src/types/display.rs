//! Types as a program writes them.

use std::fmt::{self, Display, Formatter};

use super::{BoundKind, TraitRef, Ty};

impl Display for Ty {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let name = match self {
            Self::Unit => "None",
            Self::Never => "Never",
            Self::Bool => "bool",
            &Self::INT => "int",
            Self::Int(int) => int.name(),
            Self::Float => "float",
            Self::F32 => "f32",
            Self::Str => "str",
            Self::Bytes => "bytes",
            Self::Range => "range",
            Self::List(_) => "list",
            Self::Set(_) => "set",
            Self::Dict(..) => "dict",
            Self::Option(_) => "Option",
            Self::Result(..) => "Result",
            Self::Future(_) => "Future",
            Self::Adt(id, _) | Self::Trait(TraitRef { id, .. }) => &id.name,
            Self::Param(name) => name,
            Self::Rust(path, _) => path.last().map_or("", |name| name),
            Self::Opaque | Self::Var(_) | Self::Error => "_",
            Self::Tuple(parts) if parts.len() == 1 => return write!(f, "({},)", parts[0]),
            Self::Tuple(parts) => return write!(f, "({})", commas(parts.iter())),
            Self::Fn(params, ret) => return write!(f, "({}) -> {ret}", commas(params.iter())),
        };
        f.write_str(name)?;
        match self.parts().next() {
            Some(_) => write!(f, "[{}]", commas(self.parts())),
            None => Ok(()),
        }
    }
}

impl Display for TraitRef {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Ty::Trait(self.clone()).fmt(f)
    }
}

impl Display for BoundKind {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.as_ty().fmt(f)
    }
}

pub(super) fn commas(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// `1 field`, `2 fields`.
pub(super) fn count(n: usize, noun: &str) -> String {
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}
