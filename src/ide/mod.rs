//! What an editor asks about code, in terms of files and offsets. Knows nothing of the protocol.
//!
//! [`names`] says what each identifier stands for, and the features are views of that.

mod complete;
mod describe;
mod facts;
mod highlight;
mod manifest;
mod mend;
mod names;
mod navigate;
mod outline;
#[cfg(test)]
mod tests;

pub use complete::{Completion, complete};
pub use describe::hover;
pub use highlight::highlights;
pub use mend::{mend_for_name, mend_for_new_name};
pub use navigate::{definitions, references};
pub use outline::{OutlineEntry, outline};

use crate::hir::is_source;
use crate::syntax::{Kind, Node};

/// What a name or a token is, for an icon or a colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Module,
    Model,
    Class,
    Enum,
    Trait,
    /// Also a newtype.
    Alias,
    TypeParam,
    Function,
    Method,
    Field,
    Variant,
    /// Also a static.
    Variable,
    Parameter,
    Const,
    Keyword,
    String,
    Number,
    Comment,
}

impl Role {
    /// What a node declares, if anything. A method counts as a function.
    fn of_declaration(node: Node) -> Option<Self> {
        let by_keyword = |kind| match kind {
            Kind::ModelKw => Some(Self::Model),
            Kind::ClassKw => Some(Self::Class),
            Kind::EnumKw => Some(Self::Enum),
            Kind::TraitKw => Some(Self::Trait),
            Kind::TypeKw | Kind::NewtypeKw => Some(Self::Alias),
            Kind::ConstKw => Some(Self::Const),
            Kind::StaticKw => Some(Self::Variable),
            _ => None,
        };
        match node.kind() {
            Kind::Function => Some(Self::Function),
            Kind::Field => Some(Self::Field),
            Kind::Variant => Some(Self::Variant),
            Kind::TypeDecl | Kind::Alias | Kind::ValueDecl => node.tokens().find_map(|token| by_keyword(token.kind())),
            _ => None,
        }
    }
}
